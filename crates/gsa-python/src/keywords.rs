//! Messages name the command's flags. In Python they name the keywords that stand for them.

use pyo3::prelude::*;

const KEYWORDS: [(&str, &str); 13] = [
    ("`--all-sets`", "`all_sets=True`"),
    ("`--batches`", "`batches`"),
    ("`--control-variate`", "`control_variate=True`"),
    ("`--design permutation`", "`design=\"permutation\"`"),
    ("`--format csv`", "`to_frame()`"),
    ("`--on-failure drop`", "`on_failure=\"drop\"`"),
    ("--retry-failed tries", "retry_failed=True tries"),
    ("`--seed`", "`seed`"),
    ("`--surrogate`", "`surrogate=True`"),
    ("`gsa analyze`", "`gsa.analyze`"),
    ("`gsa sample --design permutation`", "`gsa.sample(inputs, design=\"permutation\")`"),
    ("`gsa sample STUDY -o X.csv` writes", "`gsa.sample(inputs)` gives"),
    ("`gsa sample`", "`gsa.sample`"),
];

#[pyfunction]
pub(crate) fn with_keywords(message: String) -> String {
    KEYWORDS.iter().fold(message, |text, (flag, keyword)| text.replace(flag, keyword))
}
