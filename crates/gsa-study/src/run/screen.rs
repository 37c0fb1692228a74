//! The `screen` key: `radial` ranks the factors, and `full` then runs on the leading ones and on one
//! group of all the others. No input is fixed at a value, so no index is biased.

use gsa_stats::{Analysis, Index};

use crate::choice::{kept_count, rest_group};
use crate::decision::Decision;
use crate::method::Request;
use crate::words::{count, list};
use crate::{Engine, Entry, Error, Interval, RunOptions, Screening, Study, logarithm};

/// The factors to keep apart, given their `totals`: those that tests name, and then the largest.
pub(super) fn kept_factors(study: &Study, totals: &[f64]) -> Result<Option<Vec<usize>>, Error> {
    let Some(room) = kept_count(study) else { return Ok(None) };
    let named: Vec<&String> = study.settings.tests.iter().flat_map(|test| test.factors()).collect();
    let is_named: Vec<bool> =
        study.inputs.factor_names().iter().map(|name| named.contains(&name)).collect();
    let mut kept: Vec<usize> = (0..totals.len()).collect();
    kept.sort_by(|&a, &b| is_named[b].cmp(&is_named[a]).then(totals[b].total_cmp(&totals[a])));
    if is_named[kept[room]] {
        return Err(study.settings.refuse(
            "screen",
            format!("the tests name more than the {room} inputs that `screen` keeps; raise it"),
        ));
    }
    kept.truncate(room);
    kept.sort_unstable();
    Ok(Some(kept))
}

/// Runs the first stage, if there is one, and puts the kept factors into the `decision`.
pub(super) fn first_stage(
    study: &Study,
    engine: &dyn Engine,
    Decision { choice, remarks, .. }: &mut Decision,
    options: &RunOptions,
) -> Result<Option<Screening>, Error> {
    let Some(stage) = choice.screening_stage(study) else {
        if study.settings.screen.is_some() {
            remarks.note(
                "There are so few inputs that `full` runs on all of them, without screening.",
            );
        }
        return Ok(None);
    };
    let (plan, outputs) = (stage.plan(study)?, engine.output_names());
    let mut analysis = Analysis::new(plan.schedule().clone(), outputs.len())
        .map_err(|error| study.settings.refusal(&error))?;
    let mut runs = engine.source(&plan, &stage)?;
    let mut watched = options.watch.over(&mut *runs);
    let mut source = logarithm::of_source(&mut watched, &outputs, study.settings.logarithm);
    options.watch.plan(plan.run_count());
    analysis
        .extend(&mut source, stage.n, |_| {})
        .map_err(|error| Request::new(study, plan.inputs(), &outputs, options).explain(error))?;

    let names = study.inputs.factor_names();
    let totals = largest_totals(&analysis, names)?;
    let sizes: Vec<f64> = totals.iter().map(|entry| entry.value.estimate).collect();
    choice.kept = kept_factors(study, &sizes)?;
    let is_kept = |factor: &usize| choice.kept.iter().any(|kept| kept.contains(factor));
    let grouped: Vec<String> =
        (0..names.len()).filter(|f| !is_kept(f)).map(|f| names[f].clone()).collect();
    let (runs, group) = (plan.run_count(), rest_group(study));
    remarks.note(format!(
        "Screening took {} runs of `radial`, and put {} into the group `{group}`. The Shapley \
         effects are those of the inputs so grouped.",
        count(runs),
        list(&grouped)
    ));
    if analysis.dropped_rows() > 0 {
        let message = format!(
            "Screening dropped {} rows for failed runs, which may have misled it.",
            count(analysis.dropped_rows())
        );
        remarks.warn("dropped-rows", message);
    }
    Ok(Some(Screening::new(runs, group, grouped, totals)))
}

/// Each factor's total share, in the output where it is largest.
fn largest_totals(analysis: &Analysis, names: &[String]) -> Result<Vec<Entry>, Error> {
    let mut totals: Vec<Entry> =
        names.iter().map(|name| Entry::new(vec![name.clone()], Interval::default())).collect();
    for output in (0..analysis.output_count()).filter_map(|output| analysis.output(output).ok()) {
        for (entry, share) in totals.iter_mut().zip(output.list(Index::Total)?.to_vec()) {
            if share.value > entry.value.estimate {
                entry.value = share.into();
            }
        }
    }
    Ok(totals)
}
