//! Bacteria and their temperate phage.

use std::f64::consts::LN_10;

use gsa_core::{Model, ModelError};
use gsa_stats::{Distribution, Input};
use ivp::methods::{DOPRI5, RADAU, Tolerance};
use ivp::prelude::{ControlFlag, FirstOrderSystem, Matrix, MatrixStorage, StepInterpolant};
use ivp::solout::SolOut;

use crate::Builtin;
use crate::builtin::input;
use crate::columns::map_points;

const HOURS: f64 = 500.0;
const INPUTS: [&str; 10] = ["r", "k", "d", "a", "x", "g", "l", "y", "L0", "S0"];
const OUTPUTS: [&str; 6] = ["L", "S", "Sl", "Q", "V", "N"];
/// An explicit step costs a twentieth of an implicit one, and this many see most runs through their
/// first growth and epidemic. What is left is slow and stiff.
const EXPLICIT_STEPS: usize = 70;
/// Far more than any run within the inputs' ranges takes.
const MAX_IMPLICIT_STEPS: usize = 10_000;

/// *E. coli* and phage λ in the gut: the model of De Paepe et al. (2016), as Mazo & Tournier state
/// it. Needs the feature `ode`.
///
/// Lysogens L, susceptible cells S, new lysogens Sl, latent cells Q and free phage V start from
/// (L0, S0, 0, 0, 0). With N = L + S + Sl and G = r(1 − N/k):
///
/// ```text
/// L′  = (G − x − d) L                 Q′ = x (L + Sl) + (1 − g) a V S − (l + d) Q
/// S′  = (G − a V − d) S               V′ = y l Q − a V (N + Q) − d V
/// Sl′ = (G − x − d) Sl + g a V S
/// ```
///
/// The inputs are `r k d a x g l y L0 S0`. The outputs `L S Sl Q V N` are log₁₀(1 + population) at
/// 500 hours, typically within 10⁻⁵ of the exact solution. The ranges of the inputs, the logarithm
/// and the horizon are reconstructed so as to agree with the findings of Mazo & Tournier.
///
/// A run fails, with NaN outputs, if an input is negative, if k, L0 or S0 is 0, or if the solver
/// gives up.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PhageLambda;

/// The equations for (ln L, ln S, Sl, Q, V). The logarithms keep tiny populations positive.
struct Equations {
    /// The inputs from `r` to `y`.
    rates: [f64; 8],
}

fn populations(state: &[f64]) -> [f64; 5] {
    [state[0].exp(), state[1].exp(), state[2], state[3], state[4]]
}

impl FirstOrderSystem for Equations {
    fn derivative(&self, _time: f64, state: &[f64], slopes: &mut [f64]) {
        let [r, k, d, a, x, g, l, y] = self.rates;
        let [lysogens, s, sl, q, v] = populations(state);
        let n = lysogens + s + sl;
        let growth = r - r / k * n - d;
        let infections = a * v * s;
        slopes.copy_from_slice(&[
            growth - x,
            growth - a * v,
            (growth - x) * sl + g * infections,
            x * (lysogens + sl) + (1.0 - g) * infections - (l + d) * q,
            y * l * q - a * v * (n + q) - d * v,
        ]);
    }

    fn jac(&self, _time: f64, state: &[f64], jacobian: &mut Matrix) {
        let [r, k, d, a, x, g, l, y] = self.rates;
        let [lysogens, s, sl, q, v] = populations(state);
        let n = lysogens + s + sl;
        let (c, av) = (-r / k, a * v);
        let rows = [
            [c * lysogens, c * s, c, 0.0, 0.0],
            [c * lysogens, c * s, c, 0.0, -a],
            [c * lysogens * sl, (c * sl + g * av) * s, r + c * (n + sl) - d - x, 0.0, g * a * s],
            [x * lysogens, (1.0 - g) * av * s, x, -l - d, (1.0 - g) * a * s],
            [-av * lysogens, -av * s, -av, y * l - av, -a * (n + q) - d],
        ];
        for (i, row) in rows.into_iter().enumerate() {
            row.into_iter().enumerate().for_each(|(j, entry)| jacobian[(i, j)] = entry);
        }
    }
}

/// Keeps the latest state, and nothing of the way there.
struct Latest {
    time: f64,
    state: [f64; 5],
}

impl Latest {
    /// A solver that lands a rounding error short of the horizon calls the step left too small, so
    /// the time decides and not its status.
    fn has_arrived(&self) -> bool {
        HOURS - self.time < 1e-9
    }
}

