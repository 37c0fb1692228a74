//! What is said of a series as a whole.

use gsa_result::SeriesResult;

use super::Request;
use crate::StudyResult;

/// Lists the series in a `result`, and marks their points.
pub(super) fn describe(request: &Request, result: &mut StudyResult) {
    for series in request.series {
        for (name, at) in &series.points {
            if let Some(output) = result.outputs.iter_mut().find(|output| &output.name == name) {
                (output.series, output.at) = (Some(series.name.clone()), Some(*at));
            }
        }
        result.series.push(SeriesResult::new(&series.name, series.axis.clone()));
    }
}
