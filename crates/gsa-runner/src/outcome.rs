//! The end of one run.

/// How a run ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// It gave these outputs.
    Outputs(Vec<f64>),
    /// It failed, for this reason.
    Failed(String),
}
