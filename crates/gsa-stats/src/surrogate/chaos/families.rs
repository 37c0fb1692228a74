//! The polynomials on offer for each input.

use std::sync::OnceLock;

use super::bounds::VarianceBounds;
use super::expansion::Axis;
use super::polynomials::{ENOUGH_DEGREES, Polynomials};
use crate::Inputs;

/// The most inputs that a chaos may depend on.
const MAX_AXES: usize = 256;

/// The families of polynomials that each input could be expanded in. They are built on first use,
/// since that takes thousands of quantiles.
#[derive(Clone, Debug)]
pub(crate) struct Families {
    inputs: Inputs,
    families: Vec<OnceLock<Vec<Polynomials>>>,
}

impl Families {
    pub(crate) fn new(inputs: &Inputs) -> Self {
        Self { inputs: inputs.clone(), families: vec![OnceLock::new(); inputs.as_slice().len()] }
    }

    pub(crate) fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    pub(super) fn of(&self, input: usize) -> &[Polynomials] {
        let distribution = &self.inputs.as_slice()[input].distribution;
        self.families[input].get_or_init(|| Polynomials::families(distribution))
    }

    /// The same `axes`, each with the family at position `number` of its list, or with its last if
    /// the list is shorter.
    pub(super) fn numbered(&self, number: usize, axes: &[Axis]) -> Vec<Axis> {
        let with_family = |&Axis { input, factor, .. }: &Axis| {
            let families = self.of(input);
            Axis { input, factor, polynomials: families[number.min(families.len() - 1)].clone() }
        };
        axes.iter().map(with_family).collect()
    }

    /// The axes that a fit starts from: the inputs of the factors with the largest totals, each
    /// with its first family that has enough degrees.
    pub(super) fn axes(&self, bounds: &VarianceBounds) -> Vec<Axis> {
        let factors = self.inputs.factor_of().iter().enumerate();
        let mut active: Vec<_> = factors
            .filter_map(|(input, &factor)| Some((input, factor?, bounds.of(&[factor?]))))
            .filter(|(.., bound)| *bound > 0.0)
            .collect();
        active.sort_by(|a, b| b.2.total_cmp(&a.2));
        let axis = |(input, factor, _)| {
            let first =
                self.of(input).iter().rev().max_by_key(|f| f.degree().min(ENOUGH_DEGREES))?;
            Some(Axis { input, factor, polynomials: first.clone() })
        };
        active.into_iter().filter_map(axis).take(MAX_AXES).collect()
    }
}
