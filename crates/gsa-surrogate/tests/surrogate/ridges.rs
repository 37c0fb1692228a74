//! Models that lie slanted across the inputs.

use gsa_stats::{Distribution, Hypothesis, Index, Input, Inputs, Sets};
use gsa_surrogate::Kind;

use crate::support::*;

const RATES: [f64; 6] = [3.0, 2.5, 2.0, 1.5, 1.0, 0.5];

fn wave(x: &[f64]) -> f64 {
    (1.0 + RATES.iter().zip(x).map(|(rate, x)| rate * x).sum::<f64>()).cos()
}

/// E(wave | the inputs in a set) has this amplitude, since E exp(irx) = exp(ir/2)·sinc(r/2).
fn amplitude(set: &[usize]) -> f64 {
    (0..RATES.len()).filter(|j| !set.contains(j)).map(|j| sinc(RATES[j] / 2.0)).product()
}

fn sinc(x: f64) -> f64 {
    x.sin() / x
}

/// The closed index of a `set`, from cos²θ = (1 + cos 2θ)/2.
fn closed(set: &[usize]) -> f64 {
    let phase = 1.0 + RATES.iter().sum::<f64>() / 2.0;
    let doubled = (2.0 * phase).cos() * set.iter().map(|&j| sinc(RATES[j])).product::<f64>();
    amplitude(set).powi(2) * (1.0 + doubled) / 2.0 - (amplitude(&[]) * phase.cos()).powi(2)
}

#[test]
fn a_slanted_wave_has_every_closed_index() {
    // The last input acts apart from the ridge, so a process must take it up.
    let model = |x: &[f64]| wave(x) + x[6] * x[6];
    let inputs = unit_inputs(7);
    let surrogate = fit(&inputs, &draws(&inputs, 90, 1), model);
    let y = surrogate.output(0).unwrap();
    assert_eq!(y.kind(), Kind::Ridge);
    let variance = |set: &[usize]| match set.split_last() {
        Some((6, others)) => closed(others) + 4.0 / 45.0,
        _ => closed(set),
    };
    let whole = variance(&[0, 1, 2, 3, 4, 5, 6]);
    let truth = Vec::from_iter(Sets::All(7).iter().map(|set| variance(&set) / whole));
    assert_cover(&list(&y, Index::Closed), &truth, 2e-3);
    let shapley: f64 = list(&y, Index::Shapley).iter().map(|effect| effect.value).sum();
    // So close a fit magnifies rounding, which differs between platforms.
    assert!((shapley - 1.0).abs() < 1e-7, "{shapley}");

    let along = [0.1, 0.5, 0.8];
    let phase = |x: f64| 1.0 + RATES[0] * x + RATES[1..].iter().sum::<f64>() / 2.0;
    let means = along.map(|x| amplitude(&[0]) * phase(x).cos() + 1.0 / 3.0);
    assert_near(&y.effect(0, &along).unwrap(), &means, 1e-3);
}

#[test]
fn a_ridge_runs_through_groups() {
    let input = |j: usize| {
        let mut input = Input::new(format!("x{j}"), unit());
        input.group = Some(["even", "odd"][j % 2].into());
        input
    };
    let inputs = Inputs::new((0..6).map(input)).unwrap();
    let surrogate = fit(&inputs, &draws(&inputs, 80, 2), wave);
    let y = surrogate.output(0).unwrap();
    assert_eq!(y.kind(), Kind::Ridge);
    let truth = [[0, 2, 4], [1, 3, 5]].map(|set| closed(&set) / closed(&[0, 1, 2, 3, 4, 5]));
    assert_cover(&list(&y, Index::FirstOrder), &truth, 2e-3);
}

#[test]
fn a_slanted_kink_is_found() {
    // |a − b| has variance 1/18, of which each input alone explains 1/180.
    let inputs = inputs_of([unit(), unit(), Distribution::normal(0.0, 0.1).unwrap()]);
    let surrogate = fit(&inputs, &draws(&inputs, 100, 3), |x| (x[0] - x[1]).abs() + x[2]);
    let y = surrogate.output(0).unwrap();
    assert_eq!(y.kind(), Kind::Ridge);
    let truth = [1.0 / 180.0, 1.0 / 180.0, 0.01].map(|part| part / (1.0 / 18.0 + 0.01));
    assert_cover(&list(&y, Index::FirstOrder), &truth, 0.03);
    assert_near(&list(&y, Index::FirstOrder), &truth, 3e-3);
}

#[test]
fn an_input_that_only_adds_beside_a_slanted_kink_is_seldom_shown_to_interact() {
    let inputs = unit_inputs(4);
    let model = |x: &[f64]| (x[0] + x[1]).max(2.0 * x[2]) + 0.3 * x[3];
    let is_shown = |seed: &u64| {
        let surrogate = fit(&inputs, &draws(&inputs, 64, *seed), model);
        let y = surrogate.output(0).unwrap();
        assert!(y.unexplained() < 0.2, "a fit so poor can show nothing");
        y.test(&Hypothesis::interaction(3)).unwrap().p_value < 0.05
    };
    // At a rate of 5%, three or more have a chance of 2%.
    assert!((0..12).filter(is_shown).count() <= 2);
}
