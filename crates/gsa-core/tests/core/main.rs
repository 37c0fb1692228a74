//! `gsa-core` against dense matrices and plain enumeration.

mod operators;
mod sets;
