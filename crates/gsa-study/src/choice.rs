//! A design and a number of rows, and the points that they give with a study.

use std::sync::Arc;

use gsa_stats::design::Full;
use gsa_stats::{Design, Error as StatsError, Inputs, Plan, Schedule};
use serde::{Deserialize, Serialize};

use crate::design::{DesignName, Parameters, RowMethod};
use crate::file::Settings;
use crate::noise::Noisy;
use crate::single_runs::{NOISY_ROW, SingleRuns};
use crate::{Error, Study};

/// Mixed into the seed of the screening stage. The second stage then has rows of its own, so that
/// the factors are not judged on the rows that chose them.
const SCREENING_SEED: u64 = 0x5c4e_e41e_6000_0001;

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

impl Choice {
    /// `n` rows of a `design` over all the factors, with the study's seed.
    pub(crate) fn new(study: &Study, design: DesignName, n: u64) -> Self {
        Self { design, n, seed: study.settings.options.seed, kept: None }
    }

    /// The stage that ranks the factors before this one, if the study is screened.
    pub(crate) fn screening_stage(&self, study: &Study) -> Option<Self> {
        let seed = self.seed ^ SCREENING_SEED;
        kept_count(study).map(|_| Self { design: DesignName::Radial, seed, ..self.clone() })
    }

    /// The number of runs, those of screening included.
    pub(crate) fn cost(&self, study: &Study) -> Result<u64, StatsError> {
        let runs = |choice: Self| choice.try_plan(study).map(|plan| plan.run_count());
        // Which factors are kept makes no difference to the cost.
        let kept = kept_count(study).map(|count| (0..count).collect());
        let last_stage = runs(Self { kept, ..self.clone() })?;
        Ok(last_stage.saturating_add(self.screening_stage(study).map_or(Ok(0), runs)?))
    }

    pub(crate) fn plan(&self, study: &Study) -> Result<Plan, Error> {
        self.try_plan(study).map_err(|error| study.settings.refusal(&error))
    }

    /// The plan as `sample` writes it, with any repeated runs that SALib expects.
    pub(crate) fn sample_plan(&self, study: &Study) -> Result<Plan, Error> {
        let plan = self.plan(study)?;
        if !self.design.properties().is_in_salib || study.settings.noisy {
            return Ok(plan);
        }
        let schedule = Schedule::new(self.build(study, plan.inputs())?, plan.schedule().options())?;
        Ok(Plan::with_schedule(plan.inputs().clone(), schedule)?)
    }

    fn try_plan(&self, study: &Study) -> Result<Plan, StatsError> {
        let inputs = match &self.kept {
            Some(kept) => study
                .inputs
                .regrouped(|factor| (!kept.contains(&factor)).then(|| rest_group(study)))?,
            None => study.inputs.clone(),
        };
        let mut design = self.build(study, &inputs)?;
        // With few factors the cheaper designs run every corner anyway, and so give every index.
        if matches!(self.design.properties().method, RowMethod::PickFreeze)
            && !inputs.has_dependent_factors()
            && let Ok(full) = Full::new(inputs.factor_count(), study.settings.estimator(false))
            && let Some(full) = full.in_order_of(&*design)
        {
            design = Arc::new(full);
        }
        let mut options = study.settings.options.clone();
        (options.n, options.seed) = (self.n / n_per_row(&study.settings, self.design), self.seed);
        if study.settings.noisy && self.design == DesignName::Surrogate {
            design = Arc::new(SingleRuns::with_repeats(inputs.factor_count()));
        } else if study.settings.noisy {
            design = Arc::new(Noisy::repeating_first_runs(design));
        }
        options.sampler = study.settings.sampler(self.design);
        if !matches!(self.design.properties().method, RowMethod::PickFreeze) {
            // Its intervals do not come from batches, so a stated number of batches must not limit `n`.
            options.batches = options.batches.filter(|&batches| batches as u64 <= options.n);
        }
        Plan::with_schedule(inputs, Schedule::new(design, &options)?)
    }

    fn build(&self, study: &Study, inputs: &Inputs) -> Result<Arc<dyn Design>, StatsError> {
        (self.design.properties().build)(Parameters {
            study: Some(study),
            factors: inputs.factor_count(),
            estimator: study.settings.estimator(study.inputs.has_dependent_factors()),
            curves: study.settings.curves,
        })
    }
}

/// What one row adds to `n`. That counts rows, but a surrogate's runs even if its rows have several.
pub(crate) fn n_per_row(settings: &Settings, design: DesignName) -> u64 {
    if settings.noisy && design == DesignName::Surrogate { NOISY_ROW } else { 1 }
}

/// How many factors screening keeps apart. `None` if it is not asked for, or would group none.
pub(crate) fn kept_count(study: &Study) -> Option<usize> {
    study.settings.screen.filter(|&kept| kept.saturating_add(1) < study.inputs.factor_count())
}

/// The name of the group that holds the factors that screening does not keep.
pub(crate) fn rest_group(study: &Study) -> String {
    let is_taken = |name: &String| {
        study.inputs.as_slice().iter().any(|i| i.name == *name || i.group.as_ref() == Some(name))
    };
    let mut name = String::from("others");
    while is_taken(&name) {
        name.push('_');
    }
    name
}
