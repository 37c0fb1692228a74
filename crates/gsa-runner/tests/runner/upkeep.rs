//! The store as a file: its size, its first format, damage, and other people's locks.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use gsa_runner::{Outcome, Store, StoreErrorKind, merge};
use rusqlite::Connection;
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::{Simulator, doubles, evaluate, test_process, wait_until};

type Run = (Vec<f64>, Outcome);

fn files<const N: usize>() -> (TempDir, [PathBuf; N]) {
    let folder = tempfile::tempdir().unwrap();
    let paths = std::array::from_fn(|file| folder.path().join(file.to_string()));
    (folder, paths)
}

/// Runs in which no value occurs twice. `outputs` gives each its length; none means a failure.
fn runs(count: usize, inputs: usize, outputs: impl Fn(usize) -> usize) -> Vec<Run> {
    let mut values = (1..).map(|value| f64::from(value).sin());
    let mut take = |length| Vec::from_iter(values.by_ref().take(length));
    let run = |run| match outputs(run) {
        0 => (take(inputs), Outcome::Failed(format!("crash {run}"))),
        length => (take(inputs), Outcome::Outputs(take(length))),
    };
    (0..count).map(run).collect()
}

fn save(store: &Store, model: &str, runs: &[Run]) {
    store.save(model, runs.iter().map(|(point, outcome)| (&point[..], outcome))).unwrap();
}

/// How many of the `runs` the store has. It must have no other outcome for any.
fn held(path: &Path, model: &str, runs: &[Run]) -> usize {
    let found = Store::open(path).unwrap().lookup(model, runs.iter().map(|run| &run.0)).unwrap();
    let pairs = found.into_iter().zip(runs).filter_map(|(found, run)| Some((found?, &run.1)));
    pairs.inspect(|(found, saved)| assert_eq!(found, *saved)).count()
}

