//! Studies that are stopped, suspended or killed, as schedulers and terminals do it.

use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::*;

/// Told to stop, it prints its half-finished state and exits as if all were well.
const SOLVER: &str = r#"
trap 'echo >> "$GSA_STUDY_DIR/cut"; echo 0; exit 0' TERM INT HUP
echo >> "$GSA_STUDY_DIR/started"
[ -z "$PAUSE" ] || { sleep $PAUSE & wait; }
echo "$1"
"#;

fn folder(script: &str, keys: &str) -> Folder {
    let folder = Folder::with_study(&format!(
        "inputs = {{ a = [1, 2], b = [0, 1] }}\nanalysis.n = 16\n\
         [model]\ncommand = ['sh', 'solver.sh', '{{a}}', '{{b}}']\noutputs = ['y']\n{keys}"
    ));
    folder.write("solver.sh", script);
    ["started", "cut"].iter().for_each(|log| folder.write(log, ""));
    folder
}

fn count(folder: &Folder, log: &str) -> usize {
    folder.read(log).lines().count()
}

/// Starts the `command`, and returns once so many more `runs` have started or it has ended.
fn start(folder: &Folder, command: &mut Command, runs: usize) -> Child {
    let (goal, deadline) =
        (count(folder, "started") + runs, Instant::now() + Duration::from_secs(60));
    command.env("TMPDIR", folder.path("")).stdout(Stdio::null()).stderr(Stdio::null());
    let mut study = command.spawn().unwrap();
    while count(folder, "started") < goal && study.try_wait().unwrap().is_none() {
        assert!(Instant::now() < deadline, "the study makes no progress");
        sleep(Duration::from_micros(500));
    }
    study
}

/// Runs shell `code` in which `$gsa` is the study's process and `$solvers` are its children.
fn signal(study: &Child, code: &str) {
    let code = format!("gsa={}; solvers=$(pgrep -P $gsa); {code}", study.id());
    Command::new("sh").args(["-c", &code]).stderr(Stdio::null()).status().unwrap();
}

/// `gsa` with these `arguments`, started by the shell after some `code`.
fn after_shell(folder: &Folder, code: &str, arguments: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{code}; exec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_gsa")]);
    command.current_dir(folder.path(""));
    command
}

/// `GSA_TEST_STOPS` sets their number.
#[test]
fn stops_at_random_moments_end_in_the_bits_of_an_unbroken_run() {
    let stops = std::env::var("GSA_TEST_STOPS").map_or(20, |stops| stops.parse().unwrap());
    let expected = folder(SOLVER, "jobs = 3").run("-n 32");
    let mut state = 18_u64;
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % bound
    };
    let mut cut = 0;
    for round in 0..stops / 10 {
        let folder = folder(SOLVER, "jobs = 3");
        // The repeat check would catch some of the runs that are cut short.
        let arguments = format!("run study.toml -n 32 --check-repeats={}", round % 2 == 1);
        for stop in 0..10 {
            let mut command = folder.command(&arguments);
            let mut study = start(&folder, command.env("PAUSE", "0.04"), below(10) as usize);
            sleep(Duration::from_micros(below(40_000)));
            let name = ["TERM", "KILL", "INT", "HUP"][(10 * round + stop) % 4];
            let code = match (name, below(4)) {
                ("KILL", _) | ("INT" | "HUP", 0) => format!("kill -{name} $gsa"),
                (_, 0 | 1) => format!("kill -{name} $gsa $solvers"),
                _ => format!("kill -{name} $solvers; sleep 0.0{}; kill -{name} $gsa", below(8)),
            };
            signal(&study, &code);
            let status = study.wait().unwrap();
            assert!(matches!(status.code(), None | Some(130)), "{status} after {code}");
        }
        assert_eq!(folder.run("-n 32"), expected, "round {round}");
        cut += count(&folder, "cut");
    }
    assert!(cut >= stops / 10, "only {cut} runs were cut short");
}

#[test]
fn a_signal_that_ends_the_last_run_leaves_no_result_and_no_wrong_run() {
    // The last run stands for a solver that is signalled just before the study is.
    let script = r#"echo >> "$GSA_STUDY_DIR/started"
        [ $(wc -l < "$GSA_STUDY_DIR/started") = 32 ] || exec echo "$1"
        echo 0; kill -TERM $PPID"#;
    let (expected, folder) = (folder(SOLVER, "jobs = 1").run("-n 8"), folder(script, "jobs = 1"));
    folder.assert_fails("run study.toml -n 8 --check-repeats=false", 130, &["repeat the command"]);
    assert_eq!(folder.run("-n 8"), expected);
}

#[test]
fn time_spent_suspended_is_no_time_out() {
    // Each run waits to be released, which is done while it is suspended.
    let script = r#"echo >> "$GSA_STUDY_DIR/started"
        until [ -e "$GSA_STUDY_DIR/released" ]; do sleep 0.05; done; echo "$1""#;
    let studies = ["$gsa $solvers", "$solvers"].map(|who| {
        let folder = folder(script, "jobs = 1\ntimeout = 2");
        let study = start(&folder, &mut folder.command("run study.toml -n 8"), 1);
        signal(&study, &format!("kill -STOP {who}"));
        folder.write("released", "");
        (folder, study)
    });
    sleep(Duration::from_millis(2200));
    for (_folder, mut study) in studies {
        signal(&study, "kill -CONT $gsa; sleep 0.05; kill -CONT $solvers");
        assert!(study.wait().unwrap().success());
    }
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    let script = r#"kill -HUP $PPID $$; echo "$1""#;
    let folder = folder(script, "");
    let output = after_shell(&folder, "trap '' HUP", "run study.toml -n 8").output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn many_jobs_fit_a_low_limit_on_open_files() {
    // No run ends before so many are under way.
    let script = r#"echo >> "$GSA_STUDY_DIR/started"
        until [ $(wc -l < "$GSA_STUDY_DIR/started") -ge $AT_ONCE ]; do sleep 0.1; done; echo "$1""#;
    for (limit, at_once, note) in [("-Sn", "32", ""), ("-n", "3", "only 3 of 32 jobs")] {
        let folder = folder(script, "jobs = 32\ntimeout = 60");
        let mut command =
            after_shell(&folder, &format!("ulimit {limit} 64"), "run study.toml -n 8");
        let output = command.env("AT_ONCE", at_once).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        assert_holds(&String::from_utf8_lossy(&output.stderr), &[note]);
    }
}

#[test]
fn runs_of_jobs_that_share_a_file_are_not_trusted_after_a_kill_before_the_check() {
    // While `clash` exists, runs give wrong outputs, and the seventh kills the study.
    let script = r#"cd "$GSA_STUDY_DIR"; echo >> started
        [ -e clash ] || exec echo "$1"
        [ $(wc -l < started) -lt 7 ] || kill -KILL $PPID
        echo "$2""#;
    let expected = folder(SOLVER, "jobs = 1").run("");
    for flags in ["", "--check-repeats=false"] {
        let folder = folder(script, "jobs = 1");
        folder.write("clash", "");
        let mut study = start(&folder, &mut folder.command("run study.toml"), 7);
        assert_eq!(study.wait().unwrap().code(), None);
        std::fs::remove_file(folder.path("clash")).unwrap();
        // Merging must not make them trusted either.
        assert!(!folder.stdout("merge study.runs.sqlite -o merged").contains(" 0 runs"));
        if flags.is_empty() {
            folder.assert_fails("run study.toml --store merged", 2, &["were discarded"]);
        }
        assert_eq!(folder.run(&format!("--store merged {flags}"))["outputs"], expected["outputs"]);
    }
}
