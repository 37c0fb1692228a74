//! The exact indices of a linear Gaussian model, as a result document.

mod tables;

use std::collections::HashSet;
use std::ops::ControlFlow;

use gsa_core::{SetFunction, Subset};
use gsa_models::linear::{LinearError, LinearGaussian, MAX_SOBOL_INPUTS};
use gsa_stats::{Index, Options};

use crate::result::FORMAT;
use crate::summary::{DEPENDENCE_NOTE, MAX_SOBOL_TERMS, check_all_sets};
use crate::words::{list, percent};
use crate::{
    Entry, Error, Finding, Interval, Lists, OutputResult, RunOptions, Scale, StudyResult, Warning,
};

/// Y = β·X with Gaussian X, whose indices need no runs.
#[derive(Clone, Debug)]
pub struct LinearStudy {
    model: LinearGaussian,
    names: Vec<String>,
    notices: Vec<Warning>,
}

/// Some inputs, and an index of theirs as a share.
type Share = (Vec<usize>, f64);

fn explain(error: LinearError, names: &[String]) -> Error {
    match error {
        LinearError::Interrupted => Error::Interrupted,
        LinearError::Unsymmetric { row, column, upper, lower } => Error::Input(format!(
            "the covariance is not symmetric: it has {upper} and {lower} for `{}` and `{}`; make them equal",
            names[row], names[column]
        )),
        error => Error::Input(error.to_string()),
    }
}

impl LinearStudy {
    /// The model with these `coefficients` and this `covariance`, line after line. Without `names`
    /// the inputs are x1, x2 and so on.
    ///
    /// # Errors
    ///
    /// If the sizes differ, the covariance is unsymmetric or indefinite, the output has no variance,
    /// or more than 36 inputs depend on each other.
    pub fn new(
        coefficients: &[f64],
        covariance: &[f64],
        names: Option<Vec<String>>,
    ) -> Result<Self, Error> {
        let count = coefficients.len();
        let names = names.unwrap_or_else(|| (1..=count).map(|j| format!("x{j}")).collect());
        if names.len() != count || names.iter().collect::<HashSet<_>>().len() != count {
            return Err(Error::Input(format!(
                "{count} coefficients need {count} different names, not {}",
                list(&names)
            )));
        }
        let model = LinearGaussian::new(coefficients, covariance)
            .map_err(|error| explain(error, &names))?;
        Ok(Self { model, names, notices: Vec::new() })
    }

    /// Works out the indices, on rayon's current pool.
    ///
    /// # Errors
    ///
    /// If all sets of more than 20 inputs are asked for, or the work is stopped.
    pub fn run(&self, options: &RunOptions) -> Result<StudyResult, Error> {
        check_all_sets(options, self.names.len())?;
        let shares = self.shares(options).map_err(|error| explain(error, &self.names))?;
        let unit = if options.scale == Scale::Share { 1.0 } else { self.model.variance() };
        let negligible = Options::default().negligible;
        let entry = |(members, share): &Share| {
            let inputs = members.iter().map(|&input| self.names[input].clone()).collect();
            let p_value = Some(f64::from(*share <= negligible));
            Entry {
                inputs,
                order: None,
                value: Interval::exact(share * unit),
                p_value,
                p_adjusted: p_value,
            }
        };
        let mut lists = Lists::default();
        shares
            .iter()
            .for_each(|(index, shares)| lists.set(*index, shares.iter().map(entry).collect()));

        let dependent = self.model.groups().len() < self.names.len();
        let mut notes = Vec::from_iter(dependent.then(|| DEPENDENCE_NOTE.into()));
        if lists.sobol.is_none() {
            notes.push(format!("Sobol terms are left out, as more than {MAX_SOBOL_INPUTS} inputs depend on each other."));
        }
        let output = OutputResult {
            name: "y".into(),
            // The inputs' means are not given, and no index depends on them.
            mean: Interval::exact(f64::NAN),
            variance: Interval::exact(self.model.variance()),
            findings: Self::leading(lists.get(Index::Shapley).unwrap_or_default(), unit)
                .into_iter()
                .collect(),
            lists,
            ..OutputResult::default()
        };
        Ok(StudyResult {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            design: "linear".into(),
            level: Options::default().level,
            scale: options.scale,
            dependent,
            inputs: self.names.clone(),
            outputs: vec![output],
            warnings: self.notices.clone(),
            notes,
            ..StudyResult::default()
        })
    }

