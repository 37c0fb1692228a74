//! Contrasts and tests of one output, whichever method estimated its indices.

use gsa_stats::{Contrast, Error as StatsError, Estimate, Hypothesis, LeadingTerms, Verdict, holm};

use crate::file::{Test, TestKind};
use crate::{Error, Scale, TestResult};

/// What the estimates of every method can answer.
pub(crate) trait Inference {
    fn contrast(&self, contrast: &Contrast) -> Result<Estimate, StatsError>;
    fn test_all(&self, hypotheses: &[Hypothesis]) -> Result<Vec<Verdict>, StatsError>;
    fn leading_terms(&self, share: f64) -> Result<Option<LeadingTerms>, StatsError>;
}

macro_rules! inference_by_own_methods {
    ($($estimates:ty),*) => {$(
        impl Inference for $estimates {
            fn contrast(&self, contrast: &Contrast) -> Result<Estimate, StatsError> {
                self.contrast(contrast)
            }

            fn test_all(&self, hypotheses: &[Hypothesis]) -> Result<Vec<Verdict>, StatsError> {
                self.test_all(hypotheses)
            }

            fn leading_terms(&self, share: f64) -> Result<Option<LeadingTerms>, StatsError> {
                self.leading_terms(share)
            }
        }
    )*};
}

inference_by_own_methods!(gsa_stats::Estimates<'_>, gsa_surrogate::Estimates<'_>);

/// A result's scale, as the estimates name it.
pub(crate) fn units(scale: Scale) -> gsa_stats::Scale {
    match scale {
        Scale::Variance => gsa_stats::Scale::Variance,
        _ => gsa_stats::Scale::Share,
    }
}

/// Makes the `tests`, and adjusts their p-values together by Holm's method.
pub(crate) fn run_tests(
    estimates: &dyn Inference,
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
