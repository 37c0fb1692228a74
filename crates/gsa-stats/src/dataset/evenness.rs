//! How much of a column's distribution is chance: all of it for random draws, little for a Latin
//! hypercube or a Sobol′ sequence, and none for a grid.
//!
//! No distribution is assumed. Random draws fall in clumps wherever they lie, and a design's do not.

use super::repeats::FEW_LEVELS;

/// A column shows its clumping only roughly, and too little would make intervals too narrow.
const MARGIN: f64 = 4.0;
/// The outermost values of a stratified column are as unsure as so many random runs make it.
const END_RUNS: f64 = 3.0;
/// The part of the values at each end whose spacing says more of the tail than of the sampler.
const TAIL: f64 = 0.05;
/// So many values at each end may be far less sure than the others.
const END_DRAWS: usize = 3;
/// Fewer levels are taken to have been chosen.
const FEWEST_DRAWN: usize = 10;

/// How much chance a column holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chance {
    /// The variance of its distribution, as a part of what so many random draws would give.
    pub(super) part: f64,
    /// Whether its equal values are one draw, as when each point is run in several scenarios.
    pub(super) is_shared: bool,
}

impl Chance {
    pub(super) fn of(sorted: &[f64]) -> Self {
        let (levels, counts): (Vec<f64>, Vec<f64>) =
            sorted.chunk_by(|a, b| a == b).map(|ties| (ties[0], ties.len() as f64)).unzip();
        let of_counts = || MARGIN * dispersion_of_counts(&counts);
        let of_gaps = |x: &[f64]| MARGIN * dispersion_of_gaps(x) + END_RUNS / x.len() as f64;
        let of_runs = match levels.len() {
            1 => 0.0,
            count if 2 * count > sorted.len() => of_gaps(sorted),
            ..=FEW_LEVELS => of_counts(),
            _ => of_counts().min(of_gaps(sorted)),
        };
        let repeated = counts.iter().filter(|&&count| count > 1.0).count();
        let may_be_drawn = levels.len() >= FEWEST_DRAWN && !is_ruled(&levels);
        let of_levels =
            if may_be_drawn && 2 * repeated > levels.len() { of_gaps(&levels) } else { 0.0 };
        let [of_runs, of_levels] = [of_runs, of_levels].map(|part| part.min(1.0));
        let is_shared = of_levels / levels.len() as f64 > of_runs / sorted.len() as f64;
        Self { part: if is_shared { of_levels } else { of_runs }, is_shared }
    }
}

/// Whether some rising `levels` keep to even steps or ratios, as those of a grid or a rounding do.
fn is_ruled(levels: &[f64]) -> bool {
    let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 0.01;
    let is_even =
        |[a, b, c]: &&[f64; 3]| is_near(c - b, b - a) || is_near((c / b).ln(), (b / a).ln());
    3 * levels.array_windows().filter(is_even).count() >= levels.len()
}

/// How unsure the value at this `place` among the `sorted` ones is, as a part of a random draw's
/// standard error. However even a design is, its last strata reach far out into a long tail.
pub(super) fn doubt_at_end(sorted: &[f64], place: usize) -> f64 {
    let (last, value) = (sorted.len() - 1, sorted[place]);
    let inward = match place {
        _ if sorted.len() <= FEW_LEVELS => return 0.0,
        ..END_DRAWS => sorted[place + 2],
        _ if last - place < END_DRAWS => sorted[place - 2],
        _ => return 0.0,
    };
    let reach = (value - sorted[last / 2]).abs();
    if reach > 0.0 { (2.0 * (value - inward).abs() / reach).min(1.0) } else { 0.0 }
}

/// Pearson's χ² against equal `counts`, for each degree of freedom.
fn dispersion_of_counts(counts: &[f64]) -> f64 {
    let mean = counts.iter().sum::<f64>() / counts.len() as f64;
    let square = |count: &f64| (count - mean).powi(2);
    counts.iter().map(square).sum::<f64>() / mean / (counts.len() - 1) as f64
}

/// How much the lengths A, B and C of neighbouring stretches of m values differ. A − 2B + C hardly
/// feels the slope of the density. In units of the mean gap its variance is 6m for random draws,
/// and 5/3 for a Latin hypercube; this gives 1 for the first and 0 for the second.
fn dispersion_of_gaps(sorted: &[f64]) -> f64 {
    let tail = (TAIL * sorted.len() as f64) as usize;
    let inner = &sorted[tail..sorted.len() - tail];
    let m = ((sorted.len() as f64).sqrt() / 2.0).ceil() as usize;
    let square = |x: &[f64]| {
        let gap = (x[3 * m] - x[0]) / (3 * m) as f64;
        ((x[3 * m] - x[0] - 3.0 * (x[2 * m] - x[m])) / gap).powi(2)
    };
    let squares = Vec::from_iter(inner.windows(3 * m + 1).map(square).filter(|x| x.is_finite()));
    if squares.is_empty() {
        return 1.0;
    }
    let (variance, of_strata) = (squares.iter().sum::<f64>() / squares.len() as f64, 5.0 / 3.0);
    (variance - of_strata).max(0.0) / (6.0 * m as f64 - of_strata)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::normal_quantile;
    use crate::random::RandomStream;

    /// The mean over 100 columns of 200 values, each made from its place and a uniform score.
    fn mean_randomness(value: impl Fn(f64, f64) -> f64) -> f64 {
        let of_column = |seed| {
            let mut stream = RandomStream::keyed(seed);
            let mut column = Vec::from_iter((0..200).map(|k| value(f64::from(k), stream.score())));
            column.sort_by(f64::total_cmp);
            Chance::of(&column).part
        };
        (0..100).map(of_column).sum::<f64>() / 100.0
    }

    #[test]
    fn random_draws_are_told_from_strata_whatever_their_distribution() {
        let shapes: [fn(f64) -> f64; 4] =
            [|u| u, normal_quantile, |u| normal_quantile(u).exp(), |u| (5.0 * u).floor()];
        for shape in shapes {
            assert!(mean_randomness(|_, u| shape(u)) > 0.9);
            assert!(mean_randomness(|k, u| shape((k + u) / 200.0)) < 0.1);
        }
        assert!(mean_randomness(|_, u| (50.0 * u).round()) > 0.9);
    }

    #[test]
    fn values_that_were_drawn_and_then_repeated_count_once() {
        let mut stream = RandomStream::keyed(1);
        let mut drawn = Vec::from_iter((0..40).map(|_| stream.score())).repeat(4);
        let mut rounded = Vec::from_iter((0..160).map(|_| (40.0 * stream.score()).round()));
        let [drawn, rounded] = [&mut drawn, &mut rounded].map(|column| {
            column.sort_by(f64::total_cmp);
            Chance::of(column)
        });
        assert!(drawn.is_shared && !rounded.is_shared && drawn.part.min(rounded.part) > 0.5);
    }

    #[test]
    fn a_grid_has_no_chance_in_it() {
        for levels in [2.0, 8.0, 40.0] {
            assert_eq!(mean_randomness(|k, _| (k % levels).exp()), 0.0);
        }
    }
}
