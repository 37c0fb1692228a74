//! Running a study: choose a design, screen if asked, add rows until precise, and summarise.

mod check;
mod choice;
mod engine;
mod screen;
mod shard;

pub use check::Check;
pub use choice::Choice;
pub(crate) use choice::Decision;
pub(crate) use engine::Watched;
pub use engine::{Engine, LocalEngine, RunOptions, Watch};
use gsa_stats::surrogate::ControlVariate;
use gsa_stats::{Options, Plan};
pub use shard::Shard;

use crate::file::Named;
use crate::summary::{Request, Tracer, widest_half_width};
use crate::words::{count, number};
use crate::{Error, Outcome, Study, Warning};

impl Study {
    /// Runs the study's own model, on rayon's current pool, and analyses it.
    ///
    /// # Errors
    ///
    /// If the study cannot be run as stated, which is found before any run; if the model fails; or
    /// if it is stopped.
    pub fn run(&self, options: &RunOptions) -> Result<Outcome, Error> {
        // Before the engine, so that a refusal leaves no empty run store behind.
        self.prepare(self.default_budget(), &self.model()?.output_names, options)?;
        let engine = self.engine(options)?;
        let mut outcome = self.run_on(&engine, options)?;
        outcome.runs_reused = engine.command.as_ref().map_or(0, |command| command.runs_reused());
        outcome.result.warnings.extend(engine.unused_inputs_notice());
        Ok(outcome)
    }

    /// Like [`run`](Self::run), with the runs made by another `engine`.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_on(&self, engine: &dyn Engine, options: &RunOptions) -> Result<Outcome, Error> {
        let outputs = engine.output_names();
        let mut decision = self.prepare(engine.default_budget(), &outputs, options)?;
        let screening = self.screen(engine, &mut decision, options)?;
        let screening_runs = screening.as_ref().map_or(0, |screening| screening.runs);
        let Decision { choice, budget, notes, mut warnings } = decision;

        let plan = self.plan(&choice)?;
        let request = self.request(&plan, &outputs, options);
        let mut source = Watched { source: engine.source(&plan, &choice)?, watch: &options.watch };
        let mut analysis = request.start(plan.schedule(), || ControlVariate::new(&plan))?;
        let mut tracer = Tracer::default();
        let (mut rows, runs) = (choice.n, |rows| plan.schedule().run_count(rows));
        loop {
            options.watch.plan(runs(rows) - runs(analysis.rows()));
            request.extend(&mut analysis, &mut source, rows, &mut tracer)?;
            let Some(precision) = self.settings.precision else { break };
            let widest = widest_half_width(&analysis);
            if widest < precision {
                break;
            }
            if screening_runs.saturating_add(runs(2 * rows)) > budget
                || 2 * rows > Options::MAX_ROWS
            {
                warnings.push(Warning::new("precision-not-reached", format!(
                    "The budget of {} runs ended with a half-width of {widest:.2e}, above the precision of {}; raise `max_runs`.",
                    count(budget), number(precision)
                )));
                break;
            }
            rows *= 2;
        }

        let mut outcome = request.summarise(analysis, &source, &tracer, screening_runs)?;
        outcome.result.screening = screening;
        self.sign(&mut outcome.result, &choice, notes, warnings);
        Ok(outcome)
    }

    /// Chooses the design, and refuses what could not be done with it, before any run is paid for.
    pub(crate) fn prepare(
        &self,
        default_budget: u64,
        outputs: &[String],
        options: &RunOptions,
    ) -> Result<Decision, Error> {
        let decision = self.decide(default_budget)?;
        let plan =
            self.plan(&Choice { kept: self.provisional_kept()?, ..decision.choice.clone() })?;
        let request = self.request(&plan, outputs, options);
        request.check(plan.schedule())?;
        request.control_variate(plan.schedule(), || ControlVariate::new(&plan))?;
        Ok(decision)
    }

    pub(crate) fn request<'a>(
        &'a self,
        plan: &'a Plan,
        outputs: &'a [String],
        options: &'a RunOptions,
    ) -> Request<'a> {
        Request {
            settings: &self.settings,
            tests: &self.tests,
            text: &self.text,
            input_names: plan.inputs().as_slice().iter().map(|input| input.name.as_str()).collect(),
            factors: plan.inputs().factor_names(),
            outputs,
            dependent: plan.inputs().has_dependent_factors(),
            options,
        }
    }

    /// Writes into a result which study made it, and how.
    pub(crate) fn sign(
        &self,
        result: &mut crate::StudyResult,
        choice: &Choice,
        mut notes: Vec<String>,
        mut warnings: Vec<Warning>,
    ) {
        let (stated, factors) = (choice.design.name(), result.inputs.len());
        if result.design != stated {
            notes.push(format!("With {factors} input(s) the runs of `{stated}` are those of `full`, so every index is given."));
        }
        if choice.design.has_curves() {
            warnings.push(Warning::new("biased-design", format!(
                "`{stated}` is biased, by the harmonics that it leaves out and by frequencies that interfere, and its \
                 intervals do not cover that bias. `radial` and `pairs` have none."
            )));
        }
        result.design = stated.into();
        result.sampler = Some(self.sampler(choice.design).name().into());
        result.estimator = (!choice.design.has_curves()).then(|| self.estimator().name().into());
        result.seed = Some(choice.seed);
        result.notes.splice(..0, notes);
        result.notes.extend(self.variate_advice(result));
        result.warnings.splice(..0, self.notices.iter().cloned().chain(warnings));
        result.distributions = self.input_summaries();
        result.study = self.json.clone();
    }
}
