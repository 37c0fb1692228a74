//! From runs to a chaos: which inputs, which family of polynomials for each, and how many terms.

use std::sync::OnceLock;

use super::ceilings::Ceilings;
use super::chaos::{Axis, Chaos, Table, Term};
use super::polynomials::{ENOUGH_DEGREES, MAX_DEGREE, Polynomials};
use super::pursuit::{Pursuit, knob};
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

impl Sample {
    pub(super) fn fit(&self, mut axes: Vec<Axis>, families: &Families, ceilings: &Ceilings) -> Fit {
        let degree = (MAX_POLYNOMIALS / axes.len().max(1)).min(MAX_DEGREE);
        let columns = |axis: usize, family: &Polynomials| family.at(&self.columns[axis], degree);
        let mut table: Table = (0..axes.len()).map(|k| columns(k, &axes[k].polynomials)).collect();

        let (pilot, _) = self.choose_terms(&table, &axes, ceilings, PILOT_TERMS);
        let mut least = self.refit(&table, self.fitted, &pilot).validation_error();
        let in_pilot =
            |axis: &usize| pilot.iter().any(|(term, _)| term.iter().any(|p| p.0 == *axis));
        for axis in (0..axes.len()).filter(in_pilot) {
            for family in families.of(axes[axis].input) {
                let before = std::mem::replace(&mut table[axis], columns(axis, family));
                let error = self.refit(&table, self.fitted, &pilot).validation_error();
                if error < knob("SWAP", 0.95) * least {
                    (least, axes[axis].polynomials) = (error, family.clone());
                } else {
                    table[axis] = before;
                }
            }
        }

        let most = (knob("TERMS", 800.0) as usize).min(self.fitted / 2);
        let (mut terms, error) = self.choose_terms(&table, &axes, ceilings, most);
        let trial = Chaos { axes: axes.clone(), terms: terms.clone() };
        // A term chosen early for want of a better one ends with no more than noise.
        let noise = ceilings.rounding.max(knob("PRUNE", 1.0) * error / self.fitted as f64);
        terms.retain(|(term, c)| term.is_empty() || c * c > noise);
        let terms = self.refit(&table, self.outputs.len(), &terms).terms;
        let r_squared =
            1.0 - error / self.refit(&table, self.fitted, &terms[..1]).validation_error();
        Fit { chaos: Chaos { axes, terms }, trial, r_squared }
    }

    /// Fits to the first `runs` those of the `terms` whose degrees the table has.
    fn refit<'a>(&self, table: &'a Table, runs: usize, terms: &[(Term, f64)]) -> Pursuit<'a> {
        let is_there = |term: &Term| term.iter().all(|&(axis, degree)| degree <= table[axis].len());
        let terms = terms.iter().map(|(term, _)| term.clone()).filter(is_there);
        Pursuit::new(table, &self.outputs, runs, terms)
    }

    /// Adds terms while they lower the validation error. Returns the best set and its error.
    fn choose_terms(
        &self,
        table: &Table,
        axes: &[Axis],
        ceilings: &Ceilings,
        most: usize,
    ) -> (Vec<(Term, f64)>, f64) {
        let mut pursuit = Pursuit::new(table, &self.outputs, self.fitted, [Term::new()]);
        let mean = pursuit.terms[0].1;
        let variance = self.outputs.iter().map(|y| (y - mean).powi(2)).sum::<f64>()
            / self.outputs.len() as f64;
        let (mut best, mut idle_rounds) = ((pursuit.terms.clone(), pursuit.validation_error()), 0);
        while idle_rounds < 3 && pursuit.terms.len() < most && best.1 > ceilings.rounding {
            let size = pursuit.terms.len();
            let has_grown = pursuit.grow(
                (2 + size / knob("GROW", 4.0) as usize).min(most - size),
                axes,
                ceilings,
            );
            // Far more variance than the runs show can only lie where there are none.
            if !has_grown
                || pursuit.terms[1..].iter().map(|(_, c)| c * c).sum::<f64>() > 3.0 * variance
            {
                break;
            }
            idle_rounds += 1;
            if pursuit.validation_error() < best.1 {
                (best, idle_rounds) = ((pursuit.terms.clone(), pursuit.validation_error()), 0);
            }
        }
        best
    }
}
