//! Choosing the design and the number of rows for a budget.

use std::sync::Arc;

use gsa_models::Permutation;
use gsa_stats::design::{Estimator, Fast, Fixing, Full, Pairs, Radial, RbdFast, Saltelli};
use gsa_stats::{Design, Error as StatsError, Inputs, Plan, Sampler, Schedule};
use serde::{Deserialize, Serialize};

use crate::file::{DesignName, Named};
use crate::words::count;
use crate::{Error, Study, Warning};

/// What, with a study, fixes the points of one of its stages. It serialises, so that a worker can
/// make any run from the study and this.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub(crate) design: DesignName,
    pub(crate) n: u64,
    pub(crate) seed: u64,
    /// After screening, the factors that stay apart. The others form one group.
    pub(crate) kept: Option<Vec<usize>>,
}

/// A choice, and what the user is told of it.
pub(crate) struct Decision {
    pub(crate) choice: Choice,
    /// The runs that `precision` may use, those of screening included.
    pub(crate) budget: u64,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<Warning>,
}

impl DesignName {
    pub(crate) fn has_curves(self) -> bool {
        matches!(self, Self::Fast | Self::RbdFast | Self::Fixing)
    }

    /// The usual and the fewest rows. A row of the FAST family is a whole repeat of its curves.
    fn usual_and_fewest_rows(self) -> (u64, u64) {
        match self {
            Self::Fast | Self::RbdFast => (16, 4),
            Self::Fixing => (64, 8),
            _ => (1024, 32),
        }
    }
}

impl Study {
    /// The points of a stage.
    ///
    /// # Errors
    ///
    /// If the choice does not fit this study.
    pub fn plan(&self, choice: &Choice) -> Result<Plan, Error> {
        self.try_plan(choice).map_err(|error| self.blame(error))
    }

    fn try_plan(&self, choice: &Choice) -> Result<Plan, StatsError> {
        let inputs = match &choice.kept {
            Some(kept) => self
                .inputs
                .regrouped(|factor| (!kept.contains(&factor)).then(|| self.rest_name()))?,
            None => self.inputs.clone(),
        };
        let mut options = self.settings.options.clone();
        (options.n, options.seed, options.sampler) =
            (choice.n, choice.seed, self.sampler(choice.design));
        let schedule = Schedule::new(self.design(choice.design, &inputs)?, &options)?;
        Plan::with_schedule(inputs, schedule)
    }

    /// The name of the group that holds the factors that screening does not keep.
    pub(crate) fn rest_name(&self) -> String {
        let is_taken = |name: &String| {
            self.inputs.as_slice().iter().any(|i| i.name == *name || i.group.as_ref() == Some(name))
        };
        let mut name = String::from("others");
        while is_taken(&name) {
            name.push('_');
        }
        name
    }

    pub(crate) fn sampler(&self, design: DesignName) -> Sampler {
        let needs_random = design.has_curves() || design == DesignName::WindingStairs;
        self.settings.sampler.unwrap_or(if needs_random { Sampler::Random } else { Sampler::Sobol })
    }

    pub(crate) fn estimator(&self) -> Estimator {
        let usual = if self.inputs.has_dependent_factors() {
            Estimator::Jansen
        } else {
            Estimator::Symmetric
        };
        self.settings.estimator.unwrap_or(usual)
    }

    fn design(&self, name: DesignName, inputs: &Inputs) -> Result<Arc<dyn Design>, StatsError> {
        let (d, estimator, curves) =
            (inputs.factor_count(), self.estimator(), self.settings.curves);
        let design: Arc<dyn Design> = match name {
            DesignName::Auto | DesignName::Full => Arc::new(Full::new(d, estimator)?),
            DesignName::Pairs => Arc::new(Pairs::new(d)?),
            DesignName::Saltelli => Arc::new(Saltelli::new(d)?),
            DesignName::Radial => Arc::new(Radial::new(d)?),
            DesignName::Permutation => Arc::new(Permutation::new(d, estimator)?),
            DesignName::WindingStairs => Arc::new(Permutation::winding_stairs(d, estimator)?),
            DesignName::Fast => Arc::new(Fast::new(d, curves)?),
            DesignName::RbdFast => Arc::new(RbdFast::new(d, curves)?),
            DesignName::Fixing => Arc::new(Fixing::new(d, curves)?),
        };
        // With few factors the cheaper designs run every corner anyway.
        let full = Full::new(d, estimator).ok().filter(|_| !inputs.has_dependent_factors());
        Ok(full.and_then(|full| full.in_order_of(&*design)).map_or(design, |full| Arc::new(full)))
    }

    /// Whether the study has the two stages of screening.
    pub(crate) fn screened_count(&self) -> Option<usize> {
        self.settings.screen.filter(|&kept| kept.saturating_add(1) < self.inputs.factor_count())
    }

