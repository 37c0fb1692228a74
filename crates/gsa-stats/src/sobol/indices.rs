//! The indices of one output, looked up by name.

use gsa_core::{Index, Sets};

use crate::design::MAX_PAIR_FACTORS;
use crate::{Error, Estimate, Estimates, Inputs, Plan};

/// Shares that rounding alone moves by more than this get a warning.
const NOTABLE_ROUNDING: f64 = 1e-3;
/// The most names that an error lists.
const LISTED_NAMES: usize = 10;

/// The sensitivity indices of one output Y, as shares of its variance. [`Sobol`](crate::Sobol)
/// makes them.
///
/// A name is that of an input, or of a group. `Display` prints a table, largest first.
///
/// With the feature `serde` it is `Serialize`. The fields are `designs`, `rows`, `runs`, `seed`,
/// `level`, `mean`, `variance`, `warnings`, and a list for each kind of index that was estimated,
/// under its accessor's name. An entry has `inputs`, `estimate`, `se`, `low` and `high`.
#[derive(Clone, Debug)]
pub struct Indices {
    pub(super) inputs: Inputs,
    pub(super) designs: Vec<String>,
    pub(super) rows: u64,
    pub(super) runs: u64,
    pub(super) seed: u64,
    pub(super) level: f64,
    mean: Estimate,
    variance: Estimate,
    lists: Vec<(Kind, Vec<Estimate>)>,
    warnings: Vec<String>,
}

/// A kind of index that is looked up by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    FirstOrder,
    Total,
    Shapley,
    SecondOrder,
    TotalInteraction,
}

impl Kind {
    pub(super) const ALL: [Self; 5] =
        [Self::FirstOrder, Self::Total, Self::Shapley, Self::SecondOrder, Self::TotalInteraction];

    pub(super) fn name(self) -> &'static str {
        if self == Self::SecondOrder { "second_order" } else { self.index().name() }
    }

    /// What the entries of its list stand for, among so many `factors`.
    pub(super) fn sets(self, factors: usize) -> Sets {
        if self.is_of_pairs() { Sets::Pairs(factors) } else { Sets::Singles(factors) }
    }

    fn is_of_pairs(self) -> bool {
        matches!(self, Self::SecondOrder | Self::TotalInteraction)
    }

    /// The list of a design that holds it.
    fn index(self) -> Index {
        match self {
            Self::FirstOrder => Index::FirstOrder,
            Self::Total => Index::Total,
            Self::Shapley => Index::Shapley,
            Self::SecondOrder => Index::Sobol,
            Self::TotalInteraction => Index::TotalInteraction,
        }
    }
}

impl Indices {
    /// Var E(Y | Xⱼ) / Var Y: what the input explains alone. It is the part of the variance that
    /// would go, on average, if the input's true value were learnt.
    ///
    /// # Errors
    ///
    /// If the name is unknown, or there are more than 10 factors and some are dependent.
    pub fn first_order(&self, name: &str) -> Result<Estimate, Error> {
        self.get(Kind::FirstOrder, &[name])
    }

    /// E Var(Y | all but Xⱼ) / Var Y: what the input explains alone and with others. An
    /// independent input whose total is near 0 can be fixed at any value.
    ///
    /// # Errors
    ///
    /// If the name is unknown, or there are more than 10 factors and some are dependent.
    pub fn total(&self, name: &str) -> Result<Estimate, Error> {
        self.get(Kind::Total, &[name])
    }

    /// The Shapley effect: the input's own effect, plus an equal part of each interaction that it
    /// is in. The effects sum to 1. Rank dependent inputs by this index.
    ///
    /// # Errors
    ///
    /// If the name is unknown.
    pub fn shapley(&self, name: &str) -> Result<Estimate, Error> {
        self.get(Kind::Shapley, &[name])
    }

    /// What two inputs explain together, beyond their first-order indices and without any third.
    ///
    /// # Errors
    ///
    /// If a name is unknown or given twice, factors are dependent, or there are more than 500.
    pub fn second_order(&self, a: &str, b: &str) -> Result<Estimate, Error> {
        self.get(Kind::SecondOrder, &[a, b])
    }

    /// The sum of all interactions that hold both inputs, with or without others. It is 0 only if
    /// the two never act together.
    ///
    /// # Errors
    ///
    /// If a name is unknown or given twice, factors are dependent, or there are more than 500.
    pub fn total_interaction(&self, a: &str, b: &str) -> Result<Estimate, Error> {
        self.get(Kind::TotalInteraction, &[a, b])
    }

