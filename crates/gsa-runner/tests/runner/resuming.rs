use std::fs;

use gsa_runner::{RunnerError, Store, merge};

use crate::{FORMS, Form, Simulator, doubles, evaluate, runner_error};

#[test]
fn a_second_study_reuses_runs_and_a_changed_model_does_not() {
    let simulator = Simulator::new(Form::Chunks, "echo $((2 * x))");
    evaluate(&simulator.stored_model(), 0..4).unwrap();
    let larger = simulator.stored_model();
    assert_eq!(evaluate(&larger, 0..6).unwrap(), doubles(0..6));
    assert_eq!((larger.runs_made(), larger.runs_reused()), (2, 4));

    let script = fs::read_to_string(simulator.path("sim.sh")).unwrap();
    simulator.write("sim.sh", script.replace("2 * x", "3 * x"));
    assert_eq!(evaluate(&simulator.stored_model(), [1]).unwrap(), [3.0]);
    simulator.write("sim.sh", script);
    assert_eq!(evaluate(&simulator.stored_model(), [1]).unwrap(), [2.0]);
    assert_eq!(simulator.log("calls").len(), 7);
}

#[test]
fn failures_are_stored_and_retried_once_on_request() {
    let simulator = Simulator::doubling(Form::OneRun, "cat \"$here/fixed\"");
    for (retry, calls) in [(false, 1), (false, 1), (true, 2)] {
        let model = simulator.stored_model().retry_failed(retry);
        assert!(
            evaluate(&model, [5]).unwrap()[0].is_nan()
                && evaluate(&model, [5]).unwrap()[0].is_nan()
        );
        assert_eq!(simulator.calls_at("5"), calls);
    }
    simulator.write("fixed", "10");
    assert_eq!(evaluate(&simulator.stored_model().retry_failed(true), [5]).unwrap(), [10.0]);
    assert_eq!(evaluate(&simulator.stored_model(), [5]).unwrap(), [10.0]);
}

#[test]
fn a_model_edited_midway_stores_nothing_more() {
    for form in FORMS {
        let mut simulator = Simulator::new(
            form,
            "[ $x = 2 ] && echo 30 > \"$here/factor\"; echo $((x * $(cat \"$here/factor\")))",
        );
        (simulator.spec.jobs, simulator.spec.chunk) = (Some(1), Some(1));
        simulator.spec.watch = vec!["factor".into()];
        simulator.write("factor", "2");
        let model = simulator.stored_model();
        let error = runner_error(evaluate(&model, 1..5));
        assert!(
            matches!(&error, RunnerError::ModelChanged(path) if path.ends_with("factor")),
            "{error}"
        );
        let store = Store::open(simulator.path("study.runs.sqlite")).unwrap();
        let stored = store.lookup(model.fingerprint(), [[1.0], [2.0], [3.0]]).unwrap();
        assert!(matches!(stored[..], [Some(_), None, None]));
    }
}

#[test]
fn shards_from_different_folders_merge_into_one_study() {
    let simulator = || Simulator::new(Form::Chunks, "echo $((2 * x))");
    let shards = [0..4, 4..8, 7..12].map(|x| {
        let shard = simulator();
        evaluate(&shard.stored_model(), x).unwrap();
        shard
    });
    let home = simulator();
    let merged = merge(
        &shards.each_ref().map(|shard| shard.path("study.runs.sqlite")),
        home.path("study.runs.sqlite"),
    )
    .unwrap();
    assert_eq!((merged.added, merged.runs, merged.models, merged.conflicts), (12, 12, 1, 0));
    assert_eq!(evaluate(&home.stored_model(), 0..12).unwrap(), doubles(0..12));
    assert!(home.log("calls").is_empty());
}
