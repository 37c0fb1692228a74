//! SALib's parameter files: `name p1 p2 [group [dist]]`, one input a line.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::cell::{Cell, is_number, name_in};
use crate::error::{ErrorKind, Fault, Notices, TableError, excerpt};
use crate::missing::Missing;
use crate::source::Source;
use crate::text::{Decimals, Head, Separator, ends_inside_quotes, without_comment};

const DISTRIBUTIONS: [&str; 7] =
    ["unif", "logunif", "norm", "lognorm", "truncnorm", "triang", "weibull"];

/// One line of a [`ParameterFile`], as written. Whether its numbers suit its distribution is not
/// checked.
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

/// A line's number, and its cells up to the last that is filled.
type Record = (u64, Vec<String>);

impl ParameterFile {
    /// Reads a file with any separator and encoding that a [`Reader`](crate::Reader) takes.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, lists no input, repeats a name, or a line has another form.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, TableError> {
        let mut notices = Notices::new(path.as_ref());
        let parameters = read(&mut notices).map_err(|fault| fault.in_file(path.as_ref()))?;
        Ok(Self { parameters, notices: notices.messages })
    }
}

fn read(notices: &mut Notices) -> Result<Vec<Parameter>, Fault> {
    let (records, separator) = read_records(notices)?;
    // A line with just one of its two numbers is a damaged input, not a title.
    let has_number = |(_, cells): &Record| {
        cells.iter().skip(1).take(2).flat_map(|cell| words(cell)).any(is_number)
    };
    let is_title = |record: &Record| !has_number(record) || is_prose(&record.1, separator);
    let (headings, records) =
        records.split_at(records.iter().take_while(|record| is_title(record)).count());
    if records.is_empty() {
        let kind = ErrorKind::Parameter("no line describes an input".to_owned());
        return Err(kind.into());
    }
    for (line, cells) in headings {
        notices
            .add(*line, format_args!("{:?} was skipped as a heading", excerpt(&cells.join(" "))));
    }

    let mut decimals = Decimals::detect(
        records.iter().flat_map(|(_, cells)| cells.iter().enumerate().skip(1)),
        separator,
        notices,
    );
    let mut names = HashSet::new();
    let mut parameters = Vec::new();
    for (line, cells) in records {
        let parameter =
            parse(*line, cells, &mut decimals, notices).map_err(|kind| kind.at(*line))?;
        if !names.insert(parameter.name.clone()) {
            return Err(ErrorKind::RepeatedName(parameter.name).at(*line));
        }
        parameters.push(parameter);
    }
    move_distributions_out_of_groups(&mut parameters, notices);
    tell_of_similar_groups(&parameters, notices);
    Ok(parameters)
}

fn read_records(notices: &mut Notices) -> Result<(Vec<Record>, Separator), Fault> {
    let Source::Text(mut lines, separator) = Source::open(None, notices)?.0 else {
        return Err(Fault::format("a .npy array has no names, so it cannot be a parameter file"));
    };
    let head = Head::read(&mut lines, &Missing::default())?;
    let separator = separator.map_or_else(|| head.separator(3, notices), Ok)?;
    let mut records = Vec::new();
    while lines.advance()? {
        let text = String::from_utf8_lossy(lines.current());
        if ends_inside_quotes(without_comment(&text)) {
            let cause = "a quotation mark is not closed on its line".to_owned();
            return Err(ErrorKind::Parameter(cause).at(lines.number()));
        }
        let mut cells: Vec<String> =
            separator.split(without_comment(&text)).map(Into::into).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        // Several tabs may only line the numbers up.
        while separator == Separator::Tab && cells.get(1).is_some_and(String::is_empty) {
            cells.remove(1);
        }
        if !cells.is_empty() {
            records.push((lines.number(), cells));
        }
    }
    Ok((records, separator))
}

/// Whether blanks have cut a sentence with a number in it into more words than an input has.
fn is_prose(cells: &[String], separator: Separator) -> bool {
    separator == Separator::Blanks
        && cells.len() > 5
        && cells.iter().filter(|cell| is_number(cell)).count() < 2
}

/// The numbers of a cell such as `0 1 0.5`; else the whole cell.
fn words(cell: &str) -> Vec<&str> {
    let words: Vec<_> = cell.split(' ').filter(|word| !word.is_empty()).collect();
    // `1 000` is one number with its thousands grouped.
    let is_group =
        |word: &&str| word.split(['.', ',']).next().is_some_and(|whole| whole.len() == 3);
    let is_list = words.len() > 1
        && words.iter().all(|word| is_number(word))
        && !words[1..].iter().all(is_group);
    if is_list { words } else { vec![cell] }
}

