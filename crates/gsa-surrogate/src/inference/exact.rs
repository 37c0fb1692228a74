//! The indices of a blend under independent inputs, in closed form.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use faer::Mat;
use gsa_core::Sets;
use rayon::prelude::*;

use super::shifts::Shifts;
use super::tally::{BATCHES, Tally, ZERO};
use crate::blend::{Blend, Member, WHOLE};
use crate::folds::Folds;
use crate::runs::Runs;
use crate::sum::Sum;

/// The runs from which the size of the middle term is estimated. More runs earn no credit for their
/// number, since the members are tuned on about so many; they count by making the residuals small.
const MAX_PROBES: usize = 512;
/// The folds' fits miss more than the whole one, unless what they miss is noise. So held-out
/// residuals count for this part if the whole fit passes through its runs, and in full if it misses
/// them as much. The value is empirical.
const INTERPOLATION: f64 = 0.75;
/// The search passes over the Sobol terms that are shown to have a smaller share.
const LEAST_TERM: f64 = 1e-5;
/// The most sets of one size that the search extends, and the most interaction terms that it keeps.
const BEAM: usize = 128;
const MAX_TERMS: usize = 256;

/// The tallies of the usual lists, and the means to make any other.
#[derive(Clone, Debug)]
pub(crate) struct Exact {
    /// The leading runs' points, and their residuals times what makes their sum 2⟨h, r⟩.
    probes: Runs,
    batch_of: Vec<usize>,
    shifts: Shifts,
    /// One tally for each output.
    known: HashMap<Sum, Vec<Tally>>,
    /// The sets of two factors or more whose Sobol terms are listed.
    pub(super) interactions: Vec<Vec<usize>>,
}

impl Exact {
    pub(super) fn new(
        blend: &Blend,
        (runs, folds): (&Runs, &Folds),
        shifts: Shifts,
        factors: usize,
    ) -> Self {
        let count = runs.len().min(MAX_PROBES);
        let batches = folds.cluster_count.min(BATCHES) as f64;
        let scale = 2.0 / count as f64 * (batches / (batches - 1.0)).sqrt();
        let outputs = Vec::from_iter(blend.outputs());
        let mut probes = runs.select(&Vec::from_iter(0..count), &outputs);
        let left =
            &probes.outputs - blend.predict(WHOLE, &probes.points(0..count), blend.outputs());
        for output in outputs {
            let held_out = blend.residuals.get(..count, output);
            let noise = (left.col(output).norm_l2() / held_out.norm_l2()).min(1.0);
            let scale = scale * (INTERPOLATION + (1.0 - INTERPOLATION) * noise);
            probes.outputs.col_mut(output).copy_from(held_out * scale);
        }
        let mut exact = Self {
            probes,
            batch_of: folds.clusters[..count].iter().map(|cluster| cluster % BATCHES).collect(),
            shifts,
            known: HashMap::new(),
            interactions: Vec::new(),
        };
        let of_each = |j: usize| {
            [Sum::Term(vec![j]), Sum::Superset(vec![j]), Sum::Shapley(j), Sum::Order(j + 1)]
        };
        let pairs = Sets::Pairs(factors);
        let usual = (0..factors).flat_map(of_each).chain(pairs.iter().map(Sum::Superset));
        exact.learn(blend, usual.chain([Sum::VARIANCE]).collect());
        exact.interactions = exact.search(blend);
        exact.learn(blend, exact.interactions.iter().cloned().map(Sum::Term).collect());
        exact
    }

    pub(super) fn variance(&self, output: usize) -> &Tally {
        self.known.get(&Sum::VARIANCE).map_or(&ZERO, |tallies| &tallies[output])
    }

    /// The standard error that the mean of an `output` has from estimated inputs.
    pub(super) fn mean_se(&self, output: usize) -> f64 {
        self.shifts.mean_se(output)
    }

