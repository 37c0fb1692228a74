//! Inputs whose values are words.

use serde_json::json;

use crate::support::*;

const INPUTS: &str = r#"
[inputs]
soil = { dist = "discrete", values = ["sand", "stiff clay", "none"], weights = [2, 1, 1] }
x = [0, 1]
"#;
const FORMULA: &str =
    r#"model.formula = "x + (soil == 'stiff clay') + 0 * if(soil != 'none', 1, 2)""#;
/// The variances of the two terms are 3/16 and 1/12.
const TOTALS: [f64; 2] = [9.0 / 13.0, 4.0 / 13.0];

fn with_formula(formula: &str) -> Folder {
    Folder::with_study(&format!("{formula}{INPUTS}"))
}

#[test]
fn a_formula_compares_them_and_the_result_shows_their_words() {
    let folder = with_formula(FORMULA);
    assert_agrees(&folder.run("")["outputs"][0]["total"], &TOTALS);
    assert_holds(&folder.stdout("check study.toml"), &["[sand, stiff clay, none]"]);

    let result = folder.run("--surrogate -n 32");
    assert_covers(&result["outputs"][0]["total"], &TOTALS, 0.05);
    assert_eq!(result["distributions"][0]["categories"], json!(["sand", "stiff clay", "none"]));
    folder.write("result.json", result.to_string());
    folder.stdout("report result.json --figures .");
    assert_holds(&folder.read("y-effects.svg"), &[">sand<", ">stiff clay<", ">none<"]);

    let failing = with_formula(r#"model.formula = "x / (soil != 'none')""#);
    failing.assert_fails("run study.toml", 1, &["soil = none and x = "]);
    let dropped = failing.run("--on-failure drop");
    assert_holds(warning(&dropped, "dropped-rows"), &["Failures go with soil = none."]);
}

#[test]
fn they_are_no_numbers() {
    for (formula, part) in [
        ("x * soil", "can only be compared"),
        ("2 * soil == 'sand'", "can only be compared"),
        ("soil == 'sand' * x", "can only be compared"),
        ("soil == 1", "can only be compared"),
        ("soil == 'snad'", "did you mean `sand`?"),
        ("'sand' == soil", "after its input"),
        ("soil == 'sand", "never closed"),
    ] {
        with_formula(&format!("model.formula = \"{formula}\"")).assert_fails(
            "run study.toml",
            2,
            &[part],
        );
    }
    for (values, part) in
        [("['a', 1]", "words or numbers"), ("['a', 'a']", "twice"), ("['a', '2']", "as a number")]
    {
        Folder::with_study(&format!("inputs.k = {values}")).assert_fails(
            "check study.toml",
            2,
            &[part],
        );
    }
}

#[test]
fn a_sample_has_their_words_and_comes_back_with_or_without_its_study() {
    let folder = with_formula(FORMULA);
    let sample = folder.stdout("sample study.toml -n 256");
    let output = |line: &str| {
        let cells = Vec::from_iter(line.split(','));
        format!("{}\n", cells[2].parse::<f64>().unwrap() + f64::from(cells[1] == "stiff clay"))
    };
    folder.write("X.csv", sample.replace("sand", "Sand"));
    folder.write("Y.txt", String::from_iter(sample.lines().skip(1).map(output)));
    let run = folder.run("-n 256");
    assert_eq!(folder.json("analyze study.toml -X X.csv -Y Y.txt")["outputs"], run["outputs"]);
    let alone = folder.json("analyze -X X.csv -Y Y.txt");
    assert_eq!((&alone["design"], &alone["inputs"]), (&run["design"], &run["inputs"]));

    folder.stdout("sample study.toml -n 256 -o X.npy");
    assert_eq!(folder.json("analyze study.toml -X X.npy -Y Y.txt")["outputs"], run["outputs"]);
    folder.write("X.csv", sample.replace("sand", "silt"));
    folder.assert_fails(
        "analyze study.toml -X X.csv -Y Y.txt",
        2,
        &["\"silt\"", "none of its categories"],
    );
}

#[cfg(unix)]
#[test]
fn programs_get_their_words_and_a_store_is_not_fooled_by_another_order() {
    let expected = with_formula(FORMULA).run("-n 8")["outputs"][0]["total"].clone();
    let folder = Folder::with_study("");
    folder.write(
        "sim.awk",
        r#"BEGIN { FS = "," } NR > 1 { printf "%.17g\n", $2 + ($1 == "stiff clay") }"#,
    );
    folder.write("deck", "soil,x\n{soil},{x}\n");
    let chunks = "model = { command = ['awk', '-f', 'sim.awk'], outputs = ['y'] }";
    let deck = "model = { command = ['awk', '-f', 'sim.awk', 'deck'], template = 'deck', \
        outputs = ['y'] }";
    for model in [deck, chunks] {
        folder.write("study.toml", format!("{model}{INPUTS}"));
        assert_eq!(folder.run("-n 8")["outputs"][0]["total"], expected);
    }
    let swapped = INPUTS.replace(r#""sand", "stiff clay""#, r#""stiff clay", "sand""#);
    folder.write("study.toml", format!("{chunks}{swapped}"));
    let fresh = Folder::with_study(&format!("{FORMULA}{swapped}")).run("-n 8");
    assert_eq!(folder.run("-n 8")["outputs"], fresh["outputs"]);
}
