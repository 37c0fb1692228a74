//! The covariance matrices T, T*, Σ* and Θ of Mazo & Tournier.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use gsa_core::{ClosedToSobol, Index, Operator, Sets, ShapeError, SobolToShapley, TotalToClosed};

use crate::{Error, Estimates};

/// A matrix on the subsets of 14 factors takes 2 GB.
const MAX_FACTORS: usize = 14;

impl Estimates<'_> {
    /// The covariance matrix of the estimates of one kind, in variance units whatever the scale.
    ///
    /// It is Σ w·(a_b − a)(a_b − a)ᵀ over the batches b, where a is the list of estimates and w is
    /// a batch's part of the rows over the degrees of freedom. For m indices and B batches that
    /// takes O(B·m²) steps, and its rank is below B.
    ///
    /// In Mazo & Tournier's notation, [`Index::SetTotal`] gives T, [`Closed`](Index::Closed) T\*,
    /// [`Sobol`](Index::Sobol) Σ\* and [`Shapley`](Index::Shapley) Θ, each divided by the number of
    /// rows. Lines and columns follow the list. A list of all sets gets an extra first line and
    /// column for ∅, so that the position of a set is its bit mask.
    ///
    /// The indices of each batch are computed first and the products taken after, which keeps the
    /// digits of small terms.
    ///
    /// # Errors
    ///
    /// If the design does not give the list, or it is longer than the subsets of 14 factors.
    pub fn covariance(&self, index: Index) -> Result<Vec<f64>, Error> {
        let (sets, _) = self.gives(index)?;
        let way_out = "standard errors, contrasts and tests work without it";
        let empty_set = usize::from(matches!(sets, Sets::All(_)));
        if let Sets::All(factors) = sets {
            Error::check_limit(
                "the number of inputs for a covariance matrix",
                MAX_FACTORS,
                factors,
                way_out,
            )?;
        }
        let side = empty_set + sets.len();
        Error::check_limit(
            "the number of indices in a covariance matrix",
            1 << MAX_FACTORS,
            side,
            way_out,
        )?;

        let pooled = self.design().indices(index, &self.pooled);
        let mut deviations = Vec::with_capacity(side * self.batches.len());
        for batch in &self.batches {
            let weight = self.in_output_units(batch.weight.sqrt() / self.variance);
            let values = self.design().indices(index, &self.means_of(batch));
            deviations.extend(std::iter::repeat_n(0.0, empty_set));
            deviations.extend(values.iter().zip(&pooled).map(|(a, mean)| weight * (a - mean)));
        }
        let deviations = MatRef::from_column_major_slice(&deviations, side, self.batches.len());
        let mut matrix = vec![0.0; side * side];
        let gram = MatMut::from_column_major_slice_mut(&mut matrix, side, side);
        matmul(gram, Accum::Replace, deviations, deviations.transpose(), 1.0, Par::Seq);
        Ok(matrix)
    }

    /// The same matrices by the paper's route: T first, then L, M* and N* from both sides.
    ///
    /// This cancels digits, and tiny terms can get negative variances. For a T of your own, use
    /// [`Operator::two_sided`] directly.
    ///
    /// # Errors
    ///
    /// If the design is not the full one, there are more than 14 factors, or `index` is not one of
    /// the four kinds above.
    pub fn covariance_from_totals(&self, index: Index) -> Result<Vec<f64>, Error> {
        let chain = [Index::SetTotal, Index::Closed, Index::Sobol, Index::Shapley];
        let steps = chain.iter().position(|&link| link == index).ok_or_else(|| {
            Error::Mismatch(format!(
                "`{}` is not on the chain from totals to Shapley effects",
                index.name()
            ))
        })?;
        let (totals, d) = (self.covariance(Index::SetTotal)?, self.design().factor_count());
        let transform = || -> Result<_, ShapeError> {
            let operators: [&dyn Operator; 3] =
                [&TotalToClosed::new(d)?, &ClosedToSobol::new(d)?, &SobolToShapley::new(d)?];
            operators[..steps]
                .iter()
                .try_fold(totals, |matrix, operator| operator.two_sided(matrix))
        };
        transform().map_err(|error| Error::Mismatch(error.to_string()))
    }
}
