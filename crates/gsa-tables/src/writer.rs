//! Writes tables a line at a time.

use std::io::{self, BufWriter, Write};

use crate::text_cell;

/// Writes lines of numbers that a [`Reader`](crate::Reader) gives back with the same bits.
///
/// It buffers its output, so end with [`finish`](Self::finish).
///
/// ```
/// let mut writer = gsa_tables::Writer::csv(Vec::new(), &["run", "=x"])?;
/// writer.write_line(&[0.0, 0.1 + 0.2])?;
/// assert_eq!(writer.finish()?, b"run,'=x\n0,0.30000000000000004\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W: Write> {
    sink: BufWriter<W>,
    width: usize,
    format: Format,
}

#[derive(Debug)]
enum Format {
    Text { separator: u8 },
    Npy { lines_left: u64 },
}

impl<W: Write> Writer<W> {
    /// Comma-separated text under a header. Each name goes through [`text_cell`].
    ///
    /// # Errors
    ///
    /// If `sink` fails.
    pub fn csv(sink: W, names: &[impl AsRef<str>]) -> io::Result<Self> {
        let mut writer = Self::new(sink, names.len(), Format::Text { separator: b',' });
        let cells: Vec<_> = names.iter().map(|name| text_cell(name.as_ref())).collect();
        writeln!(writer.sink, "{}", cells.join(","))?;
        Ok(writer)
    }

    /// Space-separated text without a header, as SALib writes and `numpy.loadtxt` reads.
    pub fn bare(sink: W, width: usize) -> Self {
        Self::new(sink, width, Format::Text { separator: b' ' })
    }

    /// A `.npy` array of `lines` × `width` doubles in C order.
    ///
    /// # Errors
    ///
    /// If `sink` fails.
    pub fn npy(sink: W, lines: u64, width: usize) -> io::Result<Self> {
        // With the 10 bytes before it, the header fills 128: NumPy aligns data to 64 bytes.
        const HEADER_BYTES: u8 = 118;
        let mut writer = Self::new(sink, width, Format::Npy { lines_left: lines });
        let header =
            format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({lines}, {width}), }}");
        writer.sink.write_all(b"\x93NUMPY\x01\x00")?;
        writer.sink.write_all(&[HEADER_BYTES, 0])?;
        writeln!(writer.sink, "{header:0$}", usize::from(HEADER_BYTES) - 1)?;
        Ok(writer)
    }

    fn new(sink: W, width: usize, format: Format) -> Self {
        Self { sink: BufWriter::with_capacity(1 << 16, sink), width, format }
    }

    /// Appends a line. In text, each number is the shortest that reads back exactly.
    ///
    /// # Errors
    ///
    /// If the sink fails, `values` has the wrong length, or a `.npy` array is full.
    pub fn write_line(&mut self, values: &[f64]) -> io::Result<()> {
        if values.len() != self.width {
            return Err(misuse(format!("{} values for {} columns", values.len(), self.width)));
        }
        match &mut self.format {
            Format::Text { separator } => {
                let mut digits = zmij::Buffer::new();
                for (column, &value) in values.iter().enumerate() {
                    if column > 0 {
                        self.sink.write_all(&[*separator])?;
                    }
                    let number = digits.format(value);
                    self.sink.write_all(number.strip_suffix(".0").unwrap_or(number).as_bytes())?;
                }
                self.sink.write_all(b"\n")
            }
            Format::Npy { lines_left: 0 } => {
                Err(misuse("more lines than the array was declared with".into()))
            }
            Format::Npy { lines_left } => {
                *lines_left -= 1;
                values.iter().try_for_each(|value| self.sink.write_all(&value.to_le_bytes()))
            }
        }
    }

    /// Flushes, and gives the sink back.
    ///
    /// # Errors
    ///
    /// If the sink fails, or a `.npy` array lacks lines.
    pub fn finish(mut self) -> io::Result<W> {
        if let Format::Npy { lines_left: missing @ 1.. } = self.format {
            return Err(misuse(format!("the array lacks {missing} of its lines")));
        }
        self.sink.flush()?;
        self.sink.into_inner().map_err(io::IntoInnerError::into_error)
    }
}

fn misuse(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, message)
}
