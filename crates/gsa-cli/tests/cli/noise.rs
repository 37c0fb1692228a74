//! Noisy programs, their seeds, and the repeat check of those that should have no noise.

use serde_json::Value as Json;

use crate::support::*;

/// Adds to `a` a uniform noise of the same variance, which the `seed` alone decides.
const MODEL: &str = r#"printf "%.17g\n", a + seed / 2147483648"#;

/// A study of `sim.sh`, with more keys for `[model]` and `[analysis]`.
fn folder(script: &str, model: &str, analysis: &str) -> Folder {
    let command = if model.contains("command") { "" } else { "command = ['sh', 'sim.sh']" };
    let folder = Folder::with_study(&format!(
        "inputs = {{ a = [0, 1], unused = [0, 1] }}\n\
         [model]\noutputs = ['y']\n{command}\n{model}\n[analysis]\n{analysis}"
    ));
    folder.write("sim.sh", script);
    folder.write("runs.log", "");
    folder
}

/// A program that logs each of its runs, and gives `output` with a = `$1`.
fn logging(output: &str) -> String {
    format!("tail -n +2 | tee -a runs.log | awk -F, '{{ {output} }}'")
}

fn with_seed_column(analysis: &str) -> Folder {
    let script = logging(&format!("a = $1; seed = $3; {MODEL}"));
    folder(&script, "seed_column = true", &format!("noisy = true\n{analysis}"))
}

fn runs(folder: &Folder) -> usize {
    folder.read("runs.log").lines().count()
}

#[test]
fn an_input_that_is_never_read_has_no_share_and_every_display_shows_the_noise() {
    let folder = with_seed_column("n = 2048");
    folder.stdout("run study.toml -o result.json --report page.html");
    let result: Json = serde_json::from_str(&folder.read("result.json")).unwrap();
    let output = &result["outputs"][0];
    assert_agrees(&output["total"], &[0.5, 0.0]);
    assert_agrees(&Json::from([output["noise"].clone()]), &[0.5]);
    assert_eq!(finding(output, "interacting").unwrap()["inputs"], Json::from([""; 0]));
    assert_eq!((&result["runs"], runs(&folder)), (&(2048 * 5).into(), 2048 * 5));

    assert_holds(&folder.read("page.html"), &["Share of noise"]);
    assert_holds(&folder.stdout("run study.toml"), &["Share of noise: 0."]);
    assert_holds(&folder.stdout("run study.toml --format csv"), &["\ny,noise,,0."]);
}

#[test]
fn a_total_that_is_noise_alone_is_not_blamed_on_a_run() {
    let folder = with_seed_column("n = 64\ncontrol_variate = false");
    for seed in 0..12 {
        assert_eq!(folder.run(&format!("--seed {seed}"))["warnings"], Json::from([""; 0]));
    }
}

