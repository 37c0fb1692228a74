//! Imported runs that follow no design.

use gsa_stats::{Distribution, Halves, OnFailure};

use super::foreign::Shape;
use super::markers::suspect_in_input;
use super::observed::{self, Observed};
use super::outputs::{Outputs, unplaced_gap};
use super::points::Points;
use super::rounding::Tolerance;
use crate::design::DesignName;
use crate::file::Settings;
use crate::method::{self, Evidence, FEWEST_RUNS, Request, RunTable};
use crate::remarks::Remarks;
use crate::words::{count, counted, list, number};
use crate::{Draft, Error, Outcome, RunOptions, Study};

/// The runs that X has a point for.
struct Runs {
    numbers: Vec<u64>,
    names: Vec<String>,
    /// One column for each of the `names`, with NaN where a run failed.
    outputs: Vec<Vec<f64>>,
}

/// Fits a surrogate to the runs of `x` and `y`. Without a `study`, the columns give the inputs of
/// the `draft`. `remarks` tell how the files were read.
pub(super) fn analyse(
    (draft, study, settings): (&Draft, Option<&Study>, &Settings),
    (x, y): (&Points, &Outputs),
    shape: Shape,
    options: &RunOptions,
    mut remarks: Remarks,
) -> Result<Outcome, Error> {
    // Inputs that are taken from the runs that are left cannot be biased by leaving out others.
    let may_drop = settings.options.on_failure == OnFailure::Drop
        || study.is_none() && !settings.states("on_failure");
    let runs = Runs::read(x, y, may_drop, &mut remarks)?;
    let (all, label) = (counted(x.table.len(), "run"), x.table.label());
    match shape {
        Shape::Trajectories => remarks.warn("morris-trajectories", format!(
            "The {all} of {label} move the inputs by fixed steps, as Morris's method does. So the \
             surrogate has seen each input only at a few levels."
        )),
        _ if settings.design == Some(DesignName::Surrogate) => {}
        _ => remarks.note(format!(
            "The {all} of {label} follow no pick-freeze design, so a surrogate was fitted to them."
        )),
    }

    let observed;
    let (has_stated_inputs, mut halves) = (study.is_some(), Halves::default());
    let (study, points) = match study {
        Some(study) => (study, stated_points(study, x, &runs.numbers)?),
        None => {
            let columns = (0..x.table.width())
                .map(|c| x.table.select([c]).read(runs.numbers.iter().copied()));
            let points = columns.collect::<Result<Vec<_>, _>>()?;
            let suspects = x.names.iter().zip(&points).filter_map(|(n, x)| suspect_in_input(n, x));
            remarks.warnings.extend(suspects.take(4));
            let Observed { study, columns, halves: of_columns, remarks: more } =
                observed::study(draft.clone(), x, &runs.without_failed(&points), shape)?;
            (observed, halves, remarks) = (study, of_columns, remarks.then(more));
            (&observed, columns.into_iter().map(|column| points[column].clone()).collect())
        }
    };
    let mut table = RunTable::new(&study.inputs, points, runs.outputs, 1)?;
    let first_failed = table.failed_runs().next().map(|place| runs.numbers[place]);
    table.first_failure = first_failed
        .and_then(|run| Some(format!("Run {}: {}", run + x.table.origin, y.failure_reason(run)?)));
    (table.has_stated_inputs, table.halves, table.has_shared_draws) =
        (has_stated_inputs, halves, shape != Shape::Scattered);
    let request = Request::new(study, &study.inputs, &runs.names, options);
    let mut outcome = method::analyse(&request, Evidence::Table(table), remarks)?;
    if !has_stated_inputs {
        // It may overturn the whole ranking, so it comes first.
        let warning = observed::stand_ins::warning(&outcome.result);
        outcome.result.warnings.splice(..0, warning);
    }
    Ok(outcome)
}

