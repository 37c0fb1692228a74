//! Whether a text file with CRLF is the same as with LF.
//!
//! Git turns one into the other on Windows, whose programs read them alike. A Unix program may
//! not, so there the bytes count, unless the runs are known to have served both.

use std::io::{self, Read};

use sha2::{Digest, Sha256};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LineEnds {
    Exact,
    /// CRLF counts as LF.
    Any,
}

impl LineEnds {
    /// The rule for a model that a store does not have yet.
    pub(crate) const NATIVE: Self = if cfg!(windows) { Self::Any } else { Self::Exact };
}

/// A value under each rule.
#[derive(Clone, Debug, Default)]
pub(crate) struct ByLineEnds<T> {
    pub(crate) exact: T,
    pub(crate) any: T,
}

impl<T> ByLineEnds<T> {
    pub(crate) fn under(&self, rule: LineEnds) -> &T {
        match rule {
            LineEnds::Exact => &self.exact,
            LineEnds::Any => &self.any,
        }
    }
}

/// The digests of a `file`. As for Git, one with a zero byte is no text.
pub(crate) fn digest(mut file: impl Read) -> io::Result<ByLineEnds<[u8; 32]>> {
    let (mut exact, mut buffer) = (Sha256::new(), vec![0; 1 << 16]);
    // It parts from `exact` at the first CR, so most files are digested only once.
    let mut any: Option<Sha256> = None;
    let (mut is_text, mut holds_cr) = (true, false);
    while let count @ 1.. = file.read(&mut buffer)? {
        let bytes = &buffer[..count];
        is_text = is_text && !bytes.contains(&0);
        if is_text && (any.is_some() || bytes.contains(&b'\r')) {
            let any = any.get_or_insert_with(|| exact.clone());
            for piece in bytes.split_inclusive(|&byte| byte == b'\r') {
                if holds_cr && piece[0] != b'\n' {
                    any.update("\r");
                }
                holds_cr = piece.ends_with(b"\r");
                any.update(&piece[..piece.len() - usize::from(holds_cr)]);
            }
        }
        exact.update(bytes);
    }
    let exact = exact.finalize().into();
    let finish = |any: Sha256| any.chain_update(if holds_cr { "\r" } else { "" }).finalize().into();
    Ok(ByLineEnds { exact, any: any.filter(|_| is_text).map_or(exact, finish) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_crlf_of_a_text_counts_as_lf_wherever_a_read_ends() {
        for (bytes, same) in [
            ("a\nb\r\n\r\r\nc\rd\r", "a\nb\n\r\nc\rd\r"),
            ("a\r\n\0\r\n", "a\r\n\0\r\n"),
            ("a\n", "a\n"),
        ] {
            for cut in 0..=bytes.len() {
                let (start, end) = bytes.as_bytes().split_at(cut);
                let found = digest(start.chain(end)).unwrap();
                assert_eq!(found.exact[..], Sha256::digest(bytes)[..]);
                assert_eq!(found.any[..], Sha256::digest(same)[..], "{bytes:?} cut at {cut}");
            }
        }
    }
}