    /// The names that have indices: the groups, and the ungrouped inputs that vary.
    pub fn names(&self) -> &[String] {
        self.inputs.factor_names()
    }

    /// The output's mean.
    pub fn mean(&self) -> Estimate {
        self.mean
    }

    /// The output's variance.
    pub fn variance(&self) -> Estimate {
        self.variance
    }

    /// Reasons to distrust the intervals, such as a few runs that carry most of the variance.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The mean and variance from the first plan, with no index yet.
    pub(super) fn new(plan: &Plan, estimates: &Estimates<'_>) -> Self {
        let options = plan.schedule().options();
        Self {
            inputs: plan.inputs().clone(),
            designs: Vec::new(),
            rows: options.n,
            runs: 0,
            seed: options.seed,
            level: options.level,
            mean: estimates.mean(),
            variance: estimates.variance(),
            lists: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Takes every kind of index that a `plan` has estimated.
    pub(super) fn add(&mut self, plan: &Plan, estimates: &Estimates<'_>) {
        self.designs.push(plan.schedule().design().name().into());
        self.runs += plan.run_count();
        let (factors, is_dependent) = (self.names().len(), self.inputs.has_dependent_factors());
        for kind in Kind::ALL.into_iter().filter(|kind| !(is_dependent && kind.is_of_pairs())) {
            let Ok(list) = estimates.list(kind.index()) else { continue };
            let sets = kind.sets(factors);
            let positions: Option<Vec<usize>> =
                sets.iter().map(|set| list.sets().position(&set)).collect();
            self.lists.extend(positions.map(|positions| (kind, list.select(positions))));
        }
        for warning in warnings(plan, estimates) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    /// The indices of a `kind` in the order of its [sets](Kind::sets), if they were estimated.
    pub(super) fn list(&self, kind: Kind) -> Option<&[Estimate]> {
        self.lists.iter().find(|(listed, _)| *listed == kind).map(|(_, list)| &list[..])
    }

    fn get(&self, kind: Kind, names: &[&str]) -> Result<Estimate, Error> {
        let mut set = names.iter().map(|name| self.factor(name)).collect::<Result<Vec<_>, _>>()?;
        set.sort_unstable();
        let position = kind.sets(self.names().len()).position(&set).ok_or_else(|| {
            Error::Mismatch(format!("an interaction needs two names, not `{}` twice", names[0]))
        })?;
        Ok(self.list(kind).ok_or_else(|| self.not_estimated(kind))?[position])
    }

    fn factor(&self, name: &str) -> Result<usize, Error> {
        let names = self.names();
        if let Some(factor) = names.iter().position(|known| known == name) {
            return Ok(factor);
        }
        let input = self.inputs.as_slice().iter().position(|input| input.name == name);
        let hint = match input.map(|input| self.inputs.factor_of()[input]) {
            Some(Some(group)) => format!("it is analysed as part of the group `{}`", names[group]),
            Some(None) => "it is a constant".into(),
            None => {
                let listed = names[..names.len().min(LISTED_NAMES)].join("`, `");
                let more = if names.len() > LISTED_NAMES { ", …" } else { "" };
                format!("the names are `{listed}`{more}")
            }
        };
        Err(Error::UnknownName { name: name.into(), hint })
    }

    fn not_estimated(&self, kind: Kind) -> Error {
        let reason = match (self.inputs.has_dependent_factors(), kind.is_of_pairs()) {
            (true, true) => {
                "dependent inputs, where it would mix interaction with correlation".into()
            }
            (true, false) => "so many dependent inputs; use `shapley`, or group some".into(),
            (false, _) => format!("more than {MAX_PAIR_FACTORS} inputs; group some"),
        };
        Error::Mismatch(format!("`{}` is not estimated for {reason}", kind.name()))
    }
}

fn warnings(plan: &Plan, estimates: &Estimates<'_>) -> Vec<String> {
    let mut warnings = Vec::new();
    if estimates.coarseness() > NOTABLE_ROUNDING {
        let advice = "subtract its offset inside the function";
        warnings.push(format!("the output varies little more than its rounding; {advice}"));
    }
    for dominant in estimates.dominant_runs() {
        let quantity = dominant.factor.map_or("the variance".into(), |factor| {
            format!("the total index of `{}`", plan.inputs().factor_names()[factor])
        });
        let (run, output) = dominant.runs[0];
        warnings.push(format!(
            "over half of {quantity} comes from a few runs, such as the output {output:e} at \
             {:?}; check the function there, or take more rows",
            plan.point(run)
        ));
    }
    warnings
}
