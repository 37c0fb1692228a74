//! All that is kept of some outputs that share their runs and their members.

use faer::Mat;
use gsa_stats::Error;

use super::exact::Exact;
use super::sampled::Sampled;
use crate::blend::{Blend, Candidates};
use crate::domain::Domain;
use crate::folds::Folds;
use crate::gaps::{self, Gap};
use crate::progress::Progress;
use crate::runs::Runs;
use crate::unseen;

#[derive(Clone, Debug)]
pub(crate) struct Ensemble {
    pub(crate) blend: Blend,
    pub(super) folds: Folds,
    /// The runs' standardised outputs.
    pub(super) outputs: Mat<f64>,
    /// The indices as if the inputs were independent.
    pub(super) exact: Exact,
    /// The indices under the inputs' correlation, if they have any.
    pub(super) sampled: Option<Sampled>,
    pub(super) gaps: Vec<Gap>,
    /// The share of the variance that may hide where no run lies.
    pub(super) unseen: f64,
}

impl Ensemble {
    pub(crate) fn new(
        domain: &Domain,
        candidates: &Candidates,
        (runs, folds): (Runs, &Folds),
        progress: &Progress<'_>,
    ) -> Result<Self, Error> {
        let (blend, inputs) = (candidates.blend(&runs, folds), &domain.inputs);
        progress.check()?;
        let exact = Exact::new(&blend, &runs, folds, inputs.factor_count());
        let sampled = inputs.has_correlation().then(|| Sampled::new(&blend, inputs, progress));
        let sampled = sampled.transpose()?;
        let gaps = gaps::find(domain, &runs.points, folds.cluster_count);
        let unseen = unseen::share(domain, (&runs, folds), &gaps, |j| exact.largest_total(j));
        Ok(Self {
            blend,
            folds: folds.clone(),
            outputs: runs.outputs,
            exact,
            sampled,
            gaps,
            unseen,
        })
    }
}
