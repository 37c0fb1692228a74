//! Reads a line of a parameter file by SALib's order of columns.

use super::Parameter;
use super::columns::distribution;
use super::records::{Record, is_absent, numbers_in};
use crate::cell::{is_number, name_in};
use crate::error::{ErrorKind, Notices, excerpt};
use crate::text::{Decimals, Separator};
use crate::units::is_unit;

pub(super) fn parse(
    record: &Record,
    separator: Separator,
    decimals: &mut Decimals,
    notices: &mut Notices,
) -> Result<Parameter, ErrorKind> {
    let malformed = |cause: String| Err(ErrorKind::Parameter(cause));
    let (line, mut cells) = (record.line, record.cells.clone());
    // Several tabs may only line the numbers up.
    if separator == Separator::Tab {
        cells.drain(1..=cells[1..].iter().take_while(|cell| cell.is_empty()).count());
    }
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
        values.extend(numbers_in(index, cell, decimals, |word| {
            ErrorKind::Parameter(format!(
                "{word:?} in column {} is not a finite number (a name with spaces needs quotes)",
                index + 1
            ))
        })?);
    }

    // SALib takes this for a group's name.
    if group.is_some_and(|group| group == "None") {
        notices.add_once("\"None\" was read as no group");
    }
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
            distribution(dist).is_none_or(|dist| ["triang", "weibull"].contains(&dist))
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

/// Whether a unit is unlikely to be a group's name. Groups are often called `A`, `g` or `G1`.
pub(super) fn is_plain_unit(unit: &str) -> bool {
    ["m", "s"].contains(&unit) || unit.chars().filter(|c| !c.is_numeric()).count() > 1
}

/// Many files leave the group's column out, and put the distribution or a unit fourth.
pub(super) fn settle_fourth_column(parameters: &mut [Parameter], notices: &mut Notices) {
    let is_in_units = |parameter: &Parameter| match &parameter.group {
        Some(group) => is_unit(group) && *group != parameter.name,
        None => true,
    };
    if parameters.iter().all(is_in_units)
        && parameters.iter().filter_map(|parameter| parameter.group.as_deref()).any(is_plain_unit)
    {
        notices.add(
            None,
            "the fourth column was read as groups. If it holds units, add the header \
             name, min, max, unit",
        );
    }
    let names_distribution = |parameter: &Parameter| {
        let group = parameter.group.as_deref().unwrap_or_default();
        parameter.dist.is_none() && distribution(group).is_some()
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
