//! The runs in the order of their outputs, each in a class of an input's values.
//!
//! δ and PAWN compare the outputs in each class with all outputs (Plischke et al. 2013,
//! <https://doi.org/10.1016/j.ejor.2012.11.047>). Only ranks enter them, so inputs whose classes have
//! the same sizes share one set of permutations.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Column;
use super::resampling::{Null, Resampling};

/// An output's runs from the lowest up.
pub(super) struct Sorted {
    runs: Vec<usize>,
    /// For each, how many distinct outputs are lower.
    pub(super) levels: Vec<u32>,
}

/// A run's level among the outputs, and its class.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) level: u32,
    pub(super) class: u32,
}

/// A statistic of one input.
pub(super) struct Resampled {
    pub(super) value: f64,
    pub(super) se: f64,
    /// Its mean for an input that has no effect.
    pub(super) floor: f64,
    pub(super) p_value: f64,
}

fn order_of(values: &[f64]) -> Vec<usize> {
    let mut order = Vec::from_iter(0..values.len());
    // Adding 0 turns −0 into 0.
    order.sort_by(|&a, &b| (values[a] + 0.0).total_cmp(&(values[b] + 0.0)));
    order
}

impl Sorted {
    pub(super) fn new(outputs: &[f64]) -> Self {
        let runs = order_of(outputs);
        let ties = runs.chunk_by(|&a, &b| outputs[a] == outputs[b]);
        let levels =
            ties.zip(0..).flat_map(|(tie, level)| tie.iter().map(move |_| level)).collect();
        Self { runs, levels }
    }

    /// The runs in about so many `classes` of one size. Equal values share a class, and each
    /// category has its own.
    pub(super) fn classify(&self, column: Column<'_>, classes: usize) -> Vec<Run> {
        let (values, len) = (column.values, self.runs.len());
        let (mut class_of, mut below, mut numbers) = (vec![0; len], 0, Vec::new());
        for tie in order_of(values).chunk_by(|&a, &b| values[a] == values[b]) {
            let number = if column.has_categories {
                below
            } else {
                (2 * below + tie.len()) * classes / (2 * len)
            };
            numbers.extend((numbers.last() != Some(&number)).then_some(number));
            tie.iter().for_each(|&run| class_of[run] = numbers.len() as u32 - 1);
            below += tie.len();
        }
        let run = |(&run, &level): (&usize, &u32)| Run { level, class: class_of[run] };
        self.runs.iter().zip(&self.levels).map(run).collect()
    }

    /// A `statistic` of each of the `columns` in so many `classes`, with its error and p-value.
    pub(super) fn resample(
        &self,
        columns: &[Column<'_>],
        classes: usize,
        resampling: &Resampling,
        statistic: impl Fn(&[Run]) -> f64 + Sync,
    ) -> Vec<Resampled> {
        let len = self.runs.len();
        let inputs: Vec<_> = columns.par_iter().map(|&x| self.classify(x, classes)).collect();
        let errors = resampling.standard_errors(len, inputs.len(), |input, is_kept| {
            let kept = inputs[input].iter().zip(is_kept).filter(|(_, is_kept)| **is_kept);
            statistic(&Vec::from_iter(kept.map(|(&run, _)| run)))
        });
        let mut nulls = HashMap::<Vec<usize>, Null>::new();
        let resampled = |(runs, se): (&Vec<Run>, f64)| {
            let null = nulls.entry(class_sizes(runs)).or_insert_with_key(|sizes| {
                let classes = sizes.iter().zip(0..).flat_map(|(&size, class)| vec![class; size]);
                let classes = Vec::from_iter(classes);
                resampling.null(len, |order| {
                    let run =
                        |(&level, &k): (&u32, &u32)| Run { level, class: classes[k as usize] };
                    statistic(&Vec::from_iter(self.levels.iter().zip(order).map(run)))
                })
            });
            let value = statistic(runs);
            Resampled { value, se, floor: null.mean(), p_value: null.p_value(value) }
        };
        inputs.iter().zip(errors).map(resampled).collect()
    }
}

/// How many of the `runs` each class has.
pub(super) fn class_sizes(runs: &[Run]) -> Vec<usize> {
    let mut sizes = vec![0; runs.iter().map(|run| run.class as usize + 1).max().unwrap_or(0)];
    runs.iter().for_each(|run| sizes[run.class as usize] += 1);
    sizes
}
