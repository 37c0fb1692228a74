//! The restricted likelihood of any kernel matrix.
//!
//! The runs have the covariance σ²(K + ηI). The mean and σ² are solved for. With P the inverse of
//! K + ηI with the mean projected out, and α = Py, the gradient in K is H = ½(P − ααᵀ/σ²).
//!
//! The likelihood often gains from a prior variance far above the outputs', with a tiny η. But α is
//! then so large that the indices lose their digits, and raising η afterwards ruins the fit. So the
//! loss also has a penalty on their rounding error.

use faer::Mat;

use super::centres::MAX_ROUNDING;
use crate::algebra::{Cholesky, dot};

/// The penalty is half this times the squared logarithm of the rounding error's excess.
const STIFFNESS: f64 = 4.0;

/// The negative logarithm of the likelihood, and its derivatives.
pub(super) struct Restricted {
    pub(super) value: f64,
    /// The lower triangle of H.
    pub(super) slope: Mat<f64>,
    /// In the logarithm of the nugget.
    pub(super) by_nugget: f64,
}

impl Restricted {
    /// From the lower triangle of the `kernel`. The `nugget` is η over the mean of its diagonal, so
    /// that it bounds the condition number. `None` if the numbers break down.
    pub(super) fn new(kernel: Mat<f64>, outputs: &[f64], nugget: f64) -> Option<Self> {
        let n = outputs.len();
        let diagonal = kernel.diagonal().column_vector().sum() / n as f64;
        let ridge = nugget * diagonal;
        let cholesky = Cholesky::new(kernel, ridge)?;

        let sides = Mat::from_fn(n, 2, |run, side| [1.0, outputs[run]][side]);
        let solved = cholesky.solve(sides);
        let (of_ones, of_outputs) = (solved.col_as_slice(0), solved.col_as_slice(1));
        let precision: f64 = of_ones.iter().sum();
        let mean = of_outputs.iter().sum::<f64>() / precision;
        let alpha: Vec<f64> = of_outputs.iter().zip(of_ones).map(|(y, u)| y - mean * u).collect();
        let freedom = (n - 1) as f64;
        let variance = dot(&alpha, outputs) / freedom;
        let value = (freedom * variance.ln() + cholesky.log_determinant() + precision.ln()) / 2.0;

        let squares = dot(&alpha, &alpha);
        let excess = (f64::EPSILON * diagonal * diagonal * squares / MAX_ROUNDING).ln().max(0.0);
        let (value, pull) = (value + STIFFNESS * excess * excess / 2.0, STIFFNESS * excess);
        // A change D in K changes α by −PDα.
        let again = cholesky.solve(Mat::from_fn(n, 1, |run, _| alpha[run]));
        let shift = dot(of_ones, &alpha) / precision;
        let beta = again.col_as_slice(0).iter().zip(of_ones).map(|(x, u)| x - shift * u);
        let beta: Vec<f64> = beta.map(|x| pull * x / squares).collect();

        let mut slope = cholesky.inverse();
        for j in 0..n {
            let (u, a, b) = (of_ones[j] / precision, alpha[j], beta[j]);
            let lower = slope.col_as_slice_mut(j).iter_mut().zip(of_ones).zip(&alpha).zip(&beta);
            for (((h, ui), ai), bi) in lower.skip(j) {
                *h = (*h - ui * u - ai * (a / variance)) / 2.0 - ai * b - bi * a;
            }
        }
        let trace = slope.diagonal().column_vector().sum();
        // The ridge and the rounding error move with K's diagonal.
        (0..n).for_each(|j| slope[(j, j)] += (nugget * trace + 2.0 * pull / diagonal) / n as f64);
        value.is_finite().then_some(Self { value, slope, by_nugget: ridge * trace })
    }
}
