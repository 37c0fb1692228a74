//! Whether the outputs stand in the order of a design's runs.
//!
//! Runs of one row share inputs, so their outputs are alike, and those of different rows are not.

use gsa_stats::Ranks;

use super::layout::Order;
use super::source::Imported;
use crate::Error;

/// With fewer rows, related runs often show no correlation.
const FEWEST_ROWS: usize = 16;
const MOST_ROWS: u64 = 1024;
/// The lines in which the length of a row is sought.
const MOST_LINES: u64 = 1 << 14;
/// The most runs of a row that are compared with its first, and the most outputs that are pooled.
const MOST_PLACES: usize = 8;
/// The rows at the end of a short Y that must be shown to be in step.
const LAST_ROWS: u64 = 128;

/// The outputs in which runs that share most inputs are no more alike than any others.
///
/// The runs that follow the first of a row share most inputs with it. In a model that is all
/// interaction their outputs need not be correlated, but their distances from the median are.
pub(super) fn unrelated_outputs<'a>(runs: &Imported<'a>) -> Result<Vec<&'a String>, Error> {
    let places = (runs.schedule.design().runs_per_row() - 1).min(MOST_PLACES + 1);
    let rows = 0..runs.schedule.options().n.min(MOST_ROWS);
    let wanted = rows.flat_map(|row| (0..places).map(move |place| runs.layout.run((row, place))));
    let columns = runs.y.columns(&Vec::from_iter(wanted))?;
    let named = runs.y.names.iter().zip(columns);
    Ok(named.filter(|(_, y)| looks_shuffled(&by_place(y, places))).map(|(name, _)| name).collect())
}

/// The outputs in which the last run of a row is like the first of the next, though they share
/// nothing.
pub(super) fn outputs_across_rows<'a>(runs: &Imported<'a>) -> Result<Vec<&'a String>, Error> {
    let (arrangement, rows) = (runs.layout.arrangement, runs.schedule.options().n);
    if arrangement.order != Order::Rows {
        return Ok(Vec::new());
    }
    // A line that is lost shifts the rows after it, so the last ones tell most.
    let starts = (rows.saturating_sub(MOST_ROWS).max(1)..rows).map(|row| arrangement.run(row, 0));
    let columns = runs.y.columns(&Vec::from_iter(starts.flat_map(|run| [run - 1, run])))?;
    let is_related = |y: &[f64]| {
        let ranks = by_place(y, 2);
        let r = ranks[0].correlation(&ranks[1]);
        r > 0.15 && r * (ranks[0].as_slice().len() as f64).sqrt() > 4.5
    };
    Ok(runs
        .y
        .names
        .iter()
        .zip(columns)
        .filter(|(_, y)| is_related(y))
        .map(|(name, _)| name)
        .collect())
}

/// Which of these `lengths` of a row suits the outputs far better than the stated one.
///
/// How much an output changes from one line to the next depends on the place in the row. So those
/// changes have the row's length for their period.
pub(super) fn likelier_length(
    runs: &Imported<'_>,
    lengths: &[usize],
) -> Result<Option<usize>, Error> {
    let (stated, rows) = (runs.layout.arrangement.len, runs.schedule.options().n);
    let lines = (rows * stated as u64).min(MOST_LINES);
    let mut changes = vec![0.0; lines as usize - 1];
    for column in runs.y.columns(&Vec::from_iter(0..lines))?.iter().take(MOST_PLACES) {
        let ranks = ranks_with_gaps(column);
        changes.iter_mut().zip(ranks.windows(2)).for_each(|(sum, r)| *sum += (r[1] - r[0]).abs());
    }
    let changes = Ranks::of(&changes);
    // A χ² statistic for differences between the places, less its mean under chance.
    let periodicity = |len: usize| {
        let sum = |place: usize| changes.as_slice().iter().skip(place).step_by(len).sum::<f64>();
        (0..len).map(|place| len as f64 * sum(place).powi(2)).sum::<f64>() - (len - 1) as f64
    };
    let excess = |len: usize| periodicity(len) - 2.0 * periodicity(stated).max(0.0);
    let testable = lengths.iter().copied().filter(|&len| (len * FEWEST_ROWS) as u64 <= lines);
    // A Sobol′ sequence has faint periods of its own, which many lines would show.
    let least = |len: usize| (20.0 + 6.0 * (len as f64).sqrt()).max(0.025 * lines as f64);
    let likelier = testable.filter(|&len| excess(len) > least(len));
    Ok(likelier.max_by(|&a, &b| excess(a).total_cmp(&excess(b))))
}

