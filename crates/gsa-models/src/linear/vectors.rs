//! Gaussian variables as vectors, whose dot products are their covariances.
//!
//! Conditioning on a variable projects it out of the others. Working on these square roots of the
//! covariance keeps twice the digits, so a variable that is known in full stands far apart from one
//! that is nearly known.

/// An input of unit variance with less than this left is known. Rounding leaves about 1e-30.
pub(super) const KNOWN: f64 = 1e-18;

/// Inputs of variance 1 (or 0), and an output. Each has as many entries as there are inputs.
#[derive(Clone, Debug)]
pub(super) struct Vectors {
    pub(super) inputs: Vec<Vec<f64>>,
    pub(super) output: Vec<f64>,
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

impl Vectors {
    /// The inputs of all the independent `parts`, each at its position, and the sum of their
    /// outputs, each times its scale.
    pub(super) fn sum<'a>(
        count: usize,
        parts: impl Iterator<Item = (&'a [usize], &'a Self, f64)>,
    ) -> Self {
        let mut whole = Self { inputs: vec![vec![0.0; count]; count], output: vec![] };
        for (positions, part, scale) in parts {
            for (&position, input) in positions.iter().zip(&part.inputs) {
                whole.inputs[position][whole.output.len()..][..input.len()].copy_from_slice(input);
            }
            whole.output.extend(part.output.iter().map(|y| scale * y));
        }
        whole
    }

    /// The LDLᵀ factor of the covariance of the inputs in `order` and then the output, by modified
    /// Gram–Schmidt. For each variable in turn it holds the variance given those before, then the
    /// slope of each later variable on what is new in this one. The last entry is therefore the
    /// variance of the output given all of `order`.
    pub(super) fn factor(&self, order: impl IntoIterator<Item = usize>) -> Vec<f64> {
        let mut variables = Vec::new();
        order.into_iter().for_each(|input| variables.extend(&self.inputs[input]));
        variables.extend(&self.output);

        let len = self.output.len();
        let mut rest = &mut variables[..];
        let mut factor = Vec::new();
        while rest.len() > len {
            let new;
            (new, rest) = rest.split_at_mut(len);
            let variance = dot(new, new);
            let is_known = variance < KNOWN;
            factor.push(if is_known { 0.0 } else { variance });
            for later in rest.chunks_exact_mut(len) {
                let slope = if is_known { 0.0 } else { dot(new, later) / variance };
                later.iter_mut().zip(&*new).for_each(|(later, new)| *later -= slope * new);
                factor.push(slope);
            }
        }
        factor.push(dot(rest, rest));
        factor
    }

    /// The variance of the output given some inputs.
    pub(super) fn variance_given(&self, given: impl IntoIterator<Item = usize>) -> f64 {
        let factor = self.factor(given);
        factor[factor.len() - 1]
    }
}
