//! Settings and commands that messages name, as Python spells them.

use gsa_study::respell_settings;
use pyo3::prelude::*;

/// The commands that messages recommend, and the calls that stand for them.
const CALLS: [(&str, &str); 5] = [
    ("`--format csv`", "`to_frame()`"),
    ("`gsa analyze`", "`gsa.analyze`"),
    ("`gsa sample --design permutation`", "`gsa.sample(inputs, design=\"permutation\")`"),
    ("`gsa sample STUDY -o X.csv` writes", "`gsa.sample(inputs)` gives"),
    ("`gsa sample`", "`gsa.sample`"),
];

fn keyword(key: &str, value: Option<&str>) -> String {
    match value {
        None => key.into(),
        Some("true") => format!("{key}=True"),
        Some(number) if number.parse::<f64>().is_ok() => format!("{key}={number}"),
        Some(word) => format!("{key}=\"{word}\""),
    }
}

#[pyfunction]
pub(crate) fn with_keywords(message: String) -> String {
    let message = respell_settings(&message, keyword);
    CALLS.iter().fold(message, |text, (command, call)| text.replace(command, call))
}
