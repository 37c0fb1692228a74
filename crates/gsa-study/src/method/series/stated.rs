//! The outputs that the key `series` stands for.

use std::collections::HashSet;

use gsa_result::axis::numbered;

use crate::diagnostic::Diagnostic;
use crate::file::StatedSeries;
use crate::import::columns_by_name;
use crate::method::Request;
use crate::{Error, Series};

/// From so many numbered outputs in a row, a note suggests that they are a series.
const LEAST_SUGGESTED: usize = 13;

/// The model's own series, and then those that the study states.
pub(in crate::method) fn all(request: &Request) -> Result<Vec<Series>, Error> {
    let mut all = request.series.to_vec();
    for stated in &request.settings.series {
        let series = resolve(stated, request.outputs, &all).map_err(|message| {
            request.settings.error(Diagnostic::at(&stated.span, format!("`--series` {message}")))
        })?;
        all.push(series);
    }
    if let Some(study) = request.study.filter(|_| request.series.is_empty()) {
        // In runs made elsewhere only the names show the model's series, so a stated one prevails.
        let mut named = crate::run::named_series(study, request.outputs);
        let taken = HashSet::<&String>::from_iter(all.iter().flat_map(Series::output_names));
        named.retain(|series| {
            all.iter().all(|stated| stated.name != series.name)
                && !series.output_names().any(|name| taken.contains(name))
        });
        all.splice(..0, named);
    }
    Ok(all)
}

fn resolve(
    stated: &StatedSeries,
    outputs: &[String],
    earlier: &[Series],
) -> Result<Series, String> {
    let columns = columns_by_name(outputs, &stated.columns)?;
    let names = Vec::from_iter(columns.iter().map(|&column| outputs[column].as_str()));
    if names.len() < 2 {
        return Err("needs two outputs or more, as in `depth=d0:d99`".into());
    }
    let (stem, numbers) = numbered(&names).unzip();
    let name = stated.name.clone().or_else(|| name_from(stem?));
    let name = name.ok_or_else(|| format!("needs a name, as in `depth={}`", stated.columns[0]))?;
    if outputs.contains(&name) || earlier.iter().any(|other| other.name == name) {
        return Err(format!("has the name `{name}`, as something else has; give it another"));
    }
    let taken = HashSet::<&str>::from_iter(
        earlier.iter().flat_map(Series::output_names).map(String::as_str),
    );
    if let Some(shared) = names.iter().find(|name| taken.contains(*name)) {
        return Err(format!("has `{shared}`, which is a point of another series already"));
    }

    let counted = || (1..=names.len()).map(|k| k as f64).collect();
    let is_counted = stated.places.is_none() && numbers.is_none();
    let places = stated.places.clone().or(numbers).unwrap_or_else(counted);
    if places.len() != names.len() {
        return Err(format!("has {} outputs, but {} values in `at`", names.len(), places.len()));
    }
    let mut points = Vec::from_iter(names.into_iter().map(String::from).zip(places));
    points.sort_by(|a, b| a.1.total_cmp(&b.1));
    if let Some([(a, at), (b, _)]) = points.windows(2).find(|pair| pair[0].1 == pair[1].1) {
        return Err(format!("has both `{a}` and `{b}` at {at}; each needs its own place in `at`"));
    }
    let axis = stated.axis.clone().or_else(|| is_counted.then(|| "column".into()));
    Ok(Series { name, axis, points, has_true_spacing: stated.places.is_some() })
}

/// `depth` from `depth_` or `depth[`.
fn name_from(stem: &str) -> Option<String> {
    let name = stem.trim_end_matches(|c: char| !c.is_alphanumeric());
    (!name.is_empty()).then(|| name.into())
}

/// Tells of many numbered outputs that are in no series.
pub(in crate::method) fn suggestion(outputs: &[String], series: &[Series]) -> Option<String> {
    let taken = HashSet::<&String>::from_iter(series.iter().flat_map(Series::output_names));
    let free = Vec::from_iter(outputs.iter().filter(|name| !taken.contains(name)));
    let mut alike = free.chunk_by(|a, b| numbered(&[a, b]).is_some());
    let &[first, .., last] = alike.find(|names| names.len() >= LEAST_SUGGESTED)? else {
        return None;
    };
    let name = numbered(&[first, last]).and_then(|(stem, _)| name_from(stem));
    Some(format!(
        "If {first} to {last} are the points of one curve, `--series {}={first}:{last}` shows them \
         as one.",
        name.as_deref().unwrap_or("y")
    ))
}
