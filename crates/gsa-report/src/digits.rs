//! Numbers with as many digits as they deserve.

use gsa_result::{Interval, StudyResult};

use crate::words::{MISSING, percent};

/// JSON saves infinities as it does NaN, so they must be shown alike.
pub(crate) fn finite(value: f64) -> f64 {
    if value.is_finite() { value } else { f64::NAN }
}

/// A number with so many `decimals`, unless it is too large for them to matter.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() || value.abs() >= 1e6 {
        return significant(value, 3);
    }
    let text = format!("{value:.decimals$}");
    if text.contains(|digit| matches!(digit, '1'..='9')) { text } else { text.replace('-', "") }
}

/// Rounded down, so that no fit passes for perfect, with the digits that tell it from 1.
pub(crate) fn r_squared(value: f64) -> String {
    let decimals = (1.0 - place(1.0 - finite(value))).clamp(2.0, 8.0);
    let steps = 10f64.powf(decimals);
    fixed(
        (finite(value).clamp(-1e6, 1.0) * steps).floor().clamp(f64::MIN, steps - 1.0) / steps,
        decimals as usize,
    )
}

/// The share that a fit leaves over, as a percentage.
pub(crate) fn unexplained(share: f64) -> String {
    if share < 1e-5 { "under 0.001%".into() } else { percent(share) }
}

/// The power of ten of the leading digit.
fn place(value: f64) -> f64 {
    value.abs().log10().floor()
}

/// A number with so many significant `digits`, with an exponent only where that is shorter.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value == 0.0 { "0".into() } else { MISSING.into() };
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
    let (last, size) = (place((high - low) / 4.0), low.abs().max(high.abs()));
    [estimate, low, high].map(|value| match low < high {
        false => plain(value),
        true if (1e-4..1e6).contains(&size) => fixed(value, -last as usize),
        true => significant(value, ((place(value) - last + 1.0) as usize).clamp(1, 15)),
    })
}

/// Up to six digits, with no zeros to fill them.
fn plain(value: f64) -> String {
    let rounded = |digits: usize| format!("{value:.*e}", digits - 1).parse::<f64>();
    significant(value, (1..6).find(|&digits| rounded(digits) == rounded(6)).unwrap_or(6))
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
        _ if is_tiny && value.is_finite() => format!("{value:.0e}"),
        _ => fixed(value, decimals),
    })
}

/// The decimals that suit a table of these shares: three, or more if every interval is narrow.
pub(crate) fn share_decimals(shares: impl IntoIterator<Item = Interval>) -> usize {
    let widths = shares.into_iter().map(|share| share.high - share.low);
    let widest = widths.filter(|width| width.is_finite()).fold(0.0, f64::max);
    if widest > 0.0 { (1.0 - widest.log10()).ceil().clamp(3.0, 6.0) as usize } else { 6 }
}

pub(crate) fn p_value(p: f64) -> String {
    match p {
        ..1e-15 => "<1e-15".into(),
        ..0.001 => format!("{p:.0e}"),
        _ => fixed(p, 3),
    }
}

/// "95%".
pub(crate) fn level(result: &StudyResult) -> String {
    format!("{}%", (result.level.clamp(0.0, 1.0) * 1e8).round() / 1e6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_follow_the_size() {
        let shown =
            [0.0, 9.9996, 1234.5678, -0.000123456, 1.5e-7, 3e12].map(|value| significant(value, 4));
        assert_eq!(shown, ["0", "10.00", "1235", "-0.0001235", "1.500e-7", "3.000e12"]);
        assert_eq!([3.0, 15.6, 1.0 / 3.0, 250.0].map(plain), ["3", "15.6", "0.333333", "250"]);
        assert_eq!([0.9376, 0.999685, 1.0].map(r_squared), ["0.937", "0.99968", "0.99999999"]);
    }

    #[test]
    fn an_interval_ends_on_one_decimal_place() {
        let mut value = Interval::default();
        (value.estimate, value.low, value.high) = (-0.0004, -0.0081, 0.0063);
        assert_eq!(interval(value), ["0.000", "-0.008", "0.006"]);
    }
}
