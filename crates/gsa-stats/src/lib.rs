//! Sobol indices, Shapley effects and total interaction indices, with intervals and tests.
