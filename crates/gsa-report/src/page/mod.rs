//! The result as one HTML page.

use gsa_study::StudyResult;
use maud::{DOCTYPE, html};

/// The result as one HTML page that needs no other file, no script and no network.
pub fn html(result: &StudyResult) -> String {
    html! {
        (DOCTYPE)
        html lang="en" {
            head { meta charset="utf-8"; title { "Sensitivity analysis" } }
            body {
                h1 { "Sensitivity analysis" }
                ul { @for warning in &result.warnings { li { (warning.message) } } }
                pre { (crate::text(result)) }
            }
        }
    }
    .into_string()
}
