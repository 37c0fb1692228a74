//! The columns that the lines of the head fill, and what kind of cell each holds.

use std::collections::HashMap;

use super::head::Line;
use super::headings::is_failure;
use crate::cell::{Cell, is_absent_text, is_misspelled_number, is_number, is_text};
use crate::limits::MOST_LEVELS;

/// A line of the head, split.
pub(super) struct Record<'a> {
    pub(super) line: &'a Line,
    pub(super) cells: Vec<String>,
}

pub(super) struct Shape {
    /// Empty columns on the left.
    pub(super) margin: usize,
    /// The cells of a line, up to the last column that is ever filled.
    pub(super) filled: usize,
    /// The cells of a line, those after trailing separators included.
    pub(super) cells: usize,
    /// Whether each column holds text.
    pub(super) text: Vec<bool>,
    /// Whether each column holds categories, some of which may look like numbers.
    pub(super) levels: Vec<bool>,
}

impl Shape {
    /// The commonest width in the `body` is the table's. Categories are sought only if the caller
    /// `keeps_text`, since they would be lost otherwise.
    pub(super) fn of(records: &[Record<'_>], body: &[Record<'_>], keeps_text: bool) -> Self {
        let widths = || body.iter().map(|record| record.cells.len());
        let frequency = |width| widths().filter(|&other| other == width).count();
        let cells = widths().max_by_key(|&width| (frequency(width), width)).unwrap_or(0);
        let fits =
            |line: &&Vec<String>| line.len() == cells && line.iter().any(|cell| is_number(cell));
        let lines = || records.iter().map(|record| &record.cells).filter(fits);
        let filled = lines().map(|line| filled_length(line)).max().unwrap_or(cells);
        let margin = lines()
            .filter_map(|line| line.iter().position(|cell| !cell.is_empty()))
            .min()
            .unwrap_or(0);
        let body = || body.iter().map(|record| &record.cells).filter(fits);
        // A column that is empty down here may have remarks further up.
        let is_empty = |index: usize| index < filled && body().all(|line| line[index].is_empty());
        let is_text = |index| holds_text(body().map(move |line: &Vec<String>| &line[index]));
        let mut levels = Vec::from_iter(
            (0..cells).map(|index| keeps_text && holds_levels(lines().map(|line| &line[index]))),
        );
        // Words in every column are those of failed runs.
        if (margin..filled).all(|index| levels[index] || is_text(index)) {
            levels.fill(false);
        }
        let text = (0..cells).map(|k| is_text(k) || is_empty(k) || levels[k]).collect();
        Self { margin, filled, cells, text, levels }
    }

    /// Whether the first column after the margin is text.
    pub(super) fn is_labelled(&self) -> bool {
        self.text.get(self.margin) == Some(&true)
    }

    pub(super) fn spans(&self, cells: usize) -> bool {
        (self.filled..=self.cells).contains(&cells)
    }

    /// Those of a line's `cells` that stand in columns of numbers.
    pub(super) fn values<'a>(&self, cells: &'a [String]) -> Vec<&'a String> {
        let is_text = |index: usize| match self.spans(cells.len()) {
            true => self.text[index],
            false => index == self.margin && self.is_labelled(),
        };
        (self.margin..cells.len()).filter(|&index| !is_text(index)).map(|i| &cells[i]).collect()
    }
}

pub(super) fn filled_length(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

pub(super) fn column<'a>(
    data: &'a [Record<'_>],
    index: usize,
) -> impl Iterator<Item = &'a String> + Clone {
    data.iter().filter_map(move |record| record.cells.get(index))
}

/// Whether a column has text and no number. One of `2 m` and `1,234.5` is not text: it must fail
/// when it is read, since to leave it out would lose a measurement.
pub(super) fn holds_text<'a>(cells: impl Iterator<Item = &'a String> + Clone) -> bool {
    let texts = || cells.clone().filter(|cell| is_text(cell));
    !cells.clone().any(|cell| is_value(cell))
        && 2 * texts().filter(|cell| is_misspelled_number(cell)).count() < texts().count()
}

/// Whether a column repeats a few plain words, as `1D`, `2D` or `2`, `5`, `full` do.
fn holds_levels<'a>(cells: impl Iterator<Item = &'a String>) -> bool {
    let mut counts = HashMap::<&str, usize>::new();
    for cell in cells.filter(|cell| !is_absent_text(cell)) {
        *counts.entry(cell).or_default() += 1;
        if counts.len() > MOST_LEVELS {
            return false;
        }
    }
    let (words, numbers): (Vec<_>, Vec<_>) = counts.iter().partition(|(cell, _)| is_text(cell));
    let is_level = |word: &str, count: usize| {
        word.contains(char::is_alphabetic)
            && word.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
            // Among numbers, a lone word is more likely a slip.
            && (numbers.is_empty() || count > 1 && !is_failure(word))
    };
    !words.is_empty()
        && words.iter().all(|&(word, &count)| is_level(word, count))
        && 3 * counts.len() <= counts.values().sum()
}

/// Whether a column holds hashes, some of which look like numbers by chance.
pub(super) fn holds_hashes<'a>(mut cells: impl Iterator<Item = &'a String> + Clone) -> bool {
    let is_hash = |cell: &str| {
        cell.split('-').all(|part| !part.is_empty() && part.chars().all(|c| c.is_ascii_hexdigit()))
    };
    cells.clone().any(|cell| is_hash(cell) && !is_value(cell))
        && cells.all(|cell| is_hash(cell) || !is_value(cell))
}

pub(super) fn is_value(cell: &str) -> bool {
    matches!(Cell::parse(cell), Cell::Number(x, _) if x.is_finite())
}

pub(super) fn integers<'a>(cells: impl Iterator<Item = &'a String>) -> Option<Vec<i64>> {
    cells.map(|cell| cell.parse().ok()).collect()
}

pub(super) fn counts_from<'a>(first: i64, cells: impl Iterator<Item = &'a String>) -> bool {
    cells.zip(first..).all(|(cell, number)| cell.parse() == Ok(number))
}

pub(super) fn has_fraction(cell: &str) -> bool {
    is_number(cell) && cell.contains(['.', ','])
}
