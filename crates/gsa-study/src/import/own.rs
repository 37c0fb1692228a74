//! Rows that the study itself made.

use gsa_stats::{Options, Plan, Sampler, Schedule};
use rayon::prelude::*;

use super::layout::{Arrangement, Layout, Order, Places};
use super::points::Points;
use super::rounding::Tolerance;
use crate::choice::n_per_row;
use crate::decision::{Decision, decide};
use crate::design::{DesignName, RowMethod};
use crate::file::Named;
use crate::remarks::Remarks;
use crate::{Choice, Draft, Error, Study, Watch};

/// A study's sample, with the study as it was when it made it.
pub(crate) struct OwnSample {
    pub(crate) study: Study,
    pub(crate) decision: Decision,
    pub(crate) plan: Plan,
}

pub(super) enum Recognition {
    Own(Box<OwnSample>, Layout),
    /// With the place where X leaves the study's sample, if it begins as that does.
    Foreign(Option<String>),
}

/// Compares `x` with the study's sample, for every design and sampler that a flag could have set.
pub(super) fn recognise(
    draft: &Draft,
    study: &Study,
    x: &Points,
    watch: &Watch,
) -> Result<Recognition, Error> {
    if !x.may_be_design() {
        return Ok(Recognition::Foreign(None));
    }
    let decided = decide(study, study.default_budget()).ok().map(|decision| decision.choice.design);
    let others = DesignName::ALL.iter().copied().filter(|&design| Some(design) != decided);
    let designs: Vec<DesignName> = match study.settings.design {
        // A design's runs are then wanted as a table.
        Some(DesignName::Surrogate) => vec![DesignName::Surrogate],
        _ => decided.into_iter().chain(others).collect(),
    };
    let samplers = Sampler::NAMES.iter().map(|&(_, sampler)| Some(sampler));
    let samplers = Vec::from_iter([None].into_iter().chain(samplers));
    let noise_flags: &[bool] = if study.settings.noisy { &[false] } else { &[false, true] };
    let flags = noise_flags.iter().flat_map(|&noisy| samplers.iter().map(move |&s| (noisy, s)));

    let mut furthest: Option<(u64, String)> = None;
    for (noise_flag, sampler) in flags {
        let mut sampled = study.clone();
        sampled.settings.sampler = sampler.or(study.settings.sampler);
        sampled.settings.noisy |= noise_flag;
        for &design in &designs {
            if sampler == Some(study.settings.sampler(design))
                || sampled.settings.noisy && design.properties().has_curves
            {
                continue;
            }
            let Ok(arrangement) = arrangement(&sampled, design) else { continue };
            let rows = arrangement.rows_in(x.table.run_count()).0;
            if rows < 2 {
                continue;
            }
            match first_difference(&endless_sample(&sampled, design)?, x, watch)? {
                None => {
                    let mut draft = draft.clone();
                    if let Some(sampler) = sampler {
                        draft = draft.set("sampler", sampler.name());
                    }
                    if noise_flag {
                        draft = draft.set("noisy", true);
                    }
                    let (own, layout) = OwnSample::new(&draft, design, rows)?;
                    return Ok(Recognition::Own(Box::new(own), layout));
                }
                // A surrogate's runs that leave the sample are no damaged design, but a table. Any
                // trajectories can agree by chance for a while.
                Some((run, difference))
                    if matches!(design.properties().method, RowMethod::PickFreeze)
                        && run > arrangement.run(1, 1) =>
                {
                    let message = format!(
                        "{}: {difference} in the study's `{}` sample",
                        x.table.place(run),
                        design.name()
                    );
                    furthest = furthest.max(Some((run, message)));
                }
                Some(_) => {}
            }
        }
    }
    Ok(Recognition::Foreign(furthest.map(|(_, message)| message)))
}

/// The study's longest sample. Every shorter one is a prefix of it.
fn endless_sample(study: &Study, design: DesignName) -> Result<Plan, Error> {
    Choice::new(study, design, Options::MAX_ROWS).sample_plan(study)
}

/// How `sample` arranges the runs of a `design`.
pub(super) fn arrangement(study: &Study, design: DesignName) -> Result<Arrangement, Error> {
    Ok(arrangement_of(endless_sample(study, design)?.schedule()))
}

fn arrangement_of(schedule: &Schedule) -> Arrangement {
    let order = match schedule.design().continues_rows() {
        true => Order::Stairs(schedule.batch_count() as u64),
        false => Order::Rows,
    };
    Arrangement { len: schedule.design().runs_per_row(), order }
}

/// The first run of `x` that is not the plan's, and how it differs.
fn first_difference(
    plan: &Plan,
    x: &Points,
    watch: &Watch,
) -> Result<Option<(u64, String)>, Error> {
    let inputs = plan.inputs().as_slice();
    let tolerances: Vec<_> =
        x.inputs.iter().map(|&i| Tolerance::of(&inputs[i].distribution)).collect();
    let compare = |runs: std::ops::Range<u64>| {
        watch.check()?;
        let (found, columns) = (x.table.read(runs.clone())?, plan.points(runs.clone()));
        let mut points = found.chunks_exact(x.inputs.len()).enumerate();
        Ok(points.find_map(|(place, point)| {
            let expected = |column: usize| columns[x.inputs[column]][place];
            let differs =
                |&c: &usize| !point[c].is_nan() && !tolerances[c].allows(point[c], expected(c));
            let column = (0..point.len()).find(differs)?;
            let name = &x.names[column];
            let [found, expected] =
                [point[column], expected(column)].map(|v| x.categories.show(name, v));
            Some((runs.start + place as u64, format!("`{name}` is {found}, but {expected}")))
        }))
    };
    // Most plans that are tried fail within a few runs.
    let head = x.table.run_count().min(16);
    compare(0..head)
        .transpose()
        .or_else(|| {
            let blocks: Vec<_> = x.table.blocks(head..x.table.run_count()).collect();
            blocks
                .into_par_iter()
                .by_exponential_blocks()
                .find_map_first(|runs| compare(runs).transpose())
        })
        .transpose()
}

impl OwnSample {
    /// The study with the fewest flags under which it samples so many `rows` of a `design`.
    pub(super) fn new(
        draft: &Draft,
        design: DesignName,
        rows: u64,
    ) -> Result<(Self, Layout), Error> {
        let n = rows * n_per_row(&draft.settings()?, design);
        let with_design = || draft.clone().set("design", design.name());
        let decides_so = |draft: Draft| {
            let study = draft.build().ok()?;
            let decision = decide(&study, study.default_budget()).ok()?;
            (decision.choice.design == design && decision.choice.n == n)
                .then_some((study, decision))
        };
        let drafts =
            [draft.clone(), draft.clone().set("n", n), with_design(), with_design().set("n", n)];
        let (study, decision) = match drafts.into_iter().find_map(decides_so) {
            Some(found) => found,
            // The runs are over the study's budget, but they have been made.
            None => {
                let study = with_design().set("n", n).build()?;
                let choice = Choice::new(&study, design, n);
                (study, Decision::new(choice, u64::MAX, Remarks::default()))
            }
        };
        let plan = decision.choice.plan(&study)?;
        let arrangement = arrangement_of(decision.choice.sample_plan(&study)?.schedule());
        // The runs that a sample repeats stand just before X′.
        let places = match plan.schedule().design().runs_per_row() {
            len if len == arrangement.len => Places::Same,
            len => Places::Fixed((0..len - 1).chain([arrangement.len - 1]).collect()),
        };
        Ok((Self { study, decision, plan }, Layout { arrangement, places }))
    }
}
