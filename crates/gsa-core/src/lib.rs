//! Set functions, implicit operators, and the model and design traits of sensitivity analysis.

mod model;

pub use model::{Cube, FnModel, Model, ModelError};
