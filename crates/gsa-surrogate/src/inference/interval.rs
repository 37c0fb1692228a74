//! Intervals and tests that allow for what a fit misses.

use statrs::distribution::{ContinuousCDF, Normal};

use gsa_stats::{Estimate, Verdict};

/// No standard error of a share is smaller. Below it, rounding and the edges of the inputs' ranges
/// decide the error, and no residual shows those.
pub(super) const LEAST_SE: f64 = 5e-5;

/// How many standard errors leave this chance above.
pub(super) fn critical(tail: f64) -> f64 {
    -Normal::standard().inverse_cdf(tail)
}

/// What is known of a contrast of shares.
#[derive(Clone, Copy, Debug)]
pub(super) struct Share {
    /// The fit's own value.
    pub(super) value: f64,
    pub(super) se: f64,
    /// The least and the greatest weight that the contrast gives a Sobol term. No model's value
    /// lies outside them.
    pub(super) range: [f64; 2],
    /// The share of the variance that held-out runs show the fit to miss.
    pub(super) misfit: f64,
    /// The share that it may miss where no run lies.
    pub(super) unseen: f64,
}

impl Share {
    /// With the interval of `critical` standard errors.
    pub(super) fn estimate(self, critical: f64) -> Estimate {
        let value = self.value.clamp(self.range[0], self.range[1]);
        let low = self.lower_bound(critical).min(value);
        let high = (0.0 - self.negated().lower_bound(critical)).max(value);
        Estimate::new(value, self.se(), low, high)
    }

    /// The test that the truth is above `share`, with the intervals of these `critical` values:
    /// two-sided, and one-sided.
    pub(super) fn test(self, share: f64, critical: [f64; 2]) -> Verdict {
        let statistic = self.statistic(share);
        let p_value = Normal::standard().sf(statistic);
        let shown = self.lower_bound(critical[1]);
        Verdict::new(self.estimate(critical[0]), statistic, p_value, shown)
    }

    fn se(self) -> f64 {
        self.se.max(LEAST_SE * (self.range[1] - self.range[0]))
    }

    fn negated(self) -> Self {
        Self { value: -self.value, range: [-self.range[1], -self.range[0]], ..self }
    }

    /// The value if all of the misfit lay in terms of the least weight.
    fn diluted(self) -> f64 {
        self.value + self.misfit * (self.range[0] - self.value)
    }

    fn lower_bound(self, critical: f64) -> f64 {
        self.turned(self.diluted() - critical * self.se(), -1.0)
    }

    /// The number of standard errors at which the lower bound meets `share`.
    fn statistic(self, share: f64) -> f64 {
        let [least, most] = self.range;
        match self.turned(share, 1.0) {
            _ if share < least => f64::INFINITY,
            needed if needed >= most => f64::NEG_INFINITY,
            needed => (self.diluted() - needed) / self.se(),
        }
    }

    /// The furthest that the unseen part can move a `value` in one `direction`.
    ///
    /// Where no run lies, nothing makes the middle term average out, and only Cauchy and Schwarz
    /// bound it. A share is sin²θ, for the angle θ between the function and a subspace. Adding a
    /// function of relative variance u turns that angle by at most arcsin √u.
    fn turned(self, value: f64, direction: f64) -> f64 {
        let [least, most] = self.range;
        let value = value.clamp(least, most);
        if self.unseen == 0.0 || least == most {
            return value;
        }
        let angle = |share: f64| share.sqrt().asin();
        let turned = angle((value - least) / (most - least)) + direction * angle(self.unseen);
        least + (most - least) * turned.clamp(0.0, std::f64::consts::FRAC_PI_2).sin().powi(2)
    }
}
