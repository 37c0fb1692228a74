//! Columns that may be results of the runs, though they were taken for inputs.

use gsa_result::{OutputResult, StudyResult};

use crate::Warning;
use crate::words::list;

/// A column with less of the Shapley effects does not distort the ranking.
const LEAST_SHARE: f64 = 0.1;
/// A total index below this part of the Shapley effect is as good as none.
const NO_EFFECT: f64 = 0.02;

/// Tells of the columns that rank high only because they move with the true causes, as a run time
/// or a second output does.
pub(in crate::import) fn warning(result: &StudyResult) -> Option<Warning> {
    let is_stand_in = |name: &&String| result.outputs.iter().any(|y| stands_in(name, y));
    let names = Vec::from_iter(result.inputs.iter().filter(is_stand_in).map(String::as_str));
    let message = format!(
        "An output seems to owe much to {}, but only through correlation: its total index is near \
         0. If such a column is a result of the runs, as a run time is, the Shapley effects are \
         misleading; put it in `--ignore-columns`.",
        list(&names)
    );
    (!names.is_empty()).then(|| Warning::new("suspect-input", message))
}

fn stands_in(input: &str, output: &OutputResult) -> bool {
    let (Some(shapley), Some(total)) = (&output.lists.shapley, &output.lists.total) else {
        return false;
    };
    let all: f64 = shapley.iter().map(|entry| entry.value.estimate).sum();
    let [shapley, total] = [shapley, total].map(|list| {
        list.iter().find(|entry| entry.inputs == [input]).map(|entry| entry.value.estimate)
    });
    shapley
        .zip(total)
        .is_some_and(|(own, total)| own > LEAST_SHARE * all && total < NO_EFFECT * own)
}