fn bytes(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn size_over_data(path: &Path, runs: &[Run]) -> f64 {
    let values = |(point, outcome): &Run| match outcome {
        Outcome::Outputs(outputs) => point.len() + outputs.len(),
        _ => point.len(),
    };
    path.metadata().unwrap().len() as f64 / (8 * runs.iter().map(values).sum::<usize>()) as f64
}

/// Writes a store as release 0.1 did, with the same `runs` under the models `a` and `b`.
fn write_format_1(path: &Path, runs: &[Run]) {
    let database = Connection::open(path).unwrap();
    let schema = "BEGIN; PRAGMA application_id = 0x47534172; PRAGMA user_version = 1;
        CREATE TABLE runs (fingerprint TEXT NOT NULL, point BLOB NOT NULL, outputs BLOB,
        failure TEXT, checksum BLOB NOT NULL, PRIMARY KEY (fingerprint, point)) WITHOUT ROWID";
    database.execute_batch(schema).unwrap();
    let mut insert = database.prepare("INSERT INTO runs VALUES (?, ?, ?, ?, ?)").unwrap();
    for (model, (point, outcome)) in runs.iter().flat_map(|run| [("a", run), ("b", run)]) {
        let (outputs, failure) = match outcome {
            Outcome::Outputs(values) => (Some(bytes(values)), None),
            Outcome::Failed(reason) => (None, Some(reason)),
            _ => unreachable!(),
        };
        let all = [model.into(), bytes(point), outputs.clone().unwrap_or_default()].concat();
        insert.execute((model, bytes(point), outputs, failure, &Sha256::digest(all)[..8])).unwrap();
    }
    database.execute_batch("COMMIT").unwrap();
}

fn read_only(path: &Path) -> fs::Permissions {
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    permissions
}

fn format_of(path: &Path) -> u8 {
    fs::read(path).unwrap()[63]
}

#[test]
fn a_store_stays_under_one_and_a_half_times_its_data() {
    let singly = [10, 500].map(|inputs| (inputs, 1));
    let in_chunks = [10, 20, 32, 42, 56, 58, 64, 94, 110, 130, 260, 500].map(|inputs| (inputs, 64));
    for (inputs, chunk) in singly.into_iter().chain(in_chunks) {
        let ((_folder, [path]), runs) = (files(), runs(400, inputs, |_| 1));
        let store = Store::open(&path).unwrap();
        runs.chunks(chunk).for_each(|chunk| save(&store, "model", chunk));
        let ratio = size_over_data(&path, &runs);
        assert!(ratio < 1.5, "{ratio} at {inputs} inputs in chunks of {chunk}");
        assert_eq!(held(&path, "model", &runs), 400);
    }
}

#[test]
fn series_of_any_length_are_kept_whole() {
    let ((_folder, [path]), runs) = (files(), runs(60, 3, |run| run * run * 997 % 9001));
    let store = Store::open(&path).unwrap();
    runs.chunks(7).for_each(|chunk| save(&store, "model", chunk));
    assert_eq!(held(&path, "model", &runs), 60);
    assert!(size_over_data(&path, &runs) < 1.1);
}

#[test]
fn a_store_sees_what_another_has_added_and_forgotten() {
    let ((_folder, [path]), runs) = (files(), runs(9, 2, |_| 1));
    let [ours, theirs] = [(); 2].map(|()| Store::open(&path).unwrap());
    save(&ours, "model", &runs[..6]);
    theirs.forget("model", runs[2..6].iter().map(|run| &run.0)).unwrap();
    save(&theirs, "model", &runs[6..]);
    let found = ours.lookup("model", runs.iter().map(|run| &run.0)).unwrap();
    assert_eq!(Vec::from_iter((0..9).filter(|&run| found[run].is_some())), [0, 1, 6, 7, 8]);
}

#[test]
fn format_1_is_left_alone_by_reading_and_migrated_whole_by_writing() {
    let ((_folder, [old, joined]), runs) = (files(), runs(300, 10, |run| run % 7));
    write_format_1(&old, &runs[1..]);
    let before = fs::read(&old).unwrap();
    let writable = old.metadata().unwrap().permissions();
    for permissions in [read_only(&old), writable] {
        fs::set_permissions(&old, permissions).unwrap();
        assert_eq!([held(&old, "a", &runs), held(&old, "b", &runs)], [299; 2]);
        assert_eq!(merge(&[&old], &joined).unwrap().runs, 598);
        assert!(fs::read(&old).unwrap() == before);
    }
    assert_eq!([held(&joined, "a", &runs), held(&joined, "b", &runs)], [299; 2]);

    save(&Store::open(&old).unwrap(), "a", &runs[..1]);
    assert_eq!((format_of(&old), held(&old, "a", &runs), held(&old, "b", &runs)), (2, 300, 299));
    assert!(size_over_data(&old, &runs) / 2.0 < 1.5);
}

#[test]
fn a_read_only_store_serves_its_runs_and_refuses_before_a_new_one_is_made() {
    #[cfg(unix)]
    let simulator = Simulator::new(crate::Form::OneRun, "echo $((2 * x))");
    #[cfg(windows)]
    let simulator = Simulator::batch(crate::windows::DOUBLE);
    evaluate(&simulator.stored_model(), 0..3).unwrap();
    let store = simulator.path("study.runs.sqlite");
    fs::set_permissions(&store, read_only(&store)).unwrap();
    assert_eq!(evaluate(&simulator.stored_model(), 0..3).unwrap(), doubles(0..3));
    let error = evaluate(&simulator.stored_model(), 0..4).unwrap_err().to_string();
    assert!(error.contains("read-only"), "{error}");
    assert_eq!(simulator.log("calls").len(), 3);
}

#[test]
#[ignore = "started by the test that kills it"]
fn migrating_process() {
    if let Some(path) = std::env::var_os("OLD_STORE") {
        save(&Store::open(path).unwrap(), "a", &[]);
    }
}

#[test]
fn a_migration_survives_a_kill_at_any_moment() {
    let ((folder, [original]), runs) = (files(), runs(300, 130, |run| run % 7));
    write_format_1(&original, &runs);
    let mut cut_short = 0;
    for kill in 0..12 {
        let path = folder.path().join(format!("copy {kill}"));
        let journal = folder.path().join(format!("copy {kill}-journal"));
        fs::copy(&original, &path).unwrap();
        let mut child =
            test_process("upkeep::migrating_process").env("OLD_STORE", &path).spawn().unwrap();
        wait_until("it writes", || journal.exists() || child.try_wait().unwrap().is_some());
        std::thread::sleep(Duration::from_micros(kill * kill * 700));
        child.kill().and_then(|()| child.wait()).unwrap();
        cut_short += u32::from(journal.exists());

        assert_eq!(held(&path, "b", &runs), 300);
        save(&Store::open(&path).unwrap(), "a", &[]);
        assert_eq!((format_of(&path), held(&path, "a", &runs)), (2, 300));
        assert!(size_over_data(&path, &runs) / 2.0 < 1.5);
    }
    assert!(cut_short > 0);
}

#[test]
fn merge_salvages_every_run_that_is_whole() {
    let damages: [fn(&mut Vec<u8>); 4] = [
        |file| file.truncate(file.len() - 5000),
        |file| file[..100].fill(0),
        |file| file[3 * 4096..4 * 4096].fill(0xff),
        // As if a save had grown the file, and its journal were lost.
        |file| file[30] += 1,
    ];
    let runs = runs(400, 3, |run| run % 4);
    for (format, damage) in [1, 2].into_iter().flat_map(|f| damages.map(|damage| (f, damage))) {
        let (_folder, [wreck, saved]) = files();
        match format {
            1 => write_format_1(&wreck, &runs),
            _ => save(&Store::open(&wreck).unwrap(), "a", &runs),
        }
        // This leaves no stale copy of a row, which would count as whole below.
        Connection::open(&wreck)
            .unwrap()
            .execute_batch("PRAGMA secure_delete = 1; VACUUM")
            .unwrap();
        let mut file = fs::read(&wreck).unwrap();
        damage(&mut file);
        fs::write(&wreck, &file).unwrap();

        assert_eq!(merge(&[&wreck], &saved).unwrap().damaged, 1);
        // A row of `a` lies in one piece, after the model's name if that is in it.
        let is_whole = |(point, _): &&Run| {
            let start =
                [if format == 1 { b"a".to_vec() } else { Vec::new() }, bytes(point)].concat();
            file.windows(start.len()).any(|part| part == start)
        };
        let (whole, found) = (runs.iter().filter(is_whole).count(), held(&saved, "a", &runs));
        // The cut may go through one row.
        assert!(found + 1 >= whole && found > 250, "format {format}: {found} of {whole}");
        assert!(fs::read(&wreck).unwrap() == file);
    }
}

#[test]
fn salvage_follows_long_rows_and_takes_neither_a_changed_nor_a_forgotten_run() {
    let runs = runs(20, 2, |run| 1 + 300 * run);
    for format in [1, 2] {
        let (_folder, [wreck, saved]) = files();
        if format == 1 {
            write_format_1(&wreck, &runs[..19]);
        } else {
            let store = Store::open(&wreck).unwrap();
            save(&store, "a", &runs);
            store.forget("a", [&runs[19].0]).unwrap();
        }
        let (mut file, Outcome::Outputs(values)) = (fs::read(&wreck).unwrap(), &runs[7].1) else {
            unreachable!()
        };
        while let Some(at) = file.windows(8).position(|word| word == values[1000].to_le_bytes()) {
            file[at] ^= 1;
        }
        fs::write(&wreck, file).unwrap();
        assert_eq!(merge(&[&wreck], &saved).unwrap().damaged, 1);
        assert_eq!([held(&saved, "a", &runs), held(&saved, "a", &runs[7..8])], [18, 0]);
        let kind = merge(&[&wreck], &wreck).unwrap_err().kind;
        assert!(matches!(kind, StoreErrorKind::Damaged(_)));
    }
}

#[test]
fn a_reader_holds_up_no_save_and_costs_no_run() {
    let ((folder, [path, joined]), runs) = (files(), runs(6, 2, |run| run % 3));
    let store = Store::open(&path).unwrap();
    save(&store, "model", &runs[..2]);
    let reader = Connection::open(&path).unwrap();
    reader.execute_batch("BEGIN; SELECT count(*) FROM runs").unwrap();

    runs[2..].chunks(2).for_each(|chunk| save(&store, "model", chunk));
    store.forget("model", [&runs[1].0, &runs[5].0]).unwrap();
    drop(store);
    assert_eq!(held(&path, "model", &runs), 4);
    assert_eq!(merge(&[&path], &joined).unwrap().runs, 4);

    drop(reader);
    save(&Store::open(&path).unwrap(), "model", &runs[5..]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    assert_eq!([held(&path, "model", &runs), held(&path, "model", &runs[1..2])], [5, 0]);
}
