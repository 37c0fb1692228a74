//! The distribution that a column of values shows.

use gsa_stats::{Distribution, DistributionError};

use crate::words::{count, join, number};

/// A column that repeats no more values than this is a set of levels.
pub(super) const MAX_LEVELS: usize = 24;
/// A value is a level if it has at least this many runs, and this part of all. Fewer ties are what
/// rounding gives, and spreading them opens no gap that a surrogate would take for unseen.
const LEVEL_RUNS: usize = 16;
const LEVEL_SHARE: f64 = 0.02;
/// A kurtosis above this is a long tail. A normal distribution has 3, and an exponential one 9.
const LONG_TAIL: f64 = 8.0;

/// The distribution of these finite `values`, with its description. `words` are their categories.
///
/// Levels keep their own frequencies. A continuous column gets its empirical distribution with the
/// steps joined by straight lines. That keeps its range, skew and clusters, and smooths no further,
/// since a surrogate would have to guess wherever probability were moved away from the runs.
pub(super) fn of(
    values: &[f64],
    words: &[String],
) -> Result<(Distribution, String), DistributionError> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let (levels, counts): (Vec<f64>, Vec<f64>) =
        sorted.chunk_by(|a, b| a == b).map(|ties| (ties[0], ties.len() as f64)).unzip();
    let (n, most) = (values.len() as f64, counts.iter().copied().fold(0.0, f64::max));
    let rounded = |x: f64| number(format!("{x:.5e}").parse().unwrap_or(x));
    let range = format!("from {} to {}", rounded(levels[0]), rounded(levels[levels.len() - 1]));
    let has_levels = levels.len() <= MAX_LEVELS.min(values.len() / 2)
        || most >= (LEVEL_SHARE * n).max(LEVEL_RUNS as f64)
        || most >= (n / 5.0).max(3.0);
    let description = match levels[..] {
        _ if !words.is_empty() => {
            let seen = levels.iter().map(|&place| &words[place as usize]);
            format!("as in its column: {}", join(seen, "or", MAX_LEVELS))
        }
        [only] => format!("constant {}", number(only)),
        _ if has_levels => {
            format!("as in its column: {} values {range}", count(levels.len() as u64))
        }
        _ => {
            return Ok((
                interpolated(levels, &counts),
                format!("as in its column: continuous {range}"),
            ));
        }
    };
    Ok((Distribution::discrete(&levels, Some(&counts))?, description))
}

/// Whether these `values` have a long tail, in which a few of them decide the variance.
pub(super) fn has_long_tail(values: &[f64]) -> bool {
    let n = values.len() as f64;
    let mean = values.iter().map(|x| x / n).sum::<f64>();
    let reach = values.iter().map(|x| (x - mean).abs()).fold(0.0, f64::max);
    let moment = |k| values.iter().map(|x| ((x - mean) / reach).powi(k)).sum::<f64>() / n;
    moment(4) > LONG_TAIL * moment(2).powi(2)
}

/// The distribution whose quantile function runs straight from each of the `values` to the next.
/// Each stands at its mid-rank, but for the two ends.
fn interpolated(values: Vec<f64>, counts: &[f64]) -> Distribution {
    let n: f64 = counts.iter().sum();
    let mid_rank = |below: &mut f64, count: &f64| {
        *below += count;
        Some((*below - count / 2.0) / n)
    };
    let mut knots: Vec<f64> = counts.iter().scan(0.0, mid_rank).collect();
    let last = knots.len() - 1;
    (knots[0], knots[last]) = (0.0, 1.0);
    Distribution::from_quantiles(move |scores| {
        for u in scores {
            let k = knots.partition_point(|knot| knot <= u).clamp(1, last);
            let part = (*u - knots[k - 1]) / (knots[k] - knots[k - 1]);
            *u = (values[k - 1] + part * (values[k] - values[k - 1]))
                .clamp(values[k - 1], values[k]);
        }
    })
}

#[cfg(test)]
mod tests {
    use super::of;

    #[test]
    fn a_skewed_column_keeps_its_quantiles_and_levels_their_frequencies() {
        let exponential = |u: f64| -(1.0 - u).ln();
        let values = Vec::from_iter((0..400).map(|k| exponential((f64::from(k) + 0.5) / 400.0)));
        let (skewed, _) = of(&values, &[]).unwrap();
        assert!(!skewed.is_discrete() && (skewed.mean() - 1.0).abs() < 0.01);
        assert!(
            [0.01, 0.5, 0.97].iter().all(|&u| (skewed.quantile(u) - exponential(u)).abs() < 1e-3)
        );

        let (levels, description) = of(&[2.0, 5.0, 2.0, 2.0], &[]).unwrap();
        assert_eq!(
            (levels.cdf(4.9), &*description),
            (0.75, "as in its column: 2 values from 2 to 5")
        );
        let mostly_zero = Vec::from_iter(values.iter().map(|x| (x - 0.7).max(0.0)));
        assert!((of(&mostly_zero, &[]).unwrap().0.cdf(0.0) - 0.5).abs() < 0.01);
    }
}
