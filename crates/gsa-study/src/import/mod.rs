//! Runs made elsewhere: read them, find their design, and hand them to its method.

mod alignment;
mod data;
mod dataset;
mod foreign;
mod ids;
mod layout;
mod load;
mod outputs;
mod own;
mod parts;
mod points;
mod recognition;
mod repeated_inputs;
mod rows;
mod source;
mod table;

pub use data::Data;
pub use dataset::analyze_with_surrogate;
pub use rows::analyze;
