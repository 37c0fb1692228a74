//! Tells title, header, index column and numbers apart.

use std::collections::HashSet;

use super::head::Line;
use super::{Decimals, Head, Separator, without_comment};
use crate::cell::{is_number, is_text, name_in, trim};
use crate::error::{ErrorKind, Fault, Notices, excerpt};

pub(crate) struct Layout {
    pub(crate) names: Option<Vec<String>>,
    pub(crate) commented_names: Option<Vec<String>>,
    /// The columns of values.
    pub(crate) width: usize,
    /// The columns of index or labels that come before the values.
    pub(super) skipped: usize,
    /// The later columns that hold words, such as a status, and are left out.
    pub(super) remarks: Vec<usize>,
    /// Whether the last skipped column is text.
    pub(crate) labelled: bool,
    /// The last line above the numbers that is a title or header, or 0.
    pub(super) last_heading: u64,
    /// The header as written, to know it again where files were joined.
    pub(super) header: Option<String>,
}

/// A line of the head, split.
struct Record<'a> {
    line: &'a Line,
    cells: Vec<String>,
}

/// The columns that the numbers fill.
#[derive(Clone, Copy)]
struct Shape {
    /// Empty columns on the left.
    margin: usize,
    /// The cells of a line, up to the last column that is ever filled.
    filled: usize,
    /// The cells of a line, those after trailing separators included.
    cells: usize,
    /// Whether the first column after the margin is text.
    labelled: bool,
}

impl Layout {
    /// A named column of text on the left is skipped if `allow_labels`, and else left to fail.
    pub(super) fn detect(
        head: &Head,
        separator: Separator,
        allow_labels: bool,
        notices: &mut Notices,
    ) -> Result<(Self, Decimals), Fault> {
        let records: Vec<_> =
            head.lines.iter().map(|line| Record { line, cells: line.cells(separator) }).collect();
        let shape = Shape::of(&records, &records[records.len() - head.body().len()..]);
        let numbered = has_numbered_header(&records, separator);
        let start = if numbered { 1 } else { first_numbers(&records, shape)? };
        let (headings, data) = records.split_at(start);

        let header = match headings.last() {
            Some(record) => header_cells(record, data, shape, separator)?,
            None => None,
        };
        if let ([.., above, last], Some(_)) = (headings, &header)
            && separator != Separator::Blanks
            && shape.filled > shape.margin + 1
            && above.line.number + 1 == last.line.number
            && filled_length(&above.cells) == filled_length(&last.cells)
        {
            return Err(ErrorKind::TwoHeaders.at(last.line.number));
        }
        for title in &headings[..start - usize::from(header.is_some())] {
            let text = excerpt(trim(&title.line.text));
            notices.add(title.line.number, format_args!("{text:?} was skipped as a title"));
        }

        let unnamed = header.iter().flatten().take_while(|name| is_unnamed(name)).count();
        let skipped = match shape.labelled && allow_labels {
            true => shape.margin + 1,
            false if header.is_some() => unnamed,
            false => 0,
        };
        let columns = header.as_ref().map_or(shape.filled, Vec::len);
        let mut remarks = Vec::new();
        if let (Some(header), false) = (&header, allow_labels) {
            remarks.extend((skipped + 1..columns).filter(|&index| holds_words(data, index)));
            for name in remarks.iter().map(|&index| excerpt(&header[index])) {
                let advice = "If it marks failed runs, write NA for their values";
                notices.add(None, format_args!("the text column {name:?} was left out. {advice}"));
            }
        }
        let mut layout = Self {
            names: None,
            commented_names: None,
            width: columns.saturating_sub(skipped + remarks.len()),
            skipped,
            remarks,
            labelled: shape.labelled && skipped == shape.margin + 1,
            last_heading: 0,
            header: None,
        };
        if layout.width == 0 {
            return Err(ErrorKind::Empty.into());
        }
        if let Some(Record { line, .. }) = headings.last() {
            layout.last_heading = line.number + line.text.matches('\n').count() as u64;
        }
        match (header, headings.last()) {
            (Some(header), Some(Record { line, .. })) => {
                check_index(data, unnamed).map_err(|kind| kind.at(line.number))?;
                if header.iter().any(|name| is_number(name)) && !(numbered && unnamed > 0) {
                    notices.add(
                        line.number,
                        "this line was read as the header, though it holds numbers",
                    );
                }
                if !numbered {
                    let names = names(layout.values_in(&header));
                    layout.names = Some(names.map_err(|kind| kind.at(line.number))?);
                    layout.header = Some(trim(&line.text).to_owned());
                }
            }
            _ => layout.commented_names = commented_names(data[0].line, separator, layout.width),
        }
        let values = data.iter().flat_map(|record| layout.values_in(&record.cells));
        let decimals = Decimals::detect(values.map(|(_, cell)| cell), separator, notices);
        Ok((layout, decimals))
    }