impl SolOut for Latest {
    fn solout(
        &mut self,
        _previous_time: f64,
        time: &mut f64,
        state: &mut [f64],
        _between: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        self.time = *time;
        self.state.copy_from_slice(state);
        ControlFlag::Continue
    }
}

fn check(point: &[f64]) -> Result<(), String> {
    for (name, &value) in INPUTS.into_iter().zip(point) {
        let may_be_zero = !matches!(name, "k" | "L0" | "S0");
        if !(value.is_finite() && (value > 0.0 || (value == 0.0 && may_be_zero))) {
            let sign = if may_be_zero { "not negative" } else { "positive" };
            return Err(format!("`{name}` is {value:?}, and must be finite and {sign}"));
        }
    }
    Ok(())
}

/// The relative and absolute tolerances. For a logarithm, the absolute one is what matters. The
/// phage is followed far below one particle, since an epidemic can start again from what is left.
fn tolerances(t: f64) -> [Tolerance; 2] {
    let trace = t * 1e-12;
    [[t / 100.0, t / 100.0, t, t, t], [t, t, trace, trace, trace]]
        .map(|each| Tolerance::Vector(each.into()))
}

/// The state at the horizon, by Dormand–Prince and then Radau IIA.
fn integrate(equations: &Equations, start: [f64; 5]) -> Option<[f64; 5]> {
    let mut latest = Latest { time: 0.0, state: start };
    let explicit = DOPRI5 { max_steps: EXPLICIT_STEPS, dense_output: false, ..DOPRI5::default() };
    let [relative, absolute] = tolerances(1e-4);
    explicit.solve(equations, 0.0, &start, HOURS, relative, absolute, Some(&mut latest)).ok()?;
    if latest.has_arrived() {
        return Some(latest.state);
    }

    let Latest { time, state } = latest;
    let implicit = RADAU {
        mass_storage: MatrixStorage::Identity,
        // The solver fails if its first step is also its last.
        first_step: Some(f64::min(4.0, (HOURS - time) / 2.0)),
        max_steps: MAX_IMPLICIT_STEPS,
        dense_output: false,
        ..RADAU::default()
    };
    let [relative, absolute] = tolerances(3e-4);
    implicit.solve(equations, time, &state, HOURS, relative, absolute, Some(&mut latest)).ok()?;
    latest.has_arrived().then_some(latest.state)
}

fn run(point: [f64; 10]) -> Result<[f64; 6], String> {
    check(&point)?;
    let [rates @ .., l0, s0] = point;
    let outputs = integrate(&Equations { rates }, [l0.ln(), s0.ln(), 0.0, 0.0, 0.0]).map(|end| {
        // A population that has died out can end a little below 0, within the tolerance.
        let [l, s, sl, q, v] = populations(&end).map(|size| size.clamp(0.0, f64::INFINITY));
        [l, s, sl, q, v, l + s + sl].map(|size| size.ln_1p() / LN_10)
    });
    let finite = outputs.filter(|outputs| outputs.iter().all(|y| y.is_finite()));
    finite.ok_or_else(|| format!("the ODE solver gave up before {HOURS} hours"))
}

impl Model for PhageLambda {
    fn input_count(&self) -> usize {
        INPUTS.len()
    }

    fn output_count(&self) -> usize {
        OUTPUTS.len()
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        map_points(self, inputs, outputs, |point| run(point).unwrap_or([f64::NAN; 6]))
    }

    fn failure_reason(&self, point: &[f64]) -> Option<String> {
        run(point.try_into().ok()?).err()
    }
}

impl Builtin for PhageLambda {
    fn inputs(&self) -> Vec<Input> {
        let distributions = [
            Distribution::uniform(0.25, 2.0),
            Distribution::log_uniform(1e9, 1e10),
            Distribution::uniform(0.05, 0.45),
            Distribution::log_uniform(1e-10, 1e-8),
            Distribution::log_uniform(1e-3, 0.1),
            Distribution::log_uniform(0.01, 1.0),
            Distribution::uniform(0.5, 1.5),
            Distribution::log_uniform(3.0, 100.0),
            Distribution::log_uniform(1e5, 1e7),
            Distribution::log_uniform(1e5, 1e7),
        ];
        INPUTS.into_iter().zip(distributions).map(|(name, law)| input(name, law)).collect()
    }

    fn output_names(&self) -> Vec<String> {
        OUTPUTS.map(String::from).into()
    }
}
