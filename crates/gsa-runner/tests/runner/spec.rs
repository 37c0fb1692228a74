use gsa_runner::{CommandModel, CommandSpec, SpecError, SpecErrorKind};

use crate::{Form, Simulator};

type Edit = fn(&mut CommandSpec);

fn refusal(form: Form, edit: Edit) -> SpecError {
    let mut simulator = Simulator::new(form, ":");
    simulator.write("deck", "a = {x}\nb = {x\n}");
    edit(&mut simulator.spec);
    CommandModel::new(&simulator.spec).unwrap_err()
}

#[test]
fn the_key_at_fault_is_named() {
    let cases: [(&str, Edit); 16] = [
        ("command", |spec| spec.command.clear()),
        ("command", |spec| spec.command[0] = "sh sim.sh".into()),
        ("command", |spec| spec.command[0] = "./missing".into()),
        ("command", |spec| spec.command.push("{x".into())),
        ("directory", |spec| spec.directory.push("missing")),
        ("outputs", |spec| spec.outputs.clear()),
        ("outputs", |spec| spec.outputs.push("y".into())),
        ("timeout", |spec| spec.timeout = Some(0.0)),
        ("timeout", |spec| spec.timeout = Some(f64::NAN)),
        ("jobs", |spec| spec.jobs = Some(0)),
        ("chunk", |spec| spec.chunk = Some(0)),
        ("chunk", |spec| spec.chunk = Some(2)),
        ("watch", |spec| spec.watch.push("missing".into())),
        ("template", |spec| spec.template = Some("missing".into())),
        ("template", |spec| spec.template = Some("deck".into())),
        ("output_file", |spec| spec.output_file = Some("../shared.txt".into())),
    ];
    for (key, edit) in cases {
        let error = refusal(Form::OneRun, edit);
        assert_eq!(error.key, key, "{error}");
    }
    assert_eq!(
        refusal(Form::Chunks, |spec| spec.output_file = Some("out".into())).key,
        "output_file"
    );
}

#[test]
fn an_unknown_field_suggests_the_nearest_input() {
    let error = refusal(Form::OneRun, |spec| {
        spec.inputs.extend(["depth".into(), "width".into()]);
        spec.command.push("--d={Detph}".into());
    });
    assert!(
        error.to_string().contains("{Detph}, which is no input. Did you mean {depth}?"),
        "{error}"
    );
    let error = refusal(Form::Chunks, |spec| spec.command.push("{print $1}".into()));
    assert!(matches!(error.kind, SpecErrorKind::UnknownField { nearest: None, .. }));
}

#[test]
fn inputs_that_never_reach_the_program_are_listed() {
    for (form, unused) in [(Form::OneRun, &["w"][..]), (Form::Chunks, &[])] {
        let mut simulator = Simulator::new(form, ":");
        simulator.spec.inputs.push("w".into());
        assert_eq!(simulator.model().unused_inputs().collect::<Vec<_>>(), unused);
    }
}
