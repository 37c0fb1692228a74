//! What a terminal shows.

use gsa_report::text;

use crate::support::*;

#[test]
fn exact_indices_are_ranked_and_have_no_interval() {
    let text = text(&linear(&[1.0, 2.0], &[1.0, 0.0, 0.0, 1.0]));
    let table = "  \
  Input  First order  Shapley   Total
  x2     0.800000     0.800000  0.800000  █████████████
  x1     0.200000     0.200000  0.200000  ███
";
    assert_holds(&text, &["Output y: variance 5", table]);
}

#[test]
fn only_a_term_that_can_be_negative_is_told_from_zero_by_lying_below_it() {
    for (name, expected) in [("full", " ~-0.200 ["), ("dependent", "  -0.200 [")] {
        let mut result = result(name).clone();
        let terms = result.outputs[0].lists.sobol.as_mut().unwrap();
        terms.retain(|term| term.inputs == ["a", "b"]);
        let term = &mut terms[0].value;
        (term.estimate, term.se, term.low, term.high) = (-0.2, 0.05, -0.3, -0.1);
        assert_holds(&text(&result), &[expected]);
    }
}

#[test]
fn a_long_series_is_thinned_and_not_cut_short() {
    let names = Vec::from_iter((0..60).map(|t| format!("t{t}")));
    let text = text(&outputs(&Vec::from_iter(names.iter().map(String::as_str))));
    assert_holds(&text, &["One output in every 3", "\n  t57 ", "and 40 more"]);
}
