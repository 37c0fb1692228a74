//! Rows that were run several times, as those of a noisy model are. They count as one row, and
//! their copies measure the noise.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use gsa_stats::{Design, OnFailure, Schedule};

use super::draws::Draws;
use super::hypothesis::Observed;
use crate::Error;
use crate::file::Settings;
use crate::import::layout::{Arrangement, Layout, Order, Places};
use crate::import::outputs::Outputs;
use crate::import::points::is_whole;
use crate::noise::{Copies, Noisy};
use crate::remarks::Remarks;
use crate::words::{count, counted};

/// The rows whose ends are read at once.
const BLOCK_ROWS: u64 = 4096;
/// So many copies serve to measure the noise of a model that is known to have some.
const FEWEST_COPIES: u64 = 8;

/// The different rows of a design, each with the files' rows that are its copies.
pub(in crate::import) struct CopiedRows {
    design: Arc<dyn Design>,
    rows: Vec<Vec<u64>>,
}

/// Copied rows as one design, whose runs the layout gathers from the files.
pub(in crate::import) struct Merged {
    pub(in crate::import) schedule: Schedule,
    pub(in crate::import) layout: Layout,
    /// The runs of the design in all copies.
    pub(in crate::import) runs: u64,
    pub(in crate::import) remarks: Remarks,
}

impl CopiedRows {
    /// `None` unless many rows are copies, and more than chance explains.
    pub(super) fn find(
        observed: &Observed,
        design: &Arc<dyn Design>,
        arrangement: Arrangement,
    ) -> Result<Option<Self>, Error> {
        let all = arrangement.rows_in(observed.x.run_count()).0;
        match arrangement.order {
            Order::Stairs(_) => return Ok(None),
            Order::Replicated(copies) => {
                let rows =
                    (0..all).step_by(copies as usize).map(|row| (row..row + copies).collect());
                return Ok(Some(Self { design: design.clone(), rows: rows.collect() }));
            }
            _ => {}
        }
        let first_copies = first_copies(observed, arrangement, all)?;
        let copies =
            (0..all).zip(&first_copies).filter(|(row, first)| row != *first).count() as u64;
        let are_many = 4 * copies >= all || observed.settings.noisy && copies >= FEWEST_COPIES;
        if !are_many || Draws::read(observed, arrangement, 0..all)?.tie_chance() * all as f64 > 0.01
        {
            return Ok(None);
        }
        let mut rows = vec![Vec::new(); all as usize];
        (0..).zip(first_copies).for_each(|(row, first)| rows[first as usize].push(row));
        rows.retain(|copies| !copies.is_empty());
        Ok(Some(Self { design: design.clone(), rows }))
    }

    /// One copy of each row.
    pub(super) fn firsts(&self) -> impl Iterator<Item = u64> {
        self.rows.iter().map(|copies| copies[0])
    }

    /// Joins the copies, which `layout` finds in the files. If failed runs may be dropped, a row
    /// keeps as many copies as each of its runs has that did not fail.
    pub(in crate::import) fn merge(
        &self,
        layout: &Layout,
        y: &Outputs,
        settings: &Settings,
    ) -> Result<Merged, Error> {
        let (len, may_drop) =
            (self.design.runs_per_row(), settings.options.on_failure == OnFailure::Drop);
        let (mut copies, mut usable, mut failed) = (Vec::new(), Vec::new(), 0);
        let mut are_equal = true;
        for rows in &self.rows {
            let mut fewest = rows.len();
            for place in 0..len {
                let runs = Vec::from_iter(rows.iter().map(|&row| layout.run((row, place))));
                let outputs = y.columns(&runs)?;
                are_equal &= outputs.iter().all(|column| column.iter().all(|&y| y == column[0]));
                let is_sound =
                    |k: &usize| !may_drop || outputs.iter().all(|column| column[*k].is_finite());
                let sound = Vec::from_iter((0..runs.len()).filter(is_sound).map(|k| runs[k]));
                (fewest, failed) = (fewest.min(sound.len()), failed + runs.len() - sound.len());
                // A run that failed in every copy stays, and has its row dropped.
                usable.push(if sound.is_empty() { runs } else { sound });
            }
            copies.push(Copies { number: rows[0], count: fewest });
        }
        let room = copies.iter().map(|copies| copies.count).max().unwrap_or(0);
        if room < 2 {
            return Err(Error::Run(
                "X repeats its rows, but none has two copies without a failed run, so the noise \
                 cannot be measured; `--surrogate` uses every run that did not fail"
                    .into(),
            ));
        }
        let gathered = usable.iter().flat_map(|runs| runs.iter().copied().cycle().take(room));
        let places = Places::Gathered(len * room, gathered.collect());
        let (different, all) = (copies.len() as u64, self.rows.concat().len() as u64);
        let design = Arc::new(Noisy::averaging(self.design.clone(), copies, are_equal));

        let mut remarks = Remarks::default();
        remarks.note(format!(
            "Those are {} different rows, run {} times in all. The repeats measure the noise, \
             and do not count as rows.",
            count(different),
            count(all)
        ));
        if failed > 0 {
            remarks.warn("dropped-rows", format!(
                "{} failed or had no line, so some rows have fewer repeats. Unless failures strike at \
                 random, the indices are biased.",
                counted(failed as u64, "run")
            ));
        }
        Ok(Merged {
            schedule: super::schedule(design, layout.arrangement, different, settings)?,
            layout: Layout { arrangement: layout.arrangement, places },
            runs: all * len as u64,
            remarks,
        })
    }
}

/// How many times over X begins with its first point, if more than once.
pub(super) fn leading_copies(observed: &Observed) -> Result<Option<u64>, Error> {
    let (x, mut copies) = (&observed.x, 1);
    let first = x.read([0])?;
    while copies < x.run_count() && x.read([copies])? == first {
        copies += 1;
    }
    Ok((copies > 1).then_some(copies))
}

/// For each of `all` rows, the first that has the same points. Rows are matched by their X and X′,
/// or by one of them if the other is absent, and only then compared in full.
fn first_copies(
    observed: &Observed,
    arrangement: Arrangement,
    all: u64,
) -> Result<Vec<u64>, Error> {
    let x = &observed.x;
    let points = |row: u64| x.read((0..arrangement.len).map(|place| arrangement.run(row, place)));
    let (mut first_with, mut firsts) = (HashMap::new(), Vec::new());
    for start in (0..all).step_by(BLOCK_ROWS as usize) {
        observed.watch.check()?;
        let rows = start..all.min(start + BLOCK_ROWS);
        let ends = x.read(arrangement.ends(rows.clone()))?;
        for (row, ends) in rows.zip(ends.chunks_exact(2 * x.width())) {
            let known = ends.chunks(x.width()).enumerate().filter(|(_, point)| is_whole(point));
            let keys = Vec::from_iter(known.map(|(end, point)| hash(end, point)));
            let mut first = row;
            for &earlier in keys.iter().filter_map(|key| first_with.get(key)) {
                // An absent value is NaN, which is neither above nor below any other.
                let differ = |(a, b): (f64, f64)| (a - b).abs() > 0.0;
                if !points(row)?.into_iter().zip(points(earlier)?).any(differ) {
                    first = earlier;
                    break;
                }
            }
            for key in keys {
                first_with.entry(key).or_insert(first);
            }
            firsts.push(first);
        }
    }
    Ok(firsts)
}

fn hash(end: usize, point: &[f64]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write_usize(end);
    // Adding 0 turns −0 into 0.
    point.iter().for_each(|value| hasher.write_u64((value + 0.0).to_bits()));
    hasher.finish()
}
