//! How intervals and tests allow for what the batches cannot show.
//!
//! The constants are empirical, from the models of the calibration study.

use super::tails::Tails;

/// The usual part of the correction for skew. Fieller's method has already allowed for the skew that
/// the variance shares.
const USUAL_SKEW: f64 = 0.5;
/// The grain of a rare event, times the number of runs that met it.
const GRAIN: f64 = 0.4;
/// Under a control variate, the excess kurtosis that doubles the squared error.
const DOUBLING_KURTOSIS: f64 = 10.0;
const MAX_STRETCH: f64 = 4.0;
/// The excess kurtosis from which [`Allowances::unseen`] is 1.
const UNSEEN_KURTOSIS: f64 = 4.0;
/// The stretch that a `contribution` test gains for each unit of √(excess kurtosis / runs).
const CONTRIBUTION_STRETCH: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Allowances {
    /// Student's t is so many times as wide as usual.
    pub(super) stretch: f64,
    /// The part of the correction for skew that is made.
    pub(super) skew: f64,
    /// A share s gains this times s·(1 − s)·Var v in its squared error. A tail that a control
    /// variate has missed may belong to any input, even one whose own batches agree closely.
    pub(super) unseen: f64,
    /// For a rare event, what se(s₀)² gains for each unit of |s − s₀|, as in Wilson's interval of a
    /// count. A share can then seem exact only because no row met the case that would move it.
    pub(super) grain: f64,
}

impl Allowances {
    pub(super) fn plain(tails: Tails) -> Self {
        let grain = tails.events.map_or(0.0, |events| GRAIN / events);
        Self { stretch: 1.0, skew: USUAL_SKEW, unseen: 0.0, grain }
    }

    /// A control variate fits worst in the tails, and worse yet where no run has been.
    pub(super) fn of_control_variate(tails: Tails) -> Self {
        let excess = tails.excess_kurtosis();
        Self {
            stretch: (1.0 + excess / DOUBLING_KURTOSIS).sqrt().min(MAX_STRETCH),
            skew: 1.0,
            unseen: (excess / UNSEEN_KURTOSIS).min(1.0),
            ..Self::plain(tails)
        }
    }

    /// For the test that some terms hold most of the variance. The rest often lies in the tails, so
    /// a sample that misses those flatters the terms, and shows little spread too.
    pub(super) fn for_contribution(self, tails: Tails) -> Self {
        let doubt = CONTRIBUTION_STRETCH * (tails.excess_kurtosis() / tails.runs).sqrt();
        Self { stretch: self.stretch * (1.0 + doubt), skew: 1.0, ..self }
    }

    /// For a sum of outputs, each with its part of the sum's variance.
    pub(super) fn pooled(parts: &[(f64, Self)]) -> Self {
        let mean = |of: fn(&Self) -> f64| parts.iter().map(|(part, own)| part * of(own)).sum();
        Self {
            stretch: mean(|own| own.stretch),
            skew: mean(|own| own.skew),
            unseen: mean(|own| own.unseen),
            // The sum is a rare event only if every output is.
            grain: parts.iter().map(|(_, own)| own.grain).fold(f64::INFINITY, f64::min),
        }
    }
}
