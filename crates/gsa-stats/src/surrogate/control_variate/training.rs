//! Fitting a chaos and its weight β to one fold: the even batches, or the odd ones.

use std::collections::BTreeMap;

use gsa_core::{Design, Index, Runs};

use super::correction::FoldFit;
use super::points::{Points, runs_of};
use crate::Schedule;
use crate::random::RandomStream;
use crate::surrogate::chaos::{
    Chaos, ChaosFitter, Families, Fit, MAX_RUNS, TrainingData, VarianceBounds, training_count,
};

/// The fewest rows of a fold that are worth a fit.
pub(super) const FEWEST_ROWS: usize = 16;
/// A chaos that explains less is not used.
const LEAST_R_SQUARED: f64 = 0.1;
/// A Sobol term of the chaos is *leading* if it has at least this share of the variance, and more
/// than the residual has.
///
/// The product of a leading term with the residual is estimated from single runs. For a smaller
/// term that would add noise, since a single run carries the whole residual, whereas a difference
/// of two runs cancels much of it.
const LEADING_SHARE: f64 = 0.04;
/// The random stream that picks which runs of a long row enter the fit. Designs number their
/// streams from 0, so this one is free.
const PICKING_STREAM: u64 = u64::MAX;
/// The lists whose errors decide the weight and the gain.
pub(super) const PER_FACTOR_INDICES: [Index; 3] = [Index::FirstOrder, Index::Total, Index::Shapley];

/// A row without a failed run, in the accumulator's units.
pub(super) struct TrainingRow {
    pub(super) number: u64,
    pub(super) batch: usize,
    pub(super) outputs: Vec<f64>,
}

/// The first rows of one fold, and all else that a fit to them needs.
pub(super) struct Fold<'a> {
    pub(super) schedule: &'a Schedule,
    pub(super) points: &'a Points,
    pub(super) families: &'a Families,
    pub(super) rows: Vec<TrainingRow>,
    /// The variance that rounding alone gives the outputs.
    pub(super) rounding: f64,
}

