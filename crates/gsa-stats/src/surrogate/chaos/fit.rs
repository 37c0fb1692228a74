//! From runs to a chaos: which inputs, which family of polynomials for each, and how many terms.

use super::adaptation::adapted;
use super::bounds::VarianceBounds;
use super::expansion::{Axis, BasisValues, Chaos, Term};
use super::families::Families;
use super::polynomials::{MAX_DEGREE, PolynomialValues, Polynomials};
use super::selection::ForwardSelection;
use super::validation::ValidatedFit;

/// The most runs of one fit.
pub(crate) const MAX_RUNS: usize = 8192;
/// The most polynomials of all axes together.
const MAX_POLYNOMIALS: usize = 768;
/// The most terms of the small pilot fits by which families are compared.
const PILOT_TERMS: usize = 48;
/// The most terms in each stage of a fit. Between stages the polynomials are rotated to suit the
/// terms found so far.
const STAGES: [usize; 3] = [200, 200, 600];

/// How many of `count` independent runs or rows train a fit. The last fifth validates it.
pub(crate) fn training_count(count: usize) -> usize {
    count - count / 5
}

/// Fits a [`Chaos`] to any runs of one output.
pub(crate) struct ChaosFitter<'a> {
    families: &'a Families,
    bounds: VarianceBounds,
    axes: Vec<Axis>,
}

impl<'a> ChaosFitter<'a> {
    /// For a chaos in these `families` of polynomials, with no term above its bound.
    pub(crate) fn new(families: &'a Families, bounds: VarianceBounds) -> Self {
        Self { families, axes: families.axes(&bounds), bounds }
    }

    /// The inputs that the chaos may depend on, in the order of a [`TrainingData`]'s columns.
    pub(crate) fn active_inputs(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.input).collect()
    }

    /// Fits `data` that the caller has split into training and validation runs.
    pub(crate) fn fit(&self, data: &TrainingData) -> Fit {
        data.fit(self.axes.clone(), self.families, &self.bounds)
    }

    /// Fits some independent `runs` of a table, which must come in random order. `points` has one
    /// column for each input.
    pub(crate) fn fit_runs(&self, points: &[Vec<f64>], outputs: &[f64], runs: &[usize]) -> Chaos {
        let pick = |column: &[f64]| -> Vec<f64> { runs.iter().map(|&run| column[run]).collect() };
        let columns = self.axes.iter().map(|axis| pick(&points[axis.input])).collect();
        let data = TrainingData {
            columns,
            outputs: pick(outputs),
            training_runs: training_count(runs.len()),
        };
        self.fit(&data).chaos
    }
}

/// The runs of a fit: first those that train it, then those that validate it.
pub(crate) struct TrainingData {
    /// The values of each axis's input.
    pub(crate) columns: Vec<Vec<f64>>,
    pub(crate) outputs: Vec<f64>,
    /// How many of the runs train. The validation runs must be independent of them.
    pub(crate) training_runs: usize,
}

/// A chaos, and how well it validated.
pub(crate) struct Fit {
    /// The chosen terms, fitted to all the runs.
    pub(crate) chaos: Chaos,
    /// The chaos as fitted to the training runs alone, so that the validation runs can judge it.
    pub(crate) before_validation: Chaos,
    /// The part of the variance that `before_validation` explains in the validation runs.
    pub(crate) r_squared: f64,
}

/// The best terms in one choice of polynomials.
struct Stage {
    axes: Vec<Axis>,
    basis: BasisValues,
    fit: ValidatedFit,
}

impl Stage {
    /// The stage with the lower risk. A near tie goes to `self`, which is the earlier and simpler
    /// one.
    fn or_lower_risk(self, other: Self) -> Self {
        if other.fit.risk < 0.999 * self.fit.risk { other } else { self }
    }
}

