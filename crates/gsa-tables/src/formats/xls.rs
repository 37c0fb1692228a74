//! Measures the text of an `.xls` workbook before it is read: a cell of 14 bytes may stand for a
//! long shared string, and the library that reads it makes a copy for each.
//!
//! The records are those of [MS-XLS], the Excel Binary File Format.

use std::io::{Read, Seek};

use super::foreign::damaged;
use super::sheet::{MOST_TEXT_BYTES, too_much_text};
use crate::error::Fault;

/// A protected `.xlsx` file starts as an `.xls` file does.
pub(super) const KIND: &str = ".xls workbook, or it has a password";

const SHARED_STRINGS: u16 = 0xfc;
const CONTINUATION: u16 = 0x3c;
const STRING_CELL: u16 = 0xfd;

pub(super) fn check_size(file: &mut (impl Read + Seek)) -> Result<(), Fault> {
    let unreadable = |error| damaged(KIND, error);
    let mut container = cfb::CompoundFile::open(&mut *file).map_err(unreadable)?;
    // Older workbooks, whose stream has another name, share no strings.
    let Ok(mut stream) = container.open_stream("Workbook") else { return Ok(()) };
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).map_err(unreadable)?;

    let mut rest = &bytes[..];
    let mut records = std::iter::from_fn(|| {
        let (kind, length) = (word(&mut rest)?, word(&mut rest)?);
        Some((kind, rest.split_off(..usize::from(length))?))
    })
    .peekable();
    let (mut lengths, mut total) = (Vec::new(), 0);
    while let Some((kind, data)) = records.next() {
        match (kind, data) {
            (SHARED_STRINGS, [_, _, _, _, _, _, _, _, first @ ..]) => {
                let more = std::iter::from_fn(|| records.next_if(|next| next.0 == CONTINUATION));
                let mut strings = Strings { part: first, more: more.map(|record| record.1) };
                lengths = std::iter::from_fn(|| strings.next_length()).collect();
            }
            (STRING_CELL, &[_, _, _, _, _, _, a, b, c, d, ..]) => {
                total += lengths.get(u32::from_le_bytes([a, b, c, d]) as usize).unwrap_or(&0);
            }
            _ => {}
        }
        if total > MOST_TEXT_BYTES {
            return Err(too_much_text());
        }
    }
    Ok(())
}

/// The table of shared strings, which is cut into parts at any place.
struct Strings<'a, I> {
    part: &'a [u8],
    more: I,
}

impl<'a, I: Iterator<Item = &'a [u8]>> Strings<'a, I> {
    /// Passes over a string, and gives its number of characters.
    fn next_length(&mut self) -> Option<usize> {
        if self.part.is_empty() {
            self.part = self.more.next()?;
        }
        let length = usize::from(word(&mut self.part)?);
        let mut flags = *self.part.split_off_first()?;
        let mut formatting =
            if flags & 8 == 0 { 0 } else { 4 * usize::from(word(&mut self.part)?) };
        if flags & 4 != 0 {
            let (low, high) = (word(&mut self.part)?, word(&mut self.part)?);
            formatting += usize::from(low) + (usize::from(high) << 16);
        }
        let mut characters = length;
        loop {
            let size = 1 + usize::from(flags & 1);
            characters -= self.skip(characters * size) / size;
            if characters == 0 {
                break;
            }
            // Each part says anew whether a character takes one byte or two.
            self.part = self.more.next()?;
            flags = *self.part.split_off_first()?;
        }
        formatting -= self.skip(formatting);
        while formatting > 0 {
            self.part = self.more.next()?;
            formatting -= self.skip(formatting);
        }
        Some(length)
    }

    /// Passes over as many of these `bytes` as the part has.
    fn skip(&mut self, bytes: usize) -> usize {
        let count = bytes.min(self.part.len());
        self.part = &self.part[count..];
        count
    }
}

fn word(bytes: &mut &[u8]) -> Option<u16> {
    bytes.split_off(..2).map(|pair| u16::from_le_bytes([pair[0], pair[1]]))
}
