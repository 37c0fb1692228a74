//! The error of inputs that were taken from a table's columns, by half-sampling.
//!
//! The draws are dealt at random into two halves. To first order, any quantity differs between the
//! halves by twice its error. So two sets of inputs that each lean halfway to one half differ by
//! one error. Leaning keeps every value and level, which a half alone may lack.

use super::Dataset;
use super::evenness::{Chance, doubt_at_end};
use crate::random::combine;
use crate::{Distribution, Error, Inputs};

/// A standard error from so many deals is right to about an eighth.
const DEALS: u32 = 32;
/// A column of more draws leans in blocks.
const MAX_KNOTS: usize = 1024;
/// A table with less chance than this in every column follows a design.
const EVEN: f64 = 0.5;

/// Inputs that a table might as well have shown.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Halves {
    /// The two of a pair differ by a random error. There are none if the inputs are exact.
    pub pairs: Vec<[Inputs; 2]>,
    /// Whether some column looks drawn at random, so that the error falls only as 1/√n.
    pub is_random: bool,
}

/// One of the two halves of a deal.
#[derive(Clone, Copy)]
struct Half {
    /// It differs between tables. Otherwise the luck of the deals would be the same in them all.
    key: u64,
    deal: u32,
    side: u64,
}

impl Half {
    /// Whether it holds the draw with this `number`.
    fn holds(self, number: u64) -> bool {
        combine(self.key, number) >> self.deal & 1 == self.side
    }
}

/// One value of a column, with all the runs of its point.
struct Value {
    /// The number of the draw that it comes from.
    draw: u64,
    runs: f64,
    /// The standard deviation of its weight.
    spread: f64,
}

/// The values of one column, in rising order.
struct Column {
    values: Vec<Value>,
    chance: Chance,
}

impl Dataset {
    /// For `inputs` whose distributions are those of the columns, as is their copula if it
    /// `is_fitted`. The order of the runs changes no bit.
    #[doc(hidden)]
    pub fn halves(&self, inputs: &Inputs, is_fitted: bool) -> Result<Halves, Error> {
        let draws = self.draws();
        let columns = Vec::from_iter(self.points.iter().map(|values| Column::new(values, &draws)));
        let blocks = inputs.correlated_blocks().iter().filter(|_| is_fitted);
        let linked =
            Vec::from_iter(blocks.flat_map(|block| block.members.array_windows().copied()));
        if columns.iter().all(Column::is_exact) && linked.is_empty() {
            return Ok(Halves::default());
        }
        let whole = self.fit_copula(&linked);
        let leaning = |half: Half| {
            let inputs = inputs.with_distributions(|j, own| columns[j].leaning(own, half));
            if linked.is_empty() {
                return Ok(inputs);
            }
            let held = draws.iter().zip(0..).filter(|&(_, draw)| half.holds(draw));
            let held = self.select(held.flat_map(|(runs, _)| runs).copied());
            // A half that lacks a rare level says nothing of that column's correlations.
            let varies = |&j: &usize| held.points[j].iter().any(|&x| x != held.points[j][0]);
            let own = linked.as_flattened().iter().all(varies).then(|| held.fit_copula(&linked));
            let fits = [&whole[..], own.as_deref().unwrap_or(&whole)];
            inputs.with_correlation(&mean_correlation(columns.len(), fits))
        };
        let ranked = columns.iter().flat_map(|column| &column.values).map(|value| value.draw);
        let key = ranked.fold(0, combine);
        let half = |deal, side| leaning(Half { key, deal, side });
        let pair = |deal| Ok([half(deal, 0)?, half(deal, 1)?]);
        let pairs = (0..DEALS).map(pair).collect::<Result<_, Error>>()?;
        let is_random = columns.iter().any(|column| column.chance.part >= EVEN);
        Ok(Halves { pairs, is_random: is_random || !linked.is_empty() })
    }
}

impl Column {
    /// `draws` has the runs of each.
    fn new(column: &[f64], draws: &[Vec<usize>]) -> Self {
        let value = |draw: usize| column[draws[draw][0]] + 0.0;
        let mut order = Vec::from_iter(0..draws.len());
        order.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
        let sorted = Vec::from_iter(order.iter().map(|&draw| value(draw)));
        let chance = Chance::of(&sorted);
        let at = |place: usize| {
            let first = sorted.partition_point(|&x| x < sorted[place]);
            let of_end = if chance.part > 0.0 { doubt_at_end(&sorted, place) } else { 0.0 };
            Value {
                draw: order[if chance.is_shared { first } else { place }] as u64,
                runs: draws[order[place]].len() as f64,
                spread: chance.part.sqrt().max(of_end),
            }
        };
        Self { values: (0..order.len()).map(at).collect(), chance }
    }

    fn is_exact(&self) -> bool {
        self.chance.part == 0.0
    }

    /// Its `distribution`, with more weight on the draws of one `half`.
    fn leaning(&self, distribution: &Distribution, half: Half) -> Distribution {
        if self.is_exact() {
            return distribution.clone();
        }
        // The runs below each knot, with their weights and without.
        let (mut weighted, mut plain) = (vec![0.0], vec![0.0]);
        let (mut weight, mut runs) = (0.0, 0.0);
        for block in self.values.chunks(self.values.len().div_ceil(MAX_KNOTS)) {
            for value in block {
                let lean = if half.holds(value.draw) { 0.5 } else { -0.5 };
                weight += value.runs * (1.0 + lean * value.spread);
                runs += value.runs;
            }
            weighted.push(weight);
            plain.push(runs);
        }
        let distribution = distribution.clone();
        Distribution::from_quantiles(move |scores| {
            for u in scores.iter_mut() {
                let below = *u * weight;
                let k = weighted.partition_point(|&knot| knot <= below).clamp(1, plain.len() - 1);
                let part = (below - weighted[k - 1]) / (weighted[k] - weighted[k - 1]);
                *u = (plain[k - 1] + part * (plain[k] - plain[k - 1])) / runs;
            }
            distribution.quantiles(scores);
        })
    }
}

/// The matrix midway between two `fits` of the same pairs of so many `inputs`.
fn mean_correlation(inputs: usize, fits: [&[([usize; 2], f64)]; 2]) -> Vec<f64> {
    let mut matrix = vec![0.0; inputs * inputs];
    matrix.iter_mut().step_by(inputs + 1).for_each(|diagonal| *diagonal = 1.0);
    for &([a, b], r) in fits.into_iter().flatten() {
        matrix[a * inputs + b] += r / 2.0;
        matrix[b * inputs + a] += r / 2.0;
    }
    matrix
}