impl TrainingData {
    fn fit(&self, axes: Vec<Axis>, families: &Families, bounds: &VarianceBounds) -> Fit {
        let axes = self.choose_families(axes, families, bounds);
        let mut best = self.choose_terms(axes, bounds, STAGES[0]);
        let mut next = adapted(&best.axes, &best.fit.terms);
        for &most in &STAGES[1..] {
            if best.fit.error <= bounds.rounding || best.fit.terms.len() == 1 {
                break;
            }
            let stage = self.choose_terms(next, bounds, most);
            next = adapted(&stage.axes, &stage.fit.terms);
            best = best.or_lower_risk(stage);
        }

        let Stage { axes, basis, fit: ValidatedFit { mut terms, error, .. } } = best;
        let before_validation = Chaos { axes: axes.clone(), terms: terms.clone() };
        // Greedy selection leaves behind early terms that later ones made redundant. Drop those
        // whose squared coefficient is under twice its sampling variance.
        let noise = bounds.rounding.max(2.0 * error / self.training_runs as f64);
        terms.retain(|(term, c)| term.is_empty() || c * c > noise);
        let terms = self.refit(&basis, self.outputs.len(), &terms).terms;
        let r_squared =
            1.0 - error / self.refit(&basis, self.training_runs, &terms[..1]).validation_error();
        Fit { chaos: Chaos { axes, terms }, before_validation, r_squared }
    }

    /// Picks a family of polynomials for each axis, by pilot fits. It tries each kind of family on
    /// all axes at once, and then changes one axis at a time.
    fn choose_families(
        &self,
        axes: Vec<Axis>,
        families: &Families,
        bounds: &VarianceBounds,
    ) -> Vec<Axis> {
        let pilot = |axes| self.choose_terms(axes, bounds, PILOT_TERMS);
        let others = [1, 2].map(|number| families.numbered(number, &axes));
        let Stage { mut axes, mut basis, fit } =
            others.into_iter().map(pilot).fold(pilot(axes), Stage::or_lower_risk);

        let mut least = fit.error;
        let in_pilot = |axis: &usize| fit.terms.iter().flat_map(|t| &t.0).any(|p| p.0 == *axis);
        for axis in (0..axes.len()).filter(in_pilot) {
            for family in families.of(axes[axis].input) {
                let before = std::mem::replace(&mut basis[axis], self.values(axis, family));
                let error = self.refit(&basis, self.training_runs, &fit.terms).validation_error();
                // A family with fewer usable degrees has heavier tails, where few runs check the
                // fit. It must win by a wider margin.
                let is_riskier = family.degree() < axes[axis].polynomials.degree();
                if error < least * if is_riskier { 0.5 } else { 0.95 } {
                    (least, axes[axis].polynomials) = (error, family.clone());
                } else {
                    basis[axis] = before;
                }
            }
        }
        axes
    }

    /// Selects at `most` so many terms in the polynomials of these `axes`.
    fn choose_terms(&self, axes: Vec<Axis>, bounds: &VarianceBounds, most: usize) -> Stage {
        let basis: BasisValues =
            (0..axes.len()).map(|k| self.values(k, &axes[k].polynomials)).collect();
        let constant =
            ForwardSelection::new(&basis, &self.outputs, self.training_runs, [Term::new()]);
        let fit = ValidatedFit::best(constant, most.min(self.training_runs / 2), &axes, bounds);
        Stage { axes, basis, fit }
    }

    /// A `family`'s polynomials at the values of an `axis`.
    fn values(&self, axis: usize, family: &Polynomials) -> PolynomialValues {
        family.at(&self.columns[axis], (MAX_POLYNOMIALS / self.columns.len()).min(MAX_DEGREE))
    }

    /// Fits the `terms` to the first `runs` by least squares. A term is left out if `basis` lacks
    /// one of its degrees.
    fn refit<'a>(
        &self,
        basis: &'a BasisValues,
        runs: usize,
        terms: &[(Term, f64)],
    ) -> ForwardSelection<'a> {
        let is_there =
            |term: &Term| term.iter().all(|&(axis, degree)| degree <= basis[axis].degree());
        let terms = terms.iter().map(|(term, _)| term.clone()).filter(is_there);
        ForwardSelection::new(basis, &self.outputs, runs, terms)
    }
}
