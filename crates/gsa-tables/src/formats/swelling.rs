//! Refuses a file that swells beyond reason when it is unpacked.

use std::io::{self, Read};

use crate::error::Fault;

/// Any file may unpack to this much.
const FREE_BYTES: u64 = 32 << 20;
/// A pick-freeze design of many inputs packs about a hundredfold, and zeros a thousandfold.
const MOST_RATIO: u64 = 250;

/// The bytes to which so many `packed` ones may unpack.
pub(super) fn allowance(packed: u64) -> u64 {
    FREE_BYTES.max(packed.saturating_mul(MOST_RATIO))
}

pub(super) fn swollen() -> Fault {
    Fault::format(format!(
        "the file swells to more than {MOST_RATIO} times its size when unpacked. If it is a real \
         table, unpack it or save it as CSV"
    ))
}

/// A stream that fails once it has given more than its allowance.
pub(super) struct Bounded<R> {
    stream: R,
    /// The packed bytes so far.
    packed: fn(&R) -> u64,
    unpacked: u64,
}

impl<R> Bounded<R> {
    pub(super) fn new(stream: R, packed: fn(&R) -> u64) -> Self {
        Self { stream, packed, unpacked: 0 }
    }
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof => {
                super::foreign::damaged("packed file", error).into_io()
            }
            _ => error,
        })?;
        self.unpacked += count as u64;
        if self.unpacked > allowance((self.packed)(&self.stream)) {
            return Err(swollen().into_io());
        }
        Ok(count)
    }
}
