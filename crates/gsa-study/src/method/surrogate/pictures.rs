//! What the report draws of a fit: effect curves, the leading pair's surface, and the runs.

use std::f64::consts::PI;

use gsa_result::ranking_index;
use gsa_stats::{Distribution, Index, Inputs};
use gsa_surrogate::Estimates;

use crate::method::evidence::RunTable;
use crate::method::request::Request;
use crate::{Effect, HeldOut, OutputResult, Scatter, Surface};

/// The most runs that a picture shows.
const MAX_RUNS: usize = 500;
const CURVE_POINTS: usize = 41;
const SURFACE_POINTS: usize = 21;
/// The most curves in one result. Past that, each output has those of its leading inputs.
const MAX_CURVES: usize = 2400;
/// The inputs whose runs are kept for drawing, and the fewest that have a curve.
const LEADING_INPUTS: usize = 6;
/// An unbounded input is drawn without this much probability at each end.
const TAIL: f64 = 0.0025;

pub(super) struct Pictures<'a> {
    request: &'a Request<'a>,
    inputs: &'a Inputs,
    points: &'a [Vec<f64>],
    /// The runs that are drawn.
    runs: Vec<usize>,
}

impl<'a> Pictures<'a> {
    pub(super) fn new(request: &'a Request, table: &'a RunTable) -> Self {
        let points = table.dataset.input_columns();
        let gave_a_number = |&run: &usize| table.outputs.iter().any(|y| y[run].is_finite());
        // Sorted by value, so that the order of a table's lines does not decide which are drawn.
        let mut runs: Vec<usize> = (0..table.dataset.run_count()).filter(gave_a_number).collect();
        runs.sort_by(|&a, &b| {
            let columns = points.iter().chain(&table.outputs);
            let mut orders = columns.map(|column| column[a].total_cmp(&column[b]));
            orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
        });
        let (count, shown) = (runs.len(), runs.len().min(MAX_RUNS));
        let runs = (0..shown).map(|k| runs[k * count / shown]).collect();
        Self { request, inputs: table.inputs, points, runs }
    }

    /// Adds to an output's `result`, whose lists are shares. `values` are the output's in all runs.
    pub(super) fn add_to(&self, result: &mut OutputResult, shares: &Estimates, values: &[f64]) {
        let mut inputs = self.ranked_inputs(result);
        inputs.truncate((MAX_CURVES / self.request.outputs.len()).max(LEADING_INPUTS));
        inputs.sort_unstable();
        result.effects = inputs.iter().filter_map(|&input| self.effect(shares, input)).collect();
        result.surface = self.surface(result, shares);
        result.held_out = Some(HeldOut::new(self.drawn(values), self.drawn(&shares.held_out())));
    }

    /// The drawn runs' values of each input that leads in some output.
    pub(super) fn scatter(&self, outputs: &[OutputResult]) -> Vec<Scatter> {
        let leading = |output| self.ranked_inputs(output).into_iter().take(LEADING_INPUTS);
        let mut inputs: Vec<usize> = outputs.iter().flat_map(leading).collect();
        inputs.sort_unstable();
        inputs.dedup();
        let scatter =
            |input: usize| Scatter::new(self.name(input), self.drawn(&self.points[input]));
        inputs.into_iter().map(scatter).collect()
    }

    fn drawn(&self, column: &[f64]) -> Vec<f64> {
        self.runs.iter().map(|&run| column[run]).collect()
    }

    fn name(&self, input: usize) -> &str {
        &self.inputs.as_slice()[input].name
    }

    /// The inputs that vary, by the rank of their factors.
    fn ranked_inputs(&self, result: &OutputResult) -> Vec<usize> {
        let index = ranking_index(self.request.dependent, |i| result.lists.get(i).is_some());
        let Some(entries) = index.and_then(|index| result.lists.get(index)) else {
            return Vec::new();
        };
        let factors = self.inputs.factor_of().iter().enumerate();
        let mut sizes: Vec<(usize, f64)> = factors
            .filter_map(|(input, factor)| Some((input, entries[(*factor)?].value.estimate)))
            .collect();
        sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
        sizes.into_iter().map(|(input, _)| input).collect()
    }

    /// The values at which an input is drawn: all its categories, or up to `count` numbers.
    fn places(&self, input: usize, count: usize) -> Vec<f64> {
        let distribution = &self.inputs.as_slice()[input].distribution;
        let can_occur = |&place: &f64| distribution.cdf(place) > distribution.cdf(place - 1.0);
        match self.request.words_of(input).len() {
            0 => places(distribution, count),
            words => (0..words).map(|place| place as f64).filter(can_occur).collect(),
        }
    }

    fn effect(&self, shares: &Estimates, input: usize) -> Option<Effect> {
        let x = self.places(input, CURVE_POINTS);
        let means = shares.effect(input, &x).ok()?;
        Some(Effect::new(self.name(input), x, means.into_iter().map(Into::into)))
    }

    /// Over the pair that interacts most or, if none is shown to, over the two leading inputs.
    fn surface(&self, result: &OutputResult, shares: &Estimates) -> Option<Surface> {
        let input_named = |name: &String| self.request.input_names.iter().position(|n| n == name);
        let pairs = result.lists.get(Index::TotalInteraction).unwrap_or_default().iter();
        let edges = pairs.filter(|pair| result.edges.iter().flatten().any(|e| pair.inputs == e));
        let strongest = edges
            .filter_map(|pair| {
                Some((
                    pair.value.estimate,
                    [input_named(&pair.inputs[0])?, input_named(&pair.inputs[1])?],
                ))
            })
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let pair = match strongest {
            Some((_, pair)) => pair,
            None => *self.ranked_inputs(result).first_chunk()?,
        };
        let [x, y] = pair.map(|i| self.places(i, SURFACE_POINTS));
        let means = shares.surface(pair, &x, &y).ok()?;
        Some(Surface::new(pair.map(|input| self.name(input).into()), x, y, &means))
    }
}

/// Up to `count` values along an input. Their probabilities crowd towards 0 and 1, as Chebyshev
/// nodes do, so that a bell-shaped input has values in its tails too.
fn places(distribution: &Distribution, count: usize) -> Vec<f64> {
    let node = |k: usize| 0.5 - (0.5 - TAIL) * (PI * k as f64 / (count - 1) as f64).cos();
    let mut values: Vec<f64> = (0..count).map(node).collect();
    distribution.quantiles(&mut values);
    values.dedup();
    values
}
