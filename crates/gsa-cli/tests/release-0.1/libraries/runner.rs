use std::error::Error;
use std::fmt::Debug;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use gsa_core::{Model, ModelError};
use gsa_runner::{
    CommandModel, CommandSpec, Merged, Outcome, RunnerError, SpecError, SpecErrorKind, Store,
    StoreError, StoreErrorKind,
};

functions! {
    CommandSpec::new(Vec<String>, PathBuf, [&str; 2], Vec<&str>) -> CommandSpec;
    CommandModel::new(&CommandSpec) -> Result<CommandModel, SpecError>;
    CommandModel::with_store(CommandModel, Store) -> CommandModel;
    CommandModel::stop_on_failure(CommandModel, bool) -> CommandModel;
    CommandModel::retry_failed(CommandModel, bool) -> CommandModel;
    CommandModel::with_stop_flag(CommandModel, Arc<AtomicBool>) -> CommandModel;
    CommandModel::with_progress(CommandModel, fn(u64)) -> CommandModel;
    CommandModel::fingerprint(&CommandModel) -> &str;
    CommandModel::jobs(&CommandModel) -> usize;
    CommandModel::runs_made(&CommandModel) -> u64;
    CommandModel::runs_reused(&CommandModel) -> u64;
    Store::open(&Path) -> Result<Store, StoreError>;
    Store::path(&Store) -> &Path;
    Store::lookup(&Store, &str, Vec<Vec<f64>>) -> Result<Vec<Option<Outcome>>, StoreError>;
    Store::save(&Store, &str, Vec<(&[f64], &Outcome)>) -> Result<(), StoreError>;
    gsa_runner::merge(&[PathBuf], &str) -> Result<Merged, StoreError>;
}

fields! {
    CommandSpec {
        command: Vec<String>, directory: PathBuf, inputs: Vec<String>, outputs: Vec<String>,
        timeout: Option<f64>, retries: u32, jobs: Option<usize>, chunk: Option<usize>,
        watch: Vec<PathBuf>, template: Option<PathBuf>, output_file: Option<PathBuf>,
    }
    SpecError { key: &'static str, kind: SpecErrorKind }
    StoreError { path: PathBuf, kind: StoreErrorKind }
    Merged { added: u64, conflicts: u64, runs: u64, models: u64 }
}

variants! {
    Outcome { Outputs(Vec<f64>), Failed(String) }
    SpecErrorKind {
        Invalid(&'static str), RepeatedName(String),
        UnknownField { field: String, nearest: Option<String> }, UnclosedField(String),
        Unreadable { path: PathBuf, cause: io::Error },
    }
    RunnerError {
        Start { program: String, cause: io::Error }, ModelChanged(PathBuf), System(io::Error),
        Store(StoreError),
    }
    StoreErrorKind { Missing, Foreign, Newer(i32), Damaged(String), Full, Busy, Other(String) }
}

traits! {
    [Model + Debug + Send] for CommandModel;
    [Debug + Send + Sync] for Store;
    [Clone + Debug + PartialEq] for CommandSpec, Outcome;
    [Copy + Debug + Default + Eq] for Merged;
    [Error + Send + Sync] for RunnerError, SpecError, SpecErrorKind, StoreError, StoreErrorKind;
    [From<io::Error> + From<StoreError>] for RunnerError;
    [From<RunnerError>] for ModelError;
}

#[cfg(unix)]
#[test]
fn a_program_is_a_model_whose_runs_are_stored() -> crate::Tested {
    let folder = tempfile::tempdir()?;
    let (first, second) = (folder.path().join("first"), folder.path().join("second"));
    let mut spec = CommandSpec::new(["echo", "{a}"], folder.path(), ["a", "b"], ["y"]);
    spec.jobs = Some(1);
    let model = CommandModel::new(&spec)?.with_store(Store::open(&first)?);
    assert_eq!(model.unused_inputs().collect::<Vec<&str>>(), ["b"]);
    let mut y = [0.0; 2];
    model.evaluate(&[&[0.5, 2.0], &[0.0, 0.0]], &mut [&mut y])?;
    assert_eq!(y, [0.5, 2.0]);

    assert_eq!(gsa_runner::merge(&[first], &second)?.added, 2);
    let found = Store::open(&second)?.lookup(model.fingerprint(), [[2.0, 0.0], [3.0, 0.0]])?;
    assert_eq!(found, [Some(Outcome::Outputs(vec![2.0])), None]);
    Ok(())
}
