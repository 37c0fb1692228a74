//! Tables in which an effect cannot be told from another, or from none.
//!
//! A fit to such runs can be exact and yet credit the wrong input, and no held-out run shows it.
//! Fractional factorials, columns that are computed from others, and one-at-a-time sweeps are the
//! usual cases.

use crate::algebra::{dot, mean};

/// Products of pairs are formed of so many inputs, the leading ones.
const MAX_INPUTS: usize = 24;
/// An input follows from two others if they explain this much of it, and chance would give as much
/// with a probability under about e to the minus `LOG_ODDS`.
const LEAST_R_SQUARED: f64 = 0.8;
const LOG_ODDS: f64 = 24.0;

/// The share of the variance that may belong elsewhere. Each of the `columns` has an input's total
/// share and its scores, in runs of which so many are `independent`.
pub(crate) fn share(mut columns: Vec<(f64, &[f64])>, independent: usize) -> f64 {
    if is_one_at_a_time(&columns) {
        return 1.0;
    }
    columns.sort_by(|a, b| b.0.total_cmp(&a.0));
    columns.truncate(MAX_INPUTS);
    let linear: Vec<_> = columns.iter().filter_map(|&(total, x)| Some((total, unit(x)?))).collect();
    // Three coefficients and a mean are fitted. An exact relation counts however few the runs.
    let spare = independent.saturating_sub(4).max(1) as f64;
    let follows = |column: &[f64], basis: &[Vec<f64>]| {
        let r_squared: f64 = basis.iter().map(|direction| dot(column, direction).powi(2)).sum();
        r_squared > 1.0 - 1e-12
            || (r_squared > LEAST_R_SQUARED && -(-r_squared).ln_1p() * spare / 2.0 > LOG_ODDS)
    };

    let mut share = 0.0_f64;
    for (i, (first_total, first)) in linear.iter().enumerate() {
        // With j = i the product is a square.
        for (j, (second_total, second)) in linear.iter().enumerate().skip(i) {
            let product = Vec::from_iter(first.iter().zip(second).map(|(a, b)| a * b));
            let basis = orthonormal([first, second, &product]);
            for (k, (total, column)) in linear.iter().enumerate() {
                if k != i && k != j && follows(column, &basis) {
                    share = share.max(total.max(first_total.min(*second_total)));
                }
            }
        }
    }
    share.min(1.0)
}

/// A basis of what the centred `columns` span, by Gram–Schmidt.
fn orthonormal(columns: [&[f64]; 3]) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for mut rest in columns.into_iter().filter_map(unit) {
        for direction in &basis {
            let along = dot(&rest, direction);
            rest.iter_mut().zip(direction).for_each(|(x, d)| *x -= along * d);
        }
        if dot(&rest, &rest) > 1e-12 {
            basis.extend(unit(&rest));
        }
    }
    basis
}

/// The column centred and of length 1; `None` if it is constant.
fn unit(column: &[f64]) -> Option<Vec<f64>> {
    let centre = mean(column);
    let centred = Vec::from_iter(column.iter().map(|x| x - centre));
    let length = dot(&centred, &centred).sqrt();
    (length > 1e-9 * dot(column, column).sqrt())
        .then(|| centred.iter().map(|x| x / length).collect())
}

/// Whether several inputs move, but no run leaves one base point in two of them. Nothing is then
/// known of any interaction.
fn is_one_at_a_time(columns: &[(f64, &[f64])]) -> bool {
    let moved = |&(_, column): &(f64, &[f64])| -> Vec<bool> {
        let mut sorted = column.to_vec();
        sorted.sort_by(f64::total_cmp);
        let base = sorted.chunk_by(|a, b| a == b).max_by_key(|alike| alike.len()).map(|x| x[0]);
        column.iter().map(|&x| Some(x) != base).collect()
    };
    let moved: Vec<_> = columns.iter().map(moved).filter(|runs| runs.contains(&true)).collect();
    moved.len() > 1
        && (0..moved[0].len()).all(|run| moved.iter().filter(|column| column[run]).count() < 2)
}
