//! Intervals and tests that allow for what a fit misses.

use statrs::distribution::{ContinuousCDF, Normal};

use gsa_stats::{Estimate, Verdict};

/// No standard error of a share is smaller. Below it, rounding and the edges of the inputs' ranges
/// decide the error, and no residual shows those.
pub(super) const LEAST_SE: f64 = 5e-5;

/// A fit extrapolates into the tails of an output, and all folds do so alike. The form and the size
/// of the allowance for that are empirical: they make the benchmark's heavy-tailed intervals cover.
const TAIL_ERRORS: [f64; 2] = [0.5, 0.85];
/// The folds take their ridges' directions from the whole fit, so they hide the error in those.
const DIRECTION_ERROR: f64 = 1.75;
/// An input that strays into a direction seems to interact, by up to about so many runs' worth of
/// the held-out error. Both numbers are empirical.
const STRAY_RUNS: f64 = 35.0;
/// A step can lie anywhere between the nearest runs, and by luck no held-out run falls on its wrong
/// side. Its squared height is about 130 times the fit's roughness, and n runs leave about 3.5/n
/// of the inputs' space in doubt. That number is empirical.
const STEP_ERROR: f64 = 450.0;

/// How many standard errors leave this chance above.
pub(super) fn critical(tail: f64) -> f64 {
    -Normal::standard().inverse_cdf(tail)
}

/// The parts of a fit whose errors its folds do not show.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// The share of its variance that lies past the extremes of the runs.
    pub(super) tail: f64,
    /// The share in its shortest waves.
    pub(super) roughness: f64,
    /// The weight of ridges in the blend.
    pub(super) ridges: f64,
    /// The held-out error that their directions were chosen against, noise included.
    pub(super) error: f64,
}

/// What a fit misses, as shares of the variance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Misses {
    /// What it misses in held-out runs, and the standard error of that.
    pub(super) misfit: f64,
    pub(super) misfit_se: f64,
    /// The relative error of a variance from what few runs can show: tails, steps and directions.
    pub(super) blind_se: f64,
    /// What its ridges may have put into terms that are not there.
    stray: f64,
    /// What it may miss where no run lies.
    pub(super) unseen: f64,
}

impl Misses {
    /// For a fit of this `shape` to so many independent `runs`.
    pub(super) fn new(misfit: f64, shape: Shape, runs: usize, unseen: f64) -> Self {
        let Shape { tail, roughness, ridges, error } = shape;
        let of_steps = STEP_ERROR * roughness / runs as f64;
        let misfit = misfit.max(roughness + of_steps).min(1.0);
        let reach = tail * misfit.powf(0.25);
        let of_tails = reach * (TAIL_ERRORS[0] * tail).hypot(TAIL_ERRORS[1] * misfit.powf(0.25));
        let of_one_run = error.min(1.0).max(misfit) / runs as f64;
        let of_directions = DIRECTION_ERROR * ridges * of_one_run.sqrt();
        let stray = STRAY_RUNS * ridges * of_one_run;
        // Wishart's standard error of a squared correlation.
        let misfit_se = 2.0 * misfit * ((1.0 - misfit) / runs as f64).sqrt();
        let blind_se = of_tails.hypot(of_steps).hypot(of_directions);
        Self { misfit, misfit_se, blind_se, stray, unseen }
    }
}

/// What is known of a contrast of shares.
#[derive(Clone, Copy, Debug)]
pub(super) struct Share {
    /// The fit's own value.
    value: f64,
    se: f64,
    /// The least and the greatest weight that the contrast gives a Sobol term. No model's value
    /// lies outside them.
    range: [f64; 2],
    misses: Misses,
    /// That of its error with the error of the standardised variance.
    pub(super) covariance: f64,
}

impl Share {
    /// Adds to the fit's own `se` that of what few runs cannot show, and keeps it above the least.
    pub(super) fn new(value: f64, se: f64, range: [f64; 2], misses: Misses) -> Self {
        let ([least, most], value) = (range, value.clamp(range[0], range[1]));
        let blind = misses.blind_se * ((value - least) * (most - value)).sqrt();
        let se = se.hypot(blind).max(LEAST_SE * (most - least));
        Self { value, se, range, misses, covariance: 0.0 }
    }

    /// With the interval of `critical` standard errors.
    pub(super) fn estimate(self, critical: f64) -> Estimate {
        let low = self.lower_bound(critical).min(self.value);
        let high = (0.0 - self.negated().lower_bound(critical)).max(self.value);
        Estimate::new(self.value, self.se, low, high)
    }

    /// The test that the truth is above `share`, with the intervals of these `critical` values:
    /// two-sided, and one-sided.
    pub(super) fn test(self, share: f64, critical: [f64; 2]) -> Verdict {
        let statistic = self.statistic(share);
        let p_value = Normal::standard().sf(statistic);
        let shown = self.lower_bound(critical[1]);
        Verdict::new(self.estimate(critical[0]), statistic, p_value, shown)
    }

    fn negated(self) -> Self {
        Self { value: -self.value, range: [-self.range[1], -self.range[0]], ..self }
    }

    /// By how much the value falls if all of the misfit lies in terms of the least weight, and all
    /// that is stray in those of the greatest; and the standard error of that.
    fn dilution(self) -> (f64, f64) {
        let (room, above) = (self.value - self.range[0], self.range[1] - self.value);
        let fall = room * self.misses.misfit + above * self.misses.stray;
        (fall.min(room), room * self.misses.misfit_se)
    }

    /// The dilution and the middle term are seldom both at their worst, so they add in squares.
    fn lower_bound(self, critical: f64) -> f64 {
        let (fall, fall_se) = self.dilution();
        self.turned(self.value - (fall + critical * fall_se).hypot(critical * self.se), -1.0)
    }

    /// The critical value at which the lower bound meets `share`.
    fn statistic(self, share: f64) -> f64 {
        let (fall, fall_se) = self.dilution();
        let (needed, squares) = (self.turned(share, 1.0), fall_se.powi(2) + self.se.powi(2));
        match self.value - needed {
            _ if share < self.range[0] => f64::INFINITY,
            _ if needed >= self.range[1] => f64::NEG_INFINITY,
            lead if lead <= fall => (lead - fall) / squares.sqrt(),
            lead => {
                let root = (squares * lead * lead - (fall * self.se).powi(2)).sqrt();
                (root - fall * fall_se) / squares
            }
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
        if self.misses.unseen == 0.0 || least == most {
            return value;
        }
        let angle = |share: f64| share.sqrt().asin();
        let turned =
            angle((value - least) / (most - least)) + direction * angle(self.misses.unseen);
        least + (most - least) * turned.clamp(0.0, std::f64::consts::FRAC_PI_2).sin().powi(2)
    }
}