#[test]
fn the_seed_is_the_same_in_a_column_a_field_and_the_environment() {
    let analysis = "noisy = true\nn = 8";
    let expected = with_seed_column("n = 8").run("");
    let by_field = folder(
        &format!("awk -v a=$1 -v seed=$2 'BEGIN {{ {MODEL} }}'"),
        "command = ['sh', 'sim.sh', '{a}', '{seed}']",
        analysis,
    );
    assert_eq!(by_field.run("")["outputs"], expected["outputs"]);
    let script = logging(&format!(r#"a = $1; seed = ENVIRON["GSA_SEED"]; {MODEL}"#));
    assert_eq!(folder(&script, "", analysis).run("")["outputs"], expected["outputs"]);

    // An input of that name wins the field.
    by_field.write("study.toml", by_field.read("study.toml").replace("unused", "seed"));
    assert_eq!(by_field.run("")["outputs"][0]["noise"]["high"], 0.0);
}

#[test]
fn a_longer_study_shards_and_threads_change_no_bit() {
    for design in ["--design radial", "--surrogate"] {
        let flags = format!("{design} -n 64");
        let (expected, longer) = (with_seed_column("").run(&flags), with_seed_column(""));
        longer.run(&format!("{design} -n 32"));
        assert_eq!(longer.run(&format!("{flags} --threads 1")), expected);
        assert_eq!(expected["runs"], runs(&longer));

        let sharded = with_seed_column("");
        for part in 1..=3 {
            sharded.stdout(&format!("run study.toml {flags} --shard {part}/3 --store all"));
        }
        assert_eq!(expected["runs"], runs(&sharded));
        assert_eq!(sharded.run(&format!("{flags} --store all")), expected);
        assert_eq!(expected["runs"], runs(&sharded));
    }
}

#[test]
fn what_cannot_be_noisy_or_have_a_seed_is_refused() {
    let noisy = with_seed_column("");
    for design in ["fast", "rbd-fast", "fixing"] {
        let command = format!("run study.toml --design {design}");
        noisy.assert_fails(&command, 2, &[design, "cannot be used with `noisy`"]);
    }
    noisy.assert_fails("run study.toml --noisy=false", 2, &["`seed_column` needs `noisy"]);
    let in_chunks = folder("echo $GSA_SEED", "chunk = 60", "noisy = true");
    in_chunks.assert_fails("check study.toml", 2, &["must be 1", "`seed_column = true`"]);
    let with_field = folder("", "command = ['echo', '{seed}']", "");
    with_field.assert_fails("check study.toml", 2, &["{seed}, which needs `noisy"]);
    let failing = folder("exit 3", "", "noisy = true");
    failing.assert_fails("run study.toml", 1, &["run 0 failed", "with the seed "]);
}

/// Adds to `a` so many times the number of runs so far.
fn drifting(drift: f64) -> String {
    let output = format!(r#"printf "%.17g\n", $1 + {drift:e} * (NR + so_far)"#);
    logging(&output).replace("awk", "awk -v so_far=$(wc -l < runs.log)")
}

#[test]
fn noise_that_is_not_declared_stops_the_study_early_and_leaves_no_run() {
    let folder = folder(&drifting(0.1), "", "n = 256");
    let causes = ["repeated alone", "`--noisy`", "jobs share a file", "`check_repeats`"];
    folder.assert_fails("run study.toml", 2, &causes);
    assert!(runs(&folder) <= 256, "{} runs", runs(&folder));
    assert_holds(&folder.stdout("merge study.runs.sqlite -o copy"), &["0 runs"]);
    folder.assert_fails("check study.toml", 2, &causes);
    folder.assert_fails("run study.toml --shard 1/2", 2, &causes);
    assert_eq!(folder.run("--check-repeats=false")["runs"], 1024);
}

#[test]
fn the_repeats_are_few_and_never_pass_the_budget() {
    // A drift of the size of rounding does not matter.
    let extra = |flags: &str| {
        let folder = folder(&drifting(1e-12), "", "n = 32");
        assert_eq!(folder.run(flags)["runs"], 128);
        runs(&folder) - 128
    };
    let flags = ["", "--max-runs 129", "--max-runs 128", "--check-repeats=false"];
    assert_eq!(flags.map(extra), [3, 1, 0, 0]);
}

#[test]
fn a_run_that_got_another_runs_output_is_the_one_repeated() {
    // As if two jobs shared a file, but only once: run 9 gets what run 8 gave.
    let script = "tail -n +2 | while IFS=, read a b; do
          echo >> runs.log
          [ $(wc -l < runs.log) = 10 ] || awk \"BEGIN { print $a + 2 * $b }\" > output
          cat output
        done";
    folder(script, "jobs = 1", "n = 32").assert_fails("run study.toml", 2, &["share a file"]);
}

#[test]
fn a_study_that_adds_to_a_store_notices_a_changed_model_and_keeps_the_store() {
    let folder = folder(&logging(r#"getline k < "k.txt"; print k * $1"#), "", "n = 32");
    folder.write("k.txt", "1");
    let result = folder.run("");
    folder.write("k.txt", "2");
    folder.assert_fails("run study.toml -n 64", 2, &["a stored run", "model has changed"]);
    assert_eq!((folder.run(""), runs(&folder)), (result, 128 + 3 + 1));
}

#[test]
fn the_epidemic_does_not_depend_on_the_rain() {
    let folder = Folder::with_example("epidemic");
    folder.write("epidemic.py", folder.stdout("example epidemic.py"));
    let output = &folder.run("-n 512 --control-variate=false")["outputs"][0];
    let rainfall = Json::from([entry(&output["total"], &["rainfall"]).clone()]);
    assert_covers(&rainfall, &[0.0], 0.25);
    assert!(output["noise"]["low"].as_f64().unwrap() > 0.2);
}
