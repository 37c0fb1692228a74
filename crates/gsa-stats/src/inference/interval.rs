//! An estimate and its confidence interval.

use std::fmt;

use gsa_core::Form;

/// An estimate, with its standard error and confidence interval.
///
/// With many rows the interval is about value ± t·se, where t is the quantile of Student's
/// distribution for the [level](crate::Options::level), with one degree of freedom less than there
/// are batches. With few it is lopsided, since it allows for skew. That of a share stays within
/// what a share can be, as far as the estimate does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate. It may be negative although the truth is not.
    #[cfg_attr(feature = "serde", serde(rename = "estimate"))]
    pub value: f64,
    /// Its standard error. An exact 0 with no error means that no effect was seen in any row.
    pub se: f64,
    /// The lower end of its interval.
    pub low: f64,
    /// The upper end of its interval.
    pub high: f64,
}

impl Estimate {
    /// For the crates that estimate by other methods.
    #[doc(hidden)]
    pub fn new(value: f64, se: f64, low: f64, high: f64) -> Self {
        Self { value, se, low, high }
    }

    /// The interval that reaches `critical` standard errors to each side.
    ///
    /// A sum of squares is skewed to the right: when it comes out too small, so does its standard
    /// error. Its interval is therefore taken on the logarithmic scale.
    pub(super) fn around(value: f64, se: f64, critical: f64, form: Form) -> Self {
        let half_width = critical * se;
        if form == Form::Squares && value > 0.0 {
            let factor = (half_width / value).exp();
            Self { value, se, low: value / factor, high: value * factor }
        } else {
            Self { value, se, low: value - half_width, high: value + half_width }
        }
    }

    pub(super) fn map(self, f: impl Fn(f64) -> f64) -> Self {
        Self { value: f(self.value), se: f(self.se), low: f(self.low), high: f(self.high) }
    }
}

/// `value [low, high]`. Unless a precision is given, it shows two digits of the interval's reach.
impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { value, low, high, .. } = *self;
        if let Some(decimals) = f.precision() {
            return write!(f, "{value:.decimals$} [{low:.decimals$}, {high:.decimals$}]");
        }
        let reach = f64::max(value - low, high - value);
        if !(reach.is_finite() && reach > 0.0) {
            return write!(f, "{value} [{low}, {high}]");
        }
        let exponent = |x: f64| x.log10().floor() as i32;
        let (first_digit, last_digit) = (exponent(value.abs().max(reach)), exponent(reach) - 1);
        if (-4..6).contains(&first_digit) {
            let decimals = (-last_digit).max(0) as usize;
            write!(f, "{value:.decimals$} [{low:.decimals$}, {high:.decimals$}]")
        } else {
            let digits = (first_digit - last_digit) as usize;
            write!(f, "{value:.digits$e} [{low:.digits$e}, {high:.digits$e}]")
        }
    }
}
