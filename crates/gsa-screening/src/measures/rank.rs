//! The first-order index from runs that are neighbours in an input's ranks.
//!
//! Neighbours nearly share the input and nothing else, so half their squared difference estimates
//! the variance that the input leaves. Pairs up to k ranks apart are used, for k about ½√n. That has
//! far less variance than k = 1, and suits Sobol′ points, whose next neighbours avoid each other.

use gsa_stats::Estimate;
use rayon::prelude::*;

use super::resampling::Resampling;
use super::{Column, standardised};

/// An input has few values if there are so many runs to each.
const RUNS_A_VALUE: usize = 4;

pub(super) fn measure(
    columns: &[Column<'_>],
    outputs: &[f64],
    resampling: &Resampling,
) -> Vec<(Estimate, f64)> {
    let (outputs, runs) = (standardised(outputs), outputs.len());
    let lags = (runs.isqrt() / 2).max(2);
    let order = |(input, column): (usize, &Column<'_>)| {
        // A table may be sorted by another input, so equal values are taken in a random order.
        let mut order = resampling.tie_breaks(input, runs);
        let value = |&run: &u32| column.values[run as usize] + 0.0;
        order.sort_by(|a, b| value(a).total_cmp(&value(b)));
        order
    };
    let orders: Vec<Vec<u32>> = columns.par_iter().enumerate().map(order).collect();
    let in_order = |order: &[u32]| Vec::from_iter(order.iter().map(|&run| outputs[run as usize]));
    let null_of = |stretches: &[usize]| {
        resampling.null(runs, |order| index(&in_order(order), stretches, lags))
    };
    let null = null_of(&[runs]);
    let errors = resampling.standard_errors(runs, orders.len(), |input, is_kept| {
        let kept =
            Vec::from_iter(orders[input].iter().copied().filter(|&run| is_kept[run as usize]));
        index(&in_order(&kept), &stretches(&columns[input], &kept), lags)
    });
    let estimate = |((order, se), column): ((&Vec<u32>, f64), &Column<'_>)| {
        let (y, stretches) = (in_order(order), stretches(column, order));
        let value = index(&y, &stretches, lags);
        // Distant pairs differ in the input too, and evenly spread ones differ more than random ones.
        let blur = (value - index(&y, &stretches, 2 * lags)).max(0.0);
        let null = if stretches.len() == 1 { &null } else { &null_of(&stretches) };
        let repulsion = (1.0 - value) / (2 * lags) as f64;
        (resampling.estimate(value, se, [value, value + blur + repulsion]), null.p_value(value))
    };
    orders.par_iter().zip(errors).zip(columns).map(estimate).collect()
}

/// The lengths of the parts of an `order` within which runs are paired. A run is paired only with
/// those of the same value if the input has categories, or few values.
fn stretches(column: &Column<'_>, order: &[u32]) -> Vec<usize> {
    let ties = order.chunk_by(|&a, &b| column.values[a as usize] == column.values[b as usize]);
    match column.has_categories || ties.clone().count() * RUNS_A_VALUE <= order.len() {
        true => ties.map(<[_]>::len).collect(),
        false => vec![order.len()],
    }
}

/// 1 − E½(yᵢ − yⱼ)²/Var y, where j shares a stretch with i and is at most so many `lags` from it.
///
/// Every run counts equally, though those at the ends have fewer neighbours. Otherwise an input that
/// changes only the spread would seem to have a share.
fn index(y: &[f64], stretches: &[usize], lags: usize) -> f64 {
    // Running sums of y and y² give a run's differences from all its neighbours at once.
    let mut sums = vec![[0.0; 2]; y.len() + 1];
    for (run, value) in y.iter().enumerate() {
        sums[run + 1] = [sums[run][0] + value, sums[run][1] + value * value];
    }
    let (mut residual, mut paired, mut start) = (0.0, 0, 0);
    for &len in stretches {
        for run in (start..start + len).filter(|_| len > 1) {
            let (from, to) =
                (run.saturating_sub(lags).max(start), (run + lags + 1).min(start + len));
            let [sum, squares] = [0, 1].map(|power| sums[to][power] - sums[from][power]);
            let differences = ((to - from) as f64 * y[run] - 2.0 * sum) * y[run] + squares;
            residual += differences / (2 * (to - from - 1)) as f64;
            paired += 1;
        }
        start += len;
    }
    let (n, [sum, squares]) = (y.len() as f64, sums[y.len()]);
    let variance = (squares - sum * sum / n) / (n - 1.0);
    // Half of the runs can miss every one that differs.
    if variance > 1e-12 && paired > 0 { 1.0 - residual / f64::from(paired) / variance } else { 0.0 }
}
