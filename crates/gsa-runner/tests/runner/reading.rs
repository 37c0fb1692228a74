//! Finding the outputs in what a program prints or writes.

use gsa_core::Model;
use gsa_runner::{Column, CommandModel, CommandSpec, Reading, Reduce, Rule, Take};

use crate::{Form, Simulator};

/// The `outputs` of a run that prints `text` and writes it to the file `out`, or why it failed.
fn run(
    text: &str,
    outputs: &[&str],
    edit: impl FnOnce(&mut CommandSpec),
) -> Result<Vec<f64>, String> {
    let mut simulator = Simulator::new(Form::OneRun, "tee out < \"$here/text\"");
    simulator.write("text", text);
    simulator.spec.outputs = outputs.iter().map(|&name| name.into()).collect();
    edit(&mut simulator.spec);
    let (model, mut values) =
        (CommandModel::new(&simulator.spec).unwrap(), vec![0.0; outputs.len()]);
    model.evaluate(&[&[1.0]], &mut Vec::from_iter(values.chunks_mut(1))).unwrap();
    model.failure_reason(&[1.0]).map_or(Ok(values), Err)
}

/// The `rule` gives the `expected` number from standard output and from a file, or fails for a
/// reason that holds the expected words.
#[track_caller]
fn assert_reads(text: &str, rule: Rule, expected: Result<f64, &str>) {
    let readings = [None, Some("out".into())].map(|file| Reading { file, rule: rule.clone() });
    match (run(text, &["y", "z"], |spec| spec.readings = readings.into()), expected) {
        (Ok(found), Ok(value)) if found == [value; 2] => {}
        (Err(reason), Err(cause)) if reason.contains(cause) => {}
        (found, _) => panic!("{text:?} gives {found:?}, not {expected:?}"),
    }
}

#[test]
fn after_takes_the_labels_own_number_or_none() {
    for (text, expected) in [
        ("gain = 1\ngain   =  -4.7e+01 at= 3\ndone 39", Ok(-47.0)),
        ("gain: 2\r\ngain2 = 3\r\nmax_gain = 4", Ok(2.0)),
        ("The gain at port p2 (1/s) [m^-2] is 1.5D2.", Ok(150.0)),
        ("gain ........5", Ok(5.0)),
        ("gain=.5dB, loss=2", Ok(0.5)),
        ("gain = −3", Ok(-3.0)),
        ("gain 0.15-100", Ok(0.15e-100)),
        ("gain:\n\n  7\n", Ok(7.0)),
        ("time gain\n1 5", Err("no number follows")),
        ("gain:\nversion 39", Err("no number follows")),
        ("gain = 1\nmeas gain at=1000 failed!\n39", Err("no number follows")),
        ("gain = nan loss = 2", Err("no number follows")),
        ("gain: N/A loss: 2", Err("no number follows")),
        ("gain ****** 2", Err("no number follows")),
        ("gain = unstable after 12 steps", Err("no number follows")),
        ("gain = - 3", Err("no number follows")),
        ("gain = 4.7k", Err("a unit or a factor")),
        ("gain = 1,234.5", Err("one number or several")),
        ("gain = -1.#IND", Err("no number follows")),
        ("gain: not converged after 50 steps", Err("no number follows")),
        ("gain: - 3", Err("no number follows")),
        ("gain(1) = 5", Ok(5.0)),
        ("gain at 1 kHz = 47", Err("part of the label")),
        ("gain at 10: 47", Err("part of the label")),
        ("gain (dB) = 47\ngain margin = 2", Err("starts two labels")),
        ("gain limit: 60\ngain (node 12) = 47", Ok(47.0)),
        ("gain = 1\ngain 47 dB, loss = 2", Ok(47.0)),
        ("gain: 47 loss: 2", Ok(47.0)),
        ("gain 47 dB, loss = 2", Ok(47.0)),
        ("\x1b[1mgain\x1b[0m: \x1b[1;32m4.5\x1b[0m", Ok(4.5)),
        ("g\0a\0i\0n\0=\x004\x002\0", Ok(42.0)),
        ("gain = 1.0E+00-2.0E+00", Ok(1.0)),
        ("gain = 0.12-05", Err("one number or several")),
        ("gain = 1.234,5", Err("one number or several")),
        ("gain = 1.5E+", Err("has an exponent")),
        ("gain = 1.5 x 10^3", Err("has an exponent")),
        ("gain = 1e999", Err("gave inf for y")),
        ("gain_db = 1", Err("within a longer word")),
    ] {
        assert_reads(text, Rule::After("gain".into()), expected);
    }
}

#[test]
fn a_regex_takes_the_group_of_its_last_match() {
    for (pattern, expected) in [
        (r"^f\s*=\s*(\S+)$", Ok(2.5)),
        (r"\d+\.\d+", Ok(2.5)),
        (r"(f) =", Err("which is no number")),
        (r"g = (\S+)", Err("nothing in")),
    ] {
        assert_reads("f = 1.5\r\nf = 2.5\r\nof = 3\r\n", Rule::Regex(pattern.into()), expected);
    }
}

