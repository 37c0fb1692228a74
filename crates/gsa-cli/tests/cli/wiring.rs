//! Templates, copies and kept folders, and the advice that a mistake in them gets.

use std::fs;

use crate::support::*;

/// A study of a and b, whose program is the shell `script` with these as `$1` and `$2`.
fn folder(script: &str, keys: &str) -> Folder {
    let folder = Folder::with_study(&format!(
        "inputs = {{ a = [0, 1], b = [0, 1] }}\nanalysis.n = 8\n\
         [model]\ncommand = ['sh', 'sim.sh', '{{a}}', '{{b}}']\n{keys}"
    ));
    folder.write("sim.sh", script);
    folder
}

#[test]
fn first_runs_that_all_fail_get_advice_on_wiring_and_are_not_stored() {
    let script = r#"echo >> "$GSA_STUDY_DIR/calls"; cat "$GSA_STUDY_DIR/licence" && echo $1"#;
    for flags in ["", "--on-failure drop -n 128", "--shard 2/2"] {
        let folder = folder(script, "outputs = ['y']\njobs = 2");
        let output = folder.command(&format!("run study.toml {flags}")).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_holds(&message, &["licence", "how the program is called", "No new failure"]);
        assert!(output.status.code() == Some(1) && !message.contains("ranges"), "{message}");
        assert!(folder.read("calls").len() < 200);

        folder.write("licence", "");
        let text = folder
            .stdout(&format!("run study.toml {}", flags.replace("--on-failure drop -n 128", "")));
        assert!(!text.contains("failed"));
    }
}

#[test]
fn a_first_run_that_fails_alone_is_put_down_to_its_inputs() {
    let folder = folder("", "outputs = ['y']");
    let sample = folder.stdout("sample study.toml --bare");
    let a = sample.split_whitespace().next().unwrap();
    folder.write("sim.sh", format!("[ $1 != {a} ] && echo $1"));
    for command in ["check study.toml", "run study.toml"] {
        folder.assert_fails(command, 1, &["run 0 failed", "narrow the inputs' ranges"]);
    }
    folder.assert_fails("run study.toml", 1, &["stored earlier"]);
}

#[test]
fn a_template_with_other_marks_is_pointed_at() {
    let folder = folder("sh deck", "outputs = ['y']\ntemplate = 'deck'");
    folder.write("deck", "echo @a@");
    folder.assert_fails("check study.toml", 1, &["deck has no field such as {a}", "`delimiters`"]);
}

