//! The statistics of elementary effects.

use gsa_stats::Estimate;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::Step;

/// Effects that differ by this part of their size are equal but for rounding.
const ROUNDING: f64 = 1e-10;

/// One factor's effects on one output: the change of the output at each of the factor's steps,
/// divided by the step's size Δ.
///
/// For a uniform input in a linear model, each is the slope times the input's range. The intervals
/// take the trajectories for independent, which errs on the wide side for those of [`Morris`]. With
/// under two effects they are not numbers.
///
/// [`Morris`]: crate::Morris
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ElementaryEffects {
    /// Each effect along its trajectory, and the direction of its step.
    effects: Vec<(f64, f64)>,
}

impl ElementaryEffects {
    /// The effects of each of so many `factors`, from the `steps` and the `outputs` of each
    /// trajectory. A step that is `None` moves no factor.
    #[doc(hidden)]
    pub fn along<'a>(
        steps: &[Vec<Option<Step>>],
        outputs: impl IntoIterator<Item = &'a [f64]>,
        factors: usize,
        step_size: f64,
    ) -> Vec<Self> {
        let mut all = vec![Self::default(); factors];
        for (steps, outputs) in steps.iter().zip(outputs) {
            for (step, pair) in steps.iter().zip(outputs.windows(2)) {
                let effect = (pair[1] - pair[0]) / step_size;
                if let Some(Step { factor, direction }) = step.filter(|_| effect.is_finite()) {
                    all[factor].effects.push((effect, direction));
                }
            }
        }
        all
    }

    /// How many there are: one for each trajectory in which neither of the two runs failed.
    pub fn count(&self) -> usize {
        self.effects.len()
    }

    /// How many of them are not 0.
    #[doc(hidden)]
    pub fn nonzero_count(&self) -> usize {
        self.effects.iter().filter(|(effect, _)| *effect != 0.0).count()
    }

    /// μ, the mean effect of a rise, with an interval of this `level`. Effects of both signs cancel
    /// in it. For a group it is the mean over its inputs.
    pub fn mu(&self, level: f64) -> Estimate {
        let Moments { mean, sd, count, .. } = Moments::of(self.of_rises());
        let (se, critical) = (sd / count.sqrt(), critical(count, level));
        Estimate::new(mean, se, mean - critical * se, mean + critical * se)
    }

    /// μ*, the mean size of the effects, by which factors are ranked (Campolongo et al. 2007,
    /// <https://doi.org/10.1016/j.envsoft.2006.10.004>).
    pub fn mu_star(&self, level: f64) -> Estimate {
        mean_of_sizes(self.effects.iter().map(|(effect, _)| effect.abs()), level)
    }

    /// σ, the standard deviation of the effects. It is 0 only if the factor acts linearly and alone.
    /// It has no meaning for a group.
    ///
    /// The interval is Bonett's (2006), <https://doi.org/10.1016/j.csda.2004.10.003>.
    pub fn sigma(&self, level: f64) -> Estimate {
        let Moments { sd, kurtosis, count, .. } = Moments::of(self.of_rises());
        let log_se = ((kurtosis - (count - 3.0) / count) / (count - 1.0)).sqrt() / 2.0;
        let reach = (critical(count, level) * log_se).exp();
        if sd == 0.0 {
            Estimate::new(0.0, 0.0, 0.0, 0.0)
        } else {
            Estimate::new(sd, sd * log_se, sd / reach, sd * reach)
        }
    }

    /// The mean squared effect, in units of `unit` squared.
    #[doc(hidden)]
    pub fn mean_square(&self, unit: f64, level: f64) -> Estimate {
        mean_of_sizes(self.effects.iter().map(|(effect, _)| (effect / unit).powi(2)), level)
    }

    fn of_rises(&self) -> impl Iterator<Item = f64> + Clone {
        self.effects.iter().map(|(effect, direction)| effect * direction)
    }
}

/// The mean of values that are never negative. When it comes out too small, so does its standard
/// error. So the upper end of its interval is taken on the logarithmic scale.
fn mean_of_sizes(sizes: impl Iterator<Item = f64> + Clone, level: f64) -> Estimate {
    let Moments { mean, sd, count, .. } = Moments::of(sizes);
    let se = sd / count.sqrt();
    let reach = critical(count, level) * se;
    let high = if mean > 0.0 { mean * (reach / mean).exp() } else { reach };
    Estimate::new(mean, se, if reach > mean { 0.0 } else { mean - reach }, high)
}

/// The half-width of an interval for a mean of `count` values, in standard errors.
fn critical(count: f64, level: f64) -> f64 {
    let student =
        StudentsT::new(0.0, 1.0, count - 1.0).ok().filter(|_| (0.0..1.0).contains(&level));
    student.map_or(f64::NAN, |student| student.inverse_cdf(0.5 + level / 2.0))
}

struct Moments {
    count: f64,
    mean: f64,
    sd: f64,
    kurtosis: f64,
}

impl Moments {
    fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        // In units of the largest value, no fourth power overflows.
        let unit = values.clone().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        let (count, scaled) = (values.clone().count() as f64, values.map(|x| x / unit));
        let mean = scaled.clone().sum::<f64>() / count;
        let [second, fourth] =
            [2, 4].map(|k| scaled.clone().map(|x| (x - mean).powi(k)).sum::<f64>());
        let sd = match (second / (count - 1.0)).sqrt() {
            _ if count < 2.0 => f64::NAN,
            ..ROUNDING => 0.0,
            sd => sd,
        };
        Self {
            count,
            mean: mean * unit,
            sd: sd * unit,
            kurtosis: count * fourth / (second * second),
        }
    }
}
