//! Choosing the design and the number of rows for a budget.

use crate::choice::n_per_row;
use crate::design::{DesignName, FEW_ROWS_FOR_PICK_FREEZE, MAX_SURROGATE_FACTORS};
use crate::remarks::Remarks;
use crate::words::count;
use crate::{Choice, Error, Study};

/// A choice, and what the user is told of it.
pub(crate) struct Decision {
    pub(crate) choice: Choice,
    /// The runs that `precision` may use, those of screening included.
    pub(crate) budget: u64,
    /// Whether a surrogate is fitted to a pick-freeze design's runs, and the narrower result given.
    pub(crate) tries_surrogate: bool,
    pub(crate) remarks: Remarks,
}

impl Decision {
    pub(crate) fn new(choice: Choice, budget: u64, remarks: Remarks) -> Self {
        Self { choice, budget, tries_surrogate: false, remarks }
    }

    /// Says that the `surrogate` design would spend the runs better, where that is likely.
    pub(crate) fn advice(&self, study: &Study) -> Option<String> {
        let Choice { design, n, .. } = self.choice;
        if [DesignName::Surrogate, DesignName::Morris].contains(&design)
            || !can_have_surrogate(study)
        {
            return None;
        }
        let runs = self.choice.cost(study).ok()?;
        if n < FEW_ROWS_FOR_PICK_FREEZE && !design.properties().has_curves {
            return Some(format!(
                "`--surrogate` would probably spend {} runs better: `{}` makes only {} rows of \
                 them, and a model fitted to evenly spread runs gives every index with less \
                 error.",
                count(study.settings.max_runs.unwrap_or(runs)),
                design.name(),
                count(n)
            ));
        }
        study.has_costly_runs().then(|| {
            format!(
                "If {} runs are costly, try `--surrogate` first: it gives every index from a few \
                 hundred, and says how many more would settle the ranking.",
                count(runs)
            )
        })
    }
}

/// With more factors, a fit to the thousands of runs in their rows takes too long to be made unasked.
const MAX_FACTORS_FOR_UNASKED_FIT: usize = 50;
/// The first rows of the `surrogate` design when `precision` is to add more.
const FIRST_RUNS_FOR_PRECISION: u64 = 64;

fn can_have_surrogate(study: &Study) -> bool {
    study.settings.screen.is_none() && study.inputs.factor_count() <= MAX_SURROGATE_FACTORS
}

/// Chooses the design and rows. `default_budget` holds unless the study states `max_runs`.
pub(crate) fn decide(study: &Study, default_budget: u64) -> Result<Decision, Error> {
    let settings = &study.settings;
    let budget = settings.max_runs.unwrap_or(default_budget);
    let candidates = candidates(study)?;
    if candidates == [DesignName::Surrogate] {
        return surrogate_runs(study, settings.n, budget, Remarks::default());
    }
    if candidates == [DesignName::Morris] {
        return trajectories(study, budget);
    }
    let cheapest = candidates[candidates.len() - 1];
    let batches = settings.options.batches.unwrap_or(2) as u64;
    let wanted = settings.n.unwrap_or(cheapest.properties().usual_rows.max(batches));

    let cost = |design, n| Choice::new(study, design, n).cost(study);
    let fits = |design, n| cost(design, n).is_ok_and(|runs| runs <= budget);
    let design =
        candidates.iter().copied().find(|&design| fits(design, wanted)).unwrap_or(cheapest);
    let wanted_runs = cost(design, wanted).map_err(|error| settings.refusal(&error))?;
    // A stated `n` or `design` overrules the default budget, but not a stated one.
    let is_stated = settings.n.is_some() || settings.design.is_some();
    let must_cut = wanted_runs > budget && (settings.max_runs.is_some() || !is_stated);
    let may_rise =
        settings.max_runs.is_some() && settings.n.is_none() && settings.precision.is_none();

    let mut n = wanted;
    if must_cut || may_rise {
        let fewest = cheapest.properties().fewest_rows.max(batches).next_power_of_two();
        let powers = (fewest.ilog2()..=32).map(|exponent| 1u64 << exponent);
        let largest = powers.take_while(|&n| fits(design, n)).last();
        match largest.or((!must_cut).then_some(wanted)) {
            Some(fitting) => n = fitting,
            None => return too_small(study, &Choice::new(study, design, fewest), budget),
        }
    }

    let mut remarks = Remarks::default();
    if candidates.len() > 1 {
        remarks.note(reason_for(study, design, &candidates, wanted, budget));
    }
    if n != wanted {
        let message = format!(
            "n = {} is the largest power of two that fits the budget of {} runs",
            count(n),
            count(budget)
        );
        match settings.n.map(count) {
            Some(stated) => {
                remarks.warn("budget", format!("{message}; the stated {stated} does not."));
            }
            None => remarks.note(message + "."),
        }
    }
    let tries_surrogate = !is_stated
        && n < FEW_ROWS_FOR_PICK_FREEZE
        && can_have_surrogate(study)
        && study.inputs.factor_count() <= MAX_FACTORS_FOR_UNASKED_FIT;
    Ok(Decision { choice: Choice::new(study, design, n), budget, tries_surrogate, remarks })
}

