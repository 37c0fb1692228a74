//! An estimate as it is written, in a terminal and on the page alike.

use std::fmt;

use gsa_result::{Interval, OutputResult, Surrogate, SurrogateKind};

use crate::digits::{self, finite};
use crate::view::ROUNDING;
use crate::words::{about, counted};

/// A number, and a remark that is set in smaller print.
#[derive(Default)]
pub(crate) struct Cell {
    pub(crate) value: String,
    /// Most often its interval; empty if there is nothing to say.
    pub(crate) aside: String,
    /// Whether it is not distinguishable from 0.
    pub(crate) may_be_zero: bool,
}

impl Cell {
    fn saying(value: String, aside: impl Into<String>) -> Self {
        Self { value, aside: aside.into(), may_be_zero: false }
    }

    /// An estimate and its interval, with so many `decimals` if it is a share.
    pub(crate) fn new(mut value: Interval, decimals: Option<usize>) -> Self {
        let has_interval = finite(value.high - value.low) > ROUNDING * value.estimate.abs();
        if !has_interval {
            (value.low, value.high) = (value.estimate, value.estimate);
        }
        let [value, low, high] = match decimals {
            Some(decimals) => digits::share(value, decimals),
            None => digits::interval(value),
        };
        Self::saying(value, if has_interval { format!("[{low}, {high}]") } else { String::new() })
    }

    /// An output's mean and variance, where they are known.
    pub(crate) fn moments(output: &OutputResult) -> Vec<(&'static str, Self)> {
        let moments = [("Mean", output.mean), ("Variance", output.variance)];
        let known = moments.into_iter().filter(|(_, value)| value.estimate.is_finite());
        known.map(|(name, value)| (name, Self::new(value, None))).collect()
    }

    /// What else of an output is one number.
    pub(crate) fn summaries(output: &OutputResult) -> Vec<(&'static str, Self)> {
        let dimension = output.mean_dimension.map(|value| Self::new(value, None));
        let dimension = dimension.map(|cell| ("Mean dimension", cell));
        let noise = output.noise.map(|share| ("Share of noise", Self::new(share, Some(3))));
        let unexplained = output.unexplained.filter(|share| share.is_finite());
        let unexplained = unexplained.map(|share| {
            ("Unexplained", Self::saying(digits::unexplained(share), "of the variance"))
        });
        dimension
            .into_iter()
            .chain(noise)
            .chain(Self::surrogate(output))
            .chain(unexplained)
            .collect()
    }

    /// How well an output's surrogate fits, and what it was worth as a control variate.
    pub(crate) fn surrogate(output: &OutputResult) -> Vec<(&'static str, Self)> {
        let Some(Surrogate { kind, r_squared, terms, gain, .. }) = output.surrogate else {
            return Vec::new();
        };
        let terms = match kind {
            // A control variate that found nothing to fit has a note, and needs no more.
            None if terms == 0 => return Vec::new(),
            None => format!("with {}", counted(terms as u64, "term")),
            Some(SurrogateKind::Chaos) => "by a polynomial chaos".into(),
            Some(_) => "by a Gaussian process".into(),
        };
        let fit = Self::saying(digits::r_squared(r_squared), terms);
        let gain = gain.filter(|gain| gain.is_finite());
        let gain = gain.map(|gain| Self::saying(about(gain) + "×", "in standard error"));
        let cells = [("Surrogate's validated R²", Some(fit)), ("Control variate's gain", gain)];
        cells.into_iter().filter_map(|(name, cell)| Some((name, cell?))).collect()
    }
}

/// As a terminal shows it. A width pads the value, so that those of a column end together.
impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = format!("{}{}", if self.may_be_zero { "~" } else { "" }, self.value);
        let width = formatter.width().unwrap_or(0);
        formatter.write_str(format!("{value:>width$} {}", self.aside).trim_end())
    }
}
