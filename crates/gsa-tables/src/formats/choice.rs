//! Picks one of the sheets or arrays of a file.

use crate::error::{Fault, excerpt};
use crate::match_names;

/// The position of the one that is `wanted` by name, or else by its number from 1.
pub(super) fn choose(wanted: &str, names: &[String], kind: &str) -> Result<usize, Fault> {
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&k| k < names.len());
    match_names(&[wanted], names)[0].or_else(numbered).ok_or_else(|| {
        Fault::format(format!("there is no {kind} {wanted:?}. The file has {}", listed(names)))
    })
}

pub(super) fn listed(names: &[String]) -> String {
    const MOST: usize = 12;
    let shown: Vec<_> =
        names.iter().take(MOST).map(|name| format!("{:?}", excerpt(name))).collect();
    shown.join(", ") + if names.len() > MOST { ", …" } else { "" }
}
