//! Study files in, result documents out: what the `gsa` command and the Python package share.
//!
//! A [`Draft`] is a study as read, with any flags laid over it. Checked, it is a [`Study`]. Running
//! that chooses a design, has an [`Engine`] make the runs, and gives an [`Outcome`], whose
//! [`StudyResult`] is all that is shown or saved.
//!
//! ```
//! use gsa_study::{Draft, RunOptions};
//!
//! let text = r#"
//!     inputs = { a = [0, 1], b = [0, 1] }
//!     model.formula = "a + 2*b"
//! "#;
//! let study = Draft::from_toml(text)?.set("n", 256).build()?;
//! let result = study.run(&RunOptions::default())?.result;
//! let b = result.outputs[0].lists.total.as_ref().unwrap()[1].value;
//! assert!((b.estimate - 0.8).abs() < 5.0 * b.se);
//! # Ok::<(), gsa_study::Error>(())
//! ```

mod api;
mod categories;
mod choice;
mod decision;
mod design;
mod diagnostic;
mod engine;
mod file;
mod import;
mod inference;
mod linear;
mod logarithm;
mod matrix;
mod method;
mod noise;
mod options;
mod outcome;
mod relay;
mod remarks;
mod run;
mod sample;
mod series;
mod single_runs;
mod spelling;
mod study;
mod watch;

pub use choice::Choice;
pub use engine::{Engine, LocalEngine};
pub use file::{ANALYSIS_KEYS, AnalysisKey, Draft};
use gsa_result::words;
pub use gsa_result::{
    Check, Convergence, Effect, Entry, Error, Finding, HeldOut, Histogram, InputSummary, Interval,
    Kind, Lists, Method, OutputResult, Scale, Scatter, Screening, StudyResult, Surface, Surrogate,
    SurrogateKind, TestResult, Trace, Warning,
};
pub use gsa_stats::Index;
pub use import::{Data, analyze, analyze_with_surrogate};
pub use linear::LinearStudy;
pub use options::{RunOptions, TableOptions};
pub use outcome::Outcome;
pub use run::Shard;
#[doc(hidden)]
pub use run::is_wiring_fault;
pub use sample::{Sample, SampleForm};
#[doc(hidden)]
pub use series::Series;
#[doc(hidden)]
pub use spelling::respell_settings;
pub use study::Study;
pub use watch::Watch;
