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
    pub(crate) marginal: Arc<Marginal>,
    variable: Variable,
    functions: Functions,
    /// How many of the functions are in use.
    len: usize,
}

impl Basis {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The variable that its functions are written in, at some of the input's `values`.
    pub(crate) fn variable(&self, values: &[f64]) -> Vec<f64> {
        values.iter().map(|&x| self.variable.at(x)).collect()
    }

    /// One line for each of the input's `values`, and one column for each function.
    pub(crate) fn at(&self, values: &[f64]) -> Mat<f64> {
        let t = self.variable(values);
        let mut functions = match &self.functions {
            Functions::Polynomials(functions) => functions.at(&t),
            Functions::Matern(functions) => functions.at(&t),
        };
        functions.truncate(values.len(), self.len);
        functions
    }

    /// As many functions as runs at these `values` can tell apart, if that is any.
    ///
    /// On k levels the first k − 1 functions make any shape. Others would only be their aliases,
    /// which fit as well but have another variance.
    pub(crate) fn resolved_by(self: &Arc<Self>, values: &[f64]) -> Option<Arc<Self>> {
        let mut levels = values.to_vec();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        (levels.len() > 1).then(|| self.truncated(levels.len() - 1))
    }

    /// With at most `len` functions.
    pub(crate) fn truncated(self: &Arc<Self>, len: usize) -> Arc<Self> {
        if len < self.len { Arc::new(Self { len, ..Self::clone(self) }) } else { self.clone() }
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
    pub(crate) fn new(inputs: &Inputs, marginals: &[Arc<Marginal>]) -> Self {
        let family = |variable: fn(&Marginal) -> Variable,
                      functions: fn(&Marginal, &[f64]) -> Option<Functions>| {
            let basis = |(input, marginal): (usize, &Arc<Marginal>)| {
                let (factor, variable) = (inputs.factor_of()[input]?, variable(marginal));
                let t: Vec<f64> = marginal.values.iter().map(|&x| variable.at(x)).collect();
                let functions = functions(marginal, &t)?;
                let len = match &functions {
                    Functions::Polynomials(functions) => functions.len(),
                    Functions::Matern(functions) => functions.len(),
                };
                let marginal = marginal.clone();
                (len > 0)
                    .then(|| Arc::new(Basis { input, factor, marginal, variable, functions, len }))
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
