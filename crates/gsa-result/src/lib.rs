//! The result document of a sensitivity analysis: what every method writes, and every display reads.
//!
//! A [`StudyResult`] has one [`OutputResult`] for each output of the model. That holds [`Lists`] of
//! indices and of other measures, and each [`Entry`] of a list has an [`Interval`].
//!
//! ```
//! use gsa_result::{Method, StudyResult};
//!
//! let saved = r#"{
//!     "format": 1, "design": "linear", "level": 0.95, "n": 0, "runs": 0, "dropped_rows": 0,
//!     "inputs": ["a"],
//!     "outputs": [{
//!         "name": "y",
//!         "mean": { "estimate": 0, "se": 0, "low": 0, "high": 0 },
//!         "variance": { "estimate": 4, "se": 0, "low": 4, "high": 4 },
//!         "total": [{ "inputs": ["a"], "estimate": 1, "se": 0, "low": 1, "high": 1 }]
//!     }]
//! }"#;
//! let result = StudyResult::from_json(saved)?;
//! assert_eq!(result.method(), Method::Exact);
//! let (kind, entries) = result.outputs[0].lists.iter().next().unwrap();
//! assert_eq!((kind.name(), entries[0].value.estimate), ("total", 1.0));
//! # Ok::<(), gsa_result::Error>(())
//! ```

#[doc(hidden)]
pub mod axis;
mod check;
#[cfg(feature = "conversions")]
mod conversions;
mod document;
mod error;
mod file;
mod fit;
mod kind;
mod lists;
#[doc(hidden)]
pub mod measures;
mod nullable;
mod output;
mod series;
#[doc(hidden)]
pub mod words;

pub use check::Check;
#[doc(hidden)]
pub use check::OutputSource;
pub use document::{InputSummary, Method, Scale, Screening, StudyResult, Warning};
pub use error::Error;
pub use fit::{Effect, HeldOut, Scatter, Surface, Surrogate, SurrogateKind};
pub use gsa_core::Index;
pub use kind::Kind;
#[doc(hidden)]
pub use kind::{PER_INPUT, ranking_index};
pub use lists::{Entry, Interval, Lists};
pub use output::{Convergence, Finding, Histogram, OutputResult, TestResult, Trace};
pub use series::SeriesResult;
