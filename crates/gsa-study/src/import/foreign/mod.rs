//! Rows that another tool made: the design and the groups are read from X alone.
//!
//! Each design and number of factors is a hypothesis that says where X and X′ stand in every row.
//! Nearly all fail within a few runs; one is accepted only if every value of every row agrees.

mod chains;
mod draws;
mod mixtures;

use std::sync::Arc;

use gsa_stats::{Design, Sampler, Schedule};
use mixtures::Kind;

use super::layout::{Arrangement, Layout, Order};
use super::points::Points;
use super::table::Table;
use crate::file::{DesignName, Named, Questions, Settings};
use crate::words::{count, list};
use crate::{Error, Study, Warning, Watch};

/// A foreign design, ready for analysis.
pub(super) struct Foreign {
    pub(super) schedule: Schedule,
    pub(super) factors: Vec<String>,
    pub(super) layout: Layout,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<Warning>,
}

/// What the hypotheses are tried on.
struct Trial<'a> {
    /// The columns of X that vary.
    x: Table,
    names: Vec<&'a str>,
    /// The other columns. The design may spend runs on moving them.
    constants: usize,
    settings: &'a Settings,
    watch: &'a Watch,
}

/// A hypothesis that holds.
struct Fit {
    /// The design that the files follow.
    name: DesignName,
    /// The richest design that its runs hold.
    design: Arc<dyn Design>,
    layout: Layout,
    /// The factor of each column, numbered in the order in which they first appear.
    factor_of: Vec<usize>,
}

enum Verdict {
    Fits(Fit),
    /// It holds for so many rows and then fails, for the reason given.
    Breaks(u64, String),
    Fails,
}

impl Verdict {
    /// So many `rows` of a `design`, and then a `fault`.
    fn after(rows: u64, design: DesignName, fault: &str) -> Self {
        let (told, name) = (count(rows), design.name());
        Self::Breaks(rows, format!("Its first {told} rows are those of `{name}`, but {fault}"))
    }
}

/// Finds the design of `x`. `difference` tells where it leaves the study's own sample.
pub(super) fn find(
    x: &Points,
    study: Option<&Study>,
    questions: &Questions,
    difference: Option<&str>,
    watch: &Watch,
) -> Result<Foreign, Error> {
    let (label, varying) = (x.table.label(), x.varying_columns());
    if varying.len() < 2 {
        return Err(Error::Input(format!(
            "{label} has {} column(s) whose values vary, so there is no variance to share out; X \
             needs one column for each input and one line for each run",
            varying.len()
        )));
    }
    let trial = Trial {
        x: x.table.select(varying.clone()),
        names: varying.iter().map(|&column| x.names[column].as_str()).collect(),
        constants: x.table.width() - varying.len(),
        settings: &questions.settings,
        watch,
    };
    let fit = trial.search()?.map_err(|breach| no_design(x, difference.or(breach.as_deref())))?;
    let Fit { name, design, layout, factor_of } = fit;
    let rows = layout.arrangement.rows_in(x.table.len()).0;

    let mut members = vec![Vec::new(); design.factor_count()];
    factor_of.iter().zip(&trial.names).for_each(|(&factor, &name)| members[factor].push(name));
    let factors: Vec<String> = members.iter().map(|members| factor_name(members, study)).collect();

    let draws = draws::Draws::read(&trial, layout.arrangement)?;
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
    let schedule = schedule(design, layout.arrangement, rows, questions)?;
    Ok(Foreign { schedule, factors, layout, notes, warnings })
}

/// So many `rows` of the stated design, `saltelli` or `radial`, as SALib makes them of a `study`.
pub(super) fn as_salibs(study: &Study, questions: &Questions, rows: u64) -> Result<Foreign, Error> {
    let settings = &questions.settings;
    let kind = if settings.design == DesignName::Radial { Kind::Radial } else { Kind::Saltelli };
    let slots: Vec<usize> = (0..study.inputs.factor_count()).collect();
    let (design, places) = kind.richest(slots.len(), &slots, settings)?;
    let arrangement = Arrangement { len: kind.runs_per_row(slots.len()), order: Order::Rows };
    Ok(Foreign {
        schedule: schedule(design, arrangement, rows, questions)?,
        factors: study.inputs.factor_names().to_vec(),
        layout: Layout { arrangement, places },
        notes: Vec::new(),
        warnings: Vec::new(),
    })
}