impl Fold<'_> {
    /// Fits the chaos and its weight. `None` if the rows are too few.
    pub(super) fn fit(&self) -> Option<FoldFit> {
        if self.rows.len() < FEWEST_ROWS {
            return None;
        }
        let design = self.design();
        let mut means = self.means(self.rows.iter().map(|row| (row.number, &row.outputs[..])));
        let mean = means[0];
        design.centre(&mut means, mean);
        let bounds =
            VarianceBounds::of_totals(self.totals(&means), self.rounding).with_sets(design, &means);

        let training_rows = training_count(self.rows.len());
        let fitter = ChaosFitter::new(self.families, bounds);
        let Fit { chaos, before_validation, r_squared } =
            fitter.fit(&self.sample(&fitter.active_inputs(), training_rows));
        let weight = match r_squared >= LEAST_R_SQUARED {
            true => self.weight(&before_validation, &self.rows[training_rows..], &means),
            false => 0.0,
        };
        let known = chaos.decomposition();
        let least = LEADING_SHARE.max(1.0 - r_squared) * known.variance();
        let leading_terms = known.terms().filter(|&(_, term)| term >= least);
        let leading_terms =
            leading_terms.map(|(set, _)| (set.to_vec(), chaos.sobol_term(set))).collect();
        let expected = design.expected_row(&known)?;
        Some(FoldFit { chaos, leading_terms, r_squared, weight, expected })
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

    /// Each factor's total index. A permutation design does not list them, but each step of its
    /// chain changes one factor, which gives Jansen's estimate ½(y⁺ − y⁻)².
    fn totals(&self, means: &[f64]) -> Vec<f64> {
        if self.design().gives(Index::Total).is_some() {
            return self.design().indices(Index::Total, means);
        }
        let mut totals = vec![0.0; self.design().factor_count()];
        for TrainingRow { number, outputs: y, .. } in &self.rows {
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

    /// Picks as many runs of each row as a fit has room for. The split into training and validation
    /// is by whole rows, since the runs of a row are not independent.
    fn sample(&self, inputs: &[usize], training_rows: usize) -> TrainingData {
        let (per_row, room) = (self.design().runs_per_row(), MAX_RUNS / self.rows.len());
        let (mut runs, mut outputs) = (Vec::new(), Vec::new());
        for row in &self.rows {
            let mut places = RandomStream::of(self.schedule.row(row.number), PICKING_STREAM)
                .permutation(per_row as u32);
            places.truncate(room);
            places.sort_unstable();
            let first = runs_of(self.schedule, row.number).start;
            runs.extend(places.iter().map(|&place| first + u64::from(place)));
            outputs.extend(places.iter().map(|&place| row.outputs[place as usize]));
        }
        let columns =
            self.points.columns(&runs, inputs.len(), |points, k| points[inputs[k]].clone());
        TrainingData { columns, outputs, training_runs: training_rows * room.min(per_row) }
    }

    /// β = V₀ / (V₀ + V₁), where V₀ is the variance of the plain estimates of the per-factor shares
    /// and V₁ that of the fully corrected ones. Whatever their correlation, this inverse-variance
    /// mixture has at most 1.21 times the error of the better one.
    ///
    /// V₀ comes from the spread of the batches, so it includes the gain from Sobol′ points, which
    /// can be very large. The residual of a chaos is too rough to gain from them, so V₁ comes from
    /// the `validation` rows, taken as independent.
    fn weight(&self, before_validation: &Chaos, validation: &[TrainingRow], pooled: &[f64]) -> f64 {
        let design = self.design();
        let per_factor = |means: &[f64]| -> Vec<f64> {
            let given =
                PER_FACTOR_INDICES.into_iter().filter(|&index| design.gives(index).is_some());
            given.flat_map(|index| design.indices(index, means)).collect()
        };
        let (indices, variance) = (per_factor(pooled), design.variance(pooled));
        // How far the means of some rows would move the shares, to first order (the delta method).
        let influence = |mut means: Vec<f64>| -> Vec<f64> {
            design.centre(&mut means, pooled[0]);
            let relative = design.variance(&means) / variance;
            per_factor(&means).iter().zip(&indices).map(|(a, whole)| a - relative * whole).collect()
        };

        let mut batches = BTreeMap::<usize, Vec<_>>::new();
        for row in &self.rows {
            batches.entry(row.batch).or_default().push((row.number, &row.outputs[..]));
        }
        let plain: Vec<_> = batches.into_values().map(|rows| influence(self.means(rows))).collect();
        let plain = total_variance(&plain) / plain.len() as f64;

        let runs: Vec<u64> =
            validation.iter().flat_map(|row| runs_of(self.schedule, row.number)).collect();
        let predicted =
            self.points.columns(&runs, 1, |points, _| before_validation.predict(points)).concat();
        let residual_influence = |(row, predicted): (&TrainingRow, &[f64])| {
            let [f, g] =
                [&row.outputs[..], predicted].map(|y| influence(self.means([(row.number, y)])));
            f.iter().zip(g).map(|(f, g)| f - g).collect()
        };
        let corrected: Vec<_> = validation
            .iter()
            .zip(predicted.chunks(design.runs_per_row()))
            .map(residual_influence)
            .collect();
        let corrected = total_variance(&corrected) / self.rows.len() as f64;
        // With one factor every share is exactly 1, so both variances are 0. The estimates of the
        // mean and the variance still gain from the chaos.
        if design.factor_count() == 1 {
            return 1.0;
        }
        Some(plain / (plain + corrected)).filter(|weight| weight.is_finite()).unwrap_or(0.0)
    }
}

/// The sum of the sample variances of the entries of some vectors.
fn total_variance(vectors: &[Vec<f64>]) -> f64 {
    let count = vectors.len() as f64;
    let variance = |entry: usize| {
        let mean = vectors.iter().map(|vector| vector[entry]).sum::<f64>() / count;
        vectors.iter().map(|vector| (vector[entry] - mean).powi(2)).sum::<f64>() / (count - 1.0)
    };
    (0..vectors[0].len()).map(variance).sum()
}
