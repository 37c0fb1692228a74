//! How a field writes its value: the `10.4f` of `{Q:10.4f}`.

use std::fmt;

use crate::protocol::number_text;

const MOST_WIDTH: usize = 999;
/// Enough digits for any double to read back as itself.
const ALL_DIGITS: usize = 17;

/// A field's format, `[<>][+][0][width][.precision][defgs]`, which means what it does in Python.
///
/// A width alone writes as many digits as fit.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct Format {
    text: String,
    /// By default, words stand on the left and numbers on the right.
    is_left: Option<bool>,
    has_plus: bool,
    has_zeros: bool,
    width: Option<usize>,
    precision: Option<usize>,
    notation: Option<char>,
}

impl Format {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let is_left = text.starts_with(['<', '>']).then(|| text.starts_with('<'));
        let rest = &text[usize::from(is_left.is_some())..];
        let has_plus = rest.starts_with('+');
        let rest = &rest[usize::from(has_plus)..];
        let notation = rest.chars().next_back().filter(|&letter| "deEfgGs".contains(letter));
        let sizes = &rest[..rest.len() - usize::from(notation.is_some())];
        let size = |digits: &str| {
            let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit());
            digits.parse().ok().filter(|&size| is_plain && size <= MOST_WIDTH)
        };
        let (width, precision) = match sizes.split_once('.') {
            Some(_) if matches!(notation, Some('d' | 's')) => return None,
            Some((width, precision)) => (width, Some(size(precision)?)),
            None => (sizes, None),
        };
        let has_zeros = width.starts_with('0');
        let width = if width.is_empty() { None } else { Some(size(width)?) };
        let format =
            Self { text: text.into(), is_left, has_plus, has_zeros, width, precision, notation };
        (!text.is_empty()).then_some(format)
    }

    /// Whether it can write a category's word, or else a number.
    pub(crate) fn suits(&self, is_word: bool) -> bool {
        match self.notation {
            Some(letter) => (letter == 's') == is_word,
            None => !is_word || self.precision.is_none() && !self.has_plus && !self.has_zeros,
        }
    }

    /// The text of a number, without padding. It may be too wide.
    pub fn digits(&self, value: f64) -> String {
        let signed = |digits: String| match self.has_plus && !digits.starts_with('-') {
            true => format!("+{digits}"),
            false => digits,
        };
        let precision = self.precision.unwrap_or(6);
        let digits = match self.notation {
            Some('d') => format!("{:.0}", value.round() + 0.0),
            Some('f') => format!("{value:.precision$}"),
            Some('e' | 'E') => scientific(value, precision),
            None if self.precision.is_none() => {
                let fixed = (1..=ALL_DIGITS).rev().map(|digits| general(value, digits));
                let scientific =
                    (0..ALL_DIGITS).rev().map(|decimals| format!("{value:.decimals$e}"));
                let shortest = signed(number_text(value));
                if self.fits(&shortest) {
                    return shortest;
                }
                let error = |text: &String| text.parse().map_or(0.0, |x: f64| (x - value).abs());
                let fitting = fixed.chain(scientific).map(signed).filter(|text| self.fits(text));
                return fitting.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(shortest);
            }
            _ => general(value, precision.max(1)),
        };
        signed(if matches!(self.notation, Some('E' | 'G')) {
            digits.to_uppercase()
        } else {
            digits
        })
    }

    /// Whether `text` stays within the width.
    pub fn fits(&self, text: &str) -> bool {
        self.width.is_none_or(|width| text.chars().count() <= width)
    }

    /// Fills the width.
    pub(crate) fn pad(&self, text: &str, is_word: bool) -> String {
        let width = self.width.unwrap_or(0);
        if self.is_left.unwrap_or(is_word) {
            format!("{text:<width$}")
        } else if self.has_zeros && !is_word {
            let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
            format!("{sign}{digits:0>room$}", room = width.saturating_sub(sign.len()))
        } else {
            format!("{text:>width$}")
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn mantissa_and_exponent(value: f64, decimals: usize) -> (String, i32) {
    let text = format!("{value:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.into(), exponent.parse().unwrap_or(0))
}

/// C's `%e`.
fn scientific(value: f64, decimals: usize) -> String {
    let (mantissa, exponent) = mantissa_and_exponent(value, decimals);
    format!("{mantissa}e{exponent:+03}")
}

/// C's `%g`.
fn general(value: f64, digits: usize) -> String {
    let without_zeros = |text: String| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text,
    };
    let (mantissa, exponent) = mantissa_and_exponent(value, digits - 1);
    match usize::try_from(digits as i32 - 1 - exponent) {
        Ok(decimals) if exponent >= -4 => without_zeros(format!("{value:.decimals$}")),
        _ => format!("{}e{exponent:+03}", without_zeros(mantissa)),
    }
}
