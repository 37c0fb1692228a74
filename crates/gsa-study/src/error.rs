//! Errors, and how they point into the study file.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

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

impl From<gsa_stats::Error> for Error {
    fn from(error: gsa_stats::Error) -> Self {
        use gsa_core::ModelError;
        use gsa_stats::Error::{Failed, Model, Overflow, TooFewRows};
        match error {
            Model(ModelError::Interrupted) => Self::Interrupted,
            // The program is missing or has changed, or the store cannot be used: no run is at fault.
            Model(ModelError::Other(cause))
                if cause.is::<gsa_runner::RunnerError>()
                    || cause.is::<gsa_runner::StoreError>() =>
            {
                Self::Input(cause.to_string())
            }
            Model(ModelError::Other(cause)) => Self::Model(cause),
            Model(_) | Failed(_) | TooFewRows { .. } | Overflow => Self::Run(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<gsa_tables::TableError> for Error {
    fn from(error: gsa_tables::TableError) -> Self {
        Self::Input(error.to_string())
    }
}

/// Bytes of the study's text. What came from a flag or a program has none.
pub(crate) type Span = Option<Range<usize>>;

/// A fault in a study, not yet set in its text.
#[derive(Debug)]
pub(crate) struct Problem {
    pub(crate) message: String,
    pub(crate) span: Span,
}

impl Problem {
    pub(crate) fn at(span: &Span, message: impl Into<String>) -> Self {
        Self { message: message.into(), span: span.clone() }
    }
}

/// The text of a study, for messages that quote it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    pub(crate) name: String,
    pub(crate) content: String,
}

impl Text {
    pub(crate) fn error(&self, Problem { message, span }: Problem) -> Error {
        let Some(span) = span.filter(|span| self.content.get(span.clone()).is_some()) else {
            return Error::Input(message);
        };
        // One line is enough to point at, and a table or formula can run to megabytes.
        let first_line = self.content[span.clone()].lines().next().unwrap_or_default();
        let mark = AnnotationKind::Primary.span(span.start..span.start + first_line.len());
        let snippet = Snippet::source(&self.content).path(&self.name).annotation(mark);
        let report = [Level::ERROR.no_name().primary_title(message).element(snippet)];
        Error::Input(Renderer::plain().render(&report))
    }
}

/// "did you mean `x`?" for the known name nearest to `name`, or else the list of a few.
pub(crate) fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let fold = |name: &str| name.to_lowercase().chars().take(200).collect::<String>();
    let name = fold(name);
    // One slip of the fingers, or else a long common start.
    let likeness = |other: &str| {
        let other = fold(other);
        f64::from(!name.is_empty() && strsim::osa_distance(&name, &other) <= 1)
            + strsim::jaro_winkler(&name, &other)
    };
    let nearest = known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest.filter(|nearest| likeness(nearest) >= 0.7) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => {
            format!("use {}", crate::words::join(known.iter().map(|k| format!("`{k}`")), "or", 24))
        }
    }
}
