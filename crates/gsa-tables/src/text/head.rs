//! The first lines of a text file, and the separator that they show.

use super::split::ends_inside_quotes;
use super::{Lines, Separator, without_comment};
use crate::cell::{Cell, is_blank, is_number, is_text, trim};
use crate::error::{ErrorKind, Fault, Notices, excerpt};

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

impl Line {
    pub(super) fn cells(&self, separator: Separator) -> Vec<String> {
        separator.split(without_comment(&self.text)).map(Into::into).collect()
    }
}

/// The first lines that hold more than separators and comments. There is at least one.
pub(crate) struct Head {
    pub(super) lines: Vec<Line>,
}

impl Head {
    /// Reads the head and rewinds `source`.
    pub(crate) fn read(source: &mut Lines) -> Result<Self, Fault> {
        let mut lines = Vec::new();
        let mut comment = None;
        let mut bytes = 0;
        while lines.len() < if bytes < MOST_BYTES { MOST_LINES } else { FEWEST_LINES }
            && source.advance()?
        {
            let number = source.number();
            let mut text = String::from_utf8_lossy(source.current()).into_owned();
            if without_comment(&text).chars().all(|c| is_blank(c) || ",;|\"".contains(c)) {
                comment = trim(&text).strip_prefix('#').map(Into::into).or(comment);
                continue;
            }
            while ends_inside_quotes(without_comment(&text)) {
                if source.number() - number > MOST_LINES as u64 || !source.advance()? {
                    let message = "a quotation mark is never closed. Close or delete it";
                    return Err(ErrorKind::Format(message.to_owned()).at(number));
                }
                text = text + "\n" + &String::from_utf8_lossy(source.current());
            }
            bytes += text.len();
            lines.push(Line { number, text, comment: comment.take() });
        }
        source.rewind();
        if lines.is_empty() { Err(ErrorKind::Empty.into()) } else { Ok(Self { lines }) }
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
        if let Some(separator) = self.separator_of_header() {
            return Ok(separator);
        }
        let misfit = |separator| self.misfit(separator, least_width);
        let best = Separator::ALL.into_iter().min_by_key(|&separator| {
            let splits = self.body().iter().any(|line| line.cells(separator).len() > 1);
            (misfit(separator), !splits)
        });
        match best {
            Some(Separator::Comma) if self.has_only_decimal_commas(least_width) => {
                self.meaning_of_commas(notices)
            }
            best => Ok(best.unwrap_or(Separator::Blanks)),
        }
    }

    /// The separator that cuts a first line of names and all other lines into equally many cells.
    fn separator_of_header(&self) -> Option<Separator> {
        let first = &self.lines[0];
        let has_number = |separator| first.cells(separator).iter().any(|cell| is_number(cell));
        if Separator::ALL.into_iter().any(has_number) {
            return None;
        }
        Separator::ALL.into_iter().filter(|&separator| separator != Separator::Blanks).find(
            |&separator| {
                let width = first.cells(separator).len();
                width > 1 && self.lines.iter().all(|line| line.cells(separator).len() == width)
            },
        )
    }

    /// How many lines of the body make no sense, and how many cells are text.
    fn misfit(&self, separator: Separator, least_width: usize) -> (usize, usize) {
        self.body().iter().map(|line| line.cells(separator)).fold(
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

    /// Whether the numbers read as well with each comma as a decimal mark.
    fn has_only_decimal_commas(&self, least_width: usize) -> bool {
        let reads_as_decimals = |line: &Line| {
            let all_numbers = |separator| line.cells(separator).iter().all(|cell| is_number(cell));
            !all_numbers(Separator::Comma) || all_numbers(Separator::Blanks)
        };
        self.misfit(Separator::Blanks, least_width) == self.misfit(Separator::Comma, least_width)
            && self.lines.iter().all(reads_as_decimals)
    }

    /// Is `1,5` one number or two? Only a header can tell.
    fn meaning_of_commas(&self, notices: &mut Notices) -> Result<Separator, Fault> {
        let holds_number = |line: &Line| {
            line.cells(Separator::Comma)
                .iter()
                .any(|cell| matches!(Cell::parse(cell), Cell::Number(..)))
        };
        let example = self.lines.iter().find(|line| holds_number(line) && line.text.contains(','));
        let example = example.unwrap_or(&self.body()[0]);
        let text = excerpt(trim(&example.text));
        let header = self.lines.iter().take_while(|line| !holds_number(line)).last();
        // With one column, the header is one name however many words it has.
        let without_commas = if example.cells(Separator::Blanks).len() == 1 {
            Separator::Tab
        } else {
            Separator::Blanks
        };
        let fits = |separator| {
            header.is_some_and(|header| {
                header.cells(separator).len() == example.cells(separator).len()
            })
        };
        // The header that pandas gives one unnamed column and its index.
        if fits(Separator::Comma) || self.lines[0].text == ",0" {
            Ok(Separator::Comma)
        } else if fits(without_commas) {
            notices.add(
                example.number,
                format_args!("going by the header, {text:?} has a decimal comma"),
            );
            Ok(without_commas)
        } else {
            Err(ErrorKind::DecimalOrSeparator(text).at(example.number))
        }
    }
}
