//! Cuts a stream into lines at LF, CRLF or CR, without copying them.

use std::io::{self, Read};
use std::ops::Range;

use super::{ends_inside_quotes, without_comment};
use crate::error::{ErrorKind, Fault};

const BUFFER_BYTES: usize = 1 << 17;
const MOST_BUFFER_BYTES: usize = 1 << 26;
const MOST_QUOTED_LINES: usize = 200;

pub(crate) struct Lines {
    stream: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    current: Range<usize>,
    unread: Range<usize>,
    number: u64,
    exhausted: bool,
    /// Until [`Self::rewind`] nothing leaves the buffer, so that even a pipe can be read again.
    rewound: bool,
}

impl Lines {
    pub(crate) fn new(stream: impl Read + Send + 'static) -> Self {
        Self {
            stream: Box::new(stream),
            buffer: vec![0; BUFFER_BYTES],
            current: 0..0,
            unread: 0..0,
            number: 0,
            exhausted: false,
            rewound: false,
        }
    }

    /// Goes back to before the first line. Works once.
    pub(crate) fn rewind(&mut self) {
        (self.unread.start, self.number, self.rewound) = (0, 0, true);
    }

    pub(crate) fn current(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    /// The current line's number, from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// Moves to the next line, if there is one.
    pub(crate) fn advance(&mut self) -> Result<bool, Fault> {
        self.advance_keeping(0)
    }

    /// Joins lines to the current one for as long as a quoted cell is open.
    pub(super) fn close_quotes(&mut self) -> Result<(), Fault> {
        let first = self.number;
        for _ in 0..MOST_QUOTED_LINES {
            if !ends_inside_quotes(without_comment(&String::from_utf8_lossy(self.current()))) {
                return Ok(());
            }
            let kept = self.unread.start - self.current.start;
            self.unread.start = self.current.start;
            if kept > BUFFER_BYTES || !self.advance_keeping(kept)? {
                break;
            }
        }
        let message = "a quotation mark is never closed. Close or delete it";
        Err(ErrorKind::Format(message.to_owned()).at(first))
    }

    /// Makes the current line of the first `kept` unread bytes and the line after them.
    fn advance_keeping(&mut self, kept: usize) -> Result<bool, Fault> {
        loop {
            let unread = &self.buffer[self.unread.start + kept..self.unread.end];
            let (length, ending) = match memchr::memchr2(b'\n', b'\r', unread) {
                Some(length) => match unread[length..] {
                    // The rest of this line's ending may still be on its way.
                    [b'\r'] | [b'\r', b'\r'] if !self.exhausted => (length, None),
                    // Python's csv module writes this on Windows unless told otherwise.
                    [b'\r', b'\r', b'\n', ..] => (length, Some(3)),
                    [b'\r', b'\n', ..] => (length, Some(2)),
                    _ => (length, Some(1)),
                },
                None if self.exhausted && unread.is_empty() => return Ok(false),
                None => (unread.len(), self.exhausted.then_some(0)),
            };
            if let Some(ending) = ending {
                self.current = self.unread.start..self.unread.start + kept + length;
                self.unread.start += kept + length + ending;
                self.number += 1;
                return Ok(true);
            }
            self.refill()?;
        }
    }

    fn refill(&mut self) -> Result<(), Fault> {
        if self.rewound {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        if self.unread.end == self.buffer.len() {
            if self.buffer.len() >= MOST_BUFFER_BYTES {
                let message = "no line of numbers ends within 64 MB. Write one run a line";
                return Err(ErrorKind::Format(message.to_owned()).at(self.number + 1));
            }
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        match self.stream.read(&mut self.buffer[self.unread.end..]) {
            Ok(0) => self.exhausted = true,
            Ok(count) => self.unread.end += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}