#[test]
fn a_key_is_a_path_into_json() {
    let text = "starting\n{\"a\": {\"b\": [1, 4, {\"c\": 0.1}], \"NaN\": NaN}, \"x.y\": 2, \"v\": [3, 5]}\ndone";
    for (key, reduce, expected) in [
        ("a.b[1]", None, Ok(4.0)),
        ("a.b.2.c", None, Ok(0.1)),
        ("x.y", None, Ok(2.0)),
        ("v", Some(Reduce::Mean), Ok(4.0)),
        ("v", None, Err("add `reduce`")),
        ("a.NaN", None, Err("gave NaN")),
        ("z", None, Err("no key \"z\", but \"x.y\"")),
    ] {
        assert_reads(text, Rule::Key(key.into(), reduce.map(Take::One)), expected);
    }
    assert_reads("{\"a\": 1", Rule::Key("a".into(), None), Err("is not JSON"));
}

#[test]
fn a_column_is_reduced() {
    let text = "site,Depth (m),gap\nA,2,1\nB,6D0,NA\nC,1.0-100,2\nD,4,3\n";
    let of = |column, reduce| Rule::Column(column, Take::One(reduce));
    for (reduce, value) in Reduce::ALL.into_iter().zip([6.0, 1e-100, 3.0, 12.0, 2.0, 4.0]) {
        assert_reads(text, of(Column::Named("depth".into()), reduce), Ok(value));
    }
    for (column, expected) in [
        (Column::Numbered(2), Ok(6.0)),
        (Column::Numbered(1), Err("holds text")),
        (Column::Numbered(3), Err("gave NaN")),
        (Column::Numbered(4), Err("no column 4")),
        (Column::Named("flow".into()), Err("but \"site\", \"Depth (m)\"")),
    ] {
        assert_reads(text, of(column, Reduce::Max), expected);
    }
    assert_reads(",t,y,z\n0,0.5,2,3\n1,1.5,4,5\n", of(Column::Numbered(3), Reduce::Last), Ok(4.0));
    assert_reads("1,5\n2,7\n", of(Column::Numbered(2), Reduce::Sum), Ok(12.0));
    assert_reads("1,5\n2,7\n", of(Column::Numbered(1), Reduce::Sum), Err("decimal mark"));
    assert_reads(
        "t,y\n1,2\n2,3\n3,4\n4",
        of(Column::Numbered(2), Reduce::Last),
        Err("cannot be read"),
    );
}

#[test]
fn a_table_may_be_laid_out_for_the_eye() {
    let header = "Index   time    v(out)\n--------\n";
    let paged =
        format!("  * rc\n--------\n{header}0\t0.5\t1\t\n1\t1\t2\t\n\x0c\n{header}2\t2\t4\t\n");
    let twice = "time v(a) time v(b)\n1 2 1 3\n2 4 2 5\n";
    for (text, heading, expected) in [
        (&*paged, "v(out)", Ok(7.0)),
        (&format!("{paged}3\t3\t****\n"), "time", Err("cannot be read")),
        (&format!("{paged}Index time v(in)\n0 0.5 9\n"), "v(out)", Err("cannot be read")),
        (&format!("{paged}Ended at step 3\n"), "v(out)", Err("early stop")),
        (twice, "v(b)", Ok(8.0)),
        (twice, "time", Ok(3.0)),
        ("y y\n1 2\n3 4\n", "y", Err("several columns")),
        ("# t (s)  depth (m)\n0 1\n1 2\n", "depth", Ok(3.0)),
    ] {
        let rule = Rule::Column(Column::Named(heading.into()), Take::One(Reduce::Sum));
        assert_reads(text, rule, expected);
    }
}

#[test]
fn a_header_wins_over_the_order_of_the_outputs() {
    let long = format!("flow,depth\n{}1,2\n", "9,9\n".repeat(300_000));
    for text in [
        "flow,depth\n1,2\n",
        "\"Flow\";\"Depth\";\n9;9;\n1;2;\n",
        "# flow (m3/s)  depth (m)\n1 2\n",
        "flow depth\nl/s m\n---- ----\n1 2\n",
        "id,flow,note,depth\nA,1,ok,2\n",
        "u,v\n2,1\n",
        "depth,Q\n2,1\n",
        "2,1,\n",
        &long,
    ] {
        let found = run(text, &["depth", "flow"], |spec| spec.output_file = Some("out".into()));
        assert_eq!(found, Ok(vec![2.0, 1.0]), "{:.40}", text);
    }
    let printed = |text| run(text, &["depth", "flow"], |_| {});
    assert_eq!(printed("flow depth\n1 2"), Ok(vec![2.0, 1.0]));
    assert_eq!(printed("computing depth\n2 1"), Ok(vec![2.0, 1.0]));
    assert!(printed("Q,depth\n1,2").unwrap_err().contains("has depth in another place"));
    assert!(printed("depth,x,flow\n1,2,").is_err() && printed("1,,2").is_err());

    let in_a_chunk = |spec: &mut CommandSpec| spec.command = vec!["cat".into(), "text".into()];
    assert_eq!(run("flow,x,depth,\n1,7,2,\n", &["depth", "flow"], in_a_chunk), Ok(vec![2.0, 1.0]));
}
