//! Gives each column its name and its role: index, numbers or text.

use std::collections::HashSet;

use super::head::Line;
use super::headings::{Headings, may_be_header};
use super::shape::{Record, Shape, column, has_fraction, holds_hashes, holds_text, is_value};
use super::{Decimals, Head, Separator, without_comment};
use crate::cell::{is_text, name_in, trim};
use crate::error::{ErrorKind, Fault, Notices, excerpt};
use crate::names::{heads_hashes, heads_remarks};
use crate::units::is_unit;

/// What becomes of columns of text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TextColumns {
    LeftOut,
    Kept,
    /// Kept, an unnamed index too, since one of them may label the lines of a matrix.
    Labels,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Number,
    Text,
    LeftOut,
}

pub(crate) struct Layout {
    pub(crate) names: Option<Vec<String>>,
    pub(crate) commented_names: Option<Vec<String>>,
    pub(crate) doubtful_header: Option<Vec<String>>,
    /// For each column that is handed out, the place of its cell in a line.
    pub(crate) places: Vec<usize>,
    /// For each cell of a line.
    pub(super) roles: Vec<Role>,
    /// The unnamed index columns that come first.
    pub(super) skipped: usize,
    /// The last line above the numbers that is a heading, or 0.
    pub(super) last_heading: u64,
    /// The header and its units as written, to know them again where files were joined.
    pub(super) header: Vec<String>,
}

impl Layout {
    pub(super) fn detect(
        head: &Head,
        separator: Separator,
        text: TextColumns,
        notices: &mut Notices,
    ) -> Result<(Self, Decimals), Fault> {
        let records: Vec<_> = head
            .lines
            .iter()
            .map(|line| Record { line, cells: head.cells(line, separator) })
            .collect();
        let body = &records[records.len() - head.body().len()..];
        let shape = Shape::of(&records, body, text == TextColumns::Kept);
        let Headings { count, header } = Headings::find(&records, &shape, separator, notices)?;
        let (headings, data) = records.split_at(count);

        let cells = header.as_ref().map(|header| &header.cells[..]);
        let (roles, skipped) = roles(cells, data, &shape, text, notices);
        if !roles.contains(&Role::Number) {
            return Err(ErrorKind::Empty.into());
        }
        let last_line = |line: &Line| line.number + line.text.matches('\n').count() as u64;
        let mut layout = Self {
            names: None,
            commented_names: None,
            doubtful_header: None,
            places: (0..roles.len()).filter(|&index| roles[index] != Role::LeftOut).collect(),
            roles,
            skipped,
            last_heading: headings.last().map_or(0, |record| last_line(record.line)),
            header: Vec::new(),
        };
        if let Some(header) = &header {
            let line = records[header.position].line.number;
            // The index is dropped, so it must hold no measurements.
            if let Some(index) = (0..skipped).find(|&i| column(data, i).any(|c| has_fraction(c))) {
                return Err(ErrorKind::UnnamedColumn(index + 1).at(line));
            }
            if !header.is_numbering {
                layout.names = Some(layout.names(&header.cells, text).map_err(|e| e.at(line))?);
                let lines = headings[header.position..].iter();
                layout.header = lines.map(|record| trim(&record.line.text).to_owned()).collect();
            }
        } else {
            layout.commented_names = layout.commented_names(data[0].line, separator);
            if may_be_header(data, &shape) && shape.spans(data[0].cells.len()) {
                layout.doubtful_header = layout.names(&data[0].cells, text).ok();
            }
        }
        let is_number = |&(index, _): &(usize, _)| layout.roles.get(index) == Some(&Role::Number);
        let values = data.iter().flat_map(|line| line.cells.iter().enumerate().filter(is_number));
        let decimals = Decimals::detect(values, separator, notices);
        Ok((layout, decimals))
    }

