//! Every display shows the lists and intervals that a result holds, whatever its design.

use gsa_report::{csv, figures, html, text};
use gsa_study::StudyResult;

use crate::support::*;

#[test]
fn measures_of_any_name_are_shown_in_their_own_units() {
    let result = result("measures");
    let (text, page) = (text(result), html(result));
    assert_holds(
        &text,
        &["Spread (σ)", "-1250 [-1280, -1220]", "~20 [-20, 60]", "0.75 [0.62, 0.88]"],
    );
    assert_holds(&page, &["<th>slope</th>", "[−1280, −1220]", "95% intervals"]);
    assert!(!text.contains("Sobol") && !page.contains("Sobol"));
    assert_holds(&csv(result), &["\ny,slope,a,-1250.0,15.0,-1280.0,-1220.0,,\n"]);
    let names = Vec::from_iter(figures(result).into_iter().map(|figure| figure.file_name));
    assert_eq!(names, ["y-measure-number-1.svg", "y-measure-slope.svg"]);
}

#[test]
fn the_name_of_the_design_decides_nothing() {
    for (name, result) in RESULTS.iter() {
        for design in ["surrogate", "linear"] {
            let mut renamed = result.clone();
            renamed.design = design.into();
            let [ours, theirs] = [&renamed, result].map(|result| {
                text(result).split_once("\n\n").map(|(_headline, rest)| rest.to_owned())
            });
            assert_eq!(ours, theirs, "{name} as {design}");
        }
    }
}

#[test]
fn a_result_that_could_not_be_shown_truly_is_refused() {
    let saved = result("measures").to_json();
    let refusal =
        |from, to| StudyResult::from_json(&saved.replace(from, to)).unwrap_err().to_string();
    assert_holds(&refusal("slope", "total"), &["measure is called `total`"]);
    assert_holds(&refusal("screening", "divination"), &["\"divination\"", "upgrade"]);
}
