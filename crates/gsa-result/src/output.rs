//! The part of the result that belongs to one output.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use crate::nullable::{nullable, nullables};
use crate::{Effect, HeldOut, Index, Interval, Lists, Surface, Surrogate};

/// What was found for one output. One with no variance has only its name, mean and variance.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OutputResult {
    /// The output's name.
    pub name: String,
    /// The series that it is a point of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub series: Option<String>,
    /// Its place on the axis of that series.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<f64>,
    /// Its mean.
    pub mean: Interval,
    /// Its variance.
    pub variance: Interval,
    /// What the indices say, in plain words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
    /// The indices, and any other measures.
    #[serde(flatten)]
    pub lists: Lists,
    /// The mean size of the Sobol terms, weighted by their shares.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_dimension: Option<Interval>,
    /// The edges of the interaction graph: the significant pairs that reach the threshold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edges: Option<Vec<[String; 2]>>,
    /// The graph's connected components.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blocks: Option<Vec<Vec<String>>>,
    /// Its maximal cliques, unless they are too many.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cliques: Option<Vec<Vec<String>>>,
    /// The study's tests of this output.
    #[serde(default)]
    pub tests: Vec<TestResult>,
    /// The total shares of all sets in rising order, thinned evenly to at most 512.
    #[serde(default, deserialize_with = "nullables", skip_serializing_if = "Vec::is_empty")]
    pub sorted_totals: Vec<f64>,
    /// The output's distribution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub histogram: Option<Histogram>,
    /// How the leading shares settled as rows were added.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub convergence: Option<Convergence>,
    /// The fit behind the control variate, or behind the surrogate method's indices.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub surrogate: Option<Surrogate>,
    /// For a noisy model: the share of the variance that is noise, whatever the result's scale. The
    /// indices are then those of the mean response.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub noise: Option<Interval>,
    /// Under the surrogate method: the share of the variance that neither it nor measured noise
    /// accounts for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unexplained: Option<f64>,
    /// The output's conditional mean along each input.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub effects: Vec<Effect>,
    /// Its conditional mean over the leading pair of inputs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub surface: Option<Surface>,
    /// Its values in some runs, beside the surrogate's predictions of them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held_out: Option<HeldOut>,
}

impl OutputResult {
    /// An output with no lists yet.
    #[doc(hidden)]
    pub fn new(name: &str, mean: Interval, variance: Interval) -> Self {
        Self { name: name.into(), mean, variance, ..Self::default() }
    }

    /// An output that had this `value` in every run.
    #[doc(hidden)]
    pub fn constant(name: &str, value: f64) -> Self {
        Self::new(name, Interval::exact(value), Interval::exact(0.0))
    }
}

/// A statement that a test supports.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// A name for programs: `leading`, `increasing`, `decreasing`, `turning`, `categories`,
    /// `leading-terms`, `interacting`, `structure`, `fixable`, `no-effect` and others, which the manual lists.
    pub kind: String,
    /// The factors that it is about.
    pub inputs: Vec<String>,
    /// The statement.
    pub message: String,
}

impl Finding {
    #[doc(hidden)]
    pub fn new(kind: &str, inputs: Vec<String>, message: String) -> Self {
        Self { kind: kind.into(), inputs, message }
    }
}

/// The outcome of a test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TestResult {
    /// The alternative hypothesis in words.
    #[serde(default)]
    pub statement: String,
    /// The contrast that is tested.
    #[serde(flatten)]
    pub value: Interval,
    /// Its excess over the tested share, in standard errors.
    #[serde(deserialize_with = "nullable")]
    pub statistic: f64,
    /// The one-sided p-value.
    pub p_value: f64,
    /// That p-value, Holm-adjusted over the output's tests.
    pub p_adjusted: f64,
    /// For `contribution`: the largest share that the terms are shown to exceed at the level.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shown_share: Option<f64>,
    /// The test's keys, as in the study.
    #[serde(flatten)]
    pub keys: Map<String, Json>,
}

impl TestResult {
    /// A test that stands alone, so that its p-value needs no adjustment.
    #[doc(hidden)]
    pub fn new(statement: String, value: Interval, statistic: f64, p_value: f64) -> Self {
        let (p_adjusted, keys) = (p_value, Map::new());
        Self { statement, value, statistic, p_value, p_adjusted, shown_share: None, keys }
    }
}

/// Counts of a sample of the output in bins of equal width.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Histogram {
    /// Where the first bin starts.
    pub min: f64,
    /// Where the last ends.
    pub max: f64,
    /// The count in each.
    pub counts: Vec<u64>,
}

impl Histogram {
    /// The histogram of a `sample`, unless that is empty.
    #[doc(hidden)]
    pub fn of(sample: &[f64]) -> Option<Self> {
        const MAX_BINS: usize = 40;
        let min = sample.iter().copied().reduce(f64::min)?;
        let max = sample.iter().copied().reduce(f64::max)?;
        let bins = if min < max { sample.len().isqrt().clamp(1, MAX_BINS) } else { 1 };
        let mut counts = vec![0; bins];
        for y in sample {
            // Halving first keeps the differences of huge values finite.
            let place = (y / 2.0 - min / 2.0) / (max / 2.0 - min / 2.0);
            counts[((place * bins as f64) as usize).min(bins - 1)] += 1;
        }
        Some(Self { min, max, counts })
    }
}

/// One kind of per-input share, at each doubling of the rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Convergence {
    /// The name of the list.
    pub index: String,
    /// The numbers of rows.
    pub rows: Vec<u64>,
    /// The traces of the leading factors, at most six.
    pub traces: Vec<Trace>,
}

impl Convergence {
    /// `traces` holds each factor's name and its shares.
    #[doc(hidden)]
    pub fn new(
        index: Index,
        rows: Vec<u64>,
        traces: impl IntoIterator<Item = (String, Vec<Interval>)>,
    ) -> Self {
        let traces = traces.into_iter().map(|(input, shares)| Trace { input, shares }).collect();
        Self { index: index.name().into(), rows, traces }
    }
}

/// One factor's share, at each number of rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trace {
    /// The factor.
    pub input: String,
    /// Its share.
    pub shares: Vec<Interval>,
}
