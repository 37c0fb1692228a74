//! The Ishigami function.

use std::array::from_fn;
use std::f64::consts::PI;

use gsa_core::{Cube, Model, ModelError};
use gsa_stats::Input;

use crate::builtin::uniform_inputs;
use crate::columns::map_points;
use crate::{Builtin, ParameterError, TrueIndices};

/// y = sin x1 + a sin² x2 + b x3⁴ sin x1, with each input uniform on \[−π, π\].
///
/// The third input acts only together with the first: it has no first-order effect, yet cannot be
/// fixed. The default is a = 7, b = 0.1.
///
/// ```
/// use gsa_models::{Ishigami, TrueIndices};
///
/// let model = Ishigami::default();
/// assert_eq!(model.first_order()[2], 0.0);
/// assert!((model.total()[2] - 0.2437).abs() < 1e-4);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ishigami {
    a: f64,
    b: f64,
}

impl Ishigami {
    /// The function with these coefficients.
    ///
    /// # Errors
    ///
    /// If one is NaN, or so large that the variance would overflow.
    pub fn new(a: f64, b: f64) -> Result<Self, ParameterError> {
        for (name, value) in [("a", a), ("b", b)] {
            if !(-1e100..=1e100).contains(&value) {
                let expected = "a number between -1e100 and 1e100";
                return Err(ParameterError::OutOfRange { name, value, expected });
            }
        }
        Ok(Self { a, b })
    }

    /// The three functions of one input that y is made of.
    fn parts(&self, [x1, x2, x3]: [f64; 3]) -> [f64; 3] {
        let (sine, square) = (libm::sin(x2), x3 * x3);
        [libm::sin(x1), self.a * sine * sine, 1.0 + self.b * square * square]
    }

    /// The variances of the only Sobol terms: {x1}, {x2} and {x1, x3}.
    fn terms(&self) -> [f64; 3] {
        let c = self.b * (PI * PI) * (PI * PI);
        [0.5 * (1.0 + c / 5.0) * (1.0 + c / 5.0), self.a * self.a / 8.0, 8.0 * c * c / 225.0]
    }

    fn shares(&self) -> [f64; 3] {
        self.terms().map(|term| term / self.variance())
    }
}

fn combine([first, second, third]: [f64; 3]) -> f64 {
    first * third + second
}

/// Whether `set` holds each of the three inputs, unless it holds another.
fn membership(set: &[usize]) -> Option<[bool; 3]> {
    set.iter().all(|&i| i < 3).then(|| from_fn(|i| set.contains(&i)))
}

impl Default for Ishigami {
    fn default() -> Self {
        Self { a: 7.0, b: 0.1 }
    }
}

impl Model for Ishigami {
    fn input_count(&self) -> usize {
        3
    }

    fn output_count(&self) -> usize {
        1
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        map_points(self, inputs, outputs, |x| [combine(self.parts(x))])
    }

    fn evaluate_cube(&self, cube: &Cube<'_>, outputs: &mut [&mut [f64]]) -> bool {
        let (Ok(first), Ok(second), [corners]) =
            (cube.first.try_into(), cube.second.try_into(), outputs)
        else {
            return false;
        };
        let ends = [self.parts(first), self.parts(second)];
        for (corner, y) in corners.iter_mut().enumerate() {
            *y = combine(from_fn(|i| ends[usize::from(corner & cube.masks[i] != 0)][i]));
        }
        true
    }
}

impl Builtin for Ishigami {
    fn inputs(&self) -> Vec<Input> {
        uniform_inputs(3, -PI, PI)
    }

    fn output_names(&self) -> Vec<String> {
        vec!["y".into()]
    }
}

impl TrueIndices for Ishigami {
    fn variance(&self) -> f64 {
        self.terms().iter().sum()
    }

    fn sobol(&self, set: &[usize]) -> f64 {
        let [s1, s2, s13] = self.shares();
        match membership(set) {
            Some([true, false, false]) => s1,
            Some([false, true, false]) => s2,
            Some([true, false, true]) => s13,
            Some(_) => 0.0,
            None => f64::NAN,
        }
    }

    fn first_order(&self) -> Vec<f64> {
        let [s1, s2, _] = self.shares();
        vec![s1, s2, 0.0]
    }

    fn total(&self) -> Vec<f64> {
        let [s1, s2, s13] = self.shares();
        vec![s1 + s13, s2, s13]
    }

    fn shapley(&self) -> Vec<f64> {
        let [s1, s2, s13] = self.shares();
        vec![s1 + s13 / 2.0, s2, s13 / 2.0]
    }

    fn total_interaction(&self, i: usize, j: usize) -> f64 {
        // No term has three members.
        if i == j { self.total().get(i).copied().unwrap_or(f64::NAN) } else { self.sobol(&[i, j]) }
    }
}
