//! From a table of runs to a surrogate.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;

use faer::Mat;
use gsa_stats::{Error, Halves, Inputs, Options};
use rayon::prelude::*;

use crate::domain::Domain;
use crate::folds::Folds;
use crate::inference::Ensemble;
use crate::progress::{Callback, Progress};
use crate::runs::{Runs, check_points};
use crate::sharing;
use crate::surrogate::{Output, Surrogate};
use crate::units::Units;

/// The pairs of more inputs that vary would be too many to list.
const MAX_INPUTS: usize = 1000;
/// Tuning takes about as long as the fit of so many runs.
const TUNING_COST: f64 = 4000.0;

/// The settings of a fit. [`Surrogate::fit`] takes the usual ones.
#[derive(Clone)]
#[must_use]
pub struct Fitter<'a> {
    inputs: &'a Inputs,
    options: Options,
    labels: Option<&'a [u64]>,
    pairs: &'a [[Inputs; 2]],
    progress: Option<Callback<'a>>,
}

impl Surrogate {
    /// Fits some runs with the usual settings. See [`Fitter::fit`].
    ///
    /// # Errors
    ///
    /// As for [`Fitter::fit`].
    pub fn fit(inputs: &Inputs, points: &[Vec<f64>], outputs: &[Vec<f64>]) -> Result<Self, Error> {
        Fitter::new(inputs).fit(points, outputs)
    }
}

impl<'a> Fitter<'a> {
    /// For a model of these `inputs`. Their distributions are the ones that the indices refer to.
    pub fn new(inputs: &'a Inputs) -> Self {
        Self { inputs, options: Options::default(), labels: None, pairs: &[], progress: None }
    }

    /// Takes `level`, `simultaneous` and `negligible` from these `options`.
    pub fn options(mut self, options: &Options) -> Self {
        self.options.level = options.level;
        self.options.simultaneous = options.simultaneous;
        self.options.negligible = options.negligible;
        self
    }

