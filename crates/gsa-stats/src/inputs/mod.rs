//! The uncertain inputs, and the factors that they form.

mod copula;
mod input;

use std::collections::{HashMap, HashSet};

use copula::Copula;
pub(crate) use copula::{Block, Conditioner};
pub use input::Input;

use crate::{Distribution, Error};

/// All inputs, in the model's order.
///
/// Indices belong to *factors*: the groups and the ungrouped inputs that are not constant, in the
/// order in which they first appear.
#[derive(Clone, Debug)]
pub struct Inputs {
    inputs: Vec<Input>,
    factor_names: Vec<String>,
    factor_of: Vec<Option<usize>>,
    copula: Copula,
}

impl Inputs {
    /// The most inputs of a study. Joe & Kuo's direction numbers reach a little past twice this.
    pub const MAX: usize = 10_000;

    /// Independent inputs that are uniform, each given as `(name, min, max)`.
    ///
    /// ```
    /// let inputs = gsa_stats::Inputs::uniform([("length", 1.0, 2.0), ("load", 0.0, 500.0)])?;
    /// assert_eq!(inputs.factor_names(), ["length", "load"]);
    /// # Ok::<(), gsa_stats::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the ends of a range are not finite or out of order, or as for [`new`](Self::new).
    pub fn uniform(
        ranges: impl IntoIterator<Item = (impl Into<String>, f64, f64)>,
    ) -> Result<Self, Error> {
        let inputs =
            ranges.into_iter().map(|(name, min, max)| match Distribution::uniform(min, max) {
                Ok(distribution) => Ok(Input::new(name, distribution)),
                Err(problem) => Err(Error::Distribution { input: name.into(), problem }),
            });
        Self::new(inputs.collect::<Result<Vec<_>, _>>()?)
    }

    /// Independent inputs of any distributions, each given as `(name, distribution)`.
    ///
    /// ```
    /// use gsa_stats::{Distribution, Inputs};
    ///
    /// let inputs = Inputs::named([
    ///     ("load", Distribution::normal(500.0, 40.0)?),
    ///     ("bolts", Distribution::integer(4.0, 8.0)?),
    /// ])?;
    /// assert_eq!(inputs.factor_count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn named(
        distributions: impl IntoIterator<Item = (impl Into<String>, Distribution)>,
    ) -> Result<Self, Error> {
        Self::new(distributions.into_iter().map(|(name, law)| Input::new(name, law)))
    }

    /// Independent inputs, which may be in [groups](Input::in_group).
    ///
    /// # Errors
    ///
    /// If a name stands for two things, no input varies, or there are more than [`Self::MAX`].
    pub fn new(inputs: impl IntoIterator<Item = Input>) -> Result<Self, Error> {
        let inputs: Vec<Input> = inputs.into_iter().collect();
        let way_out = "let the model derive some inputs from others";
        Error::check_limit("the number of inputs", Self::MAX, inputs.len(), way_out)?;

        let mut names = HashSet::new();
        let groups: HashSet<_> = inputs.iter().filter_map(|input| input.group.as_ref()).collect();
        for Input { name, group, .. } in &inputs {
            if !names.insert(name) || (groups.contains(name) && group.is_none()) {
                return Err(Error::DuplicateName(name.clone()));
            }
        }

        let (mut factor_names, mut positions) = (Vec::new(), HashMap::new());
        let mut factor_of = Vec::with_capacity(inputs.len());
        for input in &inputs {
            let name = input.group.as_ref().unwrap_or(&input.name);
            factor_of.push(input.distribution.as_constant().is_none().then(|| {
                *positions.entry(name).or_insert_with(|| {
                    factor_names.push(name.clone());
                    factor_names.len() - 1
                })
            }));
        }
        if factor_names.is_empty() {
            return Err(Error::NoFactors);
        }
        Ok(Self { inputs, factor_names, factor_of, copula: Copula::default() })
    }

    /// Joins the inputs by a Gaussian copula: `correlation` is that of their normal scores, with
    /// one line and column for each input. It may be singular.
    ///
    /// # Errors
    ///
    /// [`Error::Correlation`] if the matrix has the wrong size, is unsymmetric or indefinite, has
    /// other than 1 on its diagonal, or correlates a constant.
    pub fn with_correlation(mut self, correlation: &[f64]) -> Result<Self, Error> {
        self.copula = Copula::new(&self.inputs, correlation)?;
        Ok(self)
    }

    /// The same inputs and dependence, with each factor put into the group that `group_of` names.
    ///
    /// # Errors
    ///
    /// If a group's name is that of another input.
    pub fn regrouped(&self, group_of: impl Fn(usize) -> Option<String>) -> Result<Self, Error> {
        let regroup = |(input, factor): (&Input, &Option<usize>)| Input {
            group: factor.and_then(&group_of).or_else(|| input.group.clone()),
            ..input.clone()
        };
        let inputs = Self::new(self.inputs.iter().zip(&self.factor_of).map(regroup))?;
        Ok(Self { copula: self.copula.clone(), ..inputs })
    }

    /// The same factors and dependence, with each distribution `changed`. Constants must stay so.
    pub(crate) fn with_distributions(
        &self,
        changed: impl Fn(usize, &Distribution) -> Distribution,
    ) -> Self {
        let mut all = self.clone();
        for (number, input) in all.inputs.iter_mut().enumerate() {
            input.distribution = changed(number, &input.distribution);
        }
        all
    }

    /// The inputs, constants included.
    pub fn as_slice(&self) -> &[Input] {
        &self.inputs
    }

    /// The factors' names.
    pub fn factor_names(&self) -> &[String] {
        &self.factor_names
    }

    /// The number d of factors.
    pub fn factor_count(&self) -> usize {
        self.factor_names.len()
    }

    /// The factor of each input; none for a constant.
    pub fn factor_of(&self) -> &[Option<usize>] {
        &self.factor_of
    }

    /// Whether any two inputs are correlated, be it only inside a group.
    pub fn has_correlation(&self) -> bool {
        !self.copula.blocks().is_empty()
    }

    /// Whether two different factors depend on each other.
    pub fn has_dependent_factors(&self) -> bool {
        self.copula.blocks().iter().any(|block| block.spans_factors(&self.factor_of))
    }

    /// The sets of inputs that are correlated with each other.
    pub(crate) fn correlated_blocks(&self) -> &[Block] {
        self.copula.blocks()
    }
}
