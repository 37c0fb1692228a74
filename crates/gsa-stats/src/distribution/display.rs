//! A distribution in words.

use std::fmt;

use super::notation::{call, number};
use super::{Distribution, Kind, LEAST_SCORE};

/// Its name and parameters, to six digits.
///
/// ```
/// let law = gsa_stats::Distribution::normal(1.0 / 3.0, 2e-9)?.truncated(0.0, 1.0)?;
/// assert_eq!(law.to_string(), "normal(mean = 0.333333, sd = 2e-9) on [0, 1]");
/// # Ok::<(), gsa_stats::DistributionError>(())
/// ```
impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ends =
            || [("min", self.quantile(LEAST_SCORE)), ("max", self.quantile(1.0 - LEAST_SCORE))];
        f.write_str(&match &self.0 {
            Kind::Constant(value) => format!("constant {}", number(*value)),
            Kind::Integer(_) => call("integer", &ends()),
            Kind::Discrete(_) => call("discrete", &ends()),
            Kind::Continuous(law) => law.description(),
            Kind::Custom(_) => "custom".into(),
        })
    }
}
