//! How the name and parameters of a distribution are written.

/// Such as `normal(mean = 0, sd = 1)`.
pub(super) fn call(name: &str, parameters: &[(&str, f64)]) -> String {
    let shown = parameters.iter().map(|&(key, value)| format!("{key} = {}", number(value)));
    format!("{name}({})", shown.collect::<Vec<_>>().join(", "))
}

/// The `value` to six digits, with an exponent only if it is very large or small.
pub(super) fn number(value: f64) -> String {
    match format!("{value:.5e}").parse().unwrap_or(value) {
        short if short == 0.0 || (1e-4..1e6).contains(&f64::abs(short)) => format!("{short}"),
        short => format!("{short:e}"),
    }
}
