//! The values of the columns of X that hold categories.

use super::table::Table;
use crate::Error;
use crate::diagnostic::suggest;
use crate::words::number;

/// Numbers the words of a `column` alphabetically, so that the order of the lines does not matter.
/// Returns them in that order; none if it holds numbers.
pub(super) fn sort(table: &mut Table, column: usize) -> Vec<String> {
    let Some(words) = table.words(column) else { return Vec::new() };
    let mut sorted = words.to_vec();
    sorted.sort();
    let places = words.iter().map(|word| sorted.partition_point(|other| other < word) as f64);
    table.recode(column, places.collect());
    sorted
}

/// Numbers the words of a `column` as the `stated` categories of its `input` are, or makes sure
/// that it has none if there are none. Returns a notice if it gives categories by number.
pub(super) fn hold_to(
    table: &mut Table,
    column: usize,
    input: &str,
    stated: &[String],
) -> Result<Option<String>, Error> {
    let label = table.label().to_owned();
    let refuse = |found: &str| {
        Error::Input(match stated {
            [] => format!(
                "{label}: `{input}` is \"{found}\", but the study gives it numbers; if it has \
                 categories, list their words there"
            ),
            _ => format!(
                "{label}: `{input}` is \"{found}\", which is none of its categories; {}",
                suggest(found, stated.iter().map(String::as_str))
            ),
        })
    };
    let is_place = |x: &f64| x.fract() == 0.0 && (0.0..stated.len() as f64).contains(x);
    let has_numbers = match table.words(column) {
        None if stated.is_empty() => false,
        None => match table.column(column)?.into_iter().find(|x| !x.is_nan() && !is_place(x)) {
            Some(value) => return Err(refuse(&number(value))),
            None => true,
        },
        Some(words) => {
            let place = |word: &String| {
                let by_word = place_of(word, stated).map(|place| place as f64);
                by_word.or_else(|| word.parse().ok().filter(is_place)).ok_or_else(|| refuse(word))
            };
            let places = words.iter().map(place).collect::<Result<_, _>>()?;
            let has_numbers = words.iter().any(|word| place_of(word, stated).is_none());
            table.recode(column, places);
            has_numbers
        }
    };
    Ok(has_numbers.then(|| {
        format!(
            "{label}: `{input}` holds numbers, which were taken for places in its list: 0 is {}",
            stated[0]
        )
    }))
}

/// Case matters only where it tells two categories apart. `sample` puts an apostrophe before a word
/// that a spreadsheet would take for a formula.
fn place_of(word: &str, stated: &[String]) -> Option<usize> {
    let exact = |word: &str| stated.iter().position(|known| known == word);
    let mut alike = (0..stated.len()).filter(|&k| stated[k].to_lowercase() == word.to_lowercase());
    let only = || alike.next().filter(|_| alike.next().is_none());
    exact(word).or_else(|| exact(word.strip_prefix('\'')?)).or_else(only)
}
