//! What the text of one cell means, and how to write text that stays text.

use std::borrow::Cow;

const FAILED_RUN: [&str; 9] =
    ["NA", "N/A", "<NA>", "null", "none", "missing", "nan(ind)", "-nan(ind)", "-1.#IND"];
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"];
/// False and true, as programs and spreadsheets in several languages write them.
const BOOLEANS: [&str; 10] =
    ["false", "true", ".false.", ".true.", "falsch", "wahr", "faux", "vrai", "falso", "verdadero"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    /// A value and the mark it was written with. `NA` and its like are NaN.
    Number(f64, Option<DecimalMark>),
    Boolean(bool),
    Text,
}

impl Cell {
    pub(crate) fn parse(text: &str) -> Self {
        let text = text.trim();
        if text.is_empty() {
            return Self::Empty;
        }
        if let Ok(value) = fast_float2::parse(text) {
            return Self::Number(value, text.contains('.').then_some(DecimalMark::Point));
        }
        if FAILED_RUN.iter().chain(&SPREADSHEET_ERRORS).any(|word| text.eq_ignore_ascii_case(word))
        {
            return Self::Number(f64::NAN, None);
        }
        if let Some(k) = BOOLEANS.iter().position(|word| text.eq_ignore_ascii_case(word)) {
            return Self::Boolean(k % 2 == 1);
        }
        Self::parse_respelled(text).or_else(|| Self::parse_fortran(text)).unwrap_or(Self::Text)
    }

    /// Reads `1.0-100`: Fortran drops the `E` to make room for a third digit.
    fn parse_fortran(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_at_checked(text.len().checked_sub(4)?)?;
        let is_exponent =
            matches!(exponent.as_bytes(), [b'+' | b'-', b'1'..=b'9', b'0'..=b'9', b'0'..=b'9']);
        let value = (is_exponent && mantissa.contains('.'))
            .then(|| fast_float2::parse(format!("{mantissa}e{exponent}")).ok())??;
        Some(Self::Number(value, Some(DecimalMark::Point)))
    }

    /// Reads decimal commas, Fortran's `D` exponent and the typographic minus.
    fn parse_respelled(text: &str) -> Option<Self> {
        let mut buffer = [0; 128];
        let mut length = 0;
        let mut mark = None;
        for character in text.chars() {
            *buffer.get_mut(length)? = match character {
                '.' | ',' => {
                    mark = Some(if character == '.' {
                        DecimalMark::Point
                    } else {
                        DecimalMark::Comma
                    });
                    b'.'
                }
                'd' | 'D' => b'e',
                '−' => b'-',
                other => u8::try_from(other).ok()?,
            };
            length += 1;
        }
        let value = fast_float2::parse(&buffer[..length]).ok()?;
        // The `1,` of `1, 2` is a number and a separator.
        (!text.ends_with(',') && !text.starts_with(',')).then_some(Self::Number(value, mark))
    }
}

pub(crate) fn is_number(text: &str) -> bool {
    matches!(Cell::parse(text), Cell::Number(..) | Cell::Boolean(_))
}

pub(crate) fn is_text(text: &str) -> bool {
    Cell::parse(text) == Cell::Text
}

/// Whether a cell of a column of text has no value. There, `none` is a word like any other.
pub(crate) fn is_absent_text(text: &str) -> bool {
    match Cell::parse(text) {
        Cell::Empty => true,
        Cell::Number(value, _) => value.is_nan() && !text.eq_ignore_ascii_case("none"),
        Cell::Boolean(_) | Cell::Text => false,
    }
}

/// Whether text is meant as a number, as `2 m`, `$1,234.50`, `<0.1` and `10^-6` are. A date, a
/// time and an identifier such as `3f9a71` or `01_b` are not.
pub(crate) fn is_misspelled_number(text: &str) -> bool {
    // NumPy's `repr`.
    let text = text.strip_prefix("np.float64").unwrap_or(text);
    let number = text.trim_start_matches(|c: char| "+-−–<>≤≥~≈=$€£([.' ".contains(c));
    let rest = number.trim_start_matches(|c: char| c.is_numeric() || ".,'’".contains(c));
    let digits = &number[..number.len() - rest.len()];
    let is_date = digits.matches('.').count() == 2
        && digits.split('.').nth(1).is_some_and(|m| m.len() < 3)
        || rest.starts_with(['-', '/']) && rest.matches(['-', '/']).count() > 1;
    let is_identifier = rest.starts_with(['_', ':'])
        || rest.starts_with(char::is_alphanumeric)
            && !digits.contains(['.', ','])
            && rest.matches(char::is_numeric).count() > 2;
    number.starts_with(|c: char| c.is_ascii_digit()) && !is_date && !is_identifier && is_text(text)
}

pub(crate) fn starts_with_spreadsheet_error(text: &str) -> bool {
    SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

/// Whether the mark in a number like `1,234` or `12.500` may group thousands.
pub(crate) fn may_group_thousands(number: &str) -> bool {
    let digits = number.trim().trim_start_matches(['+', '-', '−']);
    digits.split_once([',', '.']).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && !high.starts_with('0')
            && low.len() == 3
            && low.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// `text` as a finished CSV cell that a spreadsheet shows as text and never runs as a formula.
///
/// What could be taken for a formula or a number gets a leading apostrophe, which this crate's
/// readers remove. Quotes are added where they are needed.
///
/// ```
/// use gsa_tables::text_cell;
///
/// assert_eq!(text_cell("depth"), "depth");
/// assert_eq!(text_cell(""), "");
/// assert_eq!(text_cell("=cmd()"), "'=cmd()");
/// assert_eq!(text_cell("a, b"), "\"a, b\"");
/// ```
pub fn text_cell(text: &str) -> Cow<'_, str> {
    let guarded = if needs_apostrophe(text) { format!("'{text}").into() } else { Cow::from(text) };
    if text.contains([',', ';', '|', '\t', '"', '#', '\r', '\n']) || trim(text) != text {
        format!("\"{}\"", guarded.replace('"', "\"\"")).into()
    } else {
        guarded
    }
}

/// Undoes the apostrophe of [`text_cell`].
pub(crate) fn name_in(cell: &str) -> String {
    cell.strip_prefix('\'').filter(|name| needs_apostrophe(name)).unwrap_or(cell).to_owned()
}

pub(crate) fn needs_apostrophe(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@', '\'']) || is_number(text)
}

/// Blanks, with the invisible marks that editors and joined files leave behind.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}
