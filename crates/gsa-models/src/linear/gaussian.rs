//! The linear Gaussian model.

use std::ops::ControlFlow;

use gsa_core::SetFunction;

use super::covariance::{Covariance, square_root};
use super::error::{check_known, check_listable};
use super::group::table;
use super::shapley::{Charges, gather};
use super::vectors::{Vectors, dot};
use super::walk::Walk;
use super::{Group, LinearError, MAX_TABLE_INPUTS};

/// Y = βᵀX for a Gaussian vector X, and its exact indices. See the [module](super).
///
/// Indices are shares of the variance, in the order of the inputs. Work is spread over the current
/// rayon pool, and gives the same bits for any number of threads.
#[derive(Clone, Debug)]
pub struct LinearGaussian {
    input_count: usize,
    variance: f64,
    groups: Vec<Group>,
}

impl LinearGaussian {
    /// The model with these `coefficients` β and this `covariance` of X, row by row.
    ///
    /// The covariance may be singular: an input is taken as a function of the others when they
    /// leave less than 10⁻¹³ of its variance. An input with variance 0 is a constant.
    ///
    /// # Errors
    ///
    /// If the sizes differ; if a number is not finite; if the covariance is not symmetric or not
    /// positive semi-definite, by more than 10⁻¹⁰ on the scale of correlations; if more than
    /// [`MAX_GROUP_INPUTS`](super::MAX_GROUP_INPUTS) inputs depend on each other; or if the
    /// variance of Y is 0 or does not fit an `f64`.
    pub fn new(coefficients: &[f64], covariance: &[f64]) -> Result<Self, LinearError> {
        let size = coefficients.len();
        if size.checked_mul(size) != Some(covariance.len()) {
            return Err(LinearError::SizeMismatch {
                coefficients: size,
                entries: covariance.len(),
            });
        }
        if let Some(input) = coefficients.iter().position(|c| !c.is_finite()) {
            return Err(LinearError::NonFiniteCoefficient { input });
        }
        let covariance = Covariance { size, entries: covariance };
        let (mut groups, mut negative_eigenvalues) = (Vec::new(), Vec::new());
        for inputs in covariance.groups()? {
            let scaled: Vec<_> =
                inputs.iter().map(|&i| coefficients[i] * covariance.sd(i)).collect();
            match square_root(covariance.correlation(&inputs, 0.0)) {
                Some(vectors) => groups.push(Group::new(inputs, vectors, &scaled)),
                None => negative_eigenvalues.push(covariance.smallest_eigenvalue(&inputs)),
            }
        }
        if let Some(smallest_eigenvalue) = negative_eigenvalues.into_iter().reduce(f64::min) {
            return Err(LinearError::Indefinite { smallest_eigenvalue });
        }

        if groups.iter().all(|group| group.sd == 0.0) {
            return Err(LinearError::NoVariance);
        }
        let variance: f64 = groups.iter().map(|group| group.sd * group.sd).sum();
        if !variance.is_normal() {
            return Err(LinearError::VarianceOutOfRange);
        }
        groups.iter_mut().for_each(|group| group.share = group.sd * group.sd / variance);
        Ok(Self { input_count: size, variance, groups })
    }

    /// The number of inputs.
    pub fn input_count(&self) -> usize {
        self.input_count
    }

    /// The variance of Y.
    pub fn variance(&self) -> f64 {
        self.variance
    }

    /// The smallest groups of inputs that are independent of each other, by their first inputs.
    /// Only a covariance of exactly 0 counts as independence.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// Var E(Y | Xⱼ) / Var Y: what an input tells of Y, also through those it is correlated with.
    pub fn first_order(&self) -> Vec<f64> {
        self.per_input(|_, vectors| {
            let correlations = vectors.inputs.iter().map(|x| dot(x, &vectors.output));
            correlations.map(|r| r * r).collect()
        })
    }

    /// E Var(Y | all but Xⱼ) / Var Y: what only this input tells of Y. It can be below the
    /// first-order index.
    pub fn total(&self) -> Vec<f64> {
        self.per_input(|_, vectors| {
            let inputs = 0..vectors.inputs.len();
            let total = |j| vectors.variance_given(inputs.clone().filter(|&i| i != j));
            inputs.clone().map(total).collect()
        })
    }

    /// The Shapley effects, which sum to 1.
    ///
    /// A group of p inputs takes 2^p steps, and memory that does not grow with p.
    pub fn shapley(&self) -> Vec<f64> {
        self.shapley_with_progress(|_, _| ControlFlow::Continue(())).expect("nothing interrupts")
    }

    /// [`shapley`](Self::shapley), calling `progress(done, total)` with counts of subsets. The calls
    /// come on this thread, many times a second, and the last has `done == total`.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use gsa_models::linear::{LinearError, LinearGaussian};
    ///
    /// let model = LinearGaussian::new(&[1.0, 2.0], &[1.0, 0.5, 0.5, 1.0])?;
    /// let stopped = model.shapley_with_progress(|_done, _total| ControlFlow::Break(()));
    /// assert_eq!(stopped, Err(LinearError::Interrupted));
    /// # Ok::<(), LinearError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`LinearError::Interrupted`] as soon as `progress` breaks.
    pub fn shapley_with_progress(
        &self,
        progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<Vec<f64>, LinearError> {
        let prepare =
            |group: &Group| (Walk::new(&group.vectors), Charges::new(group.inputs().len()));
        let mut models: Vec<_> = self.groups.iter().map(prepare).collect();
        gather(&mut models, progress)?;
        Ok(self.per_input(|group, _| models[group].1.effects(1.0)))
    }

    /// Var(Y | the inputs `given`), for any number of inputs.
    ///
    /// # Errors
    ///
    /// If the model does not have one of them.
    pub fn conditional_variance(&self, given: &[usize]) -> Result<f64, LinearError> {
        check_known(given, self.input_count)?;
        let left = |group: &Group| {
            let members = given.iter().filter_map(|input| group.inputs().binary_search(input).ok());
            group.sd * group.sd * group.vectors.variance_given(members)
        };
        Ok(self.groups.iter().map(left).sum())
    }

    /// The variance of Y given each subset of all the inputs.
    ///
    /// # Errors
    ///
    /// With more than [`MAX_TABLE_INPUTS`] inputs. The [`groups`](Self::groups) have smaller
    /// tables, which add up to this one.
    pub fn conditional_variances(&self) -> Result<SetFunction, LinearError> {
        check_listable(self.input_count, MAX_TABLE_INPUTS)?;
        let parts = self.groups.iter().map(|g| (g.inputs(), &g.vectors, g.share.sqrt()));
        Ok(table(&Vectors::sum(self.input_count, parts), self.variance))
    }

    /// The whole model's shares, from each group's shares of its own variance.
    fn per_input(&self, within: impl Fn(usize, &Vectors) -> Vec<f64>) -> Vec<f64> {
        let mut shares = vec![0.0; self.input_count];
        for (number, group) in self.groups.iter().enumerate() {
            for (&input, share) in group.inputs().iter().zip(within(number, &group.vectors)) {
                // Only rounding leaves the interval.
                shares[input] = group.share * share.clamp(0.0, 1.0);
            }
        }
        shares
    }
}
