//! The first lines of a text file, and the separator that they show.

use super::split::is_rule;
use super::{Lines, Separator, without_comment};
use crate::cell::{is_blank, is_number, is_text, trim};
use crate::error::{ErrorKind, Fault, Notices};
use crate::limits::{MOST_COLUMNS, too_wide};
use crate::missing::Missing;

const MOST_LINES: usize = 200;
/// Of a very wide table, [`FEWEST_LINES`] are enough once they are this long.
const MOST_BYTES: usize = 1 << 18;
const FEWEST_LINES: usize = 16;

pub(super) struct Line {
    pub(super) number: u64,
    pub(super) text: String,
    /// The comment just above, without its `#`.
    pub(super) comment: Option<String>,
}

/// The first lines that hold more than separators, rules and comments. There is at least one.
pub(crate) struct Head {
    pub(super) lines: Vec<Line>,
    missing: Missing,
}

impl Head {
    /// Reads the head and rewinds `source`.
    pub(crate) fn read(source: &mut Lines, missing: &Missing) -> Result<Self, Fault> {
        let mut lines = Vec::new();
        let mut comment = None;
        let mut bytes = 0;
        while lines.len() < if bytes < MOST_BYTES { MOST_LINES } else { FEWEST_LINES }
            && source.advance()?
        {
            let number = source.number();
            source.close_quotes()?;
            let text = String::from_utf8_lossy(source.current()).into_owned();
            let is_empty = |c| is_blank(c) || ",;|\"".contains(c);
            if without_comment(&text).chars().all(is_empty) || is_rule(&text) {
                comment = trim(&text).strip_prefix('#').map(Into::into).or(comment);
                continue;
            }
            let is_too_wide = |by: Separator| by.split(&text).nth(MOST_COLUMNS).is_some();
            if text.len() > MOST_COLUMNS && Separator::ALL.into_iter().any(is_too_wide) {
                return Err(too_wide());
            }
            bytes += text.len();
            lines.push(Line { number, text, comment: comment.take() });
        }
        source.rewind();
        if lines.is_empty() {
            Err(ErrorKind::Empty.into())
        } else {
            Ok(Self { lines, missing: missing.clone() })
        }
    }

    pub(super) fn cells(&self, line: &Line, separator: Separator) -> Vec<String> {
        let cells = separator.split(without_comment(&line.text));
        cells.map(|cell| self.missing.respell(cell).into()).collect()
    }

    /// The later half of the head, which is past any title and header.
    pub(super) fn body(&self) -> &[Line] {
        &self.lines[self.lines.len().div_ceil(2).min(self.lines.len() - 1)..]
    }

    /// The separator that makes the most sense of lines of at least `least_width` cells.
    pub(crate) fn separator(
        &self,
        least_width: usize,
        notices: &mut Notices,
    ) -> Result<Separator, Fault> {
        let misfit = |separator| self.misfit(separator, least_width);
        let best_fit = || {
            Separator::ALL.into_iter().min_by_key(|&separator| {
                let splits = self.body().iter().any(|line| self.cells(line, separator).len() > 1);
                (misfit(separator), !splits)
            })
        };
        match self.separator_of_header().or_else(best_fit) {
            Some(Separator::Comma) if self.has_only_decimal_commas(least_width) => {
                self.meaning_of_commas(notices)
            }
            best => Ok(best.unwrap_or(Separator::Blanks)),
        }
    }

    /// The separator that cuts a first line of names and all other lines into equally many cells.
    fn separator_of_header(&self) -> Option<Separator> {
        let first = &self.lines[0];
        let has_number =
            |separator| self.cells(first, separator).iter().any(|cell| is_number(cell));
        if Separator::ALL.into_iter().any(has_number) {
            return None;
        }
        Separator::ALL.into_iter().filter(|&separator| separator != Separator::Blanks).find(
            |&separator| {
                let width = self.cells(first, separator).len();
                width > 1
                    && self.lines.iter().all(|line| self.cells(line, separator).len() == width)
            },
        )
    }

    /// How many lines of the body make no sense, and how many cells are text.
    pub(super) fn misfit(&self, separator: Separator, least_width: usize) -> (usize, usize) {
        self.body().iter().map(|line| self.cells(line, separator)).fold(
            (0, 0),
            |(lines, texts), cells| {
                let fits = cells.len() >= least_width && cells.iter().any(|cell| is_number(cell));
                (
                    lines + usize::from(!fits),
                    texts + cells.iter().filter(|cell| is_text(cell)).count(),
                )
            },
        )
    }
}
