//! A study's points, for runs that are made elsewhere.

use std::collections::BTreeSet;
use std::io::{self, Write};

use gsa_stats::design::{Radial, Saltelli};
use gsa_stats::{Error as StatsError, Plan};
use gsa_tables::Writer;

use crate::file::{DesignName, Named};
use crate::words::count;
use crate::{Choice, Error, RunOptions, Study, Warning, Watch};

/// The values made at once.
const BLOCK_VALUES: usize = 1 << 18;

/// The runs that a study asks for. [`analyze`](crate::analyze) takes them back with their outputs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The points, made on demand.
    pub plan: Plan,
    /// What was chosen and why.
    pub notes: Vec<String>,
    /// What the study's author should know before paying for the runs.
    pub warnings: Vec<Warning>,
}

/// How a [`Sample`] is written. Every form has one line a run, and gives each value exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleForm {
    /// Comma-separated, under a header, with the run's number first.
    Csv,
    /// The values alone, separated by spaces, as SALib writes them.
    Bare,
    /// A NumPy array of the values alone.
    Npy,
}

impl Study {
    /// Chooses the design as [`run`](Self::run) does, and gives its points.
    ///
    /// # Errors
    ///
    /// If the study could not be analysed as stated, or has `precision` or `screen`.
    pub fn sample(&self) -> Result<Sample, Error> {
        self.refuse_stages("`sample`")?;
        let outputs = match &self.model {
            Some(model) => model.output_names.clone(),
            // The outputs are yet unknown, so any that a test names may exist.
            None => {
                let named = self.tests.iter().filter_map(|test| test.output.clone());
                named.chain(["y".into()]).collect::<BTreeSet<_>>().into_iter().collect()
            }
        };
        let decision = self.prepare(self.default_budget(), &outputs, &RunOptions::default())?;
        let plan = self.sample_plan(&decision.choice)?;
        let mut notes = decision.notes;
        notes.push(format!(
            "The sample has {} runs: {} rows of `{}`.",
            count(plan.run_count()),
            count(decision.choice.n),
            decision.choice.design.name()
        ));
        Ok(Sample { plan, notes, warnings: [self.notices.clone(), decision.warnings].concat() })
    }

    /// The plan of a `choice`, but with the runs that SALib's designs repeat when there are one or
    /// two factors: SALib finds a run by its place, and could not do without them.
    pub(crate) fn sample_plan(&self, choice: &Choice) -> Result<Plan, Error> {
        let plan = self.plan(choice)?;
        let (inputs, options) = (plan.inputs().clone(), plan.schedule().options());
        let d = inputs.factor_count();
        let with_repeats = || -> Result<Plan, StatsError> {
            match choice.design {
                DesignName::Saltelli => Plan::new(inputs, Saltelli::new(d)?, options),
                DesignName::Radial => Plan::new(inputs, Radial::new(d)?, options),
                _ => Ok(plan.clone()),
            }
        };
        Ok(with_repeats()?)
    }
}

impl Sample {
    /// The inputs' names, constants included, in the order of a point's values.
    pub fn input_names(&self) -> Vec<&str> {
        self.plan.inputs().as_slice().iter().map(|input| input.name.as_str()).collect()
    }

    /// Writes every run to `sink`, a few at a time.
    ///
    /// # Errors
    ///
    /// If the sink fails, or with [`io::ErrorKind::Interrupted`] if `watch` is stopped.
    pub fn write(&self, form: SampleForm, sink: impl Write, watch: &Watch) -> io::Result<()> {
        let (names, runs) = (self.input_names(), self.plan.run_count());
        let mut writer = match form {
            SampleForm::Csv => Writer::csv(sink, &[&[&*id_column(&names)], &names[..]].concat())?,
            SampleForm::Bare => Writer::bare(sink, names.len()),
            SampleForm::Npy => Writer::npy(sink, runs, names.len())?,
        };
        watch.plan(runs);
        let (block, mut line) = (BLOCK_VALUES / names.len(), Vec::new());
        for first in (0..runs).step_by(block) {
            if watch.is_stopped() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            let block = first..runs.min(first + block as u64);
            let columns = self.plan.points(block.clone());
            for (place, run) in block.enumerate() {
                line.clear();
                line.extend((form == SampleForm::Csv).then_some(run as f64));
                line.extend(columns.iter().map(|column| column[place]));
                writer.write_line(&line)?;
            }
            watch.advance(columns[0].len() as u64);
        }
        writer.finish().map(drop)
    }
}

/// `run`, with as many underscores as keep it apart from the inputs' `names`.
fn id_column(names: &[&str]) -> String {
    let alike = names.iter().filter(|name| name.trim_end_matches('_').eq_ignore_ascii_case("run"));
    let len = alike.map(|name| name.len() + 1).max().unwrap_or(0);
    format!("{:_<len$}", "run")
}