fn parse(
    line: u64,
    cells: &[String],
    decimals: &mut Decimals,
    notices: &mut Notices,
) -> Result<Parameter, ErrorKind> {
    let malformed = |cause: String| Err(ErrorKind::Parameter(cause));
    let is_distribution = |cell: &String| DISTRIBUTIONS.contains(&cell.to_lowercase().as_str());
    let (numbers, group, dist) = match &cells[1..] {
        _ if cells[0].is_empty() => return malformed("the name is missing".to_owned()),
        [] | [_] => {
            return malformed(format!("{:?} is not followed by two numbers", excerpt(&cells[0])));
        }
        numbers @ [_, _] => (numbers, None, None),
        [_, _, group] => (&cells[1..3], Some(group), None),
        // A truncated normal needs all four numbers, so the last is no group.
        [numbers @ .., dist]
            if numbers.len() == 4
                && numbers[3].contains(|c: char| c.is_ascii_digit())
                && is_number(&numbers[3])
                && dist.eq_ignore_ascii_case("truncnorm") =>
        {
            (numbers, None, Some(dist))
        }
        [numbers @ .., group, dist] => (numbers, Some(group), Some(dist)),
    };

    let mut values = Vec::new();
    for (index, cell) in (1..).zip(numbers) {
        for word in words(cell) {
            match decimals.value(index, word) {
                Ok(value) if value.is_finite() => values.push(value),
                Ok(_) | Err(ErrorKind::NotANumber { .. }) => {
                    let (word, column) = (excerpt(word), index + 1);
                    return malformed(format!(
                        "{word:?} in column {column} is not a finite number (a name with spaces needs quotes)"
                    ));
                }
                Err(other) => return Err(other),
            }
        }
    }

    let is_absent = |cell: &String| match Cell::parse(cell) {
        Cell::Empty => true,
        Cell::Number(value, _) => value.is_nan(),
        Cell::Boolean(_) | Cell::Text => false,
    };
    let (group, dist) =
        (group.filter(|cell| !is_absent(cell)), dist.filter(|cell| !is_absent(cell)));
    if let Some(dist) = dist.filter(|dist| is_number(dist)) {
        return malformed(format!("{dist} stands where the distribution's name belongs"));
    }
    if let Some(group) = group.filter(|group| is_number(group)) {
        if group.parse::<u32>().is_err() {
            return malformed(format!(
                "{group} stands where the group belongs. If it is a parameter, put NA after it"
            ));
        }
        if dist.is_none_or(|dist| {
            !is_distribution(dist) || ["triang", "weibull"].contains(&dist.to_lowercase().as_str())
        }) {
            notices.add(line, format_args!("{group} was read as a group, not as a parameter"));
        }
    }
    Ok(Parameter {
        name: name_in(&cells[0]),
        numbers: values,
        group: group.map(|group| name_in(group)),
        dist: dist.map(|dist| dist.to_lowercase()),
        line,
    })
}

/// `Soil` beside `soil` is more often a slip than a second group.
fn tell_of_similar_groups(parameters: &[Parameter], notices: &mut Notices) {
    let mut spellings = HashMap::new();
    for Parameter { name, group, line, .. } in parameters {
        // SALib's way to say that an input is alone.
        let Some(group) = group.as_ref().filter(|group| *group != name) else { continue };
        let letters = group.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let first = *spellings.entry(letters).or_insert(group);
        if first != group {
            notices.add(*line, format_args!("{group:?} was read as another group than {first:?}"));
        }
    }
}

/// Many files leave the group's column out and put the distribution fourth.
fn move_distributions_out_of_groups(parameters: &mut [Parameter], notices: &mut Notices) {
    let names_distribution = |parameter: &Parameter| {
        let group = parameter.group.as_deref().unwrap_or_default().to_lowercase();
        parameter.dist.is_none() && DISTRIBUTIONS.contains(&group.as_str())
    };
    let Some(first) = parameters.iter().find(|parameter| names_distribution(parameter)) else {
        return;
    };
    if parameters.iter().all(|parameter| parameter.group.is_none() || names_distribution(parameter))
    {
        notices.add(None, "the fourth column was read as distributions, not as groups");
        for parameter in parameters.iter_mut().filter(|parameter| parameter.group.is_some()) {
            parameter.dist = parameter.group.take().map(|name| name.to_lowercase());
        }
    } else {
        notices.add(
            first.line,
            "the fourth column was read as groups, since not all its entries are distributions. \
             A distribution belongs in the fifth, after the group or NA",
        );
    }
}
