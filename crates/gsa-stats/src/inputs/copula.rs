//! A Gaussian copula, and conditional draws from it.
//!
//! Each input X with the distribution function F has the *normal score* Z = Φ⁻¹(F(X)). The copula
//! makes these jointly normal, with a given correlation matrix R = L·Lᵀ. A draw is L times a vector
//! of independent normals.

use nalgebra::DMatrix;

use super::input::Input;
use crate::{Error, Graph};

/// The error allowed in a correlation that a user typed. A conditional variance below it counts as
/// 0.
const TOLERANCE: f64 = 1e-10;

/// The blocks of inputs that are correlated with each other.
#[derive(Clone, Debug, Default)]
pub(super) struct Copula(Vec<Block>);

/// Inputs that are correlated with each other, directly or through others, and with no other input.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) members: Vec<usize>,
    correlation: DMatrix<f64>,
    /// The columns of the Cholesky factor L. That of a member is 0 if the earlier ones determine
    /// it.
    columns: Vec<Vec<f64>>,
}

impl Copula {
    pub(super) fn new(inputs: &[Input], correlation: &[f64]) -> Result<Self, Error> {
        check_entries(inputs, correlation).map_err(Error::Correlation)?;
        let count = inputs.len();
        let pairs = (0..count).flat_map(|i| (0..i).map(move |j| (i, j)));
        let linked = pairs.filter(|&(i, j)| correlation[i * count + j] != 0.0);
        let blocks =
            Graph::new(count, linked).blocks().into_iter().filter(|members| members.len() > 1);
        let block = |members: Vec<usize>| {
            let entry =
                |i: usize, j: usize| correlation[members[i.max(j)] * count + members[i.min(j)]];
            Block::new(DMatrix::from_fn(members.len(), members.len(), entry), members)
        };
        blocks.map(block).collect::<Result<_, _>>().map(Self)
    }

    pub(super) fn blocks(&self) -> &[Block] {
        &self.0
    }
}

fn check_entries(inputs: &[Input], correlation: &[f64]) -> Result<(), String> {
    let (count, name) = (inputs.len(), |i: usize| &inputs[i].name);
    let is_constant = |i: usize| inputs[i].distribution.as_constant().is_some();
    if correlation.len() != count * count {
        let found = correlation.len();
        return Err(format!("has {found} entries, but {count} inputs need {count} × {count}"));
    }
    for (i, j) in (0..count).flat_map(|i| (i..count).map(move |j| (i, j))) {
        let (upper, lower) = (correlation[i * count + j], correlation[j * count + i]);
        let (a, b) = (name(i), name(j));
        let outside = [upper, lower].into_iter().find(|r| r.is_nan() || r.abs() > 1.0 + TOLERANCE);
        if i == j && (upper - 1.0).abs() > TOLERANCE {
            return Err(format!(
                "has {upper} on its diagonal for `{a}`, not 1; give correlations, not covariances"
            ));
        } else if let Some(r) = outside {
            return Err(format!("has {r} for `{a}` and `{b}`; a correlation lies from -1 to 1"));
        } else if (upper - lower).abs() > TOLERANCE {
            return Err(format!(
                "is not symmetric: it has {upper} and {lower} for `{a}` and `{b}`"
            ));
        } else if i != j && lower != 0.0 && (is_constant(i) || is_constant(j)) {
            return Err(format!("correlates `{a}` and `{b}`, but one is a constant; make it 0"));
        }
    }
    Ok(())
}

impl Block {
    fn new(correlation: DMatrix<f64>, members: Vec<usize>) -> Result<Self, Error> {
        let smallest = correlation.symmetric_eigenvalues().min();
        if smallest < -TOLERANCE {
            return Err(Error::Correlation(format!(
                "is not positive semi-definite: its smallest eigenvalue is {smallest:.3e}, so no \
                 inputs can have these correlations together; weaken some, or give more digits"
            )));
        }
        let mut block = Self { members, correlation, columns: Vec::new() };
        for member in 0..block.members.len() {
            let column = block.next_column(member, block.columns.iter());
            block.columns.push(column);
        }
        Ok(block)
    }

    /// Whether its members belong to more than one factor, given the factor of each input.
    pub(crate) fn spans_factors(&self, factor_of: &[Option<usize>]) -> bool {
        self.members.iter().any(|&input| factor_of[input] != factor_of[self.members[0]])
    }

    /// The Cholesky column of `member`, after the `earlier` ones.
    fn next_column<'a>(
        &self,
        member: usize,
        earlier: impl Iterator<Item = &'a Vec<f64>>,
    ) -> Vec<f64> {
        let mut column: Vec<f64> = self.correlation.column(member).iter().copied().collect();
        for other in earlier {
            column.iter_mut().zip(other).for_each(|(c, o)| *c -= o * other[member]);
        }
        let scale = if column[member] > TOLERANCE { column[member].sqrt().recip() } else { 0.0 };
        column.iter_mut().for_each(|c| *c *= scale);
        column
    }

    /// Correlated normal scores from `independent` ones.
    pub(crate) fn correlate(&self, independent: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut scores = vec![0.0; self.members.len()];
        for (column, z) in self.columns.iter().zip(independent) {
            scores.iter_mut().zip(column).for_each(|(score, c)| *score += c * z);
        }
        scores
    }
}

/// Draws a block's normal scores, given that some members keep those that they have in X.
///
/// This is conditioning by kriging. It starts from the scores z of X′. To give member k its score
/// xₖ, it moves every member i by Cov(i, k)/Var(k) · (xₖ − zₖ), where the covariances are
/// conditional on the members set before. The result has the right conditional distribution, and
/// similar sets of kept members get similar draws, which keeps the differences between runs small.
///
/// Consecutive runs keep nearly the same members, so the steps are kept on a stack and reused.
pub(crate) struct Conditioner<'a> {
    block: &'a Block,
    first: &'a [f64],
    second: &'a [f64],
    steps: Vec<Step>,
}

/// One member that was conditioned on, its Cholesky column, and the scores after that step.
struct Step {
    member: usize,
    column: Vec<f64>,
    scores: Vec<f64>,
}

impl<'a> Conditioner<'a> {
    pub(crate) fn new(block: &'a Block, first: &'a [f64], second: &'a [f64]) -> Self {
        Self { block, first, second, steps: Vec::new() }
    }

    /// The scores of all members, given that those in `kept` have their scores from X.
    pub(crate) fn given(&mut self, kept: &[usize]) -> &[f64] {
        let shared = self.steps.iter().zip(kept).take_while(|(step, k)| step.member == **k).count();
        self.steps.truncate(shared);
        for &member in &kept[shared..] {
            let column = self.block.next_column(member, self.steps.iter().map(|step| &step.column));
            let mut scores = self.scores().to_vec();
            if column[member] > 0.0 {
                let shift = (self.first[member] - scores[member]) / column[member];
                scores.iter_mut().zip(&column).for_each(|(score, c)| *score += c * shift);
            }
            self.steps.push(Step { member, column, scores });
        }
        self.scores()
    }

    fn scores(&self) -> &[f64] {
        self.steps.last().map_or(self.second, |step| &step.scores)
    }
}
