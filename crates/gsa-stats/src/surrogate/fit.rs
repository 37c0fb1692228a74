//! From runs to a chaos: which inputs, which family of polynomials for each, and how many terms.

use std::sync::OnceLock;

use super::adaptation::adapted;
use super::ceilings::Ceilings;
use super::chaos::{Axis, Chaos, Table, Term};
use super::polynomials::{ENOUGH_DEGREES, MAX_DEGREE, Polynomials};
use super::pursuit::Pursuit;
use super::trial::Trial;
use crate::Inputs;

/// The most runs of one fit.
pub(super) const MAX_RUNS: usize = 8192;
/// One row in so many validates.
pub(super) const ROWS_PER_VALIDATION_ROW: usize = 5;
const MAX_AXES: usize = 256;
/// The most polynomials of all axes together.
const MAX_POLYNOMIALS: usize = 768;
/// The terms on which the families are compared.
const PILOT_TERMS: usize = 48;
/// The most terms of each fit that follows. Each adapts the polynomials for the next.
const STAGES: [usize; 3] = [200, 200, 600];

/// Each input's families of polynomials, made when they are first needed.
#[derive(Clone, Debug)]
pub(super) struct Families {
    inputs: Inputs,
    families: Vec<OnceLock<Vec<Polynomials>>>,
}

impl Families {
    pub(super) fn new(inputs: &Inputs) -> Self {
        Self { inputs: inputs.clone(), families: vec![OnceLock::new(); inputs.as_slice().len()] }
    }

    pub(super) fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    fn of(&self, input: usize) -> &[Polynomials] {
        let distribution = &self.inputs.as_slice()[input].distribution;
        self.families[input].get_or_init(|| Polynomials::families(distribution))
    }

    /// The same `axes`, each with its family of this number, or else its last.
    fn numbered(&self, number: usize, axes: &[Axis]) -> Vec<Axis> {
        let with_family = |&Axis { input, factor, .. }: &Axis| {
            let families = self.of(input);
            Axis { input, factor, polynomials: families[number.min(families.len() - 1)].clone() }
        };
        axes.iter().map(with_family).collect()
    }

    /// The inputs of the most active factors, each with its first family that has enough degrees.
    pub(super) fn axes(&self, ceilings: &Ceilings) -> Vec<Axis> {
        let factors = self.inputs.factor_of().iter().enumerate();
        let mut active: Vec<_> = factors
            .filter_map(|(input, &factor)| Some((input, factor?, ceilings.of(&[factor?]))))
            .filter(|(.., ceiling)| *ceiling > 0.0)
            .collect();
        active.sort_by(|a, b| b.2.total_cmp(&a.2));
        let axis = |(input, factor, _)| {
            let first =
                self.of(input).iter().rev().max_by_key(|f| f.degree().min(ENOUGH_DEGREES))?;
            Some(Axis { input, factor, polynomials: first.clone() })
        };
        active.into_iter().filter_map(axis).take(MAX_AXES).collect()
    }
}

/// The runs of a fit.
pub(super) struct Sample {
    /// The values of each axis's input.
    pub(super) columns: Vec<Vec<f64>>,
    pub(super) outputs: Vec<f64>,
    /// The leading runs, from which terms are chosen. The others come from other rows, and validate.
    pub(super) fitted: usize,
}

pub(super) struct Fit {
    /// The chosen terms, fitted to all the runs.
    pub(super) chaos: Chaos,
    /// The same before they saw the validating runs.
    pub(super) trial: Chaos,
    /// The part of the variance that the trial explains in those runs.
    pub(super) r_squared: f64,
}

/// The best terms in one choice of polynomials.
struct Stage {
    axes: Vec<Axis>,
    table: Table,
    trial: Trial,
}

impl Stage {
    /// A tie goes to the earlier and plainer one.
    fn or_safer(self, other: Self) -> Self {
        if other.trial.risk < 0.999 * self.trial.risk { other } else { self }
    }
}

