//! Rows that another tool made: the design and the groups are read from X alone.
//!
//! Each design and number of factors is a hypothesis that says where X and X′ stand in every row.
//! Nearly all fail within a few runs; one is accepted only if every value of every row agrees.

mod chains;
mod copies;
mod draws;
mod hypothesis;
mod mixtures;
mod morris;

use std::collections::HashSet;
use std::sync::Arc;

pub(super) use copies::CopiedRows;
use gsa_stats::{Dataset, Design, Sampler, Schedule};
use hypothesis::{Breach, Comparison, Match, Observed};
use mixtures::Kind;

use super::layout::{Arrangement, Layout, Order};
use super::points::Points;
use crate::design::DesignName;
use crate::file::Settings;
use crate::remarks::Remarks;
use crate::words::{count, list};
use crate::{Error, Study, Warning, Watch};

/// A foreign design, ready for analysis.
pub(super) struct ForeignSample {
    pub(super) name: DesignName,
    pub(super) schedule: Schedule,
    pub(super) factors: Vec<String>,
    pub(super) copies: Option<CopiedRows>,
    pub(super) layout: Layout,
    pub(super) remarks: Remarks,
}

/// Another tool's trajectories of Morris's method.
pub(super) struct ForeignTrajectories {
    /// The runs of each.
    pub(super) len: usize,
    pub(super) factors: Vec<String>,
    /// The columns of X that move, and the factor of each.
    pub(super) columns: Vec<usize>,
    pub(super) factor_of: Vec<usize>,
}

/// What the runs of X turn out to be.
pub(super) enum Found<T> {
    Design(T),
    Trajectories(ForeignTrajectories),
    /// A table for a surrogate.
    Table(Shape),
}

/// How the runs of a table for a surrogate lie.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// They show no trace of a design.
    Scattered,
    /// They are Morris's trajectories.
    Trajectories,
    /// They are the rows of a pick-freeze design, whole or damaged.
    Rows,
}

/// Finds the design of `x`. `difference` tells where it leaves the study's own sample.
pub(super) fn find(
    x: &Points,
    study: Option<&Study>,
    settings: &Settings,
    difference: Option<&str>,
    watch: &Watch,
) -> Result<Found<ForeignSample>, Error> {
    let (label, varying) = (x.table.label(), x.varying_columns());
    if varying.len() < 2 {
        return Ok(Found::Table(Shape::Scattered));
    }
    let observed = Observed {
        x: x.table.select(varying.clone()),
        names: varying.iter().map(|&column| x.names[column].as_str()).collect(),
        constants: x.table.width() - varying.len(),
        settings,
        watch,
    };
    let found = if x.may_be_design() { search(&observed)? } else { Err(None) };
    let Match { name, design, layout, factor_of, bias } = match found {
        Ok(found) => found,
        Err(breach) => {
            let is_explained =
                difference.is_some() || breach.as_ref().is_some_and(|x| !x.may_be_table);
            if !is_explained && let Some(run) = morris::first_broken(&observed)? {
                return Err(Error::Input(format!(
                    "{label} holds trajectories that move one input at a time, but the one from {} is \
                     not whole. Put back any lost run, with NA for its outputs and `--on-failure drop`, \
                     or remove that trajectory. `--surrogate` fits to the runs as they are",
                    x.table.place(run)
                )));
            }
            let damage = match (difference, breach) {
                (Some(difference), _) => Some(difference.into()),
                (_, Some(breach)) if !breach.may_be_table => Some(breach.reason),
                (_, breach) => is_disordered(x, &varying)?
                    .then(|| breach.map_or(DISORDER.into(), |breach| breach.reason)),
            };
            return damage
                .map_or(Ok(Found::Table(Shape::Scattered)), |damage| Err(damaged(x, &damage)));
        }
    };
    let rows = layout.arrangement.rows_in(x.table.run_count()).0;

    let mut members = vec![Vec::new(); design.factor_count()];
    factor_of.iter().zip(&observed.names).for_each(|(&factor, &name)| members[factor].push(name));
    let factors: Vec<String> = members.iter().map(|members| factor_name(members, study)).collect();

    let has_chains = name == DesignName::Permutation;
    let is_stated = has_chains && settings.design == Some(DesignName::Morris);
    if is_stated || morris::has_fixed_steps(&observed, layout.arrangement, rows)? {
        let (len, columns) = (layout.arrangement.len, varying);
        return Ok(match has_chains {
            true => Found::Trajectories(ForeignTrajectories { len, factors, columns, factor_of }),
            false => Found::Table(Shape::Trajectories),
        });
    }

    let copies = CopiedRows::find(&observed, &design, layout.arrangement)?;
    let draws = match &copies {
        Some(copies) => draws::Draws::read(&observed, layout.arrangement, copies.firsts()),
        None => draws::Draws::read(&observed, layout.arrangement, 0..rows),
    }?;
    if let Some(bias) = bias {
        return Err(Error::Input(bias));
    }
    let mut warnings = draws.correlations(&factor_of);
    if let Some(study) = study {
        let inputs = varying.iter().map(|&column| &study.inputs.as_slice()[x.inputs[column]]);
        warnings.extend(draws.other_distributions(inputs));
        warnings.extend(study_differs(study, &factors));
    }

    let order = match layout.arrangement.order {
        Order::Stacked { .. } => ", as stacked matrices",
        _ => "",
    };
    let mut notes =
        vec![format!("{label} holds {} rows of `{}`{order}.", count(rows), name.name())];
    notes[0] += &match design.name() {
        used if used == name.name() => String::new(),
        "radial" => " Only the runs of `radial` were used, as `design` asks.".into(),
        used => format!(" With {} inputs or groups those are the runs of `{used}`.", factors.len()),
    };
    let is_constant = |column: &usize| !varying.contains(column);
    let constants = list((0..x.names.len()).filter(is_constant).map(|column| &x.names[column]));
    notes.extend(
        (!constants.is_empty())
            .then(|| format!("Constant in {label}, and so not analysed: {constants}.")),
    );
    let schedule = schedule(design, layout.arrangement, rows, settings)?;
    Ok(Found::Design(ForeignSample {
        name,
        schedule,
        factors,
        copies,
        layout,
        remarks: Remarks { notes, warnings },
    }))
}