    pub(crate) fn width(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn is_text(&self, column: usize) -> bool {
        self.roles[self.places[column]] == Role::Text
    }

    fn names(&self, header: &[String], text: TextColumns) -> Result<Vec<String>, ErrorKind> {
        let mut seen = HashSet::new();
        let name = |&index: &usize| match name_in(&header[index]) {
            name if text == TextColumns::Labels && self.roles[index] == Role::Text => Ok(name),
            name if name.is_empty() => Err(ErrorKind::UnnamedColumn(index + 1)),
            name if !seen.insert(name.clone()) => Err(ErrorKind::RepeatedName(name)),
            name => Ok(name),
        };
        self.places.iter().map(name).collect()
    }

    fn commented_names(&self, first: &Line, separator: Separator) -> Option<Vec<String>> {
        let comment = trim(without_comment(first.comment.as_deref()?));
        // `numpy.savetxt` takes the header as one string, which need not use the file's separator.
        let names = [separator, Separator::Comma, Separator::Blanks]
            .into_iter()
            .map(|separator| separator.split(comment).map(String::from).collect::<Vec<_>>())
            .find(|names| names.len() == self.roles.len() && names.iter().all(|n| is_text(n)))?;
        Some(self.places.iter().map(|&index| names[index].clone()).collect())
    }
}

/// The role of each cell of a line, and how many at its start are an unnamed index.
fn roles(
    header: Option<&[String]>,
    data: &[Record<'_>],
    shape: &Shape,
    text: TextColumns,
    notices: &mut Notices,
) -> (Vec<Role>, usize) {
    // A line that cannot be split, or is the header again, says nothing about a column.
    let lines: Vec<_> = (data.iter().map(|record| &record.cells))
        .filter(|cells| shape.spans(cells.len()) && !header.is_some_and(|h| cells.starts_with(h)))
        .collect();
    let cells = |index: usize| lines.iter().filter_map(move |line| line.get(index));
    let is_text = |index: usize| match header {
        Some(header) if heads_remarks(&header[index]) && cells(index).all(String::is_empty) => true,
        Some(header) if heads_hashes(&header[index]) && holds_hashes(cells(index)) => true,
        // The `m` and `cm` of `1.5 m` and `20 cm` belong to their numbers.
        None if index > shape.margin && cells(index).any(|cell| is_unit(cell)) => false,
        _ => shape.levels.get(index) == Some(&true) || holds_text(cells(index)),
    };
    let mut skipped = match header {
        Some(header) => header.iter().take_while(|name| is_unnamed(name)).count(),
        None if shape.is_labelled() => shape.margin,
        None => 0,
    };
    if text == TextColumns::Labels && skipped > 0 && is_text(skipped - 1) {
        skipped -= 1;
    }
    let role = |index: usize| {
        let name = header.map(|header| &header[index]);
        if index < skipped {
            Role::LeftOut
        } else if !is_text(index) {
            Role::Number
        } else if text == TextColumns::Labels
            || text == TextColumns::Kept && name.is_none_or(|name| !name.is_empty())
        {
            if shape.levels.get(index) == Some(&true)
                && cells(index).any(|cell| is_value(cell))
                && let Some(word) = cells(index).find(|cell| crate::cell::is_text(cell))
            {
                let (place, word) = (index + 1, excerpt(word));
                notices.add(
                    None,
                    format_args!(
                        "column {place} has both numbers and words, which were read as \
                         categories. If {word:?} marks a failed run, write NA for it"
                    ),
                );
            }
            Role::Text
        } else {
            let name = name.filter(|name| !name.is_empty());
            let name = name.map_or((index + 1).to_string(), |name| format!("{:?}", excerpt(name)));
            let advice = "If it marks failed runs, write NA for their values";
            notices.add(None, format_args!("the text column {name} was left out. {advice}"));
            Role::LeftOut
        }
    };
    ((0..header.map_or(shape.filled, <[_]>::len)).map(role).collect(), skipped)
}

fn is_unnamed(name: &str) -> bool {
    // pandas names an index like this when it reads its own file back.
    name.is_empty() || name.starts_with("Unnamed: ")
}
