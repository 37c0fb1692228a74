//! Files as people save them, through each command that reads one.

use serde_json::{Value as Json, json};

use crate::support::*;

const STUDY: &str = "[inputs]\na = [0, 1]\nb = [0, 1]\nc = [0, 1]\n";

/// A folder with a design in `X.csv`, and the output of each run.
fn sampled() -> (Folder, Vec<f64>) {
    let folder = Folder::with_study(STUDY);
    folder.stdout("sample study.toml --design radial -n 32 -o X.csv");
    let output = |line: &str| {
        let x: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        ((x[1] + 2.0 * x[2] * x[3]) * 1e4).round() / 1e4
    };
    let outputs = folder.read("X.csv").lines().skip(1).map(output).collect();
    (folder, outputs)
}

fn write_outputs(folder: &Folder, y: &[f64], header: &str, line: impl Fn(usize, f64) -> String) {
    let lines: Vec<_> = y.iter().enumerate().map(|(run, &y)| line(run, y)).collect();
    folder.write("Y.csv", format!("{header}\n{}\n", lines.join("\n")));
}

const ANALYZE: &str = "analyze study.toml -X X.csv -Y Y.csv";

#[test]
fn outputs_in_any_form_give_the_same_indices() {
    let (folder, mut y) = sampled();
    y[7] = 1e-100;
    let totals = |header: &str, line: &dyn Fn(usize, f64) -> String| {
        write_outputs(&folder, &y, header, line);
        let result = folder.json(ANALYZE);
        assert_eq!(items(&result["outputs"]).len(), 1, "{header}");
        field(&result["outputs"][0]["total"], "estimate")
    };
    let plain = totals("y", &|_, y| y.to_string());
    assert_eq!(totals("case,y", &|run, y| format!("case_{run},{y}")), plain);
    assert_eq!(totals(",2030", &|run, y| format!("{run},{y}")), plain);
    assert_eq!(totals("run,y\n-,m", &|run, y| format!("{run},{y}")), plain);
    assert_eq!(totals("run depth\n--- -----", &|run, y| format!("{run} {y}")), plain);
    assert_eq!(totals("Depth, m", &|_, y| format!("{y:.101}").replace('.', ",")), plain);
    let fortran = |run, y: f64| if run == 7 { "1.0-100".into() } else { y.to_string() };
    assert_eq!(totals("y", &fortran), plain);
    assert_eq!(
        totals("wet", &|_, y| (y > 1.0).to_string().to_uppercase()),
        totals("wet", &|_, y| u8::from(y > 1.0).to_string())
    );
}

#[test]
fn grouped_thousands_are_not_read_as_decimals() {
    let (folder, y) = sampled();
    write_outputs(&folder, &y, "run;y", |run, y| match (1000.0 * y) as u32 {
        small @ ..1000 => format!("{run};{small}"),
        large => format!("{run};{},{:03}", large / 1000, large % 1000),
    });
    folder.assert_fails(ANALYZE, 2, &["Y.csv, line", "group thousands"]);
}

#[test]
fn a_parameter_file_is_read_by_its_headings() {
    let folder = Folder::with_study("");
    let sample = |name: &str, text: &str| {
        folder.write(name, text);
        folder.stdout(&format!("sample {name} --design radial -n 32 -o X.csv"));
        folder.read("X.csv")
    };
    let expected =
        sample("s.toml", "[inputs]\na = { dist = 'normal', mean = 1, sd = 2 }\nb = [3, 4]");
    for text in [
        "name,p1,p2,dist\na,1,2,normal\nb,3,4,uniform\n",
        ",name,max,min,mean,sd,unit\n0,a,,,1,2,m\n1,b,4,3,,,m\n",
    ] {
        assert_eq!(sample("p.csv", text), expected, "{text}");
    }
    folder.write("p.csv", "name,low,high\nK,10^-6,10^-3\nb,0,1\n");
    folder.assert_fails("check p.csv", 2, &["line 2", "\"10^-6\""]);
}

#[test]
fn linear_matches_names_in_any_form() {
    let folder = Folder::with_study("");
    let covariance = "a,b\n1,0.5\n0.5,4\n";
    for (coefficients, covariance) in [
        ("name,beta,note\na,1,ok\nb,3,ok\n", covariance),
        ("term,estimate,se\na,1,0.1\nb,3,0.2\n", covariance),
        (",0\na,1\nb,3\n", ",B (m),A (s)\nB (m),4,0.5\nA (s),0.5,1\n"),
        ("0\n1\n3\n", covariance),
        ("a,b\n1,3\n", "0,1\n1,0.5\n0.5,4\n"),
        ("# a b\n1 3\n", ",b,a\nb,4,\na,0.5,1\n"),
    ] {
        folder.write("b.csv", coefficients);
        folder.write("c.csv", covariance);
        let result = folder.json("linear b.csv c.csv --scale variance");
        assert_eq!(result["inputs"], json!(["a", "b"]), "{coefficients}");
        // β² times the variance that is left once the other input is known.
        assert_agrees(&result["outputs"][0]["total"], &[1.0 - 0.25 / 4.0, 9.0 * (4.0 - 0.25)]);
    }
}

#[test]
fn correlations_are_matched_by_name() {
    let model = "[model]\nformula = 'y = a + b + c'\n[dependence]\ncorrelation = 'r.csv'\n";
    let folder = Folder::with_study(&format!("{STUDY}{model}"));
    let run = |table: &str| -> Json {
        folder.write("r.csv", table);
        folder.run("-n 64")
    };
    for table in [
        "# c a b\n1 0.5 0\n0.5 1 0\n0 0 1\n",
        "C (m),A (s)\n1,0.5\n0.5,1\n",
        "name,c,a,source\nc,1,,guess\na,0.5,1,survey\n",
    ] {
        assert_eq!(run(table)["study"]["dependence"]["pairs"], json!([["a", "c", 0.5]]), "{table}");
    }
    assert_holds(warning(&run("Survey\n\nc,a\n1,0.5\n0.5,1\n"), "file-form"), &["Survey"]);
    folder.write("r.csv", "# c a d\n1 0.5 0\n0.5 1 0\n0 0 1\n");
    folder.assert_fails("check study.toml", 2, &["no input `d`"]);
}

#[cfg(unix)]
#[test]
fn a_simulator_may_print_fortran_s_long_exponent() {
    let mean = |exponent: &str| {
        let folder = Folder::with_study(&format!(
            "[inputs]\na = [1, 2]\nb = [0, 1]\n[model]\noutputs = ['y']\n\
             command = ['sh', '-c', 'echo $0{exponent}', '{{a}}', '{{b}}']\n"
        ));
        folder.run("--design radial -n 16")["outputs"][0]["mean"]["estimate"].as_f64().unwrap()
    };
    let expected = mean("E-100");
    assert!((1e-100..2e-100).contains(&expected));
    assert_eq!(mean("-100"), expected);
}
