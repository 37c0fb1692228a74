use std::env;
use std::path::Path;
use std::process::Child;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use gsa_core::ModelError;
use gsa_runner::{CommandModel, Store};

use crate::{FORMS, Form, Simulator, doubles, evaluate, test_process, wait_until};

const HANG_UNTIL_RELEASED: &str =
    "[ -e \"$here/released\" ] || { spawn; touch \"$here/hangs\"; wait; }; echo 10";
const RUNS: i32 = 300;

#[test]
fn the_stop_flag_keeps_finished_runs_and_forgets_the_rest() {
    for form in FORMS {
        let mut simulator = Simulator::doubling(form, HANG_UNTIL_RELEASED);
        (simulator.spec.jobs, simulator.spec.chunk) = (Some(1), Some(1));
        let stop = Arc::new(AtomicBool::new(false));
        let model = simulator.stored_model().with_stop_flag(stop.clone());
        thread::scope(|scope| {
            scope.spawn(|| {
                wait_until("run 5 hangs", || simulator.path("hangs").exists());
                stop.store(true, Ordering::Relaxed);
            });
            assert!(matches!(evaluate(&model, 0..9), Err(ModelError::Interrupted)));
        });
        simulator.assert_no_process_is_left();

        simulator.write("released", "");
        let resumed = simulator.stored_model();
        assert_eq!(evaluate(&resumed, 0..9).unwrap(), doubles(0..9));
        assert_eq!((resumed.runs_reused(), resumed.runs_made()), (5, 4));
    }
}

/// Runs a study in a process of its own, for the tests that kill it.
#[test]
#[ignore = "started by other tests"]
fn study_process() {
    let Some(folder) = env::var_os("STUDY_FOLDER") else { return };
    let store = Store::open(Path::new(&folder).join("study.runs.sqlite")).unwrap();
    let model = CommandModel::new(&Simulator::spec(Form::OneRun, folder.as_ref())).unwrap();
    assert_eq!(evaluate(&model.with_store(store), 0..RUNS).unwrap(), doubles(0..RUNS));
}

fn start_study(simulator: &Simulator) -> Child {
    test_process("stopping::study_process")
        .env("STUDY_FOLDER", simulator.folder.path())
        .env("TMPDIR", simulator.folder.path())
        .spawn()
        .unwrap()
}

#[test]
fn sigkill_takes_children_and_grandchildren_along() {
    let simulator =
        Simulator::doubling(Form::OneRun, &format!("trap '' TERM HUP; {HANG_UNTIL_RELEASED}"));
    let mut study = start_study(&simulator);
    wait_until("run 5 hangs", || simulator.path("hangs").exists());
    study.kill().and_then(|()| study.wait()).unwrap();
    simulator.assert_no_process_is_left();
}

#[test]
fn twenty_sigkills_repeat_only_runs_in_flight() {
    let simulator = Simulator::new(Form::OneRun, "sleep 0.01; echo $((2 * x))");
    for kill in 0..20 {
        let calls = simulator.log("calls").len();
        let mut study = start_study(&simulator);
        // However slow the machine, one of so many runs of three jobs has been saved.
        wait_until("it has made progress", || {
            simulator.log("calls").len() > calls + 6 || study.try_wait().unwrap().is_some()
        });
        thread::sleep(Duration::from_micros(kill * 7919 % 15_000));
        study.kill().and_then(|()| study.wait()).unwrap();
    }
    let model = simulator.stored_model();
    assert_eq!(evaluate(&model, 0..RUNS).unwrap(), doubles(0..RUNS));
    assert!(model.runs_reused() >= 20);
    // At most, a job has one run being saved and the next one started.
    assert!(simulator.log("calls").len() <= RUNS as usize + 20 * 2 * model.jobs());
    simulator.assert_no_process_is_left();
}

#[test]
fn several_processes_share_a_store() {
    let simulator = Simulator::new(Form::OneRun, "echo $((2 * x))");
    for mut study in [(); 2].map(|()| start_study(&simulator)) {
        assert!(study.wait().unwrap().success());
    }
    let model = simulator.stored_model();
    assert_eq!(evaluate(&model, 0..RUNS).unwrap(), doubles(0..RUNS));
    assert_eq!(model.runs_made(), 0);
}
