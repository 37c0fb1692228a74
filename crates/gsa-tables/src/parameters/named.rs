//! Reads a line of a parameter file by the headings of its columns.

use super::Parameter;
use super::columns::{Column, Quantity, distribution};
use super::placed::is_plain_unit;
use super::records::{Record, is_absent, numbers_in, words};
use crate::cell::{is_number, is_text, name_in};
use crate::error::{ErrorKind, Notices, excerpt};
use crate::text::{Decimals, Separator};
use crate::units::is_unit;

const KNOWN: &str = "name, min, max, mean, sd, mode, meanlog, sdlog, shape, scale, loc, p1 to p4, \
    group, dist, unit, default and note";

/// The distributions whose first two numbers are no bounds.
const UNBOUNDED: [&str; 3] = ["norm", "lognorm", "weibull"];

pub(super) struct Header {
    headings: Vec<String>,
    columns: Vec<Column>,
    /// Whether runs of tabs only line the columns up.
    is_aligned: bool,
}

impl Header {
    /// The meaning of each column, or none if the columns are SALib's and in its order.
    pub(super) fn new(
        header: &Record,
        inputs: &[Record],
        separator: Separator,
        notices: &mut Notices,
    ) -> Result<Option<Self>, ErrorKind> {
        let mut headings = header.cells.clone();
        let is_aligned = separator == Separator::Tab
            && (headings[1..].contains(&String::new())
                || inputs.iter().any(|input| input.cells.len() > headings.len() + 1));
        if is_aligned {
            headings = without_gaps(&headings);
        }
        let all_first = |test: fn(&str) -> bool| inputs.iter().all(|input| test(&input.cells[0]));
        let first = Column::of(&headings[0]);
        // R leaves out the heading of the lines' names.
        if inputs.iter().all(|input| input.cells.len() > headings.len())
            && (first.is_some_and(Column::holds_numbers) && all_first(is_text)
                || first == Some(Column::Name)
                    && inputs.iter().all(|input| is_text(&input.cells[1])))
        {
            headings.insert(0, String::new());
        }
        let of =
            |heading: &String| Column::of(heading).or(heading.is_empty().then_some(Column::Remark));
        let mut columns: Vec<_> = headings.iter().map(of).collect();
        if !columns.contains(&Some(Column::Name))
            && columns[0].is_none_or(|column| column == Column::Remark || column == Column::Dist)
            && inputs.iter().any(|input| is_text(&input.cells[0]))
        {
            columns[0] = Some(Column::Name);
        }
        // `name` goes before a `label` for figures, and before a `symbol`.
        let is_name = |k: &usize| columns[*k] == Some(Column::Name);
        let mut names: Vec<_> = (0..columns.len()).filter(is_name).collect();
        names.sort_by_key(|&k| ["label", "symbol"].contains(&headings[k].to_lowercase().as_str()));
        names.iter().skip(1).for_each(|&k| columns[k] = Some(Column::Remark));

        // One heading such as `bounds` may stand over one cell or over several.
        let is_list = |input: &Record| input.cells.get(1).is_some_and(|cell| words(cell).len() > 1);
        let has_lists = columns.contains(&Some(Column::Numbers(0))) && inputs.iter().all(is_list);
        if columns.get(3) == Some(&None) && !has_lists && may_be_groups(&headings[3], inputs) {
            columns[3] = Some(Column::Group);
            if is_salib_order(&columns) {
                notices.add(
                    header.line,
                    format_args!(
                        "the heading {:?} is unknown. Its column was read as groups, as SALib \
                         reads it; if they are none, call it \"note\"",
                        excerpt(&headings[3])
                    ),
                );
            } else {
                columns[3] = None;
            }
        }
        if is_salib_order(&columns) && !has_lists {
            tell_of_salib_order(&headings, &columns, header.line, inputs, notices);
            return Ok(None);
        }
        if let [Some(Column::Name), first, second, Some(Column::Dist)] = columns[..]
            && (first.or(second).is_none() || are_no_bounds([first, second], inputs))
        {
            tell_of_salib_order(&headings, &columns, header.line, inputs, notices);
            (columns[1], columns[2]) = (Some(Column::Numbers(1)), Some(Column::Numbers(2)));
        }
        let mut known = Vec::new();
        for (heading, column) in headings.iter().zip(columns) {
            let column = column.ok_or_else(|| {
                ErrorKind::Format(format!(
                    "the heading {:?} is unknown, and its column may bear on the distributions. \
                     Delete the column, or use these headings: {KNOWN}",
                    excerpt(heading)
                ))
            })?;
            if column != Column::Remark && known.contains(&column) {
                let heading = excerpt(heading);
                let message =
                    format!("{heading:?} means the same as an earlier heading. Delete one");
                return Err(ErrorKind::Format(message));
            }
            known.push(column);
        }
        if !known.contains(&Column::Name) {
            notices.add(header.line, "no column has names, so the inputs are x1, x2 and so on");
        }
        Ok(Some(Self { headings, columns: known, is_aligned }))
    }

