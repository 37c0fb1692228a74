//! Formulas as models: text is compiled once, then evaluated at many points at a time.
//!
//! A formula is one or more lines `name = expression`. Each line may use the inputs and the lines
//! above it, and any line can be an output.
//!
//! ```
//! use gsa_core::Model;
//! use gsa_formula::Formula;
//!
//! let text = "
//!     area = pi * r^2    # of the base
//!     volume = area * h
//! ";
//! let cylinder = Formula::parse(text, &["r", "h"], None)?;
//! assert_eq!(cylinder.output_names(), ["volume"]);
//!
//! let (r, h) = ([1.0, 2.0], [2.0, 0.5]);
//! let mut volume = [0.0; 2];
//! cylinder.evaluate(&[&r, &h], &mut [&mut volume])?;
//! assert_eq!(volume, [std::f64::consts::TAU; 2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The language
//!
//! From the loosest to the tightest, the operators are `or`, `and`, `not`, the comparisons, `+ -`,
//! `* /`, the sign, and `^` or `**`. So `-x^2` is −(x²), and `2^3^2` is 512. There are the usual
//! functions, `if(condition, a, b)`, `pi` and `e`. Any name can be written in back quotes.
//! `docs/formulas.md` in the repository is the reference.
//!
//! # Errors
//!
//! A [`FormulaError`] has a kind, a place in the text, and a message that says how to mend it.
//!
//! ```
//! use gsa_formula::{ErrorKind, Formula};
//!
//! let error = Formula::parse("2 * raduis", &["radius"], None).unwrap_err();
//! assert_eq!(error.kind(), ErrorKind::UnknownName);
//! assert_eq!(error.span(), Some(4..10));
//! assert_eq!(error.to_string(), "`raduis` is not an input or an earlier line: did you mean `radius`?");
//! ```
//!
//! # Evaluation
//!
//! Equal subexpressions are computed once, and constant ones when the text is parsed. The rest
//! runs on tiles of points that fit the cache, with the widest vector instructions of the CPU.
//! On the corners of a [`Cube`](gsa_core::Cube), a subexpression of k inputs takes only 2^k values,
//! and [`evaluate_cube`](gsa_core::Model::evaluate_cube) computes no more vectors than that.
//!
//! An output has the same bits by either route and on every machine, or is NaN on all.

mod elementary;
mod error;
mod evaluate;
mod formula;
mod functions;
mod graph;
mod kernel;
mod lexer;
mod parser;
mod program;
mod scope;
mod slots;
mod table;

pub use error::{ErrorKind, FormulaError};
pub use formula::Formula;
