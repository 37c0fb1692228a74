//! Learning a chaos, and how far to trust it, from one half of the batches.

use std::collections::BTreeMap;

use gsa_core::{Design, Index, Runs};

use super::ceilings::Ceilings;
use super::chaos::{Axis, Chaos};
use super::control::Half;
use super::fit::{Families, Fit, MAX_RUNS, ROWS_PER_VALIDATION_ROW, Sample};
use super::points::{Points, runs_of};
use crate::Schedule;
use crate::chance::Chance;

/// The fewest rows of a half that are worth a fit.
pub(super) const FEWEST_ROWS: usize = 16;
/// A chaos that explains less is not used.
const LEAST_R_SQUARED: f64 = 0.1;
/// A Sobol term leads if it has this share, and more than the residual. Of a lesser one the residual
/// would drown the products, which differences of runs keep clear of it.
const LEADING_SHARE: f64 = 0.04;
/// The stream that picks a long row's runs for the fit. Designs count theirs from 0.
const PICKING_STREAM: u64 = u64::MAX;
/// The lists whose errors decide the weight and the gain.
pub(super) const PER_INPUT: [Index; 3] = [Index::FirstOrder, Index::Total, Index::Shapley];

/// A row without a failed run, in the tally's units.
pub(super) struct Seen {
    pub(super) number: u64,
    pub(super) batch: usize,
    pub(super) outputs: Vec<f64>,
}

/// The first rows of one half.
pub(super) struct Lesson<'a> {
    pub(super) schedule: &'a Schedule,
    pub(super) points: &'a Points,
    pub(super) families: &'a Families,
    pub(super) rows: Vec<Seen>,
    /// A variance up to this is the outputs' rounding.
    pub(super) rounding: f64,
}

