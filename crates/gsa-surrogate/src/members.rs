//! The kinds of fit that compete, each tuned to one output.

use std::collections::BTreeMap;
use std::sync::Arc;

use gsa_stats::Error;

use crate::algebra::{columns, dot, mean};
use crate::basis::{Bases, Basis};
use crate::chaos::Terms;
use crate::fit::Structure;
use crate::process::{Process, Spectrum, Stationary, TUNING_RUNS, with_product};
use crate::progress::Progress;
use crate::ridge::{Form, pursue};
use crate::runs::Runs;

/// A process is not worth its folds if its log-likelihood is behind by this much for each run.
const BEHIND: f64 = 0.15;
/// No more members are sought if a process has this log-likelihood for each run: its error is then too
/// small to show in a share.
const AMPLE_LIKELIHOOD: f64 = 5.0;
/// Ridges are worth their folds if they gain this part of what adaptation gains. That overstates
/// itself, since its likelihood does not pay for the shapes.
const LEAST_RIVALRY: f64 = 0.3;
/// The stages of tuning, which count alike in the progress.
const STAGES: f64 = 8.0;
/// The most rounds of adaptation, and the gain in log-likelihood that earns another.
const ADAPTATIONS: usize = 3;
const LEAST_GAIN: f64 = 2.0;
/// The most inputs of a process. What the others do is left to the chaos, or unexplained.
const MAX_INPUTS: usize = 64;
/// The degrees by which inputs are screened.
const SCREENED_DEGREES: usize = 3;

/// A kind of member of a surrogate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A Gaussian process on orthonormal polynomials. It suits smooth models.
    Spectral,
    /// A Gaussian process with a Matérn spectrum. It suits rough models, and skewed inputs.
    Matern,
    /// A Gaussian process that has learnt the model's shape along each input. It suits kinks,
    /// and models that are a few products.
    Adapted,
    /// A product of functions of one input, plus a Gaussian process for what that leaves.
    Product,
    /// A Gaussian process with a squared exponential kernel. It suits noisy outputs, and those in
    /// which everything interacts.
    Stationary,
    /// A few curves along mixtures of the inputs, plus a Gaussian process for what they leave. It
    /// suits kinks, steps and waves that lie slanted across the inputs.
    Ridge,
    /// A sparse polynomial chaos. It suits models that are a few polynomials.
    Chaos,
}

impl Kind {
    /// Its name in a result, such as `spectral`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Spectral => "spectral",
            Self::Matern => "matern",
            Self::Adapted => "adapted",
            Self::Product => "product",
            Self::Stationary => "stationary",
            Self::Ridge => "ridge",
            Self::Chaos => "chaos",
        }
    }
}

/// One member. There is a process for each family of polynomials, and ridges of each [`Form`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Bounded,
    Plain,
    Matern,
    Adapted,
    Product,
    Stationary,
    Straight,
    Curved,
    Chaos,
}

impl Role {
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Bounded | Self::Plain => Kind::Spectral,
            Self::Matern => Kind::Matern,
            Self::Adapted => Kind::Adapted,
            Self::Product => Kind::Product,
            Self::Stationary => Kind::Stationary,
            Self::Straight | Self::Curved => Kind::Ridge,
            Self::Chaos => Kind::Chaos,
        }
    }
}

/// The structure of each member for one output, but for those that are plainly behind, or whose
/// numbers broke down.
pub(crate) type Members = BTreeMap<Role, Structure>;

/// Tunes the members to the first output of the `runs`, and reports this `part` of the work.
///
/// An exact chaos needs no rivals. A fold's fit tunes only those members that the fit to all runs
/// has `kept`.
pub(crate) fn tune(
    bases: &Bases,
    runs: &Runs,
    kept: Option<&Members>,
    progress: &Progress<'_>,
    part: f64,
) -> Result<Members, Error> {
    let (chaos, is_exact) = Terms::select(&resolved(&bases.plain, runs), runs);
    let inputs = screen(&resolved(&bases.bounded, runs), runs);
    let tuner = Tuner { bases, runs, inputs, kept, progress, stage: part / STAGES };
    let mut members = if is_exact && kept.is_none() {
        progress.advance(part).map(|()| Members::new())?
    } else {
        tuner.rivals()?
    };
    members.insert(Role::Chaos, Structure::Chaos(chaos));
    Ok(members)
}

fn resolved(family: &[Arc<Basis>], runs: &Runs) -> Vec<Arc<Basis>> {
    family.iter().filter_map(|basis| basis.resolved_by(&runs.points[basis.input])).collect()
}

/// What the chaos's rivals are tuned with.
struct Tuner<'a> {
    bases: &'a Bases,
    runs: &'a Runs,
    /// The inputs that they take.
    inputs: Vec<usize>,
    kept: Option<&'a Members>,
    progress: &'a Progress<'a>,
    /// The part of the work in each stage.
    stage: f64,
}