    /// Each factor's largest total share in any output.
    pub(crate) fn largest_total(&self, factor: usize) -> f64 {
        self.largest_share(&Sum::Superset(vec![factor]))
    }

    /// The tally of each weighted sum of sums, for one `output`.
    pub(super) fn tallies(
        &self,
        blend: &Blend,
        output: usize,
        contrasts: &[Vec<(f64, Sum)>],
    ) -> Vec<Tally> {
        let parts = contrasts.iter().flatten().map(|(_, sum)| sum);
        let missing = parts.filter(|sum| !self.known.contains_key(sum)).cloned();
        let missing = BTreeSet::from_iter(missing).into_iter().collect();
        let fresh: HashMap<_, _> = self.measure(blend, missing, output..output + 1).collect();
        let tally = |parts: &Vec<(f64, Sum)>| {
            let mut whole = ZERO.clone();
            for (weight, sum) in parts {
                let known = self.known.get(sum).map(|tallies| &tallies[output]);
                if let Some(tally) = known.or_else(|| Some(&fresh.get(sum)?[0])) {
                    whole.add(*weight, tally);
                }
            }
            whole
        };
        contrasts.iter().map(tally).collect()
    }

    fn learn(&mut self, blend: &Blend, sums: Vec<Sum>) {
        let fresh: Vec<_> = self.measure(blend, sums, blend.outputs()).collect();
        self.known.extend(fresh);
    }

    /// The tallies of some `outputs`, for those of the `sums` that are not 0.
    fn measure(
        &self,
        blend: &Blend,
        mut sums: Vec<Sum>,
        outputs: Range<usize>,
    ) -> impl Iterator<Item = (Sum, Vec<Tally>)> {
        let active = blend.factors();
        sums.retain(|sum| sum.among(&active).is_some());
        let mut tallies = vec![vec![ZERO.clone(); outputs.len()]; sums.len()];
        if !sums.is_empty() {
            let of_fit = |fold: usize| variances(blend, fold, &sums, outputs.clone());
            let (fits, ()): (Vec<_>, _) = rayon::join(
                || (0..=WHOLE).into_par_iter().map(of_fit).collect(),
                || {
                    self.fill_batches(blend, &sums, outputs.clone(), &mut tallies);
                    self.fill_shifts(blend, &sums, outputs.clone(), &mut tallies);
                },
            );
            for (sum, tallies) in tallies.iter_mut().enumerate() {
                for (output, tally) in tallies.iter_mut().enumerate() {
                    tally.fits = std::array::from_fn(|fold| fits[fold][(sum, output)]);
                }
            }
        }
        sums.into_iter().zip(tallies)
    }

    fn fill_batches(
        &self,
        blend: &Blend,
        sums: &[Sum],
        outputs: Range<usize>,
        tallies: &mut [Vec<Tally>],
    ) {
        let points = self.probes.points(0..self.probes.len());
        for Member { fits, weights, .. } in &blend.members {
            fits[WHOLE].projections(sums, outputs.clone(), &points, |run, sum, k, value| {
                let weight =
                    weights[outputs.start + k] * self.probes.outputs[(run, outputs.start + k)];
                tallies[sum][k].batches[self.batch_of[run]] += weight * value;
            });
        }
        let mut parts = [0.0; BATCHES];
        self.batch_of.iter().for_each(|&batch| parts[batch] += (self.probes.len() as f64).recip());
        for Tally { batches, .. } in tallies.iter_mut().flatten() {
            let whole: f64 = batches.iter().sum();
            batches.iter_mut().zip(parts).for_each(|(batch, part)| *batch -= part * whole);
        }
    }

    fn fill_shifts(
        &self,
        blend: &Blend,
        sums: &[Sum],
        outputs: Range<usize>,
        tallies: &mut [Vec<Tally>],
    ) {
        let Some(points) = self.shifts.points() else { return };
        for Member { fits, weights, .. } in &blend.members {
            fits[WHOLE].projections(sums, outputs.clone(), &points, |point, sum, k, value| {
                let output = outputs.start + k;
                let shifts = self.shifts.weights(output, point);
                tallies[sum][k].add_shifts(weights[output] * value, shifts);
            });
        }
    }