    pub(super) fn holds_numbers(&self, index: usize) -> bool {
        self.is_aligned || self.columns.get(index).is_some_and(|column| column.holds_numbers())
    }

    /// The input on a line, which is the file's `ordinal`th.
    pub(super) fn parse(
        &self,
        record: &Record,
        ordinal: usize,
        decimals: &mut Decimals,
        notices: &mut Notices,
    ) -> Result<Parameter, ErrorKind> {
        let cells =
            if self.is_aligned { without_gaps(&record.cells) } else { record.cells.clone() };
        let (expected, found) = (self.columns.len(), cells.len());
        if found > expected || self.is_aligned && found < expected && found < record.cells.len() {
            return Err(ErrorKind::Width { expected, found });
        }
        let cell = |wanted| cells.get(self.columns.iter().position(|&column| column == wanted)?);
        let stated = |wanted| cell(wanted).filter(|cell| !is_absent(cell));
        let name = match cell(Column::Name).filter(|name| !name.is_empty()) {
            Some(name) => name_in(name),
            None if !self.columns.contains(&Column::Name) => format!("x{ordinal}"),
            None => return Err(ErrorKind::Format("the name is missing".to_owned())),
        };
        let (mut ranked, mut quantities) = (Vec::new(), Vec::new());
        for (index, cell) in cells.iter().enumerate().filter(|(_, cell)| !is_absent(cell)) {
            let mut numbers = |cell| {
                numbers_in(index, cell, decimals, |word| {
                    let heading = &self.headings[index];
                    ErrorKind::Format(format!("{word:?} under {heading:?} is not a finite number"))
                })
            };
            match self.columns[index] {
                Column::Numbers(rank) => ranked.push((rank, numbers(cell)?)),
                Column::Quantity(quantity) => match numbers(cell)?[..] {
                    [value] => quantities.push((quantity, value)),
                    _ => return Err(ErrorKind::not_a_number(index, cell)),
                },
                Column::Remark
                    if self.headings[index].is_empty() && index > 0 && is_number(cell) =>
                {
                    return Err(ErrorKind::UnnamedColumn(index + 1));
                }
                _ => {}
            }
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        let has_gap = ranked.iter().zip(1..).any(|(&(rank, _), place)| rank > place);
        let numbers: Vec<_> = ranked.into_iter().flat_map(|(_, numbers)| numbers).collect();
        let dist = stated(Column::Dist).map(|dist| dist.to_lowercase());
        let (dist, numbers) = match (numbers.len(), quantities.len()) {
            (2.., 0) if !has_gap => Ok((dist, numbers)),
            (0, _) => in_salib_terms(dist.as_deref(), &quantities).map(|(salib, numbers)| {
                if salib == "truncnorm" && dist.as_deref().and_then(distribution) == Some("norm") {
                    notices.add(record.line, "the normal distribution was cut off at its bounds");
                }
                ((dist.is_some() || salib != "unif").then(|| salib.to_owned()), numbers)
            }),
            _ => Err("give two or more numbers from p1 on, or else named ones such as min and max"
                .into()),
        }
        .map_err(|cause| ErrorKind::Format(format!("input {:?}: {cause}", excerpt(&name))))?;
        let group = stated(Column::Group).map(|group| name_in(group));
        Ok(Parameter { name, numbers, group, dist, line: record.line })
    }
}

fn without_gaps(cells: &[String]) -> Vec<String> {
    let rest = cells[1..].iter().filter(|cell| !cell.is_empty());
    cells[..1].iter().chain(rest).cloned().collect()
}

/// Whether the fourth column, under an unknown `heading`, holds words that tell of neither units
/// nor distributions.
fn may_be_groups(heading: &str, inputs: &[Record]) -> bool {
    const HEADING_PARTS: [&str; 7] = ["unit", "uom", "dist", "pdf", "scal", "transf", "law"];
    const SHAPES: &str = "log log10 ln lin linear logarithmic int integer float real continuous \
        discrete categorical bool fixed constant yes no beta gamma exponential poisson gumbel";
    let heading = heading.to_lowercase();
    let cells = inputs.iter().filter_map(|input| input.cells.get(3));
    let cells = Vec::from_iter(cells.filter(|cell| !is_absent(cell)));
    let is_shape = |cell: &str| {
        distribution(cell).is_some() || SHAPES.split(' ').any(|s| s.eq_ignore_ascii_case(cell))
    };
    let units = cells.iter().filter(|cell| is_unit(cell) && is_plain_unit(cell)).count();
    !heading.starts_with("log")
        && !HEADING_PARTS.iter().any(|part| heading.contains(part))
        && cells.iter().all(|cell| is_text(cell) && !is_shape(cell))
        && (units == 0 || 2 * units < cells.len() && !cells.iter().all(|cell| is_unit(cell)))
}

/// Whether the second and third `columns` are headed as bounds, which some line shows them not to be.
fn are_no_bounds(columns: [Option<Column>; 2], inputs: &[Record]) -> bool {
    let falls = |input: &Record| {
        let number = |place: usize| input.cells.get(place)?.parse::<f64>().ok();
        let dist = input.cells.get(3).and_then(|cell| distribution(cell));
        dist.is_some_and(|dist| UNBOUNDED.contains(&dist))
            && number(1).zip(number(2)).is_some_and(|(low, high)| low >= high)
    };
    columns == [Quantity::Low, Quantity::High].map(|bound| Some(Column::Quantity(bound)))
        && inputs.iter().any(falls)
}

fn is_salib_order(columns: &[Option<Column>]) -> bool {
    use Column::{Dist, Group, Name, Numbers, Quantity as Named};
    let rest = match columns {
        [Some(Name), Some(Named(Quantity::Low)), Some(Named(Quantity::High)), rest @ ..]
        | [Some(Name), Some(Numbers(1)), Some(Numbers(2)), rest @ ..]
        | [Some(Name), None, None, rest @ ..]
        | [Some(Name), Some(Numbers(0)), rest @ ..] => rest,
        _ => return false,
    };
    matches!(rest, [] | [Some(Group)] | [Some(Group), Some(Dist)])
}

/// In SALib's order the distribution gives the numbers their meaning, whatever stands above them.
fn tell_of_salib_order(
    headings: &[String],
    columns: &[Option<Column>],
    line: u64,
    inputs: &[Record],
    notices: &mut Notices,
) {
    let [_, first, second, ..] = headings else { return };
    let (first, second) = (excerpt(first), excerpt(second));
    let has_no_bounds = |input: &&Record| {
        let dist = input.cells.last().and_then(|cell| distribution(cell));
        let is_group = input.cells.len() == 4 && columns.get(3) == Some(&Some(Column::Group));
        !is_group && dist.is_some_and(|dist| UNBOUNDED.contains(&dist))
    };
    match (columns[1], inputs.iter().find(has_no_bounds)) {
        (None, _) => notices.add(
            line,
            format_args!(
                "the headings {first:?} and {second:?} are unknown. Their columns were read as \
                 SALib reads them: the bounds, unless a distribution is named"
            ),
        ),
        (Some(Column::Quantity(_)), Some(input)) => notices.add(
            input.line,
            format_args!(
                "{first:?} and {second:?} were read as the distribution's parameters, such as mean \
                 and sd, and not as bounds"
            ),
        ),
        _ => {}
    }
}

/// SALib's name and numbers for a distribution whose quantities are named.
fn in_salib_terms(
    dist: Option<&str>,
    quantities: &[(Quantity, f64)],
) -> Result<(&'static str, Vec<f64>), String> {
    use Quantity::*;
    let get = |wanted| quantities.iter().find(|(quantity, _)| *quantity == wanted).map(|q| q.1);
    let (low, high) = (get(Low), get(High));
    let (mean, sd) = (get(Mean).or(get(Mu)), get(Sd).or(get(Sigma)));
    let has_bound = low.or(high).is_some();
    let dist = match dist {
        Some(dist) => distribution(dist).ok_or_else(|| {
            format!("a parameter file has no distribution {:?}. Write a study file", excerpt(dist))
        })?,
        None => match (quantities.len(), low.and(high), mean.and(sd)) {
            (2, Some(_), _) => "unif",
            (2, _, Some(_)) => "norm",
            (2, ..) if get(MeanLog).is_some() => "lognorm",
            (3, Some(_), _) if get(Mode).is_some() => "triang",
            (..2, ..) => return Err("it needs two numbers, such as min and max".into()),
            _ => {
                return Err(
                    "its numbers do not tell its distribution. Add a column \"dist\"".into()
                );
            }
        },
    };
    let (dist, numbers, needs) = match dist {
        "unif" | "logunif" => (dist, vec![low, high], "min and max"),
        "norm" if !has_bound => {
            (dist, vec![mean.or(get(Location)), sd.or(get(Scale))], "mean and sd")
        }
        "norm" | "truncnorm" => (
            "truncnorm",
            vec![low, high, mean, sd],
            "mean and sd, with both min and max or neither",
        ),
        "lognorm" => {
            let numbers = vec![get(MeanLog).or(get(Mu)), get(SdLog).or(get(Sigma))];
            (dist, numbers, "meanlog and sdlog, which are those of its logarithm, and no bounds")
        }
        "triang" => {
            let fraction = || Some((get(Mode)? - low?) / (high? - low?));
            let fraction = fraction().filter(|fraction| (0.0..=1.0).contains(fraction));
            (dist, vec![low, high, fraction], "min, max and a mode between them")
        }
        _ => {
            let numbers = [get(Shape), get(Scale)].into_iter().chain(get(Location).map(Some));
            (dist, numbers.collect(), "shape and scale, and no bounds")
        }
    };
    let numbers: Option<Vec<f64>> = numbers.into_iter().collect();
    let ignores_bound = has_bound && ["lognorm", "weibull"].contains(&dist);
    let numbers = numbers.filter(|_| !ignores_bound);
    Ok((dist, numbers.ok_or_else(|| format!("its distribution needs the columns {needs}"))?))
}
