//! Where Morris's trajectories lie.

use std::ops::Range;

use gsa_core::{Curves, Design, Form, Index, Model, Row, Runs, Sets};
use gsa_stats::design::RandomStream;
use gsa_stats::{Distribution, Error, Evaluator, Inputs, Options, Plan, Sampler, Source};

use super::ElementaryEffects;

const MAX_LEVELS: usize = 1000;
/// The probability that is left out at each end of an input that has tails. The squared effects of a
/// normal or a log-normal input then stand to its variance about as those of a uniform one do.
const TAIL: f64 = 0.025;
/// An input has tails unless all but those cover this part of its range.
const FLAT: f64 = 0.9;
/// So few values can each have an effect of its own.
const FEW_VALUES: usize = 16;

/// Trajectories that move each factor once, by a little over half of its probability (Morris 1991,
/// <https://doi.org/10.1080/00401706.1991.10484804>).
///
/// Choose it to find the few that matter among tens or hundreds of factors: r trajectories of d
/// factors cost r·(d + 1) runs, and 10 or 20 usually do.
///
/// An input has p levels, at the probabilities 0, 1/(p − 1), …, 1, and steps across p/2 of them. If
/// it has tails, those are shrunk to lie from 2.5% to 97.5%. One of up to 16 values, which the levels
/// would not all reach, steps between two random ones.
///
/// The trajectories come in blocks of p that share an order of the factors. In a block every input
/// starts once from each level. So the p effects of a factor see all the other inputs as a Latin
/// hypercube, which no choice among random trajectories achieves, and more trajectories leave the
/// earlier ones as they are.
#[derive(Clone, Debug)]
pub struct Morris {
    inputs: Inputs,
    levels: usize,
    grids: Vec<Grid>,
}

/// How an input's levels become probabilities.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Grid {
    Whole,
    WithoutTails,
    /// A fixed step would only ever compare the same pairs of values.
    Unordered,
}

impl Grid {
    fn of(distribution: &Distribution, levels: usize) -> Self {
        let [least, low, high, most] =
            [0.0, TAIL, 1.0 - TAIL, 1.0].map(|u| distribution.quantile(u));
        let values = |count: usize| {
            let mut values = Vec::from_iter((0..count).map(|k| k as f64 / (count - 1) as f64));
            distribution.quantiles(&mut values);
            values.dedup();
            values.len()
        };
        if distribution.is_discrete()
            && (values(levels) + 1..=FEW_VALUES).contains(&values(MAX_LEVELS))
        {
            Self::Unordered
        } else if high - low >= FLAT * (most - least) {
            Self::Whole
        } else {
            Self::WithoutTails
        }
    }
}

/// One move of a trajectory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// The factor that moves.
    pub factor: usize,
    /// 1 if it rises and −1 if it falls. For a group, the mean over its inputs.
    pub direction: f64,
}

impl Morris {
    /// For these `inputs`, each with so many `levels`. The usual number is 4.
    ///
    /// # Errors
    ///
    /// If the levels are odd or over 1,000, or any inputs are correlated.
    pub fn new(inputs: Inputs, levels: usize) -> Result<Self, Error> {
        if !(2..=MAX_LEVELS).contains(&levels) || levels % 2 == 1 {
            let problem = format!(
                "must be an even number from 2 to {MAX_LEVELS}, not {levels}; only then does a step \
                 of half the levels visit all of them equally often"
            );
            return Err(Error::Option { key: "levels", problem });
        }
        if inputs.has_correlation() {
            return Err(Error::Mismatch(
                "`morris` moves each input by itself, which breaks their dependence; use the \
                 `permutation` design or a surrogate"
                    .into(),
            ));
        }
        let grids = inputs.as_slice().iter().map(|input| Grid::of(&input.distribution, levels));
        Ok(Self { grids: grids.collect(), inputs, levels })
    }

    /// Takes the values of these `inputs` for categories. Each steps between two random ones.
    #[doc(hidden)]
    #[must_use]
    pub fn with_categories(mut self, inputs: impl IntoIterator<Item = usize>) -> Self {
        inputs.into_iter().for_each(|input| self.grids[input] = Grid::Unordered);
        self
    }

    /// Whether an `input` moves by steps of one size, so that its effects are slopes.
    #[doc(hidden)]
    pub fn has_fixed_step(&self, input: usize) -> bool {
        self.grids[input] != Grid::Unordered
    }

    /// Δ, the size of a step as a part of an input's levels: p/(2(p − 1)).
    #[doc(hidden)]
    pub fn step_size(levels: usize) -> f64 {
        levels as f64 / (2 * (levels - 1)) as f64
    }

