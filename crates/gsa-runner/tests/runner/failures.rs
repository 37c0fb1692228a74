use std::fs;
use std::os::unix::fs::PermissionsExt;

use gsa_core::{Model, ModelError};
use gsa_runner::{RunnerError, Store};

use crate::{FORMS, Form, Simulator, doubles, evaluate, runner_error};

/// Whatever the chunks, run 5 alone fails, for a reason that holds `cause`.
fn assert_only_five_fails(forms: &[Form], at_five: &str, timeout: Option<f64>, cause: &str) {
    for &form in forms {
        let chunks: &[_] = if form == Form::Chunks { &[None, Some(3)] } else { &[None] };
        for &chunk in chunks {
            let mut simulator = Simulator::doubling(form, at_five);
            (simulator.spec.chunk, simulator.spec.timeout) = (chunk, timeout);
            let model = simulator.model();
            let mut y = evaluate(&model, 0..9).unwrap();
            assert!(y.remove(5).is_nan(), "{at_five} in {form:?}");
            assert_eq!(y, doubles((0..9).filter(|&x| x != 5)), "{at_five} in {form:?}");
            let reason = model.failure_reason(&[5.0]).unwrap();
            assert!(
                reason.contains(cause) && reason.len() < 2500,
                "{at_five} in {form:?}: {reason}"
            );
            assert_eq!(model.failure_reason(&[4.0]), None);
            simulator.assert_no_process_is_left();
        }
    }
}

fn assert_five_survives(form: Form, at_five: &str) {
    let simulator = Simulator::doubling(form, at_five);
    assert_eq!(evaluate(&simulator.model(), 4..7).unwrap(), doubles(4..7), "{at_five} in {form:?}");
    simulator.assert_no_process_is_left();
}

#[test]
fn crashes() {
    let cause = "exited with status 3. Its standard error ends:\nmesh is torn";
    assert_only_five_fails(&FORMS, "echo 10; echo mesh is torn >&2; exit 3", None, cause);
    assert_only_five_fails(&FORMS, "printf 1; kill -KILL $$", None, "SIGKILL");
}

#[test]
fn hangs() {
    assert_only_five_fails(&FORMS, "echo 10; spawn; wait", Some(0.5), "timed out after 0.5 s");
}