impl Lesson<'_> {
    /// `None` if the rows are too few.
    pub(super) fn learn(&self) -> Option<Half> {
        if self.rows.len() < FEWEST_ROWS {
            return None;
        }
        let design = self.design();
        let mut means = self.means(self.rows.iter().map(|row| (row.number, &row.outputs[..])));
        let mean = means[0];
        design.centre(&mut means, mean);
        let ceilings =
            Ceilings::of_totals(self.totals(&means), self.rounding).with_sets(design, &means);

        let fitted = self.rows.len() - self.rows.len() / ROWS_PER_VALIDATION_ROW;
        let axes = self.families.axes(&ceilings);
        let Fit { chaos, trial, r_squared } =
            self.sample(&axes, fitted).fit(axes, self.families, &ceilings);
        let weight = match r_squared >= LEAST_R_SQUARED {
            true => self.weight(&trial, &self.rows[fitted..], &means),
            false => 0.0,
        };
        let known = chaos.decomposition();
        let least = LEADING_SHARE.max(1.0 - r_squared) * known.variance();
        let leading = known.terms().filter(|&(_, term)| term >= least);
        let leading = leading.map(|(set, _)| (set.to_vec(), chaos.sobol_term(set))).collect();
        let expected = design.expected_row(&known)?;
        Some(Half { chaos, leading, r_squared, weight, expected })
    }

    fn design(&self) -> &dyn Design {
        self.schedule.design()
    }

    /// The means of the statistics of some rows, each with its number.
    fn means<'r>(&self, rows: impl IntoIterator<Item = (u64, &'r [f64])>) -> Vec<f64> {
        let (mut sums, mut count) = (vec![0.0; self.design().statistic_count()], 0.0);
        for (number, outputs) in rows {
            self.design().add_row(self.schedule.row(number), &mut outputs.to_vec(), &mut sums);
            count += 1.0;
        }
        sums.iter_mut().for_each(|sum| *sum /= count);
        sums
    }

    /// Each factor's total index. A chain lists none, but each of its steps moves one factor.
    fn totals(&self, means: &[f64]) -> Vec<f64> {
        if self.design().gives(Index::Total).is_some() {
            return self.design().indices(Index::Total, means);
        }
        let mut totals = vec![0.0; self.design().factor_count()];
        for Seen { number, outputs: y, .. } in &self.rows {
            let Runs::Chain(steps) = self.schedule.runs(*number) else {
                return vec![f64::INFINITY; totals.len()];
            };
            for (total, &step) in totals.iter_mut().zip(steps.iter()) {
                *total += 0.5 * (y[step as usize + 1] - y[step as usize]).powi(2)
                    / self.rows.len() as f64;
            }
        }
        totals
    }

    /// As many runs of each row as a fit has room for. Those of the first `fitted` rows are fitted.
    fn sample(&self, axes: &[Axis], fitted: usize) -> Sample {
        let (per_row, room) = (self.design().runs_per_row(), MAX_RUNS / self.rows.len());
        let (mut runs, mut outputs) = (Vec::new(), Vec::new());
        for row in &self.rows {
            let mut places = Chance::of(self.schedule.row(row.number), PICKING_STREAM)
                .permutation(per_row as u32);
            places.truncate(room);
            places.sort_unstable();
            let first = runs_of(self.schedule, row.number).start;
            runs.extend(places.iter().map(|&place| first + u64::from(place)));
            outputs.extend(places.iter().map(|&place| row.outputs[place as usize]));
        }
        let columns =
            self.points.columns(&runs, axes.len(), |points, k| points[axes[k].input].clone());
        Sample { columns, outputs, fitted: fitted * room.min(per_row) }
    }

    /// β weighs the plain and the corrected estimator by their inverse variances. Whatever their
    /// correlation, the mixture then has at most 1.21 times the error of the better one.
    ///
    /// The plain variance comes from the batches, so it includes what Sobol′ points gain, which on a
    /// step can be everything. What a chaos leaves over is too rough to gain from them, so its
    /// variance comes from the `unseen` rows, taken as independent.
    fn weight(&self, trial: &Chaos, unseen: &[Seen], pooled: &[f64]) -> f64 {
        let design = self.design();
        let per_input = |means: &[f64]| -> Vec<f64> {
            let given = PER_INPUT.into_iter().filter(|&index| design.gives(index).is_some());
            given.flat_map(|index| design.indices(index, means)).collect()
        };
        let (indices, variance) = (per_input(pooled), design.variance(pooled));
        // How some rows move the shares, by the delta method.
        let pulls = |mut means: Vec<f64>| -> Vec<f64> {
            design.centre(&mut means, pooled[0]);
            let relative = design.variance(&means) / variance;
            per_input(&means).iter().zip(&indices).map(|(a, whole)| a - relative * whole).collect()
        };

        let mut batches = BTreeMap::<usize, Vec<_>>::new();
        for row in &self.rows {
            batches.entry(row.batch).or_default().push((row.number, &row.outputs[..]));
        }
        let plain: Vec<_> = batches.into_values().map(|rows| pulls(self.means(rows))).collect();
        let plain = scatter(&plain) / plain.len() as f64;

        let runs: Vec<u64> =
            unseen.iter().flat_map(|row| runs_of(self.schedule, row.number)).collect();
        let predicted = self.points.columns(&runs, 1, |points, _| trial.at(points)).concat();
        let left_over = |(row, predicted): (&Seen, &[f64])| {
            let [f, g] =
                [&row.outputs[..], predicted].map(|y| pulls(self.means([(row.number, y)])));
            f.iter().zip(g).map(|(f, g)| f - g).collect()
        };
        let corrected: Vec<_> =
            unseen.iter().zip(predicted.chunks(design.runs_per_row())).map(left_over).collect();
        let corrected = scatter(&corrected) / self.rows.len() as f64;
        // With one factor no share is in doubt, and the mean and variance gain by a full weight.
        if design.factor_count() == 1 {
            return 1.0;
        }
        Some(plain / (plain + corrected)).filter(|weight| weight.is_finite()).unwrap_or(0.0)
    }
}

/// The sum of the sample variances of the entries of some vectors.
fn scatter(vectors: &[Vec<f64>]) -> f64 {
    let count = vectors.len() as f64;
    let variance = |entry: usize| {
        let mean = vectors.iter().map(|vector| vector[entry]).sum::<f64>() / count;
        vectors.iter().map(|vector| (vector[entry] - mean).powi(2)).sum::<f64>() / (count - 1.0)
    };
    (0..vectors[0].len()).map(variance).sum()
}
