//! Some runs, as the fits take them.

use std::collections::HashMap;
use std::ops::Range;

use faer::Mat;
use gsa_stats::{Error, Input, Inputs};

/// The points and the standardised outputs of some runs. Any leading part is a fair sample of them.
#[derive(Clone, Debug)]
pub(crate) struct Runs {
    /// One column for each input.
    pub(crate) points: Vec<Vec<f64>>,
    /// One column for each output.
    pub(crate) outputs: Mat<f64>,
}

impl Runs {
    pub(crate) fn len(&self) -> usize {
        self.outputs.nrows()
    }

    /// The runs with these `numbers`, and only these of their `outputs`.
    pub(crate) fn select(&self, numbers: &[usize], outputs: &[usize]) -> Self {
        let pick = |column: &Vec<f64>| numbers.iter().map(|&run| column[run]).collect();
        let output = |run: usize, k: usize| self.outputs[(numbers[run], outputs[k])];
        Self {
            points: self.points.iter().map(pick).collect(),
            outputs: Mat::from_fn(numbers.len(), outputs.len(), output),
        }
    }

    /// Each point once, unless its runs differ in the first output somewhere. Mere copies would pass
    /// for proof that all misfit can be interpolated.
    pub(crate) fn without_copies(self) -> Self {
        let (mut seen, mut firsts) = (HashMap::new(), Vec::new());
        for (run, &y) in self.outputs.col_as_slice(0).iter().enumerate() {
            let point = Vec::from_iter(self.points.iter().map(|column| column[run].to_bits()));
            match seen.insert(point, y) {
                None => firsts.push(run),
                Some(earlier) if earlier != y => return self,
                Some(_) => {}
            }
        }
        self.select(&firsts, &[0])
    }

    pub(crate) fn points(&self, runs: Range<usize>) -> Points<'_> {
        Points::new(self.points.iter().map(Vec::as_slice)).part(runs)
    }
}

/// A view of some points. An input without a column is to be averaged over.
#[derive(Clone, Debug)]
pub(crate) struct Points<'a> {
    pub(crate) columns: Vec<Option<&'a [f64]>>,
}

impl<'a> Points<'a> {
    pub(crate) fn new(columns: impl IntoIterator<Item = &'a [f64]>) -> Self {
        Self { columns: columns.into_iter().map(Some).collect() }
    }

    pub(crate) fn len(&self) -> usize {
        self.columns.iter().flatten().next().map_or(0, |column| column.len())
    }

    pub(crate) fn part(&self, points: Range<usize>) -> Self {
        Self { columns: self.columns.iter().map(|&x| Some(&x?[points.clone()])).collect() }
    }
}

/// Cuts 0..`len` into ranges of at most `size`.
pub(crate) fn blocks(len: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(size).map(move |start| start..len.min(start + size))
}

/// Checks that the `points` are one finite column for each of the `inputs`, all equally long.
pub(crate) fn check_points(inputs: &Inputs, points: &[&[f64]]) -> Result<(), Error> {
    let (inputs, refuse) = (inputs.as_slice(), |problem| Err(Error::Mismatch(problem)));
    if points.len() != inputs.len() {
        let (found, wanted) = (points.len(), inputs.len());
        return refuse(format!("the points have {found} columns, but there are {wanted} inputs"));
    }
    for (Input { name, .. }, column) in inputs.iter().zip(points) {
        let (found, wanted) = (column.len(), points[0].len());
        if found != wanted {
            return refuse(format!(
                "`{name}` has {found} values, but the first input has {wanted}"
            ));
        }
        if let Some(point) = column.iter().position(|value| !value.is_finite()) {
            return refuse(format!(
                "`{name}` is {} at point {point}, counting from 0",
                column[point]
            ));
        }
    }
    Ok(())
}
