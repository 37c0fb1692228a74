use std::fs;

use gsa_runner::{CommandModel, CommandSpec};

use crate::{Form, Simulator};

fn study() -> Simulator {
    let mut simulator = Simulator::new(Form::OneRun, ":");
    fs::create_dir(simulator.path("lib")).unwrap();
    for name in ["deck", "mesh", "settings", "lib/solver.py"] {
        simulator.write(name, "1");
    }
    simulator
        .spec
        .command
        .extend([simulator.path("mesh").to_str().unwrap().into(), "--with=settings".into()]);
    simulator.spec.template = Some("deck".into());
    simulator.spec.watch = vec!["lib".into()];
    simulator
}

#[test]
fn the_fingerprint_covers_the_model_and_nothing_else() {
    let original = study().model().fingerprint().to_owned();
    let mut elsewhere = study();
    (elsewhere.spec.jobs, elsewhere.spec.timeout, elsewhere.spec.retries) = (Some(9), Some(1.0), 2);
    elsewhere.write("lib/study.runs.sqlite", "");
    assert_eq!(elsewhere.model().fingerprint(), original);

    for file in ["sim.sh", "deck", "mesh", "settings", "lib/solver.py", "lib/new.py"] {
        let edited = study();
        edited.write(file, "2");
        assert_ne!(edited.model().fingerprint(), original, "{file}");
    }
    let edits: [fn(&mut CommandSpec); 4] = [
        |spec| spec.command.push("--fine".into()),
        |spec| spec.inputs.insert(0, "w".into()),
        |spec| spec.outputs[0] = "z".into(),
        |spec| spec.output_file = Some("out".into()),
    ];
    for edit in edits {
        let mut edited = study();
        edit(&mut edited.spec);
        assert_ne!(edited.model().fingerprint(), original);
    }
}

/// If this value changes, every existing store is orphaned.
#[test]
fn the_fingerprint_is_stable() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("sim.sh"), "echo 1\n").unwrap();
    let model = CommandModel::new(&CommandSpec::new(["sh", "sim.sh"], folder.path(), ["x"], ["y"]))
        .unwrap();
    assert_eq!(model.fingerprint(), "8f7a242d30d567484181be6ce68e41a4");
}

#[test]
fn line_ends_and_separators_count_except_on_windows() {
    let fingerprint = |text: &str, path: &str| {
        let mut simulator = study();
        simulator.write("lib/solver.py", text);
        simulator.spec.command.push(format!("--log={path}"));
        simulator.spec.output_file = Some(path.into());
        simulator.model().fingerprint().to_owned()
    };
    let original = fingerprint("a\nb\n", "out/y");
    assert_eq!(fingerprint("a\r\nb\r\n", "out/y") == original, cfg!(windows));
    assert_eq!(fingerprint("a\nb\n", r"out\y") == original, cfg!(windows));
    assert_ne!(fingerprint("\0\r\n", "out/y"), fingerprint("\0\n", "out/y"));
}

#[test]
fn a_backslash_in_code_is_no_separator() {
    for code in [r"\t", r#"printf "%g\n""#] {
        let [original, edited] = [code.into(), code.replace('\\', "/")].map(|word| {
            let mut simulator = study();
            simulator.spec.command.push(word);
            simulator.model().fingerprint().to_owned()
        });
        assert_ne!(original, edited);
    }
}
