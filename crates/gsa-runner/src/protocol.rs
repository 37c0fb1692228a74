//! The text that goes to a program and comes back.

use crate::{CommandSpec, Outcome};

/// Appends the shortest text that reads back as `value`. Whole numbers have no `.0`, so that a
/// program can read them as integers.
pub(crate) fn push_number(text: &mut Vec<u8>, value: f64) {
    let mut digits = zmij::Buffer::new();
    let number = digits.format(value);
    text.extend(number.strip_suffix(".0").unwrap_or(number).as_bytes());
}

/// As much of `text` as a message should quote.
pub(crate) fn text_start(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Plain CSV: it is read by a program, not by a spreadsheet.
pub(crate) fn chunk_as_csv(spec: &CommandSpec, points: &[&[f64]]) -> Vec<u8> {
    let quote = |name: &String| match name.contains([',', '"', '\r', '\n']) {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name.clone(),
    };
    let names = if spec.seed_column { &spec.value_names() } else { &spec.inputs };
    let mut text = names.iter().map(quote).collect::<Vec<_>>().join(",").into_bytes();
    for point in points {
        for (input, &value) in point[..names.len()].iter().enumerate() {
            text.push(if input == 0 { b'\n' } else { b',' });
            match spec.word(input, value) {
                Some(word) => text.extend(quote(word).as_bytes()),
                None => push_number(&mut text, value),
            }
        }
    }
    text.push(b'\n');
    text
}

/// The outcome of each of `runs`, or why the lines cannot be matched to them.
pub(crate) fn parse_chunk(
    printed: &[u8],
    runs: usize,
    names: &[String],
) -> Result<Vec<Outcome>, String> {
    let printed = String::from_utf8_lossy(printed);
    let mut lines = filled_lines(&printed).peekable();
    lines.next_if(|line| cells(line).map(|cell| cell.trim_matches('"')).eq(names));
    let outcomes = lines.map(|line| parse_line(line, names)).collect::<Result<Vec<_>, _>>()?;
    match outcomes.len() {
        0 => Err("printed no outputs".to_owned()),
        lines if lines != runs => {
            Err(format!("printed {lines} lines of outputs instead of {runs}"))
        }
        _ => Ok(outcomes),
    }
}

/// The outcome on the last line of `text`, which is only the end of the output if it `is_cut`.
pub(crate) fn parse_last_line(
    text: &[u8],
    is_cut: bool,
    names: &[String],
) -> Result<Outcome, String> {
    let text = String::from_utf8_lossy(text);
    // What is left of a cut line may look like a number.
    let whole_lines = if is_cut { text.split_once('\n').unwrap_or_default().1 } else { &text };
    match filled_lines(whole_lines).next_back() {
        Some(line) => parse_line(line, names),
        None if is_cut => {
            Err("ended its output with a flood instead of a line of numbers".to_owned())
        }
        None => Err("gave no outputs".to_owned()),
    }
}

fn filled_lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.trim_start_matches('\u{feff}')
        .split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty())
}

/// Only one kind of separator counts in a line, so that `1,5 2,5` is not four numbers.
fn cells(line: &str) -> Box<dyn Iterator<Item = &str> + '_> {
    match [';', ','].into_iter().find(|&separator| line.contains(separator)) {
        Some(separator) => Box::new(line.split(separator).map(str::trim)),
        None => Box::new(line.split_whitespace()),
    }
}

fn parse_line(line: &str, names: &[String]) -> Result<Outcome, String> {
    let values = cells(line).map(parse_number).collect::<Option<Vec<_>>>();
    let Some(values) = values.filter(|values| values.len() == names.len()) else {
        let expected = if names.len() == 1 {
            "one number".to_owned()
        } else {
            format!("{} numbers", names.len())
        };
        return Err(format!("gave {:?} instead of {expected}", text_start(line)));
    };
    Ok(match values.iter().position(|value| !value.is_finite()) {
        Some(output) => Outcome::Failed(format!("gave {} for {}", values[output], names[output])),
        None => Outcome::Outputs(values),
    })
}

/// Also takes R's `NA` and Fortran's `1D-3` and `1.0-100`.
fn parse_number(cell: &str) -> Option<f64> {
    if cell == "NA" {
        return Some(f64::NAN);
    }
    cell.parse()
        .or_else(|_| cell.replace(['d', 'D'], "e").parse())
        .ok()
        .or_else(|| parse_without_e(cell))
}

/// Fortran drops the `E` to make room for an exponent's third digit.
fn parse_without_e(cell: &str) -> Option<f64> {
    let (mantissa, exponent) = cell.split_at_checked(cell.len().checked_sub(4)?)?;
    let is_exponent = matches!(exponent.as_bytes(), [b'+' | b'-', b'1'..=b'9', ..]);
    (is_exponent && mantissa.contains('.'))
        .then(|| format!("{mantissa}e{exponent}").parse().ok())?
}
