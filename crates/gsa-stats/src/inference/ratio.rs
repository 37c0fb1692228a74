//! A quantity's share of the variance, and how the batches scatter around it.

use gsa_core::Form;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// An estimate and how sure it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate. It may be negative although the truth is not.
    pub value: f64,
    /// Its standard error. An exact 0 with no error means that no effect was seen in any row.
    pub se: f64,
    /// The lower end of its interval.
    pub low: f64,
    /// The upper end of its interval.
    pub high: f64,
}

impl Estimate {
    /// The interval of `critical` standard errors.
    ///
    /// A sum of squares is skewed to the right, and its standard error is small when it is small.
    /// So its interval is taken on the logarithmic scale, which also keeps it positive.
    pub(super) fn around(value: f64, se: f64, critical: f64, form: Form) -> Self {
        let reach = critical * se;
        if form == Form::Squares && value > 0.0 {
            let factor = (reach / value).exp();
            Self { value, se, low: value / factor, high: value * factor }
        } else {
            Self { value, se, low: value - reach, high: value + reach }
        }
    }

    pub(super) fn map(self, f: impl Fn(f64) -> f64) -> Self {
        Self { value: f(self.value), se: f(self.se), low: f(self.low), high: f(self.high) }
    }
}

/// A quantity a over the variance V.
///
/// With r = (a − share·V)/V̂ and v = (V − V̂)/V̂ for each batch, it holds the estimated covariances
/// of their means. These give the error of a − s·V for any s: the delta method at s = share, variance
/// units at s = 0, and the test of any other share.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Ratio {
    pub(super) share: f64,
    pub(super) rr: f64,
    pub(super) rv: f64,
    /// The third moment of the mean of r.
    pub(super) rrr: f64,
}

impl Ratio {
    pub(super) fn is_zero(self) -> bool {
        self.share == 0.0 && self.rr == 0.0
    }

    /// How far a long left tail pushes the `critical` value up: the first Cornish–Fisher term of a
    /// studentised mean (Johnson 1978). It is never negative, as a few batches show skew poorly.
    pub(super) fn skew_allowance(self, critical: f64) -> f64 {
        let skewness = self.rrr / self.rr / self.rr.sqrt();
        (-skewness * (2.0 * critical * critical + 1.0) / 6.0).max(0.0)
    }
}

/// What all the ratios of one output have in common.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scatter {
    student: StudentsT,
    /// The squared relative standard error of the variance.
    pub(super) vv: f64,
}

impl Scatter {
    pub(super) fn new(batches: usize, vv: f64) -> Self {
        let student = StudentsT::new(0.0, 1.0, (batches - 1) as f64);
        Self { student: student.expect("there are two batches or more"), vv }
    }

    /// How many standard errors leave this chance above.
    pub(super) fn critical(self, tail: f64) -> f64 {
        -self.student.inverse_cdf(tail)
    }

    /// The standard error of (a − `share`·V)/V̂.
    pub(super) fn se(self, ratio: Ratio, share: f64) -> f64 {
        let gap = ratio.share - share;
        (ratio.rr + gap * (2.0 * ratio.rv + gap * self.vv)).max(0.0).sqrt()
    }

    /// The statistic and one-sided p-value for the alternative that the truth is above `share`.
    /// The p-value is that of the statistic less the `allowance`.
    pub(super) fn test(self, ratio: Ratio, share: f64, allowance: f64) -> (f64, f64) {
        let statistic = (ratio.share - share) / self.se(ratio, share);
        if statistic.is_nan() || (ratio.is_zero() && share >= 0.0) {
            (f64::NEG_INFINITY, 1.0)
        } else {
            (statistic, self.student.sf(statistic - allowance))
        }
    }

    /// The largest share that the ratio is shown to exceed: where the
    /// statistic meets its `critical` value (Fieller's bound). It is −∞ if V itself is that unsure.
    pub(super) fn shown_share(self, ratio: Ratio, critical: f64) -> f64 {
        let t2 = critical * critical;
        let (a, b) = (1.0 - t2 * self.vv, t2 * ratio.rv);
        if a > 0.0 {
            ratio.share - (b + (b * b + a * t2 * ratio.rr).sqrt()) / a
        } else {
            f64::NEG_INFINITY
        }
    }
}
