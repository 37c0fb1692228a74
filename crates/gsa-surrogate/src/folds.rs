//! An order of the runs that owes nothing to the order of the lines, and their folds.
//!
//! Runs that share a row, a trajectory or a point form a *cluster*. A fit that has seen some of a
//! cluster predicts the rest too well, so a cluster stays in one fold.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

pub(crate) const FOLDS: usize = 5;
/// Clusters that are only guessed must be at least so many, and none may outweigh a fold.
const FEWEST_GUESSED: usize = 2 * FOLDS;
/// Runs of different rows often share the value of a column that has fewer levels.
const FINE_LEVELS: usize = 2 * FEWEST_GUESSED;

/// Some runs, in an order in which any leading part is spread over the clusters.
#[derive(Clone, Debug)]
pub(crate) struct Folds {
    /// The caller's number of each run.
    pub(crate) numbers: Vec<usize>,
    /// The cluster of each run, from 0.
    pub(crate) clusters: Vec<usize>,
    pub(crate) cluster_count: usize,
}

impl Folds {
    /// Orders the runs with these `numbers`. `None` if they have fewer points than there are folds.
    pub(crate) fn new(
        mut numbers: Vec<usize>,
        points: &[Vec<f64>],
        outputs: &[&[f64]],
        labels: Option<&[u64]>,
    ) -> Option<Self> {
        let hash = |run: usize| (0..points.len()).fold(0, |sum, j| sum ^ key(j, points[j][run]));
        numbers.sort_by_cached_key(|&run| {
            (hash(run), outputs.iter().fold(0, |sum, column| mix(sum ^ column[run].to_bits())))
        });
        let hashes: Vec<u64> = numbers.iter().map(|&run| hash(run)).collect();
        let mut same_point = Clusters((0..numbers.len()).collect());
        same_point.join_equal(hashes.iter());

        let keys = |j: usize| numbers.iter().map(move |&run| key(j, points[j][run]));
        let labelled = || {
            let mut clusters = same_point.clone();
            clusters.join_equal(labels.map(|labels| numbers.iter().map(|&run| labels[run]))?);
            Some(clusters.numbered()).filter(|clusters| sizes(clusters).len() >= FOLDS)
        };
        // In a design of rows every column repeats its values. So do those of a grid, or rounded
        // ones, but there the links join nearly all runs, and are then passed over.
        let levels = Vec::from_iter((0..points.len()).map(|j| distinct_count(keys(j))));
        let has_rows = levels.iter().all(|&levels| 4 * levels <= 3 * numbers.len());
        let sharing_a_value = || {
            let fine = Vec::from_iter((0..points.len()).filter(|&j| levels[j] >= FINE_LEVELS));
            let mut clusters = (has_rows && fine.len() > 1).then(|| same_point.clone())?;
            fine.into_iter().for_each(|j| clusters.join_equal(keys(j)));
            Some(clusters.numbered()).filter(|clusters| is_plausible(clusters))
        };
        let one_step_apart = || {
            let mut clusters = has_rows.then(|| same_point.clone())?;
            let without = |j: usize| keys(j).zip(&hashes).map(|(key, hash)| hash ^ key);
            (0..points.len()).for_each(|j| clusters.join_equal(without(j)));
            Some(clusters.numbered()).filter(|clusters| is_plausible(clusters))
        };
        let clusters = labelled().or_else(sharing_a_value).or_else(one_step_apart);
        let clusters = clusters.unwrap_or_else(|| same_point.numbered());
        let cluster_count = Some(sizes(&clusters).len()).filter(|&count| count >= FOLDS)?;

        // Deal the clusters out in turns, and the repeats of a point last.
        let (mut dealt, mut order) = (vec![0; cluster_count], Vec::new());
        for (place, &cluster) in clusters.iter().enumerate() {
            let repeats = place - hashes.partition_point(|&hash| hash < hashes[place]);
            order.push((repeats, dealt[cluster], cluster, numbers[place]));
            dealt[cluster] += 1;
        }
        order.sort_unstable();
        let (clusters, numbers) =
            order.into_iter().map(|(.., cluster, run)| (cluster, run)).unzip();
        Some(Self { numbers, clusters, cluster_count })
    }

    /// Among the first `count` runs, those that train a `fold`'s fit and those that it holds out.
    /// The fold numbered [`FOLDS`] holds out none.
    pub(crate) fn split(&self, fold: usize, count: usize) -> (Vec<usize>, Vec<usize>) {
        (0..count).partition(|&run| self.clusters[run] % FOLDS != fold)
    }
}

/// Disjoint sets of runs: each run points towards the first of its set.
#[derive(Clone)]
struct Clusters(Vec<usize>);

impl Clusters {
    fn first(&mut self, mut run: usize) -> usize {
        while self.0[run] != run {
            self.0[run] = self.0[self.0[run]];
            run = self.0[run];
        }
        run
    }

    /// Joins the runs whose `keys` are equal.
    fn join_equal(&mut self, keys: impl Iterator<Item = impl Hash + Eq>) {
        let mut seen = HashMap::new();
        for (run, key) in keys.enumerate() {
            let [a, b] = [run, *seen.entry(key).or_insert(run)].map(|run| self.first(run));
            self.0[a.max(b)] = a.min(b);
        }
    }

    /// Each run's cluster, numbered in the order of their first runs.
    fn numbered(mut self) -> Vec<usize> {
        let (mut numbers, mut fresh) = (Vec::with_capacity(self.0.len()), 0..);
        for run in 0..self.0.len() {
            let known = numbers.get(self.first(run)).copied();
            numbers.extend(known.or_else(|| fresh.next()));
        }
        numbers
    }
}

fn sizes(clusters: &[usize]) -> Vec<usize> {
    let mut sizes = vec![0; clusters.iter().max().map_or(0, |last| last + 1)];
    clusters.iter().for_each(|&cluster| sizes[cluster] += 1);
    sizes
}

fn is_plausible(clusters: &[usize]) -> bool {
    let sizes = sizes(clusters);
    sizes.len() >= FEWEST_GUESSED && sizes.iter().all(|size| size * FOLDS <= clusters.len())
}

fn distinct_count(keys: impl Iterator<Item = u64>) -> usize {
    keys.collect::<HashSet<_>>().len()
}

/// A hash of the `value` of an `input`. Adding 0 turns −0 into 0.
fn key(input: usize, value: f64) -> u64 {
    mix(mix(input as u64 + 1) ^ (value + 0.0).to_bits())
}

/// The finaliser of SplitMix64 (Steele, Lea & Flood 2014).
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
