//! A result's series, each as one thing, and the outputs that stand alone.

use std::borrow::Cow;

use gsa_result::{Index, Interval, OutputResult, SeriesResult, StudyResult, TestResult, axis};

use crate::cell::Cell;
use crate::digits::{self, finite};
use crate::view::{View, is_shown, ranked};
use crate::words::{about, count, counted, percent, place};

/// A series with its points, in rising order along its axis.
pub(crate) struct Curve<'a> {
    pub(crate) result: &'a StudyResult,
    pub(crate) whole: &'a SeriesResult,
    pub(crate) points: Vec<(f64, &'a OutputResult)>,
}

/// The place of an `output`, if it is a point of this `series`.
fn place_in(series: &SeriesResult, output: &OutputResult) -> Option<f64> {
    output.at.filter(|at| at.is_finite() && output.series.as_ref() == Some(&series.name))
}

/// The `result` with only the outputs that are in no series.
pub(crate) fn without_series(result: &StudyResult) -> Cow<'_, StudyResult> {
    if result.series.is_empty() {
        return Cow::Borrowed(result);
    }
    let mut rest = result.clone();
    rest.outputs.retain(|y| result.series.iter().all(|series| place_in(series, y).is_none()));
    (rest.series, rest.aggregated) = (Vec::new(), None);
    Cow::Owned(rest)
}

impl<'a> Curve<'a> {
    pub(crate) fn all(result: &'a StudyResult) -> Vec<Self> {
        let curve = |whole| {
            let points = result.outputs.iter().filter_map(|y| Some((place_in(whole, y)?, y)));
            Self { result, whole, points: ranked(points, |&(at, _)| -at) }
        };
        result.series.iter().map(curve).filter(|curve| !curve.points.is_empty()).collect()
    }

