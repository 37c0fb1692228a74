//! A number in running text: `after` and `regex`.

use std::sync::LazyLock;

use regex_lite::{Regex, RegexBuilder};

use super::Text;
use crate::protocol::{cells, parse_number, text_start};

/// What programs print where a value would stand, if they have none.
const NO_VALUE: &str = "nan inf infinity na n/a null none undefined failed unknown diverged no not";
/// The first letters of suffixes that may scale a number, as in `4.7k` and `3ms`.
const SCALES: &str = "TGMkKmuµμnpf";

/// What follows the `1.5` of `1.5E`, `1.5Q-3`, `1.5 E-3` and `1.5 x 10^3`.
static EXPONENT: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?:[eED](?:\s|$)|Q\d| *[eEdDQ][+-]| *[*x×·] *10)").expect("it is valid")
});

/// What follows the `10` of `at 10 min: 36.2`.
static REST_OF_LABEL: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^ *[^\s=:,;]* *(?:=|: ) *[-+−]?\.?\d").expect("it is valid"));

/// The first number after the last `label`, and where it stands.
///
/// The number is on the label's line, or else alone starts the next. Any further one would be another
/// quantity's.
pub(super) fn after(text: &Text, label: &str) -> Result<(f64, String), String> {
    let content = &text.content;
    let is_whole_word = |&(start, _): &(usize, &str)| {
        let end = start + label.len();
        !(label.starts_with(is_in_word) && content[..start].ends_with(is_in_word)
            || label.ends_with(is_in_word) && content[end..].starts_with(is_in_word))
    };
    let mut starts = content.rmatch_indices(label).filter(is_whole_word).map(|(start, _)| start);
    let Some(start) = starts.next() else {
        let how = if content.contains(label) { ", other than within a longer word" } else { "" };
        return Err(format!("{} does not hold {label:?}{how}", searched(text)));
    };
    let mut lines = content[start + label.len()..].split(['\n', '\r']).map(str::trim);
    let rest = lines.next().unwrap_or_default();
    let value = match rest.contains(|c: char| c.is_alphanumeric() || c == '*') {
        true if label.trim_end().ends_with(':') => first_number(&format!(":{rest}"), false),
        true => first_number(rest, label.trim_end().ends_with('=')),
        // Several numbers there would be a table's, and the label only its last heading.
        false => match lines.find(|line| !line.is_empty()) {
            Some(line) if cells(line).into_iter().filter_map(parse_number).count() < 2 => {
                first_number(line, true)
            }
            _ => Ok(None),
        },
    };
    let goes_on = |start: usize| label_goes_on(&content[start + label.len()..]);
    if matches!(value, Ok(Some(_)))
        && goes_on(start) == Some(true)
        && let Some(exact) = starts.find(|&start| goes_on(start) == Some(false))
    {
        return Err(format!(
            "{label:?} starts two labels: in {}, and in {}. Let `after` go on to the `=` or `:`",
            source(text, exact),
            source(text, start)
        ));
    }
    let source = source(text, start);
    match value {
        Ok(Some(value)) => Ok((value, source)),
        Ok(None) => Err(format!("no number follows {label:?} in {source}")),
        Err(doubt) => Err(format!("{doubt}, in {source}. A `regex` can take just its digits")),
    }
}

/// Whether more words come before the `=` or `:` in the `rest` of a text after a label. `None` if
/// the line has neither before a number. What stands in brackets does not count.
fn label_goes_on(rest: &str) -> Option<bool> {
    let (mut depth, mut has_word, mut previous) = (0, false, ' ');
    for letter in rest.chars().take_while(|letter| !"\n\r".contains(*letter)) {
        match letter {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            _ if depth > 0 => {}
            '=' | ':' => return Some(has_word),
            '0'..='9' if !is_in_word(previous) => return None,
            _ => has_word |= is_in_word(letter),
        }
        previous = letter;
    }
    None
}

/// The first group of the last match of a `pattern`, and where it stands.
pub(super) fn matching(text: &Text, pattern: &str) -> Result<(f64, String), String> {
    let Some(groups) = compile(pattern)?.captures_iter(&text.content).last() else {
        return Err(format!("nothing in {} matches '{pattern}'", searched(text)));
    };
    let found = groups.iter().skip(1).flatten().next();
    let found = found.or(groups.get(0).filter(|_| groups.len() == 1));
    let (start, found) = found.map_or((0, ""), |found| (found.start(), found.as_str().trim()));
    match parse_number(found) {
        Some(value) => Ok((value, source(text, start))),
        None => Err(format!(
            "'{pattern}' takes {:?} from {}, which is no number",
            text_start(found),
            text.name
        )),
    }
}

pub(super) fn compile(pattern: &str) -> Result<Regex, String> {
    let built = RegexBuilder::new(pattern).multi_line(true).crlf(true).build();
    built.map_err(|error| format!("`regex` is not valid: {error}"))
}

