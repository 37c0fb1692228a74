//! Which columns of X are inputs, where no study names them.

use std::collections::HashSet;

use super::ids::{is_counter_name, is_remark_name, is_seed_name};
use super::points::Points;
use super::roles::text_notice;
use super::table::Table;
use crate::Error;

/// A text column with more different words, or with fewer lines to each, holds labels or remarks.
const MAX_CATEGORIES: usize = 20;
const LINES_PER_CATEGORY: u64 = 3;

/// The ways to read `x`, the likeliest first. If the user `has_chosen` its columns, all are inputs.
///
/// Otherwise run numbers, seeds, labels and remarks are left out. That is a guess, so the second
/// reading is every column of numbers, in case those turn out to form a design.
pub(super) fn readings(x: Table, has_chosen: bool) -> Result<Vec<Points>, Error> {
    if has_chosen {
        return Ok(vec![Points::unstated(x, Vec::new())?]);
    }
    let mut notices = Vec::new();
    for column in 0..x.width() {
        let notice = |reason| {
            format!(
                "{}: `{}` was left out, as it seems to {reason}; `--input-columns` can make it an \
                 input",
                x.label(),
                x.name(column)
            )
        };
        notices.push(match x.words(column) {
            Some([] | [_]) => Some(text_notice(&x, column)),
            _ => why_no_input(&x, column)?.map(notice),
        });
    }
    let likely = x.filter(|column| notices[column].is_none());
    let is_text = |column: usize| x.words(column).is_some();
    let differs = (0..x.width()).any(|column| is_text(column) != notices[column].is_some());
    let mut readings = vec![Points::unstated(likely, notices.into_iter().flatten().collect())?];
    if differs {
        let notices = (0..x.width()).filter(|&c| is_text(c)).map(|c| text_notice(&x, c)).collect();
        readings.extend(Points::unstated(x.filter(|column| !is_text(column)), notices).ok());
    }
    Ok(readings)
}

fn why_no_input(x: &Table, column: usize) -> Result<Option<&'static str>, Error> {
    let (name, extent) = (x.name(column), x.extent(column));
    let filled = match extent.first_gap {
        None => x.len(),
        Some(_) => x.column(column)?.iter().filter(|value| !value.is_nan()).count() as u64,
    };
    if let Some(words) = x.words(column) {
        let has_few =
            words.len() <= MAX_CATEGORIES && words.len() as u64 * LINES_PER_CATEGORY <= x.len();
        let is_category = has_few && !is_remark_name(&name) && 10 * filled >= 9 * x.len();
        return Ok((!is_category).then_some("hold labels or remarks"));
    }
    if 2 * filled < x.len() {
        return Ok(Some("be filled in for some runs only"));
    }
    let (is_seed, is_counter) = (is_seed_name(&name), is_counter_name(&name));
    let may_count_lines = extent.high - extent.low == (x.len() - 1) as f64 && x.len() >= 8;
    if !(is_seed || is_counter || may_count_lines) {
        return Ok(None);
    }
    let values = x.column(column)?;
    let distinct = || HashSet::<u64>::from_iter(values.iter().map(|x| x.to_bits())).len();
    Ok(match values.iter().all(|value| value.is_nan() || value.fract() == 0.0) {
        true if is_seed => Some("tell repeats of a run apart"),
        true if (is_counter || values.is_sorted()) && distinct() == values.len() => {
            Some("number the runs")
        }
        _ => None,
    })
}
