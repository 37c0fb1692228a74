//! All that is kept of some outputs that share their runs and their members.

use faer::Mat;
use gsa_stats::{Dataset, Error, Inputs};

use super::exact::Exact;
use super::sampled::Sampled;
use super::shifts::Shifts;
use crate::algebra::{columns, mean};
use crate::blend::{Blend, Candidates, WHOLE};
use crate::domain::Domain;
use crate::folds::Folds;
use crate::gaps::{self, Gap};
use crate::progress::Progress;
use crate::runs::{Points, Runs};
use crate::unseen;

#[derive(Clone, Debug)]
pub(crate) struct Ensemble {
    pub(crate) blend: Blend,
    pub(super) folds: Folds,
    /// The runs' standardised outputs.
    pub(super) outputs: Mat<f64>,
    /// The runs at each point that has more than one.
    pub(super) repeats: Vec<Vec<usize>>,
    /// The indices as if the inputs were independent.
    pub(super) exact: Exact,
    /// The indices under the inputs' correlation, if they have any.
    pub(super) sampled: Option<Sampled>,
    pub(super) gaps: Vec<Gap>,
    /// The share of the variance that may hide where no run lies.
    pub(super) unseen: f64,
    /// For each output, the share of the fit's variance that lies past the extremes of its runs.
    pub(super) tails: Vec<f64>,
    /// For each output, the variance in the shortest waves of its ridges.
    pub(super) roughness: Vec<f64>,
}

impl Ensemble {
    /// Fits the `candidates` to all runs, and reports this `part` of the work. `pairs` show the
    /// error of the domain's inputs.
    pub(crate) fn new(
        (domain, pairs): (&Domain, &[[Inputs; 2]]),
        candidates: &Candidates,
        (runs, folds): (Runs, &Folds),
        progress: &Progress<'_>,
        part: f64,
    ) -> Result<Self, Error> {
        let (blend, inputs) =
            (candidates.blend((&runs, folds), progress, 0.75 * part)?, &domain.inputs);
        let (sampled, shifts) = match inputs.has_correlation() {
            true => (Some(Sampled::new(&blend, inputs, pairs, progress)?), Shifts::default()),
            false => (None, Shifts::new(&blend, inputs, pairs, progress)?),
        };
        let exact = Exact::new(&blend, (&runs, folds), shifts, inputs.factor_count());
        let gaps = gaps::find(domain, &runs.points, folds.cluster_count);
        let unseen = unseen::share(domain, (&runs, folds), &gaps, |j| exact.largest_total(j));
        let draws = Points::new(domain.draws.iter().map(Vec::as_slice));
        let predicted = blend.predict(WHOLE, &draws, blend.outputs());
        let tails = columns(&predicted).zip(columns(&runs.outputs)).map(tail_share).collect();
        let roughness = blend.roughness(&draws);
        progress.advance(0.25 * part)?;
        let (folds, outputs) = (folds.clone(), runs.outputs);
        let repeats = Dataset::new(runs.points, Vec::new())?.repeated_points();
        Ok(Self { blend, folds, outputs, repeats, exact, sampled, gaps, unseen, tails, roughness })
    }
}

/// The share of the variance of some `predictions` that lies outside the range of the `outputs`.
fn tail_share((predictions, outputs): (&[f64], &[f64])) -> f64 {
    let [low, high] =
        [f64::min, f64::max].map(|extreme| outputs.iter().copied().fold(0.0, extreme));
    let centre = mean(predictions);
    let square = |value: &f64| (value - centre).powi(2);
    let outside: f64 = predictions.iter().filter(|&&y| y < low || y > high).map(square).sum();
    if outside > 0.0 { outside / predictions.iter().map(square).sum::<f64>() } else { 0.0 }
}
