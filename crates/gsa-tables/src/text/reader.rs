//! Reads the lines of numbers: plain ones in one quick sweep, all others cell by cell.

use super::index::Index;
use super::layout::Layout;
use super::plain::PlainParser;
use super::{Decimals, Head, Lines, Separator, without_comment};
use crate::cell::{DecimalMark, name_in, trim};
use crate::error::{ErrorKind, Fault, Notices};

pub(crate) struct TextReader {
    pub(crate) layout: Layout,
    /// The label of the line last read, if labels were asked for and there are some.
    pub(crate) label: Option<String>,
    /// The number of the line last read.
    pub(crate) line: u64,
    pub(crate) first_break: Option<u64>,
    /// Followed up to its first jump.
    index: Option<Index>,
    lines: Lines,
    separator: Separator,
    decimals: Decimals,
    keeps_labels: bool,
    /// Lines of empty cells yet to be handed out. They are failed runs if numbers follow them,
    /// and a spreadsheet's leftovers if not.
    empty_runs: u64,
    /// Whether the current line was looked at, but waits for the `empty_runs` before it.
    held: bool,
    plain: PlainParser,
    respelled: Vec<u8>,
}

enum Content {
    Values,
    EmptyCells,
    Blank,
    /// A comment, or the header again.
    Remark,
}

impl TextReader {
    pub(crate) fn new(
        mut lines: Lines,
        separator: Option<Separator>,
        allow_labels: bool,
        notices: &mut Notices,
    ) -> Result<Self, Fault> {
        let head = Head::read(&mut lines)?;
        let separator = separator.map_or_else(|| head.separator(1, notices), Ok)?;
        let (layout, decimals) = Layout::detect(&head, separator, allow_labels, notices)?;
        while lines.number() < layout.last_heading && lines.advance()? {}
        Ok(Self {
            keeps_labels: allow_labels && layout.labelled,
            plain: PlainParser::new(separator, layout.skipped, layout.width),
            index: (layout.skipped > 0).then(|| Index::new(separator, layout.skipped)),
            first_break: None,
            layout,
            label: None,
            line: 0,
            lines,
            separator,
            decimals,
            empty_runs: 0,
            held: false,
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

    /// Reads the next line that has values, and counts the `empty_runs` on the way.
    fn find_values(&mut self, values: &mut [f64], notices: &mut Notices) -> Result<bool, Fault> {
        let (mut first_blank, mut first_skipped) = (None, None);
        let mut empty_runs = 0;
        let was_held = self.held;
        while std::mem::take(&mut self.held) || self.lines.advance()? {
            let number = self.lines.number();
            let content = match self.read_plain(values) {
                Some(()) => Content::Values,
                None => self.read_cells(values).map_err(|kind| kind.at(number))?,
            };
            match content {
                Content::Values => {
                    if let (Some(blank), 1, 1..) = (first_blank, self.layout.width, self.line) {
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
                Content::EmptyCells if self.line > 0 || self.layout.header.is_some() => {
                    empty_runs += u64::from(!self.keeps_labels);
                }
                // A comment above the numbers stands for no run, nor does a blank line above it.
                Content::Remark if self.line == 0 => first_skipped = None,
                Content::EmptyCells | Content::Remark => {
                    first_skipped.get_or_insert(number);
                }
                Content::Blank => {
                    first_blank.get_or_insert(number);
                    first_skipped.get_or_insert(number);
                }
            }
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
            _ if self.keeps_labels || !self.layout.remarks.is_empty() => return None,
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
            _ if line.contains(&b'.') => return None,
            _ => {}
        }
        self.plain.parse(line, values)
    }

    fn read_cells(&mut self, values: &mut [f64]) -> Result<Content, ErrorKind> {
        let line = String::from_utf8_lossy(self.lines.current());
        let text = without_comment(&line);
        let cells = || self.separator.split(text);
        // pandas marks a failed run in a single column with an empty pair of quotes.
        let is_failed_run = values.len() == 1 && trim(text) == "\"\"";
        if cells().all(|cell| cell.is_empty()) && !is_failed_run {
            return Ok(match cells().count() {
                2.. => Content::EmptyCells,
                _ if text.len() < line.len() => Content::Remark,
                _ => Content::Blank,
            });
        }
        if self.layout.header.as_deref() == Some(trim(&line)) {
            return Ok(Content::Remark);
        }
        let skipped = self.layout.skipped;
        let expected = skipped + self.layout.remarks.len() + values.len();
        let found = cells().count();
        if found < expected
            || (found > expected && cells().skip(expected).any(|cell| !cell.is_empty()))
        {
            return Err(ErrorKind::Width { expected, found });
        }
        for ((index, cell), value) in self.layout.values_in(cells()).zip(values) {
            *value = self.decimals.value(index, &cell)?;
        }
        if self.keeps_labels {
            self.label = cells().nth(skipped - 1).map(|cell| name_in(&cell));
        }
        Ok(Content::Values)
    }
}