/// So many `rows` of the design `name`, `saltelli` or `radial`, as SALib makes them of a `study`.
pub(super) fn as_salibs(
    study: &Study,
    name: DesignName,
    rows: u64,
) -> Result<ForeignSample, Error> {
    let settings = &study.settings;
    let kind = if name == DesignName::Radial { Kind::Radial } else { Kind::Saltelli };
    let slots: Vec<usize> = (0..study.inputs.factor_count()).collect();
    let (design, places) = kind.richest(slots.len(), &slots, settings)?;
    let arrangement = Arrangement { len: kind.runs_per_row(slots.len()), order: Order::Rows };
    Ok(ForeignSample {
        name,
        schedule: schedule(design, arrangement, rows, settings)?,
        factors: study.inputs.factor_names().to_vec(),
        copies: None,
        layout: Layout { arrangement, places },
        remarks: Remarks::default(),
    })
}

/// The hypothesis with the most factors that holds, or else why the nearest does not.
fn search(observed: &Observed) -> Result<Result<Match, Option<Breach>>, Error> {
    let runs = observed.x.run_count();
    let stairs = Order::Stairs(observed.settings.options.batches.unwrap_or(64) as u64);
    // A row or two can fit by chance, and several if every input has but a few values.
    let telling_rows = if has_few_values(observed)? { 8 } else { 2 };
    let replicated = copies::leading_copies(observed)?;
    let mut nearest = None;
    for slots in (2..=observed.x.width() + observed.constants).rev() {
        let mixtures = Kind::ALL.into_iter().flat_map(|kind| {
            let len = kind.runs_per_row(slots);
            let stacked = [false, true]
                .map(|is_swapped| Order::Stacked { rows: runs / len as u64, is_swapped });
            let stacked = stacked.into_iter().filter(move |_| runs.is_multiple_of(len as u64));
            // A factorial whose points are replicated would pass for a single row.
            let replicated = replicated.filter(|copies| runs / copies / len as u64 >= 8);
            [Order::Rows]
                .into_iter()
                .chain(stacked)
                .chain(replicated.map(Order::Replicated))
                .map(move |order| (Some(kind), Arrangement { len, order }))
        });
        let chains =
            [Order::Rows, stairs].map(|order| (None, Arrangement { len: slots + 1, order }));
        for (kind, arrangement) in mixtures.chain(chains) {
            let comparison = match kind {
                _ if arrangement.rows_in(runs).0 < 2 => Comparison::Fails,
                Some(kind) => mixtures::compare(observed, kind, slots, arrangement)?,
                None => chains::compare(observed, arrangement)?,
            };
            match comparison {
                Comparison::Matches(fit) => return Ok(Ok(fit)),
                Comparison::Breaks(..) if matches!(arrangement.order, Order::Replicated(_)) => {}
                Comparison::Breaks(rows, breach) if rows >= telling_rows => {
                    nearest = nearest.max(Some((rows * arrangement.len as u64, breach)));
                }
                _ => {}
            }
        }
    }
    Ok(Err(nearest.map(|(_, breach)| breach)))
}