/// The labels in lines such as `gain = 47` that `after` could read, each with its value.
pub(crate) fn labelled_numbers(text: &Text) -> Vec<(&str, f64)> {
    const MOST_LINES: usize = 200;
    let mut found = Vec::new();
    for line in text.content.lines().rev().take(MOST_LINES) {
        for (end, _) in line.rmatch_indices(['=', ':']) {
            let start = line[..end].rfind(['=', ':', ',', ';']).map_or(0, |mark| mark + 1);
            let label = line[start..end].trim_start_matches(|c: char| !c.is_alphabetic());
            // In `a = 1e3 b = 2` the second label begins after the first value.
            let label =
                if start > 0 { label.split_whitespace().last() } else { Some(label.trim()) };
            if let Some(label) = label.filter(|label| (1..=40).contains(&label.len()))
                && found.iter().all(|&(known, _)| known != label)
                && let Ok(Some(value)) = first_number(&line[end + 1..], true)
            {
                found.push((label, value));
            }
        }
    }
    found.reverse();
    found
}

fn searched(text: &Text) -> String {
    if text.is_cut() { format!("the end of {}", text.name) } else { text.name.clone() }
}

/// The line that holds the byte `at`.
fn source(text: &Text, at: usize) -> String {
    let start = text.content[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1);
    let line = text.content[start..].split(['\n', '\r']).next().unwrap_or_default();
    let words = Vec::from_iter(line.split_whitespace().take(40));
    format!("{}, {:?}", text.name, text_start(&words.join(" ")))
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The first number in the `rest` of a line that is no part of a word or a unit.
///
/// Once it `is_due`, as after `=`, no word may come first. An error is a number with two readings.
fn first_number(mut rest: &str, mut is_due: bool) -> Result<Option<f64>, String> {
    // SPICE echoes a measurement that it could not make, with the numbers of the request.
    if rest.ends_with("failed!") {
        return Ok(None);
    }
    let mut is_past_colon = false;
    while let Some(next) = rest.chars().next() {
        // A row of dots that leads up to a number holds no decimal point.
        if rest.starts_with("..") {
            rest = rest.trim_start_matches('.');
            continue;
        }
        let length = number_length(rest);
        if length > 0 {
            if !is_due && !is_past_colon && REST_OF_LABEL.is_match(&rest[length..]) {
                let number = &rest[..length];
                return Err(format!("{number} may be part of the label; if so, add it to `after`"));
            }
            return unambiguous(rest, length);
        }
        let word =
            &rest[..rest.find(|c| !is_in_word(c) && !"^/.-".contains(c)).unwrap_or(rest.len())];
        let bare = word.trim_matches(['-', '.']);
        let is_no_value = NO_VALUE.split(' ').any(|none| bare.eq_ignore_ascii_case(none));
        if is_no_value || rest.starts_with("***") {
            return Ok(None);
        }
        let bracket = rest.strip_prefix(['(', '[']).and_then(|rest| rest.split_once([')', ']']));
        let is_unit_or_index = |(inside, rest): &(&str, &str)| {
            parse_number(inside.trim()).is_none() || rest.trim_start().starts_with(['=', ':'])
        };
        rest = match bracket.filter(is_unit_or_index) {
            Some((_, rest)) if !is_due => rest,
            _ if is_in_word(next) && is_due => return Ok(None),
            _ if is_in_word(next) => &rest[word.len()..],
            // A sign that stands apart from its digits must not be lost.
            _ if matches!(next, '-' | '−' | '–') && (is_due || is_past_colon) => {
                return Ok(None);
            }
            _ => &rest[next.len_utf8()..],
        };
        is_due |= next == '=';
        is_past_colon |= next == ':';
    }
    Ok(None)
}

/// The length of the number that `text` starts with, or 0.
fn number_length(text: &str) -> usize {
    let digits = text.trim_start_matches(['+', '-', '−']);
    let digits = digits.strip_prefix('.').unwrap_or(digits);
    if !digits.starts_with(|c: char| c.is_ascii_digit()) {
        return 0;
    }
    let most = text.find(|c: char| !c.is_ascii_digit() && !"+-−.eEdD".contains(c));
    let is_number = |&length: &usize| text.get(..length).and_then(parse_number).is_some();
    (1..=most.unwrap_or(text.len()).min(400)).rev().find(is_number).unwrap_or(0)
}

/// The number in the first `length` bytes, unless what follows might belong to it.
fn unambiguous(text: &str, length: usize) -> Result<Option<f64>, String> {
    let (number, suffix) = text.split_at(length);
    let whole = text_start(text.split_whitespace().next().unwrap_or(text));
    if suffix.starts_with('#') && number.ends_with('.') {
        // Microsoft's `1.#INF` and `1.#QNAN`.
        Ok(None)
    } else if suffix.starts_with(|c| SCALES.contains(c)) {
        Err(format!("the letters of {whole:?} may be a unit or a factor"))
    } else if EXPONENT.is_match(suffix) {
        Err(format!("{:?} has an exponent that is cut short or stands apart", text_start(text)))
    } else if goes_on(number, suffix) {
        Err(format!("{whole:?} may be one number or several"))
    } else {
        Ok(parse_number(number))
    }
}

/// Whether a `suffix` is a mark and digits that may be part of the `number` before it.
fn goes_on(number: &str, suffix: &str) -> bool {
    let [mark, b'0'..=b'9', ..] = suffix.as_bytes() else { return false };
    match mark {
        // `1,5` and `1.234,5`, but not `1.25,3` or `1.234,5.678`.
        b',' => number
            .split_once('.')
            .is_none_or(|(_, decimals)| decimals.len() == 3 && !suffix.contains('.')),
        // Full columns of Fortran touch, as in `1.0E+00-2.0E+00`.
        b'+' | b'-' => !number.contains(['e', 'E', 'd', 'D']),
        _ => b".:/'_x^".contains(mark),
    }
}