    fn largest_share(&self, sum: &Sum) -> f64 {
        let tallies = self.known.get(sum).into_iter().flatten().enumerate();
        tallies.map(|(k, tally)| tally.value() / self.variance(k).value()).fold(0.0, f64::max)
    }

    /// The leading interaction terms, by size of set. A superset index bounds the terms of all
    /// larger sets, so only sets whose subsets all leave room are tried.
    fn search(&self, blend: &Blend) -> Vec<Vec<usize>> {
        let active = blend.factors();
        let joint = |&j: &usize| {
            let of_pairs = active.iter().filter(move |&&k| k > j).map(move |&k| vec![j, k]);
            of_pairs.map(|set| (self.largest_share(&Sum::Superset(set.clone())), set))
        };
        let mut level = largest(active.iter().flat_map(joint).collect(), 2 * BEAM);
        let mut found = Vec::new();
        while !level.is_empty() {
            let both = |set: &Vec<usize>| [Sum::Term(set.clone()), Sum::Superset(set.clone())];
            let sums: Vec<Sum> = level.iter().flat_map(both).collect();
            let values = variances(blend, WHOLE, &sums, blend.outputs());
            let most = |value: &dyn Fn(usize) -> f64| {
                blend.outputs().map(|k| value(k) / self.variance(k).value()).fold(0.0, f64::max)
            };
            let mut room = Vec::new();
            for (place, set) in level.into_iter().enumerate() {
                let (term, superset) = (values.row(2 * place), values.row(2 * place + 1));
                found.push((most(&|k| term[k]), set.clone()));
                room.push((most(&|k| superset[k] - term[k]), set));
            }
            level = largest(extensions(&room, &active), BEAM);
        }
        let mut sets = largest(found, MAX_TERMS);
        sets.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        sets
    }
}

/// The `sums` of the blend's fit without a `fold`: one line for each, and a column for each output.
fn variances(blend: &Blend, fold: usize, sums: &[Sum], outputs: Range<usize>) -> Mat<f64> {
    let mut values = Mat::zeros(sums.len(), outputs.len());
    for Member { fits, weights, .. } in &blend.members {
        fits[fold].variances(sums, outputs.clone(), |sum, k, value| {
            values[(sum, k)] += weights[outputs.start + k] * if value < 0.0 { 0.0 } else { value };
        });
    }
    values
}

/// The sets of one more factor, each with the least `room` that its subsets leave for it.
fn extensions(room: &[(f64, Vec<usize>)], factors: &[usize]) -> Vec<(f64, Vec<usize>)> {
    let known: HashMap<&[usize], f64> = room.iter().map(|(room, set)| (&set[..], *room)).collect();
    let extend = |set: &Vec<usize>, factor: usize| {
        let larger = [set, &[factor][..]].concat();
        let left = |place: usize| known.get(&[&larger[..place], &larger[place + 1..]].concat()[..]);
        let least =
            (0..larger.len()).try_fold(1.0, |least, place| Some(left(place)?.min(least)))?;
        Some((least, larger))
    };
    let later = |(_, set): &(f64, Vec<usize>)| -> Vec<_> {
        factors.iter().filter(|&j| Some(j) > set.last()).filter_map(|&j| extend(set, j)).collect()
    };
    room.iter().flat_map(later).collect()
}

/// The sets with the largest shares that are worth listing: at most `count` of them.
fn largest(mut sets: Vec<(f64, Vec<usize>)>, count: usize) -> Vec<Vec<usize>> {
    sets.retain(|(share, _)| *share >= LEAST_TERM);
    sets.sort_by(|a, b| b.0.total_cmp(&a.0));
    sets.into_iter().take(count).map(|(_, set)| set).collect()
}
