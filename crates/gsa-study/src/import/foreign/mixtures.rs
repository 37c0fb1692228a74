//! Designs whose rows all hold the same mixtures of X and X′.
//!
//! A *slot* is a factor as the files' design has it. One that moves only constants is no factor of
//! the analysis, and the slots need not be in the order of the columns.

use std::ops::ControlFlow;
use std::sync::Arc;

use gsa_core::Row;
use gsa_stats::design::{CurveOptions, Estimator, Full};
use gsa_stats::{Design, Error as StatsError};

use super::hypothesis::{Comparison, Match, Observed, number_in_order};
use crate::Error;
use crate::design::{DesignName, Parameters};
use crate::file::Settings;
use crate::import::layout::{Arrangement, Layout, Places};
use crate::import::points::is_whole;
use crate::words::number;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Radial,
    Saltelli,
    Pairs,
    Full,
}

impl Kind {
    pub(super) const ALL: [Self; 4] = [Self::Radial, Self::Saltelli, Self::Pairs, Self::Full];

    fn name(self) -> DesignName {
        match self {
            Self::Radial => DesignName::Radial,
            Self::Saltelli => DesignName::Saltelli,
            Self::Pairs => DesignName::Pairs,
            Self::Full => DesignName::Full,
        }
    }

    pub(super) fn runs_per_row(self, d: usize) -> usize {
        match self {
            Self::Radial => d + 2,
            Self::Saltelli => 2 * d + 2,
            Self::Pairs => d * (d + 1) / 2 + 2,
            Self::Full => 2usize.saturating_pow(d as u32),
        }
    }

    /// The place of the run that takes only `slot` from X′.
    fn single(self, slot: usize) -> usize {
        if self == Self::Full { 1 << slot } else { 1 + slot }
    }

    fn design(self, d: usize, estimator: Estimator) -> Result<Arc<dyn Design>, StatsError> {
        let parameters =
            Parameters { study: None, factors: d, estimator, curves: CurveOptions::default() };
        (self.name().properties().build)(parameters)
    }

    /// The richest design that rows with `d` slots hold, for factors in these `slots`, and the
    /// places of its runs. Every kind holds the runs of `radial`, and a user who asks for that
    /// design gets exactly SALib's numbers.
    pub(super) fn richest(
        self,
        d: usize,
        slots: &[usize],
        settings: &Settings,
    ) -> Result<(Arc<dyn Design>, Places), Error> {
        let (factors, estimator) = (slots.len(), settings.estimator.unwrap_or_default());
        let mut places = vec![0];
        let kind = match settings.design {
            _ if factors <= 2 => Self::Full,
            Some(DesignName::Radial) => Self::Radial,
            _ => self,
        };
        match kind {
            Self::Full => slots.iter().for_each(|&slot| {
                places.extend_from_within(..);
                let half = places.len() / 2;
                places[half..].iter_mut().for_each(|place| *place += self.single(slot));
            }),
            _ => places.extend(slots.iter().map(|&slot| self.single(slot))),
        }
        match kind {
            Self::Full => drop(places.pop()),
            Self::Saltelli => places.extend(slots.iter().map(|slot| 1 + d + slot)),
            Self::Pairs => {
                let pair = |i: usize, j: usize| d + i * (2 * d - i - 1) / 2 + j - i;
                for (k, &i) in slots.iter().enumerate() {
                    places.extend(slots[k + 1..].iter().map(|&j| pair(i.min(j), i.max(j))));
                }
            }
            Self::Radial => {}
        }
        places.push(self.runs_per_row(d) - 1);

        let design = kind.design(factors, estimator)?;
        let full = Full::new(factors, estimator).ok().and_then(|full| full.in_order_of(&*design));
        Ok((full.map_or(design, |full| Arc::new(full)), Places::Fixed(places)))
    }
}

/// Checks every value against a design with `d` slots. The first row in which a column's X and
/// X′ differ shows its slot.
pub(super) fn compare(
    observed: &Observed,
    kind: Kind,
    d: usize,
    arrangement: Arrangement,
) -> Result<Comparison, Error> {
    let (width, len) = (observed.x.width(), arrangement.len);
    // A row can be long, so look at three of its runs before reading one.
    let probe = observed.x.read([0, 1, len - 1].map(|place| arrangement.run(1, place)))?;
    let is_mixed = |c: usize| [probe[c], probe[2 * width + c]].contains(&probe[width + c]);
    let design = (!is_whole(&probe) || (0..width).all(is_mixed))
        .then(|| kind.design(d, Estimator::default()));
    let Some(Ok(design)) = design else { return Ok(Comparison::Fails) };

    let runs = design.runs(Row { seed: 0, number: 0 });
    let (mut slots, mut expected) = (vec![None; width], vec![0.0; len]);
    let mut rows = 0;
    let breach = arrangement.scan(&observed.x, observed.watch, |row, points| {
        if !is_whole(points) {
            return ControlFlow::Continue(());
        }
        for (column, slot) in slots.iter_mut().enumerate() {
            let at = |place: usize| points[place * width + column];
            let draws = [at(0), at(len - 1)];
            if slot.is_none() && draws[0] != draws[1] {
                *slot = (0..d).find(|&slot| at(kind.single(slot)) != draws[0]);
            }
            runs.fill(slot.unwrap_or(0), &draws, 0..len, &mut expected);
            if let Some(place) = (0..len).find(|&place| at(place) != expected[place]) {
                let source = if expected[place] == draws[0] { 0 } else { len - 1 };
                let fault = format!(
                    "in {} `{}` is {}, where it should repeat the {} of {}",
                    observed.x.place(arrangement.run(row, place)),
                    observed.names[column],
                    number(at(place)),
                    number(expected[place]),
                    observed.x.place(arrangement.run(row, source))
                );
                return ControlFlow::Break(Comparison::after(rows, kind.name(), &fault, false));
            }
        }
        rows += 1;
        ControlFlow::Continue(())
    })?;
    let idle = slots.iter().position(Option::is_none);
    match (breach, idle) {
        (Some(breach), None) => return Ok(breach),
        // These may be pieces of a larger design's rows, which will tell the fault better.
        (Some(_), Some(_)) => return Ok(Comparison::Fails),
        (None, Some(idle)) => {
            let fault = format!(
                "`{}` changes only between them, never within one, as if it were no input",
                observed.names[idle]
            );
            return Ok(Comparison::after(rows, kind.name(), &fault, true));
        }
        (None, None) if rows < 2 => return Ok(Comparison::Fails),
        (None, None) => {}
    }
    let (factor_of, filled) = number_in_order(&Vec::from_iter(slots.into_iter().flatten()));
    if !observed.can_fill(filled.len(), d) {
        return Ok(Comparison::Fails);
    }
    let (design, places) = kind.richest(d, &filled, observed.settings)?;
    Ok(Comparison::Matches(Match {
        name: kind.name(),
        design,
        layout: Layout { arrangement, places },
        factor_of,
        bias: None,
    }))
}
