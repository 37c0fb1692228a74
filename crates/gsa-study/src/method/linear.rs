//! The exact method: the indices of a linear Gaussian model, in closed form.
//!
//! For Y = β·X with X ~ N(μ, Γ), the variance that is left when the inputs u are known is
//! β₋ᵤᵀ (Γ₋ᵤ,₋ᵤ − Γ₋ᵤ,ᵤ Γᵤ,ᵤ⁻¹ Γᵤ,₋ᵤ) β₋ᵤ, and every index is a weighted sum of those (Broto, Bachoc,
//! Depecker and Martinez 2019). `gsa_models::linear` works them out.

use std::ops::ControlFlow;

use gsa_core::{SetFunction, Subset};
use gsa_models::linear::{LinearError, LinearGaussian, MAX_SOBOL_INPUTS};
use gsa_stats::Index;

use super::request::{MAX_SOBOL_TERMS, Request};
use crate::words::{list, percent};
use crate::{Entry, Error, Finding, Interval, Method, Outcome, OutputResult, RunOptions, Scale};

/// Some inputs, and an index of theirs as a share.
type Share = (Vec<usize>, f64);

/// Puts an error in the inputs' `names`.
pub(crate) fn explain(error: LinearError, names: &[String]) -> Error {
    match error {
        LinearError::Interrupted => Error::Interrupted,
        LinearError::Unsymmetric { row, column, upper, lower } => Error::Input(format!(
            "the covariance is not symmetric: it has {upper} and {lower} for `{}` and `{}`; make them equal",
            names[row], names[column]
        )),
        error => Error::Input(error.to_string()),
    }
}

pub(super) fn analyse(request: &Request, model: &LinearGaussian) -> Result<Outcome, Error> {
    request.check_all_sets()?;
    let shares = shares(model, request.factors.len(), request.options)
        .map_err(|error| explain(error, request.factors))?;
    let unit = if request.options.scale == Scale::Share { 1.0 } else { model.variance() };
    let entry = |(members, share): &Share| {
        let mut entry = Entry::new(request.names(members), Interval::exact(share * unit));
        entry.p_value = Some(f64::from(*share <= request.settings.options.negligible));
        entry.p_adjusted = entry.p_value;
        entry
    };
    // The inputs' means are not given, and no index depends on them.
    let (mean, variance) = (Interval::exact(f64::NAN), Interval::exact(model.variance()));
    let mut output = OutputResult::new(&request.outputs[0], mean, variance);
    for (index, shares) in shares {
        output.lists.set(index, shares.iter().map(entry).collect());
    }
    output.findings.extend(leading(output.lists.get(Index::Shapley).unwrap_or_default(), unit));

    let mut result = request.document(Method::Exact, "linear");
    if output.lists.sobol.is_none() {
        result.notes.push(format!(
            "Sobol terms are left out, as more than {MAX_SOBOL_INPUTS} inputs depend on each other."
        ));
    }
    result.outputs.push(output);
    Outcome::without_sums(result)
}

/// Every list that can be had of a model with `d` inputs.
fn shares(
    model: &LinearGaussian,
    d: usize,
    options: &RunOptions,
) -> Result<Vec<(Index, Vec<Share>)>, LinearError> {
    let shapley = model.shapley_with_progress(|done, planned| {
        options.watch.set(done, planned);
        if options.watch.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    let singles = |shares: Vec<f64>| (0..).map(|input| vec![input]).zip(shares).collect();
    let mut lists = vec![
        (Index::FirstOrder, singles(model.first_order())),
        (Index::Total, singles(model.total())),
        (Index::Shapley, singles(shapley)),
    ];
    let inputs: Vec<usize> = (0..d).collect();
    if options.all_sets || inputs.len() <= MAX_SOBOL_TERMS.count_ones() as usize {
        let sobol = every_sobol_term(model, d)?;
        lists.push((Index::Sobol, sets(&sobol, &inputs).collect()));
        if options.all_sets {
            let closed = sobol.zeta();
            let total = closed.clone().dual();
            let all = [
                (Index::Closed, closed),
                (Index::Dual, total.clone().mobius()),
                (Index::SetTotal, total),
            ];
            lists.extend(all.map(|(index, values)| (index, sets(&values, &inputs).collect())));
        }
    } else if model.groups().iter().all(|group| group.inputs().len() <= MAX_SOBOL_INPUTS) {
        lists.push((Index::Sobol, largest_sobol_terms(model)?));
    }
    Ok(lists)
}

/// The terms of all sets. That of a set with inputs from two independent groups is 0.
fn every_sobol_term(model: &LinearGaussian, d: usize) -> Result<SetFunction, LinearError> {
    let mut terms = vec![0.0; 1 << d];
    for group in model.groups() {
        for (members, term) in sets(&group.sobol()?, group.inputs()) {
            terms[members.iter().map(|input| 1 << input).sum::<usize>()] = term;
        }
    }
    Ok(SetFunction::new(terms).expect("there are 2^d terms"))
}

/// The terms of largest absolute value: with dependent inputs some can be negative.
fn largest_sobol_terms(model: &LinearGaussian) -> Result<Vec<Share>, LinearError> {
    let mut terms: Vec<Share> = Vec::new();
    for group in model.groups() {
        terms.extend(sets(&group.sobol()?, group.inputs()));
        terms.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        terms.truncate(MAX_SOBOL_TERMS);
    }
    Ok(terms)
}

fn leading(shapley: &[Entry], unit: f64) -> Option<Finding> {
    let largest = shapley.iter().map(|entry| entry.value.estimate).reduce(f64::max)?;
    let tied = shapley.iter().filter(|entry| entry.value.estimate >= largest * (1.0 - 1e-9));
    let inputs: Vec<String> = tied.flat_map(|entry| entry.inputs.clone()).collect();
    let message = format!(
        "The largest Shapley effect, {}, is that of {}.",
        percent(largest / unit),
        list(&inputs)
    );
    Some(Finding::new("leading", inputs, message))
}

/// The values at all sets but the empty one, where bit k stands for `inputs[k]`.
fn sets(values: &SetFunction, inputs: &[usize]) -> impl Iterator<Item = Share> {
    let members = |bits| Subset::from_bits(bits).members().map(|k| inputs[k]).collect();
    values.values().iter().enumerate().skip(1).map(move |(bits, &value)| (members(bits), value))
}
