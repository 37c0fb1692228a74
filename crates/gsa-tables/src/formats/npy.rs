//! Reads NumPy's `.npy` arrays a block of lines at a time, in either memory order.

use std::io::{Read, Seek, SeekFrom};

use npyz::{DType, NpyHeader, Order};

use crate::error::{ErrorKind, Fault};
use crate::limits::{MOST_COLUMNS, too_wide};

const BLOCK_BYTES: usize = 1 << 20;
const MOST_HEADER_BYTES: u32 = 1 << 16;
/// The header's parser takes twice as long for each further level of brackets.
const MOST_BRACKETS: usize = 8;

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

pub(crate) struct NpyReader {
    pub(crate) width: usize,
    /// How many lines have been read.
    pub(crate) line: u64,
    height: u64,
    file: Box<dyn Seekable>,
    data_start: u64,
    element: Element,
    by_columns: bool,
    /// Some lines, in the file's order.
    block: Vec<u8>,
    block_height: usize,
    next_in_block: usize,
}

struct Element {
    size: usize,
    big_endian: bool,
    /// From the element's bits to its value.
    convert: fn(u64) -> f64,
}

impl NpyReader {
    pub(super) fn new(mut file: impl Read + Seek + Send + 'static) -> Result<Self, Fault> {
        let header = read_header(&mut file)?;
        let element = Element::of(&header.dtype()).ok_or_else(|| {
            Fault::format(format!(
                "the array's type, {}, is not a plain real number. Save array.astype(float)",
                header.dtype().descr()
            ))
        })?;
        let (height, width) = match *header.shape() {
            [height] => (height, 1),
            [height, width] => (height, width),
            ref shape => {
                return Err(Fault::format(format!(
                    "the array has {} dimensions. Reshape it to (runs, columns)",
                    shape.len()
                )));
            }
        };
        if height == 0 || width == 0 {
            return Err(ErrorKind::Empty.into());
        }
        let data_start = file.stream_position()?;
        let expected = height.saturating_mul(width).saturating_mul(element.size as u64);
        let found = file.seek(SeekFrom::End(0))?.saturating_sub(data_start);
        file.seek(SeekFrom::Start(data_start))?;
        if found != expected {
            return Err(Fault::format(format!(
                "a {height} × {width} array needs {expected} bytes, but the file has {found}. Save one whole array"
            )));
        }
        if width > MOST_COLUMNS as u64 {
            return Err(too_wide());
        }
        Ok(Self {
            width: width as usize,
            line: 0,
            height,
            file: Box::new(file),
            data_start,
            element,
            by_columns: header.order() == Order::Fortran,
            block: Vec::new(),
            block_height: 0,
            next_in_block: 0,
        })
    }

    pub(crate) fn read_line(&mut self, values: &mut [f64]) -> Result<bool, Fault> {
        if self.line == self.height {
            return Ok(false);
        }
        if self.next_in_block == self.block_height {
            self.read_block()?;
        }
        let (first, step) = match self.by_columns {
            true => (self.next_in_block, self.block_height),
            false => (self.next_in_block * self.width, 1),
        };
        for (column, value) in values.iter_mut().enumerate() {
            *value = self.element.read(&self.block[(first + column * step) * self.element.size..]);
        }
        self.next_in_block += 1;
        self.line += 1;
        Ok(true)
    }

    fn read_block(&mut self) -> Result<(), Fault> {
        let size = self.element.size;
        let height =
            (BLOCK_BYTES / (size * self.width)).max(1).min((self.height - self.line) as usize);
        // The spare bytes let every element be loaded as one word.
        self.block.resize(height * self.width * size + 8, 0);
        let data = &mut self.block[..height * self.width * size];
        if self.by_columns {
            for (column, bytes) in (0..).zip(data.chunks_exact_mut(height * size)) {
                let offset = (column * self.height + self.line) * size as u64;
                self.file.seek(SeekFrom::Start(self.data_start + offset))?;
                self.file.read_exact(bytes)?;
            }
        } else {
            self.file.read_exact(data)?;
        }
        (self.block_height, self.next_in_block) = (height, 0);
        Ok(())
    }
}

/// Reads the header of a file that stands at its start.
pub(super) fn read_header(file: &mut (impl Read + Seek)) -> Result<NpyHeader, Fault> {
    let damaged = || Fault::format("the .npy header is damaged. Save the array again");
    let mut start = [0; 12];
    file.read_exact(&mut start).map_err(|_| damaged())?;
    let length = match start[6..] {
        [1, _, a, b, ..] => u32::from_le_bytes([a, b, 0, 0]),
        [_, _, a, b, c, d] => u32::from_le_bytes([a, b, c, d]),
        _ => u32::MAX,
    };
    if length > MOST_HEADER_BYTES {
        return Err(damaged());
    }
    let mut text = Vec::new();
    file.seek(SeekFrom::Start(if start[6] == 1 { 10 } else { 12 }))?;
    file.by_ref().take(length.into()).read_to_end(&mut text)?;
    if text.iter().filter(|byte| b"([{".contains(byte)).count() > MOST_BRACKETS {
        return Err(Fault::format(
            "the array holds records, not plain numbers. Save pandas.DataFrame(array) as CSV",
        ));
    }
    file.rewind()?;
    super::foreign::guarded(".npy array", || NpyHeader::from_reader(file).map_err(|_| damaged()))
}

impl Element {
    fn of(dtype: &DType) -> Option<Self> {
        let DType::Plain(code) = dtype else { return None };
        let code = code.to_string();
        let convert: fn(u64) -> f64 = match &code[1..] {
            "f8" => f64::from_bits,
            "f4" => |bits| f32::from_bits(bits as u32).into(),
            "f2" => half_precision,
            "i8" => |bits| bits as i64 as f64,
            "i4" => |bits| (bits as i32).into(),
            "i2" => |bits| (bits as i16).into(),
            "i1" => |bits| (bits as i8).into(),
            "u8" | "u4" | "u2" | "u1" | "b1" => |bits| bits as f64,
            _ => return None,
        };
        Some(Self { size: code[2..].parse().ok()?, big_endian: code.starts_with('>'), convert })
    }

    /// The element that starts `bytes`, of which there are at least 8.
    fn read(&self, bytes: &[u8]) -> f64 {
        let mut word = [0; 8];
        word.copy_from_slice(&bytes[..8]);
        let spare_bits = 64 - 8 * self.size;
        let on_top = if self.big_endian {
            u64::from_be_bytes(word)
        } else {
            u64::from_le_bytes(word) << spare_bits
        };
        (self.convert)(on_top >> spare_bits)
    }
}

/// IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.
fn half_precision(bits: u64) -> f64 {
    let fraction = (bits & 0x3ff) as f64;
    let magnitude = match (bits >> 10 & 0x1f) as i32 {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits & 0x8000 == 0 { magnitude } else { -magnitude }
}
