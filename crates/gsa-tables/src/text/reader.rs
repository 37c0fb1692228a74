//! Reads the lines of numbers: plain ones in one quick sweep, all others cell by cell.

use super::index::Index;
use super::layout::{Layout, Role, TextColumns};
use super::plain::PlainParser;
use super::summary::Summary;
use super::{Decimals, Head, Lines, Separator, is_rule, without_comment};
use crate::cell::{DecimalMark, is_absent_text, is_number, name_in, trim};
use crate::error::{ErrorKind, Fault, Notices};
use crate::limits::MOST_COLUMNS;
use crate::missing::Missing;

pub(crate) struct TextReader {
    pub(crate) layout: Layout,
    /// For each column, its text or declared word in the line last parsed cell by cell.
    texts: Vec<Option<String>>,
    /// Whether a plain line has been read since.
    was_plain: bool,
    /// The number of the line last read.
    pub(crate) line: u64,
    pub(crate) first_break: Option<u64>,
    /// Followed up to its first jump.
    index: Option<Index>,
    lines: Lines,
    separator: Separator,
    decimals: Decimals,
    missing: Missing,
    /// Whether a line has only numbers after its index.
    is_plain: bool,
    /// Whether a line of empty cells is a failed run. Between labelled lines it is only a gap.
    counts_empty_lines: bool,
    /// Lines of empty cells yet to be handed out. They are failed runs if numbers follow them,
    /// and a spreadsheet's leftovers if not.
    empty_runs: u64,
    /// Whether the current line was looked at, but waits for the `empty_runs` before it.
    held: bool,
    summary: Option<Summary>,
    plain: PlainParser,
    respelled: Vec<u8>,
}

enum Content {
    Values,
    EmptyCells,
    Blank,
    Comment,
    /// The header again, where files were joined.
    Header,
    /// A line of dashes.
    Rule,
}

impl TextReader {
    pub(crate) fn new(
        mut lines: Lines,
        separator: Option<Separator>,
        text: TextColumns,
        missing: &Missing,
        notices: &mut Notices,
    ) -> Result<Self, Fault> {
        let head = Head::read(&mut lines, missing)?;
        let separator = separator.map_or_else(|| head.separator(1, notices), Ok)?;
        let (layout, decimals) = Layout::detect(&head, separator, text, notices)?;
        while lines.number() < layout.last_heading && lines.advance()? {}
        let is_plain = layout.roles[layout.skipped..].iter().all(|&role| role == Role::Number);
        Ok(Self {
            missing: missing.clone(),
            is_plain,
            counts_empty_lines: is_plain || text != TextColumns::Labels,
            texts: vec![None; layout.width()],
            was_plain: false,
            plain: PlainParser::new(separator, layout.skipped, layout.width()),
            index: (layout.skipped > 0).then(|| Index::new(separator, layout.skipped)),
            first_break: None,
            layout,
            line: 0,
            lines,
            separator,
            decimals,
            empty_runs: 0,
            held: false,
            // A line of a matrix may be that of an input called `total`.
            summary: (text != TextColumns::Labels).then(Summary::default),
            respelled: Vec::new(),
        })
    }

    pub(crate) fn read_line(
        &mut self,
        values: &mut [f64],
        notices: &mut Notices,
    ) -> Result<bool, Fault> {
        if self.empty_runs == 0 && !self.find_values(values, notices)? {
            return Ok(false);
        }
        if self.empty_runs == 0 {
            self.line = self.lines.number();
        } else {
            self.line = self.lines.number() - self.empty_runs;
            self.empty_runs -= 1;
            self.held = true;
            values.fill(f64::NAN);
        }
        Ok(true)
    }

    /// The cell of a column of text in the line last read.
    pub(crate) fn text(&self, column: usize) -> Option<&str> {
        // While a line is held, the line last read was an empty one above it.
        self.texts[column].as_deref().filter(|_| !self.held && !self.was_plain)
    }

    pub(crate) fn read_as_text(&mut self, column: usize) {
        self.layout.roles[self.layout.places[column]] = Role::Text;
        self.is_plain = false;
    }

    /// Reads the next line that has values, and counts the `empty_runs` on the way.
    fn find_values(&mut self, values: &mut [f64], notices: &mut Notices) -> Result<bool, Fault> {
        let (mut first_blank, mut first_skipped) = (None, None);
        let mut empty_runs = 0;
        let (mut rule, mut is_joined) = (None, self.line == 0);
        let was_held = self.held;
        while std::mem::take(&mut self.held) || self.lines.advance()? {
            let number = self.lines.number();
            self.was_plain = self.read_plain(values).is_some();
            let content = if self.was_plain {
                Content::Values
            } else {
                self.lines.close_quotes()?;
                self.read_cells(values).map_err(|kind| kind.at(number))?
            };
            match content {
                Content::Values => {
                    // Between two runs, dashes may stand for one that failed.
                    if let (Some(rule), false) = (rule, is_joined || was_held) {
                        let message = "a line of dashes stands between lines of numbers. Write NA \
                                       for a failed run, or delete the line";
                        return Err(ErrorKind::Format(message.to_owned()).at(rule));
                    }
                    if let (Some(blank), 1, 1..) = (first_blank, self.layout.width(), self.line) {
                        notices.add(
                            blank,
                            "an empty line was skipped. If a run failed there, write NA",
                        );
                    }
                    self.first_break = self.first_break.or(first_skipped);
                    if !was_held {
                        self.follow_index(notices);
                    }
                    self.empty_runs = empty_runs;
                    return Ok(true);
                }
                Content::EmptyCells if self.line > 0 || !self.layout.header.is_empty() => {
                    empty_runs += u64::from(self.counts_empty_lines);
                }
                // A comment above the numbers stands for no run, nor does a blank line above it.
                Content::Comment if self.line == 0 => first_skipped = None,
                Content::Rule => rule = rule.or(Some(number)),
                Content::Header => {
                    is_joined = true;
                    first_skipped.get_or_insert(number);
                }
                Content::EmptyCells | Content::Comment => {
                    first_skipped.get_or_insert(number);
                }
                Content::Blank => {
                    first_blank.get_or_insert(number);
                    first_skipped.get_or_insert(number);
                }
            }
        }
        if let Some(summary) = &self.summary {
            summary.check(self.line, notices)?;
        }
        if empty_runs > 0 {
            let first = self.lines.number() + 1 - empty_runs;
            notices.add(
                first,
                "the empty cells at the end were skipped. If runs failed there, write NA",
            );
        }
        Ok(false)
    }

