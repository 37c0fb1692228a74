//! Refuses a file that swells beyond reason when it is unpacked.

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
