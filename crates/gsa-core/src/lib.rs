#![doc = include_str!("../README.md")]

mod chain;
mod decomposition;
mod design;
mod index;
mod model;
mod operator;
mod runs;
mod subset;

pub use chain::{ClosedToSobol, SobolToShapley, TotalToClosed};
pub use decomposition::Decomposition;
pub use design::{Design, Form, Row};
pub use index::{Index, Sets};
pub use model::{Cube, FnModel, Model, ModelError};
pub use operator::{Operator, ShapeError, Then, Transpose};
pub use runs::{Curves, Mixtures, Runs};
pub use subset::{SetFunction, Subset};
