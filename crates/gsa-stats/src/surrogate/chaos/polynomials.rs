//! Polynomials that are orthonormal under one input's distribution.
//!
//! They come from Stieltjes' procedure, which finds the coefficients of the three-term recurrence
//! by quadrature, one degree after another. So any distribution will do. The uniform, normal, gamma
//! and beta distributions get the polynomials of Legendre, Hermite, Laguerre and Jacobi.

use nalgebra::DMatrix;

use super::quadrature::Quadrature;
use crate::Distribution;

pub(super) const MAX_DEGREE: usize = 24;
/// The limit on a polynomial's fourth moment. Above it, most of the polynomial's variance lies so
/// far in a tail that a study has no run there.
const MAX_KURTOSIS: f64 = 5000.0;
/// The limit on a polynomial's *defect*: Σⱼ |⟨φₖ, φⱼ⟩ − δⱼₖ| over j ≤ k, which is 0 if it is
/// exactly orthonormal to the lower degrees.
const MAX_DEFECT: f64 = 1e-8;
/// A family with fewer degrees is not enough for a continuous input.
pub(super) const ENOUGH_DEGREES: usize = 4;
/// The most cells that an input with atoms is cut into.
const CELLS: usize = 1024;

/// The transform of an input in which a family is polynomial.
#[derive(Clone, Debug)]
enum Variable {
    Value,
    Logarithm,
    /// The uniform score.
    Score(Distribution),
    /// A step function, for inputs with atoms. A value gets the level of the first cell whose top
    /// is not below it. The probability of each level is known exactly, so no quadrature is needed.
    Cell {
        tops: Vec<f64>,
        levels: Vec<f64>,
    },
}

impl Variable {
    fn of(&self, values: &[f64]) -> Vec<f64> {
        match self {
            Self::Value => values.to_vec(),
            Self::Logarithm => values.iter().map(|&x| libm::log(x)).collect(),
            Self::Score(distribution) => distribution.cdfs(values),
            Self::Cell { tops, levels } => {
                let cell = |&x: &f64| tops[..tops.len() - 1].partition_point(|&top| top < x);
                values.iter().map(|x| levels[cell(x)]).collect()
            }
        }
    }
}

/// Values of a variable, and their probabilities.
type Measure<'a> = (&'a [f64], &'a [f64]);

/// One step of the recurrence: φₖ₊₁ = ((t − `centre`)·φₖ − `below`·φₖ₋₁) / `norm`.
#[derive(Clone, Copy, Debug)]
pub struct RecurrenceStep {
    /// The mean of t under φₖ².
    pub centre: f64,
    /// The `norm` of the step before.
    pub below: f64,
    /// What gives φₖ₊₁ variance 1.
    pub norm: f64,
}

impl RecurrenceStep {
    /// φₖ₊₁ at each `t`, from φₖ and φₖ₋₁ there.
    pub fn apply(self, t: &[f64], current: &[f64], previous: &[f64]) -> Vec<f64> {
        let scale = self.norm.recip();
        let next = |((t, current), previous): ((&f64, &f64), &f64)| {
            ((t - self.centre) * current - self.below * previous) * scale
        };
        t.iter().zip(current).zip(previous).map(next).collect()
    }
}

/// A family of orthonormal polynomials φ₁, φ₂, … in one input.
///
/// At first φₖ has degree k. [`rotate`](Self::rotate) mixes the degrees, but k is still called the
/// degree afterwards.
#[derive(Clone, Debug)]
pub(super) struct Polynomials {
    variable: Variable,
    /// The recurrence works on t = (variable − `origin`) / `unit`, whatever the input's units.
    origin: f64,
    unit: f64,
    steps: Vec<RecurrenceStep>,
    /// The defect of each degree from 1; see [`MAX_DEFECT`].
    defects: Vec<f64>,
    /// An orthogonal matrix, whose columns mix the lowest degrees into the leading polynomials.
    rotation: DMatrix<f64>,
}

