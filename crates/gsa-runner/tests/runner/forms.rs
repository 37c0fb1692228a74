use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use gsa_core::Model;
use gsa_runner::{CommandModel, CommandSpec};

use crate::{FORMS, Form, Simulator, doubles, evaluate};

#[test]
fn values_keep_every_bit() {
    let x = [0.1 + 0.2, -0.0, 0.0, 5e-324, f64::MAX, -1e21, 1.0 / 3.0, 7.0];
    for form in FORMS {
        let y = evaluate(&Simulator::new(form, "echo $x").model(), x).unwrap();
        assert!(y.iter().map(|y| y.to_bits()).eq(x.map(f64::to_bits)), "{y:?}");
    }
}

#[test]
fn a_chunk_is_csv_under_a_header() {
    let simulator = Simulator::new(Form::Chunks, ":");
    let mut spec = CommandSpec::new(
        ["sh", "-c", "cat > seen; printf 'u,v\\r\\n1, 2\\r\\n\\n3d0 4'"],
        simulator.path(""),
        ["=a", "b,c"],
        ["u", "v"],
    );
    spec.chunk = Some(2);
    let (mut u, mut v) = ([0.0; 2], [0.0; 2]);
    CommandModel::new(&spec)
        .unwrap()
        .evaluate(&[&[0.5, 3.0], &[-1.0, 1e-7]], &mut [&mut u, &mut v])
        .unwrap();
    assert_eq!((u, v), ([1.0, 3.0], [2.0, 4.0]));
    assert_eq!(simulator.log("seen"), ["=a,\"b,c\"", "0.5,-1", "3,1e-7"]);
}

#[test]
fn large_chunks_do_not_block_on_pipes() {
    let folder = tempfile::tempdir().unwrap();
    let spec = CommandSpec::new(["tail", "-n", "+2"], folder.path(), ["x"], ["y"]);
    let x: Vec<f64> = (0..50_000).map(|i| f64::from(i) / 7.0).collect();
    assert!(evaluate(&CommandModel::new(&spec).unwrap(), x.clone()).unwrap() == x);
}

#[test]
fn a_quick_program_gets_many_runs_a_process() {
    let simulator = Simulator::new(Form::Chunks, "echo $((2 * x))");
    assert_eq!(evaluate(&simulator.model(), 0..1000).unwrap(), doubles(0..1000));
    assert!(simulator.log("processes").len() < 250);
}

#[test]
fn jobs_run_at_the_same_time() {
    let meet = "until [ $(wc -l < \"$here/calls\") -ge 3 ]; do sleep 0.01; done; echo $((2 * x))";
    for form in FORMS {
        let mut simulator = Simulator::new(form, meet);
        simulator.spec.timeout = Some(30.0);
        assert_eq!(evaluate(&simulator.model(), 0..3).unwrap(), doubles(0..3));
    }
}

#[test]
fn each_run_has_a_fresh_folder_and_literal_arguments() {
    let script = "[ -z \"$(ls)\" ] || exit 1; touch mark; pwd >> \"$GSA_STUDY_DIR/folders\"; echo \"$2\" > \"$GSA_STUDY_DIR/seen\"
        echo step 1; cat \"${3#--data=}\"; echo \"${1#x=}\"; echo";
    let mut simulator = Simulator::new(Form::OneRun, ":");
    simulator.write("sim.sh", script);
    simulator.write("data.txt", "9\n");
    simulator.spec.command = ["sh", "-e", "sim.sh", "x={x}", "{{$(exit 1); *}}", "--data=data.txt"]
        .map(Into::into)
        .into();
    assert_eq!(evaluate(&simulator.model(), 1..=4).unwrap(), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(simulator.log("seen"), ["{$(exit 1); *}"]);
    let folders = simulator.log("folders");
    assert!(folders.len() == 4 && folders.iter().all(|folder| !fs::exists(folder).unwrap()));
}

#[test]
fn a_deck_is_filled_and_an_output_file_read() {
    let mut simulator = Simulator::new(Form::OneRun, ":");
    fs::create_dir(simulator.path("decks")).unwrap();
    simulator.write("decks/case.in", b"{{\xb0C: {x}}}\n{x}\n");
    simulator.write("sim.sh", "cp \"$1\" \"$GSA_STUDY_DIR/seen\"; echo 99; if [ $(tail -n 1 case.in) != 5 ]; then cp \"$1\" \"$2\"; fi");
    // A stale file of the same name beside the study must be left alone.
    simulator.write("result.txt", "77\n");
    simulator.spec.command = ["sh", "sim.sh", "decks/case.in", "result.txt"].map(Into::into).into();
    simulator.spec.template = Some("decks/case.in".into());
    simulator.spec.output_file = Some("result.txt".into());
    let model = simulator.model();
    assert_eq!(evaluate(&model, [2.5]).unwrap(), [2.5]);
    assert_eq!(fs::read(simulator.path("seen")).unwrap(), b"{\xb0C: 2.5}\n2.5\n");
    assert!(evaluate(&model, [5]).unwrap()[0].is_nan());
    assert!(model.failure_reason(&[5.0]).unwrap().contains("left no readable result.txt"));
    assert_eq!(simulator.log("result.txt"), ["77"]);
}

#[test]
fn no_point_runs_twice() {
    for form in FORMS {
        let simulator = Simulator::new(form, "echo $((2 * x))");
        let progress = Arc::new(AtomicU64::new(0));
        let counter = progress.clone();
        let model = simulator
            .model()
            .with_progress(move |points| _ = counter.fetch_add(points, Ordering::Relaxed));
        for x in [vec![1, 2, 1, 3, 2], vec![], vec![3, 4, 4, 3]] {
            assert_eq!(evaluate(&model, x.clone()).unwrap(), doubles(x));
        }
        assert_eq!(simulator.log("calls").len(), 4);
        assert_eq!(
            (model.runs_made(), model.runs_reused(), progress.load(Ordering::Relaxed)),
            (4, 5, 9)
        );
    }
}
