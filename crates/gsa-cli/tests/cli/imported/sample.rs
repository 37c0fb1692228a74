use super::support::*;

#[test]
fn every_form_holds_the_same_points() {
    let folder = Folder::with_study("inputs = { a = [0, 1], k = 7, b = [2, 3], c = [4, 5] }");
    let points = folder.sample("-n 32 --design radial");
    assert_eq!(points.len(), 32 * 5);
    assert!(points.iter().all(|x| x[1] == 7.0 && (2.0..3.0).contains(&x[2])));

    let csv = folder.stdout("sample study.toml -n 32 --design radial");
    let (header, lines) = csv.split_once('\n').unwrap();
    assert_eq!(header, "run,a,k,b,c");
    assert_eq!(parse(lines, ','), numbered(&points, 0));

    folder.stdout("sample study.toml -n 32 --design radial -o X.npy");
    let bytes = folder.bytes("X.npy");
    assert_holds(&String::from_utf8_lossy(&bytes[..128]), &["NUMPY", "(160, 4)"]);
    let values = bytes[128..].as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
    assert_eq!(Vec::from_iter(values), points.concat());
}

#[test]
fn saltelli_and_radial_are_in_salibs_order_for_any_number_of_inputs() {
    for d in 1..=4 {
        let folder = Folder::with_study("");
        folder.write("p.txt", String::from_iter((0..d).map(|j| format!("p{j} 0 1\n"))));
        for (design, len) in [("saltelli", 2 * d + 2), ("radial", d + 2)] {
            let text = folder.stdout(&format!("sample p.txt --bare -n 32 --design {design}"));
            let points = parse(&text, ' ');
            let ends = [0, len - 1].map(|end| points[end..].iter().step_by(len).cloned().collect());
            assert_eq!(points.len(), 32 * len);
            assert_eq!(points, salib(&ends, &SINGLES[..d], design == "saltelli"));
        }
    }
}

#[test]
fn awkward_names_survive_the_round_trip() {
    let folder =
        Folder::with_study("inputs = { run = [0, 1], '=cmd()' = [0, 1], 'a, b' = [0, 1] }");
    let csv = folder.stdout("sample study.toml -n 64");
    assert!(csv.starts_with("run_,run,'=cmd(),\"a, b\"\n"), "{csv:.60}");
    folder.write("X", csv);
    folder.table(
        "Y",
        "run_,y",
        &Random(2).shuffled(numbered(&outputs(&folder.sample("-n 64")), 0)),
    );
    let (own, foreign) = (folder.analyze("study.toml"), folder.analyze(""));
    assert_eq!(own["sampler"], "sobol");
    assert_eq!(foreign["inputs"], serde_json::json!(["run", "=cmd()", "a, b"]));
    let totals = |result| field(result, "total", "estimate");
    assert!(totals(&own).iter().zip(totals(&foreign)).all(|(a, b)| (a - b).abs() < 1e-12));
}

#[test]
fn what_could_not_be_analysed_is_refused_before_any_run() {
    let folder = Folder::with_study(STUDY);
    folder.assert_fails("sample study.toml --precision 0.01", 2, &["`sample`", "`precision`"]);
    folder.assert_fails("sample study.toml --screen 2", 2, &["`sample`", "`screen`"]);
    folder.assert_fails("sample study.toml -o study.toml", 2, &["reads it"]);
    folder.assert_fails("sample study.toml -o X.xlsx", 2, &[".csv"]);
    let test = "tests = [{ kind = 'zero', index = 'shapley', inputs = ['a'], output = 'z' }]";
    let folder =
        Folder::with_study(&format!("inputs = {{ a = [0, 1], b = [0, 1], c = [0, 1] }}\n{test}"));
    folder.assert_fails("sample study.toml --design radial", 2, &["shapley"]);
    assert_eq!(folder.sample("-n 32").len(), 32 * 8);
}

#[test]
fn the_numbers_of_a_parameter_file_mean_what_they_do_in_salib() {
    let ln2 = 2f64.ln();
    // Each with a value, and the share of the distribution below it.
    let inputs = [
        ("1 3 NA unif", 1.5, 0.25),
        ("1 100 NA logunif", 10.0, 0.5),
        ("5 2 NA norm", 7.0, 0.8413),
        ("1 2 NA lognorm", 3f64.exp(), 0.8413),
        ("1 30 1 2 NA truncnorm", 3.0, 0.6827),
        ("1 5 0.25 NA triang", 2.0, 0.25),
        ("8 0.75 NA triang", 6.0, 0.75),
        ("2 3 NA weibull", 3.0 * ln2.sqrt(), 0.5),
        ("2 3 10 NA weibull", 10.0 + 3.0 * ln2.sqrt(), 0.5),
    ];
    let folder = Folder::with_study("");
    let lines = inputs.iter().zip(0..).map(|((numbers, ..), j)| format!("p{j} {numbers}\n"));
    folder.write("p.txt", String::from_iter(lines));
    let points = parse(&folder.stdout("sample p.txt --bare --design radial -n 1024"), ' ');
    for (column, (numbers, value, share)) in inputs.into_iter().enumerate() {
        let below = points.iter().step_by(11).filter(|x| x[column] < value).count();
        // Each of the 8 sequences is stratified, and so off by less than one point.
        assert!((below as f64 - 1024.0 * share).abs() < 8.0, "{numbers}: {below}");
    }
}
