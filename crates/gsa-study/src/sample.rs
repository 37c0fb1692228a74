//! A study's points, for runs that are made elsewhere.

use std::io::{self, BufWriter, Write};

use gsa_stats::Plan;
use gsa_tables::{Writer, text_cell};

use crate::categories::Categories;
use crate::decision::Decision;
use crate::remarks::Remarks;
use crate::run::prepare;
use crate::words::count;
use crate::{Error, RunOptions, Study, Warning, Watch};

/// The heading of the runs' seeds.
pub(crate) const SEED_COLUMN: &str = "seed";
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
    categories: Categories,
    has_seeds: bool,
}

/// How a [`Sample`] is written. Every form has one line a run, and gives each value exactly.
///
/// A category is its word in CSV, and otherwise its place in its input's list, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleForm {
    /// Comma-separated, under a header, with the run's number first. For a `noisy` study the run's
    /// seed comes last.
    Csv,
    /// The values alone, separated by spaces, as SALib writes them.
    Bare,
    /// A NumPy array of the values alone.
    Npy,
}

impl Sample {
    pub(crate) fn of(study: &Study) -> Result<Self, Error> {
        study.settings.refuse_stages("`sample`")?;
        let (outputs, options) = (study.expected_outputs(), RunOptions::default());
        let decision = prepare(study, study.default_budget(), &outputs, &options)?;
        let advice = decision.advice(study);
        let Decision { choice, remarks, .. } = decision;
        let plan = choice.sample_plan(study)?;
        let Remarks { mut notes, warnings } = study.remarks().then(remarks);
        notes.push(format!(
            "The sample has {} runs: {} rows of `{}`.",
            count(plan.run_count()),
            count(plan.schedule().options().n),
            choice.design.name()
        ));
        let has_seeds = study.settings.noisy;
        if has_seeds {
            let note = "Some points stand twice, to measure the noise. Make both their runs, \
                        and give every run a seed of its own.";
            notes.push(note.into());
        }
        if !study.categories.is_empty() {
            let note = "In a file of numbers alone, a category is its place in its list, from 0.";
            notes.push(note.into());
        }
        notes.extend(advice);
        Ok(Self { plan, notes, warnings, categories: study.categories.clone(), has_seeds })
    }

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
        let [id, seed] = ["run", SEED_COLUMN].map(|word| apart_from(&names, word));
        let mut header = [&[&*id], &names[..]].concat();
        header.extend(self.has_seeds.then_some(&*seed));
        let mut writer = match form {
            SampleForm::Csv if !self.categories.is_empty() => {
                return self.write_words(&header, sink, watch);
            }
            SampleForm::Csv => Writer::csv(sink, &header)?,
            SampleForm::Bare => Writer::bare(sink, names.len()),
            SampleForm::Npy => Writer::npy(sink, runs, names.len())?,
        };
        let cells = if form == SampleForm::Csv { 0..header.len() } else { 1..1 + names.len() };
        self.for_each_line(watch, |line| writer.write_line(&line[cells.clone()]))?;
        writer.finish().map(drop)
    }

    /// CSV in which categories are their words.
    fn write_words(&self, header: &[&str], sink: impl Write, watch: &Watch) -> io::Result<()> {
        let mut sink = BufWriter::new(Writer::csv(sink, header)?.finish()?);
        let cell = |(name, &value): (&&str, &f64)| match self.categories.show(name, value) {
            number if self.categories.of(name).is_empty() => number,
            word => text_cell(&word).into_owned(),
        };
        self.for_each_line(watch, |line| {
            writeln!(sink, "{}", Vec::from_iter(header.iter().zip(line).map(cell)).join(","))
        })?;
        sink.flush()
    }

    /// Shows `visit` each run: its number, its values, and any seed.
    fn for_each_line(
        &self,
        watch: &Watch,
        mut visit: impl FnMut(&[f64]) -> io::Result<()>,
    ) -> io::Result<()> {
        let runs = self.plan.run_count();
        watch.plan(runs);
        let (block, mut line) = (BLOCK_VALUES / self.plan.inputs().as_slice().len(), Vec::new());
        for first in (0..runs).step_by(block) {
            if watch.is_stopped() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            let block = first..runs.min(first + block as u64);
            let mut columns = self.plan.points(block.clone());
            if self.has_seeds {
                columns.push(self.plan.seeds(block.clone()).into_iter().map(f64::from).collect());
            }
            for (place, run) in block.enumerate() {
                line.clear();
                line.push(run as f64);
                line.extend(columns.iter().map(|column| column[place]));
                visit(&line)?;
            }
            watch.advance(columns[0].len() as u64);
        }
        Ok(())
    }
}

/// A `word`, with as many underscores as keep it apart from the inputs' `names`.
pub(crate) fn apart_from(names: &[&str], word: &str) -> String {
    let alike = names.iter().filter(|name| name.trim_end_matches('_').eq_ignore_ascii_case(word));
    let len = alike.map(|name| name.len() + 1).max().unwrap_or(0);
    format!("{word:_<len$}")
}
