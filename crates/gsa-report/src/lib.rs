//! Sensitivity results as text, CSV, SVG and HTML.
//!
//! Everything here is drawn from the [`StudyResult`](gsa_study::StudyResult) alone, so a saved
//! result looks the same as a fresh one.

mod csv;
mod digits;
mod page;
mod text;

pub use csv::csv;
pub use page::html;
pub use text::{check_text, text};
