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
//!
//! An interval spans the shares that this test does not reject (Fieller 1954). Unlike s ± t·se it is
//! lopsided where a few rows carry the variance, and it covers from 32 rows up.

use gsa_core::Form;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::allowances::Allowances;
use crate::Estimate;

/// An estimated share, and the moments of its residuals r over the batches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ratio {
    pub(super) share: f64,
    /// Var r: the squared standard error of the share.
    pub(super) variance: f64,
    /// Cov(r, v).
    covariance: f64,
    /// The third central moment of the mean of r.
    third_moment: f64,
    /// The least and the greatest value that the true share can have.
    pub(super) range: [f64; 2],
}

impl Ratio {
    /// Before any batch.
    pub(super) fn new(share: f64) -> Self {
        Self { share, variance: 0.0, covariance: 0.0, third_moment: 0.0, range: [0.0, 1.0] }
    }

    /// Adds a batch of this `weight`, whose `index` and `variance` are in units of V̂.
    pub(super) fn add_batch(&mut self, weight: f64, index: f64, variance: f64) {
        let residual = index - self.share * variance;
        self.variance += weight * residual * residual;
        self.covariance += weight * residual * (variance - 1.0);
        self.third_moment += weight * weight.sqrt() * residual * residual * residual;
    }

    /// After the last batch. If both the share and its standard error are within the `floor`, they
    /// are only rounding, and become exactly 0. The error grows by a control variate's `bias_bound`.
    pub(super) fn finish(&mut self, floor: f64, bias_bound: f64) {
        if self.share.abs().max(self.variance.sqrt()) <= floor {
            *self = Self::new(0.0);
        }
        self.variance += bias_bound.powi(2) * self.share.abs();
    }

    pub(super) fn is_zero(self) -> bool {
        self.share == 0.0 && self.variance == 0.0
    }

    /// What to add to the `critical` value t of a one-sided test if the batches have a long left
    /// tail.
    ///
    /// With γ the skewness of the mean, this is −γ·(2t² + 1)/6: the first Cornish–Fisher term of a
    /// studentised mean (Johnson 1978). A few batches show skewness poorly, so the correction is
    /// only ever allowed to make a test stricter, and at most to double t.
    fn skew_correction(self, critical: f64) -> f64 {
        let skewness = self.third_moment / self.variance / self.variance.sqrt();
        (-skewness * (2.0 * critical * critical + 1.0) / 6.0).max(0.0).min(critical.abs())
    }

    fn negated(self) -> Self {
        Self {
            share: -self.share,
            covariance: -self.covariance,
            third_moment: -self.third_moment,
            range: [-self.range[1], -self.range[0]],
            ..self
        }
    }
}

/// What all the ratios of one output have in common: the degrees of freedom, and the error of their
/// denominator V.
#[derive(Clone, Copy, Debug)]
pub(super) struct RatioInference {
    student: StudentsT,
    /// Var v: the squared relative standard error of the output's variance.
    pub(super) denominator_variance: f64,
    pub(super) allowances: Allowances,
}

impl RatioInference {
    pub(super) fn new(batches: usize, denominator_variance: f64, allowances: Allowances) -> Self {
        let student = StudentsT::new(0.0, allowances.stretch, (batches - 1) as f64);
        let student = student.expect("there are two batches or more");
        Self { student, denominator_variance, allowances }
    }

    /// The t that Student's distribution exceeds with the probability `tail`.
    pub(super) fn critical(self, tail: f64) -> f64 {
        -self.student.inverse_cdf(tail)
    }

    /// What to add to the `critical` value of a one-sided test, for the skew of the batches.
    pub(super) fn skew_correction(self, ratio: Ratio, critical: f64) -> f64 {
        self.allowances.skew * ratio.skew_correction(critical)
    }

    /// Var r, with the allowance for what a control variate has not seen.
    fn variance(self, ratio: Ratio) -> f64 {
        let size = ratio.share.abs().min(1.0);
        ratio.variance + self.allowances.unseen * self.denominator_variance * size * (1.0 - size)
    }

    /// The standard error of (a − `share`·V)/V̂.
    pub(super) fn se(self, ratio: Ratio, share: f64) -> f64 {
        let gap = ratio.share - share;
        let growth = gap * (2.0 * ratio.covariance + gap * self.denominator_variance);
        (self.variance(ratio) + growth + gap.abs() * self.allowances.grain).max(0.0).sqrt()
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

    /// The share with the interval of this `critical` value, which stays within its range as far as
    /// the estimate does.
    pub(super) fn estimate(self, ratio: Ratio, critical: f64, form: Form) -> Estimate {
        let (share, se) = (ratio.share, ratio.variance.sqrt());
        if ratio.is_zero() && self.allowances.grain == 0.0 {
            return Estimate::new(0.0, 0.0, 0.0, 0.0);
        }
        let bound = |ratio: Ratio| {
            self.lower_bound(ratio, critical + self.skew_correction(ratio, critical))
        };
        // An estimate past one end of its range is off by that much, and shows nothing to be exact.
        let ([least, most], room) = (ratio.range, critical * se / 2.0);
        let low = bound(ratio).min((most - room).max(least));
        let mut high = (0.0 - bound(ratio.negated())).max((least + room).min(most));
        if form == Form::Squares {
            high = high.max(Estimate::around(share, se, critical, form).high.min(most));
        }
        Estimate::new(share, se, low, high)
    }

    /// The least share in its range whose test statistic is within the `critical` value, or the
    /// estimate if that is less.
    pub(super) fn lower_bound(self, ratio: Ratio, critical: f64) -> f64 {
        // A gap g passes if a·g² − 2b·g − c ≤ 0.
        let (t2, least) = (critical * critical, ratio.range[0].min(ratio.share));
        let a = 1.0 - t2 * self.denominator_variance;
        let b = t2 * (ratio.covariance + self.allowances.grain / 2.0);
        let c = t2 * self.variance(ratio);
        let room = ratio.share - least;
        if a * room - 2.0 * b <= c / room || room == 0.0 {
            return least;
        }
        let root = (b * b + a * c).max(0.0).sqrt();
        ratio.share - if b < 0.0 { c / (root - b) } else { (b + root) / a }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_the_least_share_that_a_search_finds_unrejected() {
        // Among these the variance is well known, and not shown to be above 0.
        for (spread, slope, grain) in
            [(0.3, 0.2, 0.0), (0.3, -0.4, 0.01), (2.0, -0.3, 0.0), (2.0, 0.1, 0.0)]
        {
            let (mut ratio, mut denominator) = (Ratio::new(0.6), 0.0);
            for (v, noise) in [(-1.0, 0.1), (-1.0, -0.1), (2.0, 0.0), (0.0, 0.0)] {
                let v: f64 = spread * v;
                ratio.add_batch(1.0 / 12.0, 0.6 * (1.0 + v) + slope * v + noise, 1.0 + v);
                denominator += v * v / 12.0;
            }
            let allowances = Allowances { stretch: 1.0, skew: 0.0, unseen: 0.5, grain };
            let inference = RatioInference::new(4, denominator, allowances);
            let mut shares = (0..=6000).map(|k| f64::from(k) * 1e-4);
            let found = shares.find(|&share| inference.test(ratio, share, 0.0).0 <= 2.0).unwrap();
            assert!((inference.lower_bound(ratio, 2.0) - found).abs() < 1e-4, "{spread} {slope}");
        }
    }
}
