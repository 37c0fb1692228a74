use std::path::PathBuf;

use clap::Args;
use gsa_study::{Error, Shard, is_wiring_fault};

use crate::flags::{AnalysisFlags, JobsFlag};
use crate::output::{ResultFlags, tell};
use crate::progress::follow;

#[derive(Args)]
pub(crate) struct Run {
    /// The study file
    study: PathBuf,
    /// Where a command's runs are kept [default: STUDY.runs.sqlite beside the study]
    #[arg(long, value_name = "FILE")]
    store: Option<PathBuf>,
    /// Only make part I of K of a command's runs, into a store of its own, for `gsa merge`
    #[arg(long, value_name = "I/K", conflicts_with_all = ["output", "report"])]
    shard: Option<Shard>,
    /// Try again the runs that are stored as failed
    #[arg(long)]
    retry_failed: bool,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    analysis: AnalysisFlags,
    #[command(flatten)]
    result: ResultFlags,
}

impl Run {
    pub(crate) fn execute(self) -> Result<(), Error> {
        let study = self.analysis.open(&self.study)?;
        if self.store.is_some() && !study.has_command() {
            return Err(Error::Input(
                "`--store` is for `command` models; other runs are cheaper to make than to keep"
                    .into(),
            ));
        }
        let extension =
            self.shard.map_or("runs.sqlite".into(), |shard| format!("shard-{shard}.runs.sqlite"));
        let store = self.store.clone().unwrap_or_else(|| self.study.with_extension(extension));
        let mut options = self.result.prepare(&[&self.study, &store])?;
        options.store = study.has_command().then(|| store.clone());
        options.retry_failed = self.retry_failed;
        options.jobs = self.jobs.of(&study)?;

        let (store, watch) = (store.display(), &options.watch);
        let how_to_go_on = |error: &Error| match error {
            Error::Interrupted if study.has_command() => {
                tell(
                    "note",
                    &format!("finished runs are kept in {store}; repeat the command to go on"),
                );
            }
            Error::Run(_) if study.has_command() && !is_wiring_fault(error) => {
                tell(
                    "note",
                    &format!(
                        "finished and failed runs are kept in {store}; `--retry-failed` tries failed ones again"
                    ),
                );
            }
            _ => {}
        };
        if let Some(shard) = self.shard {
            let runs = follow(watch, "runs", || study.run_shard(shard, &options))
                .inspect_err(how_to_go_on)?;
            tell(
                "note",
                &format!(
                    "the {runs} runs of shard {shard} are in {store}; join all shards with `gsa merge`"
                ),
            );
            study.kept_runs_notice().iter().for_each(|notice| tell("note", notice));
            return Ok(());
        }
        if let Some(advice) = study.advice() {
            tell("note", &advice);
        }
        let outcome = follow(watch, "runs", || self.result.on_threads(|| study.run(&options)))
            .inspect_err(how_to_go_on)?;
        outcome.notices.iter().for_each(|notice| tell("note", notice));
        if outcome.runs_reused > 0 {
            tell(
                "note",
                &format!(
                    "{} of {} runs were taken from {store}",
                    outcome.runs_reused, outcome.result.runs
                ),
            );
        }
        self.result.deliver(&outcome.result)
    }
}
