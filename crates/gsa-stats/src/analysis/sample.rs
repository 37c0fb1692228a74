//! Some values of an output, from the first rows.

use std::sync::OnceLock;

use crate::units::Units;

/// The sample stops growing at this many values.
const MAX_LEN: usize = 8192;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sample {
    values: Vec<f64>,
    /// Every view of the analysis asks for it, and it changes only while the sample grows.
    shape: OnceLock<Shape>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) kurtosis: f64,
    /// How many values differ from the median. A value that most runs have is their median.
    pub(crate) others: f64,
}

impl Sample {
    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// Adds so many evenly spaced runs of a `row`, if there is room.
    pub(super) fn add(&mut self, row: &[f64], runs: usize) {
        if self.values.len() < MAX_LEN {
            self.values.extend((0..runs).map(|k| row[k * (row.len() - 1) / (runs - 1)]));
            self.shape.take();
        }
    }

    /// To be called when the units change, so that the bits do not depend on when it was asked for.
    pub(super) fn forget_shape(&mut self) {
        self.shape.take();
    }

    /// The `units` keep fourth powers finite.
    pub(crate) fn shape(&self, units: Units) -> Shape {
        *self.shape.get_or_init(|| {
            let mut values = self.values.clone();
            units.convert(&mut values);
            let len = values.len() as f64;
            let mean = values.iter().sum::<f64>() / len;
            let variance = values.iter().map(|y| (y - mean).powi(2)).sum::<f64>() / len;
            let fourths = values.iter().map(|y| ((y - mean).powi(2) / variance).powi(2));
            let kurtosis = fourths.sum::<f64>() / len;
            let middle = values.len() / 2;
            let median = *values.select_nth_unstable_by(middle, f64::total_cmp).1;
            Shape { kurtosis, others: values.iter().filter(|&&y| y != median).count() as f64 }
        })
    }
}
