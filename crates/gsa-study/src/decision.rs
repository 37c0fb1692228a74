//! Choosing the design and the number of rows for a budget.

use crate::design::DesignName;
use crate::remarks::Remarks;
use crate::words::count;
use crate::{Choice, Error, Study};

/// A choice, and what the user is told of it.
pub(crate) struct Decision {
    pub(crate) choice: Choice,
    /// The runs that `precision` may use, those of screening included.
    pub(crate) budget: u64,
    pub(crate) remarks: Remarks,
}

/// Chooses the design and rows. `default_budget` holds unless the study states `max_runs`.
pub(crate) fn decide(study: &Study, default_budget: u64) -> Result<Decision, Error> {
    let settings = &study.settings;
    let budget = settings.max_runs.unwrap_or(default_budget);
    let candidates = candidates(study)?;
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
        n = largest.or((!must_cut).then_some(wanted)).ok_or_else(|| {
            let message = format!(
                "the budget of {} runs is too small: `{}` needs {} runs for {fewest} rows, the \
                 fewest that give a useful interval; raise `max_runs`, or put inputs in groups",
                count(budget),
                design.name(),
                count(cost(design, fewest).unwrap_or(u64::MAX))
            );
            settings.refuse("max_runs", message)
        })?;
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
    Ok(Decision { choice: Choice::new(study, design, n), budget, remarks })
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
