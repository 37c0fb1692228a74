//! A file packed with gzip, unpacked as it is read.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};

use flate2::read::MultiGzDecoder;

use super::foreign::damaged;
use super::swelling::{allowance, swollen};
use crate::error::Fault;

/// The content of a `file` whose `start` has been read.
pub(super) fn open(mut start: Vec<u8>, mut file: File) -> Result<impl Read + Send, Fault> {
    // Unpacking is much quicker than parsing, so a trial refuses most bombs at once.
    if file.rewind().is_ok() {
        io::copy(&mut Unpacked::new(&file).take(2 * allowance(0)), &mut io::sink())?;
        file.rewind()?;
        start.clear();
    }
    Ok(Unpacked::new(Cursor::new(start).chain(file)))
}

struct Unpacked<R> {
    /// A pipe has no size, so the limit counts down what has been read of it.
    decoder: MultiGzDecoder<io::Take<R>>,
    bytes: u64,
}

impl<R: Read> Unpacked<R> {
    fn new(packed: R) -> Self {
        Self { decoder: MultiGzDecoder::new(packed.take(u64::MAX)), bytes: 0 }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.raw_os_error() {
            None => damaged("packed file", error).into_io(),
            Some(_) => error,
        })?;
        self.bytes += count as u64;
        if self.bytes > allowance(u64::MAX - self.decoder.get_ref().limit()) {
            return Err(swollen().into_io());
        }
        Ok(count)
    }
}
