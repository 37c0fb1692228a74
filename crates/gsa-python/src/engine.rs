//! An engine whose runs are made by Python: by a function, or on an executor.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use gsa_core::ModelError;
use gsa_stats::{Error as StatsError, Failure, OnFailure, Plan, Source};
use gsa_study::{Choice, Engine, Error, Series, Watch};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

use crate::arrays::columns;
use crate::work::Caller;

/// As many as an analysis remembers of its failed runs.
const KEPT_REASONS: usize = 1024;

/// The attributes of `_outputs.Curve`.
#[derive(FromPyObject)]
pub(crate) struct Curve {
    name: String,
    axis: Option<String>,
    points: Vec<(String, f64)>,
}

impl From<Curve> for Series {
    fn from(curve: Curve) -> Self {
        let mut series = Self::new(&curve.name, curve.axis, &[]);
        series.points = curve.points;
        series
    }
}

pub(crate) struct PythonEngine<'a> {
    /// A `_dispatch.Dispatcher`.
    pub(crate) dispatcher: Arc<Py<PyAny>>,
    pub(crate) output_names: Vec<String>,
    pub(crate) series: Vec<Series>,
    pub(crate) default_budget: u64,
    pub(crate) caller: &'a Caller,
    pub(crate) watch: &'a Watch,
}

impl Engine for PythonEngine<'_> {
    fn output_names(&self) -> Vec<String> {
        self.output_names.clone()
    }

    fn series(&self) -> Vec<Series> {
        self.series.clone()
    }

    fn stored(&self, point: &[f64]) -> Option<bool> {
        let (dispatcher, point) = (self.dispatcher.clone(), point.to_vec());
        self.caller
            .ask(move |py| dispatcher.bind(py).call_method1("stored", (point,))?.extract())?
    }

    fn default_budget(&self) -> u64 {
        self.default_budget
    }

    fn source<'a>(
        &'a self,
        plan: &'a Plan,
        choice: &Choice,
    ) -> Result<Box<dyn Source + 'a>, Error> {
        Ok(Box::new(Pieces {
            engine: self,
            plan,
            choice: serde_json::json!(choice).to_string(),
            runs: 0..0,
            columns: Vec::new(),
            reasons: HashMap::new(),
        }))
    }
}

/// Joins the pieces that Python gives into the ranges that an analysis asks for.
struct Pieces<'a> {
    engine: &'a PythonEngine<'a>,
    plan: &'a Plan,
    choice: String,
    /// The runs of the latest piece, and their outputs.
    runs: Range<u64>,
    columns: Vec<Vec<f64>>,
    reasons: HashMap<u64, String>,
}

impl Pieces<'_> {
    fn fetch(&mut self, runs: Range<u64>) -> Result<(), StatsError> {
        let (dispatcher, arguments) =
            (self.engine.dispatcher.clone(), (self.choice.clone(), runs.start, runs.end));
        let piece = self.engine.caller.ask(move |py| {
            let (outputs, reasons): (PyReadonlyArray2<'_, f64>, HashMap<u64, String>) =
                dispatcher.bind(py).call_method1("fetch", arguments)?.extract()?;
            Ok((columns(outputs.as_array()), reasons))
        });
        let (columns, reasons) = piece.ok_or(ModelError::Interrupted)?;
        (self.runs, self.columns) = (runs.start..runs.start + columns[0].len() as u64, columns);
        if self.reasons.len() < KEPT_REASONS {
            self.reasons.extend(reasons);
        }
        self.stop_at_failure()
    }

    /// The analysis would notice too, but only after paying for all the runs that it asked for.
    fn stop_at_failure(&self) -> Result<(), StatsError> {
        if self.plan.schedule().options().on_failure != OnFailure::Stop {
            return Ok(());
        }
        let failures = self.columns.iter().enumerate().filter_map(|(output, column)| {
            Some((column.iter().position(|y| !y.is_finite())?, output))
        });
        failures.min().map_or(Ok(()), |(place, output)| {
            let (run, value) = (self.runs.start + place as u64, self.columns[output][place]);
            Err(Failure::of(self, vec![run], Some((output, value)), None))
        })
    }
}

impl Source for Pieces<'_> {
    fn output_count(&self) -> usize {
        self.engine.output_names.len()
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), StatsError> {
        let (done, planned) = self.engine.watch.progress();
        let horizon = runs.end.max(runs.start + (planned - done));
        let mut next = runs.start;
        while next < runs.end {
            if !self.runs.contains(&next) {
                self.fetch(next..horizon)?;
            }
            let len = (self.runs.end.min(runs.end) - next) as usize;
            let (from, to) = ((next - self.runs.start) as usize, (next - runs.start) as usize);
            for (target, column) in outputs.iter_mut().zip(&self.columns) {
                target[to..][..len].copy_from_slice(&column[from..][..len]);
            }
            next += len as u64;
        }
        Ok(())
    }

    fn points(&self, runs: &[u64]) -> Option<Vec<Vec<f64>>> {
        Some(runs.iter().map(|&run| self.plan.point(run)).collect())
    }

    fn failure_reason(&self, run: u64) -> Option<String> {
        self.reasons.get(&run).cloned()
    }
}