impl Trial<'_> {
    /// The hypothesis with the most factors that holds, or else why the nearest does not.
    fn search(&self) -> Result<Result<Fit, Option<String>>, Error> {
        let runs = self.x.len();
        let stairs = Order::Stairs(self.settings.options.batches.unwrap_or(64) as u64);
        let mut nearest = None;
        for slots in (2..=self.x.width() + self.constants).rev() {
            let mixtures = Kind::ALL.into_iter().flat_map(|kind| {
                let len = kind.runs_per_row(slots);
                let stacked = [false, true]
                    .map(|is_swapped| Order::Stacked { rows: runs / len as u64, is_swapped });
                let stacked = stacked.into_iter().filter(move |_| runs.is_multiple_of(len as u64));
                [Order::Rows]
                    .into_iter()
                    .chain(stacked)
                    .map(move |order| (Some(kind), Arrangement { len, order }))
            });
            let chains =
                [Order::Rows, stairs].map(|order| (None, Arrangement { len: slots + 1, order }));
            for (kind, arrangement) in mixtures.chain(chains) {
                let verdict = match kind {
                    _ if arrangement.rows_in(runs).0 < 2 => Verdict::Fails,
                    Some(kind) => self.try_mixtures(kind, slots, arrangement)?,
                    None => self.try_chains(arrangement)?,
                };
                match verdict {
                    Verdict::Fits(fit) => return Ok(Ok(fit)),
                    // A row or two can fit by chance, if the inputs are discrete.
                    Verdict::Breaks(rows @ 2.., reason) => {
                        nearest = nearest.max(Some((rows * arrangement.len as u64, reason)));
                    }
                    _ => {}
                }
            }
        }
        Ok(Err(nearest.map(|(_, reason)| reason)))
    }

    /// Whether `factors` can fill so many `slots`, the others being those of constants.
    fn can_fill(&self, factors: usize, slots: usize) -> bool {
        factors >= 2 && (factors..=factors + self.constants).contains(&slots)
    }
}

/// Numbers the distinct `keys` in the order in which they first appear. Gives each key's number,
/// and each number's key.
fn number_in_order(keys: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let mut distinct = Vec::new();
    let mut number = |key: &usize| {
        distinct.iter().position(|other| other == key).unwrap_or_else(|| {
            distinct.push(*key);
            distinct.len() - 1
        })
    };
    (keys.iter().map(&mut number).collect(), distinct)
}

/// Rows of unknown origin are dealt into batches at random, which gives the intervals of
/// independent rows: right for those, and on the safe side for a Sobol′ sequence or several.
fn schedule(
    design: Arc<dyn Design>,
    arrangement: Arrangement,
    rows: u64,
    Questions { settings, text, .. }: &Questions,
) -> Result<Schedule, Error> {
    let mut options = settings.options.clone();
    (options.n, options.sampler) = (rows, Sampler::SobolSingle);
    if let Order::Stairs(stairs) = arrangement.order {
        // Rows that share a run must share a batch.
        (options.sampler, options.batches) = (Sampler::Random, Some(stairs as usize));
    }
    Schedule::new(design, &options).map_err(|error| text.error(settings.blame(&error)))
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

fn no_design(x: &Points, breach: Option<&str>) -> Error {
    let label = x.table.label();
    let (runs, width) = (x.table.len(), x.table.width() as u64);
    let cause = match breach {
        None if width > runs => format!(
            "{label} is not a pick-freeze design: it has {} lines of {} columns. If its columns \
             are the runs, transpose it.",
            count(runs),
            count(width)
        ),
        Some(breach) => format!(
            "{label} is not a whole pick-freeze design. {breach}. Check it for lines that were \
             changed, lost or moved."
        ),
        None => format!(
            "{label} is not a pick-freeze design: its {} runs do not form rows that mix two draws \
             of the inputs. Plain random and Latin hypercube samples do not, nor does a design \
             whose lines were sorted or thinned out.",
            count(runs)
        ),
    };
    let unused = match list(&x.unused) {
        unused if unused.is_empty() => unused,
        unused => format!(" Left out, as the study has no such input: {unused}."),
    };
    Error::Input(format!(
        "{cause}{unused}\n`gsa sample STUDY -o X.csv` writes a design to run. If it made these \
         runs for FAST or for dependent inputs, give the same study and `--seed`. If no more runs \
         can be made, `--surrogate` gives the indices of a model fitted to these."
    ))
}
