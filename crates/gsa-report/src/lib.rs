//! Sensitivity results as text, CSV, SVG and HTML.
//!
//! Everything here is drawn from the [`StudyResult`](gsa_result::StudyResult) alone, so a saved
//! result looks the same as a fresh one.
//!
//! ```
//! use gsa_study::{Draft, RunOptions};
//!
//! let study = Draft::from_toml("model.builtin = 'ishigami'")?.build()?;
//! let result = study.run(&RunOptions::default())?.result;
//! assert!(gsa_report::html(&result).contains("x1 matters most"));
//! assert_eq!(gsa_report::figures(&result)[0].file_name, "y-indices.svg");
//! # Ok::<(), gsa_study::Error>(())
//! ```

mod cell;
mod csv;
mod digits;
mod figures;
mod page;
mod series;
mod svg;
mod table;
mod text;
mod view;

pub use csv::csv;
pub use figures::{Figure, figures};
use gsa_result::words;
pub use page::html;
pub use text::{check_text, text};
