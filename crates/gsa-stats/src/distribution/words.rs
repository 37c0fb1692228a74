//! A distribution in words.

use std::fmt;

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

pub(super) fn call(name: &str, parameters: &[(&str, f64)]) -> String {
    let shown = parameters.iter().map(|&(key, value)| format!("{key} = {}", number(value)));
    format!("{name}({})", shown.collect::<Vec<_>>().join(", "))
}

pub(super) fn number(value: f64) -> String {
    match format!("{value:.5e}").parse().unwrap_or(value) {
        short if short == 0.0 || (1e-4..1e6).contains(&f64::abs(short)) => format!("{short}"),
        short => format!("{short:e}"),
    }
}
