//! Reference models, exact linear Gaussian indices and Goda's Shapley estimator.