impl Sample {
    pub(super) fn fit(&self, axes: Vec<Axis>, families: &Families, ceilings: &Ceilings) -> Fit {
        let axes = self.choose_families(axes, families, ceilings);
        let mut best = self.choose_terms(axes, ceilings, STAGES[0]);
        let mut next = adapted(&best.axes, &best.trial.terms);
        for &most in &STAGES[1..] {
            if best.trial.error <= ceilings.rounding || best.trial.terms.len() == 1 {
                break;
            }
            let stage = self.choose_terms(next, ceilings, most);
            next = adapted(&stage.axes, &stage.trial.terms);
            best = best.or_safer(stage);
        }

        let Stage { axes, table, trial: Trial { mut terms, error, .. } } = best;
        let trial = Chaos { axes: axes.clone(), terms: terms.clone() };
        // A term chosen early for want of a better one ends with no more than noise.
        let noise = ceilings.rounding.max(2.0 * error / self.fitted as f64);
        terms.retain(|(term, c)| term.is_empty() || c * c > noise);
        let terms = self.refit(&table, self.outputs.len(), &terms).terms;
        let r_squared =
            1.0 - error / self.refit(&table, self.fitted, &terms[..1]).validation_error();
        Fit { chaos: Chaos { axes, terms }, trial, r_squared }
    }

    /// Tries each kind of family on all axes together, and then on one axis at a time.
    fn choose_families(
        &self,
        axes: Vec<Axis>,
        families: &Families,
        ceilings: &Ceilings,
    ) -> Vec<Axis> {
        let pilot = |axes| self.choose_terms(axes, ceilings, PILOT_TERMS);
        let others = [1, 2].map(|number| families.numbered(number, &axes));
        let Stage { mut axes, mut table, trial } =
            others.into_iter().map(pilot).fold(pilot(axes), Stage::or_safer);

        let mut least = trial.error;
        let in_pilot = |axis: &usize| trial.terms.iter().flat_map(|t| &t.0).any(|p| p.0 == *axis);
        for axis in (0..axes.len()).filter(in_pilot) {
            for family in families.of(axes[axis].input) {
                let before = std::mem::replace(&mut table[axis], self.values(axis, family));
                let error = self.refit(&table, self.fitted, &trial.terms).validation_error();
                // Fewer degrees mean heavier tails, where the runs check little.
                let is_riskier = family.degree() < axes[axis].polynomials.degree();
                if error < least * if is_riskier { 0.5 } else { 0.95 } {
                    (least, axes[axis].polynomials) = (error, family.clone());
                } else {
                    table[axis] = before;
                }
            }
        }
        axes
    }

    fn choose_terms(&self, axes: Vec<Axis>, ceilings: &Ceilings, most: usize) -> Stage {
        let table: Table = (0..axes.len()).map(|k| self.values(k, &axes[k].polynomials)).collect();
        let constant = Pursuit::new(&table, &self.outputs, self.fitted, [Term::new()]);
        let trial = Trial::best(constant, most.min(self.fitted / 2), &axes, ceilings);
        Stage { axes, table, trial }
    }

    /// A `family`'s polynomials at the values of an `axis`.
    fn values(&self, axis: usize, family: &Polynomials) -> Vec<Vec<f64>> {
        family.at(&self.columns[axis], (MAX_POLYNOMIALS / self.columns.len()).min(MAX_DEGREE))
    }

    /// Fits to the first `runs` those of the `terms` whose degrees the table has.
    fn refit<'a>(&self, table: &'a Table, runs: usize, terms: &[(Term, f64)]) -> Pursuit<'a> {
        let is_there = |term: &Term| term.iter().all(|&(axis, degree)| degree <= table[axis].len());
        let terms = terms.iter().map(|(term, _)| term.clone()).filter(is_there);
        Pursuit::new(table, &self.outputs, runs, terms)
    }
}