fn has_few_values(observed: &Observed) -> Result<bool, Error> {
    let (values, width) = (observed.x.read(observed.x.runs().take(256))?, observed.x.width());
    let levels = |column: usize| {
        HashSet::<u64>::from_iter(values[column..].iter().step_by(width).map(|x| x.to_bits())).len()
    };
    // A central composite design has five.
    Ok(width <= 8 && (0..width).all(|column| levels(column) <= 5))
}

/// Deals the rows into batches at random, since how they were sampled is unknown. The intervals are
/// then those of independent rows. For rows from Sobol′ sequences they are wider than need be.
fn schedule(
    design: Arc<dyn Design>,
    arrangement: Arrangement,
    rows: u64,
    settings: &Settings,
) -> Result<Schedule, Error> {
    let mut options = settings.options.clone();
    (options.n, options.sampler) = (rows, Sampler::SobolSingle);
    if let Order::Stairs(stairs) = arrangement.order {
        // Rows that share a run must share a batch.
        (options.sampler, options.batches) = (Sampler::Random, Some(stairs as usize));
    }
    Schedule::new(design, &options).map_err(|error| settings.refusal(&error))
}

/// The study's name for the inputs that move together, or else their own names.
fn factor_name(members: &[&str], study: Option<&Study>) -> String {
    let named = study.and_then(|study| {
        let inputs = || study.inputs.as_slice().iter().zip(study.inputs.factor_of());
        let factor = (*inputs().find(|(input, _)| input.name == members[0])?.1)?;
        let alike =
            inputs().filter(|(_, other)| **other == Some(factor)).map(|(input, _)| &input.name);
        alike.eq(members).then(|| study.inputs.factor_names()[factor].clone())
    });
    named.unwrap_or_else(|| members.join("+"))
}

fn study_differs(study: &Study, factors: &[String]) -> Vec<Warning> {
    let absent = list(study.inputs.factor_names().iter().filter(|name| !factors.contains(name)));
    let regrouped = (!absent.is_empty()).then(|| Warning::new("other-groups", format!(
        "X does not move {absent} as the study does, so the indices are those of what it moves: \
         {}.",
        list(factors)
    )));
    let dependent = study.inputs.has_dependent_factors().then(|| Warning::new(
        "dependent-inputs",
        "The study's [dependence] was not used: these rows mix two draws, which breaks it. For the \
         indices of dependent inputs make the runs with `gsa sample`.",
    ));
    regrouped.into_iter().chain(dependent).collect()
}

const DISORDER: &str = "Its runs share values as those of a row do, but they form no rows";

/// Whether `x` holds the runs of a design, though its lines were sorted or thinned out.
fn is_disordered(x: &Points, varying: &[usize]) -> Result<bool, Error> {
    let runs = || x.table.runs().filter(|&run| x.has(run));
    let columns = varying.iter().map(|&column| x.table.select([column]).read(runs()));
    let dataset = Dataset::new(columns.collect::<Result<_, _>>()?, Vec::new());
    Ok(dataset.is_ok_and(|dataset| dataset.has_mixed_runs()))
}

fn damaged(x: &Points, damage: &str) -> Error {
    let unused = match list(&x.unused) {
        unused if unused.is_empty() => unused,
        unused => format!(" Left out, as the study has no such input: {unused}."),
    };
    Error::Input(format!(
        "{} is not a whole pick-freeze design. {damage}. Check it for lines that were changed, \
         lost or moved. It may also follow a design that is not recognised, such as SALib's \
         `radial`.{unused}\n`gsa sample STUDY -o X.csv` writes a design to run. If it made \
         these runs for FAST, for a noisy model or for dependent inputs, give the same study and \
         `--seed`. If no more runs can be made, `--surrogate` gives the indices of a model fitted to these.",
        x.table.label()
    ))
}
