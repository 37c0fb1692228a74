//! What the page says.

use gsa_report::html;
use gsa_study::{Draft, RunOptions, StudyResult};

use crate::support::*;

#[test]
fn a_saved_result_draws_the_same() {
    // JSON holds neither of these.
    let mut odd = result("full").clone();
    odd.outputs[0].tests[0].statistic = f64::INFINITY;
    odd.outputs[0].lists.total.as_mut().unwrap()[0].value.low = f64::NEG_INFINITY;
    for (name, fresh) in RESULTS.iter().chain([&("not finite", odd)]) {
        let saved = StudyResult::from_json(&fresh.to_json()).unwrap();
        assert!(drawings(&saved) == drawings(fresh), "{name}");
        assert!(gsa_report::csv(&saved) == gsa_report::csv(fresh), "{name}");
    }
}

#[test]
fn the_study_on_the_page_repeats_the_result() {
    let first = run(r#"
        inputs = { "flow <m³/s>" = { dist = "normal", mean = 3, sd = 1e-7 }, "it's" = [0, 1], k = 2 }
        model.formula = "u = `flow <m³/s>` * k  # it's \"doubled\"\ny = u * `it's`"
        analysis = { seed = 7, design = "radial" }
        tests = [{ kind = "interaction", input = "it's" }]
    "#);
    let page = html(&first);
    let block = &page[page.find("<pre>").unwrap()..page.find("</pre>").unwrap() + "</pre>".len()];
    let block = roxmltree::Document::parse(block).unwrap();
    let study = Draft::from_toml(block.root_element().text().unwrap()).unwrap().build().unwrap();
    assert_eq!(study.run(&RunOptions::default()).unwrap().result.to_json(), first.to_json());
}

#[test]
fn warnings_and_findings_come_before_any_picture() {
    let page = html(result("three outputs"));
    let (first, rest) = page.split_once("<svg").unwrap();
    assert_holds(first, &["No variance was seen in flat", "the largest total index is"]);
    assert_holds(rest, &["This output was 0 in every run"]);
}

#[test]
fn intervals_are_promised_only_where_there_are_some() {
    for (name, result) in RESULTS.iter().filter(|(name, _)| *name != "constant") {
        let has_intervals = !["linear", "no errors"].contains(name);
        for drawing in [html(result), gsa_report::text(result)] {
            let words = Vec::from_iter(drawing.split_whitespace()).join(" ");
            assert_eq!(words.contains("95% intervals"), has_intervals, "{name}");
        }
    }
}

#[test]
fn a_surrogate_is_shown_with_its_fit_rounded_down() {
    let mut fitted = result("control variate").clone();
    let surrogate = fitted.outputs[0].surrogate.as_mut().unwrap();
    (surrogate.r_squared, surrogate.terms, surrogate.gain) = (0.999_689, 12, Some(34.4));
    for drawing in [html(&fitted), gsa_report::text(&fitted)] {
        assert_holds(&drawing, &["validated R²", "0.99968", "with 12 terms", "34×"]);
    }
    assert!(!html(result("full")).contains("R²"));
}
