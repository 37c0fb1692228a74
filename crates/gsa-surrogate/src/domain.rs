//! The inputs, with all that is worked out from their distributions alone.

use std::sync::Arc;

use gsa_stats::design::{Estimator, Permutation};
use gsa_stats::{Error, Inputs, Options, Plan, Sampler};

use crate::basis::Bases;
use crate::quadrature::Marginal;

const DRAWS: u64 = 4096;

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub(crate) inputs: Inputs,
    pub(crate) marginals: Vec<Arc<Marginal>>,
    pub(crate) bases: Bases,
    /// Evenly spread draws of the inputs, as one column for each.
    pub(crate) draws: Vec<Vec<f64>>,
}

impl Domain {
    pub(crate) fn new(inputs: &Inputs) -> Result<Self, Error> {
        let marginals = Vec::from_iter(
            inputs.as_slice().iter().map(|x| Arc::new(Marginal::new(&x.distribution))),
        );
        let bases = Bases::new(inputs, &marginals);
        Ok(Self { inputs: inputs.clone(), marginals, bases, draws: draws(inputs, DRAWS)? })
    }

    /// The numbers of the inputs that are not constant, each with its factor.
    pub(crate) fn varying(&self) -> impl Iterator<Item = (usize, usize)> {
        let factors = self.inputs.factor_of().iter().enumerate();
        factors.filter_map(|(input, &factor)| Some((input, factor?)))
    }
}

/// With all inputs in one group, a row of a design is two plain draws. This takes the first.
pub(crate) fn draws(inputs: &Inputs, count: u64) -> Result<Vec<Vec<f64>>, Error> {
    let group = inputs.factor_names()[0].clone();
    let mut options = Options::default();
    (options.n, options.sampler) = (count, Sampler::SobolSingle);
    let design = Permutation::new(1, Estimator::Jansen)?;
    let plan = Plan::new(inputs.regrouped(|_| Some(group.clone()))?, design, &options)?;
    let firsts = |column: Vec<f64>| column.into_iter().step_by(2).collect();
    Ok(plan.points(0..plan.run_count()).into_iter().map(firsts).collect())
}
