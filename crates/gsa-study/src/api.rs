//! What can be done with a study. Each call hands over to the module that does the work.

use std::path::Path;

use gsa_stats::Plan;

use crate::{
    Check, Choice, Draft, Engine, Error, LocalEngine, Outcome, RunOptions, Sample, Shard, Study,
    decision, noise, run,
};

impl Study {
    /// Reads and checks a study file. To change its keys first, use a [`Draft`].
    ///
    /// # Errors
    ///
    /// As for [`Draft::open`] and [`Draft::build`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Draft::open(path)?.build()
    }

    /// Runs the study's own model, on rayon's current pool, and analyses it.
    ///
    /// # Errors
    ///
    /// If the study cannot be run as stated, which is found before any run; if the model fails; or
    /// if it is stopped.
    pub fn run(&self, options: &RunOptions) -> Result<Outcome, Error> {
        run::locally(self, options)
    }

    /// Like [`run`](Self::run), with the runs made by another `engine`.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_on(&self, engine: &dyn Engine, options: &RunOptions) -> Result<Outcome, Error> {
        run::on_engine(self, engine, options)
    }

    /// Makes one shard's runs into the store of the `options`, and returns their number.
    ///
    /// # Errors
    ///
    /// If the model is no command, or the runs depend on earlier ones, as with `precision` and
    /// `screen`; otherwise as for [`run`](Self::run).
    pub fn run_shard(&self, shard: Shard, options: &RunOptions) -> Result<u64, Error> {
        shard.run(self, options)
    }

    /// Makes every check of [`run`](Self::run), and then the study's first run. A command has a
    /// few more made and repeated, unless it is `noisy` or `check_repeats` is off. None is stored.
    ///
    /// # Errors
    ///
    /// If the study cannot be run as stated, that run fails, or a repeat differs.
    pub fn check(&self, options: &RunOptions) -> Result<Check, Error> {
        run::check(self, options)
    }

    /// A way to spend the runs better than [`run`](Self::run) would, to be shown before they are
    /// paid for. [`check`](Self::check) and [`sample`](Self::sample) have it among their notes.
    pub fn advice(&self) -> Option<String> {
        decision::decide(self, self.default_budget()).ok()?.advice(self)
    }

    /// Whether the study is `noisy`, so that each run is to get its seed from [`Plan::seeds`].
    pub fn is_noisy(&self) -> bool {
        self.settings.noisy
    }

    /// How many runs an [`Engine`] with this `default_budget` may repeat, to check for noise.
    ///
    /// # Errors
    ///
    /// If no design fits the study.
    #[doc(hidden)]
    pub fn repeats_to_check(&self, default_budget: u64) -> Result<usize, Error> {
        Ok(noise::repeats_to_check(self, &decision::decide(self, default_budget)?.choice))
    }

    /// Chooses the design as [`run`](Self::run) does, and gives its points.
    ///
    /// # Errors
    ///
    /// If the study could not be analysed as stated, or has `precision` or `screen`.
    pub fn sample(&self) -> Result<Sample, Error> {
        Sample::of(self)
    }

    /// The engine of the study's own model.
    ///
    /// # Errors
    ///
    /// If it has no model, or its program or run store cannot be used. A program that gives a
    /// series makes its first run here, to learn the points, and that may fail too.
    pub fn engine(&self, options: &RunOptions) -> Result<LocalEngine, Error> {
        run::engine(self, options)
    }

    /// The first stage that an [`Engine`] with this `default_budget` will be asked for. One that
    /// learns its outputs from its first runs can make those beforehand.
    ///
    /// # Errors
    ///
    /// If no design fits the study.
    pub fn first_choice(&self, default_budget: u64) -> Result<Choice, Error> {
        let choice = decision::decide(self, default_budget)?.choice;
        Ok(choice.screening_stage(self).unwrap_or(choice))
    }

    /// The points of a stage.
    ///
    /// # Errors
    ///
    /// If the choice does not fit this study.
    pub fn plan(&self, choice: &Choice) -> Result<Plan, Error> {
        choice.plan(self)
    }
}
