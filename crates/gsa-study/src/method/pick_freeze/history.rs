//! How the estimates settle as rows are added.

use gsa_result::{PER_INPUT, ranking_index};
use gsa_stats::{Analysis, Design, Estimate, Index, Sampler};

use crate::Convergence;

const TRACED_FACTORS: usize = 6;

/// The largest half-width of any per-input share of any output; of a pair's if there are none.
pub(super) fn widest_half_width(analysis: &Analysis) -> f64 {
    let has_per_input = PER_INPUT.iter().any(|&i| analysis.schedule().design().gives(i).is_some());
    let indices: &[Index] = if has_per_input { &PER_INPUT } else { &[Index::TotalInteraction] };
    let outputs = (0..analysis.output_count()).filter_map(|output| analysis.output(output).ok());
    let shares = outputs.flat_map(|output| {
        indices
            .iter()
            .filter_map(|&index| output.list(index).ok())
            .flat_map(|list| list.to_vec())
            .collect::<Vec<_>>()
    });
    shares.map(|share| (share.high - share.low) / 2.0).fold(0.0, f64::max)
}

/// The shares by which the factors are ranked, at each doubling of the rows.
pub(super) struct History {
    index: Option<Index>,
    steps: Vec<Step>,
}

struct Step {
    rows: u64,
    /// For each output; empty while it has no variance.
    shares: Vec<Vec<Estimate>>,
}

impl History {
    pub(super) fn new(design: &dyn Design, dependent: bool) -> Self {
        let index = ranking_index(dependent, |index| design.gives(index).is_some());
        Self { index, steps: Vec::new() }
    }

    /// Adds a step, once every batch has a row.
    pub(super) fn record(&mut self, analysis: &Analysis) {
        let rows = analysis.rows();
        let is_new = self.steps.last().is_none_or(|step| step.rows < rows);
        if is_new && rows >= analysis.schedule().batch_count() as u64 {
            let shares_of =
                |output| Some(analysis.output(output).ok()?.list(self.index?).ok()?.to_vec());
            let shares = (0..analysis.output_count())
                .map(|output| shares_of(output).unwrap_or_default())
                .collect();
            self.steps.push(Step { rows, shares });
        }
    }

    pub(super) fn convergence(&self, output: usize, factors: &[String]) -> Option<Convergence> {
        let steps: Vec<&Step> =
            self.steps.iter().filter(|step| !step.shares[output].is_empty()).collect();
        let last = &steps.last()?.shares[output];
        let mut leading: Vec<usize> = (0..last.len()).collect();
        leading.sort_by(|&a, &b| last[b].value.total_cmp(&last[a].value));
        let traces = leading.iter().take(TRACED_FACTORS).map(|&factor| {
            let shares = steps.iter().map(|step| step.shares[output][factor].into());
            (factors[factor].clone(), shares.collect())
        });
        Some(Convergence::new(self.index?, steps.iter().map(|step| step.rows).collect(), traces))
    }

    /// By what factor the rows must grow to halve the intervals; `None` if they have no width.
    ///
    /// Monte Carlo error falls as 1/√n, which gives 4. Scrambled Sobol′ points can approach 1/n,
    /// which gives 2, if the last two doublings show that rate.
    pub(super) fn halving_factor(&self, sampler: Sampler) -> Option<u64> {
        let error = |step: &Step| {
            step.shares.iter().flatten().map(|share| share.se.powi(2)).sum::<f64>().sqrt()
        };
        let (earlier, last) =
            (&self.steps[self.steps.len().checked_sub(1)?.saturating_sub(3)], self.steps.last()?);
        if self.index.is_some() && error(last) < 1e-11 {
            return None;
        }
        let rate =
            (error(earlier) / error(last)).ln() / (last.rows as f64 / earlier.rows as f64).ln();
        Some(if sampler == Sampler::Sobol && rate > 0.85 { 2 } else { 4 })
    }
}
