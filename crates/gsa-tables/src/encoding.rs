//! Finds the encoding of a text file.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a whole text file: UTF-8 or UTF-16, with or without a byte-order mark, or else the
/// legacy code page that fits best. The mark is removed.
///
/// ```
/// assert_eq!(gsa_tables::decode_text(b"\xff\xfen\0=\08\0"), "n=8");
/// assert_eq!(gsa_tables::decode_text(b"Gr\xf6\xdfe = 1"), "Größe = 1");
/// ```
pub fn decode_text(bytes: &[u8]) -> String {
    detect(bytes, true).decode(bytes).0.into_owned()
}

/// The encoding of a file that starts with, or is `whole`ly, these bytes.
pub(crate) fn detect(start: &[u8], whole: bool) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return encoding;
    }
    // Digits and separators have a zero high byte in UTF-16, and other text has no zeros.
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > start.len() / 4 + 4 * even => return UTF_16LE,
        (even, odd) if even > start.len() / 4 + 4 * odd => return UTF_16BE,
        _ => {}
    }
    match str::from_utf8(start) {
        Err(error) if whole || error.error_len().is_some() => code_page(start),
        _ => UTF_8,
    }
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    // A few names are too little for statistics: `µ` and `°` alone come out as Cyrillic or
    // Chinese. Other scripts show as long stretches of bytes outside ASCII.
    let longest_stretch = bytes.split(u8::is_ascii).map(<[u8]>::len).max().unwrap_or(0);
    let only_symbols =
        bytes.iter().all(|byte| byte.is_ascii() || b"\xb0\xb2\xb3\xb5".contains(byte));
    if only_symbols && longest_stretch < 3 {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    detector.guess(None, Utf8Detection::Deny)
}
