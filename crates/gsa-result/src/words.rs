//! Numbers and lists as they read in a sentence.

/// What stands for a value that is not finite.
pub const MISSING: &str = "–";

/// "a, b and c", or past `most` items "a, b and 7 more".
pub fn join(
    items: impl IntoIterator<Item = impl ToString>,
    conjunction: &str,
    most: usize,
) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > most + 1 {
        let rest = items.drain(most..).count();
        items.push(format!("{rest} more"));
    }
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

/// A list of up to eight items, joined by "and".
pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    join(items, "and", 8)
}

/// 1,234,567.
pub fn count(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// "1 row", "1,024 rows".
pub fn counted(number: u64, thing: &str) -> String {
    format!("{} {thing}{}", count(number), if number == 1 { "" } else { "s" })
}

/// "2.4", "8,300": a number to two digits.
pub fn about(value: f64) -> String {
    let scientific = format!("{value:.1e}");
    match scientific.parse::<f64>() {
        Ok(rounded @ 0.1..10.0) => format!("{rounded:.*}", if rounded < 1.0 { 2 } else { 1 }),
        Ok(rounded @ 10.0..1e15) => count(rounded as u64),
        _ => scientific,
    }
}

/// A share as a percentage of about two digits: "4.5%", "45%", "99.7%".
pub fn percent(share: f64) -> String {
    let percent = 100.0 * share;
    match percent.abs() {
        0.0 => "0%".into(),
        _ if !percent.is_finite() => MISSING.into(),
        ..0.001 | 1e6.. => format!("{percent:.0e}%"),
        size => {
            let decimals = if (99.0..100.0).contains(&size) {
                1
            } else {
                (1.0 - size.log10().floor()).max(0.0) as usize
            };
            format!("{}%", format!("{percent:.decimals$}").parse().unwrap_or(percent))
        }
    }
}

/// "p = 0.03" or "p < 0.001".
pub fn p_value(p: f64) -> String {
    if p < 0.001 { "p < 0.001".into() } else { format!("p = {p:.3}") }
}

/// A number in full, but without a long run of zeros.
pub fn number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A place on an axis, to five digits: "0.25", "2024", "3.1623e6".
pub fn place(at: f64) -> String {
    let rounded = format!("{at:.4e}").parse().ok().filter(|x: &f64| x.is_finite()).unwrap_or(at);
    match rounded.abs() {
        // Dates and time stamps differ in their last digits.
        _ if at.fract() == 0.0 && at.abs() < 1e15 && at != rounded => at.to_string(),
        0.0 | 1e-3..1e6 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// "a" for one factor and "{a, b}" for several.
pub fn set(names: &[String]) -> String {
    if let [only] = names { only.clone() } else { format!("{{{}}}", names.join(", ")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_follow_the_size() {
        assert_eq!([999, 1000, 16_007_216].map(count), ["999", "1,000", "16,007,216"]);
        assert_eq!([5e-4, 0.0449, 0.997, 1.0].map(percent), ["0.05%", "4.5%", "99.7%", "100%"]);
        assert_eq!([3e-7, 1e300, f64::NAN].map(percent), ["3e-5%", "1e302%", "–"]);
        let places = [0.1 + 0.2, 3_162_277.66, 1e7, 20_240_131.0];
        assert_eq!(places.map(place), ["0.3", "3.1623e6", "1e7", "20240131"]);
        assert_eq!([0.987, 2.44, 9.96, 8253.0].map(about), ["0.99", "2.4", "10", "8,300"]);
    }
}
