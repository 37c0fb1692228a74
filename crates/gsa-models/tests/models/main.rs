//! Tests of the public interface, against truth that shares no code with it.

#[cfg(feature = "baseline")]
mod baseline;
mod builtins;
mod cell_fate;
mod linear;
mod linear_errors;
mod linear_oracle;
mod network;
#[cfg(feature = "ode")]
mod phage_lambda;
mod support;
mod truth;
