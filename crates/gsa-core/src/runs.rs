//! Where the runs of one row lie.

use std::borrow::Cow;
use std::ops::Range;

/// The runs of a row, in terms of its independent draws X, X′ and, rarely, X″.
#[non_exhaustive]
pub enum Runs<'a> {
    /// Run `r` takes from X′ the factors whose bits are set in `r`.
    Cube,
    /// The same mixtures in every row.
    Mixtures(&'a Mixtures),
    /// From X to X′, one factor at a time: factor `j` comes from X′ in the runs after `steps[j]`.
    Chain(Cow<'a, [u32]>),
    /// No mixtures, but search curves that give each factor's score in (0, 1).
    Curves(Box<dyn Curves + 'a>),
    /// Like curves, but each input of a group has scores of its own. So they are asked for by the
    /// input's number, and not by its factor's.
    Scores(Box<dyn Curves + 'a>),
    /// The first so many of these runs, and then all of them. The repeats show a model's noise.
    Repeating(usize, Box<Runs<'a>>),
}

/// The search curves of one row.
pub trait Curves {
    /// Sets `scores` to those of `factor` in the given `runs`.
    fn scores(&self, factor: usize, runs: Range<usize>, scores: &mut [f64]);
}

impl Runs<'_> {
    /// How many independent draws a row needs.
    pub fn draw_count(&self) -> usize {
        match self {
            Self::Cube | Self::Chain(_) => 2,
            Self::Mixtures(mixtures) => mixtures.draw_count,
            Self::Curves(_) | Self::Scores(_) => 0,
            Self::Repeating(_, once) => once.draw_count(),
        }
    }

    /// Whether [`fill`](Self::fill) takes an input's number in place of its factor's.
    #[doc(hidden)]
    pub fn is_by_input(&self) -> bool {
        match self {
            Self::Repeating(_, once) => once.is_by_input(),
            _ => matches!(self, Self::Scores(_)),
        }
    }

    /// Sets `column` to an input's values in the given `runs`.
    ///
    /// The input belongs to `factor`, and `draws` holds its value in X, X′ and so on. Curves take
    /// no draws and give scores.
    ///
    /// # Panics
    ///
    /// If the factor or the runs are not the design's, or `draws` or `column` is too short.
    #[inline]
    pub fn fill(&self, factor: usize, draws: &[f64], runs: Range<usize>, column: &mut [f64]) {
        match self {
            Self::Cube => {
                let (first, second) = (draws[0], draws[1]);
                for (value, run) in column.iter_mut().zip(runs) {
                    *value = if run & (1 << factor) == 0 { first } else { second };
                }
            }
            Self::Chain(steps) => {
                let kept = (steps[factor] as usize + 1).clamp(runs.start, runs.end) - runs.start;
                column[..kept].fill(draws[0]);
                column[kept..].fill(draws[1]);
            }
            Self::Mixtures(mixtures) => mixtures.fill(factor, draws, runs, column),
            Self::Curves(curves) | Self::Scores(curves) => curves.scores(factor, runs, column),
            Self::Repeating(count, once) => {
                let middle = (*count).clamp(runs.start, runs.end);
                let (repeats, rest) = column.split_at_mut(middle - runs.start);
                if runs.start < middle {
                    once.fill(factor, draws, runs.start..middle, repeats);
                }
                if middle < runs.end {
                    once.fill(factor, draws, middle - count..runs.end - count, rest);
                }
            }
        }
    }
}

/// A list of runs, each one draw with a few factors swapped in from another.
///
/// ```
/// use gsa_core::{Mixtures, Runs};
///
/// let mut mixtures = Mixtures::new(3);
/// mixtures.push(0, [], 1); // X
/// mixtures.push(0, [2], 1); // X with factor 2 from X′
/// mixtures.push(1, [], 0); // X′
///
/// let mut column = [0.0; 3];
/// Runs::Mixtures(&mixtures).fill(2, &[10.0, 20.0], 0..3, &mut column);
/// assert_eq!(column, [10.0, 20.0, 20.0]);
/// ```
#[derive(Clone, Debug)]
pub struct Mixtures {
    /// The stretches of runs that share a base draw.
    bases: Vec<(Range<usize>, usize)>,
    /// For each factor, the runs in which it leaves the base, and the draw that it takes.
    swaps: Vec<Vec<(usize, usize)>>,
    draw_count: usize,
}

impl Mixtures {
    /// An empty list, for so many `factors`.
    pub fn new(factors: usize) -> Self {
        Self { bases: Vec::new(), swaps: vec![Vec::new(); factors], draw_count: 2 }
    }

    /// Adds the run that is draw `base` with the `swapped` factors taken from draw `other`.
    ///
    /// # Panics
    ///
    /// If a swapped factor does not exist.
    pub fn push(&mut self, base: usize, swapped: impl IntoIterator<Item = usize>, other: usize) {
        let run = self.run_count();
        match self.bases.last_mut() {
            Some((stretch, draw)) if *draw == base => stretch.end += 1,
            _ => self.bases.push((run..run + 1, base)),
        }
        swapped.into_iter().for_each(|factor| self.swaps[factor].push((run, other)));
        self.draw_count = self.draw_count.max(base.max(other) + 1);
    }

    /// The number of runs.
    pub fn run_count(&self) -> usize {
        self.bases.last().map_or(0, |(stretch, _)| stretch.end)
    }

    #[inline]
    fn fill(&self, factor: usize, draws: &[f64], runs: Range<usize>, column: &mut [f64]) {
        let offset = |run: usize| run.clamp(runs.start, runs.end) - runs.start;
        for (stretch, draw) in &self.bases {
            column[offset(stretch.start)..offset(stretch.end)].fill(draws[*draw]);
        }
        let swaps = &self.swaps[factor];
        let first =
            if runs.start == 0 { 0 } else { swaps.partition_point(|&(run, _)| run < runs.start) };
        for &(run, draw) in swaps[first..].iter().take_while(|&&(run, _)| run < runs.end) {
            column[run - runs.start] = draws[draw];
        }
    }
}
