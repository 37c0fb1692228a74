//! A result of every shape.

use std::sync::LazyLock;

use gsa_study::{
    Data, Draft, LinearStudy, OutputResult, RunOptions, Scale, StudyResult, analyze_with_surrogate,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::json;

const INPUTS: &str = "inputs = { a = [0, 1], b = [0, 1], c = [0, 1], d = [0, 1] }\n";
const MODEL: &str = "model.formula = 'a + 4*b*c + d/10'\n";
const TEST: &str = "tests = [{ kind = 'contribution', terms = [['b'], ['c']], share = 0.5 }]";

pub(crate) fn run_with(study: &str, options: &RunOptions) -> StudyResult {
    Draft::from_toml(study).unwrap().set("n", 64).build().unwrap().run(options).unwrap().result
}

pub(crate) fn run(study: &str) -> StudyResult {
    run_with(study, &RunOptions::default())
}

/// A study of one input, whose outputs of these names are its multiples from 0 up.
pub(crate) fn outputs(names: &[&str]) -> StudyResult {
    let lines = names.iter().zip(0..).map(|(name, k)| format!("`{name}` = {k} * a * (1 + b)\n"));
    run(&format!(
        "{INPUTS}model.formula = {:?}\nmodel.outputs = {names:?}",
        String::from_iter(lines)
    ))
}

/// The exact indices of the sum of these multiples of x1, x2 and so on, which have this covariance.
pub(crate) fn linear(coefficients: &[f64], covariance: &[f64]) -> StudyResult {
    LinearStudy::new(coefficients, covariance, None).unwrap().run(&RunOptions::default()).unwrap()
}

fn fitted() -> StudyResult {
    let mut rng = Pcg64::seed_from_u64(1);
    let x = Vec::from_iter((0..4 * 48).map(|_| rng.random::<f64>()));
    let y = x.chunks(4).map(|x| x[0] + 4.0 * x[1] * x[2] + x[3].exp()).collect();
    let (x, y) = (Data::array("X", x, 4, None).unwrap(), Data::array("Y", y, 1, None).unwrap());
    let draft = Draft::from_toml(INPUTS).unwrap();
    analyze_with_surrogate(draft, Some(&x), &[y], &RunOptions::default()).unwrap()
}

/// As release 0.1 saved a surrogate's indices.
fn without_errors(mut result: StudyResult) -> StudyResult {
    let (fitted, mut output) = (result.outputs.remove(0), OutputResult::default());
    (output.name, output.mean, output.variance) = (fitted.name, fitted.mean, fitted.variance);
    output.lists.total = fitted.lists.total;
    let totals = output.lists.total.iter_mut().flatten().map(|entry| &mut entry.value);
    for value in totals.chain([&mut output.mean, &mut output.variance]) {
        (value.se, value.low, value.high) = (f64::NAN, f64::NAN, f64::NAN);
    }
    result.outputs.push(output);
    result
}

/// What a method that this release does not have might save: measures, and no index.
fn measured() -> StudyResult {
    let entry = |input: &str, estimate: f64, half: f64| {
        let (low, high) = (estimate - half, estimate + half);
        json!({ "inputs": [input], "estimate": estimate, "se": half / 2.0, "low": low, "high": high })
    };
    let moment = json!({ "estimate": 2.0, "se": null, "low": null, "high": null });
    let measures = json!({
        "slope": [entry("a", -1250.0, 30.0), entry("b", 20.0, 40.0)],
        "Spread (σ)": [entry("b", 0.5, 0.125), entry("c", 0.75, 0.125)],
    });
    let document = json!({
        "format": 1, "method": "screening", "design": "new", "level": 0.95, "scale": "variance",
        "n": 8, "runs": 32, "dropped_rows": 0, "inputs": ["a", "b", "c"],
        "outputs": [{ "name": "y", "mean": moment, "variance": moment, "measures": measures }],
    });
    StudyResult::from_json(&document.to_string()).unwrap()
}

pub(crate) static RESULTS: LazyLock<Vec<(&str, StudyResult)>> = LazyLock::new(|| {
    let with = |more: &str| run(&format!("{INPUTS}{MODEL}{more}"));
    let design = |name| (name, with(&format!("analysis.design = '{name}'")));
    let mut in_units = RunOptions::default();
    (in_units.scale, in_units.all_sets) = (Scale::Variance, true);
    let series = Vec::from_iter((0..14).map(|t| format!("t{t}")));
    let wide = Vec::from_iter(0..22);
    let designs =
        ["pairs", "radial", "permutation", "fast", "rbd-fast", "fixing", "morris"].map(design);
    let others = [
        ("full", with(TEST)),
        ("in units", run_with(&format!("{INPUTS}{MODEL}{TEST}"), &in_units)),
        ("dependent", with("dependence.pairs = [['a', 'b', 0.7]]")),
        ("screened", with("analysis.screen = 2")),
        ("control variate", with("analysis.control_variate = true")),
        ("with measures", with("analysis.measures = ['pawn', 'rank']")),
        ("constant", outputs(&["flat"])),
        ("three outputs", outputs(&["flat", "y", "z"])),
        ("series", outputs(&Vec::from_iter(series.iter().map(String::as_str)))),
        (
            "curve",
            run(&format!(
                "{INPUTS}{TEST}\nanalysis.series = 'q'\nmodel.outputs = ['top', 'q1', 'q10', 'q100']\n\
                 model.formula = 'top = d; q1 = 0*a; q10 = a*b; q100 = a + c'"
            )),
        ),
        (
            "wide",
            run(&format!(
                "model = {{ builtin = 'g-function', a = {wide:?} }}\nanalysis.design = 'permutation'"
            )),
        ),
        ("linear", linear(&[1.0, 1.0], &[1.0, 0.9, 0.9, 4.0])),
        ("surrogate", fitted()),
        ("no errors", without_errors(fitted())),
        ("measures", measured()),
    ];
    designs.into_iter().chain(others).collect()
});

pub(crate) fn result(name: &str) -> &'static StudyResult {
    &RESULTS.iter().find(|(other, _)| *other == name).unwrap().1
}

/// The text, the page and then each figure.
pub(crate) fn drawings(result: &StudyResult) -> Vec<String> {
    let figures = gsa_report::figures(result).into_iter().map(|figure| figure.svg);
    [gsa_report::text(result), gsa_report::html(result)].into_iter().chain(figures).collect()
}

#[track_caller]
pub(crate) fn assert_holds(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}
