//! One function for each output, fitted to one set of runs.

use std::ops::Range;

use faer::{Mat, concat};

use crate::algebra::add_product;
use crate::chaos::Terms;
use crate::process::{Kernel, Sections, Stationary};
use crate::regression::{Coefficients, ridge_regression};
use crate::ridge::{Curves, Ridges, Waves};
use crate::runs::{Points, Runs, blocks};
use crate::sum::Sum;

/// The points that are predicted at once.
const BLOCK: usize = 64;
/// What keeps the normal equations of a chaos definite, for each run.
const CHAOS_RIDGE: f64 = 1e-13;

/// All that is chosen before the coefficients. Outputs that behave alike can share it.
#[derive(Clone, Debug)]
pub(crate) enum Structure {
    Process(Kernel),
    Stationary(Stationary),
    /// With a process for what they leave.
    Ridges(Ridges, Kernel),
    Chaos(Terms),
}

impl Structure {
    /// `None` if the numbers break down, as they can for runs far outside the inputs' ranges.
    pub(crate) fn fit(&self, runs: &Runs) -> Option<Fit> {
        let (features, coefficients) = match self {
            Self::Process(kernel) => {
                let (sections, coefficients) = kernel.fit(runs)?;
                (Features::Sections(sections), coefficients)
            }
            Self::Stationary(process) => {
                let (sections, coefficients) = process.fit(runs)?;
                (Features::Sections(sections), coefficients)
            }
            Self::Ridges(ridges, kernel) => {
                let Curves { waves, slopes, left } = ridges.fit(runs)?;
                let (sections, mut coefficients) = kernel.fit(&left)?;
                coefficients.slopes = concat![[coefficients.slopes], [slopes]];
                (Features::WithWaves(sections, waves), coefficients)
            }
            Self::Chaos(terms) => {
                let (at, ridge) = (|x| terms.at(&runs.points(x)), CHAOS_RIDGE * runs.len() as f64);
                let coefficients = ridge_regression(at, terms.len(), &runs.outputs, ridge)?;
                (Features::Terms(terms.clone()), coefficients)
            }
        };
        coefficients.slopes.is_all_finite().then_some(Fit { features, coefficients })
    }
}

#[derive(Clone, Debug)]
enum Features {
    Sections(Sections),
    WithWaves(Sections, Waves),
    Terms(Terms),
}

/// A constant plus a mixture of features that have mean 0.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    features: Features,
    coefficients: Coefficients,
}

impl Fit {
    /// The factors that it depends on, in rising order.
    pub(crate) fn factors(&self) -> Vec<usize> {
        match &self.features {
            Features::Sections(sections) | Features::WithWaves(sections, _) => sections.factors(),
            Features::Terms(terms) => terms.factors(),
        }
    }

    /// The values of some `outputs`, with one line for each point.
    pub(crate) fn predict(&self, points: &Points<'_>, outputs: Range<usize>) -> Mat<f64> {
        let Coefficients { constants, slopes } = &self.coefficients;
        let mut values = Mat::zeros(points.len(), outputs.len());
        for block in blocks(points.len(), BLOCK) {
            // Blocks of one size take one path through the products, so a point's bits do not
            // depend on the points that come with it.
            let padded = |column: &Option<&[f64]>| -> Option<Vec<f64>> {
                Some((*column)?[block.clone()].iter().copied().cycle().take(BLOCK).collect())
            };
            let padded: Vec<_> = points.columns.iter().map(padded).collect();
            let padded = Points { columns: padded.iter().map(Option::as_deref).collect() };
            let features = match &self.features {
                Features::Sections(sections) => sections.at(&padded),
                Features::WithWaves(sections, waves) => {
                    concat![[sections.at(&padded), waves.at(&padded)]]
                }
                Features::Terms(terms) => terms.at(&padded),
            };
            let mut sums = Mat::from_fn(BLOCK, outputs.len(), |_, k| constants[outputs.start + k]);
            add_product(sums.as_mut(), features.as_ref(), slopes.get(.., outputs.clone()));
            values.get_mut(block.clone(), ..).copy_from(sums.get(..block.len(), ..));
        }
        values
    }

    /// For each output, the mean square at some `points` of its shortest waves. Only a step has much
    /// of it.
    pub(crate) fn roughness(&self, points: &Points<'_>) -> Vec<f64> {
        let slopes = &self.coefficients.slopes;
        match &self.features {
            Features::WithWaves(_, waves) => waves.roughness(&split(slopes, waves)[1], points),
            _ => vec![0.0; slopes.ncols()],
        }
    }

    /// The mean of an `output`.
    pub(crate) fn mean(&self, output: usize) -> f64 {
        self.coefficients.constants[output]
    }

    /// Calls `visit` with the place of each of the `sums` that is not 0, an output counted from
    /// the first of the `outputs`, and the sum's value.
    pub(crate) fn variances(
        &self,
        sums: &[Sum],
        outputs: Range<usize>,
        visit: impl FnMut(usize, usize, f64),
    ) {
        let (places, sums) = self.not_zero(sums);
        let slopes = self.coefficients.slopes.get(.., outputs).to_owned();
        let values = match &self.features {
            Features::Sections(sections) => sections.variances(&sums, &slopes),
            Features::WithWaves(sections, waves) => {
                let [alpha, slopes] = split(&slopes, waves);
                sections.variances(&sums, &alpha)
                    + waves.variances(&sums, &slopes, (sections, &alpha))
            }
            Features::Terms(terms) => terms.variances(&sums, &slopes),
        };
        scatter(&values, &places, visit);
    }

    /// Like [`variances`](Self::variances), for the weighted sums of the Sobol functions at each of
    /// the `points`, whose number `visit` gets first. A value may come in parts, which add up.
    pub(crate) fn projections(
        &self,
        sums: &[Sum],
        outputs: Range<usize>,
        points: &Points<'_>,
        mut visit: impl FnMut(usize, usize, usize, f64),
    ) {
        let (places, sums) = self.not_zero(sums);
        let slopes = self.coefficients.slopes.get(.., outputs).to_owned();
        let mut visit = |point: usize, values: &Mat<f64>| {
            scatter(values, &places, |place, output, value| visit(point, place, output, value));
        };
        match &self.features {
            Features::Sections(sections) => sections.projections(&sums, &slopes, points, visit),
            Features::WithWaves(sections, waves) => {
                let [alpha, slopes] = split(&slopes, waves);
                sections.projections(&sums, &alpha, points, &mut visit);
                waves.projections(&sums, &slopes, (sections, points), visit);
            }
            Features::Terms(terms) => terms.projections(&sums, &slopes, points, visit),
        }
    }

    fn not_zero(&self, sums: &[Sum]) -> (Vec<usize>, Vec<Sum>) {
        let active = self.factors();
        sums.iter()
            .enumerate()
            .filter_map(|(place, sum)| Some((place, sum.among(&active)?)))
            .unzip()
    }
}

/// The `slopes` of some sections, and those of the `waves` that follow them.
fn split(slopes: &Mat<f64>, waves: &Waves) -> [Mat<f64>; 2] {
    let (first, last) = slopes.as_ref().split_at_row(slopes.nrows() - waves.feature_count());
    [first.to_owned(), last.to_owned()]
}

fn scatter(values: &Mat<f64>, places: &[usize], mut visit: impl FnMut(usize, usize, f64)) {
    for output in 0..values.ncols() {
        for (&place, &value) in places.iter().zip(values.col_as_slice(output)) {
            visit(place, output, value);
        }
    }
}