    /// Runs a `model` on so many `trajectories`, and gives for each output each factor's effects.
    ///
    /// # Errors
    ///
    /// If there are fewer than two trajectories, or the model does not fit the inputs or fails. A
    /// run that gives no finite number costs only the two effects beside it.
    pub fn run(
        &self,
        model: &dyn Model,
        trajectories: u64,
        seed: u64,
    ) -> Result<Vec<Vec<ElementaryEffects>>, Error> {
        let mut options = Options::default();
        (options.n, options.seed, options.sampler) = (trajectories, seed, Sampler::Random);
        let plan = Plan::new(self.inputs.clone(), self.clone(), &options)?;
        let mut outputs = vec![vec![0.0; plan.run_count() as usize]; model.output_count()];
        let mut columns = Vec::from_iter(outputs.iter_mut().map(Vec::as_mut_slice));
        Evaluator::new(&plan, model)?.outputs(0..plan.run_count(), &mut columns)?;
        let steps =
            Vec::from_iter((0..trajectories).map(|number| self.steps(Row { seed, number })));
        let (factors, size) = (self.factor_count(), Self::step_size(self.levels));
        let effects =
            |y: &Vec<f64>| ElementaryEffects::along(&steps, y.chunks(factors + 1), factors, size);
        Ok(outputs.iter().map(effects).collect())
    }

    /// The moves of a trajectory, in order.
    #[doc(hidden)]
    pub fn steps(&self, row: Row) -> Vec<Option<Step>> {
        let Trajectory { ends, step_of } = self.trajectory(row);
        let mut moves = vec![(0, 0.0, 0.0); self.factor_count()];
        for (input, factor) in self.inputs.factor_of().iter().enumerate() {
            let Some(factor) = *factor else { continue };
            let ((mover, rises, members), [from, to]) = (&mut moves[step_of[input]], ends[input]);
            (*mover, *rises, *members) = (factor, *rises + (to - from).signum(), *members + 1.0);
        }
        let step = |(factor, rises, members)| Some(Step { factor, direction: rises / members });
        moves.into_iter().map(step).collect()
    }

    fn trajectory(&self, row: Row) -> Trajectory {
        let (p, half) = (self.levels, self.levels / 2);
        let (block, place) = (row.number / p as u64, row.number as usize % p);
        let mut shared = RandomStream::of(Row { number: block, ..row }, 0);
        let mut own = RandomStream::of(row, 1);
        let ranks = shared.permutation(self.factor_count() as u32);
        let ends = self.grids.iter().map(|grid| {
            // Each half of a block has every pair of levels once, so half a block is balanced too.
            let pairs = [(); 2].map(|()| shared.permutation(half as u32));
            let lower = pairs[place / half][place % half] as usize;
            let rises_first = Vec::from_iter((0..half).map(|_| shared.score() < 0.5));
            let rises = rises_first[lower] == (place < half);
            let levels = if rises { [lower, lower + half] } else { [lower + half, lower] };
            let scores = levels.map(|level| level as f64 / (p - 1) as f64);
            match grid {
                Grid::Whole => scores,
                Grid::WithoutTails => scores.map(|u| TAIL + u * (1.0 - 2.0 * TAIL)),
                Grid::Unordered => {
                    let from = (levels[0] as f64 + own.score()) / p as f64;
                    [from, (from + 0.25 + own.score() / 2.0).fract()]
                }
            }
        });
        let factors = self.inputs.factor_of().iter();
        let step_of = factors.map(|factor| factor.map_or(0, |factor| ranks[factor] as usize));
        Trajectory { ends: ends.collect(), step_of: step_of.collect() }
    }
}

/// For each input, the probabilities that it moves between, and the step at which it does.
struct Trajectory {
    ends: Vec<[f64; 2]>,
    step_of: Vec<usize>,
}

impl Curves for Trajectory {
    fn scores(&self, input: usize, runs: Range<usize>, scores: &mut [f64]) {
        for (score, run) in scores.iter_mut().zip(runs) {
            *score = self.ends[input][usize::from(run > self.step_of[input])];
        }
    }
}

// It gives no share of the variance, so its statistics are only y and y².
impl Design for Morris {
    fn name(&self) -> &str {
        "morris"
    }

    fn factor_count(&self) -> usize {
        self.inputs.factor_count()
    }

    fn runs_per_row(&self) -> usize {
        self.factor_count() + 1
    }

    fn runs(&self, row: Row) -> Runs<'_> {
        Runs::Scores(Box::new(self.trajectory(row)))
    }

    fn statistic_count(&self) -> usize {
        2
    }

    fn add_row(&self, _: Row, outputs: &mut [f64], sums: &mut [f64]) {
        sums[0] += outputs[0];
        sums[1] += outputs[0].powi(2);
    }

    fn centre(&self, means: &mut [f64], mean: f64) {
        means[1] += mean * (mean - 2.0 * means[0]);
    }

    fn variance(&self, means: &[f64]) -> f64 {
        means[1]
    }

    fn gives(&self, _: Index) -> Option<(Sets, Form)> {
        None
    }

    fn indices(&self, _: Index, _: &[f64]) -> Vec<f64> {
        Vec::new()
    }
}