/// What to do when the budget does not reach the `least` that a pick-freeze design needs.
fn too_small(study: &Study, least: &Choice, budget: u64) -> Result<Decision, Error> {
    let shortfall = format!(
        "`{}` needs {} runs for {} rows, the fewest that give a useful interval",
        least.design.name(),
        count(least.cost(study).unwrap_or(u64::MAX)),
        least.n
    );
    if study.settings.design.is_none() && can_have_surrogate(study) {
        let mut remarks = Remarks::default();
        remarks.note(format!(
            "Chose `surrogate` for the budget of {} runs (`max_runs`): {shortfall}. To add to \
             these runs later, give `--surrogate` with the larger budget.",
            count(budget)
        ));
        let factors = study.inputs.factor_count() as u64;
        if factors > MAX_FACTORS_FOR_UNASKED_FIT as u64
            && !study.inputs.has_correlation()
            && budget >= 4 * (factors + 1)
        {
            remarks.note(format!(
                "To learn only which of {} inputs matter, `--design morris` is surer and quicker.",
                count(factors)
            ));
        }
        // A stated `n` counts the rows of a pick-freeze design, not single runs.
        return surrogate_runs(study, None, budget, remarks);
    }
    let way_out =
        if can_have_surrogate(study) { "use `--surrogate`" } else { "put inputs in groups" };
    let message = format!(
        "the budget of {} runs is too small: {shortfall}; raise `max_runs`, or {way_out}",
        count(budget)
    );
    Err(study.settings.refuse("max_runs", message))
}

/// The `surrogate` design, whose rows are single runs and need not be a power of two.
fn surrogate_runs(
    study: &Study,
    stated: Option<u64>,
    budget: u64,
    mut remarks: Remarks,
) -> Result<Decision, Error> {
    let (settings, properties) = (&study.settings, DesignName::Surrogate.properties());
    let wanted = match (stated, settings.precision, settings.max_runs) {
        (Some(n), ..) => n,
        (_, Some(_), _) => FIRST_RUNS_FOR_PRECISION,
        (.., Some(max_runs)) => max_runs,
        _ => properties.usual_rows,
    };
    let (n, fewest) = (wanted.min(settings.max_runs.unwrap_or(u64::MAX)), properties.fewest_rows);
    if n < fewest {
        let (key, message) = match stated {
            Some(n) if n < fewest => ("n", format!("n = {n} is too small")),
            _ => ("max_runs", format!("the budget of {n} runs is too small")),
        };
        let message = format!("{message}: a surrogate needs at least {fewest} runs; raise `{key}`");
        return Err(settings.refuse(key, message));
    }
    if stated.is_some_and(|stated| stated > n) {
        remarks.warn("budget", all_that_fits(n, wanted));
    }
    let n = n - n % n_per_row(settings, DesignName::Surrogate);
    Ok(Decision::new(Choice::new(study, DesignName::Surrogate, n), budget, remarks))
}

/// The `morris` design, whose rows need not be a power of two.
fn trajectories(study: &Study, budget: u64) -> Result<Decision, Error> {
    let (settings, properties) = (&study.settings, DesignName::Morris.properties());
    let least = Choice::new(study, DesignName::Morris, properties.fewest_rows);
    let per_row = least.cost(study).map_err(|error| settings.refusal(&error))? / least.n;
    let fitting = settings.max_runs.map(|runs| runs / per_row);
    let wanted = settings.n.or(fitting).unwrap_or(properties.usual_rows);
    let (n, mut remarks) = (wanted.min(fitting.unwrap_or(u64::MAX)), Remarks::default());
    if n < least.n {
        let message = format!(
            "the budget of {} runs is too small: `morris` needs {} for each of at least {} \
             trajectories; raise `max_runs`, or put inputs in groups",
            count(budget),
            count(per_row),
            least.n
        );
        return Err(settings.refuse("max_runs", message));
    }
    if n < wanted {
        remarks.warn("budget", all_that_fits(n, wanted));
    }
    Ok(Decision::new(Choice { n, ..least }, budget, remarks))
}

fn all_that_fits(n: u64, stated: u64) -> String {
    format!("n = {} is all that fits the budget; the stated {} does not.", count(n), count(stated))
}

/// The designs to choose from: first the one that gives most, and last the cheapest.
fn candidates(study: &Study) -> Result<Vec<DesignName>, Error> {
    use DesignName::{Full, Pairs, Permutation, Radial};
    let (settings, is_dependent) = (&study.settings, study.inputs.has_dependent_factors());
    match (settings.design, settings.screen) {
        (_, Some(_)) if is_dependent => Err(settings.refuse(
            "screen",
            "`screen` needs independent inputs: with dependence a small total does not make an \
             input unimportant; use the `permutation` design",
        )),
        (None | Some(Full), Some(_)) => Ok(vec![Full]),
        (_, Some(_)) => {
            Err(settings
                .refuse("screen", "`screen` runs `radial` and then `full`; remove `design`"))
        }
        (None, None) if is_dependent => Ok(vec![Full, Permutation]),
        (None, None) => Ok(vec![Full, Pairs, Radial]),
        (Some(stated), None) => Ok(vec![stated]),
    }
}

/// Why `design` was chosen among the `candidates`, for `n` rows.
fn reason_for(
    study: &Study,
    design: DesignName,
    candidates: &[DesignName],
    n: u64,
    budget: u64,
) -> String {
    let (name, budget) = (design.name(), count(budget));
    let richer: Vec<String> = candidates
        .iter()
        .take_while(|&&other| other != design)
        .map(|&other| match Choice::new(study, other, n).cost(study) {
            Ok(runs) => format!("`{}` would take {} runs", other.name(), count(runs)),
            Err(_) => format!("`{}` cannot have so many inputs", other.name()),
        })
        .collect();
    if richer.is_empty() {
        return format!(
            "Chose `{name}`, which gives every index, as it fits the budget of {budget} runs."
        );
    }
    format!(
        "Chose `{name}` for the budget of {budget} runs (`max_runs`): at {} rows, {}.",
        count(n),
        richer.join(" and ")
    )
}
