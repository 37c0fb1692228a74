//! External programs as models, and a store that keeps their runs.
//!
//! A [`CommandSpec`] says how to call a program, and a [`CommandModel`] makes it a
//! [`Model`](gsa_core::Model) that runs in parallel jobs. With a [`Store`], every finished run is
//! on disk at once, so a study that is started again goes on where it stopped.
//!
//! ```
//! # #[cfg(unix)] {
//! use gsa_core::Model;
//! use gsa_runner::{CommandModel, CommandSpec, Store};
//!
//! let folder = tempfile::tempdir()?;
//! let spec = CommandSpec::new(["expr", "{a}", "+", "{b}"], folder.path(), ["a", "b"], ["sum"]);
//! let model = CommandModel::new(&spec)?.with_store(Store::open(folder.path().join("runs.sqlite"))?);
//!
//! let mut sums = [0.0; 3];
//! model.evaluate(&[&[1.0, 2.0, 1.0], &[10.0, 20.0, 10.0]], &mut [&mut sums])?;
//! assert_eq!(sums, [11.0, 22.0, 11.0]);
//! assert_eq!((model.runs_made(), model.runs_reused()), (2, 1));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advice;
mod aligned;
mod arguments;
mod checking;
mod contents;
mod curve;
mod error;
mod evaluation;
mod fields;
mod fingerprint;
mod folder;
mod format;
mod group;
mod header;
mod inventory;
mod jobs;
mod keep;
mod ledger;
mod line_ends;
mod lock;
mod model;
mod model_files;
mod observed;
mod open_files;
mod outcome;
mod pace;
mod process;
mod program;
mod protocol;
mod reading;
mod record;
mod references;
mod repeats;
mod resolve;
mod schedule;
mod shell;
mod signal;
mod spec;
mod store;
mod version;
mod windows;

#[doc(hidden)]
pub use aligned::{AlignedModel, Axis, Selection};
#[doc(hidden)]
pub use curve::MOST_STORED_POINTS;
pub use error::{RunnerError, SpecError, SpecErrorKind};
#[doc(hidden)]
pub use format::Format;
#[doc(hidden)]
pub use keep::{KEPT_RUNS, Keep};
pub use model::CommandModel;
#[doc(hidden)]
pub use observed::Observed;
pub use outcome::Outcome;
#[doc(hidden)]
pub use pace::Pace;
#[doc(hidden)]
pub use reading::{Column, Reading, Reduce, Rule, Take};
#[doc(hidden)]
pub use repeats::RepeatCheck;
#[doc(hidden)]
pub use signal::StopSignal;
pub use spec::CommandSpec;
#[doc(hidden)]
pub use store::merge_reporting;
pub use store::{Merged, Store, StoreError, StoreErrorKind, merge};
