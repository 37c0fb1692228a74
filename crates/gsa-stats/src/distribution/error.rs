//! What can be wrong with a distribution's parameters.

/// A parameter that describes no distribution. Its message says how to mend it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct DistributionError {
    parameter: &'static str,
    message: String,
}

impl DistributionError {
    pub(super) fn new(parameter: &'static str, message: String) -> Self {
        Self { parameter, message }
    }

    /// The parameter at fault, by its key in a study file: `"min"`, `"sd"`, `"weights"`…
    pub fn parameter(&self) -> &'static str {
        self.parameter
    }
}

type Check = Result<(), DistributionError>;

/// Unless `holds`, says that `parameter` must be as the `rule` has it.
pub(super) fn require(holds: bool, parameter: &'static str, value: f64, rule: &str) -> Check {
    if holds {
        return Ok(());
    }
    Err(DistributionError::new(
        parameter,
        format!("`{parameter}` is {value:?}, but must be {rule}"),
    ))
}

pub(super) fn finite(parameter: &'static str, value: f64) -> Check {
    require(value.is_finite(), parameter, value, "a finite number")
}

pub(super) fn positive(parameter: &'static str, value: f64) -> Check {
    finite(parameter, value)?;
    require(value > 0.0, parameter, value, "above 0")
}

pub(super) fn spread(parameter: &'static str, value: f64) -> Check {
    finite(parameter, value)?;
    require(value >= 0.0, parameter, value, "above 0, or 0 for a constant")
}

/// A shape of the gamma or beta distribution, in the range where their quantiles are precise.
pub(super) fn shape(parameter: &'static str, value: f64) -> Check {
    positive(parameter, value)?;
    let too_small = "at least 0.001: for values so lopsided use a discrete distribution";
    require(value >= 1e-3, parameter, value, too_small)?;
    let too_large = "at most 1e7: for values so concentrated use a normal distribution";
    require(value <= 1e7, parameter, value, too_large)
}

/// Two ends, which may be infinite.
pub(super) fn ordered(min: f64, max: f64) -> Check {
    require(!min.is_nan(), "min", min, "a number")?;
    require(!max.is_nan(), "max", max, "a number")?;
    require(min <= max, "min", min, &format!("at most `max`, {max:?}: are the two swapped?"))
}

/// Two ends a finite distance apart.
pub(super) fn interval(min: f64, max: f64) -> Check {
    finite("min", min)?;
    finite("max", max)?;
    ordered(min, max)?;
    no_overflow("max", max - min)
}

pub(super) fn no_overflow(parameter: &'static str, extreme: f64) -> Check {
    if extreme.is_finite() {
        return Ok(());
    }
    let message = format!(
        "with this `{parameter}` the values overflow (beyond 1.8e308): \
         check it, or give the input in larger units"
    );
    Err(DistributionError::new(parameter, message))
}

/// A truncation that leaves nothing, because `min` is too high or else `max` too low.
pub(super) fn no_mass(min: f64, max: f64, min_is_too_high: bool) -> DistributionError {
    let (parameter, remedy) = if min_is_too_high { ("min", "lower") } else { ("max", "raise") };
    let message = format!(
        "the distribution has no probability between {min:?} and {max:?}: {remedy} `{parameter}`"
    );
    DistributionError::new(parameter, message)
}
