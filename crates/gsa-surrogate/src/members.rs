//! The kinds of fit that compete, each tuned to one output.

use std::sync::Arc;

use gsa_stats::Error;

use crate::algebra::{columns, dot, mean};
use crate::basis::{Bases, Basis};
use crate::chaos::Terms;
use crate::fit::Structure;
use crate::process::{Process, Spectrum, TUNING_RUNS, with_product};
use crate::progress::Progress;
use crate::ridge::{Form, Ridges, pursue};
use crate::runs::Runs;

/// The members. There is a process for each family of polynomials, and ridges of each [`Form`].
pub(crate) const KINDS: [Kind; 8] = [
    Kind::Spectral,
    Kind::Spectral,
    Kind::Matern,
    Kind::Adapted,
    Kind::Product,
    Kind::Ridge,
    Kind::Ridge,
    Kind::Chaos,
];
/// The places of the ridges among them.
const STRAIGHT: usize = 5;
const CURVED: usize = 6;
/// A process is not worth its folds if its log-likelihood is behind by this much for each run.
const BEHIND: f64 = 0.15;
/// No ridges are sought if a process has this log-likelihood for each run: its error is then too
/// small to show in a share.
const NEARLY_EXACT: f64 = 5.0;
/// Ridges are worth their folds if they gain this part of what adaptation gains. That overstates
/// itself, since its likelihood does not pay for the shapes.
const LEAST_RIVALRY: f64 = 0.3;
/// The stages of tuning, which count alike in the progress.
const STAGES: f64 = 6.0;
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
            Self::Ridge => "ridge",
            Self::Chaos => "chaos",
        }
    }
}

/// The structure of each member for one output, in the order of [`KINDS`]. A member has none if it
/// is plainly behind, or its numbers broke down.
pub(crate) type Members = [Option<Structure>; KINDS.len()];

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
    let resolved = |family: &[Arc<Basis>]| -> Vec<_> {
        family.iter().filter_map(|basis| basis.resolved_by(&runs.points[basis.input])).collect()
    };
    let (chaos, is_exact) = Terms::select(&resolved(&bases.plain), runs);
    let [wants_bounded, wants_plain, wants_matern, wants_adapted, wants_product, ..] =
        kept.map_or([!is_exact; KINDS.len()], |kept| kept.each_ref().map(Option::is_some));
    let inputs = screen(&resolved(&bases.bounded), runs);
    let process = |spectrum: Spectrum, family: &[Arc<Basis>]| {
        let mut family = resolved(family);
        family.retain(|basis| inputs.contains(&basis.input));
        Process::new(spectrum, &family).tuned(runs, progress)
    };
    let step = |is_wanted: bool, tune: &dyn Fn() -> Option<Process>| {
        let tuned = is_wanted.then(tune).flatten();
        progress.advance(part / STAGES).map(|()| tuned)
    };

    let wants_plain = wants_plain && bases.has_two_polynomial_families();
    let first = [
        step(wants_bounded, &|| process(Spectrum::Geometric, &bases.bounded))?,
        step(wants_plain, &|| process(Spectrum::Geometric, &bases.plain))?,
        step(wants_matern, &|| process(Spectrum::Matern, &bases.matern))?,
    ];
    let likeliest = first.iter().flatten().min_by(|a, b| a.loss.total_cmp(&b.loss)).cloned();
    let worst_loss = match (&likeliest, kept) {
        (Some(best), None) => best.loss + BEHIND * runs.len().min(TUNING_RUNS) as f64,
        _ => f64::INFINITY,
    };
    let adapted = step(wants_adapted, &|| adapt(likeliest.as_ref()?, runs, progress))?;
    let product =
        step(wants_product, &|| with_product(likeliest.as_ref()?, runs, worst_loss, progress))?;

    let ridges = |form: Form, family: &[Arc<Basis>], whole: Option<&Option<Structure>>| {
        let base = likeliest.as_ref()?;
        let mut family = resolved(family);
        family.retain(|basis| base.bases().any(|other| other.input == basis.input));
        let ridges = match whole {
            None => rival_ridges(
                form,
                &family,
                [base, adapted.as_ref().unwrap_or(base)],
                runs,
                progress,
            ),
            Some(Some(Structure::Ridges(whole, _))) => {
                pursue(form, &family, runs, Some(whole), progress)
            }
            Some(_) => None,
        }?;
        let process = base.restarted().tuned(&ridges.fit(runs)?.left, progress)?;
        Some(Structure::Ridges(ridges, process.kernel()))
    };
    let straight = ridges(Form::STRAIGHT, &bases.plain, kept.map(|kept| &kept[STRAIGHT]));
    let curved = ridges(Form::CURVED, &bases.bounded, kept.map(|kept| &kept[CURVED]));
    progress.advance(part / STAGES)?;

    let [bounded, plain, matern] = first.map(|process| process.filter(|x| x.loss <= worst_loss));
    let [bounded, plain, matern, adapted, product] = [bounded, plain, matern, adapted, product]
        .map(|process| Some(Structure::Process(process?.kernel())));
    Ok([bounded, plain, matern, adapted, product, straight, curved, Some(Structure::Chaos(chaos))])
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

/// The ridges of this `form`, if they can rival the likeliest process and its adaptation.
fn rival_ridges(
    form: Form,
    bases: &[Arc<Basis>],
    [likeliest, adapted]: [&Process; 2],
    runs: &Runs,
    progress: &Progress<'_>,
) -> Option<Ridges> {
    if adapted.loss < -NEARLY_EXACT * runs.len().min(TUNING_RUNS) as f64 {
        return None;
    }
    let worst_loss = likeliest.loss + LEAST_RIVALRY * (adapted.loss - likeliest.loss);
    pursue(form, bases, runs, None, progress).filter(|ridges| ridges.loss <= worst_loss)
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
