//! A pick-freeze design that also measures a model's noise, and takes it out of every index.
//!
//! Let a run give f(X) + e, where f is the mean response and e is drawn afresh, with mean 0 and a
//! variance that may depend on X. No two runs of a row share their e. Nor do they share the Sobol
//! term of all factors together, since any two differ in some factor. So every design takes the
//! noise N = E Var(Y | X) for a part of that term, and an index of f is the design's own, less N
//! times the weight that the index gives that term.
//!
//! Runs at one point estimate N without bias in each row. It is one more statistic, and all that
//! follows stays linear. The variance is that of Y, noise included.

use std::sync::Arc;

use gsa_core::{Decomposition, Design, Form, Index, Row, Runs, Sets};

/// The full design repeats one run in so many.
const RUNS_A_REPEAT: usize = 8;

/// Any pick-freeze design, with repeats. Its statistics are the design's, and then N.
pub(crate) struct Noisy {
    design: Arc<dyn Design>,
    repeats: Repeats,
    /// The part of N that is left in the design's own statistics.
    left: f64,
}

enum Repeats {
    /// Each row makes so many of its first runs twice.
    FirstRuns(usize),
    /// Whole rows were run several times. Each run of the design has `room` places, and the first
    /// `count` of its row hold its copies.
    Rows { rows: Vec<Copies>, room: usize, weight: f64 },
}

/// The copies of one row.
#[derive(Clone, Copy)]
pub(crate) struct Copies {
    /// The number by which the design knows the row.
    pub(crate) number: u64,
    pub(crate) count: usize,
}

impl Noisy {
    /// Most estimates rest on two to four runs of a row, one of them the first, so one repeat of
    /// that is as precise as they are. Those of the full design pool the whole row, and need more.
    pub(crate) fn repeating_first_runs(design: Arc<dyn Design>) -> Self {
        let is_full = design.gives(Index::Closed).is_some();
        let count = if is_full { design.runs_per_row().div_ceil(RUNS_A_REPEAT) } else { 1 };
        Self { design, repeats: Repeats::FirstRuns(count), left: 1.0 }
    }

    /// For `rows` that were run several times. Those with no copy must be dropped, and at least one
    /// must have two. If the copies `are_equal`, the design's own intervals hold.
    pub(crate) fn averaging(design: Arc<dyn Design>, rows: Vec<Copies>, are_equal: bool) -> Self {
        let counts = || rows.iter().map(|row| row.count).filter(|&count| count > 0);
        let (kept, room) = (counts().count() as f64, counts().max().unwrap_or(1));
        let left = counts().map(|count| 1.0 / count as f64).sum::<f64>() / kept;
        let left = if are_equal { 0.0 } else { left };
        // The rows that have copies measure the noise for those that have none.
        let weight = kept / counts().filter(|&count| count > 1).count() as f64;
        Self { design, repeats: Repeats::Rows { rows, room, weight }, left }
    }

    /// The design's own statistics, and N.
    fn split(means: &[f64]) -> (&[f64], f64) {
        (&means[..means.len() - 1], means[means.len() - 1])
    }
}

/// The weight of the Sobol term of all `d` factors in an `index` of a set of this `size`.
fn weight_of_highest_term(index: Index, size: usize, d: usize) -> f64 {
    match index {
        Index::Total | Index::SetTotal | Index::TotalInteraction | Index::Superset => 1.0,
        Index::Shapley => 1.0 / d as f64,
        Index::Dual if size % 2 == 1 => 1.0,
        Index::Dual => -1.0,
        _ => f64::from(size == d),
    }
}

fn size_at(sets: &Sets, position: usize) -> usize {
    match sets {
        Sets::All(_) => (position + 1).count_ones() as usize,
        Sets::Orders(_) => position + 1,
        _ => sets.members(position).map_or(0, |members| members.len()),
    }
}

impl Design for Noisy {
    fn name(&self) -> &str {
        self.design.name()
    }

    fn factor_count(&self) -> usize {
        self.design.factor_count()
    }

    fn runs_per_row(&self) -> usize {
        match self.repeats {
            Repeats::FirstRuns(count) => self.design.runs_per_row() + count,
            Repeats::Rows { room, .. } => self.design.runs_per_row() * room,
        }
    }

    fn runs(&self, row: Row) -> Runs<'_> {
        match self.repeats {
            Repeats::FirstRuns(count) => Runs::Repeating(count, Box::new(self.design.runs(row))),
            // Such rows are read from files, and never laid out.
            Repeats::Rows { .. } => self.design.runs(row),
        }
    }

    fn continues_rows(&self) -> bool {
        self.design.continues_rows()
    }

    fn allows_dependence(&self) -> bool {
        self.design.allows_dependence()
    }

    fn statistic_count(&self) -> usize {
        self.design.statistic_count() + 1
    }

    fn add_row(&self, row: Row, outputs: &mut [f64], sums: &mut [f64]) {
        let (sums, noise) = sums.split_at_mut(sums.len() - 1);
        match &self.repeats {
            &Repeats::FirstRuns(count) => {
                let (repeats, runs) = outputs.split_at_mut(count);
                let squares = repeats.iter().zip(&*runs).map(|(a, b)| (a - b).powi(2));
                noise[0] += squares.sum::<f64>() / (2 * count) as f64;
                // Either of two runs can be the repeat, and the average of both ways has less error.
                let mut both = vec![0.0; sums.len()];
                self.design.add_row(row, &mut [&*repeats, &runs[count..]].concat(), &mut both);
                self.design.add_row(row, runs, &mut both);
                sums.iter_mut().zip(both).for_each(|(sum, both)| *sum += 0.5 * both);
            }
            Repeats::Rows { rows, room, weight } => {
                let Copies { number, count } = rows[row.number as usize];
                let (mut means, mut squares) = (Vec::new(), 0.0);
                for copies in outputs.chunks(*room).map(|places| &places[..count]) {
                    // Taken from the first copy, equal outputs have exactly their own mean.
                    let offset = copies.iter().map(|y| y - copies[0]).sum::<f64>() / count as f64;
                    squares += copies.iter().map(|y| (y - copies[0] - offset).powi(2)).sum::<f64>();
                    means.push(copies[0] + offset);
                }
                noise[0] += weight * squares / (means.len() * (count - 1)).max(1) as f64;
                self.design.add_row(Row { number, ..row }, &mut means, sums);
            }
        }
    }

    fn expected_row(&self, known: &Decomposition) -> Option<Vec<f64>> {
        Some([self.design.expected_row(known)?, vec![0.0]].concat())
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        self.design.centre(&mut means[..self.design.statistic_count()], mean);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        let (means, noise) = Self::split(means);
        self.design.variance(means) + (1.0 - self.left) * noise
    }

    fn noise(&self, means: &[f64]) -> Option<f64> {
        Some(Self::split(means).1)
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        let (sets, form) = self.design.gives(index)?;
        Some((
            sets,
            if form == Form::Squares && self.left > 0.0 { Form::SignedSquares } else { form },
        ))
    }

    fn indices(&self, index: Index, means: &[f64]) -> Vec<f64> {
        let Some((sets, _)) = self.design.gives(index) else { return Vec::new() };
        let ((means, noise), d) = (Self::split(means), self.factor_count());
        let mut indices = self.design.indices(index, means);
        for (position, value) in indices.iter_mut().enumerate() {
            *value -=
                weight_of_highest_term(index, size_at(&sets, position), d) * self.left * noise;
        }
        indices
    }
}