    fn follow_index(&mut self, notices: &mut Notices) {
        let jump = self.index.as_mut().and_then(|index| index.jump(self.lines.current()));
        let Some((from, to)) = jump else { return };
        let line = self.lines.number();
        notices.add(
            line,
            format_args!(
                "the unnamed index goes from {from} to {to}. It was dropped, and the lines were \
                 taken as they stand. If it numbers the runs, name it `run`"
            ),
        );
        self.first_break.get_or_insert(line);
        self.index = None;
    }

    /// Reads the current line if it is nothing but plain numbers, as nearly all lines are.
    fn read_plain(&mut self, values: &mut [f64]) -> Option<()> {
        let mut line = self.lines.current();
        match self.decimals.mark {
            _ if !self.is_plain => return None,
            Some(DecimalMark::Point) => {}
            Some(DecimalMark::Comma) if self.separator != Separator::Comma => {
                // Swapping the marks makes a stray point fail here, to be reported later.
                let swap = |&byte| match byte {
                    b',' => b'.',
                    b'.' => b',',
                    other => other,
                };
                self.respelled.clear();
                self.respelled.extend(line.iter().map(swap));
                line = &self.respelled;
            }
            None if self.decimals.doubtful_mark.is_some() => return None,
            _ if line.contains(&b'.') => return None,
            _ => {}
        }
        self.plain.parse(line, values)
    }

    fn read_cells(&mut self, values: &mut [f64]) -> Result<Content, ErrorKind> {
        let line = String::from_utf8_lossy(self.lines.current());
        let text = without_comment(&line);
        let cells = || self.separator.split(text).take(2 * MOST_COLUMNS);
        // pandas marks a failed run in a single column with an empty pair of quotes.
        let is_failed_run = values.len() == 1 && trim(text) == "\"\"";
        if cells().all(|cell| cell.is_empty()) && !is_failed_run {
            return Ok(match cells().count() {
                2.. => Content::EmptyCells,
                _ if text.len() < line.len() => Content::Comment,
                _ => Content::Blank,
            });
        }
        if self.layout.header.iter().any(|header| header == trim(&line)) {
            return Ok(Content::Header);
        }
        // Two ditto or inch marks would make one remark of the runs between them.
        if line.contains('\n') && line.lines().filter(|line| self.looks_like_run(line)).count() > 1
        {
            let message = "a quotation mark opens a cell that takes in the next run. Delete it";
            return Err(ErrorKind::Format(message.to_owned()));
        }
        let expected = self.layout.roles.len();
        let mut cells: Vec<_> = cells().collect();
        if is_rule(text) && !cells.iter().any(|cell| self.missing.has_word(cell)) {
            return Ok(Content::Rule);
        }
        // A `#` may be part of a remark, as in `see #3`.
        if cells.len() < expected && !self.is_plain {
            cells = self.separator.split(&line).take(2 * MOST_COLUMNS).collect();
        }
        if cells.get(expected..).is_none_or(|rest| rest.iter().any(|cell| !cell.is_empty())) {
            return Err(ErrorKind::Width { expected, found: cells.len() });
        }
        for ((&index, value), text) in self.layout.places.iter().zip(values).zip(&mut self.texts) {
            let cell = &cells[index];
            (*value, *text) = match self.layout.roles[index] {
                Role::Text => (f64::NAN, (!is_absent_text(cell)).then(|| name_in(cell))),
                _ if self.missing.has_word(cell) => (f64::NAN, Some(cell.to_string())),
                _ => (self.decimals.value(index, cell)?, None),
            };
        }
        let roles = cells.iter().zip(&self.layout.roles);
        let texts = roles.filter(|(_, role)| **role != Role::Number).map(|(cell, _)| &**cell);
        if let Some(summary) = &mut self.summary {
            summary.note(self.lines.number(), texts);
        }
        Ok(Content::Values)
    }

    /// Whether `line` has a number in each column of numbers, if quotes are not heeded.
    fn looks_like_run(&self, line: &str) -> bool {
        let line = line.replace('"', "'");
        let mut cells = self.separator.split(&line);
        let mut fits = |&role| cells.next().is_some_and(|c| role != Role::Number || is_number(&c));
        self.layout.roles.iter().all(&mut fits)
    }
}
