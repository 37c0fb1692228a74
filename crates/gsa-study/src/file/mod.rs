//! Reading a study: text or JSON becomes a tree of nodes, and each table of it a checked part.

mod command;
mod dependence;
mod draft;
mod hypotheses;
mod inputs;
mod model;
mod node;
mod outputs;
mod salib;
mod series;
mod settings;

pub use draft::Draft;
pub(crate) use hypotheses::{Test, TestKind, needs_independence, positions};
pub(crate) use model::{ModelKind, StudyModel};
pub(crate) use series::StatedSeries;
pub use settings::{ANALYSIS_KEYS, AnalysisKey};
pub(crate) use settings::{Named, Settings};
