//! Numbers with as many digits as they deserve.

use gsa_study::{Interval, StudyResult};

/// 1,234,567.
pub(crate) fn count(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// A number with so many significant `digits`, with an exponent only where that is shorter.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value == 0.0 { "0".into() } else { value.to_string() };
    }
    let scientific = format!("{value:.*e}", digits - 1);
    match scientific.rsplit_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        Some(exponent) if (-4..digits.max(6) as i32).contains(&exponent) => {
            format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize)
        }
        _ => scientific,
    }
}

/// The estimate and the ends of its interval, down to the leading digit or two of its width.
pub(crate) fn interval(Interval { estimate, low, high, .. }: Interval) -> [String; 3] {
    let place = |value: f64| value.abs().log10().floor();
    let digits = |value| {
        if high > low {
            (place(value) - place((high - low) / 4.0) + 1.0).clamp(1.0, 15.0)
        } else {
            6.0
        }
    };
    [estimate, low, high].map(|value| significant(value, digits(value) as usize))
}

/// A share and the ends of its interval, with so many `decimals`, or an exponent where those would
/// show only zeros.
pub(crate) fn share(
    Interval { estimate, low, high, .. }: Interval,
    decimals: usize,
) -> [String; 3] {
    let is_tiny = estimate.abs().max(high.abs()) < 10f64.powi(-(decimals as i32));
    [estimate, low, high].map(|value| match value {
        0.0 => "0".into(),
        _ if is_tiny => format!("{value:.0e}"),
        _ => format!("{value:.decimals$}"),
    })
}

/// The decimals that suit a table of these shares: three, or more if every interval is narrow.
pub(crate) fn share_decimals(shares: impl Iterator<Item = Interval>) -> usize {
    let widest = shares.map(|share| share.high - share.low).fold(0.0, f64::max);
    if widest > 0.0 { (1.0 - widest.log10()).ceil().clamp(3.0, 8.0) as usize } else { 6 }
}

pub(crate) fn p_value(p: f64) -> String {
    match p {
        ..1e-15 => "<1e-15".into(),
        ..0.001 => format!("{p:.0e}"),
        _ => format!("{p:.3}"),
    }
}

/// "95%".
pub(crate) fn level(result: &StudyResult) -> String {
    format!("{}%", (result.level * 1e8).round() / 1e6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_follow_the_size() {
        let shown =
            [0.0, 9.9996, 1234.5678, -0.000123456, 1.5e-7, 3e12].map(|value| significant(value, 4));
        assert_eq!(shown, ["0", "10.00", "1235", "-0.0001235", "1.500e-7", "3.000e12"]);
        assert_eq!([999, 1000, 16_007_216].map(count), ["999", "1,000", "16,007,216"]);
    }
}
