//! A result's series, each as one thing, and the outputs that stand alone.

use std::borrow::Cow;
use std::collections::HashMap;

use gsa_result::{
    Entry, Interval, Kind, OutputResult, SeriesResult, StudyResult, TestResult, axis,
};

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

    /// The list that ranks the inputs, and the `most` inputs that reach the largest values, so that one
    /// that leads only briefly is among them. Those that never reach the threshold are not.
    pub(crate) fn leading_inputs(&self, most: usize) -> Option<(Kind<'a>, Vec<&'a str>)> {
        let (kind, overall) = self.whole.lists.ranking(self.result.dependent)?;
        let mut peaks = HashMap::<&[String], f64>::new();
        for (_, point) in &self.points {
            let view = View::of(self.result, point);
            for entry in view.list(kind) {
                let peak = peaks.entry(&entry.inputs).or_default();
                *peak = peak.max(drawn(view, kind, entry.value.estimate));
            }
        }
        let peak = |entry: &&Entry| peaks.get(&entry.inputs[..]).copied().unwrap_or(0.0);
        let mut leading = ranked(overall, peak);
        let whole = if matches!(kind, Kind::Index(_)) { 1.0 } else { peak(&leading[0]) };
        let notable = leading.iter().filter(|x| peak(x) >= self.result.threshold * whole).count();
        leading.truncate(notable.clamp(1, most));
        let leading = ranked(leading, |entry| entry.value.estimate).into_iter();
        Some((kind, leading.filter_map(|entry| Some(&**entry.inputs.first()?)).collect()))
    }

    /// An `input`'s value at a `point`. An index is a share, whatever the result's scale.
    pub(crate) fn value(
        &self,
        point: &OutputResult,
        kind: Kind<'_>,
        input: &str,
    ) -> Option<Interval> {
        let view = View::of(self.result, point);
        let mut value = view.list(kind).iter().find(|entry| entry.inputs == [input])?.value;
        for part in [&mut value.estimate, &mut value.se, &mut value.low, &mut value.high] {
            *part = drawn(view, kind, *part);
        }
        Some(value)
    }

    /// The heads of the columns of [`cells`](Self::cells).
    pub(crate) fn heads<'h>(&self, inputs: &[&'h str]) -> Vec<&'h str> {
        [&["Mean", "SD"][..if self.has_moments() { 2 } else { 0 }], inputs].concat()
    }

    /// Morris's method gives none.
    pub(crate) fn has_moments(&self) -> bool {
        self.points.iter().any(|(_, y)| y.variance.estimate > 0.0)
            || self.whole.lists.measures.is_empty()
    }

    /// A `point`'s mean and standard deviation, and the values of some `inputs` there.
    pub(crate) fn cells(&self, point: &OutputResult, kind: Kind<'_>, inputs: &[&str]) -> Vec<Cell> {
        let number =
            |x: f64, digits| Cell { value: digits::significant(x, digits), ..Cell::default() };
        let sd = point.variance.estimate.sqrt();
        // The mean gets the digits that show a change of its standard deviation.
        let digits = finite((point.mean.estimate.abs() / sd).log10() + 2.5).clamp(3.0, 9.0);
        let digits = if digits.is_nan() { 4 } else { digits as usize };
        // Two decimals throughout keep the columns narrow, and easy to read down.
        let cell = |share: Interval| {
            if let Kind::Measure(_) = kind {
                return self.view().cell(kind, share, None);
            }
            let [value, low, high] =
                [share.estimate, share.low, share.high].map(|x| digits::fixed(x, 2));
            let aside = if low == high { String::new() } else { format!("[{low}, {high}]") };
            Cell { value, aside, may_be_zero: self.view().may_be_zero(kind, share) }
        };
        let share = |input: &&str| self.value(point, kind, input).map_or_else(Cell::default, cell);
        [number(point.mean.estimate, digits), number(sd, 2)]
            .into_iter()
            .filter(|_| self.has_moments())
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

/// A `value` of a list of this `kind`, as it is drawn along the axis.
fn drawn(view: View<'_>, kind: Kind<'_>, value: f64) -> f64 {
    if matches!(kind, Kind::Index(_)) { view.share(value) } else { finite(value) }
}

fn span(points: &[(f64, &OutputResult)]) -> String {
    match *points {
        [(first, _), .., (last, _)] => format!("from {} to {}", place(first), place(last)),
        [(only, _)] => format!("at {}", place(only)),
        [] => String::new(),
    }
}