impl Runs {
    /// A run that is missing or failed is an error, unless it `may_drop`.
    fn read(x: &Points, y: &Outputs, may_drop: bool, remarks: &mut Remarks) -> Result<Self, Error> {
        let all = x.table.len();
        let gap = y.gap(Some(&x.table), all);
        // Work that is stopped loses more than a few runs, so those were lost on the way.
        let lost = y.unnumbered_lines().map_or(0, |lines| all - lines);
        if let Some(gap) = gap.as_ref().filter(|_| lost > 0 && 10 * lost < all) {
            return Err(unplaced_gap(gap));
        }
        if let Some(gap) = x.empty_cell().or(gap).filter(|_| !may_drop) {
            return Err(Error::Input(format!(
                "{gap}. Make the other runs, or write their inputs in X and NA in Y; \
                 `--on-failure drop` uses those that are there"
            )));
        }
        let (numbers, marked) = with_points(x, y, remarks)?;
        if let Some(cell) = marked.as_ref().filter(|_| !may_drop) {
            return Err(Error::Input(format!("{cell}; `--on-failure drop` leaves out such runs")));
        }
        if let Some(cell) = x.empty_cell().or(marked) {
            let lines = counted(all - numbers.len() as u64, "run");
            remarks.warn(
                "file-form",
                format!("{cell}. {lines} without every input could not be used"),
            );
        }
        if let Some(absent) = x.absent_runs().filter(|_| x.may_be_design()) {
            remarks.warn(
                "file-form",
                format!("{absent}. If they failed, their inputs would show what goes with failure"),
            );
        }
        let outputs = y.columns(&numbers)?;
        let failed = (0..numbers.len()).filter(|&k| outputs.iter().any(|y| !y[k].is_finite()));
        if let Some(first) = failed.clone().next().filter(|_| !may_drop) {
            return Err(Error::Run(format!(
                "run {} failed: {}\n`--on-failure drop` leaves out such runs: {} of {}.",
                numbers[first] + x.table.origin,
                y.failure_reason(numbers[first]).unwrap_or_default(),
                count(failed.count() as u64),
                count(all)
            )));
        }
        if numbers.len() < FEWEST_RUNS {
            return Err(Error::Input(format!(
                "a surrogate needs at least {FEWEST_RUNS} runs, but there are {}",
                numbers.len()
            )));
        }
        let has_runs = |y: &[f64]| y.iter().filter(|y| y.is_finite()).count() >= FEWEST_RUNS;
        let (kept, empty): (Vec<_>, Vec<_>) =
            y.names.iter().cloned().zip(outputs).partition(|(_, y)| has_runs(y));
        let empty = list(empty.into_iter().map(|(name, _)| name));
        let shortage =
            format!("fewer than {FEWEST_RUNS} of the {} runs did not fail in {empty}", count(all));
        if kept.is_empty() {
            return Err(Error::Run(format!("{shortage}, and a surrogate needs that many")));
        }
        if !empty.is_empty() {
            remarks.warn("dropped-outputs", format!("Not analysed, since {shortage}."));
        }
        let (names, outputs) = kept.into_iter().unzip();
        Ok(Self { numbers, names, outputs })
    }

    /// These `columns` of all runs, without the runs that failed in every output.
    fn without_failed(&self, columns: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let kept =
            (0..self.numbers.len()).filter(|&k| self.outputs.iter().any(|y| y[k].is_finite()));
        columns.iter().map(|column| kept.clone().map(|k| column[k]).collect()).collect()
    }
}

/// The runs that have a value for every input, and in words the first cell that is no value.
/// Warns of the marks that are kept as values.
fn with_points(
    x: &Points,
    y: &Outputs,
    remarks: &mut Remarks,
) -> Result<(Vec<u64>, Option<String>), Error> {
    let (values, mut runs, mut first) = (x.table.read(x.table.runs())?, Vec::new(), None);
    let (mut marks, mut kept) = (Vec::new(), Vec::new());
    for (column, name) in x.names.iter().enumerate() {
        let (unknown, ordinary) = match x.table.words(column) {
            // The values of categories are only places in a list.
            Some(words) => {
                let numbers = words.iter().filter_map(|word| word.parse().ok());
                (Vec::new(), numbers.filter(|&value| y.missing.has(value)).collect())
            }
            None => y.missing.in_input(values.iter().skip(column).step_by(x.names.len()).copied()),
        };
        marks.push(unknown);
        kept.extend(ordinary.into_iter().map(|value| format!("{} in `{name}`", number(value))));
    }
    if !kept.is_empty() {
        remarks.warn("failure-marker", format!(
            "`--missing` was not applied to {}, where it may be an ordinary value of the input. If \
             it means \"unknown\" there, the indices are wrong: write NA in its place.",
            list(kept)
        ));
    }
    for (run, point) in x.table.runs().zip(values.chunks_exact(x.names.len())) {
        match (0..point.len()).find(|&c| !point[c].is_finite() || marks[c].contains(&point[c])) {
            None => runs.push(run),
            Some(column) => {
                let (name, value) = (&x.names[column], point[column]);
                first.get_or_insert_with(|| {
                    format!("{}: `{name}` is {}", x.table.place(run), number(value))
                });
            }
        }
    }
    Ok((runs, first))
}

fn stated_points(study: &Study, x: &Points, runs: &[u64]) -> Result<Vec<Vec<f64>>, Error> {
    let mut points = x.columns(study, runs)?;
    for (input, column) in study.inputs.as_slice().iter().zip(&mut points) {
        if input.distribution.is_discrete() {
            restore_levels(&input.distribution, column);
        }
    }
    Ok(points)
}

/// Puts back the levels of a discrete input that were saved with fewer digits.
fn restore_levels(distribution: &Distribution, column: &mut [f64]) {
    let tolerance = Tolerance::of(distribution);
    for value in column {
        // The levels at or just below the value, and just above it.
        let below = distribution.cdf(*value);
        let levels =
            [below - 1e-12, below + 1e-12].map(|u| distribution.quantile(u.clamp(0.0, 1.0)));
        let nearest = levels[usize::from(levels[1] - *value < *value - levels[0])];
        if tolerance.allows(*value, nearest) {
            *value = nearest;
        }
    }
}
