//! Morris's trajectories that another tool made.

use gsa_screening::{Morris, Step};
use gsa_stats::OnFailure;

use super::foreign::ForeignTrajectories;
use super::outputs::Outputs;
use super::points::{Points, is_whole};
use super::step_size;
use crate::file::Settings;
use crate::method::{self, Evidence, Mover, Request, Trajectories};
use crate::remarks::Remarks;
use crate::words::{count, counted};
use crate::{Error, Outcome, RunOptions, Study};

/// `remarks` tell how the files were read.
pub(super) fn analyse(
    found: &ForeignTrajectories,
    (x, y): (&Points, &Outputs),
    (study, settings): (Option<&Study>, &Settings),
    options: &RunOptions,
    mut remarks: Remarks,
) -> Result<Outcome, Error> {
    let (all, len, label) = (x.table.run_count(), found.len as u64, x.table.label());
    let runs = all - all % len;
    let outputs = y.columns(&Vec::from_iter(0..runs))?;
    let failed = (0..runs).find(|&run| outputs.iter().any(|y| !y[run as usize].is_finite()));
    let cut =
        (runs < all).then(|| format!("{label} ends inside a trajectory of {} runs", count(len)));
    if settings.options.on_failure != OnFailure::Drop {
        let way_out = "`--on-failure drop` uses the effects that are there";
        if let Some(gap) = cut.clone().or(x.empty_cell()).or(y.gap(Some(&x.table), all)) {
            return Err(Error::Input(format!("{gap}; {way_out}")));
        }
        if let Some(run) = failed {
            let (number, reason) =
                (run + x.table.origin, y.failure_reason(run).unwrap_or_default());
            return Err(Error::Run(format!("run {number} failed: {reason}\n{way_out}.")));
        }
    }
    if let Some(cut) = cut {
        remarks.warn("file-form", cut + ", which was left out");
    }
    if settings.noisy {
        let message = format!(
            "`noisy` needs repeats, and the trajectories of {label} have none; leave it out"
        );
        return Err(settings.refuse("noisy", message));
    }

    let points = x.table.select(found.columns.clone()).read(0..runs)?;
    let rows = Vec::from_iter(points.chunks(found.len * found.columns.len()));
    let step_size = match settings.levels {
        Some(levels) => Morris::step_size(levels),
        None => step_size::infer(found, &rows, x, study),
    };
    remarks.note(format!(
        "{label} holds {} of Morris's method, with a step of {step_size:.4} of each range{}. \
         `--surrogate` would give shares of the variance from the same runs.",
        counted(rows.len() as u64, "row"),
        if settings.levels.is_some() { "" } else { " (`--levels` overrules that)" }
    ));
    let mut members = vec![Vec::new(); found.factors.len()];
    for (&column, &factor) in found.columns.iter().zip(&found.factor_of) {
        members[factor].push(!x.categories.of(&x.names[column]).is_empty());
    }
    let trajectories = Trajectories {
        steps: rows.iter().map(|row| steps(found, row)).collect(),
        step_size,
        movers: members.into_iter().map(Mover::of).collect(),
        outputs,
        has_repeats: false,
    };
    let request = Request {
        study,
        settings,
        input_names: x.names.iter().map(String::as_str).collect(),
        categories: &x.categories,
        factors: &found.factors,
        outputs: &y.names,
        series: &[],
        dependent: false,
        has_suspect_values: false,
        options,
    };
    method::analyse(&request, Evidence::Trajectories(trajectories), remarks)
}

/// The moves of the trajectory whose points are in `row`; none if a point is absent.
fn steps(found: &ForeignTrajectories, row: &[f64]) -> Vec<Option<Step>> {
    let (width, mut steps) = (found.columns.len(), vec![None::<Step>; found.len - 1]);
    if !is_whole(row) {
        return steps;
    }
    let mut sizes = vec![0.0; found.factors.len()];
    found.factor_of.iter().for_each(|&factor| sizes[factor] += 1.0);
    let mut has_moved = vec![false; sizes.len()];
    for (place, (before, after)) in
        row.iter().zip(&row[width..]).enumerate().filter(|(_, (a, b))| a != b)
    {
        let factor = found.factor_of[place % width];
        let step = steps[place / width].get_or_insert(Step { factor, direction: 0.0 });
        step.direction += if after > before { 1.0 } else { -1.0 } / sizes[factor];
        has_moved[factor] = true;
    }
    // An input that was rounded to a few values can step without moving, and then has no effect.
    let idle = (0..sizes.len()).filter(|&factor| !has_moved[factor]);
    for (step, factor) in steps.iter_mut().filter(|step| step.is_none()).zip(idle) {
        *step = Some(Step { factor, direction: 1.0 });
    }
    steps
}
