//! The error of inputs that were taken from a table's columns, by half-sampling (McCarthy 1969).
//!
//! The draws are dealt at random into two halves. To first order, any quantity differs between the
//! halves by twice its error. So two sets of inputs that each lean halfway to one half differ by
//! one error. Leaning keeps every value and level, which a half alone may lack.

use super::Dataset;
use super::evenness::randomness;
use crate::random::combine;
use crate::{Distribution, Error, Inputs};

/// A standard error from so many deals is right to about an eighth.
const DEALS: u32 = 32;
/// A column of more draws leans in blocks.
const MAX_KNOTS: usize = 512;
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

/// One independent draw of a point.
struct Draw {
    runs: Vec<usize>,
    /// Each bit is its half in one deal.
    halves: u64,
}

impl Draw {
    fn is_in(&self, (deal, half): (u32, u64)) -> bool {
        self.halves >> deal & 1 == half
    }
}

/// The draws of one column in rising order, and the standard deviation of their weights.
struct Column<'a>(Vec<&'a Draw>, f64);

impl Dataset {
    /// For `inputs` whose distributions are those of the columns, as is their copula if it
    /// `is_fitted`. The order of the runs changes no bit.
    #[doc(hidden)]
    pub fn halves(&self, inputs: &Inputs, is_fitted: bool) -> Result<Halves, Error> {
        let draw = |(runs, place)| Draw { runs, halves: combine(0, place) };
        let draws = Vec::from_iter(self.draws().into_iter().zip(0..).map(draw));
        let columns = Vec::from_iter(self.points.iter().map(|values| Column::new(values, &draws)));
        let most = columns.iter().map(|column| column.1.powi(2)).fold(0.0, f64::max);
        let blocks = inputs.correlated_blocks().iter().filter(|_| is_fitted);
        let linked =
            Vec::from_iter(blocks.flat_map(|block| block.members.array_windows().copied()));
        if most == 0.0 && linked.is_empty() {
            return Ok(Halves::default());
        }
        let whole = self.fit_copula(&linked);
        let leaning = |half: (u32, u64)| {
            let inputs = inputs.with_distributions(|j, own| columns[j].leaning(own, half));
            if linked.is_empty() {
                return Ok(inputs);
            }
            let runs = draws.iter().filter(|draw| draw.is_in(half)).flat_map(|draw| &draw.runs);
            let own = self.select(runs.copied()).fit_copula(&linked);
            inputs.with_correlation(&mean_correlation(columns.len(), [&whole, &own]))
        };
        let pair = |deal| Ok([leaning((deal, 0))?, leaning((deal, 1))?]);
        let pairs = (0..DEALS).map(pair).collect::<Result<_, Error>>()?;
        Ok(Halves { pairs, is_random: most >= EVEN || !linked.is_empty() })
    }
}

impl<'a> Column<'a> {
    fn new(values: &[f64], draws: &'a [Draw]) -> Self {
        let value = |draw: &Draw| values[draw.runs[0]] + 0.0;
        let mut sorted = Vec::from_iter(draws);
        sorted.sort_by(|a, b| value(a).total_cmp(&value(b)));
        let chance = randomness(&Vec::from_iter(sorted.iter().map(|draw| value(draw))));
        Self(sorted, chance.sqrt())
    }

    /// Its `distribution`, with more weight on the draws of one `half`.
    fn leaning(&self, distribution: &Distribution, half: (u32, u64)) -> Distribution {
        let Self(draws, spread) = self;
        if *spread == 0.0 {
            return distribution.clone();
        }
        // The runs below each knot, with their weights and without.
        let (mut weighted, mut plain) = (vec![0.0], vec![0.0]);
        let (mut weight, mut runs) = (0.0, 0.0);
        for block in draws.chunks(draws.len().div_ceil(MAX_KNOTS)) {
            for draw in block {
                let lean = if draw.is_in(half) { spread / 2.0 } else { -spread / 2.0 };
                weight += draw.runs.len() as f64 * (1.0 + lean);
                runs += draw.runs.len() as f64;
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