impl Polynomials {
    /// The families that suit a `distribution`: in its value, its logarithm and its uniform score.
    pub(super) fn families(distribution: &Distribution) -> Vec<Self> {
        if distribution.is_discrete() {
            return Self::on_cells(distribution);
        }
        let (fine, coarse) = (Quadrature::fine(), Quadrature::coarse());
        let [values, check] = [&fine, &coarse].map(|rule| {
            let mut values = rule.scores.clone();
            distribution.quantiles(&mut values);
            values
        });
        let family = |variable: Variable, nodes: &[f64]| {
            let check = variable.of(&check);
            Self::new(variable, (nodes, &fine.weights), (&check, &coarse.weights))
        };
        let mut families = vec![family(Variable::Value, &values)];
        if values[0] > 0.0 {
            families.push(family(Variable::Logarithm, &Variable::Logarithm.of(&values)));
        }
        families.push(family(Variable::Score(distribution.clone()), &fine.scores));
        // A custom quantile function may have atoms without saying so. Then every family above
        // fails its check at a low degree.
        if families.iter().all(|family| family.degree() < ENOUGH_DEGREES) {
            families.extend(Self::on_cells(distribution));
        }
        families.retain(|family| family.degree() > 0);
        families
    }

    /// The families in the values and in the ranks of an input's atoms.
    fn on_cells(distribution: &Distribution) -> Vec<Self> {
        let mut tops: Vec<f64> = (0..CELLS).map(|k| (k as f64 + 0.5) / CELLS as f64).collect();
        distribution.quantiles(&mut tops);
        tops.dedup();
        let reached = [&[0.0], &distribution.cdfs(&tops[..tops.len() - 1])[..], &[1.0]].concat();
        let weights: Vec<f64> = reached.windows(2).map(|ends| ends[1] - ends[0]).collect();
        let family = |levels: &[f64]| {
            let variable = Variable::Cell { tops: tops.clone(), levels: levels.to_vec() };
            Self::new(variable, (levels, &weights), (levels, &weights))
        };
        [family(&tops), family(&reached[1..])].into_iter().filter(|f| f.degree() > 0).collect()
    }

    /// Builds the recurrence under one measure, and keeps the degrees that prove orthonormal under
    /// the `check` measure too.
    fn new(variable: Variable, (nodes, weights): Measure<'_>, check: Measure<'_>) -> Self {
        let origin = nodes[nodes.len() / 2];
        let unit = nodes.iter().zip(weights).map(|(x, w)| w * (x - origin).abs()).sum();
        let (steps, defects, rotation) = (Vec::new(), Vec::new(), DMatrix::zeros(0, 0));
        let mut family = Self { variable, origin, unit, steps, defects, rotation };
        let t = family.standardised(nodes.to_vec());
        let (mut previous, mut current, mut below) = (vec![0.0; t.len()], vec![1.0; t.len()], 0.0);
        for _ in 0..MAX_DEGREE.min(t.len() - 1) {
            let moved: Vec<f64> = t.iter().zip(&current).map(|(t, value)| t * value).collect();
            let mut step =
                RecurrenceStep { centre: inner(weights, &moved, &current), below, norm: 1.0 };
            let unscaled = step.apply(&t, &current, &previous);
            step.norm = inner(weights, &unscaled, &unscaled).sqrt();
            let next = step.apply(&t, &current, &previous);
            (previous, current, below) = (current, next, step.norm);
            family.steps.push(step);
        }

        let (t, weights) = (family.standardised(check.0.to_vec()), check.1);
        let columns = [vec![vec![1.0; t.len()]], family.recur(&t, MAX_DEGREE)].concat();
        let defect = |degree: usize| {
            let column = &columns[degree];
            let miss =
                |k: usize| (inner(weights, column, &columns[k]) - f64::from(k == degree)).abs();
            let (defect, squares): (f64, Vec<f64>) =
                ((0..=degree).map(miss).sum(), column.iter().map(|x| x * x).collect());
            let is_usable =
                defect <= MAX_DEFECT && inner(weights, &squares, &squares) <= MAX_KURTOSIS;
            is_usable.then_some(defect)
        };
        family.defects = (1..columns.len()).map_while(defect).collect();
        family.steps.truncate(family.defects.len());
        family
    }

