//! A command whose series are read at the same places in every run.

use std::sync::{Arc, Mutex};

use gsa_core::{Model, ModelError};

use crate::curve::{Curve, evenly};
use crate::lock::lock;
use crate::protocol::number_text;
use crate::record::{self, Output};
use crate::{CommandModel, CommandSpec, Outcome};

/// How many values of records are held at once, unless there are very many jobs.
const HELD_VALUES: usize = 1 << 24;

/// Which points of a series to analyse. It has no bearing on what is stored.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selection {
    /// The part of the axis.
    pub range: [f64; 2],
    /// At least 2.
    pub most_points: usize,
}

/// The places at which a series is read, and how the runs so far compare with them.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Axis {
    /// The series' place among the command's outputs.
    pub output: usize,
    /// They rise.
    pub places: Vec<f64>,
    /// How many places they were chosen from.
    pub choices: usize,
    /// The most points that a run gave.
    pub most_given: usize,
    /// Whether some run lacks a point at one of the places.
    pub is_interpolated: bool,
    /// The ends of the part of the axis that all runs cover.
    pub shared: [f64; 2],
    /// The ends of the part that any run covers.
    pub reached: [f64; 2],
}

/// A [`Model`] with an output for each of a command's numbers, and for each place of each series.
///
/// A run that does not reach a place has no value there: nothing is extrapolated.
#[doc(hidden)]
#[derive(Debug)]
pub struct AlignedModel {
    command: Arc<CommandModel>,
    axes: Mutex<Vec<Axis>>,
    output_count: usize,
    /// How many runs to fetch at once.
    slice: usize,
}

impl AlignedModel {
    /// Takes the places from the `record` of one run, with a selection for each series.
    ///
    /// # Errors
    ///
    /// If a selection leaves fewer than two places.
    pub fn new(
        command: Arc<CommandModel>,
        record: &[f64],
        selections: &[Selection],
    ) -> Result<Self, String> {
        let spec = command.spec();
        let axis = |((output, curve), selection): ((usize, Curve), &Selection)| {
            let ([low, high], ends) = (selection.range, curve.ends());
            let mut places = curve.places.to_vec();
            places.retain(|at| (low..=high).contains(at));
            places.dedup();
            if places.len() < 2 {
                return Err(format!(
                    "the `range` of `{}` holds fewer than two points of its axis, which goes from \
                     {} to {}",
                    spec.outputs[output],
                    number_text(ends[0]),
                    number_text(ends[1])
                ));
            }
            Ok(Axis {
                output,
                choices: places.len(),
                places: evenly(&places, selection.most_points).collect(),
                most_given: curve.points_given,
                is_interpolated: false,
                shared: ends,
                reached: ends,
            })
        };
        let axes: Vec<Axis> =
            curves(spec, record).zip(selections).map(axis).collect::<Result<_, _>>()?;
        let points: usize = axes.iter().map(|axis| axis.places.len()).sum();
        Ok(Self {
            output_count: spec.outputs.len() - axes.len() + points,
            slice: (HELD_VALUES / record.len()).max(8 * command.jobs()),
            axes: Mutex::new(axes),
            command,
        })
    }

    /// The axis of each series.
    pub fn axes(&self) -> Vec<Axis> {
        lock(&self.axes).clone()
    }

    /// The outputs of a run, with NaN at each place that it does not reach.
    pub fn outputs(&self, record: &[f64]) -> Vec<f64> {
        let (mut axes, mut values) = (lock(&self.axes), Vec::with_capacity(self.output_count));
        let mut axes = axes.iter_mut();
        for output in record::outputs(self.command.spec(), record).unwrap_or_default() {
            match output {
                Output::Number(value) => values.push(value),
                Output::Series(curve) => {
                    let axis = axes.next().expect("each series has an axis");
                    axis.observe(&curve);
                    values.extend(axis.places.iter().map(|&at| curve.at(at).unwrap_or(f64::NAN)));
                }
            }
        }
        values
    }

    /// Says so if a run does not reach all places.
    pub fn shortfall(&self, record: &[f64]) -> Option<String> {
        let (spec, axes) = (self.command.spec(), lock(&self.axes));
        curves(spec, record).zip(&*axes).find_map(|((output, curve), axis)| {
            let ends = [axis.places[0], axis.places[axis.places.len() - 1]];
            ends.iter().any(|&end| curve.at(end).is_none()).then(|| {
                let [[first, last], [from, to], [low, high]] =
                    [ends, curve.ends(), axis.shared].map(|pair| pair.map(number_text));
                format!(
                    "its series `{}` goes from {from} to {to}, but is analysed from {first} to \
                     {last}, and nothing is extrapolated. To analyse the part that the runs so far \
                     share, add `range = [{low}, {high}]` to its entry; stored runs stay good",
                    spec.outputs[output]
                )
            })
        })
    }
}

impl Axis {
    fn observe(&mut self, curve: &Curve) {
        let [low, high] = curve.ends();
        let lacks =
            |at: &f64| curve.places.get(curve.places.partition_point(|x| x < at)) != Some(at);
        self.is_interpolated |=
            self.places.iter().filter(|at| (low..=high).contains(*at)).any(lacks);
        self.most_given = self.most_given.max(curve.points_given);
        self.shared = [self.shared[0].max(low), self.shared[1].min(high)];
        self.reached = [self.reached[0].min(low), self.reached[1].max(high)];
    }
}

/// Each series in a `record`, with its place among the outputs.
fn curves<'a>(spec: &CommandSpec, record: &'a [f64]) -> impl Iterator<Item = (usize, Curve<'a>)> {
    let outputs = record::outputs(spec, record).unwrap_or_default().into_iter().enumerate();
    outputs.filter_map(|(place, output)| match output {
        Output::Series(curve) => Some((place, curve)),
        Output::Number(_) => None,
    })
}

impl Model for AlignedModel {
    fn input_count(&self) -> usize {
        self.command.input_count()
    }

    fn output_count(&self) -> usize {
        self.output_count
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        outputs.iter_mut().for_each(|column| column.fill(f64::NAN));
        for start in (0..inputs[0].len()).step_by(self.slice) {
            let end = inputs[0].len().min(start + self.slice);
            let slice = Vec::from_iter(inputs.iter().map(|column| &column[start..end]));
            let mut first_short = None;
            let made = self.command.for_each_record(&slice, |point, record| {
                let values = self.outputs(record);
                if first_short.is_none() && values.iter().any(|value| value.is_nan()) {
                    first_short = Some((point, record.to_vec()));
                }
                outputs.iter_mut().zip(values).for_each(|(column, y)| column[start + point] = y);
            });
            if let Some((point, record)) =
                first_short.filter(|_| self.command.jobs.stops_on_failure)
            {
                let reason = self.shortfall(&record).unwrap_or_default();
                return Err(ModelError::Run { point: start + point, reason });
            }
            made.map_err(|error| match error {
                ModelError::Run { point, reason } => {
                    ModelError::Run { point: start + point, reason }
                }
                error => error,
            })?;
        }
        Ok(())
    }

    fn schedules_itself(&self) -> bool {
        true
    }

    fn failure_reason(&self, point: &[f64]) -> Option<String> {
        match self.command.known(point).ok()?? {
            Outcome::Failed(reason) => Some(reason),
            Outcome::Outputs(record) => self.shortfall(&record),
        }
    }
}