    /// The aggregated indices.
    pub(crate) fn view(&self) -> View<'a> {
        let (lists, subject) = (&self.whole.lists, &*self.whole.name);
        View { result: self.result, lists, subject, variance: None }
    }

    pub(crate) fn axis(&self) -> &'a str {
        self.whole.axis.as_deref().unwrap_or("At")
    }

    pub(crate) fn is_logarithmic(&self) -> bool {
        axis::is_logarithmic(&Vec::from_iter(self.points.iter().map(|&(at, _)| at)))
    }

    /// "71 points along frequency, from 1 to 1e7".
    pub(crate) fn extent(&self) -> String {
        let along = self.whole.axis.as_ref().map_or(String::new(), |axis| format!(" along {axis}"));
        format!("{}{along}, {}", counted(self.points.len() as u64, "point"), span(&self.points))
    }

    /// At most so many points, evenly picked, with both ends.
    pub(crate) fn thinned(&self, most: usize) -> Vec<(f64, &'a OutputResult)> {
        let last = self.points.len() - 1;
        let stride = last.div_ceil(most - 1).max(1);
        (0..last).step_by(stride).chain([last]).map(|k| self.points[k]).collect()
    }

    /// The index that ranks the inputs, and the `most` inputs that reach the largest shares, so that
    /// one that leads only briefly is among them. Those that never reach the threshold are not.
    pub(crate) fn leading_inputs(&self, most: usize) -> Option<(Index, Vec<&'a str>)> {
        let index = self.view().ranking()?;
        let peak = |input: &str| {
            let shares = self.points.iter().filter_map(|(_, y)| self.share(y, index, input));
            shares.map(|share| share.estimate).fold(0.0, f64::max)
        };
        let peaks = self.result.inputs.iter().map(|input| (peak(input), &**input));
        let peaks = ranked(peaks, |&(peak, _)| peak).into_iter().take(most).enumerate();
        let notable = peaks.filter(|&(rank, (peak, _))| rank == 0 || peak >= self.result.threshold);
        let mut inputs = Vec::from_iter(notable.map(|(_, (_, input))| input));
        let overall = self.view().ranked_inputs();
        inputs.sort_by_key(|input| overall.iter().position(|entry| entry.inputs == [*input]));
        Some((index, inputs))
    }

    /// An `input`'s index at a `point`, as a share whatever the result's scale.
    pub(crate) fn share(
        &self,
        point: &OutputResult,
        index: Index,
        input: &str,
    ) -> Option<Interval> {
        let view = View::of(self.result, point);
        let mut value = view.list(index).iter().find(|entry| entry.inputs == [input])?.value;
        for part in [&mut value.estimate, &mut value.se, &mut value.low, &mut value.high] {
            *part = view.share(*part);
        }
        Some(value)
    }

    /// A `point`'s mean and standard deviation, and the shares of some `inputs` there.
    pub(crate) fn cells(&self, point: &OutputResult, index: Index, inputs: &[&str]) -> Vec<Cell> {
        let number =
            |x: f64, digits| Cell { value: digits::significant(x, digits), ..Cell::default() };
        let sd = point.variance.estimate.sqrt();
        // The mean gets the digits that show a change of its standard deviation.
        let digits = finite((point.mean.estimate.abs() / sd).log10() + 2.5).clamp(3.0, 9.0);
        let digits = if digits.is_nan() { 4 } else { digits as usize };
        // Two decimals throughout keep the columns narrow, and easy to read down.
        let cell = |share: Interval| {
            let [value, low, high] =
                [share.estimate, share.low, share.high].map(|x| digits::fixed(x, 2));
            let aside = if low == high { String::new() } else { format!("[{low}, {high}]") };
            Cell { value, aside, may_be_zero: self.view().may_be_zero(index, share) }
        };
        let share = |input: &&str| self.share(point, index, input).map_or_else(Cell::default, cell);
        [number(point.mean.estimate, digits), number(sd, 2)]
            .into_iter()
            .chain(inputs.iter().map(share))
            .collect()
    }

    /// The range over the points of all that is one number for each.
    pub(crate) fn summaries(&self) -> Vec<(&'static str, String)> {
        type Summary = (&'static str, fn(&OutputResult) -> Option<f64>, fn(f64) -> String);
        let summaries: [Summary; 4] = [
            ("Share of noise", |y| Some(y.noise?.estimate), percent),
            ("Surrogate's validated R²", |y| Some(y.surrogate?.r_squared), digits::r_squared),
            ("Control variate's gain", |y| y.surrogate?.gain, |gain| about(gain) + "×"),
            ("Unexplained", |y| y.unexplained, digits::unexplained),
        ];
        let range = |(name, of, words): Summary| {
            let values = self.points.iter().filter_map(|(_, y)| of(y)).filter(|x| x.is_finite());
            let [low, high] = [f64::min, f64::max].map(|end| values.clone().reduce(end).map(words));
            Some((name, if low == high { low? } else { format!("{} to {}", low?, high?) }))
        };
        summaries.into_iter().filter_map(range).collect()
    }

    /// A sentence for each test, on where along the axis it is shown.
    pub(crate) fn verdicts(&self) -> Vec<String> {
        let mut statements = Vec::new();
        for TestResult { statement, .. } in self.points.iter().flat_map(|(_, y)| &y.tests) {
            statements.extend((!statements.contains(&statement)).then_some(statement));
        }
        let verdict = |statement: &String| {
            let test_at = |y: &'a OutputResult| y.tests.iter().find(|x| x.statement == *statement);
            let tested = Vec::from_iter(self.points.iter().filter(|(_, y)| test_at(y).is_some()));
            let is_shown = |y| test_at(y).is_some_and(|test| is_shown(self.result, test));
            let shown = Vec::from_iter(tested.iter().map(|&&x| x).filter(|(_, y)| is_shown(y)));
            match (tested.len(), shown.len()) {
                (1, 0) => format!("Not shown at {}: {statement}.", place(tested[0].0)),
                (1, _) => format!("Shown at {}: {statement}.", place(tested[0].0)),
                (_, 0) => format!("Not shown at any point: {statement}."),
                (all, some) => format!(
                    "Shown at {} of {} points, each tested alone, {}: {statement}.",
                    count(some as u64),
                    count(all as u64),
                    span(&shown)
                ),
            }
        };
        statements.into_iter().map(verdict).collect()
    }
}

fn span(points: &[(f64, &OutputResult)]) -> String {
    match *points {
        [(first, _), .., (last, _)] => format!("from {} to {}", place(first), place(last)),
        [(only, _)] => format!("at {}", place(only)),
        [] => String::new(),
    }
}
