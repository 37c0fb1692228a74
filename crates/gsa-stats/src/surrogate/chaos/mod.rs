//! Sparse polynomial chaos: fit an expansion to some runs, predict with it, and read its Sobol
//! terms from its coefficients.
//!
//! The expansion is g(x) = Σ cₖ ψₖ(x), where each term ψₖ is a product of polynomials that are
//! orthonormal under the inputs' distributions. Its mean is then c₀, and the Sobol term of a set of
//! factors is Σ cₖ² over the terms that hold exactly those factors. See Sudret (2008), *Global
//! sensitivity analysis using polynomial chaos expansions*,
//! <https://doi.org/10.1016/j.ress.2007.04.002>.
//!
//! A fit of p terms to n runs costs O(n·p²). It suits smooth models in which few inputs act
//! together, and does badly on steps and kinks.
//!
//! [`ChaosFitter`] is the way in, and gives a [`Chaos`]. Outputs should be of a size near 1, as
//! [`Units`](crate::units::Units) makes them.
//!
//! | Module | Its step |
//! |---|---|
//! | `quadrature`, `polynomials`, `families` | Build the orthonormal polynomials of each input |
//! | `bounds` | Rule out terms that the runs leave no room for |
//! | `selection` | Add terms greedily |
//! | `validation` | Decide when to stop |
//! | `adaptation` | Rotate the polynomials, so that fewer terms are needed |
//! | `fit` | Take these steps in order |

mod adaptation;
mod bounds;
mod expansion;
mod families;
mod fit;
mod polynomials;
mod quadrature;
mod selection;
mod validation;

pub(crate) use bounds::VarianceBounds;
pub(crate) use expansion::Chaos;
pub(crate) use families::Families;
pub(crate) use fit::{ChaosFitter, Fit, MAX_RUNS, TrainingData, training_count};
pub use polynomials::RecurrenceStep;
pub use selection::select_terms;
