//! Boolean networks of the user's own.

use gsa_models::network::{BooleanNetwork, NetworkError, State};
use nalgebra::DMatrix;
use rand::RngExt;

use crate::support::{assert_near, rng, run_one};

const NODES: [&str; 5] = ["a", "b", "c", "d", "e"];

/// Row 0 of a high power of the lazy chain: where a network that starts all off is in the long run.
/// `targets[s]` has the bits of the nodes whose rules hold in state `s`.
fn long_run(targets: &[usize], weights: &[f64]) -> DMatrix<f64> {
    let mut steps = DMatrix::<f64>::identity(32, 32);
    for (state, node) in (0..32).flat_map(|state| (0..5).map(move |node| (state, node))) {
        if (state ^ targets[state]) >> node & 1 == 1 {
            steps[(state, state ^ 1 << node)] = weights[2 * node + (state >> node & 1)];
        }
    }
    for _ in 0..40 {
        steps.row_iter_mut().for_each(|mut row| row /= row.sum());
        steps = &steps * &steps;
    }
    steps
}

#[test]
fn random_networks_agree_with_powers_of_their_matrices() {
    let bits = |on: &State<'_>| (0..5).map(|i| usize::from(on[NODES[i]]) << i).sum::<usize>();
    let (mut uncertain, mut refused) = (0, 0);
    for seed in 0..200 {
        let mut rng = rng(seed);
        let mut mask = || (0..5).map(|i| usize::from(rng.random_bool(0.4)) << i).sum::<usize>();
        let targets: &Vec<usize> = &(0..32).map(|state| state ^ mask()).collect();
        let weights: Vec<f64> = (0..10).map(|_| rng.random_range(0.2..5.0)).collect();
        let rule = |i: usize| move |on: &State<'_>| targets[bits(on)] >> i & 1 == 1;
        let network = (0..5).fold(BooleanNetwork::new(), |n, i| n.node(NODES[i], rule(i)));
        let planned = network.outcome("a", |on| on["a"]).outcome("b", |on| on["b"]).plan(&[]);

        let limit = long_run(targets, &weights);
        let ends = || (0..32).filter(|&end| limit[(0, end)] > 1e-100);
        let changes = |end: usize| (0..32).any(|s| limit[(end, s)] > 1e-100 && (s ^ end) & 3 != 0);
        if ends().any(changes) {
            assert!(matches!(planned, Err(NetworkError::Unsettled { .. })), "seed {seed}");
            refused += 1;
        } else {
            let chance = |bit| ends().filter(|end| end & bit != 0).map(|end| limit[(0, end)]).sum();
            assert_near(&run_one(&planned.unwrap(), &weights), &[chance(1), chance(2)], 1e-12);
            uncertain += usize::from((0.01..0.99).contains(&chance(1)));
        }
    }
    assert!(uncertain > 30 && refused > 5, "{uncertain} and {refused} cases are too few");
}

fn race() -> BooleanNetwork<'static> {
    BooleanNetwork::new().node("a", |on| !on["b"]).node("b", |on| !on["a"])
}

#[test]
fn a_cycle_is_fine_unless_an_outcome_changes_along_it() {
    let blinking = || race().unweighted_node("lamp", |on| on["a"] && !on["lamp"]);
    let model = blinking().outcome("a", |on| on["a"]).plan(&[]).unwrap();
    assert_near(&run_one(&model, &[1.0, 1.0, 3.0, 1.0]), &[0.25], 1e-15);

    let error = blinking().outcome("lit", |on| on["lamp"]).plan(&[]).unwrap_err();
    assert_eq!(error, NetworkError::Unsettled { outcome: "lit".into(), state: vec!["a".into()] });
}

#[test]
fn a_start_that_is_already_settled_is_certain() {
    let model = race().outcome("a", |on| on["a"]).outcome("b", |on| on["b"]).plan(&["b"]).unwrap();
    assert_eq!(run_one(&model, &[1.0; 4]), [0.0, 1.0]);
}

#[test]
fn tiny_chances_keep_their_digits_and_overflow_fails_the_run() {
    let model = race().outcome("a", |on| on["a"]).plan(&[]).unwrap();
    assert_near(&[run_one(&model, &[1e-200, 1.0, 1.0, 1.0])[0] * 1e200], &[1.0], 1e-15);
    assert!(run_one(&model, &[f64::MAX; 4])[0].is_nan());
}

#[test]
fn mistakes_in_names_are_refused() {
    let error = |network: BooleanNetwork<'_>, on: &[&str]| network.plan(on).unwrap_err();
    let whole = || race().outcome("a", |on| on["a"]);
    let unknown = NetworkError::UnknownNode { name: "z".into() };
    assert_eq!(error(whole(), &["z"]), unknown);
    assert_eq!(error(whole().node("c", |on| on["z"]), &[]), unknown);
    assert_eq!(error(whole().outcome("c", |on| on["z"]), &[]), unknown);
    let twice = NetworkError::DuplicateName { name: "a".into() };
    assert_eq!(error(whole().fixed_node("a"), &[]), twice);
    assert_eq!(error(whole().outcome("a", |_| true), &[]), twice);
    assert_eq!(error(race(), &[]), NetworkError::NoOutcome);
}

#[test]
fn networks_past_the_limits_are_refused() {
    let with_blinkers = |count: usize| {
        let add = |network: BooleanNetwork<'static>, name: String| {
            network.unweighted_node(&name.clone(), move |on| !on[&name])
        };
        (0..count).map(|i| i.to_string()).fold(race(), add).outcome("a", |on| on["a"]).plan(&[])
    };
    assert_eq!(with_blinkers(63).unwrap_err(), NetworkError::TooManyNodes { count: 65, limit: 64 });
    assert!(matches!(with_blinkers(62), Err(NetworkError::TooManyStates { .. })));
    assert!(matches!(with_blinkers(11), Err(NetworkError::TooManyOperations { .. })));
    assert_near(&run_one(&with_blinkers(6).unwrap(), &[1.0, 1.0, 3.0, 1.0]), &[0.25], 1e-14);
}
