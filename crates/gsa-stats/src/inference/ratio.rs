//! Inference for a share of the variance, which is a ratio of two means.
//!
//! Let a be an index and V the output's variance, both in variance units, and s = â/V̂ the
//! estimated share. Batch b has the estimates a_b and V_b, and holds the part p_b of the rows. With
//! B batches, the method of batch means gives
//!
//! ```text
//! r_b = (a_b − s·V_b) / V̂        v_b = (V_b − V̂) / V̂        w_b = p_b / (B − 1)
//!
//! Var r = Σ w_b·r_b²        Cov(r, v) = Σ w_b·r_b·v_b        Var v = Σ w_b·v_b²
//! ```
//!
//! For any share s₀, with g = s − s₀, the squared standard error of (â − s₀·V̂)/V̂ is then
//!
//! ```text
//! se(s₀)² = Var r + 2g·Cov(r, v) + g²·Var v
//! ```
//!
//! | s₀ | Gives |
//! |---|---|
//! | s | The standard error of the share, by the delta method |
//! | 0 | That of the index in variance units, over V̂ |
//! | any other | The test of that share: (s − s₀)/se(s₀) on Student's t with B − 1 degrees of freedom |

use statrs::distribution::{ContinuousCDF, StudentsT};

/// An estimated share, and the moments of its residuals r over the batches.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Ratio {
    pub(super) share: f64,
    /// Var r: the squared standard error of the share.
    pub(super) variance: f64,
    /// Cov(r, v).
    pub(super) covariance: f64,
    /// The third central moment of the mean of r.
    pub(super) third_moment: f64,
}

impl Ratio {
    pub(super) fn is_zero(self) -> bool {
        self.share == 0.0 && self.variance == 0.0
    }

    /// What to add to the `critical` value t of a one-sided test if the batches have a long left
    /// tail.
    ///
    /// With γ the skewness of the mean, this is −γ·(2t² + 1)/6: the first Cornish–Fisher term of a
    /// studentised mean (Johnson 1978). A few batches show skewness poorly, so the correction is
    /// only ever allowed to make a test stricter.
    pub(super) fn skew_correction(self, critical: f64) -> f64 {
        let skewness = self.third_moment / self.variance / self.variance.sqrt();
        (-skewness * (2.0 * critical * critical + 1.0) / 6.0).max(0.0)
    }
}

/// What all the ratios of one output have in common: the degrees of freedom, and the error of their
/// denominator V.
#[derive(Clone, Copy, Debug)]
pub(super) struct RatioInference {
    student: StudentsT,
    /// Var v: the squared relative standard error of the output's variance.
    pub(super) denominator_variance: f64,
}

impl RatioInference {
    pub(super) fn new(batches: usize, denominator_variance: f64) -> Self {
        let student = StudentsT::new(0.0, 1.0, (batches - 1) as f64);
        Self { student: student.expect("there are two batches or more"), denominator_variance }
    }

    /// The t that Student's distribution exceeds with the probability `tail`.
    pub(super) fn critical(self, tail: f64) -> f64 {
        -self.student.inverse_cdf(tail)
    }

    /// The standard error of (a − `share`·V)/V̂.
    pub(super) fn se(self, ratio: Ratio, share: f64) -> f64 {
        let gap = ratio.share - share;
        (ratio.variance + gap * (2.0 * ratio.covariance + gap * self.denominator_variance))
            .max(0.0)
            .sqrt()
    }

    /// The t statistic and one-sided p-value, for the alternative that the true share is above
    /// `share`. The skew `correction` is taken from the statistic for the p-value only.
    pub(super) fn test(self, ratio: Ratio, share: f64, correction: f64) -> (f64, f64) {
        let statistic = (ratio.share - share) / self.se(ratio, share);
        if statistic.is_nan() || (ratio.is_zero() && share >= 0.0) {
            (f64::NEG_INFINITY, 1.0)
        } else {
            (statistic, self.student.sf(statistic - correction))
        }
    }

    /// Fieller's lower confidence bound of the share: the s₀ at which the test statistic equals
    /// `critical`, which is a root of a quadratic. It is −∞ if V itself is not significantly above
    /// 0.
    pub(super) fn lower_bound(self, ratio: Ratio, critical: f64) -> f64 {
        let t2 = critical * critical;
        let (a, b) = (1.0 - t2 * self.denominator_variance, t2 * ratio.covariance);
        if a > 0.0 {
            ratio.share - (b + (b * b + a * t2 * ratio.variance).sqrt()) / a
        } else {
            f64::NEG_INFINITY
        }
    }
}