    /// The runs of `n` rows, in all stages.
    pub(super) fn cost(&self, design: DesignName, n: u64) -> Result<u64, StatsError> {
        let choice = |design, kept| Choice { design, n, seed: 0, kept };
        let runs = |choice: Choice| Ok(self.try_plan(&choice)?.run_count());
        match self.screened_count() {
            Some(kept) => {
                let second: u64 = runs(choice(design, Some((0..kept).collect())))?;
                Ok(second.saturating_add(runs(choice(DesignName::Radial, None))?))
            }
            None => runs(choice(design, None)),
        }
    }

    fn candidates(&self) -> Result<Vec<DesignName>, Error> {
        use DesignName::{Auto, Full, Pairs, Permutation, Radial};
        let is_dependent = self.inputs.has_dependent_factors();
        match (self.settings.design, self.settings.screen) {
            (_, Some(_)) if is_dependent => Err(self.refuse(
                "screen",
                "`screen` needs independent inputs: with dependence a small total does not make an \
                 input unimportant; use the `permutation` design",
            )),
            (Auto | Full, Some(_)) => Ok(vec![Full]),
            (_, Some(_)) => {
                Err(self
                    .refuse("screen", "`screen` runs `radial` and then `full`; remove `design`"))
            }
            (Auto, None) if is_dependent => Ok(vec![Full, Permutation]),
            (Auto, None) => Ok(vec![Full, Pairs, Radial]),
            (stated, None) => Ok(vec![stated]),
        }
    }

    /// Chooses the design and rows. `default_budget` holds unless the study states `max_runs`.
    pub(crate) fn decide(&self, default_budget: u64) -> Result<Decision, Error> {
        let settings = &self.settings;
        let budget = settings.max_runs.unwrap_or(default_budget);
        let candidates = self.candidates()?;
        let last = candidates[candidates.len() - 1];
        let (usual, fewest) = last.usual_and_fewest_rows();
        let least = settings.options.batches.unwrap_or(2) as u64;
        let wanted = settings.n.unwrap_or(usual.max(least));

        let fits = |design, n| self.cost(design, n).is_ok_and(|runs| runs <= budget);
        let design =
            candidates.iter().copied().find(|&design| fits(design, wanted)).unwrap_or(last);
        let wanted_runs = self.cost(design, wanted).map_err(|error| self.blame(error))?;
        let is_stated = settings.n.is_some() || settings.design != DesignName::Auto;
        let must_cut = wanted_runs > budget && (settings.max_runs.is_some() || !is_stated);
        let may_rise =
            settings.max_runs.is_some() && settings.n.is_none() && settings.precision.is_none();

        let mut n = wanted;
        if must_cut || may_rise {
            let fewest = fewest.max(least).next_power_of_two();
            let powers = (fewest.ilog2()..=32).map(|exponent| 1u64 << exponent);
            let largest = powers.take_while(|&n| fits(design, n)).last();
            n = largest.or((!must_cut).then_some(wanted)).ok_or_else(|| {
                let needed = count(self.cost(design, fewest).unwrap_or(u64::MAX));
                self.refuse("max_runs", format!(
                    "the budget of {} runs is too small: `{}` needs {needed} runs for {fewest} rows, the \
                     fewest that give a useful interval; raise `max_runs`, or put inputs in groups",
                    count(budget), design.name()
                ))
            })?;
        }

        let (mut notes, mut warnings) = (Vec::new(), Vec::new());
        if candidates.len() > 1 {
            notes.push(self.reason_for(design, &candidates, wanted, budget));
        }
        if n != wanted {
            let message = format!(
                "n = {} is the largest power of two that fits the budget of {} runs",
                count(n),
                count(budget)
            );
            match settings.n {
                Some(stated) => warnings.push(Warning::new(
                    "budget",
                    format!("{message}; the stated {} does not.", count(stated)),
                )),
                None => notes.push(message + "."),
            }
        }
        let choice = Choice { design, n, seed: settings.options.seed, kept: None };
        Ok(Decision { choice, budget, notes, warnings })
    }

    fn reason_for(
        &self,
        design: DesignName,
        candidates: &[DesignName],
        n: u64,
        budget: u64,
    ) -> String {
        let (name, budget) = (design.name(), count(budget));
        let richer: Vec<String> = candidates
            .iter()
            .take_while(|&&other| other != design)
            .map(|&other| match self.cost(other, n) {
                Ok(runs) => format!("`{}` would take {} runs", other.name(), count(runs)),
                Err(_) => format!("`{}` cannot have so many inputs", other.name()),
            })
            .collect();
        if richer.is_empty() {
            return format!(
                "Chose `{name}`, which gives every index, as it fits the budget of {budget} runs."
            );
        }
        format!(
            "Chose `{name}` for the budget of {budget} runs (`max_runs`): at {} rows, {}.",
            count(n),
            richer.join(" and ")
        )
    }
}
