//! What a run finds in its folder.

use std::fs;

use gsa_runner::{Column, CommandSpec, Keep, Reading, Rule, RunnerError, Take};

use crate::{Form, Simulator, doubles, evaluate, runner_error};

/// The text of a `deck` as the run at `x` finds it.
fn filled(deck: &str, x: f64, edit: impl FnOnce(&mut CommandSpec)) -> String {
    let mut simulator = Simulator::new(Form::OneRun, "cp deck \"$here/seen\"; echo 0");
    simulator.write("deck", deck);
    simulator.spec.template = Some("deck".into());
    edit(&mut simulator.spec);
    evaluate(&simulator.model(), [x]).unwrap();
    fs::read_to_string(simulator.path("seen")).unwrap()
}

#[test]
fn formats_write_what_printf_does() {
    let deck = "{x:10.4f}|{x:<8.1f}|{x:012.3E}|{x:+.3g}|{x:.2g}|{x:5d}|{x:7}|{x:20}";
    for (x, text) in [
        (
            123.456789,
            "  123.4568|123.5   |0001.235E+02|+123|1.2e+02|  123|123.457|          123.456789",
        ),
        (
            -2.5e-5,
            "   -0.0000|-0.0    |-002.500E-05|-2.5e-05|-2.5e-05|    0|-2.5e-5|           -0.000025",
        ),
    ] {
        let found = filled(deck, x, |_| {});
        let [found, text] = [&*found, text].map(|text| Vec::from_iter(text.split('|')));
        assert_eq!(found, text);
    }
    let words = |spec: &mut CommandSpec| spec.categories = vec![vec!["sand".into(), "clay".into()]];
    assert_eq!(filled("{x:6}|{x:>6}", 1.0, words), "clay  |  clay");
}

#[test]
fn a_value_too_wide_for_its_field_stops_the_study() {
    let mut simulator = Simulator::doubling(Form::OneRun, ":");
    simulator.spec.command[2] = "{x:2d}".into();
    let error = runner_error(evaluate(&simulator.model(), [100]));
    assert!(
        matches!(&error, RunnerError::Wiring(text) if text.contains("100 does not fit")),
        "{error}"
    );
}

#[test]
fn other_delimiters_leave_braces_alone() {
    for (open, close, deck, text) in [
        ("<<", ">>", "{{<<x>>}} {x} <<<< >> <<x:4.1f>>", "{{2}} {x} << >>  2.0"),
        ("@", "@", "@x@@x@ a@@b", "22 a@b"),
        ("${", "}", "{\"a\": {\"b\": ${x}}}", "{\"a\": {\"b\": 2}}"),
    ] {
        let edit = |spec: &mut CommandSpec| {
            spec.command[2] = format!("{open}x{close}");
            spec.delimiters = Some([open.into(), close.into()]);
        };
        assert_eq!(filled(deck, 2.0, edit), text);
    }
}

#[test]
fn templates_and_copies_are_each_runs_own() {
    let mut simulator = Simulator::new(Form::OneRun, ":");
    fs::create_dir_all(simulator.path("case/empty")).unwrap();
    simulator.write("first", "{x}");
    simulator.write("case/second", "{x}");
    simulator.write("case/.factor", "1");
    simulator.write("case/out", "99");
    simulator.write("state", "0");
    let script = "[ -d case/empty ] && [ $(cat first) != 5 ] || exit 0
        echo $(($(cat first) + $(cat case/second) * $(cat case/.factor) + $(cat $1))) > $2; echo 1 > $1";
    simulator.write("sim.sh", script);
    let spec = &mut simulator.spec;
    spec.command = ["sh", "sim.sh", "state", "case/out"].map(Into::into).into();
    (spec.template, spec.more_templates) = (Some("first".into()), vec!["case/second".into()]);
    spec.copy = vec!["case/".into(), "state".into()];
    spec.readings = vec![Reading { file: Some("case/out".into()), rule: Rule::LastLine }];
    let model = simulator.model();
    assert_eq!(evaluate(&model, 0..4).unwrap(), doubles(0..4));
    assert!(evaluate(&model, [5]).unwrap()[0].is_nan(), "the study's old output was read");
    assert_eq!([simulator.log("state"), simulator.log("case/out")], [["0"], ["99"]]);

    simulator.write("case/out", "98");
    assert_eq!(simulator.model().fingerprint(), model.fingerprint());
    simulator.write("case/.factor", "3");
    assert_ne!(simulator.model().fingerprint(), model.fingerprint());
}

#[test]
fn a_template_can_be_the_program() {
    let mut simulator = Simulator::new(Form::OneRun, ":");
    simulator.write("run.sh", "#!/bin/sh\necho $((2 * {x}))\n");
    simulator.spec.command = vec!["./run.sh".into()];
    (simulator.spec.template, simulator.spec.jobs) = (Some("run.sh".into()), Some(8));
    assert_eq!(evaluate(&simulator.model(), 0..100).unwrap(), doubles(0..100));
}

#[test]
fn the_fingerprint_has_the_keys_that_bear_on_outputs_and_no_others() {
    let simulator = Simulator::new(Form::OneRun, ":");
    simulator.write("deck", "");
    let with = |edit: &dyn Fn(&mut CommandSpec)| {
        let mut spec = simulator.spec.clone();
        spec.command.pop();
        spec.template = Some("deck".into());
        edit(&mut spec);
        gsa_runner::CommandModel::new(&spec).unwrap().fingerprint().to_owned()
    };
    let plain = with(&|_| {});
    assert_eq!(with(&|spec| spec.keep = Keep::All), plain);
    assert_eq!(with(&|spec| spec.delimiters = Some(["{".into(), "}".into()])), plain);

    let reading = |file: Option<&str>, rule: Rule| {
        with(&|spec| {
            spec.readings = vec![Reading { file: file.map(Into::into), rule: rule.clone() }]
        })
    };
    let series = |axis| Rule::Column(Column::Numbered(2), Take::Series(axis));
    let all = [
        plain,
        with(&|spec| spec.delimiters = Some(["<".into(), ">".into()])),
        with(&|spec| spec.copy = vec!["sim.sh".into()]),
        reading(None, Rule::After("a".into())),
        reading(None, Rule::After("b".into())),
        reading(None, Rule::Regex("a".into())),
        reading(Some("out"), Rule::After("a".into())),
        reading(None, series(None)),
        reading(None, series(Some(Column::Numbered(1)))),
        reading(None, series(Some(Column::Named("1".into())))),
    ];
    assert_eq!(std::collections::HashSet::from(all.clone()).len(), all.len());
}
