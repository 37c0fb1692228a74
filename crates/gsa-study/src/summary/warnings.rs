//! What to say when runs fail, or numbers could mislead.

use std::fmt::Write;

use gsa_stats::{Analysis, DominantRuns, Error as StatsError, Failure, Source, predicts_failure};

use super::Request;
use crate::words::{count, join, list, number, percent};
use crate::{Error, Warning};

/// With rounding above this part of the standard deviation, a share's third digit is at risk.
const COARSE: f64 = 1e-3;
const FEW_ROWS: u64 = 32;
/// The most outputs that get a `dominant-run` warning of their own.
const MAX_DOMINANT: usize = 8;

impl Request<'_> {
    /// Puts an error of the analysis in the user's names.
    pub(crate) fn explain(&self, error: StatsError) -> Error {
        let StatsError::Failed(failure) = error else { return error.into() };
        let Failure { runs, points, output, reason, .. } = *failure;
        let at = |k: usize| {
            points
                .as_ref()
                .map_or(String::new(), |points| format!(" at {}", self.point(&points[k])))
        };
        let mut message = format!("run {} failed{}", runs[0], at(0));
        let _ = match (reason, output) {
            (Some(reason), _) => write!(message, "\n{}", reason.trim_end()),
            (None, Some((output, value))) => {
                write!(message, "\noutput `{}` is {value}", self.outputs[output])
            }
            (None, None) => Ok(()),
        };
        for (k, run) in runs.iter().enumerate().skip(1) {
            let _ = write!(message, "\nrun {run} also failed{}", at(k));
        }
        Error::Run(
            message
                + "\nMend the model or narrow the inputs' ranges. `--on-failure drop` leaves out such rows, at the price of a bias.",
        )
    }

    fn point(&self, values: &[f64]) -> String {
        join(
            self.input_names.iter().zip(values).map(|(name, &x)| format!("{name} = {}", number(x))),
            "and",
            40,
        )
    }

    pub(super) fn warnings(&self, analysis: &Analysis, source: &dyn Source) -> Vec<Warning> {
        let mut warnings = Vec::from_iter(self.dropped_rows(analysis, source));
        let kept = analysis.rows() - analysis.dropped_rows();
        if kept < FEW_ROWS && !self.settings.design.has_curves() {
            let message = format!(
                "With only {kept} rows the intervals are rough, and often too narrow; use {FEW_ROWS} or more."
            );
            warnings.push(Warning::new("few-rows", message));
        }
        let (mut constant, mut coarse, mut dominant) = (Vec::new(), Vec::new(), Vec::new());
        for (output, name) in self.outputs.iter().enumerate() {
            let Ok(estimates) = analysis.output(output) else {
                constant.push(name);
                continue;
            };
            coarse.extend((estimates.coarseness() > COARSE).then_some(name));
            dominant.extend(estimates.dominant_runs().into_iter().map(|runs| (name, runs)));
        }
        if !constant.is_empty() {
            let message = format!(
                "No variance was seen in {}, so there are no shares to give.",
                list(constant)
            );
            warnings.push(Warning::new("no-variance", message));
        }
        if !coarse.is_empty() {
            warnings.push(Warning::new("coarse-output", format!(
                "The variation in {} is close to the rounding of its values, so small shares are lost; subtract its offset in the model.",
                list(coarse)
            )));
        }
        warnings.extend(
            dominant
                .iter()
                .take(MAX_DOMINANT)
                .map(|(name, runs)| self.dominant(name, runs, source)),
        );
        if dominant.len() > MAX_DOMINANT {
            let mut rest: Vec<_> = dominant[MAX_DOMINANT..].iter().map(|(name, _)| name).collect();
            rest.dedup();
            warnings.push(Warning::new(
                "dominant-run",
                format!("A few runs also carry most of an estimate in {}.", list(rest)),
            ));
        }
        warnings
    }

    fn dominant(
        &self,
        output: &str,
        DominantRuns { runs, factor, part, .. }: &DominantRuns,
        source: &dyn Source,
    ) -> Warning {
        let name = |&(run, y)| format!("run {} ({output} = {})", source.number(run), number(y));
        let named = list(runs.iter().map(name));
        let quantity = factor.map_or("the variance".into(), |factor| {
            format!("the total index of {}", self.factors[factor])
        });
        let inputs = source.points(&[runs[0].0]).filter(|_| self.input_names.len() <= 12);
        let inputs = inputs.map_or(String::new(), |points| {
            format!(" Run {} is at {}.", source.number(runs[0].0), self.point(&points[0]))
        });
        Warning::new(
            "dominant-run",
            format!(
                "{} of {quantity} comes from {named}, counting from 0.{inputs} If that is no fault of the model, it is a rare \
             event: the intervals are then unreliable, so add rows or analyse the logarithm.",
                percent(part.min(1.0))
            ),
        )
    }

    fn dropped_rows(&self, analysis: &Analysis, source: &dyn Source) -> Option<Warning> {
        let (failed, schedule) = (analysis.failed_runs(), analysis.schedule());
        let first = source.number(*failed.first()?);
        let mut message = format!(
            "{} of {} rows were dropped for a failed run, the first for run {first}. Unless failures strike at random, \
             the indices are biased.",
            count(analysis.dropped_rows()),
            count(analysis.rows())
        );
        // The first runs of the rows are a fair sample of the inputs.
        let fair: Vec<u64> =
            (0..analysis.rows().min(1024)).map(|row| schedule.run_count(row)).collect();
        if let Some(points) = source.points(&[failed, &fair].concat()) {
            let (failed, fair) = points.split_at(failed.len());
            let side = |(input, is_high): (usize, bool)| {
                format!("{} {}", if is_high { "high" } else { "low" }, self.input_names[input])
            };
            message += &match predicts_failure(failed, fair) {
                found if found.is_empty() => " No single input is shown to predict failure.".into(),
                found => format!(" Failures go with {}.", list(found.into_iter().map(side))),
            };
        }
        if let Some(reason) = source.failure_reason(failed[0]) {
            let _ = write!(message, " Run {first}: {}", reason.trim_end());
        }
        Some(Warning::new("dropped-rows", message))
    }
}
