//! SALib's parameter files: `name p1 p2 [group [dist]]`, one input a line, or the columns
//! that a header names.

mod columns;
mod headings;
mod named;
mod placed;
mod records;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use self::columns::Column;
use self::named::Header;
use crate::error::{ErrorKind, Fault, Notices, TableError};
use crate::names::labels_summary;
use crate::text::{Decimals, summary};

/// One line of a [`ParameterFile`]. Numbers under headings such as `mean` and `sd` are put in
/// SALib's terms. Others are as written: whether they suit the distribution is not checked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The input's name, unique in the file.
    pub name: String,
    /// The distribution's parameters: at least two, all finite.
    pub numbers: Vec<f64>,
    /// The input's group, unless that is absent, empty or `NA`.
    pub group: Option<String>,
    /// The distribution's name in lower case, known or not. SALib's default is `unif`.
    pub dist: Option<String>,
    /// The line in the file, counting from 1.
    pub line: u64,
}

/// The inputs listed in a SALib parameter file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParameterFile {
    /// The inputs in the file's order. There is at least one.
    pub parameters: Vec<Parameter>,
    /// What the user should be told of how the file was read. Each message names the file.
    pub notices: Vec<String>,
}

impl ParameterFile {
    /// Reads a file with any separator and encoding that a [`Reader`](crate::Reader) takes.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, lists no input, repeats a name, has a heading of unknown meaning,
    /// or a line has another form.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, TableError> {
        let mut notices = Notices::new(path.as_ref());
        let parameters = read(&mut notices).map_err(|fault| fault.in_file(path.as_ref()))?;
        Ok(Self { parameters, notices: notices.messages })
    }
}

fn read(notices: &mut Notices) -> Result<Vec<Parameter>, Fault> {
    let (records, separator) = records::read(notices)?;
    let (headings, inputs) = headings::split(&records, separator, notices);
    // The header recurs where files were joined.
    let mut inputs = inputs.to_vec();
    inputs.retain(|input| headings.as_ref().is_none_or(|headings| headings.cells != input.cells));
    if inputs.is_empty() {
        return Err(ErrorKind::Parameter("no line describes an input".to_owned()).into());
    }
    let header = match &headings {
        Some(headings) => Header::new(headings, &inputs, separator, notices)
            .map_err(|kind| kind.at(headings.line))?,
        None => None,
    };

    let holds_numbers = |&(index, _): &(usize, _)| {
        header.as_ref().map_or(index > 0, |header| header.holds_numbers(index))
    };
    let cells = inputs.iter().flat_map(|input| input.cells.iter().enumerate());
    let mut decimals = Decimals::detect(cells.filter(holds_numbers), separator, notices);
    let mut names = HashSet::new();
    let mut parameters = Vec::new();
    for (input, ordinal) in inputs.iter().zip(1..) {
        let parameter = match &header {
            Some(header) => header.parse(input, ordinal, &mut decimals, notices),
            None => placed::parse(input, separator, &mut decimals, notices),
        };
        let parameter = parameter.map_err(|kind| kind.at(input.line))?;
        if !names.insert(parameter.name.clone()) {
            return Err(ErrorKind::RepeatedName(parameter.name).at(input.line));
        }
        parameters.push(parameter);
    }
    if let [_, _, .., last] = &parameters[..]
        && labels_summary(&last.name)
        && sums_up(&parameters)
    {
        return Err(summary::refusal(&last.name).at(last.line));
    }
    let mut headings = headings.iter().flat_map(|headings| &headings.cells);
    if !headings.any(|heading| Column::of(heading) == Some(Column::Group)) {
        placed::settle_fourth_column(&mut parameters, notices);
    }
    tell_of_similar_groups(&parameters, notices);
    Ok(parameters)
}

/// Whether the last line's numbers are the sums of those above.
fn sums_up(parameters: &[Parameter]) -> bool {
    (0..2).all(|k| {
        let sum: f64 = parameters.iter().map(|parameter| parameter.numbers[k]).sum();
        let last = parameters[parameters.len() - 1].numbers[k];
        (sum - 2.0 * last).abs() <= 1e-3 * last.abs()
    })
}

/// `Soil` beside `soil` is more often a slip than a second group.
fn tell_of_similar_groups(parameters: &[Parameter], notices: &mut Notices) {
    let mut spellings = HashMap::new();
    for Parameter { name, group, line, .. } in parameters {
        // SALib's way to say that an input is alone.
        let Some(group) = group.as_ref().filter(|group| *group != name) else { continue };
        let letters =
            String::from_iter(group.to_lowercase().nfkc().filter(|c| c.is_alphanumeric()));
        let first = *spellings.entry(letters).or_insert(group);
        if first != group {
            notices.add(*line, format_args!("{group:?} was read as another group than {first:?}"));
        }
    }
}
