//! Reads rows straight from the pages of an SQLite file, whose trees may be broken.
//!
//! The layout is that of SQLite's "Database File Format": b-tree pages, and the record format.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

const INDEX_INTERIOR: u8 = 2;
const INDEX_LEAF: u8 = 10;
const TABLE_LEAF: u8 = 13;

pub(super) enum Value {
    Null,
    Integer(i64),
    Text(String),
    Blob(Vec<u8>),
}

/// What looks like a row. Only a checksum can tell whether it is one.
pub(super) struct Row {
    /// None in a table without row ids.
    pub(super) id: Option<i64>,
    pub(super) values: Vec<Value>,
}

pub(super) struct Pages<'a> {
    file: &'a File,
    length: u64,
    size: usize,
}

impl<'a> Pages<'a> {
    /// The `file`, cut into pages of this `size`.
    pub(super) fn of(file: &'a File, size: usize) -> io::Result<Self> {
        Ok(Self { file, length: file.metadata()?.len(), size })
    }

    /// The rows of all pages but the first, which holds the schema.
    pub(super) fn rows(self) -> impl Iterator<Item = Row> {
        let numbers = 2..=self.length.div_ceil(self.size as u64);
        numbers.flat_map(move |number| self.rows_of(&self.read(number).unwrap_or_default()))
    }

    /// The page with this `number`, from 1. The last may be cut short.
    fn read(&self, number: u64) -> Option<Vec<u8>> {
        let (mut file, mut page) = (self.file, Vec::with_capacity(self.size));
        file.seek(SeekFrom::Start(number.checked_sub(1)? * self.size as u64)).ok()?;
        file.take(self.size as u64).read_to_end(&mut page).ok()?;
        Some(page)
    }

    fn rows_of(&self, page: &[u8]) -> Vec<Row> {
        let &[kind @ (INDEX_INTERIOR | INDEX_LEAF | TABLE_LEAF), _, _, high, low, ..] = page else {
            return Vec::new();
        };
        let header = if kind == INDEX_INTERIOR { 12 } else { 8 };
        let pointers = page.get(header..).unwrap_or_default().as_chunks().0;
        let cells = pointers.iter().take(u16::from_be_bytes([high, low]).into());
        let row = |&start| self.row(kind, page.get(u16::from_be_bytes(start).into()..)?);
        cells.filter_map(row).collect()
    }

    fn row(&self, kind: u8, mut cell: &[u8]) -> Option<Row> {
        if kind == INDEX_INTERIOR {
            cell.split_off(..4)?;
        }
        let length = varint(&mut cell).filter(|&length| length <= self.length)? as usize;
        let id = if kind == TABLE_LEAF { Some(varint(&mut cell)? as i64) } else { None };
        let mut payload = cell.split_off(..self.local_length(kind, length))?.to_vec();
        let mut next = cell.first_chunk().copied();
        while payload.len() < length {
            let page = self.read(u32::from_be_bytes(next?).into())?;
            let (pointer, content) = page.split_first_chunk()?;
            let wanted = (length - payload.len()).min(self.size - 4);
            payload.extend(content.get(..wanted)?);
            next = Some(*pointer);
        }
        Some(Row { id, values: values(&payload)? })
    }

    /// How much of a payload lies in its cell. The rest is in a chain of overflow pages.
    fn local_length(&self, kind: u8, length: usize) -> usize {
        let share = |parts: usize| (self.size - 12) * parts / 255 - 23;
        let (least, most) =
            (share(32), if kind == TABLE_LEAF { self.size - 35 } else { share(64) });
        if length <= most {
            return length;
        }
        let remainder = least + (length - least) % (self.size - 4);
        if remainder <= most { remainder } else { least }
    }
}

fn values(payload: &[u8]) -> Option<Vec<Value>> {
    let mut types = payload;
    let (_, mut body) = payload.split_at_checked(varint(&mut types)? as usize)?;
    types = types.get(..types.len().checked_sub(body.len())?)?;
    let mut values = Vec::new();
    while !types.is_empty() {
        let kind = varint(&mut types)? as usize;
        let mut take = |length: usize| body.split_off(..length).map(<[u8]>::to_vec);
        values.push(match kind {
            0 => Value::Null,
            // A store's integers are small and never negative.
            1..=4 => {
                Value::Integer(take(kind)?.iter().fold(0, |n, &byte| n << 8 | i64::from(byte)))
            }
            8 | 9 => Value::Integer(kind as i64 - 8),
            12.. if kind.is_multiple_of(2) => Value::Blob(take((kind - 12) / 2)?),
            13.. => Value::Text(String::from_utf8_lossy(&take((kind - 13) / 2)?).into_owned()),
            _ => return None,
        });
    }
    Some(values)
}

/// Takes a number of up to eight bytes of seven bits. A store has no longer ones.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let last = bytes.iter().take(8).position(|byte| byte & 0x80 == 0)?;
    Some(bytes.split_off(..=last)?.iter().fold(0, |n, byte| n << 7 | u64::from(byte & 0x7f)))
}
