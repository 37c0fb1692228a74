//! Morris's trajectories, with their outputs.

use gsa_core::Row;
use gsa_screening::{ElementaryEffects, Morris, Step};
use gsa_stats::{Plan, Source};

use crate::Error;
use crate::design::morris;
use crate::method::request::Request;
use crate::method::runs;
use crate::method::series::Weighted;

pub(crate) struct Trajectories {
    /// The moves of each trajectory. One that is `None` moves no factor.
    pub(crate) steps: Vec<Vec<Option<Step>>>,
    /// Δ, as a part of an input's levels.
    pub(crate) step_size: f64,
    /// What each factor is.
    pub(crate) movers: Vec<Mover>,
    /// One column for each output. A run that failed in it has no finite value.
    pub(crate) outputs: Vec<Vec<f64>>,
    /// Whether each trajectory makes its first run twice.
    pub(crate) has_repeats: bool,
}

/// What a step moves, which decides whether its effects have a sign.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mover {
    Number,
    Group,
    /// One input or more, of which some has categories, or is moved as if it had.
    Categories,
}

impl Mover {
    /// For a factor with these `members`, which are true if they have categories.
    pub(crate) fn of(members: impl IntoIterator<Item = bool>) -> Self {
        match Vec::from_iter(members)[..] {
            [false] => Self::Number,
            ref members if members.contains(&true) => Self::Categories,
            _ => Self::Group,
        }
    }
}

impl Trajectories {
    /// Has the runs of a `plan` made.
    pub(super) fn make(
        request: &Request,
        plan: &Plan,
        source: &mut dyn Source,
    ) -> Result<Self, Error> {
        let (inputs, options, levels) =
            (plan.inputs(), plan.schedule().options(), request.settings.levels());
        let mut outputs = vec![Vec::new(); request.outputs.len()];
        runs::extend(request, source, &mut outputs, plan.run_count())?;
        let design = morris(request.study)?;
        let steps = (0..options.n).map(|number| design.steps(Row { seed: options.seed, number }));
        let mut members = vec![Vec::new(); inputs.factor_count()];
        for (input, factor) in inputs.factor_of().iter().enumerate() {
            factor.iter().for_each(|&j| members[j].push(!design.has_fixed_step(input)));
        }
        Ok(Self {
            steps: steps.collect(),
            step_size: Morris::step_size(levels),
            movers: members.into_iter().map(Mover::of).collect(),
            outputs,
            has_repeats: request.settings.noisy,
        })
    }

    /// The runs of an `output`, trajectory by trajectory.
    fn rows(&self, output: usize) -> impl Iterator<Item = &[f64]> {
        self.outputs[output].chunks(self.outputs[output].len() / self.steps.len())
    }

    /// Each factor's effects on an `output`.
    pub(super) fn effects(&self, output: usize) -> Vec<ElementaryEffects> {
        let rows = self.rows(output).map(|row| &row[usize::from(self.has_repeats)..]);
        ElementaryEffects::along(&self.steps, rows, self.movers.len(), self.step_size)
    }

    /// The effects of a step that moves nothing.
    pub(super) fn noise(&self, output: usize) -> Option<ElementaryEffects> {
        let idle = vec![vec![Some(Step { factor: 0, direction: 1.0 })]; self.steps.len()];
        let mut effects = ElementaryEffects::along(&idle, self.rows(output), 1, self.step_size);
        effects.pop().filter(|_| self.has_repeats)
    }

    /// Each factor's effects on a series, as their root mean square over its `points`.
    pub(super) fn effects_on_series(&self, points: &[Weighted]) -> Vec<ElementaryEffects> {
        let (len, first) =
            (self.outputs[0].len() / self.steps.len(), usize::from(self.has_repeats));
        let (mut steps, mut ends) = (Vec::new(), Vec::new());
        for (row, own) in self.steps.iter().enumerate() {
            for (run, &step) in (row * len + first..).zip(own) {
                let change = |&(output, weight): &Weighted| {
                    let y = &self.outputs[output];
                    (y[run + 1] - y[run]) * (weight / points.len() as f64).sqrt()
                };
                // Each step becomes a trajectory of its own, from 0 to the size of its change.
                steps.push(vec![step]);
                ends.push([0.0, points.iter().map(change).fold(0.0, f64::hypot)]);
            }
        }
        let ends = ends.iter().map(|pair| &pair[..]);
        ElementaryEffects::along(&steps, ends, self.movers.len(), self.step_size)
    }
}
