//! Surrogates against closed forms, and against naive sums over their own predictions.

mod bad_input;
mod dependence;
mod effects;
mod indices;
mod intervals;
mod outputs;
mod reproducibility;
mod ridges;
mod support;
mod unseen;
