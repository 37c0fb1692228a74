//! Few rows of a pick-freeze design: analyse them both ways, and keep the narrower intervals.

use gsa_result::PER_INPUT;

use super::evidence::{Origin, Rows, RunTable};
use super::request::Request;
use super::{pick_freeze, surrogate};
use crate::relay::relay;
use crate::words::{about, count};
use crate::{Error, Outcome, Scale, StudyResult};

pub(super) fn analyse(request: &Request, rows: Rows) -> Result<Outcome, Error> {
    let Origin::Planned(plan) = rows.origin else { return pick_freeze::analyse(request, rows) };
    let mut kept = vec![Vec::new(); request.outputs.len()];
    let mut recording = relay(rows.source, |source, runs, outputs| {
        source.outputs(runs.clone(), outputs)?;
        for (kept, new) in kept.iter_mut().zip(outputs) {
            kept.truncate(runs.start as usize);
            kept.extend_from_slice(new);
        }
        Ok(())
    });
    let mut direct = pick_freeze::analyse(request, Rows { source: &mut recording, ..rows })?;
    drop(recording);

    let points = plan.points(0..kept[0].len() as u64);
    let runs_per_row = plan.schedule().design().runs_per_row();
    let table =
        RunTable::new(plan.inputs(), points, kept, runs_per_row)?.with_cause_from(rows.source);
    let mut fitted = match surrogate::fit_and_summarise(request, &table) {
        Ok(fitted) => fitted,
        Err(Error::Interrupted) => return Err(Error::Interrupted),
        // The runs are paid for, and have an answer already.
        Err(error) => {
            direct.result.notes.push(format!("No surrogate was fitted to these runs: {error}."));
            return Ok(direct);
        }
    };

    let [direct_width, fitted_width] = widths([&direct.result, &fitted.result]);
    if fitted_width >= direct_width {
        let note =
            "A surrogate fitted to the same runs had no narrower intervals, and is not used.";
        direct.result.notes.push(note.into());
        return Ok(direct);
    }
    let (result, of_rows) = (&mut fitted.result, direct.result);
    let note = format!(
        "With only {} rows, a surrogate was fitted to the same runs. The intervals of `{}` itself \
         are {} times as wide; state `design` to get those.",
        count(of_rows.n),
        of_rows.design,
        about(direct_width / fitted_width)
    );
    result.notes.insert(0, note);
    (result.design, result.sampler, result.seed) = (of_rows.design, of_rows.sampler, of_rows.seed);
    (result.n, result.dropped_rows) = (of_rows.n, of_rows.dropped_rows);
    // Programs that read these fields for such a study still find them.
    (result.estimator, result.batches) = (of_rows.estimator, of_rows.batches);
    for (output, own) in result.outputs.iter_mut().zip(of_rows.outputs) {
        (output.convergence, output.sorted_totals) = (own.convergence, own.sorted_totals);
    }
    fitted.analysis = direct.analysis;
    Ok(fitted)
}

/// Each result's summed widths of the per-input shares that both of them list.
fn widths(results: [&StudyResult; 2]) -> [f64; 2] {
    let mut sums = [0.0; 2];
    for (first, second) in results[0].outputs.iter().zip(&results[1].outputs) {
        let unit = if results[0].scale == Scale::Share { 1.0 } else { second.variance.estimate };
        for index in PER_INPUT {
            let (Some(a), Some(b)) = (first.lists.get(index), second.lists.get(index)) else {
                continue;
            };
            for (sum, list) in sums.iter_mut().zip([a, b]) {
                *sum += list.iter().map(|e| (e.value.high - e.value.low) / unit).sum::<f64>();
            }
        }
    }
    sums
}
