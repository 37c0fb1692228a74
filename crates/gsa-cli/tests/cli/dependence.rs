//! `[dependence]` in a study.

use serde_json::{Value as Json, json};

use crate::support::*;

fn with(dependence: &str) -> Folder {
    Folder::with_study(&format!("{}[dependence]\n{dependence}\n", unit_study(3, "x1 + x2 * x3")))
}

#[test]
fn dependent_results_withhold_what_would_mislead() {
    let result = Folder::with_example("dependent").run("");
    let output = &result["outputs"][0];
    assert_agrees(&output["shapley"], &[0.767, 0.103, 0.13]);
    assert!(
        result["estimator"] == "jansen"
            && output.get("blocks").is_none()
            && output.get("total_interaction").is_none()
    );
    assert!(finding(output, "fixable").is_none() && finding(output, "interacting").is_none());
    assert_holds(&result["notes"].to_string(), &["rank them by Shapley effect"]);
    assert_eq!(Folder::with_example("dependent").run("--max-runs 5000")["design"], "permutation");
}

#[test]
fn a_matrix_a_file_and_pairs_say_the_same() {
    let expected = with("pairs = [['x3', 'x1', 0.5]]").run("");
    assert_eq!(with("correlation = [[1, 0, 0.5], [0, 1, 0], [0.5, 0, 1]]").run(""), expected);
    let folder = with("correlation = 'r.csv'");
    for table in ["1 0 0.5\n0 1 0\n0.5 0 1\n", ";x3;x1\nx3;1;0,5\nx1;0,5;1\n"] {
        folder.write("r.csv", table);
        assert_eq!(folder.run(""), expected);
    }
}

#[test]
fn any_marginals_keep_their_law_under_the_copula() {
    // For uniform marginals the correlation is (6/π) asin(ρ/2), so Var(x1 + x2) follows.
    let folder = Folder::with_study(
        &(unit_study(2, "x1 + x2") + "[dependence]\npairs = [['x1', 'x2', 0.8]]"),
    );
    let variance = (1.0 + 6.0 / std::f64::consts::PI * 0.4f64.asin()) / 6.0;
    assert_agrees(
        &json!([folder.run("--design permutation -n 8192")["outputs"][0]["variance"]]),
        &[variance],
    );
}

#[test]
fn estimates_agree_with_the_exact_indices_of_a_linear_model() {
    let correlation =
        [[1.0, 0.6, -0.3, 0.0], [0.6, 1.0, 0.2, 0.4], [-0.3, 0.2, 1.0, 0.5], [0.0, 0.4, 0.5, 1.0]];
    let inputs: String = (1..=4)
        .map(|j| format!("inputs.x{j} = {{ dist = 'normal', mean = {j}, sd = 1 }}\n"))
        .collect();
    let folder = Folder::with_study(&format!(
        "{inputs}model.formula = 'x1 - 2*x2 + 3*x3 + x4'\ndependence.correlation = {correlation:?}"
    ));
    folder.write("b.txt", "1 -2 3 1");
    folder.write("c.txt", correlation.map(|line| line.map(|r| r.to_string()).join(" ")).join("\n"));
    let exact: Json =
        serde_json::from_str(&folder.stdout("linear b.txt c.txt --format json")).unwrap();
    for (design, lists) in
        [("full", &["first_order", "total", "shapley", "sobol"][..]), ("permutation", &["shapley"])]
    {
        let result = folder.run(&format!("--design {design} -n 16384"));
        lists.iter().for_each(|list| {
            assert_agrees(
                &result["outputs"][0][list],
                &field(&exact["outputs"][0][list], "estimate"),
            )
        });
    }
}

#[test]
fn other_combinations_are_refused_with_the_reason() {
    let folder = with("pairs = [['x1', 'x3', 0.5]]");
    for flags in [
        "--design radial",
        "--design saltelli",
        "--design winding-stairs",
        "--design fast",
        "--estimator symmetric",
    ] {
        folder.assert_fails(
            &format!("run study.toml {flags}"),
            2,
            &["dependent inputs", "in one group"],
        );
    }
    folder.assert_fails("run study.toml --screen 1", 2, &["independent inputs"]);
    with("pairs = [['x1', 'x3', 0.5]]\n[[tests]]\nkind = 'interaction'\ninput = 'x2'")
        .assert_fails("run study.toml", 2, &["dependent"]);
    for (dependence, part) in [
        ("pairs = [['x1', 'x4', 0.5]]", "no input `x4`"),
        ("pairs = [['x1', 'x2', 1.5]]", "-1 to 1"),
        ("pairs = [['x1', 'x2', 0.5], ['x2', 'x1', 0.4]]", "already"),
        (
            "pairs = [['x1', 'x2', 0.9], ['x2', 'x3', 0.9], ['x1', 'x3', -0.9]]",
            "smallest eigenvalue is -8.000e-1",
        ),
        ("correlation = [[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]]", "`x1` and `x2`"),
        ("correlation = [[1, 0], [0, 1]]", "2 lines, but 3 inputs"),
        ("correlation = 'none.csv'", "none.csv"),
    ] {
        with(dependence).assert_fails("run study.toml", 2, &["study.toml:8:", part]);
    }
}
