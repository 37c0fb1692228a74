//! Which runs to make again before a study is paid for, and what it means if they differ.

use std::cmp::Reverse;

use crate::RunnerError;

/// The most runs that the repeats are chosen from, unless there are many jobs.
const MOST_RUNS: usize = 128;
/// A difference matters from this many of the output's standard deviations. Noise of that size is
/// 0.02% of the variance, and three repeats nearly always find noise of 1%.
const LEAST_DIFFERENCE: f64 = 0.02;
/// A smaller relative difference may be rounding: of single precision, or of sums in another order.
const ROUNDING: f64 = 1e-6;

#[derive(Debug)]
struct Run {
    point: Vec<f64>,
    outputs: Vec<f64>,
}

/// Some finished runs, a few of which are to be made again, each alone.
///
/// The caller makes the runs, so that programs and Python functions share this.
#[derive(Debug)]
pub struct RepeatCheck {
    runs: Vec<Run>,
    are_stored: bool,
}

impl RepeatCheck {
    /// The most repeats that a study makes.
    pub const REPEATS: usize = 3;

    /// How many of a study's `runs` to make before the check: enough to keep all `jobs` in each
    /// other's way for a while, and little of the whole.
    pub fn first_runs(runs: usize, jobs: usize) -> usize {
        (runs / 8).min(MOST_RUNS).max(2 * jobs).max(4)
    }

    /// For runs that `are_stored` from an earlier study, or else have just been made.
    pub fn new(are_stored: bool) -> Self {
        Self { runs: Vec::new(), are_stored }
    }

    /// Adds a run that did not fail. Past a few stored ones, more would tell nothing.
    pub fn add(&mut self, point: &[f64], outputs: &[f64]) {
        if !self.are_stored || self.runs.len() < MOST_RUNS {
            self.runs.push(Run { point: point.into(), outputs: outputs.into() });
        }
    }

    /// The places, in the order of adding, of the `count` runs that are likeliest to differ.
    ///
    /// Those are twins, and then the runs with the most unusual outputs: a noisy model often has a
    /// quiet region where most of its runs lie.
    pub fn choose(&self, count: usize) -> Vec<usize> {
        let moments = self.moments();
        let oddness = |&run: &usize| {
            let distance = |(y, [mean, sd]): (&f64, &[f64; 2])| ((y - mean) / sd).abs();
            self.runs[run].outputs.iter().zip(&moments).map(distance).fold(0.0, f64::max)
        };
        let mut chosen = Vec::from_iter(self.twins().filter(|_| count >= 2).into_iter().flatten());
        let mut others = Vec::from_iter((0..self.runs.len()).filter(|run| !chosen.contains(run)));
        others.sort_by(|a, b| oddness(b).total_cmp(&oddness(a)));
        chosen.extend(others);
        chosen.truncate(count);
        chosen
    }

    /// The point of a chosen `run`.
    pub fn point(&self, run: usize) -> &[f64] {
        &self.runs[run].point
    }

    /// Compares a `run` with its outputs when made `again`. A repeat that failed shows nothing.
    ///
    /// # Errors
    ///
    /// [`RunnerError::Unrepeatable`], with one of these `names`, if they differ enough to matter.
    pub fn compare(&self, run: usize, again: &[f64], names: &[String]) -> Result<(), RunnerError> {
        let pairs = self.runs[run].outputs.iter().zip(again);
        for (((&first, &second), [_, sd]), name) in pairs.zip(self.moments()).zip(names) {
            let least = f64::max(LEAST_DIFFERENCE * sd, ROUNDING * first.abs());
            if second.is_finite() && (second - first).abs() > least {
                return Err(RunnerError::Unrepeatable(self.explain(name, first, second)));
            }
        }
        Ok(())
    }

    fn explain(&self, name: &str, first: f64, second: f64) -> String {
        const NOISE: &str = "If the model is noisy, use `--noisy`.";
        const SHARED: &str = "If jobs share a file, give each run a file or folder of its own, or \
                              run one job at a time (`jobs = 1`).";
        let advice = match self.are_stored {
            true => format!(
                "a stored run has {name} = {first}, but the same inputs now give {second}. Nothing \
                 was added to the store.\nIf the model has changed, delete the store or use \
                 another, and list the model's files under `watch`.\n{NOISE}\n{SHARED} Then delete \
                 the store."
            ),
            false => format!(
                "a run gave {name} = {first}, but {second} when it was repeated alone. The runs \
                 made so far were discarded.\n{NOISE}\n{SHARED}"
            ),
        };
        advice + "\nIf the difference does not matter, set `check_repeats` to false."
    }

    /// Two runs with outputs that they alone share, at points that differ in the most inputs. A job
    /// that reads another's file leaves such a pair, and one of the two is then wrong.
    fn twins(&self) -> Option<[usize; 2]> {
        let bits = |run: usize| Vec::from_iter(self.runs[run].outputs.iter().map(|y| y.to_bits()));
        let mut order = Vec::from_iter(0..self.runs.len());
        order.sort_by_cached_key(|&run| bits(run));
        let alike = order.chunk_by(|&a, &b| bits(a) == bits(b));
        alike.filter_map(|runs| <[usize; 2]>::try_from(runs).ok()).min_by_key(|&[a, b]| {
            Reverse(self.point(a).iter().zip(self.point(b)).filter(|(a, b)| a != b).count())
        })
    }

    /// Each output's mean and standard deviation.
    fn moments(&self) -> Vec<[f64; 2]> {
        let (count, width) =
            (self.runs.len() as f64, self.runs.first().map_or(0, |run| run.outputs.len()));
        let of_output = |output: usize| {
            let values = || self.runs.iter().map(|run| run.outputs[output]);
            let mean = values().map(|y| y / count).sum::<f64>();
            [mean, values().fold(0.0, |norm, y| f64::hypot(norm, y - mean)) / count.sqrt()]
        };
        (0..width).map(of_output).collect()
    }
}
