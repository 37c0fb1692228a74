//! A study's own sample gives the result of `run`.

use super::support::*;

/// A folder in which the `study` was sampled with these `flags`, and the model run.
fn sampled(study: &str, flags: &str) -> Folder {
    let folder = Folder::with_study(study);
    folder.stdout(&format!("sample study.toml -o X {flags}"));
    folder.table("Y", "", &outputs(&folder.sample(flags)));
    folder
}

#[track_caller]
fn assert_same_as_run(folder: &Folder, flags: &str) {
    assert_eq!(
        folder.analyze("study.toml"),
        folder.json(&format!("run study.toml {flags}")),
        "{flags}"
    );
}

#[test]
fn the_default_sample_gives_the_same_text() {
    let folder = sampled(&format!("{STUDY}tests = [{{ kind = 'interaction', input = 'a' }}]"), "");
    assert_eq!(
        folder.stdout("analyze study.toml -X X -Y Y --format json"),
        folder.stdout("run study.toml --format json")
    );
}

#[test]
fn flags_given_to_sample_alone_are_found() {
    for flags in [
        "-n 100",
        "--design pairs -n 64",
        "--design saltelli",
        "--design radial -n 128 --sampler random",
        "--design permutation -n 128 --sampler sobol-single",
        "--design winding-stairs -n 200",
        "--design fast -n 4",
        "--design rbd-fast -n 4",
        "--design fixing -n 8",
    ] {
        assert_same_as_run(&sampled(STUDY, flags), flags);
    }
}

#[test]
fn repeated_points_dependence_groups_and_discrete_inputs_are_recognised() {
    let two = "inputs = { a = [-1, 1], b = [-1, 1] }\nmodel.formula = 'a + 2*b'";
    let dependent = format!("{STUDY}dependence.pairs = [['a', 'c', 0.6]]");
    let mixed = "model.formula = 'a + 2*b + 3*a*c + d'\n[inputs]
        a = { dist = 'discrete', values = [0, 1], weights = [99, 1] }
        b = { dist = 'integer', min = 1, max = 3, group = 'g' }
        c = 0.5
        d = { dist = 'lognormal', meanlog = 0, sdlog = 3, group = 'g' }";
    for (study, flags) in [
        (two, "--design saltelli -n 64"),
        (&dependent, "-n 64"),
        (&dependent, "--design permutation -n 64"),
        (mixed, "-n 256"),
    ] {
        assert_same_as_run(&sampled(study, flags), flags);
    }
}

#[test]
fn rounding_and_the_order_of_lines_and_columns_change_nothing() {
    let flags = "--design permutation -n 64";
    let folder = sampled(STUDY, flags);
    let (x, mut random) = (folder.sample(flags), Random(3));
    let round = |x: f64| format!("{x:.7e}").parse().unwrap();
    let reordered: Lines = x.iter().map(|x| [2, 0, 3, 1].map(|c| round(x[c])).into()).collect();
    folder.table("X", "run,c,a,d,b", &random.shuffled(numbered(&reordered, 0)));
    folder.table("Y", "run,y", &random.shuffled(numbered(&outputs(&x), 0)));
    assert_same_as_run(&folder, flags);
}

#[test]
fn another_seed_is_foreign_and_says_so() {
    let folder = sampled(STUDY, "--seed 5");
    let foreign = folder.analyze("study.toml");
    assert_holds(&foreign["notes"].to_string(), &["not the study's own", "--seed"]);
    assert!(foreign["seed"].is_null() && codes(&foreign).is_empty());
    assert_eq!(foreign["inputs"], serde_json::json!(["a", "b", "c", "d"]));
    assert_agrees(&foreign, "shapley", &SHAPLEY);
    assert_eq!(folder.analyze("study.toml --seed 5"), folder.json("run study.toml --seed 5"));
}

#[test]
fn a_changed_value_in_a_sample_that_only_the_study_knows_is_named() {
    let folder = Folder::with_study(&format!("{STUDY}dependence.pairs = [['a', 'c', 0.6]]"));
    let mut x = folder.sample("-n 64");
    Folder::with_runs(&x).assert_refuses("", &["dependent inputs, give the same study"]);
    x[700][1] = 5.0;
    folder.table("X", "", &x);
    folder.table("Y", "", &outputs(&x));
    folder.assert_refuses("study.toml", &["X, line 701", "`b` is 5"]);
}

#[test]
fn without_x_the_study_and_the_design_are_needed() {
    let folder = sampled(STUDY, "--design radial -n 256");
    let (result, run) = (
        folder.json("analyze study.toml --design radial -Y Y"),
        folder.json("run study.toml --design radial -n 256"),
    );
    assert_eq!(result["outputs"], run["outputs"]);
    assert_holds(&result["notes"].to_string(), &["Without X", "256 rows"]);
    folder.assert_fails("analyze study.toml -Y Y", 2, &["-X", "--design"]);
    folder.assert_fails("analyze --design radial -Y Y", 2, &["-X", "study"]);
    folder.assert_fails(
        "analyze study.toml --design saltelli -Y Y",
        2,
        &["1,536", "no whole rows"],
    );
    folder.assert_fails("analyze study.toml --design radial -n 512 -Y Y", 2, &["1,536", "3,072"]);
    folder.assert_fails("analyze -Y Y study.toml", 2, &["before `-Y`"]);

    let folder = sampled(STUDY, "--design winding-stairs");
    let result = folder.json("analyze study.toml --design winding-stairs -Y Y");
    assert_holds(warning(&result, "unchecked-rows"), &["seed 0"]);
    assert_agrees(&result, "shapley", &SHAPLEY);
}

#[test]
fn without_x_a_parameter_file_means_salibs_rows() {
    let folder = Folder::with_runs(&salib(&draws(256, 4), &SINGLES, true));
    folder.write("p.txt", "a -1 1\nb -1 1\nc -1 1\nd -1 1\n");
    let result = folder.json("analyze p.txt --design saltelli -Y Y");
    assert_eq!(result["outputs"], folder.analyze("p.txt")["outputs"]);
    folder.assert_fails("analyze p.txt --design permutation -Y Y", 2, &["-X"]);
}

/// Past 4 MB a table is kept on disk, where stacked matrices are read in strides.
#[test]
fn a_table_too_large_to_hold_gives_the_same_results() {
    let constants = String::from_iter((0..60).map(|k| format!(", k{k} = 1")));
    let folder = Folder::with_study(&STUDY.replace("] }", &format!("]{constants} }}")));
    let flags = "--design radial -n 1500";
    let x = folder.sample(flags);
    folder.stdout(&format!("sample study.toml -o X.npy {flags}"));
    folder.table("Y", "", &outputs(&x));
    let own = folder.json("analyze study.toml -X X.npy -Y Y");
    assert_eq!(own, folder.json(&format!("run study.toml {flags}")));

    let stacked =
        [0, 5, 1, 2, 3, 4].iter().flat_map(|&place| x[place..].iter().step_by(6).cloned());
    let stacked = Folder::with_runs(&Vec::from_iter(stacked)).analyze("");
    assert_eq!(stacked["outputs"], folder.json("analyze -X X.npy -Y Y")["outputs"]);
}
