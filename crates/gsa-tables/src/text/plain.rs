//! The quick sweep over a line that is nothing but plain numbers.

use super::Separator;

pub(super) struct PlainParser {
    separator: Separator,
    /// The columns of whole-number indices before the values.
    skipped: usize,
    /// The cell last parsed in each column. Neighbouring runs of a design share most of their
    /// inputs, and comparing text is several times faster than parsing it.
    recent: Vec<Parsed>,
}

#[derive(Clone, Default)]
struct Parsed {
    text: Vec<u8>,
    value: f64,
}

impl PlainParser {
    pub(super) fn new(separator: Separator, skipped: usize, width: usize) -> Self {
        Self { separator, skipped, recent: vec![Parsed::default(); width] }
    }

    /// Fills `values`, or gives up at the first surprise.
    pub(super) fn parse(&mut self, line: &[u8], values: &mut [f64]) -> Option<()> {
        let mut rest = skip_spaces(line);
        for _ in 0..self.skipped {
            let length = rest.iter().position(|byte| !matches!(byte, b'0'..=b'9' | b'"'))?;
            let quotes = rest[..length].iter().filter(|&&byte| byte == b'"').count();
            if length == 0 || quotes % 2 == 1 {
                return None;
            }
            rest = skip_separator(&rest[length..], self.separator)?;
        }
        for (value, recent) in values.iter_mut().zip(&mut self.recent) {
            let repeated =
                rest.strip_prefix(recent.text.as_slice()).filter(|_| !recent.text.is_empty());
            rest = match repeated.and_then(|after| skip_separator(after, self.separator)) {
                Some(next) => next,
                None => {
                    let length;
                    (recent.value, length) = fast_float2::parse_partial(rest).ok()?;
                    rest[..length].clone_into(&mut recent.text);
                    skip_separator(&rest[length..], self.separator)?
                }
            };
            *value = recent.value;
        }
        rest.is_empty().then_some(())
    }
}

#[inline]
fn skip_separator(text: &[u8], separator: Separator) -> Option<&[u8]> {
    match text {
        [] => Some(text),
        [first, rest @ ..] if *first == separator as u8 => Some(skip_spaces(rest)),
        _ => None,
    }
}

#[inline]
fn skip_spaces(mut text: &[u8]) -> &[u8] {
    while let [b' ', rest @ ..] = text {
        text = rest;
    }
    text
}