    /// Gives each run a label, such as its row or trajectory. Runs with equal labels stay in one
    /// fold, as those at one point always do.
    ///
    /// Without labels, or with fewer than five different ones, rows and trajectories are
    /// recognised by the values that their runs share.
    pub fn labels(self, labels: &'a [u64]) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// Has the intervals allow for the error of inputs that were taken from the runs.
    #[doc(hidden)]
    pub fn halves(self, halves: &'a Halves) -> Self {
        Self { pairs: &halves.pairs, ..self }
    }

    /// Has `progress` called often, from any thread but never twice at once, with about the part
    /// of the work that is done. The fit stops soon after it breaks.
    pub fn progress(self, progress: &'a (dyn Fn(f64) -> ControlFlow<()> + Sync)) -> Self {
        Self { progress: Some(progress), ..self }
    }

    /// Fits the runs at some `points`, which come as one column for each input, constants too.
    ///
    /// The `outputs` come as one column each. A value that is not finite marks a failed run, which
    /// is left out for that output alone. The work is spread over rayon's current pool, and neither
    /// the number of threads nor the order of the runs changes a bit.
    ///
    /// # Errors
    ///
    /// If over 1,000 inputs vary, the columns or labels do not match, an input's value is not
    /// finite, or an option is out of range. If the fit was stopped, [`Error::Model`] with
    /// [`Interrupted`](gsa_core::ModelError::Interrupted). A poor fit is no error.
    pub fn fit(&self, points: &[Vec<f64>], outputs: &[Vec<f64>]) -> Result<Surrogate, Error> {
        let runs = self.check(points, outputs)?;
        let progress = Progress::new(self.progress);
        let mut surrogate = Surrogate {
            domain: Domain::new(self.inputs)?,
            options: self.options.clone(),
            ensembles: Vec::new(),
            outputs: vec![Output::TooFewRuns(0); outputs.len()],
            runs,
        };
        let mut by_failures = BTreeMap::<Vec<usize>, Vec<usize>>::new();
        for (output, column) in outputs.iter().enumerate() {
            let failed = (0..runs).filter(|&run| !column[run].is_finite()).collect();
            by_failures.entry(failed).or_default().push(output);
        }
        for alike in by_failures.values() {
            let columns: Vec<_> = alike.iter().map(|&output| &outputs[output][..]).collect();
            let part = alike.len() as f64 / outputs.len() as f64;
            let fitted = self.fit_alike(&mut surrogate, points, &columns, &progress, part)?;
            alike.iter().zip(fitted).for_each(|(&k, output)| surrogate.outputs[k] = output);
        }
        progress.advance(1.0)?;
        Ok(surrogate)
    }

    /// Returns the number of runs.
    fn check(&self, points: &[Vec<f64>], outputs: &[Vec<f64>]) -> Result<usize, Error> {
        self.options.validate()?;
        let found = self.inputs.factor_of().iter().flatten().count();
        if found > MAX_INPUTS {
            let (what, limit) = ("the number of inputs of a surrogate", MAX_INPUTS);
            return Err(Error::Limit { what, limit, found, way_out: "screen them first" });
        }
        check_points(self.inputs, &Vec::from_iter(points.iter().map(Vec::as_slice)))?;
        let (runs, refuse) = (points[0].len(), |problem| Err(Error::Mismatch(problem)));
        if let Some(output) = outputs.iter().position(|column| column.len() != runs) {
            let found = outputs[output].len();
            return refuse(format!(
                "output {output} has {found} values, but there are {runs} points"
            ));
        }
        match self.labels.map(<[u64]>::len) {
            _ if outputs.is_empty() => refuse("there is no output to fit".into()),
            Some(found) if found != runs => {
                refuse(format!("there are {found} labels for {runs} runs"))
            }
            _ => Ok(runs),
        }
    }

    /// Adds the ensembles of some outputs that failed in the same runs, which is this `part` of the
    /// work. Returns what became of each.
    fn fit_alike(
        &self,
        surrogate: &mut Surrogate,
        points: &[Vec<f64>],
        columns: &[&[f64]],
        progress: &Progress<'_>,
        part: f64,
    ) -> Result<Vec<Output>, Error> {
        let kept: Vec<usize> =
            (0..surrogate.runs).filter(|&run| columns[0][run].is_finite()).collect();
        let too_few = vec![Output::TooFewRuns(kept.len()); columns.len()];
        let Some(folds) = Folds::new(kept, points, columns, self.labels) else {
            return Ok(too_few);
        };
        let ordered = |column: &[f64]| Vec::from_iter(folds.numbers.iter().map(|&run| column[run]));
        let columns: Vec<Vec<f64>> = columns.iter().map(|column| ordered(column)).collect();
        let varying: Vec<(usize, Units)> =
            (0..columns.len()).filter_map(|k| Some((k, Units::of(&columns[k])?))).collect();
        let standardised =
            |run: usize, k: usize| varying[k].1.standardise(columns[varying[k].0][run]);
        let runs = Runs {
            points: points.iter().map(|column| ordered(column)).collect(),
            outputs: Mat::from_fn(folds.numbers.len(), varying.len(), standardised),
        };

        let domain = &surrogate.domain;
        let tuning = part * TUNING_COST / (TUNING_COST + runs.len() as f64);
        let groups = sharing::group(&domain.bases, (&runs, &folds), progress, tuning)?;
        let all = Vec::from_iter(0..runs.len());
        let ensemble = |(outputs, candidates): &sharing::Group| {
            let (runs, part) = (runs.select(&all, outputs), (part - tuning) / groups.len() as f64);
            Ensemble::new((domain, self.pairs), candidates, (runs, &folds), progress, part)
        };
        let ensembles: Vec<_> = groups.par_iter().map(ensemble).collect::<Result<_, Error>>()?;

        let mut outputs: Vec<_> =
            columns.iter().map(|column| Output::Constant(column[0])).collect();
        for (ensemble, (members, _)) in (surrogate.ensembles.len()..).zip(&groups) {
            for (place, &k) in members.iter().enumerate() {
                outputs[varying[k].0] = Output::Fitted { ensemble, place, units: varying[k].1 };
            }
        }
        surrogate.ensembles.extend(ensembles);
        Ok(outputs)
    }
}

impl fmt::Debug for Fitter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Fitter");
        fields.field("inputs", self.inputs).field("options", &self.options).finish_non_exhaustive()
    }
}
