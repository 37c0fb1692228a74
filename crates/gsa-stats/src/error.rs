//! What can go wrong.

use std::fmt;

use gsa_core::{Index, ModelError};

use crate::DistributionError;

/// Why a study cannot be set up, run or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of range.
    #[error("`{key}` {problem}")]
    Option {
        /// The option's name.
        key: &'static str,
        /// What is wrong with it, and what to use.
        problem: String,
    },
    /// A limit on size is passed.
    #[error("{what} is limited to {limit}, but there are {found}; {way_out}")]
    Limit {
        /// What is limited.
        what: &'static str,
        /// The limit.
        limit: usize,
        /// The size asked for.
        found: usize,
        /// What to do instead.
        way_out: &'static str,
    },
    /// There is nothing to analyse.
    #[error("no input varies; give at least one a distribution that is not a constant")]
    NoFactors,
    /// Two inputs, or an input and a group that it is not in, have one name.
    #[error("the name `{0}` stands for two things; rename one")]
    DuplicateName(String),
    /// The correlation matrix is not one.
    #[error("the correlation matrix {0}")]
    Correlation(String),
    /// The parts of a study do not fit together.
    #[error("{0}")]
    Mismatch(String),
    /// A run gave no finite number.
    #[error("{0}")]
    Failed(Box<Failure>),
    /// The model gave up.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// Too few rows are left to say how sure an estimate is.
    #[error(
        "only {kept} of {rows} rows have no failed run, too few for an interval; \
         mend the model or narrow the inputs' ranges"
    )]
    TooFewRows {
        /// The rows without a failed run.
        kept: u64,
        /// All rows.
        rows: u64,
    },
    /// The output is constant, to within its rounding, so it has no shares.
    #[error("the output has no variance: it is {value} in the runs made")]
    NoVariance {
        /// The output's value.
        value: f64,
    },
    /// The outputs span too many orders of magnitude for their squares to be summed.
    #[error("the output ranges too widely for its variance to be held; analyse its logarithm")]
    Overflow,
    /// The design does not estimate this index.
    #[error("the `{design}` design gives no `{}` index{}", index.name(), if *of_this_set { " of this set" } else { "" })]
    NotGiven {
        /// The design's name.
        design: String,
        /// The kind of index asked for.
        index: Index,
        /// Whether it gives that kind for other sets.
        of_this_set: bool,
    },
    /// The parameters given for an input describe no distribution.
    #[error("input `{input}`: {problem}")]
    #[non_exhaustive]
    Distribution {
        /// The input's name.
        input: String,
        /// What is wrong with its parameters.
        problem: DistributionError,
    },
    /// An index was asked for under a name that is not a factor's.
    #[error("`{name}` has no index: {hint}")]
    #[non_exhaustive]
    UnknownName {
        /// The name.
        name: String,
        /// What it stands for instead, or which names there are.
        hint: String,
    },
}

impl Error {
    pub(crate) fn option(key: &'static str, problem: impl Into<String>) -> Self {
        Self::Option { key, problem: problem.into() }
    }

    pub(crate) fn check_limit(
        what: &'static str,
        limit: usize,
        found: usize,
        way_out: &'static str,
    ) -> Result<(), Self> {
        if found <= limit { Ok(()) } else { Err(Self::Limit { what, limit, found, way_out }) }
    }
}

/// The first runs that gave no finite number.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// Their [numbers](crate::Source::number), from 0. There is at least one.
    pub runs: Vec<u64>,
    /// The inputs of each, if known.
    pub points: Option<Vec<Vec<f64>>>,
    /// Which output of the first was not finite, and its value.
    pub output: Option<(usize, f64)>,
    /// The model's own account of the first.
    pub reason: Option<String>,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "run {} failed", self.runs.first().unwrap_or(&0))?;
        if let Some(point) = self.points.as_ref().and_then(|points| points.first()) {
            write!(f, " at {point:?}")?;
        }
        match (&self.reason, self.output) {
            (Some(reason), _) => write!(f, ": {reason}"),
            (None, Some((output, value))) => write!(f, ": output {output} is {value}"),
            (None, None) => Ok(()),
        }
    }
}
