//! Formulas as models for sensitivity analysis.
