//! The kinds of fit that compete, each tuned to one output.

use std::sync::Arc;

use gsa_stats::Error;

use crate::algebra::{columns, dot, mean};
use crate::basis::{Bases, Basis};
use crate::chaos::Terms;
use crate::fit::Structure;
use crate::knob;
use crate::process::{Process, Spectrum, with_product};
use crate::progress::Progress;
use crate::runs::Runs;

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
            Self::Chaos => "chaos",
        }
    }
}

/// Tunes every member to the first output of the `runs`, and reports this `part` of the work.
///
/// The kinds and their order depend on the `bases` alone. A member whose numbers broke down has no
/// structure.
pub(crate) fn tune(
    bases: &Bases,
    runs: &Runs,
    progress: &Progress<'_>,
    part: f64,
) -> Result<Vec<(Kind, Option<Structure>)>, Error> {
    let mut families = vec![
        (Kind::Spectral, Spectrum::Geometric, &bases.bounded),
        (Kind::Matern, Spectrum::Matern, &bases.matern),
    ];
    if bases.has_two_polynomial_families() {
        families.push((Kind::Spectral, Spectrum::Geometric, &bases.plain));
    }
    let step = part / (families.len() + 2) as f64;

    let inputs = screen(&bases.bounded, runs);
    let mut processes = Vec::new();
    for (kind, spectrum, family) in families {
        let kept: Vec<_> = family.iter().filter(|b| inputs.contains(&b.input)).cloned().collect();
        processes.push((kind, Process::new(spectrum, &kept).tuned(runs, progress)));
        progress.advance(step)?;
    }
    let tuned = processes.iter().filter_map(|(_, process)| process.as_ref());
    let likeliest = tuned.min_by(|a, b| a.loss.total_cmp(&b.loss)).cloned();
    let adapted = likeliest.as_ref().and_then(|process| adapt(process, runs, progress));
    progress.advance(step)?;
    // Where a product is unlikely, the procedure's answer is the adapted process.
    let product = likeliest.and_then(|process| with_product(&process, runs, progress));
    processes.push((Kind::Product, product.or_else(|| adapted.clone())));
    processes.push((Kind::Adapted, adapted));
    progress.advance(step)?;

    let structure = |process: Process| Structure::Process(process.kernel());
    let processes = processes.into_iter().map(|(kind, process)| (kind, process.map(structure)));
    let chaos = Structure::Chaos(Terms::select(&bases.plain, runs));
    Ok(processes.chain([(Kind::Chaos, Some(chaos))]).collect())
}

/// Learns the shapes along each input from a fit, and tunes again, while that gains.
fn adapt(process: &Process, runs: &Runs, progress: &Progress<'_>) -> Option<Process> {
    let mut process = process.clone();
    for _ in 0..knob("rounds", 3.0) as usize {
        let before = process.loss;
        process = process.adapted(runs)?.tuned(runs, progress)?;
        if process.loss > before - knob("gain", 2.0) {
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
