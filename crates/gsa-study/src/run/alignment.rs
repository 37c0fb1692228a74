//! A command's series, each read along one axis in all runs.

use std::sync::Arc;

use gsa_runner::{AlignedModel, Axis, CommandModel, MOST_STORED_POINTS, Reading, Selection};

use crate::file::StudyModel;
use crate::words::{count, number};
use crate::{Error, Series, Study};

#[derive(Clone)]
pub(crate) struct Alignment {
    pub(crate) model: Arc<AlignedModel>,
    pub(crate) series: Vec<Series>,
    /// The command's outputs, with the points of each series in its place.
    pub(crate) output_names: Vec<String>,
    selections: Vec<Selection>,
}

impl Alignment {
    /// Takes the axes from the `record` of a run.
    pub(crate) fn new(
        study: &Study,
        command: Arc<CommandModel>,
        record: &[f64],
    ) -> Result<Self, Error> {
        let stated = study.model()?;
        let refuse = |message| study.settings.error(stated.diagnostic("outputs", message));
        let selections = stated.series.clone();
        let model = AlignedModel::new(command.clone(), record, &selections).map_err(refuse)?;
        let (spec, axes) = (command.spec(), model.axes());
        let series = Vec::from_iter(axes.iter().map(|axis| {
            let label = spec.readings[axis.output].axis_name().map(Into::into);
            Series::new(&spec.outputs[axis.output], label, &axis.places)
        }));
        let mut output_names = Vec::new();
        for name in &spec.outputs {
            match series.iter().find(|series| &series.name == name) {
                Some(series) => output_names.extend(series.output_names().cloned()),
                None => output_names.push(name.clone()),
            }
        }
        if let Some(name) =
            series.iter().flat_map(Series::output_names).find(|name| spec.outputs.contains(name))
        {
            return Err(refuse(format!("`{name}` is also a point of a series; rename it")));
        }
        Ok(Self { model: Arc::new(model), series, output_names, selections })
    }

    /// How the points that are analysed differ from those that the runs so far gave.
    pub(crate) fn notes(&self) -> Vec<String> {
        let axes = self.model.axes();
        let all = axes.iter().zip(&self.series).zip(&self.selections);
        all.flat_map(|((axis, series), selection)| notes(axis, &series.name, selection)).collect()
    }
}

fn notes(axis: &Axis, name: &str, selection: &Selection) -> Vec<String> {
    let (mut notes, places) = (Vec::new(), &axis.places);
    if axis.most_given > MOST_STORED_POINTS {
        notes.push(format!(
            "A run gave `{name}` {} points. Only {} of each run, evenly spread, are stored and used.",
            count(axis.most_given as u64),
            count(MOST_STORED_POINTS as u64)
        ));
    }
    if places.len() < axis.choices {
        notes.push(format!(
            "`{name}` is thinned from {} points to {}, evenly spread; `points` in its entry sets \
             that number.",
            count(axis.choices as u64),
            count(places.len() as u64)
        ));
    }
    if axis.is_interpolated {
        notes.push(format!(
            "The axis of `{name}` differs between runs. Each is interpolated linearly to the axis \
             of the first."
        ));
    }
    let (first, last) = (places[0], places[places.len() - 1]);
    let (low, high) =
        (axis.reached[0].max(selection.range[0]), axis.reached[1].min(selection.range[1]));
    // Less than a step is left out wherever a `range` ends between two points.
    let is_whole_step = |beyond: f64, step: f64| beyond > 0.999 * step;
    if is_whole_step(first - low, places[1] - first)
        || is_whole_step(high - last, last - places[places.len() - 2])
    {
        notes.push(format!(
            "`{name}` is analysed from {} to {}, as the first run has it. Other runs go further, \
             and together reach from {} to {}.",
            number(first),
            number(last),
            number(low),
            number(high)
        ));
    }
    notes
}

/// The series of a study's command among the `outputs` of runs made elsewhere, whose points are
/// named as in `depth[0.5]`.
pub(crate) fn named_series(study: &Study, outputs: &[String]) -> Vec<Series> {
    let of_reading = |(name, reading): (&String, &Reading)| {
        let point = |output: &String| {
            let at = output.strip_prefix(name)?.strip_prefix('[')?.strip_suffix(']')?.parse().ok();
            Some((output.clone(), at.filter(|at: &f64| at.is_finite())?))
        };
        let mut points = Vec::from_iter(outputs.iter().filter_map(point));
        points.sort_by(|a, b| a.1.total_cmp(&b.1));
        points.dedup_by_key(|point| point.1);
        let axis = reading.axis_name().map(Into::into);
        (points.len() > 1).then(|| Series {
            name: name.clone(),
            axis,
            points,
            has_true_spacing: true,
        })
    };
    study.model.iter().flat_map(StudyModel::series_readings).filter_map(of_reading).collect()
}

/// The outputs to reckon with before a run has shown the points of each series: the model's, and
/// any point that a test names.
pub(crate) fn provisional_outputs(study: &Study, model: &StudyModel) -> Vec<String> {
    let is_point = |name: &String| {
        model
            .series_readings()
            .any(|(series, _)| name.strip_prefix(series).is_some_and(|at| at.starts_with('[')))
    };
    let tested = study.settings.tests.iter().filter_map(|test| test.output.clone());
    let mut outputs = model.output_names.clone();
    for point in tested.filter(is_point) {
        if !outputs.contains(&point) {
            outputs.push(point);
        }
    }
    outputs
}
