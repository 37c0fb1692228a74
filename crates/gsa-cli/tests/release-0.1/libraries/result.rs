//! The result document of `gsa-study`, and its display by `gsa-report`.

use std::fmt::Debug;
use std::io;
use std::path::Path;

use gsa_report::Figure;
use gsa_stats::Estimate;
use gsa_stats::surrogate::Benefit;
use gsa_study::{
    Check, Convergence, Entry, Error, Finding, Histogram, Index, InputSummary, Interval,
    LinearStudy, Lists, OutputResult, RunOptions, Scale, Screening, StudyResult, Surrogate,
    TestResult, Trace, Warning,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value as Json};

use crate::{Tested, assert_near};

type List = Option<Vec<Entry>>;

functions! {
    StudyResult::to_json(&StudyResult) -> String;
    StudyResult::write_json(&StudyResult, &mut Vec<u8>) -> io::Result<()>;
    StudyResult::from_json(&str) -> Result<StudyResult, Error>;
    StudyResult::open(&Path) -> Result<StudyResult, Error>;
    Lists::get(&Lists, Index) -> Option<&[Entry]>;
    gsa_report::text(&StudyResult) -> String;
    gsa_report::csv(&StudyResult) -> String;
    gsa_report::html(&StudyResult) -> String;
    gsa_report::figures(&StudyResult) -> Vec<Figure>;
    gsa_report::check_text(&Check) -> String;
}

fields! {
    StudyResult {
        format: u32, version: String, design: String, sampler: Option<String>,
        estimator: Option<String>, seed: Option<u64>, level: f64, simultaneous: bool, scale: Scale,
        threshold: f64, dependent: bool, n: u64, runs: u64, batches: usize, dropped_rows: u64,
        inputs: Vec<String>, outputs: Vec<OutputResult>, aggregated: Option<Lists>,
        screening: Option<Screening>, runs_to_halve: Option<u64>, warnings: Vec<Warning>,
        notes: Vec<String>, distributions: Vec<InputSummary>, study: Json,
    }
    OutputResult {
        name: String, mean: Interval, variance: Interval, findings: Vec<Finding>, lists: Lists,
        mean_dimension: Option<Interval>, edges: Option<Vec<[String; 2]>>,
        blocks: Option<Vec<Vec<String>>>, cliques: Option<Vec<Vec<String>>>, tests: Vec<TestResult>,
        sorted_totals: Vec<f64>, histogram: Option<Histogram>, convergence: Option<Convergence>,
        surrogate: Option<Surrogate>,
    }
    Lists {
        first_order: List, total: List, shapley: List, sobol: List, total_interaction: List,
        variance_by_order: List, closed: List, set_total: List, superset: List, dual: List,
    }
    Entry {
        inputs: Vec<String>, order: Option<usize>, value: Interval, p_value: Option<f64>,
        p_adjusted: Option<f64>,
    }
    TestResult {
        statement: String, value: Interval, statistic: f64, p_value: f64, p_adjusted: f64,
        shown_share: Option<f64>, keys: Map<String, Json>,
    }
    InputSummary {
        name: String, group: Option<String>, distribution: String, mean: f64, low: f64, median: f64,
        high: f64,
    }
    Check {
        distributions: Vec<InputSummary>, design: String, n: u64, runs: u64, notes: Vec<String>,
        warnings: Vec<Warning>, trial: Vec<(String, f64)>, trial_seconds: Option<f64>,
    }
    Interval { estimate: f64, se: f64, low: f64, high: f64 }
    Finding { kind: String, inputs: Vec<String>, message: String }
    Warning { code: String, message: String }
    Screening { runs: u64, group: String, grouped: Vec<String>, total: Vec<Entry> }
    Surrogate { r_squared: f64, terms: usize, gain: Option<f64> }
    Histogram { min: f64, max: f64, counts: Vec<u64> }
    Convergence { index: String, rows: Vec<u64>, traces: Vec<Trace> }
    Trace { input: String, shares: Vec<Interval> }
    Figure { file_name: String, svg: String }
}

variants! {
    Scale { Share, Variance }
}

traits! {
    [Clone + Debug + PartialEq + Serialize + DeserializeOwned + Send + Sync] for Convergence, Entry,
        Finding, Histogram, InputSummary, Interval, Lists, OutputResult, Scale, Screening,
        StudyResult, Surrogate, TestResult, Trace, Warning;
    [Default] for Entry, Interval, Lists, OutputResult, Scale, StudyResult;
    [Copy] for Interval, Scale, Surrogate;
    [Clone + Debug + Eq] for Figure, Scale, Warning;
    [Clone + Debug + Serialize] for Check;
    [From<Estimate>] for Interval;
    [From<Benefit>] for Surrogate;
}

#[test]
fn a_result_is_saved_read_and_shown() -> Tested {
    let study =
        LinearStudy::new(&[1.0, 2.0], &[1.0, 0.0, 0.0, 1.0], Some(vec!["a".into(), "b".into()]))?;
    let result = study.run(&RunOptions::default())?;
    let shapley = result.outputs[0].lists.get(Index::Shapley).unwrap();
    assert_eq!(shapley[1].inputs, ["b"]);
    assert_near(&[shapley[0].value.estimate, shapley[1].value.estimate], &[0.2, 0.8], 1e-14);

    let json = result.to_json();
    assert_eq!(StudyResult::from_json(&json)?.to_json(), json);
    assert_eq!(serde_json::from_str::<StudyResult>(&json)?.inputs, ["a", "b"]);
    assert!(matches!(StudyResult::from_json("[]"), Err(Error::Input(_))));

    assert!(gsa_report::text(&result).contains("0.8"));
    assert!(gsa_report::csv(&result).starts_with("output,index,inputs,estimate,se,low,high,"));
    assert!(gsa_report::html(&result).contains("<svg"));
    let figure = gsa_report::figures(&result).remove(0);
    assert!(figure.file_name.ends_with(".svg") && figure.svg.contains("<svg"));
    Ok(())
}
