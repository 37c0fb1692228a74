//! The buckling strength of a plate.

use gsa_core::{Model, ModelError};
use gsa_stats::{Distribution, Input};

use crate::Builtin;
use crate::builtin::input;
use crate::columns::map_points;

/// The buckling strength of a rectangular plate, supported on four edges and compressed along one
/// axis. From Goda (2021), section 4.3.
///
/// y = (2.1/λ − 0.9/λ²)(1 − 0.75 x5/λ)(1 − 2 x2 x6/x1), with slenderness λ = (x1/x2) √(x3/x4).
///
/// | Input | | Distribution | Mean | Coefficient of variation |
/// |---|---|---|---|---|
/// | x1 | `width` | normal | 23.808 | 0.028 |
/// | x2 | `thickness` | log-normal | 0.525 | 0.044 |
/// | x3 | `yield_stress` | log-normal | 44.2 | 0.1235 |
/// | x4 | `elastic_modulus` | normal | 28,623 | 0.076 |
/// | x5 | `initial_deflection` | normal | 0.35 | 0.05 |
/// | x6 | `residual_stress` | normal | 5.25 | 0.07 |
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PlateBuckling;

fn strength([width, thickness, yield_stress, modulus, deflection, residual]: [f64; 6]) -> f64 {
    let slenderness = width / thickness * (yield_stress / modulus).sqrt();
    (2.1 - 0.9 / slenderness) / slenderness
        * (1.0 - 0.75 * deflection / slenderness)
        * (1.0 - 2.0 * thickness * residual / width)
}

impl Model for PlateBuckling {
    fn input_count(&self) -> usize {
        6
    }

    fn output_count(&self) -> usize {
        1
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        map_points(self, inputs, outputs, |x| [strength(x)])
    }
}

impl Builtin for PlateBuckling {
    fn inputs(&self) -> Vec<Input> {
        let normal = |mean, cv| Distribution::normal(mean, mean * cv);
        let log_normal = |mean, cv| Distribution::log_normal_from_moments(mean, mean * cv);
        vec![
            input("width", normal(23.808, 0.028)),
            input("thickness", log_normal(0.525, 0.044)),
            input("yield_stress", log_normal(44.2, 0.1235)),
            input("elastic_modulus", normal(28_623.0, 0.076)),
            input("initial_deflection", normal(0.35, 0.05)),
            input("residual_stress", normal(5.25, 0.07)),
        ]
    }

    fn output_names(&self) -> Vec<String> {
        vec!["y".into()]
    }
}
