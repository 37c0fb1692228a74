//! The crate against closed forms and naive oracles.

mod measures;
mod morris;
mod oracles;
