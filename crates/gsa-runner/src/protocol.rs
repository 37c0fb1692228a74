//! The text that goes to a program and comes back.

use crate::header::Header;
use crate::reading::Text;
use crate::{CommandSpec, Outcome};

/// Appends the shortest text that reads back as `value`. Whole numbers have no `.0`, so that a
/// program can read them as integers.
pub(crate) fn push_number(text: &mut Vec<u8>, value: f64) {
    let mut digits = zmij::Buffer::new();
    let number = digits.format(value);
    text.extend(number.strip_suffix(".0").unwrap_or(number).as_bytes());
}

/// The same text by itself.
pub(crate) fn number_text(value: f64) -> String {
    let mut text = Vec::new();
    push_number(&mut text, value);
    String::from_utf8_lossy(&text).into_owned()
}

/// As many of these `names` as a message should list.
pub(crate) fn some_of(names: &[String]) -> String {
    const MOST: usize = 12;
    let listed =
        Vec::from_iter(names.iter().take(MOST).map(|name| format!("{:?}", text_start(name))));
    listed.join(", ") + if names.len() > MOST { ", …" } else { "" }
}

/// As much of `text` as a message should quote.
pub(crate) fn text_start(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Plain CSV: it is read by a program, not by a spreadsheet.
pub(crate) fn chunk_as_csv(spec: &CommandSpec, points: &[&[f64]], has_seeds: bool) -> Vec<u8> {
    let quote = |name: &String| match name.contains([',', '"', '\r', '\n']) {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name.clone(),
    };
    let names = if has_seeds { &spec.value_names() } else { &spec.inputs };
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
    let is_plain_header =
        |line: &&str| cells(line).iter().map(|cell| cell.trim_matches('"')).eq(names);
    let header = match lines.next_if(is_plain_header) {
        Some(_) => None,
        None => lines.peek().and_then(|line| Header::naming_all(line, names)),
    };
    let outcome = |line| {
        let values = parse_line(line, header.as_ref(), names)?;
        Ok(require_finite(values, names).map_or_else(Outcome::Failed, Outcome::Outputs))
    };
    let lines = lines.skip(header.is_some().into());
    let outcomes = lines.map(outcome).collect::<Result<Vec<_>, String>>()?;
    match outcomes.len() {
        0 => Err("printed no outputs".to_owned()),
        lines if lines != runs => {
            Err(format!("printed {lines} lines of outputs instead of {runs}"))
        }
        _ => Ok(outcomes),
    }
}

/// Where each output stands in what a chunk has `printed`.
pub(crate) fn chunk_sources(printed: &[u8], names: &[String]) -> Vec<String> {
    let printed = String::from_utf8_lossy(printed);
    let header = filled_lines(&printed).next().and_then(|line| Header::naming_all(line, names));
    (0..names.len())
        .map(|output| format!("standard output, {}", place(header.as_ref(), output)))
        .collect()
}

/// Where an `output` stands on its line.
fn place(header: Option<&Header>, output: usize) -> String {
    match header {
        Some(header) => format!("under {:?}", header.headings[header.columns[output]]),
        None => format!("number {}", output + 1),
    }
}

/// The outputs on the last line of a text.
pub(crate) struct LastLine {
    pub(crate) values: Vec<f64>,
    /// Where each stands on the line.
    pub(crate) places: Vec<String>,
    /// How many lines of as many numbers the text ends with.
    pub(crate) lines_alike: usize,
}

pub(crate) fn parse_last_line(text: &Text, names: &[String]) -> Result<LastLine, String> {
    let mut above = filled_lines(&text.content).rev();
    let Some(line) = above.next() else {
        return Err(match text.is_cut() {
            true => "ended its output with a flood instead of a line of numbers".to_owned(),
            false => "gave no outputs".to_owned(),
        });
    };
    let head = Vec::from_iter(filled_lines(text.head.as_deref().unwrap_or_default()));
    // The head's last line may be cut.
    let whole_head = head.into_iter().rev().skip(1);
    let header = Header::above(line, above.clone().chain(whole_head), names, text.is_file())?;
    let values = require_finite(parse_line(line, header.as_ref(), names)?, names)?;
    let width = cells(line).len();
    let is_alike = |line: &&str| cells(line).into_iter().filter_map(parse_number).count() == width;
    Ok(LastLine {
        values,
        places: (0..names.len()).map(|output| place(header.as_ref(), output)).collect(),
        lines_alike: 1 + above.take_while(is_alike).count(),
    })
}

fn filled_lines(text: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    text.trim_start_matches('\u{feff}')
        .split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty())
}

/// Only one kind of separator counts in a line, so that `1,5 2,5` is not four numbers. One may end
/// the line, as a loop that prints it after each value leaves it.
pub(crate) fn cells(line: &str) -> Vec<&str> {
    match [';', ','].into_iter().find(|&separator| line.contains(separator)) {
        Some(separator) => line.split_terminator(separator).map(str::trim).collect(),
        None => line.split_whitespace().collect(),
    }
}

fn parse_line(line: &str, header: Option<&Header>, names: &[String]) -> Result<Vec<f64>, String> {
    let cells = cells(line);
    let values: Option<Vec<f64>> = match header {
        Some(header) if header.spans(line) => {
            header.columns.iter().map(|&column| parse_number(cells.get(column)?)).collect()
        }
        Some(_) => None,
        None => cells.into_iter().map(parse_number).collect(),
    };
    values.filter(|values| values.len() == names.len()).ok_or_else(|| {
        let expected = match header.map_or(names.len(), |header| header.headings.len()) {
            1 => "one number".to_owned(),
            count => format!("{count} numbers"),
        };
        format!("gave {:?} instead of {expected}", text_start(line))
    })
}

fn require_finite(values: Vec<f64>, names: &[String]) -> Result<Vec<f64>, String> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(output) => Err(format!("gave {} for {}", values[output], names[output])),
        None => Ok(values),
    }
}

/// Also takes R's `NA`, the typographic minus, and Fortran's `1D-3` and `1.0-100`.
pub(crate) fn parse_number(cell: &str) -> Option<f64> {
    if cell == "NA" {
        return Some(f64::NAN);
    }
    cell.parse()
        .or_else(|_| cell.replace(['d', 'D'], "e").replace('−', "-").parse())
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
