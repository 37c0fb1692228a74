//! Functions of one input that are orthonormal under its distribution, and have mean 0.
//!
//! Every member of a surrogate is a sum of products of these, which is why its indices are exact.

mod matern;
mod polynomials;
mod variable;

use std::sync::Arc;

use faer::Mat;
use gsa_stats::Inputs;
use matern::Eigenfunctions;
pub(crate) use matern::correlation as matern_correlation;
use polynomials::Polynomials;
use rayon::prelude::*;
use variable::Variable;

use crate::quadrature::Marginal;

#[derive(Clone, Debug)]
enum Functions {
    Polynomials(Polynomials),
    Matern(Eigenfunctions),
}

/// The functions of one input, smoothest first.
#[derive(Clone, Debug)]
pub(crate) struct Basis {
    pub(crate) input: usize,
    pub(crate) factor: usize,
    variable: Variable,
    functions: Functions,
}

impl Basis {
    pub(crate) fn len(&self) -> usize {
        match &self.functions {
            Functions::Polynomials(functions) => functions.len(),
            Functions::Matern(functions) => functions.len(),
        }
    }

    /// One line for each of the input's `values`, and one column for each function.
    pub(crate) fn at(&self, values: &[f64]) -> Mat<f64> {
        let t: Vec<f64> = values.iter().map(|&x| self.variable.at(x)).collect();
        match &self.functions {
            Functions::Polynomials(functions) => functions.at(&t),
            Functions::Matern(functions) => functions.at(&t),
        }
    }
}

/// The bases of all inputs that vary, in each family.
#[derive(Clone, Debug)]
pub(crate) struct Bases {
    /// Polynomials of the value itself: Legendre's, Hermite's and so on.
    pub(crate) plain: Vec<Arc<Basis>>,
    /// Polynomials of a bounded variable.
    pub(crate) bounded: Vec<Arc<Basis>>,
    pub(crate) matern: Vec<Arc<Basis>>,
}

impl Bases {
    pub(crate) fn new(inputs: &Inputs, marginals: &[Marginal]) -> Self {
        let family = |variable: fn(&Marginal) -> Variable,
                      functions: fn(&Marginal, &[f64]) -> Option<Functions>| {
            let basis = |(input, marginal): (usize, &Marginal)| {
                let (factor, variable) = (inputs.factor_of()[input]?, variable(marginal));
                let t: Vec<f64> = marginal.values.iter().map(|&x| variable.at(x)).collect();
                let basis = Basis { input, factor, variable, functions: functions(marginal, &t)? };
                (basis.len() > 0).then(|| Arc::new(basis))
            };
            marginals.par_iter().enumerate().filter_map(basis).collect()
        };
        let polynomials =
            |marginal: &_, t: &_| Some(Functions::Polynomials(Polynomials::new(marginal, t)));
        let matern = |marginal: &_, t: &_| Eigenfunctions::new(marginal, t).map(Functions::Matern);
        Self {
            plain: family(Variable::plain, polynomials),
            bounded: family(Variable::bounded, polynomials),
            matern: family(Variable::bounded, matern),
        }
    }

    /// Whether the two families of polynomials differ, as they do for skewed or long-tailed inputs.
    pub(crate) fn has_two_polynomial_families(&self) -> bool {
        self.plain.iter().zip(&self.bounded).any(|(a, b)| a.variable != b.variable)
    }
}
