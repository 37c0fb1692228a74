//! Programs as models: resuming, shards and interruption.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::*;

const RUNS: usize = 64 * 8;
const JOBS: usize = 2;
const CHUNK: usize = 4;
/// What the repeat check adds to a study that has runs to make.
const REPEATS: usize = 3;

/// A simulator that logs each run that it starts.
const SCRIPT: &str = r#"
read header
while read line; do
  echo "$line" >> started.log
  echo "$line"
done | awk -F, '{ printf "%.17g\n", $1 * $2 + $3 }'
sleep 0.01
"#;

fn folder() -> Folder {
    let folder = Folder::with_study(&format!(
        "inputs = {{ a = [0, 1], b = [0, 1], c = [0, 1] }}\nanalysis.n = 64\n\
         model = {{ command = ['sh', 'sim.sh'], outputs = ['y'], jobs = {JOBS}, chunk = {CHUNK} }}"
    ));
    folder.write("sim.sh", SCRIPT);
    folder.write("started.log", "");
    folder
}

fn started(folder: &Folder) -> usize {
    folder.read("started.log").lines().count()
}

/// Starts the study, and returns once it has started so many more runs.
fn start(folder: &Folder, runs: usize) -> Child {
    let (goal, deadline) = (started(folder) + runs, Instant::now() + Duration::from_secs(60));
    let child = folder
        .command("run study.toml")
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while started(folder) < goal {
        assert!(Instant::now() < deadline, "the study makes no progress");
        std::thread::sleep(Duration::from_micros(200));
    }
    child
}

#[test]
fn a_program_gives_the_formulas_bits_and_no_run_is_made_twice() {
    let folder = folder();
    let result = folder.run("");
    let formula = Folder::with_study(
        "inputs = { a = [0, 1], b = [0, 1], c = [0, 1] }\nmodel.formula = 'a * b + c'",
    );
    assert_eq!(result["outputs"], formula.run("-n 64 --control-variate")["outputs"]);
    assert_eq!(folder.run(""), result);
    folder.run("--design radial");
    assert_eq!(started(&folder), RUNS + REPEATS);
    folder.run("-n 72");
    assert_eq!(started(&folder), 72 * 8 + 2 * REPEATS);

    folder.write("sim.sh", SCRIPT.replace("+ $3", "- $3"));
    assert_ne!(folder.run("")["outputs"], result["outputs"]);
    folder.write("sim.sh", SCRIPT);
    assert_eq!((folder.run(""), started(&folder)), (result, 72 * 8 + RUNS + 3 * REPEATS));
}

#[test]
fn killed_twenty_times_it_ends_with_the_same_bits() {
    let (expected, folder) = (folder().run(""), folder());
    let mut state = 12_345u64;
    for _ in 0..20 {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let mut child = start(&folder, (state >> 60) as usize);
        std::thread::sleep(Duration::from_micros((state >> 32) % 12_000));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let before = started(&folder);
    assert_eq!(folder.run(""), expected);
    assert!(started(&folder) - before < RUNS, "nothing was kept");
    // A job has in flight the chunk that it runs and the one being saved.
    assert!(
        started(&folder) <= RUNS + 21 * REPEATS + 20 * JOBS * 2 * CHUNK,
        "{} runs",
        started(&folder)
    );
}

#[test]
fn three_shards_merged_give_the_same_bits() {
    let (expected, folder) = (folder().run(""), folder());
    (1..=3).for_each(|part| drop(folder.stdout(&format!("run study.toml --shard {part}/3"))));
    let stores =
        (1..=3).map(|part| format!("study.shard-{part}-of-3.runs.sqlite ")).collect::<String>();
    assert_holds(&folder.stdout(&format!("merge {stores} -o all.sqlite")), &["512 runs"]);
    assert_eq!(
        (folder.run("--store all.sqlite"), started(&folder)),
        (expected, RUNS + 3 * REPEATS)
    );
    folder.assert_fails("run study.toml --shard 1/3 --report r.html", 2, &["--report"]);
    folder.assert_fails("run study.toml --shard 0/3", 2, &["I from 1 to K"]);
    folder.assert_fails("run study.toml --shard 1/3 --precision 0.1", 2, &["`precision`"]);
}

#[test]
fn ctrl_c_stops_cleanly_and_says_how_to_go_on() {
    let folder = folder();
    let child = start(&folder, 20);
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert_holds(
        &String::from_utf8_lossy(&output.stderr),
        &["study.runs.sqlite", "repeat the command"],
    );
}

#[test]
fn a_failure_names_the_run_and_a_bad_store_or_program_is_bad_input() {
    let folder = folder();
    folder.write("sim.sh", "echo 'mesh is degenerate' >&2; exit 3");
    folder.assert_fails(
        "run study.toml",
        1,
        &["run 0 failed at a = 0.", "mesh is degenerate", "No new failure"],
    );
    folder.write("other.sqlite", "this is no database, though it is long enough to pass for one");
    folder.assert_fails("run study.toml --store other.sqlite", 2, &["other.sqlite"]);
    folder.write("study.toml", folder.read("study.toml").replace("'sh'", "'no-such-program'"));
    folder.assert_fails("run study.toml", 2, &["no-such-program"]);
}