    /// Those of a line's `cells` that hold its values, each with its index in the line.
    pub(super) fn values_in<C: IntoIterator>(
        &self,
        cells: C,
    ) -> impl Iterator<Item = (usize, C::Item)> {
        let cells = cells.into_iter().enumerate().skip(self.skipped);
        cells.filter(|(index, _)| !self.remarks.contains(index))
    }
}

impl Shape {
    /// The commonest width in the `body` is the table's.
    fn of(records: &[Record<'_>], body: &[Record<'_>]) -> Self {
        let widths = || body.iter().map(|record| record.cells.len());
        let frequency = |width| widths().filter(|&other| other == width).count();
        let cells = widths().max_by_key(|&width| (frequency(width), width)).unwrap_or(0);
        let fits =
            |line: &&Vec<String>| line.len() == cells && line.iter().any(|cell| is_number(cell));
        let lines = || records.iter().map(|record| &record.cells).filter(fits);
        let filled = lines().map(|line| filled_length(line)).max().unwrap_or(cells);
        let margin = lines()
            .filter_map(|line| line.iter().position(|cell| !cell.is_empty()))
            .min()
            .unwrap_or(0);
        let mut body = body.iter().map(|record| &record.cells).filter(|line| line.len() == cells);
        let labelled = margin + 1 < filled && body.all(|line| is_text(&line[margin]));
        Self { margin, filled, cells, labelled }
    }
}

