//! What could make the numbers of a surrogate mislead.

use std::collections::HashMap;
use std::f64::consts::PI;

use gsa_stats::{Dataset, Ranks};
use gsa_surrogate::{Estimates, Gap, Surrogate};

use super::failures;
use crate::Warning;
use crate::method::evidence::RunTable;
use crate::method::request::Request;
use crate::method::wording::no_variance;
use crate::words::{join, list, number, percent};

/// The unexplained share from which a fit is called poor.
pub(super) const POOR_FIT: f64 = 0.1;
/// The unseen share from which the placing of the runs is warned of.
const NOTABLY_UNSEEN: f64 = 0.01;

pub(super) fn of_fit(request: &Request, table: &RunTable, surrogate: &Surrogate) -> Vec<Warning> {
    let (mut varying, mut constant) = (Vec::new(), Vec::new());
    for (output, name) in request.outputs.iter().enumerate() {
        match surrogate.output(output) {
            Ok(shares) => varying.push((name, shares)),
            Err(_) => constant.push(name),
        }
    }
    let label = Warning::new(
        "surrogate",
        "These are the indices of a surrogate fitted to the runs, not of the model itself. The \
         intervals allow for what it misses in runs that it did not see, but not for a rare event \
         that no run met.",
    );
    let others = [
        poor_fits(request, &varying),
        unmeasured_noise(request, &varying),
        varying
            .first()
            .and_then(|(_, shares)| gaps(request, shares.gaps()))
            .or_else(|| unseen(&varying)),
        no_variance(request, &constant),
        failures::account(request, table),
    ];
    [label].into_iter().chain(others.into_iter().flatten()).collect()
}

fn poor_fits(request: &Request, outputs: &[(&String, Estimates)]) -> Option<Warning> {
    let misfits =
        outputs.iter().map(|(name, fit)| (*name, (*name, fit.unexplained() - fit.unseen())));
    let poor = request.gather(misfits.filter(|(_, (_, share))| *share >= POOR_FIT), |x| x.1);
    let shares = list(poor.iter().map(|(label, (name, share))| {
        format!("{}{} of {label}", if label == *name { "" } else { "up to " }, percent(*share))
    }));
    let causes = match outputs
        .iter()
        .all(|(_, fit)| fit.noise().is_some_and(|noise| noise.value > 0.0))
    {
        true => "That is beside the noise that the repeats show, and more runs would lessen it.",
        false => {
            "That part may be detail that needs more runs, the model's own noise, or an input that \
             is not listed; these runs cannot tell which."
        }
    };
    let message = format!(
        "In runs that it did not see, the surrogate leaves unexplained {shares}, so the intervals \
         are wide. {causes} If it is nearly all, check that each output stands beside its own inputs."
    );
    (!shares.is_empty()).then(|| Warning::new("poor-surrogate", message))
}

fn unmeasured_noise(request: &Request, outputs: &[(&String, Estimates)]) -> Option<Warning> {
    let unmeasured = outputs.iter().filter(|(_, fit)| fit.noise().is_none());
    let names = request.list_outputs(unmeasured.map(|(name, _)| *name));
    let message = format!(
        "Too few points were run more than once to measure the noise of {names}. It counts as \
         unexplained, and the estimates are shares of what the surrogate explains. `gsa sample` \
         writes repeats with `--noisy`."
    );
    (request.settings.noisy && !names.is_empty()).then(|| Warning::new("unmeasured-noise", message))
}

/// For runs that cover each input's range, but not the inputs' combinations.
fn unseen(outputs: &[(&String, Estimates)]) -> Option<Warning> {
    let most = outputs.iter().map(|(_, fit)| fit.unseen()).fold(0.0, f64::max);
    let message = format!(
        "The runs leave combinations of the inputs untried, as clusters, one-at-a-time sweeps and \
         columns that follow from others do. A fit can then be exact and still credit the wrong \
         input, so the intervals allow for {} of the variance to lie elsewhere. Add evenly spread \
         runs; `gsa sample` writes them with `--surrogate`.",
        percent(most)
    );
    (most >= NOTABLY_UNSEEN).then(|| Warning::new("unseen-range", message))
}

/// Names the parts of the inputs' ranges that the runs miss.
fn gaps(request: &Request, gaps: &[Gap]) -> Option<Warning> {
    let rounded = |x: f64| number(format!("{x:.3e}").parse().unwrap_or(x));
    let describe = |&Gap { input, low, high, probability, .. }: &Gap| {
        let name = request.input_names[input];
        let place = match (low.is_finite(), high.is_finite()) {
            _ if !request.words_of(input).is_empty() => {
                let words = &request.words_of(input)[low as usize..=high as usize];
                format!("= {}", join(words, "or", 8))
            }
            _ if low == high => format!("= {}", rounded(low)),
            (false, _) => format!("below {}", rounded(high)),
            (_, false) => format!("above {}", rounded(low)),
            _ => format!("from {} to {}", rounded(low), rounded(high)),
        };
        format!("{name} {place} ({} of its probability)", percent(probability))
    };
    let message = format!(
        "No run has {}. The surrogate can only guess there, and the intervals are wider for it. Add \
         runs there, or state the ranges that the runs cover.",
        join(gaps.iter().map(describe), "or", 4)
    );
    (!gaps.is_empty()).then(|| Warning::new("unseen-range", message))
}

