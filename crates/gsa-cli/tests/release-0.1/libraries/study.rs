use std::ffi::OsString;
use std::fmt::{Debug, Display};
use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use gsa_runner::CommandModel;
use gsa_stats::{
    Analysis, Distribution, Estimates, Evaluator, FnModel, Inputs, Model, Plan, Source,
};
use gsa_study::{
    ANALYSIS_KEYS, AnalysisKey, Check, Choice, Data, Draft, Engine, Error, Index, Interval,
    LinearStudy, LocalEngine, Outcome, RunOptions, Sample, SampleForm, Scale, Shard, Study,
    StudyResult, TestResult, Warning, Watch,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

use crate::{Tested, assert_near};

functions! {
    Draft::open(&Path) -> Result<Draft, Error>;
    Draft::from_toml(&str) -> Result<Draft, Error>;
    Draft::from_json(&Json) -> Draft;
    Draft::salib_input(&str, &[f64], Option<&str>) -> Result<Json, Error>;
    Draft::in_directory(Draft, &str) -> Draft;
    Draft::set(Draft, &str, Json) -> Draft;
    Draft::with_distribution(Draft, &str, Distribution) -> Draft;
    Draft::build(Draft) -> Result<Study, Error>;
    Study::open(&str) -> Result<Study, Error>;
    Study::inputs(&Study) -> &Inputs;
    Study::to_json(&Study) -> &Json;
    Study::has_command(&Study) -> bool;
    Study::check(&Study, &RunOptions) -> Result<Check, Error>;
    Study::first_choice(&Study, u64) -> Result<Choice, Error>;
    Study::plan(&Study, &Choice) -> Result<Plan, Error>;
    Study::engine(&Study, &RunOptions) -> Result<LocalEngine, Error>;
    Study::run(&Study, &RunOptions) -> Result<Outcome, Error>;
    Study::run_on(&Study, &dyn Engine, &RunOptions) -> Result<Outcome, Error>;
    Study::run_shard(&Study, Shard, &RunOptions) -> Result<u64, Error>;
    Study::sample(&Study) -> Result<Sample, Error>;
    Sample::input_names(&Sample) -> Vec<&str>;
    Sample::write(&Sample, SampleForm, &mut Vec<u8>, &Watch) -> io::Result<()>;
    LocalEngine::new(Arc<dyn Model + Send>, Vec<String>, u64) -> LocalEngine;
    LocalEngine::unused_inputs_notice(&LocalEngine) -> Option<Warning>;
    Watch::progress(&Watch) -> (u64, u64);
    Watch::advance(&Watch, u64);
    Watch::stop(&Watch);
    Outcome::estimates(&Outcome, Option<&str>) -> Result<Estimates, Error>;
    Outcome::test(&Outcome, &Json) -> Result<TestResult, Error>;
    Outcome::contrast(&Outcome, Option<&str>, &[(f64, Index, Vec<String>)]) -> Result<Interval, Error>;
    Data::file(&str) -> Data;
    Data::array(&str, Vec<f64>, usize, Option<Vec<String>>) -> Result<Data, Error>;
    gsa_study::analyze(Draft, Option<&Data>, &[Data], &RunOptions) -> Result<Outcome, Error>;
    gsa_study::analyze_with_surrogate(Draft, Option<&Data>, &[Data], &RunOptions) -> Result<StudyResult, Error>;
    LinearStudy::new(&[f64], &[f64], Option<Vec<String>>) -> Result<LinearStudy, Error>;
    LinearStudy::open(&Path, &Path) -> Result<LinearStudy, Error>;
    LinearStudy::run(&LinearStudy, &RunOptions) -> Result<StudyResult, Error>;
    gsa_cli::main(Vec<OsString>) -> u8;
}

fields! {
    AnalysisKey { name: &'static str, value: Option<&'static str>, help: &'static str }
    RunOptions {
        scale: Scale, all_sets: bool, store: Option<PathBuf>, retry_failed: bool, watch: Arc<Watch>,
    }
    LocalEngine { model: Arc<dyn Model + Send>, command: Option<Arc<CommandModel>> }
    Sample { plan: Plan, notes: Vec<String>, warnings: Vec<Warning> }
    Outcome { result: StudyResult, analysis: Analysis, runs_reused: u64 }
}

variants! {
    Error { Input(String), Run(String), Model(Box<dyn std::error::Error + Send + Sync>), Interrupted }
    SampleForm { Csv, Bare, Npy }
}

traits! {
    [std::error::Error + From<gsa_stats::Error> + From<gsa_tables::TableError> + Send + Sync] for Error;
    [Clone + Debug + Send + Sync] for Data, Draft, LinearStudy, Outcome, Sample, Study;
    [Clone + Debug + PartialEq + Serialize + DeserializeOwned] for Choice;
    [Copy + Debug + Eq] for SampleForm, Shard;
    [Copy + Debug] for AnalysisKey;
    [Default + Send + Sync] for Draft, RunOptions, Watch;
    [Clone] for LocalEngine, RunOptions;
    [Display + FromStr<Err = Error>] for Shard;
    [Engine] for LocalEngine;
}

const STUDY: &str = "
    inputs = { a = [0, 1], b = [0, 1], c = [0, 1], d = [0, 1] }
    model.formula = 'a + 2 * b * c'";

fn function(x: &[f64]) -> f64 {
    x[0] + 2.0 * x[1] * x[2]
}

fn totals(result: &StudyResult) -> Vec<f64> {
    result.outputs[0].lists.total.iter().flatten().map(|entry| entry.value.estimate).collect()
}

/// A user's engine.
struct Closure(FnModel<fn(&[f64]) -> f64>);

impl Engine for Closure {
    fn output_names(&self) -> Vec<String> {
        vec!["y".into()]
    }

    fn default_budget(&self) -> u64 {
        20_000
    }

    fn source<'a>(&'a self, plan: &'a Plan, _: &Choice) -> Result<Box<dyn Source + 'a>, Error> {
        Ok(Box::new(Evaluator::new(plan, &self.0)?))
    }
}

#[test]
fn a_formula_an_engine_and_imported_runs_agree() -> Tested {
    let draft = Draft::from_toml(STUDY)?.set("design", "radial").set("n", 512);
    let (study, options) = (draft.clone().build()?, RunOptions::default());
    let outcome = study.run(&options)?;
    assert_near(&totals(&outcome.result), &[0.3, 0.4, 0.4, 0.0], 0.03);
    assert_eq!(options.watch.progress(), (3072, 3072));
    assert!(
        outcome.test(&json!({ "kind": "zero", "index": "total", "inputs": ["a"] }))?.p_value < 0.01
    );
    let twice = outcome.contrast(Some("y"), &[(2.0, Index::Total, vec!["a".into()])])?;
    assert_near(&[twice.estimate], &[2.0 * totals(&outcome.result)[0]], 1e-14);

    let own = study.run_on(&Closure(FnModel::new(4, function)), &options)?;
    assert_eq!(totals(&own.result), totals(&outcome.result));

    let plan = study.sample()?.plan;
    let points: Vec<Vec<f64>> = (0..plan.run_count()).map(|run| plan.point(run)).collect();
    let x = Data::array("X", points.concat(), 4, None)?;
    let y = Data::array("Y", points.iter().map(|x| function(x)).collect(), 1, None)?;
    let imported = gsa_study::analyze(draft, Some(&x), &[y], &options)?;
    assert_eq!(totals(&imported.result), totals(&outcome.result));

    let check = study.check(&options)?;
    assert_eq!((check.runs, check.trial[0].1), (3072, function(&points[0])));
    assert!(gsa_report::check_text(&check).contains("radial"));
    options.watch.stop();
    assert!(matches!(study.run(&options), Err(Error::Interrupted)));
    Ok(())
}

/// Users' engines send a choice to their workers, and may keep it.
#[test]
fn a_choice_keeps_its_serialised_form() -> Tested {
    let designs = [
        ("full", "Full"),
        ("pairs", "Pairs"),
        ("saltelli", "Saltelli"),
        ("radial", "Radial"),
        ("permutation", "Permutation"),
        ("winding-stairs", "WindingStairs"),
        ("fast", "Fast"),
        ("rbd-fast", "RbdFast"),
        ("fixing", "Fixing"),
    ];
    for (design, serialised) in designs {
        let study =
            Draft::from_toml(STUDY)?.set("design", design).set("n", 64).set("seed", 5).build()?;
        let choice = study.first_choice(20_000)?;
        let form = json!({ "design": serialised, "n": 64, "seed": 5, "kept": null });
        let written = serde_json::to_value(&choice)?;
        for (key, value) in form.as_object().unwrap() {
            assert_eq!(written.get(key), Some(value));
        }
        assert_eq!(serde_json::from_value::<Choice>(form)?, choice);
    }
    let screened = json!({ "design": "Full", "n": 64, "seed": 5, "kept": [1, 2] });
    let plan = Draft::from_toml(STUDY)?.build()?.plan(&serde_json::from_value(screened)?)?;
    assert_eq!(plan.inputs().factor_count(), 3);
    Ok(())
}

#[test]
fn keys_shards_and_statuses_keep_their_names() -> Tested {
    let keys: &'static [AnalysisKey] = ANALYSIS_KEYS;
    let names = "design n max_runs max_memory precision screen sampler seed batches estimator \
        control_variate level simultaneous negligible threshold on_failure curve_points harmonics";
    for name in names.split(' ') {
        assert!(keys.iter().any(|key| key.name == name), "{name}");
    }
    assert_eq!("2/8".parse::<Shard>()?.to_string(), "2-of-8");
    assert_eq!(gsa_cli::main(["gsa", "example", "no-such-example"].map(OsString::from)), 2);
    Ok(())
}