/// The centred ranks of some outputs, with 0 for each that failed.
fn ranks_with_gaps(outputs: &[f64]) -> Vec<f64> {
    let ranks = Ranks::of(&Vec::from_iter(outputs.iter().copied().filter(|y| y.is_finite())));
    let mut ranks = ranks.as_slice().iter().copied();
    outputs.iter().map(|y| y.is_finite().then(|| ranks.next()).flatten().unwrap_or(0.0)).collect()
}

/// The ranks of the outputs at each of so many `places`, in the rows without a failed run.
fn by_place(outputs: &[f64], places: usize) -> Vec<Ranks> {
    let whole = outputs.chunks_exact(places).filter(|row| row.iter().all(|y| y.is_finite()));
    (0..places).map(|k| Ranks::of(&Vec::from_iter(whole.clone().map(|row| row[k])))).collect()
}

fn looks_shuffled(values: &[Ranks]) -> bool {
    let size = |ranks: &Ranks| Ranks::of(&Vec::from_iter(ranks.as_slice().iter().map(|r| r.abs())));
    let first_runs = values[0].as_slice();
    let rows = first_runs.len();
    // Many rows show a true correlation so plainly that chance can be given less room.
    let critical = if rows < 256 { 3.0 } else { 4.0 };
    let is_related = |ranks: &[Ranks]| {
        let correlations =
            Vec::from_iter(ranks[1..].iter().map(|other| ranks[0].correlation(other)));
        let pooled = correlations.iter().sum::<f64>() / (correlations.len() as f64).sqrt();
        let strongest = correlations.iter().take(2).fold(pooled, |most, &r| r.max(most));
        strongest * (rows as f64).sqrt() > critical
            || pooled > 0.3 * (correlations.len() as f64).sqrt()
    };
    // A rare event can falsely seem unrelated.
    let is_varied = || {
        let mut sorted = first_runs.to_vec();
        sorted.sort_by(f64::total_cmp);
        let ties = Vec::from_iter(sorted.chunk_by(|a, b| a == b).map(<[f64]>::len));
        ties.iter().all(|&count| 4 * count < 3 * rows)
    };
    rows >= FEWEST_ROWS
        && values.len() > 2
        && !is_related(values)
        && !is_related(&Vec::from_iter(values.iter().map(size)))
        && is_varied()
}

/// Whether a Y of so many `lines`, without ids, is shown to be the design's first runs, with
/// none lost on the way. `None` if the design cannot tell.
///
/// The sums over the rows vary most if the lines are cut into rows at the right places.
pub(super) fn ends_in_step(runs: &Imported<'_>, lines: u64) -> Result<Option<bool>, Error> {
    let (len, order) = (runs.layout.arrangement.len, runs.layout.arrangement.order);
    if order != Order::Rows || len < 3 {
        return Ok(None);
    }
    let end = lines / len as u64;
    let first = end.saturating_sub(LAST_ROWS + 1);
    let window = Vec::from_iter(first * len as u64..end * len as u64);
    let rows = (window.len() / len).saturating_sub(1);
    // For each cut, and each row that it makes, the squared sum of the ranks.
    let mut squares = vec![vec![0.0; rows]; len];
    for column in runs.y.columns(&window)?.into_iter().take(MOST_PLACES) {
        let mut sums = vec![0.0];
        for rank in ranks_with_gaps(&column) {
            sums.push(sums[sums.len() - 1] + rank);
        }
        for (cut, squares) in squares.iter_mut().enumerate() {
            for (square, start) in squares.iter_mut().zip((cut..).step_by(len)) {
                *square += (sums[start + len] - sums[start]).powi(2);
            }
        }
    }
    // By how many standard errors the stated cut beats another. A late cut is paired with the row
    // that it mostly overlaps.
    let lead = |cut: usize| {
        let stated = squares[0].iter().skip(usize::from(2 * cut > len));
        let gains = Vec::from_iter(stated.zip(&squares[cut]).map(|(a, b)| a - b));
        gains.iter().sum::<f64>() / gains.iter().map(|gain| gain * gain).sum::<f64>().sqrt()
    };
    Ok(Some(lead(1) > 2.0 && (2..len).all(|cut| lead(cut) > -2.0)))
}
