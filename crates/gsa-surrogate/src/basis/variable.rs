//! The variable in which the functions of an input are written.

use crate::quadrature::Marginal;

/// An input that reaches further, in standard deviations, has long tails.
const LONGEST_REACH: f64 = 4.0;
/// The number of standard deviations at which long tails begin to be drawn in.
const SQUASH: f64 = 3.0;

/// An input or its logarithm, standardised, and perhaps with its tails drawn in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Variable {
    is_logarithm: bool,
    centre: f64,
    spread: f64,
    is_squashed: bool,
}

impl Variable {
    /// The input's own value, standardised.
    pub(super) fn plain(marginal: &Marginal) -> Self {
        Self::standardised(marginal, false)
    }

    /// A variable that is bounded, and about symmetric if a logarithm makes it so. High degrees of
    /// it have their variance where runs lie.
    pub(super) fn bounded(marginal: &Marginal) -> Self {
        let skewness = |variable: &Self| {
            marginal.expect(marginal.values.iter().map(|&x| variable.at(x).powi(3))).abs()
        };
        let plain = Self::plain(marginal);
        let logarithm = (marginal.values[0] > 0.0).then(|| Self::standardised(marginal, true));
        let variable = logarithm
            .filter(|logarithm| skewness(&plain) > 2.0 * skewness(logarithm) + 0.1)
            .unwrap_or(plain);
        let is_long = marginal.values.iter().any(|&x| variable.at(x).abs() > LONGEST_REACH);
        if !is_long {
            return variable;
        }
        // Very heavy tails rule the standard deviation, and would leave the bulk no room.
        let unit = Self { centre: 0.0, spread: 1.0, ..variable };
        let [low, centre, high] = [0.05, 0.5, 0.95].map(|score| unit.at(marginal.value(score)));
        let spread = variable.spread.min(if high > low { high - low } else { f64::INFINITY });
        Self { centre, spread, is_squashed: true, ..variable }
    }

    fn standardised(marginal: &Marginal, is_logarithm: bool) -> Self {
        let unit = Self { is_logarithm, centre: 0.0, spread: 1.0, is_squashed: false };
        let values = || marginal.values.iter().map(|&x| unit.at(x));
        let centre = marginal.expect(values()) / marginal.weights.iter().sum::<f64>();
        // In units of the mean deviation, squares neither overflow nor vanish.
        let deviation = marginal.expect(values().map(|x| (x - centre).abs()));
        let squares = marginal.expect(values().map(|x| ((x - centre) / deviation).powi(2)));
        Self { centre, spread: deviation * squares.sqrt(), ..unit }
    }

    pub(super) fn at(self, x: f64) -> f64 {
        let x = if self.is_logarithm { x.max(f64::MIN_POSITIVE).ln() } else { x };
        let z = (x - self.centre) / self.spread;
        if self.is_squashed { SQUASH * (z / SQUASH).tanh() } else { z }
    }
}
