//! `gsa linear`.

use serde_json::{Value as Json, json};

use crate::support::*;

fn tables(coefficients: &str, covariance: &str) -> Folder {
    let folder = Folder::with_study("");
    folder.write("b.csv", coefficients);
    folder.write("c.csv", covariance);
    folder
}

fn linear(coefficients: &str, covariance: &str, flags: &str) -> Json {
    serde_json::from_str(
        &tables(coefficients, covariance)
            .stdout(&format!("linear b.csv c.csv --format json {flags}")),
    )
    .unwrap()
}

/// A covariance of `side` inputs with every correlation ½.
fn equicorrelated(side: usize) -> String {
    (0..side)
        .map(|i| (0..side).map(|j| if i == j { "2 " } else { "1 " }).collect::<String>() + "\n")
        .collect()
}

#[test]
fn names_come_from_the_headers_and_are_matched() {
    let covariance = ",c,a,b\nc,4,0,1.8\na,0,1,0\nb,1.8,0,1\n";
    for coefficients in ["a,b,c\n1,1,1\n", "name,beta\na,1\nb,1\nc,1\n"] {
        let result = linear(coefficients, covariance, "--scale variance --all-sets");
        assert_eq!(result["inputs"], json!(["a", "b", "c"]));
        // Iooss & Prieur (2019), section 3.3.
        assert_agrees(&result["outputs"][0]["shapley"], &[1.0, 4.015, 4.585]);
        assert_agrees(&result["outputs"][0]["closed"], &[1.0, 7.84, 8.84, 8.41, 9.41, 8.6, 9.6]);
        assert_eq!(field(&result["outputs"][0]["total"], "se"), [0.0; 3]);
    }
}

#[test]
fn two_equal_inputs_get_half_each() {
    assert_agrees(&linear("1 1", "1 1\n1 1", "")["outputs"][0]["shapley"], &[0.5, 0.5]);
    assert_holds(
        &tables("1 1", "1 1\n1 1").stdout("linear b.csv c.csv"),
        &["Exact indices", "0.500000"],
    );
}

#[test]
fn past_20_dependent_inputs_the_sobol_list_is_left_out() {
    assert_eq!(
        items(&linear(&"1 ".repeat(13), &equicorrelated(13), "")["outputs"][0]["sobol"]).len(),
        4095
    );
    let output = &linear(&"1 ".repeat(21), &equicorrelated(21), "")["outputs"][0];
    assert_agrees(&output["shapley"], &[1.0 / 21.0; 21]);
    assert_eq!(output.get("sobol"), None);
}

#[test]
fn what_is_no_model_is_refused() {
    let too_many = ("1 ".repeat(37), equicorrelated(37));
    for (coefficients, covariance, part) in [
        ("1 1", "1 2\n2 1", "smallest eigenvalue is -1.000e0"),
        ("a b\n1 1", "1 0.5\n0.4 1", "0.5 and 0.4 for `a` and `b`"),
        ("1 1 1", "1 0\n0 1", "sizes differ"),
        ("1 -1", "1 1\n1 1", "no variance"),
        ("a b\n1 1", "a c\n1 0\n0 1", "no input `b`"),
        ("1 0\n0 1", "1 1", "give them first"),
        (&too_many.0, &too_many.1, "36"),
    ] {
        tables(coefficients, covariance).assert_fails("linear b.csv c.csv", 2, &[part]);
    }
}
