//! The lines of a parameter file, and the numbers in their cells.

use crate::cell::{Cell, is_number, trim};
use crate::error::{ErrorKind, Fault, Notices, excerpt};
use crate::formats::{Content, Source};
use crate::limits::MOST_PARAMETER_CELLS;
use crate::missing::Missing;
use crate::text::{Decimals, Head, Separator, ends_inside_quotes, is_rule, without_comment};

#[derive(Clone)]
pub(super) struct Record {
    pub(super) line: u64,
    /// Up to the last that is filled. There is at least one.
    pub(super) cells: Vec<String>,
    /// The comment just above, without its `#`, and its line.
    pub(super) comment: Option<(u64, String)>,
}

pub(super) fn read(notices: &mut Notices) -> Result<(Vec<Record>, Separator), Fault> {
    let Content::Text(mut lines, separator) = Source::open(None, notices)?.content else {
        return Err(Fault::format("a .npy array has no names, so it cannot be a parameter file"));
    };
    let head = Head::read(&mut lines, &Missing::default())?;
    let separator = separator.map_or_else(|| head.separator(3, notices), Ok)?;
    let (mut records, mut comment, mut room) = (Vec::new(), None, MOST_PARAMETER_CELLS);
    while lines.advance()? {
        let (line, text) = (lines.number(), String::from_utf8_lossy(lines.current()));
        if ends_inside_quotes(without_comment(&text)) {
            let cause = "a quotation mark is not closed on its line".to_owned();
            return Err(ErrorKind::Parameter(cause).at(line));
        }
        let cells = separator.split(without_comment(&text)).take(room + 1);
        let mut cells: Vec<String> = cells.map(Into::into).collect();
        // A long cell counts as several.
        room = room.checked_sub(cells.len().max(text.len() / 64)).ok_or_else(|| {
            Fault::format("this is too large for a parameter file, which has one input a line")
        })?;
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if !cells.is_empty() && !is_rule(&text) {
            records.push(Record { line, cells, comment: comment.take() });
        } else if let Some(text) = trim(&text).strip_prefix('#').filter(|text| !is_rule(text)) {
            comment = Some((line, text.to_owned()));
        }
    }
    // A table need not start in the first column.
    let indent = |record: &Record| record.cells.iter().take_while(|cell| cell.is_empty()).count();
    let margin = records.iter().map(indent).min().unwrap_or(0);
    records.iter_mut().for_each(|record| drop(record.cells.drain(..margin)));
    Ok((records, separator))
}

pub(super) fn is_absent(cell: &str) -> bool {
    match Cell::parse(cell) {
        Cell::Empty => true,
        Cell::Number(value, _) => value.is_nan(),
        Cell::Boolean(_) => false,
        Cell::Text => cell == "-",
    }
}

/// The finite numbers in the cell at `index`. `refuse` words the error for anything else.
pub(super) fn numbers_in(
    index: usize,
    cell: &str,
    decimals: &mut Decimals,
    refuse: impl Fn(String) -> ErrorKind,
) -> Result<Vec<f64>, ErrorKind> {
    let number = |word| match decimals.value(index, word) {
        Ok(value) if value.is_finite() && matches!(Cell::parse(word), Cell::Number(..)) => {
            Ok(value)
        }
        Ok(_) | Err(ErrorKind::NotANumber { .. }) => Err(refuse(excerpt(word))),
        Err(other) => Err(other),
    };
    words(cell).into_iter().map(number).collect()
}

/// The numbers of a cell such as `0 1 0.5` or `[0, 1]`; else the whole cell.
pub(super) fn words(cell: &str) -> Vec<&str> {
    if let Some(list) = cell.strip_prefix('[').and_then(|cell| cell.strip_suffix(']')) {
        return list.split(", ").collect();
    }
    let words: Vec<_> = cell.split(' ').filter(|word| !word.is_empty()).collect();
    // `1 000` is one number with its thousands grouped.
    let is_group =
        |word: &&str| word.split(['.', ',']).next().is_some_and(|whole| whole.len() == 3);
    let is_list = words.len() > 1
        && words.iter().all(|word| is_number(word))
        && !words[1..].iter().all(is_group);
    if is_list { words } else { vec![cell] }
}