#[test]
fn hangs_with_closed_pipes_and_deaf_to_sigterm() {
    assert_only_five_fails(
        &[Form::OneRun],
        "trap '' TERM; exec >&- 2>&-; spawn; wait",
        Some(0.5),
        "timed out",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn hangs_under_a_wrapper_that_leaves_the_process_group() {
    let mut simulator = Simulator::new(Form::OneRun, "trap '' TERM; spawn; wait");
    simulator.spec.command.splice(..0, ["timeout".into(), "1000".into()]);
    simulator.spec.timeout = Some(0.5);
    assert!(evaluate(&simulator.model(), [1]).unwrap()[0].is_nan());
    simulator.assert_no_process_is_left();
}

#[test]
fn garbage() {
    for (at_five, cause) in [
        ("echo diverged", "\"diverged\" instead of one number"),
        ("echo 10 11", "instead of one number"),
        ("echo 10,5", "instead of one number"),
        ("echo 10 m", "instead of one number"),
        ("printf '1\\377\\n'", "instead of one number"),
        ("echo nan", "gave NaN for y"),
        ("echo NA", "gave NaN for y"),
        ("echo -1e999", "gave -inf for y"),
    ] {
        assert_only_five_fails(&FORMS, at_five, None, cause);
    }
}

#[test]
fn too_few_or_too_many_lines() {
    assert_only_five_fails(&FORMS, ":", None, "no outputs");
    assert_only_five_fails(&FORMS, "exit 0", None, "no outputs");
    assert_only_five_fails(
        &[Form::Chunks],
        "echo 10; echo 10",
        None,
        "2 lines of outputs instead of 1",
    );
}

#[test]
fn floods() {
    assert_only_five_fails(&[Form::Chunks], "exec yes 10", None, "flooded");
    assert_only_five_fails(&[Form::OneRun], "exec yes 10", Some(0.5), "timed out");
    assert_only_five_fails(
        &FORMS,
        "yes noise | head -c 5000000 >&2; echo last words >&2; exit 1",
        None,
        "last words",
    );
    // The end of this one long line would read as the number 7.
    assert_only_five_fails(
        &FORMS,
        "printf x; head -c 3000000 /dev/zero | tr '\\0' 0; echo 7",
        None,
        "flood",
    );
    assert_five_survives(Form::OneRun, "yes log | head -n 2000000; echo 10");
    assert_five_survives(Form::Chunks, "yes log | head -n 2000000 >&2; echo 10");
}

#[test]
fn background_processes_are_heard_out_and_ended() {
    assert_five_survives(Form::Chunks, "spawn; echo 10");
    assert_five_survives(Form::OneRun, "echo 1; (sleep 0.1; echo 10) & :");
    assert_only_five_fails(
        &[Form::OneRun],
        "yes 1 & echo $! >> \"$here/processes\"",
        None,
        "still printing",
    );
}

#[test]
fn retries_are_counted_for_each_run() {
    for form in FORMS {
        for fault in ["exit 1", "echo nan"] {
            for (retries, succeeds) in [(1, false), (2, true)] {
                let third_time = format!(
                    "if [ $(grep -c 5 \"$here/calls\") -lt 3 ]; then {fault}; else echo 10; fi"
                );
                let mut simulator = Simulator::doubling(form, &third_time);
                simulator.spec.retries = retries;
                assert_eq!(evaluate(&simulator.model(), [5]).unwrap()[0] == 10.0, succeeds);
                assert_eq!(simulator.calls_at("5"), retries as usize + 1);
            }
        }
    }
}

#[test]
fn the_lowest_failing_point_is_reported_though_it_fails_last() {
    let run = "case $x in
        1) until grep -q 7 \"$here/calls\"; do sleep 0.01; done; sleep 0.1; echo early >&2; exit 1;;
        7) exit 2;;
        0|2|3|4|5|6) echo 0;;
        *) spawn; wait;;
    esac";
    for form in FORMS {
        let mut simulator = Simulator::new(form, run);
        simulator.spec.chunk = (form == Form::Chunks).then_some(2);
        for stored in [false, true] {
            let model = simulator.stored_model().stop_on_failure(true);
            let Err(ModelError::Run { point, reason }) =
                evaluate(&model, [0, 0].into_iter().chain(0..100))
            else {
                panic!("no failure");
            };
            assert!(point == 3 && reason.contains("early"), "{point}: {reason}");
            assert_eq!(
                (reason.contains("--retry-failed"), model.runs_made() == 0),
                (stored, stored)
            );
        }
        assert_eq!(simulator.calls_at("20"), 0);
        simulator.assert_no_process_is_left();
    }
}

#[test]
fn a_program_that_cannot_start_is_no_failed_run() {
    let mut simulator = Simulator::new(Form::Chunks, "no-such-solver; exit");
    simulator.write("data", "");
    simulator.write("script", "#!/no/such/interpreter\n");
    fs::set_permissions(simulator.path("script"), fs::Permissions::from_mode(0o755)).unwrap();
    for command in [&["no-such-program"][..], &["./data"], &["script"], &["sh", "sim.sh"]] {
        simulator.spec.command = command.iter().map(|&word| word.into()).collect();
        let model = simulator.stored_model();
        let error = runner_error(evaluate(&model, [1]));
        assert!(matches!(error, RunnerError::Start { .. }), "{error}");
        let store = Store::open(simulator.path("study.runs.sqlite")).unwrap();
        assert_eq!(store.lookup(model.fingerprint(), [[1.0]]).unwrap(), [None]);
    }
}
