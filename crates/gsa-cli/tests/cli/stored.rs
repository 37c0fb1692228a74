//! What a release stored keeps opening. The fixtures are never made anew.

use std::fs;

use gsa_study::StudyResult;
use serde_json::Value as Json;

use crate::support::*;

fn format_1() -> Folder {
    copy_of("format-1")
}

fn copy_of(name: &str) -> Folder {
    let folder = Folder::with_study("");
    let fixtures = format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"));
    for file in fs::read_dir(fixtures).unwrap().map(Result::unwrap) {
        folder.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    folder
}

fn json(text: &str) -> Json {
    serde_json::from_str(text).unwrap()
}

/// Later releases may add fields, but lose or change none.
#[track_caller]
fn assert_keeps(now: &Json, stored: &Json, path: &str) {
    match stored {
        Json::Object(fields) => fields.iter().for_each(|(key, field)| {
            assert_keeps(&now[key], field, &format!("{path}.{key}"));
        }),
        Json::Array(list) => {
            assert_eq!(items(now).len(), list.len(), "{path}");
            items(now).iter().zip(list).for_each(|(now, item)| assert_keeps(now, item, path));
        }
        _ => assert_eq!(now, stored, "{path}"),
    }
}

#[track_caller]
fn assert_same_indices(folder: &Folder, arguments: &str, stored: &str) {
    let now = folder.json(arguments);
    let stored = json(&folder.read(stored));
    assert_eq!(now["dropped_rows"], stored["dropped_rows"]);
    for list in ["first_order", "total", "shapley", "sobol", "tests"] {
        let [now, stored] = [&now, &stored].map(|r| field(&r["outputs"][0][list], "estimate"));
        assert_eq!(now.len(), stored.len());
        assert!(now.iter().zip(&stored).all(|(a, b)| (a - b).abs() < 1e-12), "{now:?} {stored:?}");
    }
}

#[test]
fn results_open_whole_and_draw() {
    let folder = format_1();
    for name in ["study", "program", "screened", "control-variate", "linear"] {
        let text = folder.read(&format!("{name}.json"));
        assert_keeps(&json(&StudyResult::from_json(&text).unwrap().to_json()), &json(&text), name);
        folder.stdout(&format!("report {name}.json -o page.html"));
        assert_holds(&folder.read("page.html"), &["<svg", "Shapley"]);
    }
}

#[test]
fn a_study_gives_its_stored_indices() {
    assert_same_indices(&format_1(), "run study.toml", "study.json");
}

/// This also holds the design's points and the model's fingerprint still.
#[test]
fn a_run_store_spares_every_run_and_knows_its_failures() {
    let folder = format_1();
    assert_same_indices(&folder, "run program.toml --store runs.sqlite", "program.json");
    assert!(!folder.path("started").exists());
    if cfg!(unix) {
        folder.stdout("run program.toml --store runs.sqlite --retry-failed");
        assert!(folder.path("started").exists());
    }
}

#[test]
#[cfg(unix)]
fn format_1_keeps_its_runs_through_a_merge_and_a_migration() {
    let folder = format_1();
    folder.stdout("merge runs.sqlite -o merged.sqlite");
    folder.stdout("run program.toml --store runs.sqlite --seed 1");
    fs::remove_file(folder.path("started")).unwrap();
    for store in ["merged.sqlite", "runs.sqlite"] {
        assert_same_indices(&folder, &format!("run program.toml --store {store}"), "program.json");
    }
    assert!(!folder.path("started").exists());
}

/// The store has two versions of `model.sh`, which differ in the sign of c.
#[test]
fn format_2_spares_every_run_of_each_version() {
    let folder = copy_of("store-format-2");
    assert_same_indices(&folder, "run program.toml --store runs.sqlite", "plus.json");
    folder.write("model.sh", folder.read("model.sh").replace("+ $3", "- $3"));
    assert_same_indices(&folder, "run program.toml --store runs.sqlite", "minus.json");
    assert!(!folder.path("started").exists());
}
