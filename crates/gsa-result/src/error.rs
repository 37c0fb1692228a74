//! Why there is no result.

/// Why a study gave no result. Each message names the cause and the way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The study, an option or a file is at fault.
    #[error("{0}")]
    Input(String),
    /// A run of the model failed.
    #[error("{0}")]
    Run(String),
    /// The model gave up with an error of its own, which can be downcast.
    #[error(transparent)]
    Model(Box<dyn std::error::Error + Send + Sync>),
    /// The user asked to stop.
    #[error("interrupted")]
    Interrupted,
}

impl From<gsa_tables::TableError> for Error {
    fn from(error: gsa_tables::TableError) -> Self {
        Self::Input(error.to_string())
    }
}