impl Tuner<'_> {
    fn rivals(&self) -> Result<Members, Error> {
        let Self { bases, runs, progress, .. } = *self;
        let mut processes = Vec::new();
        for (role, spectrum, family) in [
            (Role::Bounded, Spectrum::Geometric, &bases.bounded),
            (Role::Plain, Spectrum::Geometric, &bases.plain),
            (Role::Matern, Spectrum::Matern, &bases.matern),
        ] {
            let is_twin = role == Role::Plain && !bases.has_two_polynomial_families();
            let new = || (!is_twin).then(|| Process::new(spectrum, &self.family(family)));
            processes.extend(self.stage(role, || new()?.tuned(runs, progress))?);
        }
        let likeliest = processes.iter().map(|(_, x)| x).min_by(|a, b| a.loss.total_cmp(&b.loss));
        let Some(base) = likeliest.cloned() else { return Ok(Members::new()) };
        let count = runs.len().min(TUNING_RUNS) as f64;
        let worst_loss = self.unless_kept(base.loss + BEHIND * count);
        processes.retain(|(_, process)| process.loss <= worst_loss);

        let adapted = self.stage(Role::Adapted, || adapt(&base, runs, progress))?;
        let adapted_loss = adapted.as_ref().map_or(base.loss, |(_, process)| process.loss);
        processes.extend(adapted);
        let product = || with_product(&base, runs, worst_loss, progress);
        processes.extend(self.stage(Role::Product, product)?);
        let structure = |(role, x): (Role, Process)| (role, Structure::Process(x.kernel()));
        let mut members = Members::from_iter(processes.into_iter().map(structure));

        if self.kept.is_none() && adapted_loss < -AMPLE_LIKELIHOOD * count {
            return progress.advance(3.0 * self.stage).map(|()| members);
        }
        members.extend(self.stage(Role::Stationary, || self.stationary(worst_loss))?);
        let worst_loss = self.unless_kept(base.loss + LEAST_RIVALRY * (adapted_loss - base.loss));
        for (role, form, family) in [
            (Role::Straight, Form::STRAIGHT, &bases.plain),
            (Role::Curved, Form::CURVED, &bases.bounded),
        ] {
            members
                .extend(self.stage(role, || self.ridges(role, form, family, &base, worst_loss))?);
        }
        Ok(members)
    }

    /// Tunes the member in this `role`, unless a fold can do without it.
    fn stage<T>(
        &self,
        role: Role,
        tune: impl FnOnce() -> Option<T>,
    ) -> Result<Option<(Role, T)>, Error> {
        let tuned = self.kept.is_none_or(|kept| kept.contains_key(&role)).then(tune).flatten();
        self.progress.advance(self.stage).map(|()| Some(role).zip(tuned))
    }

    /// The greatest `loss` of a member that is worth its folds. A fold drops none.
    fn unless_kept(&self, loss: f64) -> f64 {
        if self.kept.is_some() { f64::INFINITY } else { loss }
    }

    fn family(&self, family: &[Arc<Basis>]) -> Vec<Arc<Basis>> {
        let mut family = resolved(family, self.runs);
        family.retain(|basis| self.inputs.contains(&basis.input));
        family
    }

    fn stationary(&self, worst_loss: f64) -> Option<Structure> {
        let process = Stationary::new(self.family(&self.bases.matern), self.runs, self.progress);
        let process = process.filter(|process| process.loss <= worst_loss)?;
        process.refined(self.runs, self.progress).map(Structure::Stationary)
    }

    /// Ridges, and a process like the `base` for what they leave.
    fn ridges(
        &self,
        role: Role,
        form: Form,
        family: &[Arc<Basis>],
        base: &Process,
        worst_loss: f64,
    ) -> Option<Structure> {
        let mut family = resolved(family, self.runs);
        family.retain(|basis| base.bases().any(|other| other.input == basis.input));
        let whole = match self.kept.and_then(|kept| kept.get(&role)) {
            Some(Structure::Ridges(whole, _)) => Some(whole),
            _ => None,
        };
        let ridges = pursue(form, &family, self.runs, whole, self.progress);
        let ridges = ridges.filter(|ridges| ridges.loss <= worst_loss)?;
        let process = base.restarted().tuned(&ridges.fit(self.runs)?.left, self.progress)?;
        Some(Structure::Ridges(ridges, process.kernel()))
    }
}

/// Learns the shapes along each input from a fit, and tunes again, while that gains.
fn adapt(process: &Process, runs: &Runs, progress: &Progress<'_>) -> Option<Process> {
    let mut process = process.clone();
    for _ in 0..ADAPTATIONS {
        let before = process.loss;
        process = process.adapted(runs)?.tuned(runs, progress)?;
        if process.loss > before - LEAST_GAIN {
            break;
        }
    }
    Some(process)
}

/// The inputs that a process takes. If they are too many, matching pursuit on the lowest degrees
/// picks those with the plainest main effects.
fn screen(bases: &[Arc<Basis>], runs: &Runs) -> Vec<usize> {
    if bases.len() <= MAX_INPUTS {
        return bases.iter().map(|basis| basis.input).collect();
    }
    let lowest = |basis: &Arc<Basis>| {
        let values = basis.at(&runs.points[basis.input]);
        let unit = |column: &[f64]| -> Vec<f64> {
            let centre = mean(column);
            let norm = column.iter().map(|x| (x - centre).powi(2)).sum::<f64>().sqrt();
            column.iter().map(|x| if norm > 0.0 { (x - centre) / norm } else { 0.0 }).collect()
        };
        let units = columns(&values).take(SCREENED_DEGREES).map(unit);
        Vec::from_iter(units.map(|unit| (basis.input, unit)))
    };
    let directions: Vec<(usize, Vec<f64>)> = bases.iter().flat_map(lowest).collect();
    let (mut residuals, mut inputs) = (runs.outputs.col_as_slice(0).to_vec(), Vec::new());
    for _ in 0..4 * MAX_INPUTS {
        let pulls = directions.iter().map(|(input, unit)| (dot(unit, &residuals), input, unit));
        let strongest = pulls.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let Some((pull, input, unit)) = strongest else { break };
        residuals.iter_mut().zip(unit).for_each(|(residual, x)| *residual -= pull * x);
        if !inputs.contains(input) && inputs.len() < MAX_INPUTS {
            inputs.push(*input);
        }
    }
    inputs
}
