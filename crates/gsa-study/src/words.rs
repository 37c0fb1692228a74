//! Numbers and lists as they read in a sentence.

/// "a, b and c", or past `most` items "a, b and 7 more".
pub(crate) fn join(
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
pub(crate) fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    join(items, "and", 8)
}

/// 1,234,567.
pub(crate) fn count(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// A share as a percentage of about two digits.
pub(crate) fn percent(share: f64) -> String {
    let percent = 100.0 * share;
    match percent.abs() {
        0.0 => "0%".into(),
        ..0.001 => format!("{percent:.0e}%"),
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
pub(crate) fn p_value(p: f64) -> String {
    if p < 0.001 { "p < 0.001".into() } else { format!("p = {p:.3}") }
}

/// A number in full, but without a long run of zeros.
pub(crate) fn number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// "a" for one factor and "{a, b}" for several.
pub(crate) fn set(names: &[String]) -> String {
    if let [only] = names { only.clone() } else { format!("{{{}}}", names.join(", ")) }
}

pub(crate) fn index(index: gsa_stats::Index) -> &'static str {
    use gsa_stats::Index::*;
    match index {
        FirstOrder => "first-order index",
        Total | SetTotal => "total index",
        Shapley => "Shapley effect",
        Sobol => "Sobol term",
        TotalInteraction => "total interaction index",
        Closed => "closed index",
        Superset => "superset importance",
        Dual => "dual term",
        _ => "index",
    }
}
