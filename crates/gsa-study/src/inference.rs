//! A study's tests, made on one output's estimates.

use gsa_stats::{Estimates, holm};

use crate::file::{Test, TestKind};
use crate::{Error, Scale, TestResult};

/// The same estimates in the units of a `scale`.
pub(crate) fn scaled<'a>(shares: &Estimates<'a>, scale: Scale) -> Estimates<'a> {
    match scale {
        Scale::Variance => shares.clone().with_scale(gsa_stats::Scale::Variance),
        _ => shares.clone(),
    }
}

/// Makes the `tests`, and adjusts their p-values together by Holm's method.
pub(crate) fn run_tests(
    estimates: &Estimates<'_>,
    tests: &[&Test],
    factors: &[String],
) -> Result<Vec<TestResult>, Error> {
    if tests.is_empty() {
        return Ok(Vec::new());
    }
    let hypotheses = tests.iter().map(|test| test.hypothesis(factors));
    let verdicts = estimates.test_all(&hypotheses.collect::<Result<Vec<_>, _>>()?)?;
    let p_values: Vec<f64> = verdicts.iter().map(|verdict| verdict.p_value).collect();
    let adjusted = holm(&p_values, tests.len());
    let results = tests.iter().zip(verdicts).zip(adjusted).map(|((test, verdict), p_adjusted)| {
        let value = verdict.estimate.into();
        let mut result =
            TestResult::new(test.statement(), value, verdict.statistic, verdict.p_value);
        result.p_adjusted = p_adjusted;
        result.keys = test.keys.clone();
        if matches!(test.kind, TestKind::Contribution { .. }) {
            result.shown_share = Some(verdict.shown_share).filter(|share| share.is_finite());
        }
        result
    });
    Ok(results.collect())
}
