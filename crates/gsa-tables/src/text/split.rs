//! Splits a line into cells.

use std::borrow::Cow;

use crate::cell::{is_blank, starts_with_spreadsheet_error, trim};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Separator {
    Tab = b'\t',
    Semicolon = b';',
    Bar = b'|',
    Comma = b',',
    /// Any run of spaces and tabs.
    Blanks = b' ',
}

impl Separator {
    /// Those less likely to occur within a cell come first.
    pub(super) const ALL: [Self; 5] =
        [Self::Tab, Self::Semicolon, Self::Bar, Self::Comma, Self::Blanks];

    /// The cells of `line`, without padding and quotes.
    pub(crate) fn split(self, line: &str) -> impl Iterator<Item = Cow<'_, str>> {
        let mut rest = Some(line);
        std::iter::from_fn(move || {
            let text =
                rest?.trim_start_matches(|c| is_blank(c) && (self == Self::Blanks || !self.is(c)));
            if self == Self::Blanks && text.is_empty() {
                return None;
            }
            let quoted = quoted_length(text).unwrap_or(0);
            let (cell, after) = match text[quoted..].split_once(|c| self.is(c)) {
                Some((unquoted, after)) => (&text[..quoted + unquoted.len()], Some(after)),
                None => (text, None),
            };
            rest = after;
            Some(match trim(cell) {
                cell if quoted == 0 || cell.len() != quoted => cell.into(),
                cell => match &cell[1..quoted - 1] {
                    inner if inner.contains('"') => inner.replace("\"\"", "\"").into(),
                    inner => inner.into(),
                },
            })
        })
    }

    fn is(self, character: char) -> bool {
        character == char::from(self as u8) || (self == Self::Blanks && is_blank(character))
    }
}

/// The length, quotes included, of the quoted cell that starts `text`.
fn quoted_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('"')?;
    loop {
        rest = rest.split_once('"')?.1;
        match rest.strip_prefix('"') {
            Some(after_escape) => rest = after_escape,
            None => return Some(text.len() - rest.len()),
        }
    }
}

/// `line` up to a `#` that starts it or follows a blank, outside quotes. `#N/A` is no comment.
pub(crate) fn without_comment(line: &str) -> &str {
    let mut is_quoted = false;
    let starts_comment = |&at: &usize| {
        is_quoted ^= line.as_bytes()[at] == b'"';
        line.as_bytes()[at] == b'#'
            && !is_quoted
            && line[..at].chars().next_back().is_none_or(is_blank)
            && !starts_with_spreadsheet_error(&line[at..])
    };
    match memchr::memchr2_iter(b'#', b'"', line.as_bytes()).find(starts_comment) {
        Some(at) => line[..at].trim_end_matches(is_blank),
        None => line,
    }
}

/// Whether `line` is drawn across a table, as `----- ----` and `|:--|---:|` are.
pub(crate) fn is_rule(line: &str) -> bool {
    ["---", "===", "___", "───"].iter().any(|stroke| line.contains(stroke))
        && line.chars().all(|c| is_blank(c) || "-=_─+|:,;\"".contains(c))
}

/// Whether a quoted cell goes on past the end of `line`.
pub(crate) fn ends_inside_quotes(line: &str) -> bool {
    let mut rest = line;
    while let Some(at) = rest.find('"') {
        let starts_cell = at == 0 || rest[..at].ends_with([',', ';', '\t', '|', ' ']);
        match starts_cell.then(|| quoted_length(&rest[at..])) {
            Some(Some(length)) => rest = &rest[at + length..],
            Some(None) => return true,
            None => rest = &rest[at + 1..],
        }
    }
    false
}
