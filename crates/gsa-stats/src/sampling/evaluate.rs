//! Running a model on a plan's points, piece by piece.

use std::ops::Range;

use gsa_core::{Cube, Model, ModelError, Runs};
use rayon::prelude::*;

use super::draws::Draws;
use crate::{Analysis, Error, Failure, Plan, Source};

/// The input values of one call to a model: half of a small L2 cache.
const PIECE_VALUES: usize = 1 << 15;
/// The input values of one call to a model that schedules itself.
const LARGE_PIECE_VALUES: usize = 1 << 22;
/// The dimensions for which [`Model::evaluate_cube`] is tried. For smaller cubes the calls cost
/// more than the shortcut saves, and larger ones are cut into faces.
const CUBE_DIMENSIONS: Range<usize> = 6..15;

/// A model at the points of a plan, as a [`Source`] of outputs.
#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    plan: &'a Plan,
    model: &'a dyn Model,
}

impl Plan {
    /// Runs the model on `n` rows, on rayon's current pool, and analyses its outputs.
    ///
    /// # Errors
    ///
    /// If the model does not fit the inputs or fails, or the sums would need too much memory.
    pub fn run(&self, model: &dyn Model) -> Result<Analysis, Error> {
        let mut analysis = Analysis::new(self.schedule().clone(), model.output_count())?;
        analysis.extend(&mut Evaluator::new(self, model)?, self.schedule().options().n, |_| {})?;
        Ok(analysis)
    }
}

/// Some consecutive runs, and where their outputs go.
type Piece<'o> = (Range<u64>, Vec<&'o mut [f64]>);

/// Cuts `runs` and the columns of their outputs into pieces of `len` runs.
fn pieces<'o>(runs: Range<u64>, outputs: &'o mut [&mut [f64]], len: usize) -> Vec<Piece<'o>> {
    let mut columns: Vec<_> = outputs.iter_mut().map(|column| column.chunks_mut(len)).collect();
    let piece = |start: u64| {
        let outputs = columns.iter_mut().filter_map(Iterator::next).collect();
        (start..runs.end.min(start + len as u64), outputs)
    };
    runs.clone().step_by(len).map(piece).collect()
}

impl<'a> Evaluator<'a> {
    /// Joins a plan and a model.
    ///
    /// # Errors
    ///
    /// If their numbers of inputs differ.
    pub fn new(plan: &'a Plan, model: &'a dyn Model) -> Result<Self, Error> {
        let (wanted, given) = (model.input_count(), plan.inputs().as_slice().len());
        if wanted != given {
            let problem = format!("the model takes {wanted} inputs, but {given} are given");
            return Err(Error::Mismatch(problem));
        }
        Ok(Self { plan, model })
    }

    /// The dimension of the cubes that `runs` can be cut into, if they can.
    fn cube_dimension(&self, runs: &Range<u64>) -> Option<usize> {
        let (inputs, schedule) = (self.plan.inputs(), self.plan.schedule());
        let dimension = inputs.factor_count().min(CUBE_DIMENSIONS.end - 1);
        let fits = matches!(schedule.runs(0), Runs::Cube)
            && CUBE_DIMENSIONS.contains(&dimension)
            && !inputs.has_dependent_factors()
            && (runs.start | runs.end).is_multiple_of(1 << dimension);
        fits.then_some(dimension)
    }

    /// Offers the model's shortcut one face of a row's cube, on which the first `dimension` factors
    /// vary and the others are fixed. Returns whether the model took it.
    fn try_cube(
        &self,
        draws: &Draws<'_>,
        dimension: usize,
        (runs, outputs): &mut Piece<'_>,
    ) -> bool {
        let (row, corner) = self.plan.schedule().locate(runs.start);
        let (mut first, mut second, mut masks) = (Vec::new(), Vec::new(), Vec::new());
        for (input, factor) in self.plan.inputs().factor_of().iter().enumerate() {
            let (values, mask) = (draws.of(row, input), factor.map_or(0, |factor| 1 << factor));
            first.push(values[usize::from(corner & mask != 0)]);
            second.push(values[1]);
            masks.push(mask & ((1 << dimension) - 1));
        }
        let cube =
            Cube { dimension: dimension as u32, first: &first, second: &second, masks: &masks };
        self.model.evaluate_cube(&cube, outputs)
    }

    /// Evaluates the runs of one task: as cubes if the model has that shortcut, and otherwise `len`
    /// points a call.
    fn evaluate(&self, (runs, mut outputs): Piece<'_>, len: usize) -> Result<(), Error> {
        let draws = self.plan.draws(&runs);
        if let Some(dimension) = self.cube_dimension(&runs) {
            let mut cubes = pieces(runs.clone(), &mut outputs, 1 << dimension);
            if cubes.iter_mut().all(|cube| self.try_cube(&draws, dimension, cube)) {
                return Ok(());
            }
        }
        // Without padding, columns a power of two apart would compete for the same cache sets.
        let stride = len.min((runs.end - runs.start) as usize) + 8;
        let mut values = vec![0.0; stride * self.model.input_count()];
        for (runs, mut outputs) in pieces(runs, &mut outputs, len) {
            let len = (runs.end - runs.start) as usize;
            let mut columns: Vec<_> = values.chunks_mut(stride).map(|c| &mut c[..len]).collect();
            draws.mix(runs.clone(), &mut columns);
            let columns: Vec<&[f64]> = columns.into_iter().map(|column| &*column).collect();
            self.model.evaluate(&columns, &mut outputs).map_err(|error| match error {
                ModelError::Run { point, reason } => {
                    Failure::of(self, vec![runs.start + point as u64], None, Some(reason))
                }
                error => error.into(),
            })?;
        }
        Ok(())
    }
}

impl Source for Evaluator<'_> {
    fn output_count(&self) -> usize {
        self.model.output_count()
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), Error> {
        let inputs = self.model.input_count();
        if self.model.schedules_itself() {
            let len = (LARGE_PIECE_VALUES / inputs).max(1024);
            return pieces(runs, outputs, len).into_iter().try_for_each(|p| self.evaluate(p, len));
        }
        // Four tasks for each thread balance the load. The cap bounds the memory of a task's draws.
        let balanced = (runs.end - runs.start).div_ceil(4 * rayon::current_num_threads() as u64);
        let per_row = self.plan.schedule().design().runs_per_row();
        let task = (balanced as usize).clamp(1, per_row * PIECE_VALUES.div_ceil(inputs));
        let task = task.next_multiple_of(1 << self.cube_dimension(&runs).unwrap_or(0));
        let len = (PIECE_VALUES / inputs).clamp(128, 4096);
        let tasks = pieces(runs, outputs, task).into_par_iter();
        tasks.find_map_first(|task| self.evaluate(task, len).err()).map_or(Ok(()), Err)
    }

    fn points(&self, runs: &[u64]) -> Option<Vec<Vec<f64>>> {
        Some(runs.iter().map(|&run| self.plan.point(run)).collect())
    }

    fn failure_reason(&self, run: u64) -> Option<String> {
        self.model.failure_reason(&self.plan.point(run))
    }
}
