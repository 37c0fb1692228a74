//! Signs that an interval should not be trusted.

use gsa_core::Index;

use crate::analysis::RowOutputs;
use crate::dataset::twice_mid_rank;
use crate::distribution::normal_cdf;
use crate::{Estimates, holm};

/// Totals below this share are not worth a warning.
const NOTABLE_SHARE: f64 = 0.01;

/// A few runs whose rows carry most of an estimate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DominantRuns {
    /// The number and output of each, with the largest contribution first.
    pub runs: Vec<(u64, f64)>,
    /// The factor whose total index they carry; `None` for the variance.
    pub factor: Option<usize>,
    /// The part of that estimate that comes from their rows.
    pub part: f64,
}

impl Estimates<'_> {
    /// Finds outliers that decide an estimate: a few runs whose rows contribute over half of the
    /// variance, or of a total index above 1%.
    ///
    /// Such runs are faults of the model, or rare events that the study has too few rows for. Only
    /// the rows with the lowest and highest outputs are examined.
    pub fn dominant_runs(&self) -> Vec<DominantRuns> {
        let (design, schedule) = (self.design(), self.analysis.schedule());
        let has_totals = design.gives(Index::Total).is_some();
        let quantities = |means: &[f64]| {
            let totals = if has_totals { design.indices(Index::Total, means) } else { Vec::new() };
            // Less the noise, a total can be near 0 however many rows make it.
            let noise = design.noise(means).unwrap_or(0.0);
            let totals = totals.into_iter().map(|total| total + noise);
            Vec::from_iter([design.variance(means)].into_iter().chain(totals))
        };
        let rows = (self.analysis.rows() - self.analysis.dropped_rows()) as f64;
        let mut extreme_rows: Vec<_> = self.accumulator.extreme_rows.iter().flatten().collect();
        extreme_rows.sort_by_key(|extreme| extreme.row);
        extreme_rows.dedup_by_key(|extreme| extreme.row);

        let (mut contributions, mean) = (Vec::new(), self.pooled[0]);
        for extreme in extreme_rows {
            let (mut outputs, mut means) = (extreme.outputs.clone(), vec![0.0; self.pooled.len()]);
            self.accumulator.units.convert(&mut outputs);
            let distance = |place: &usize| (outputs[*place] - mean).abs();
            let farthest = (0..outputs.len())
                .rev()
                .max_by(|a, b| distance(a).total_cmp(&distance(b)))
                .unwrap_or(0);
            design.add_row(schedule.row(extreme.row), &mut outputs, &mut means);
            if let Some(correction) = self.accumulator.active_correction() {
                let batch = schedule.batches_of(extreme.row..extreme.row + 1)[0];
                let row = RowOutputs { number: extreme.row, batch, outputs: &extreme.outputs };
                correction.add_row(schedule, row, &mut means);
            }
            design.centre(&mut means, mean);
            let run = (schedule.run_at(extreme.row, farthest), extreme.outputs[farthest]);
            contributions.push((run, quantities(&means)));
        }

        // A row counts if it contributes a tenth of the estimate, and 16 times what an average row
        // does.
        let least = f64::max(0.1, 16.0 / rows);
        let mut found: Vec<DominantRuns> = Vec::new();
        for (quantity, whole) in quantities(&self.pooled).into_iter().enumerate() {
            let parts =
                contributions.iter().map(|(run, values)| (*run, values[quantity] / rows / whole));
            let mut parts: Vec<_> = parts.filter(|(_, part)| *part >= least).collect();
            parts.sort_by(|a, b| b.1.total_cmp(&a.1));
            let (runs, parts): (Vec<_>, Vec<f64>) = parts.into_iter().unzip();
            let part = parts.iter().sum();
            let is_new = runs.iter().any(|run| found.iter().all(|known| !known.runs.contains(run)));
            if part > 0.5 && whole >= NOTABLE_SHARE * self.variance && is_new {
                found.push(DominantRuns { runs, factor: quantity.checked_sub(1), part });
            }
        }
        found
    }
}

/// The inputs whose values differ between `failed` points and `others`, strongest first, each with
/// whether it is higher at the failures.
///
/// This is the Mann–Whitney test, at the 1% level after Holm's adjustment over the inputs. With m
/// failed points and n others, U counts the pairs in which the failed point has the higher value,
/// and z = (U − mn/2) / √(mn(m + n + 1)/12) is taken as normal.
pub fn predicts_failure(failed: &[Vec<f64>], others: &[Vec<f64>]) -> Vec<(usize, bool)> {
    let (m, n) = (failed.len() as f64, others.len() as f64);
    let inputs = failed.iter().chain(others).map(Vec::len).min().unwrap_or(0);
    let statistic = |input: usize| {
        let mut sorted: Vec<f64> = others.iter().map(|point| point[input]).collect();
        sorted.sort_by(f64::total_cmp);
        let rank = |x: f64| twice_mid_rank(&sorted, x);
        let wins = failed.iter().map(|point| rank(point[input])).sum::<usize>() as f64 / 2.0;
        (wins - m * n / 2.0) / (m * n * (m + n + 1.0) / 12.0).sqrt().max(1.0)
    };
    let statistics: Vec<f64> = (0..inputs).map(statistic).collect();
    let p_values: Vec<f64> = statistics.iter().map(|z| 2.0 * normal_cdf(-z.abs())).collect();
    let adjusted = holm(&p_values, inputs);
    let mut found: Vec<usize> = (0..inputs).filter(|&input| adjusted[input] < 0.01).collect();
    found.sort_by(|&a, &b| statistics[b].abs().total_cmp(&statistics[a].abs()));
    found.into_iter().map(|input| (input, statistics[input] > 0.0)).collect()
}
