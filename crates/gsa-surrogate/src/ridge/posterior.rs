//! Bayesian linear regression, with a prior variance for each coefficient.

use faer::Mat;

use crate::algebra::{Cholesky, columns, dot, lower_gram, product, scaled_columns};

/// A feature is passed over if it could explain less than this part of one run's noise.
const NEGLIGIBLE: f64 = 1e-4;

pub(super) struct Posterior {
    /// The features that are in use, by their numbers and times their prior deviations.
    kept: Vec<usize>,
    scaled: Mat<f64>,
    /// Of the smaller of their two Gram matrices, plus the noise.
    cholesky: Cholesky,
    noise: f64,
    pub(super) coefficients: Vec<f64>,
    pub(super) residuals: Vec<f64>,
    /// Half the squares of the residuals and of the coefficients, each over its variance.
    pub(super) misfit: f64,
}

impl Posterior {
    /// Of the `targets` on some `features`, each with its variance. `None` if the numbers break down.
    pub(super) fn new(features: &[(&[f64], f64)], targets: &[f64], noise: f64) -> Option<Self> {
        let counts = |(x, variance): (&[f64], f64)| variance * dot(x, x) > NEGLIGIBLE * noise;
        let kept = Vec::from_iter((0..features.len()).filter(|&k| counts(features[k])));
        let scaled = scaled_columns(targets.len(), kept.iter().map(|&k| features[k]));

        let sides = Mat::from_fn(targets.len(), 1, |run, _| targets[run]);
        let pull = |sides: &Mat<f64>| product(scaled.transpose(), sides.as_ref());
        let (cholesky, white) = if kept.len() < targets.len() {
            let cholesky = Cholesky::new(lower_gram(scaled.transpose()), noise)?;
            let white = cholesky.solve(pull(&sides));
            (cholesky, white)
        } else {
            let cholesky = Cholesky::new(lower_gram(scaled.as_ref()), noise)?;
            let white = pull(&cholesky.solve(sides.clone()));
            (cholesky, white)
        };
        let residuals = sides - product(scaled.as_ref(), white.as_ref());
        let misfit = (residuals.squared_norm_l2() / noise + white.squared_norm_l2()) / 2.0;
        let mut coefficients = vec![0.0; features.len()];
        for (&k, white) in kept.iter().zip(white.col_as_slice(0)) {
            coefficients[k] = features[k].1.sqrt() * white;
        }
        let residuals = residuals.col_as_slice(0).to_vec();
        misfit.is_finite().then_some(Self {
            kept,
            scaled,
            cholesky,
            noise,
            coefficients,
            residuals,
            misfit,
        })
    }

    /// Half the logarithm of the determinant of the targets' covariance.
    pub(super) fn complexity(&self) -> f64 {
        let beyond = self.residuals.len().saturating_sub(self.kept.len()) as f64;
        (self.cholesky.log_determinant() + beyond * self.noise.ln()) / 2.0
    }

    /// For each coefficient, the part of its prior variance that the targets remove. These sum to
    /// the fit's degrees of freedom (MacKay 1992).
    pub(super) fn freedoms(&self) -> Vec<f64> {
        let of_kept: Vec<f64> = if self.kept.len() < self.residuals.len() {
            let inverse = self.cholesky.inverse();
            (0..self.kept.len()).map(|k| 1.0 - self.noise * inverse[(k, k)]).collect()
        } else {
            let mut whitened = self.scaled.clone();
            self.cholesky.forward(whitened.as_mut());
            columns(&whitened).map(|column| dot(column, column)).collect()
        };
        let mut freedoms = vec![0.0; self.coefficients.len()];
        self.kept.iter().zip(of_kept).for_each(|(&k, part)| freedoms[k] = part.clamp(0.0, 1.0));
        freedoms
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orthogonal_features_shrink_one_by_one() {
        // With 3 runs, 2 features are solved for directly and 3 through the runs.
        let axes = [[2.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 3.0]];
        let (targets, variance, noise) = ([1.0, -2.0, 0.5], 0.7, 0.3);
        for count in [2, 3] {
            let features = Vec::from_iter(axes[..count].iter().map(|x| (&x[..], variance)));
            let posterior = Posterior::new(&features, &targets, noise).unwrap();
            let signal = |k: usize| if k < count { variance * axes[k][k].powi(2) } else { 0.0 };
            for k in 0..count {
                let freedom = signal(k) / (signal(k) + noise);
                assert!((posterior.freedoms()[k] - freedom).abs() < 1e-12);
                assert!(
                    (posterior.coefficients[k] * axes[k][k] - freedom * targets[k]).abs() < 1e-12
                );
            }
            let density =
                |k: usize| (signal(k) + noise).ln() + targets[k].powi(2) / (signal(k) + noise);
            let loss = (0..3).map(density).sum::<f64>() / 2.0;
            assert!((posterior.misfit + posterior.complexity() - loss).abs() < 1e-12);
        }
    }
}