#[test]
fn check_offers_keys_and_tells_of_a_table_that_is_half_read() {
    let json =
        folder(r#"echo "{\"plant\": {\"power\": $1}}" > summary.json"#, "outputs = ['power']");
    json.assert_fails(
        "check study.toml",
        1,
        &[r#"power = { file = "summary.json", key = "plant.power" }"#],
    );
    let table =
        folder(r#"printf "1 $1\n2 $2\n" > ac.txt"#, "outputs = ['f', 'y']\noutput_file = 'ac.txt'");
    let told = "Only the last of 2 lines of numbers in ac.txt";
    assert_holds(&table.stdout("check study.toml"), &[told]);
    let run = table.command("run study.toml").output().unwrap();
    assert_holds(&String::from_utf8_lossy(&run.stderr), &[told]);
}

#[test]
fn a_printed_table_between_a_banner_and_a_footer_is_offered_and_read() {
    let script =
        r#"printf "Cooling solver v1.2\n time  temp\n 0 $1\n 5 $2\nSteps taken = 2\n0 errors\n""#;
    let entry = r#"temp = { column = "temp", axis = "time" }"#;
    folder(script, "outputs = ['temp']").assert_fails("check study.toml", 1, &[entry]);
    let result = folder(script, &format!("outputs.{entry}")).run("");
    assert_eq!(result["outputs"][1]["name"], "temp[5]");
    assert_eq!(field(&result["outputs"][1]["total"], "estimate")[0], 0.0);

    let study = |script: &str| folder(script, &format!("outputs.{entry}"));
    assert_holds(&study(script).stdout("check study.toml"), &["no part of it", "Steps taken"]);
    for (sound, broken, cause) in [
        (r"\n 5", r"\nStep refused\n 5", "cannot be read"),
        ("0 errors", "2 errors", "\"2 errors\" after its table"),
        ("Steps taken = 2", "**** 1.0E+03", "cannot be read"),
    ] {
        study(&script.replace(sound, broken)).assert_fails("check study.toml", 1, &[cause]);
    }
}

#[test]
fn a_first_run_that_is_one_step_short_is_told_of() {
    let script = r#"printf "t,y\n0,$1\n1,$2\n"; case $1 in 0.8466*) ;; *) echo 2,$1;; esac"#;
    let result = folder(script, "outputs.y = { column = 'y', axis = 't' }").run("");
    assert_holds(&result["notes"].to_string(), &["Other runs go further"]);
}

#[test]
fn each_label_that_holds_an_outputs_name_is_offered() {
    let script = r#"echo "Max stress allowed: 250"; echo "Max stress (node 12) = $1""#;
    let offers = [r#""Max stress allowed" }"#, "# or: stress = ", r#""Max stress (node 12)" }"#];
    folder(script, "outputs = ['stress']").assert_fails("check study.toml", 1, &offers);
}

#[test]
fn a_copy_is_offered_of_what_a_program_misses_but_not_of_itself() {
    let folder = folder("echo ./sim.sh: cannot open mesh.dat >&2; exit 1", "outputs = ['y']");
    folder.write("mesh.dat", "");
    folder.assert_fails("check study.toml", 1, &[r#"copy = ["mesh.dat"]"#]);
}

#[test]
fn folders_are_kept_as_asked_and_change_no_fingerprint() {
    let script = "echo $1 > trace; echo log; case $1 in 0.9*) exit 1;; esac; echo $1";
    let folder = folder(script, "outputs = ['y']\nkeep = 'failed'");
    let kept = || {
        Vec::from_iter(
            fs::read_dir(folder.path("gsa-kept-runs")).unwrap().map(|entry| entry.unwrap().path()),
        )
    };
    folder.assert_fails("run study.toml", 1, &["kept beside the study, as gsa-kept-runs/"]);
    for run in kept() {
        let read = |name| fs::read_to_string(run.join(name)).unwrap();
        assert!(
            read("trace").starts_with("0.9")
                && read("gsa-inputs.csv").contains(read("trace").trim())
        );
        assert_eq!(read("gsa-stdout.txt"), "log\n");
    }
    folder.write("study.toml", folder.read("study.toml").replace("'failed'", "'all'"));
    folder.assert_fails("run study.toml", 1, &["stored earlier"]);
    let run =
        folder.command("run study.toml --on-failure drop --store other.sqlite").output().unwrap();
    assert_holds(&String::from_utf8_lossy(&run.stderr), &["folders are kept in gsa-kept-runs/"]);
    assert_eq!(kept().len(), 32);
}

#[test]
fn a_format_that_harms_an_input_does_not_pass_in_silence() {
    let with = |field: &str, input: &str| {
        let folder = folder("echo >> \"$GSA_STUDY_DIR/calls\"; echo $1", "outputs = ['y']");
        let study = folder.read("study.toml").replace("{b}", field);
        folder.write("study.toml", study.replace("b = [0, 1]", &format!("b = {input}")));
        folder
    };
    for (field, input, parts) in [
        ("{b:6.4f}", "[0, 11]", ["does not fit the field {b:6.4f}", "Widen"]),
        ("{b:.4f}", "[0, 1e-5]", ["{b:.4f} writes", "as 0.0000"]),
        ("{b:.4f}", "1e-7", ["{b:.4f} writes 1e-7", "as 0.0000"]),
        ("{b:4q}", "[0, 1]", ["{b:4q}", "such as 10.4f"]),
    ] {
        let folder = with(field, input);
        folder.assert_fails("run study.toml", 2, &parts);
        assert!(!folder.path("calls").exists());
    }
    for (field, input, is_coarse) in [
        ("{b:.1f}", "[0, 1]", true),
        ("{b:.4f}", "{ dist = 'loguniform', min = 1e-6, max = 1 }", true),
        ("{b:.1f}", "{ dist = 'discrete', values = [0.25, 0.75] }", true),
        ("{b:.2f}", "[0, 1]", false),
        ("{b:3d}", "{ dist = 'integer', min = 1, max = 3 }", false),
    ] {
        let check = with(field, input).command("check study.toml").output().unwrap();
        let warnings = String::from_utf8_lossy(&check.stderr);
        assert!(
            check.status.success() && warnings.contains("coarse-field") == is_coarse,
            "{input}: {warnings}"
        );
    }
    assert_holds(warning(&with("{b:.1f}", "[0, 1]").run(""), "coarse-field"), &["{b:.1f}"]);
}

#[test]
fn jobs_can_be_set_by_a_flag() {
    // A second job at the same time would find the folder made.
    let script = r#"mkdir "$GSA_STUDY_DIR/busy" && rmdir "$GSA_STUDY_DIR/busy" && echo $1"#;
    folder(script, "outputs = ['y']\njobs = 16").run("--jobs 1");
    Folder::with_study(&unit_study(2, "x1")).assert_fails(
        "run study.toml --jobs 2",
        2,
        &["`--threads`"],
    );
}

#[test]
fn a_bad_entry_is_pointed_at() {
    for (keys, part) in [
        ("outputs.y = { afte = 'x' }", "did you mean `after`?"),
        ("outputs.y = 'x'", "must be a table such as"),
        ("outputs.y = { after = 'x', key = 'x' }", "both `after` and `key`"),
        ("outputs.y = { regex = '(' }", "`regex` is not valid"),
        ("outputs.y = { after = 'x', axis = 1 }", "needs a `column` or a `key`"),
        ("outputs.y = { column = 0 }", "its number from 1"),
        ("outputs.y = { column = 1, reduce = 'maximum' }", "did you mean `max`?"),
        ("outputs.y = { column = 1, reduce = 'max', axis = 2 }", "keep one"),
        ("outputs.y = { column = 1, reduce = 'max', points = 9 }", "is for a series"),
        ("outputs.y = { file = '../shared' }", "inside the run's folder"),
        ("outputs.y = { file = 'sim.sh' }\ncopy = 'sim.sh'", "old ones could pass for new"),
        ("outputs.y = { after = 'x' }\noutput_file = 'out'", "each entry names its `file`"),
        ("outputs = ['y']\ncopy = ['absent']", "absent, which cannot be read"),
        ("outputs = ['y']\ntemplate = ['sim.sh', './sim.sh']", "a second sim.sh"),
        ("outputs = ['y']\ndelimiters = ['<<', '']", "not blank"),
        ("outputs = ['y']\ndelimiters = ['<<', '>>']", "make that field <<a>>"),
        ("outputs = ['y']\nkeep = 'fail'", "did you mean `failed`?"),
    ] {
        folder("", keys).assert_fails("check study.toml", 2, &[part, "study.toml:"]);
    }
}