/// Warns of a table that is no fair sample of the study's inputs.
pub(super) fn of_sample(request: &Request, table: &RunTable) -> Vec<Warning> {
    let (dataset, inputs) = (&table.dataset, table.inputs);
    let outside = outside_ranges(request, table);
    // The other tests are for independent runs, which those of a design's row are not.
    if table.has_shared_draws || dataset.has_mixed_runs() {
        return Vec::from_iter(outside);
    }
    let distributions = Vec::from_iter(inputs.as_slice().iter().map(|input| &input.distribution));
    let mismatched = dataset.mismatched_marginals(&distributions);
    let names = list(mismatched.into_iter().map(|input| request.input_names[input]));
    let other = (!names.is_empty()).then(|| {
        let message = format!(
            "In X, the values of {names} do not follow the study's distribution. The indices are \
             for the study's; check that it is the one meant, and that the columns are its inputs. \
             Without a study, each input takes the distribution of its column."
        );
        Warning::new("other-distribution", message)
    });
    let correlated = match inputs.has_correlation() {
        true => other_dependence(request, dataset),
        false => correlated_columns(request, dataset),
    };
    outside.or(other).into_iter().chain(correlated).collect()
}

/// Names the inputs that have a value which their distribution rules out, by more than rounding.
fn outside_ranges(request: &Request, table: &RunTable) -> Option<Warning> {
    let inputs = table.inputs.as_slice().iter().zip(table.dataset.input_columns());
    let examples = inputs.zip(&request.input_names).filter_map(|((input, column), name)| {
        let mut quantiles = [0.0, 0.025, 0.975, 1.0];
        input.distribution.quantiles(&mut quantiles);
        let [least, low, high, most] = quantiles;
        let rounding = 1e-3 * if low < high { high - low } else { low.abs() };
        let value = column.iter().find(|&&x| x < least - rounding || x > most + rounding)?;
        Some(format!("{name} = {}", number(*value)))
    });
    let examples = list(examples);
    let message = format!(
        "X has runs at {examples}, which the study rules out. The indices are for the study's \
         inputs, and not for the columns' own distributions; check their ranges and units, and \
         that the columns are those inputs."
    );
    (!examples.is_empty()).then(|| Warning::new("other-distribution", message))
}

fn correlated_columns(request: &Request, dataset: &Dataset) -> Option<Warning> {
    let strongest = dataset.rank_correlations(|_, _| true).into_iter().next()?;
    let [a, b] = strongest.columns.map(|input| request.input_names[input]);
    let message = format!(
        "{a} and {b} have a rank correlation of {:.2} in X, but the study takes them for \
         independent, and the indices are those of independent inputs. If they do depend on each \
         other, state [dependence], or leave out the study to have it fitted to the columns.",
        strongest.value
    );
    Some(Warning::new("dependent-inputs", message))
}

/// Names the pair of columns whose rank correlation is furthest from what `[dependence]` implies.
fn other_dependence(request: &Request, dataset: &Dataset) -> Option<Warning> {
    let pairs = request.study?.json["dependence"]["pairs"].as_array()?.iter();
    let stated: HashMap<_, _> =
        pairs.filter_map(|p| Some(((p[0].as_str()?, p[1].as_str()?), p[2].as_f64()?))).collect();
    let ranks = Vec::from_iter(dataset.input_columns().iter().map(|column| Ranks::of(column)));
    let names = &request.input_names;
    let compare = |(a, b): (usize, usize)| {
        let r = stated.get(&(names[a], names[b])).unwrap_or(&0.0);
        (a, b, ranks[a].correlation(&ranks[b]), 6.0 / PI * (r / 2.0).asin())
    };
    let all = (0..names.len()).flat_map(|b| (0..b).map(move |a| (a, b))).map(compare);
    let (a, b, seen, implied) =
        all.max_by(|p, q| (p.2 - p.3).abs().total_cmp(&(q.2 - q.3).abs()))?;
    // Ties weaken a rank correlation, hence the margin beside that for chance.
    let by_chance = (2.0 * ((names.len().pow(2)) as f64 / Dataset::FALSE_ALARM).ln()
        / dataset.run_count() as f64)
        .sqrt();
    let message = format!(
        "{} and {} have a rank correlation of {seen:.2} in X, but the study's [dependence] gives \
         them {implied:.2}. The indices are for the study's.",
        names[a], names[b]
    );
    ((seen - implied).abs() > by_chance.max(0.25))
        .then(|| Warning::new("dependent-inputs", message))
}
