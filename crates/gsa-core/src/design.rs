//! What a design must say: which runs make a row, and how their outputs become indices.

use crate::{Decomposition, Index, Runs, Sets};

/// A row of a study. A design that makes random choices, such as an order of the factors, derives
/// them from these two numbers alone, so that any process can make any row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    /// The study's seed.
    pub seed: u64,
    /// The row's number, from 0.
    pub number: u64,
}

/// How an estimate is made from differences of outputs. This decides how small a value rounding
/// can produce, and whether the interval can use a logarithmic scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A sum of squares, never negative.
    Squares,
    /// Squares added and subtracted. Each of them is 0 if the factors never act together.
    SignedSquares,
    /// Anything else.
    Products,
}

/// The runs of a row, and the rule from their outputs to indices.
///
/// A row adds to a vector of *statistics*; everything after their means is linear. So a study only
/// keeps one vector of sums for each batch of rows. Statistic 0 is the mean of the output.
pub trait Design: Send + Sync {
    /// The design's name, such as `radial`.
    fn name(&self) -> &str;

    /// The number of factors: inputs or groups of inputs.
    fn factor_count(&self) -> usize;

    /// The number of runs in a row.
    fn runs_per_row(&self) -> usize;

    /// Where the runs of `row` lie. The variant must be the same for all rows.
    fn runs(&self, row: Row) -> Runs<'_>;

    /// Whether each row starts at the last run of the row before it in its batch.
    fn continues_rows(&self) -> bool {
        false
    }

    /// Whether the estimates hold for dependent factors. They do if every run is only ever compared
    /// with run 0, since each run is drawn conditionally on the factors that it shares with run 0.
    fn allows_dependence(&self) -> bool {
        false
    }

    /// The length of the vector of statistics.
    fn statistic_count(&self) -> usize;

    /// Adds to `sums` the statistics of a row with these `outputs`, which it may overwrite.
    fn add_row(&self, row: Row, outputs: &mut [f64], sums: &mut [f64]);

    /// The expectation of a row's statistics, if the outputs are those of a function whose Sobol
    /// decomposition is `known`. Only a design that gives this can have a control variate.
    fn expected_row(&self, _known: &Decomposition) -> Option<Vec<f64>> {
        None
    }

    /// Turns the `means` of some rows' statistics into what they would be had `mean` been taken
    /// from every output first. Statistic 0 stays as it is.
    fn centre(&self, _means: &mut [f64], _mean: f64) {}

    /// The output's variance, from centred `means`.
    fn variance(&self, means: &[f64]) -> f64;

    /// The part of that variance that is the model's own noise, if the design repeats runs to
    /// measure it. The indices are then those of the mean response.
    fn noise(&self, _means: &[f64]) -> Option<f64> {
        None
    }

    /// The sets for which the design gives this kind of `index`, if any, and its estimates' form.
    fn gives(&self, index: Index) -> Option<(Sets, Form)>;

    /// The indices of a kind that the design [`gives`](Self::gives), in variance units and in the
    /// order of its sets, from centred `means`.
    fn indices(&self, index: Index, means: &[f64]) -> Vec<f64>;
}