    /// The highest degree.
    pub(super) fn degree(&self) -> usize {
        self.steps.len()
    }

    /// The defect of the polynomial of this `degree`, or a bound on it after a rotation.
    pub(super) fn defect(&self, degree: usize) -> f64 {
        if degree > self.rotation.ncols() {
            return self.defects[degree - 1];
        }
        self.rotation.column(degree - 1).iter().zip(&self.defects).map(|(r, d)| r.abs() * d).sum()
    }

    /// Replaces the leading polynomials by combinations of them: one for each column of the
    /// orthogonal matrix `rotation`.
    pub(super) fn rotate(&mut self, rotation: &DMatrix<f64>) {
        let size = rotation.ncols().max(self.rotation.ncols());
        let padded = |matrix: &DMatrix<f64>| {
            DMatrix::from_fn(size, size, |i, j| *matrix.get((i, j)).unwrap_or(&f64::from(i == j)))
        };
        self.rotation = padded(&self.rotation) * padded(rotation);
    }

    /// The first `degree` polynomials, or all that there are, at these `values` of the input.
    pub(super) fn at(&self, values: &[f64], degree: usize) -> PolynomialValues {
        // In a pick-freeze row an input alternates between two values. Skipping those repeats saves
        // calls to the distribution function, which can be slow.
        let mut distinct: Vec<f64> = Vec::new();
        let mut place_of = |&value: &f64| {
            let recent = distinct.len().saturating_sub(2)..distinct.len();
            recent.into_iter().find(|&place| distinct[place] == value).unwrap_or_else(|| {
                distinct.push(value);
                distinct.len() - 1
            })
        };
        let places: Vec<usize> = values.iter().map(&mut place_of).collect();
        let t = self.standardised(self.variable.of(&distinct));
        let mut columns = self.recur(&t, degree.max(self.rotation.ncols()));
        let mix = |weights: &[f64]| {
            let mut mixture = vec![0.0; t.len()];
            for (weight, column) in weights.iter().zip(&columns) {
                mixture.iter_mut().zip(column).for_each(|(sum, value)| *sum += weight * value);
            }
            mixture
        };
        let mixed: Vec<_> =
            self.rotation.column_iter().take(degree).map(|c| mix(c.as_slice())).collect();
        columns.splice(..mixed.len(), mixed);
        let with_repeats = |column: &Vec<f64>| places.iter().map(|&place| column[place]).collect();
        PolynomialValues(columns.iter().take(degree).map(with_repeats).collect())
    }

    fn standardised(&self, mut variable: Vec<f64>) -> Vec<f64> {
        variable.iter_mut().for_each(|t| *t = (*t - self.origin) / self.unit);
        variable
    }

    /// The unrotated polynomials at `t`, as one column for each degree from 1.
    fn recur(&self, t: &[f64], degree: usize) -> Vec<Vec<f64>> {
        let mut columns = vec![vec![0.0; t.len()], vec![1.0; t.len()]];
        for (k, step) in self.steps.iter().take(degree).enumerate() {
            columns.push(step.apply(t, &columns[k + 1], &columns[k]));
        }
        columns.split_off(2)
    }
}

/// One family's polynomials at some points, as one column for each degree from 1.
#[derive(Default)]
pub(super) struct PolynomialValues(pub(super) Vec<Vec<f64>>);

impl PolynomialValues {
    /// The highest degree.
    pub(super) fn degree(&self) -> usize {
        self.0.len()
    }

    pub(super) fn of_degree(&self, degree: usize) -> &[f64] {
        &self.0[degree - 1]
    }

    /// The columns, from degree 1 up.
    pub(super) fn columns(&self) -> &[Vec<f64>] {
        &self.0
    }
}

fn inner(weights: &[f64], left: &[f64], right: &[f64]) -> f64 {
    weights.iter().zip(left).zip(right).map(|((weight, left), right)| weight * left * right).sum()
}