    fn shares(&self, options: &RunOptions) -> Result<Vec<(Index, Vec<Share>)>, LinearError> {
        let shapley = self.model.shapley_with_progress(|done, planned| {
            options.watch.set(done, planned);
            if options.watch.is_stopped() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        let singles = |shares: Vec<f64>| (0..).map(|input| vec![input]).zip(shares).collect();
        let mut lists = vec![
            (Index::FirstOrder, singles(self.model.first_order())),
            (Index::Total, singles(self.model.total())),
            (Index::Shapley, singles(shapley)),
        ];
        let inputs: Vec<usize> = (0..self.names.len()).collect();
        if options.all_sets || inputs.len() <= MAX_SOBOL_TERMS.count_ones() as usize {
            let sobol = self.every_sobol_term()?;
            lists.push((Index::Sobol, sets(&sobol, &inputs).collect()));
            if options.all_sets {
                let closed = sobol.zeta();
                let total = closed.clone().dual();
                let all = [
                    (Index::Closed, closed),
                    (Index::Dual, total.clone().mobius()),
                    (Index::SetTotal, total),
                ];
                lists.extend(all.map(|(index, values)| (index, sets(&values, &inputs).collect())));
            }
        } else if self.model.groups().iter().all(|group| group.inputs().len() <= MAX_SOBOL_INPUTS) {
            lists.push((Index::Sobol, self.largest_sobol_terms()?));
        }
        Ok(lists)
    }

    /// A set that reaches into two independent groups has the term 0.
    fn every_sobol_term(&self) -> Result<SetFunction, LinearError> {
        let mut terms = vec![0.0; 1 << self.names.len()];
        for group in self.model.groups() {
            for (members, term) in sets(&group.sobol()?, group.inputs()) {
                terms[members.iter().map(|input| 1 << input).sum::<usize>()] = term;
            }
        }
        Ok(SetFunction::new(terms).expect("there are 2^d terms"))
    }

    /// Largest in size, for they can be negative.
    fn largest_sobol_terms(&self) -> Result<Vec<Share>, LinearError> {
        let mut terms: Vec<Share> = Vec::new();
        for group in self.model.groups() {
            terms.extend(sets(&group.sobol()?, group.inputs()));
            terms.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
            terms.truncate(MAX_SOBOL_TERMS);
        }
        Ok(terms)
    }

    fn leading(shapley: &[Entry], unit: f64) -> Option<Finding> {
        let largest = shapley.iter().map(|entry| entry.value.estimate).reduce(f64::max)?;
        let tied = shapley.iter().filter(|entry| entry.value.estimate >= largest * (1.0 - 1e-9));
        let inputs: Vec<String> = tied.flat_map(|entry| entry.inputs.clone()).collect();
        let message = format!(
            "The largest Shapley effect, {}, is that of {}.",
            percent(largest / unit),
            list(&inputs)
        );
        Some(Finding { kind: "leading".into(), inputs, message })
    }
}

/// The values at all sets but the empty one, where bit k stands for `inputs[k]`.
fn sets(values: &SetFunction, inputs: &[usize]) -> impl Iterator<Item = Share> {
    let members = |bits| Subset::from_bits(bits).members().map(|k| inputs[k]).collect();
    values.values().iter().enumerate().skip(1).map(move |(bits, &value)| (members(bits), value))
}
