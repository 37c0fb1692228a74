//! The indices of a sum of independent blocks.

use gsa_core::{SetFunction, Subset};

use super::LinearError;
use super::error::check_known;

/// Y = Σ gⱼ(block j), for any functions gⱼ of blocks of inputs that are independent of each other.
///
/// An index of Y is the same index of gⱼ, times the block's share of the variance, and a Sobol term
/// that reaches into two blocks is 0 (Broto et al., propositions 2 and 3). So each block can be
/// analysed alone, by whichever method suits it.
///
/// ```
/// use gsa_models::linear::BlockAdditive;
///
/// // g₁(x0, x2) has variance 3, and g₂(x1) has variance 1.
/// let sum = BlockAdditive::new([(vec![0, 2], 3.0), (vec![1], 1.0)])?;
/// let shapley = sum.per_input(&[vec![0.75, 0.25], vec![1.0]])?;
/// assert_eq!(shapley, [0.5625, 0.25, 0.1875]);
/// # Ok::<(), gsa_models::linear::LinearError>(())
/// ```
#[derive(Clone, Debug)]
pub struct BlockAdditive {
    /// For each input, its block and its position there.
    places: Vec<(usize, usize)>,
    sizes: Vec<usize>,
    shares: Vec<f64>,
    variance: f64,
}

impl BlockAdditive {
    /// Takes the inputs of each block, and the variance of its function.
    ///
    /// # Errors
    ///
    /// Unless the blocks hold each of the inputs 0, 1, 2, … once; if a variance is negative or not
    /// finite; or if their sum is 0 or overflows.
    pub fn new(blocks: impl IntoIterator<Item = (Vec<usize>, f64)>) -> Result<Self, LinearError> {
        let (blocks, variances): (Vec<_>, Vec<_>) = blocks.into_iter().unzip();
        let sizes: Vec<usize> = blocks.iter().map(Vec::len).collect();
        let mut places = vec![None; sizes.iter().sum()];
        for (block, inputs) in blocks.iter().enumerate() {
            check_known(inputs, places.len())?;
            for (position, &input) in inputs.iter().enumerate() {
                if places[input].replace((block, position)).is_some() {
                    return Err(LinearError::RepeatedInput { input });
                }
            }
        }
        if let Some(position) = variances.iter().position(|v| !(0.0..f64::INFINITY).contains(v)) {
            return Err(LinearError::InvalidVariance { position, value: variances[position] });
        }
        match variances.iter().sum() {
            0.0 => Err(LinearError::NoVariance),
            f64::INFINITY => Err(LinearError::VarianceOutOfRange),
            variance => {
                let shares = variances.iter().map(|part| part / variance).collect();
                Ok(Self { places: places.into_iter().flatten().collect(), sizes, shares, variance })
            }
        }
    }

    /// The variance of Y.
    pub fn variance(&self) -> f64 {
        self.variance
    }

    /// The first-order indices, total indices or Shapley effects of Y, from those `within` each
    /// block, which are shares of that block's own variance.
    ///
    /// # Errors
    ///
    /// Unless there is one list a block, with one share an input.
    pub fn per_input(&self, within: &[Vec<f64>]) -> Result<Vec<f64>, LinearError> {
        self.check_sizes(within, Vec::len)?;
        Ok(self.places.iter().map(|&(block, i)| self.shares[block] * within[block][i]).collect())
    }

    /// The Sobol term of `set` in Y, from the terms `within` each block.
    ///
    /// # Errors
    ///
    /// Unless there is one set function a block, on its inputs; or if Y lacks an input of `set`.
    pub fn sobol(&self, within: &[SetFunction], set: &[usize]) -> Result<f64, LinearError> {
        self.check_sizes(within, SetFunction::factor_count)?;
        check_known(set, self.places.len())?;
        let places = set.iter().map(|&input| self.places[input]);
        Ok(match places.clone().next() {
            Some((block, _)) if places.clone().all(|(other, _)| other == block) => {
                let bits = places.fold(0, |bits, (_, position)| bits | 1 << position);
                self.shares[block] * within[block][Subset::from_bits(bits)]
            }
            _ => 0.0,
        })
    }

    fn check_sizes<T>(&self, within: &[T], size: impl Fn(&T) -> usize) -> Result<(), LinearError> {
        let differs =
            |&block: &usize| within.get(block).map(&size) != self.sizes.get(block).copied();
        match (0..=self.sizes.len()).find(differs) {
            Some(block) => Err(LinearError::BlockMismatch { block }),
            None => Ok(()),
        }
    }
}
