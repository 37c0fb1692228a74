//! One output's part of the result.

use gsa_stats::{Analysis, Error as StatsError, Estimates, Graph, Index, Sets, holm};

use super::{Request, Tracer};
use crate::file::{Test, TestKind};
use crate::{Error, Histogram, Interval, OutputResult, Scale, TestResult};

/// How many more cliques than factors are listed. Past that they no longer describe a structure.
const SPARE_CLIQUES: usize = 64;
const MAX_SORTED_TOTALS: usize = 512;
const BINS: usize = 40;

impl Scale {
    pub(super) fn of<'a>(self, shares: &Estimates<'a>) -> Estimates<'a> {
        match self {
            Self::Share => shares.clone(),
            Self::Variance => shares.clone().with_scale(gsa_stats::Scale::Variance),
        }
    }
}

impl Request<'_> {
    pub(super) fn summarise_output(
        &self,
        analysis: &Analysis,
        output: usize,
        tracer: &Tracer,
    ) -> Result<OutputResult, Error> {
        let name = self.outputs[output].clone();
        let shares = match analysis.output(output) {
            Ok(shares) => shares,
            Err(StatsError::NoVariance { value }) => {
                return Ok(OutputResult {
                    name,
                    mean: Interval::exact(value),
                    ..OutputResult::default()
                });
            }
            Err(error) => return Err(Error::Run(format!("output `{name}`: {error}"))),
        };
        let (design, scaled) = (analysis.schedule().design(), self.options.scale.of(&shares));
        let tests: Vec<&Test> = self
            .tests
            .iter()
            .filter(|test| test.output.as_ref().is_none_or(|o| *o == name))
            .collect();
        let mut result = OutputResult {
            mean: shares.mean().into(),
            variance: shares.variance().into(),
            lists: self.lists(&shares, design)?,
            mean_dimension: shares
                .mean_dimension()
                .ok()
                .filter(|_| !self.dependent)
                .map(Into::into),
            tests: run_tests(&scaled, &tests, self.factors)?,
            sorted_totals: sorted_totals(&shares),
            histogram: histogram(shares.sample()),
            surrogate: shares.benefit().map(Into::into),
            convergence: tracer.convergence(output, self.factors),
            name,
            ..OutputResult::default()
        };
        self.add_graph(&mut result);
        result.findings = self.findings(&result, &shares, analysis)?;
        if self.options.scale != Scale::Share {
            result.lists = self.lists(&scaled, design)?;
        }
        Ok(result)
    }

    fn add_graph(&self, result: &mut OutputResult) {
        let d = self.factors.len();
        let lone = (d == 1 && !self.dependent).then_some(&[][..]);
        let Some(interactions) = result.lists.get(Index::TotalInteraction).or(lone) else { return };
        let (pairs, alpha) = (Sets::Pairs(d), 1.0 - self.settings.options.level);
        let edges = interactions.iter().enumerate().filter(|(_, pair)| {
            pair.value.estimate >= self.settings.threshold
                && pair.p_adjusted.is_some_and(|p| p < alpha)
        });
        let edges: Vec<(usize, usize)> =
            edges.filter_map(|(k, _)| pairs.members(k)).map(|pair| (pair[0], pair[1])).collect();
        let graph = Graph::new(d, edges.iter().copied());
        let named = |sets: Vec<Vec<usize>>| sets.iter().map(|set| self.names(set)).collect();
        result.edges =
            Some(edges.iter().map(|&(i, j)| [i, j].map(|k| self.factors[k].clone())).collect());
        result.blocks = Some(named(graph.blocks()));
        result.cliques = graph.cliques(d + SPARE_CLIQUES).map(named);
    }
}

pub(super) fn run_tests(
    estimates: &Estimates<'_>,
    tests: &[&Test],
    factors: &[String],
) -> Result<Vec<TestResult>, Error> {
    if tests.is_empty() {
        return Ok(Vec::new());
    }
    let hypotheses = tests
        .iter()
        .map(|test| test.hypothesis(factors).map_err(|problem| Error::Input(problem.message)));
    let verdicts = estimates.test_all(&hypotheses.collect::<Result<Vec<_>, _>>()?)?;
    let adjusted =
        holm(&verdicts.iter().map(|verdict| verdict.p_value).collect::<Vec<_>>(), tests.len());
    let results =
        tests.iter().zip(verdicts).zip(adjusted).map(|((test, verdict), p_adjusted)| TestResult {
            statement: test.statement(),
            value: verdict.estimate.into(),
            statistic: verdict.statistic,
            p_value: verdict.p_value,
            p_adjusted,
            shown_share: Some(verdict.shown_share)
                .filter(|s| s.is_finite() && matches!(test.kind, TestKind::Contribution { .. })),
            keys: test.keys.clone(),
        });
    Ok(results.collect())
}

fn sorted_totals(shares: &Estimates<'_>) -> Vec<f64> {
    let Ok(mut totals) = shares.values(Index::SetTotal) else { return Vec::new() };
    totals.sort_unstable_by(f64::total_cmp);
    if totals.len() <= MAX_SORTED_TOTALS {
        return totals;
    }
    (0..MAX_SORTED_TOTALS)
        .map(|k| totals[k * (totals.len() - 1) / (MAX_SORTED_TOTALS - 1)])
        .collect()
}

fn histogram(sample: &[f64]) -> Option<Histogram> {
    let (min, max) =
        (sample.iter().copied().reduce(f64::min)?, sample.iter().copied().reduce(f64::max)?);
    let bins = if min < max { sample.len().isqrt().clamp(1, BINS) } else { 1 };
    let mut counts = vec![0; bins];
    // Halving first keeps the differences of huge values finite.
    let place = |y: f64| (y / 2.0 - min / 2.0) / (max / 2.0 - min / 2.0);
    sample.iter().for_each(|&y| counts[((place(y) * bins as f64) as usize).min(bins - 1)] += 1);
    Some(Histogram { min, max, counts })
}
