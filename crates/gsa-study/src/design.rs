//! The designs that a study can name, and all that the study needs to know of each.
//!
//! A new design is one entry of the table at the end of this file.

use std::sync::Arc;

use gsa_screening::Morris;
use gsa_stats::design::{
    CurveOptions, Estimator, Fast, Fixing, Full, Pairs, Permutation, Radial, RbdFast, Saltelli,
};
use gsa_stats::{Design, Error as StatsError, Sampler};
use serde::{Deserialize, Serialize};

use crate::Study;
use crate::single_runs::SingleRuns;

/// The most factors that a surrogate is fitted to.
pub(crate) const MAX_SURROGATE_FACTORS: usize = gsa_stats::design::MAX_PAIR_FACTORS;
/// With fewer rows of a pick-freeze design, a surrogate fitted to the same runs is nearly always the
/// more precise.
pub(crate) const FEW_ROWS_FOR_PICK_FREEZE: u64 = 256;

/// What a design is built from.
#[derive(Clone, Copy)]
pub(crate) struct Parameters<'a> {
    /// Another tool's rows have none.
    pub(crate) study: Option<&'a Study>,
    pub(crate) factors: usize,
    pub(crate) estimator: Estimator,
    pub(crate) curves: CurveOptions,
}

/// The methods that analyse the rows of a design.
#[derive(Clone, Copy)]
pub(crate) enum RowMethod {
    PickFreeze,
    Surrogate,
    Morris,
}

pub(crate) struct Properties {
    pub(crate) build: fn(Parameters) -> Result<Arc<dyn Design>, StatsError>,
    pub(crate) method: RowMethod,
    /// The rows when the study states neither `n` nor `max_runs`.
    pub(crate) usual_rows: u64,
    /// The fewest rows that give a useful interval.
    pub(crate) fewest_rows: u64,
    /// The sampler when the study states none.
    pub(crate) sampler: Sampler,
    /// Whether a row follows search curves, as in the FAST family. Such designs are biased.
    pub(crate) has_curves: bool,
    /// Whether the seed decides what a run stands for, so that outputs alone cannot be analysed.
    pub(crate) has_seeded_layout: bool,
    /// Whether SALib has it too. Its sample then keeps the runs that coincide when there are one or
    /// two factors, because SALib finds a run by its place.
    pub(crate) is_in_salib: bool,
    pub(crate) takes_control_variate: bool,
}

/// Every row holds the same mixtures of two draws.
const MIXTURES: Properties = Properties {
    build: |p| shared(Full::new(p.factors, p.estimator)),
    method: RowMethod::PickFreeze,
    usual_rows: 1024,
    fewest_rows: 32,
    sampler: Sampler::Sobol,
    has_curves: false,
    has_seeded_layout: false,
    is_in_salib: false,
    takes_control_variate: true,
};

/// A row is a whole repeat of the curves, with new phases, so few rows are needed.
const CURVES: Properties = Properties {
    usual_rows: 16,
    fewest_rows: 4,
    sampler: Sampler::Random,
    has_curves: true,
    has_seeded_layout: true,
    takes_control_variate: false,
    ..MIXTURES
};

fn shared(
    design: Result<impl Design + 'static, StatsError>,
) -> Result<Arc<dyn Design>, StatsError> {
    Ok(Arc::new(design?))
}

/// Morris's design. Unlike the others, it must know the inputs of its `study`.
pub(crate) fn morris(study: Option<&Study>) -> Result<Morris, StatsError> {
    let study = study.expect("another tool's trajectories are read, and never laid out");
    let inputs = study.inputs.as_slice();
    let has_words = |&input: &usize| !study.categories(&inputs[input].name).is_empty();
    let morris = Morris::new(study.inputs.clone(), study.settings.levels())?;
    Ok(morris.with_categories((0..inputs.len()).filter(has_words)))
}

macro_rules! designs {
    ($($variant:ident = $name:literal { $($property:tt)* })*) => {
        /// A design, by name. A serialised [`Choice`](crate::Choice) holds the variants' names, so
        /// they cannot change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub(crate) enum DesignName {
            $($variant,)*
        }

        impl DesignName {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];
            /// The help of the `design` key.
            pub(crate) const HELP: &str = concat!("auto", $(", ", $name,)* " [default: auto]");

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub(crate) fn properties(self) -> Properties {
                match self {
                    $(Self::$variant => Properties { $($property)* },)*
                }
            }
        }
    };
}

designs! {
    Full = "full" { ..MIXTURES }
    Pairs = "pairs" { build: |p| shared(Pairs::new(p.factors)), ..MIXTURES }
    Saltelli = "saltelli" {
        build: |p| shared(Saltelli::new(p.factors)),
        is_in_salib: true,
        ..MIXTURES
    }
    Radial = "radial" { build: |p| shared(Radial::new(p.factors)), is_in_salib: true, ..MIXTURES }
    Permutation = "permutation" {
        build: |p| shared(Permutation::new(p.factors, p.estimator)),
        has_seeded_layout: true,
        ..MIXTURES
    }
    WindingStairs = "winding-stairs" {
        build: |p| shared(Permutation::winding_stairs(p.factors, p.estimator)),
        sampler: Sampler::Random,
        has_seeded_layout: true,
        takes_control_variate: false,
        ..MIXTURES
    }
    Fast = "fast" { build: |p| shared(Fast::new(p.factors, p.curves)), ..CURVES }
    RbdFast = "rbd-fast" { build: |p| shared(RbdFast::new(p.factors, p.curves)), ..CURVES }
    Fixing = "fixing" {
        build: |p| shared(Fixing::new(p.factors, p.curves)),
        usual_rows: 64,
        fewest_rows: 8,
        ..CURVES
    }
    Surrogate = "surrogate" {
        build: |p| Ok(Arc::new(SingleRuns::new(p.factors))),
        method: RowMethod::Surrogate,
        usual_rows: 256,
        fewest_rows: 16,
        sampler: Sampler::SobolSingle,
        has_seeded_layout: true,
        takes_control_variate: false,
        ..MIXTURES
    }
    Morris = "morris" {
        build: |p| shared(morris(p.study)),
        method: RowMethod::Morris,
        usual_rows: 20,
        fewest_rows: 2,
        sampler: Sampler::Random,
        has_seeded_layout: true,
        takes_control_variate: false,
        ..MIXTURES
    }
}
