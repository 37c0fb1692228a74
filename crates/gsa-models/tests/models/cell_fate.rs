//! The cell-fate model against values from a sparse solve of its Markov chain.

use gsa_core::Model;
use gsa_models::{Builtin, CellFate};

use crate::support::{assert_near, first_order, run_one};

#[test]
fn fates_have_their_reference_chances() {
    let model = CellFate::default();
    let quarters: Vec<f64> = (1..=12).map(|i| f64::from(i) / 4.0).collect();
    for (weights, fates) in [
        (vec![1.0; 12], [0.612676303031, 0.091939303694, 0.295384393275]),
        ([2.0, 0.5].repeat(6), [0.583894454075, 0.073390869874, 0.342714676050]),
        (quarters, [0.300046379651, 0.150227883120, 0.549725737229]),
    ] {
        assert_near(&run_one(&model, &weights), &fates, 1e-12);
    }
}

#[test]
fn names_are_in_order() {
    let model = CellFate::default();
    let names: Vec<_> = model.inputs().into_iter().map(|input| input.name).collect();
    let expected = "C8+ C8- RIP1+ RIP1- NFkB+ NFkB- cIAP+ cIAP- MOMP+ MOMP- MPT+ MPT-";
    assert_eq!(names.join(" "), expected);
    assert_eq!(model.output_names(), ["apoptosis", "necrosis", "survival"]);
}

#[test]
fn first_order_shares_have_their_reference_values() {
    let model = CellFate::default();
    let table =
        [(0, [0.600, 0.104, 0.499]), (2, [0.334, 0.132, 0.226]), (4, [0.023, 0.483, 0.209])];
    for (input, shares) in table {
        for ((found, se), expected) in first_order(&model, input, 20_000).into_iter().zip(shares) {
            assert_near(&[found], &[expected], 0.005 + 3.0 * se);
        }
    }
}

#[test]
fn a_weight_that_is_not_positive_fails_its_run_with_a_reason() {
    let model = CellFate::default();
    let mut weights = [1.0; 12];
    assert_eq!(model.failure_reason(&weights), None);
    for bad in [0.0, -0.1, f64::INFINITY] {
        weights[3] = bad;
        assert!(run_one(&model, &weights).iter().all(|y| y.is_nan()));
        assert!(model.failure_reason(&weights).unwrap().contains("`RIP1-`"));
    }
}
