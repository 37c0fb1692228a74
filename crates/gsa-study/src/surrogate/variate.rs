//! Setting up `control_variate`, and saying what it did or could do.

use gsa_stats::surrogate::{Benefit, ControlVariate};
use gsa_stats::{Analysis, Error as StatsError, Sampler, Schedule};

use super::fit_told;
use crate::summary::Request;
use crate::words::{count, list};
use crate::{Error, OutputResult, Study, StudyResult, Surrogate};

/// With more outputs than this, one note speaks of them all.
const MAX_NOTES: usize = 6;
/// A gain from which the control variate is said to have helped.
const NOTABLE_GAIN: f64 = 1.1;
/// The rows from which a fit is likely to pay.
const PROMISING_ROWS: u64 = 128;
const SUPPORTED_DESIGNS: [&str; 5] = ["full", "pairs", "saltelli", "radial", "permutation"];

impl From<Benefit> for Surrogate {
    fn from(Benefit { r_squared, terms, gain, .. }: Benefit) -> Self {
        Self { r_squared, terms, gain: Some(gain).filter(|gain| gain.is_finite()) }
    }
}

impl Request<'_> {
    /// The control variate that `make` gives, if the study asks for one and can have it.
    pub(crate) fn control_variate(
        &self,
        schedule: &Schedule,
        make: impl FnOnce() -> Result<ControlVariate, StatsError>,
    ) -> Result<Option<ControlVariate>, Error> {
        let checked =
            |variate: ControlVariate| variate.check(schedule, self.outputs.len()).map(|()| variate);
        let variate = self.settings.control_variate.then(|| make().and_then(checked)).transpose();
        variate.map_err(|error| {
            self.text.error(self.settings.problem("control_variate", error.to_string()))
        })
    }

    /// An analysis of no rows yet, with that control variate.
    pub(crate) fn start(
        &self,
        schedule: &Schedule,
        make: impl FnOnce() -> Result<ControlVariate, StatsError>,
    ) -> Result<Analysis, Error> {
        let analysis = Analysis::new(schedule.clone(), self.outputs.len())?;
        Ok(match self.control_variate(schedule, make)? {
            Some(variate) => analysis.with_control_variate(variate)?,
            None => analysis,
        })
    }

    /// What the control variate did for these `outputs`.
    pub(crate) fn variate_notes(
        &self,
        analysis: &Analysis,
        outputs: &[OutputResult],
    ) -> Vec<String> {
        if !self.settings.control_variate {
            return Vec::new();
        }
        let varying = || outputs.iter().filter(|output| output.variance.estimate != 0.0);
        let mut fitted: Vec<_> = varying().filter_map(|o| Some((&o.name, o.surrogate?))).collect();
        let mut notes: Vec<String> = match fitted.len() {
            ..=MAX_NOTES => fitted
                .iter()
                .map(|(name, fit)| format!("Control variate for {name}: {}.", fit.told()))
                .collect(),
            _ => {
                fitted.sort_by(|a, b| a.1.gain.unwrap_or(1.0).total_cmp(&b.1.gain.unwrap_or(1.0)));
                let ends = [("most", fitted[fitted.len() - 1]), ("least", fitted[0])];
                ends.map(|(how, (name, fit))| {
                    format!("The control variate did {how} for {name}: {}.", fit.told())
                })
                .into()
            }
        };
        let unfitted = list(varying().filter(|o| o.surrogate.is_none()).map(|o| &o.name));
        notes.extend((!unfitted.is_empty()).then(|| format!(
            "No control variate was fitted for {unfitted}: too few of the first rows were kept, or they did not vary."
        )));
        if analysis.schedule().options().sampler == Sampler::SobolSingle {
            notes.push(
                "The rows may be one sequence, whose halves are not independent, so the control variate is not \
                 guaranteed to be unbiased.".into(),
            );
        }
        if analysis.dropped_rows() > 0 {
            notes.push(
                "The control variate's polynomials stand in for the dropped rows, and nothing checks them where \
                 the model fails.".into(),
            );
        }
        notes
    }
}

impl Surrogate {
    fn told(self) -> String {
        let effect = match self.gain.unwrap_or(1.0) {
            ..NOTABLE_GAIN => "which did not narrow the intervals".into(),
            gain @ ..10.0 => format!("which made the standard errors {gain:.1} times smaller"),
            gain => {
                let unit = 10f64.powf(gain.log10().floor() - 1.0);
                format!(
                    "which made the standard errors {} times smaller",
                    count(((gain / unit).round() * unit) as u64)
                )
            }
        };
        format!("{} in unseen rows, {effect}", fit_told(self.terms, self.r_squared))
    }
}

impl Study {
    /// Says that a control variate would probably help, on no more evidence than the `result` holds.
    pub(crate) fn variate_advice(&self, result: &StudyResult) -> Option<String> {
        let is_possible = !self.settings.control_variate
            && !self.inputs.has_correlation()
            && SUPPORTED_DESIGNS.contains(&result.design.as_str())
            && result.n >= PROMISING_ROWS
            && result.batches >= 4;
        // Noise has as many dimensions as inputs, and steps leave most of a histogram empty.
        let most_dimensions = f64::min(2.0, (1 + result.inputs.len()) as f64 / 2.0);
        let is_promising = |output: &&OutputResult| {
            let is_spread = |counts: &[u64]| {
                2 * counts.iter().filter(|&&count| count > 0).count() > counts.len()
            };
            output.mean_dimension.is_some_and(|dimension| dimension.estimate < most_dimensions)
                && output.histogram.as_ref().is_some_and(|histogram| is_spread(&histogram.counts))
        };
        let names = list(result.outputs.iter().filter(is_promising).map(|output| &output.name));
        (is_possible && result.inputs.len() > 1 && !names.is_empty()).then(|| format!(
            "`--control-variate` would probably narrow the intervals of {names} with no more runs, as few inputs act together."
        ))
    }
}