fn filled_length(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

fn is_unnamed(name: &str) -> bool {
    // pandas names an index like this when it reads its own file back.
    name.is_empty() || name.starts_with("Unnamed: ")
}

fn column<'a>(data: &'a [Record<'_>], index: usize) -> impl Iterator<Item = &'a String> {
    data.iter().filter_map(move |record| record.cells.get(index))
}

/// Whether a column has words, and nothing that could be a number, however it is spelled.
fn holds_words(data: &[Record<'_>], index: usize) -> bool {
    let is_word = |cell: &String| cell.starts_with(char::is_alphabetic);
    column(data, index).all(|cell| cell.is_empty() || is_word(cell))
        && column(data, index).any(|cell| is_text(cell))
}

fn integers<'a>(cells: impl Iterator<Item = &'a String>) -> Option<Vec<i64>> {
    cells.map(|cell| cell.parse().ok()).collect()
}

fn counts_from(first: i64, numbers: Option<Vec<i64>>) -> bool {
    numbers.is_some_and(|numbers| numbers.iter().zip(first..).all(|(&a, b)| a == b))
}

/// Whether the first line is the `,0,1,2` or `0,1,2` that pandas puts over unnamed columns.
fn has_numbered_header(records: &[Record<'_>], separator: Separator) -> bool {
    let [first, data @ ..] = records else { return false };
    match first.cells.as_slice() {
        _ if data.is_empty() || separator == Separator::Blanks => false,
        [index, names @ ..] if index.is_empty() => {
            counts_from(0, integers(names.iter())) && integers(column(data, 0)).is_some()
        }
        names => {
            let has_fractions = |index| column(data, index).any(|cell| cell.contains('.'));
            names.len() >= 3
                && counts_from(0, integers(names.iter()))
                && (0..names.len()).all(has_fractions)
        }
    }
}

/// The position of the first line of numbers. A damaged one counts, so that it fails when it is
/// read and is not lost as a title.
fn first_numbers(records: &[Record<'_>], shape: Shape) -> Result<usize, Fault> {
    let is_data = |record: &Record<'_>| {
        let cells = &record.cells;
        let values = cells.get(shape.margin + usize::from(shape.labelled)..).unwrap_or_default();
        let numbers = values.iter().filter(|cell| is_number(cell)).count();
        let texts = values.iter().filter(|cell| is_text(cell)).count();
        let is_wide = (shape.filled..=shape.cells).contains(&cells.len());
        // Whole numbers after a name may be names too, such as years.
        let has_fraction = values.iter().any(|cell| is_number(cell) && cell.contains(['.', ',']));
        let starts_with_number =
            values.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| is_number(cell));
        match shape.labelled {
            true => numbers > 0 && (texts == 0 || is_wide && starts_with_number),
            false => starts_with_number && (is_wide || numbers >= texts) || is_wide && has_fraction,
        }
    };
    let first = records.iter().position(is_data);
    first.ok_or_else(|| match records {
        [_, .., last] => {
            let index = last.cells.iter().rposition(|cell| is_text(cell)).unwrap_or(0);
            ErrorKind::not_a_number(index, &last.cells[index]).at(last.line.number)
        }
        _ => ErrorKind::Empty.into(),
    })
}

/// A cell for each column if `record` is a header, and none if it is a title.
fn header_cells(
    record: &Record<'_>,
    data: &[Record<'_>],
    shape: Shape,
    separator: Separator,
) -> Result<Option<Vec<String>>, Fault> {
    // This tells Excel the separator.
    if record.line.text.starts_with("sep=") {
        return Ok(None);
    }
    // A `#` may be part of a name, as in `run #`.
    let uncut: Vec<String> = separator.split(&record.line.text).map(Into::into).collect();
    for cells in [&uncut, &record.cells] {
        if (shape.filled..=shape.cells).contains(&filled_length(cells)) {
            return Ok(Some(cells[..filled_length(cells)].to_vec()));
        }
    }
    // R's `write.table` leaves out the index's cell.
    let index = || integers(column(data, 0));
    let found = filled_length(&record.cells);
    let has_index = shape.labelled
        || counts_from(0, index())
        || counts_from(1, index())
        || found > 1 && index().is_some();
    if found == record.cells.len() && found + 1 == shape.filled && has_index {
        return Ok(Some([&[String::new()], &record.cells[..]].concat()));
    }
    let names = record.cells.iter().filter(|cell| !cell.is_empty()).count();
    match separator {
        Separator::Blanks => Ok(None),
        _ if names < 2 => Ok(None),
        _ if record.cells.len() >= shape.filled && found < shape.filled => {
            Err(ErrorKind::UnnamedColumn(found + 1).at(record.line.number))
        }
        _ => Err(ErrorKind::Width { expected: shape.filled, found }.at(record.line.number)),
    }
}

/// Makes sure that the `unnamed` first columns, which are dropped, hold no measurements.
fn check_index(data: &[Record<'_>], unnamed: usize) -> Result<(), ErrorKind> {
    let is_fraction = |cell: &String| is_number(cell) && cell.contains(['.', ',']);
    match (0..unnamed).find(|&index| column(data, index).any(is_fraction)) {
        Some(index) => Err(ErrorKind::UnnamedColumn(index + 1)),
        None => Ok(()),
    }
}

fn names<'a>(header: impl Iterator<Item = (usize, &'a String)>) -> Result<Vec<String>, ErrorKind> {
    let mut seen = HashSet::new();
    let name = |(index, cell): (usize, &String)| match name_in(cell) {
        _ if cell.is_empty() => Err(ErrorKind::UnnamedColumn(index + 1)),
        name if !seen.insert(name.clone()) => Err(ErrorKind::RepeatedName(name)),
        name => Ok(name),
    };
    header.map(name).collect()
}

fn commented_names(first: &Line, separator: Separator, width: usize) -> Option<Vec<String>> {
    let comment = trim(without_comment(first.comment.as_deref()?));
    // `numpy.savetxt` takes the header as one string, which need not use the file's separator.
    [separator, Separator::Comma, Separator::Blanks]
        .into_iter()
        .map(|separator| separator.split(comment).map(String::from).collect::<Vec<_>>())
        .find(|names| names.len() == width && names.iter().all(|name| is_text(name)))
}
