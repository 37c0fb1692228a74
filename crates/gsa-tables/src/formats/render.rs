//! Writes typed cells as tab-separated text that has one reading.

use std::io::{self, Read};

use crate::error::Fault;

/// Stands for any date or time. It is text, so its column is never taken for an input.
pub(super) const DATE: &str = "(a date)";

pub(super) fn push_number(line: &mut String, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value);
    match digits.strip_suffix(".0") {
        Some(whole) => line.push_str(whole),
        // With a fourth decimal, 1.234 cannot be taken for grouped thousands.
        None if crate::cell::may_group_thousands(digits) => line.extend([digits, "0"]),
        None => line.push_str(digits),
    }
}

pub(super) fn push_text(line: &mut String, text: &str) {
    line.extend(["\"", &text.trim().replace('"', "\"\"").replace(['\r', '\n'], " "), "\""]);
}

/// A header that cannot be taken for numbers.
pub(super) fn header<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut line = String::new();
    for name in names {
        let guard = if crate::cell::needs_apostrophe(name) { "'" } else { "" };
        push_text(&mut line, &format!("{guard}{name}"));
        line.push('\t');
    }
    line.pop();
    line + "\n"
}

/// Text that is made a line at a time.
pub(super) struct Rendered<F> {
    line: String,
    given: usize,
    /// Appends the next line, each cell followed by a tab, or nothing at the end.
    next: F,
}

impl<F: FnMut(&mut String) -> Result<(), Fault>> Rendered<F> {
    pub(super) fn new(header: String, next: F) -> Self {
        Self { line: header, given: 0, next }
    }
}

impl<F: FnMut(&mut String) -> Result<(), Fault>> Read for Rendered<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.given == self.line.len() {
            self.line.clear();
            self.given = 0;
            (self.next)(&mut self.line).map_err(Fault::into_io)?;
            if self.line.pop().is_some() {
                self.line.push('\n');
            }
        }
        let count = (&self.line.as_bytes()[self.given..]).read(buffer)?;
        self.given += count;
        Ok(count)
    }
}
