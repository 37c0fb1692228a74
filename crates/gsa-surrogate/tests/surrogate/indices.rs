//! Every kind of index, for every kind of input.

use std::f64::consts::PI;

use gsa_stats::design::{Estimator, Full};
use gsa_stats::{Contrast, Distribution, Index, Input, Inputs, Options, Plan, Scale, Sets};

use crate::support::*;

/// An index from its definition, given the share of each Sobol term.
fn by_definition(index: Index, set: &[usize], terms: &[(Vec<usize>, f64)]) -> f64 {
    let weight = |term: &[usize]| {
        let shared = set.iter().filter(|j| term.contains(j)).count();
        match index {
            Index::FirstOrder | Index::Sobol => f64::from(term == set),
            Index::Total | Index::SetTotal => f64::from(shared > 0),
            Index::Closed => f64::from(shared == term.len()),
            Index::TotalInteraction | Index::Superset => f64::from(shared == set.len()),
            Index::Dual => f64::from(shared == set.len()) * -(-1f64).powi(set.len() as i32),
            Index::Shapley => shared as f64 / term.len() as f64,
            _ => f64::from(term.len() == set[0]),
        }
    };
    terms.iter().map(|(term, share)| weight(term) * share).sum()
}

#[test]
fn every_list_matches_the_closed_form() {
    // In z = √3(2x − 1), which has variance 1, each product is a Sobol term.
    let model = |x: &[f64]| {
        let z: Vec<f64> = x.iter().map(|x| 3f64.sqrt() * (2.0 * x - 1.0)).collect();
        7.0 + 3.0 * z[0] + z[1] + 2.0 * z[0] * z[2] + z[0] * z[1] * z[2]
    };
    let terms = [(vec![0], 9.0), (vec![1], 1.0), (vec![0, 2], 4.0), (vec![0, 1, 2], 1.0)];
    let terms = terms.map(|(set, variance)| (set, variance / 15.0));
    let inputs = unit_inputs(4);
    let surrogate = fit(&inputs, &draws(&inputs, 60, 1), model);
    let y = surrogate.output(0).unwrap();
    for &index in Index::ALL {
        let entries = y.list_all(index).unwrap();
        assert!(surrogate.gives(index).unwrap().iter().eq(entries.iter().map(|x| x.set.clone())));
        for entry in entries {
            let truth = by_definition(index, &entry.set, &terms);
            assert_cover(&[entry.estimate], &[truth], 1e-3);
            assert_eq!(entry.p_value < 0.05, truth > 0.0, "{index:?} {entry:?}");
        }
    }
    assert_cover(&[y.mean(), y.variance()], &[7.0, 15.0], 0.01);
    assert_cover(&[y.mean_dimension().unwrap()], &[21.0 / 15.0], 1e-3);
    assert_cover(&list(&y.with_scale(Scale::Variance), Index::Total), &[14.0, 2.0, 5.0, 0.0], 0.01);

    let found: Vec<_> = y.list(Index::Sobol).unwrap().into_iter().map(|entry| entry.set).collect();
    assert_eq!(found[4..], [vec![0, 2], vec![0, 1, 2]]);
    assert_eq!(y.leading_terms(0.8).unwrap().unwrap().terms, [vec![0], vec![0, 2]]);
    let lead = Contrast::of(Index::Shapley, &[0]).plus(-2.0, Index::Closed, &[1, 3]);
    assert_cover(&[y.contrast(&lead).unwrap()], &[(11.0 + 1.0 / 3.0 - 2.0) / 15.0], 1e-3);
}

#[test]
fn ishigami_is_exact_from_128_runs() {
    let inputs = inputs_of(vec![Distribution::uniform(-PI, PI).unwrap(); 3]);
    let model = |x: &[f64]| x[0].sin() * (1.0 + 0.1 * x[2].powi(4)) + 7.0 * x[1].sin().powi(2);
    let surrogate = fit(&inputs, &draws(&inputs, 128, 2), model);
    let (first, second) = ((1.0 + PI.powi(4) / 50.0).powi(2) / 2.0, 49.0 / 8.0);
    let joint = 0.08 * PI.powi(8) / 225.0;
    let totals = [first + joint, second, joint].map(|part| part / (first + second + joint));
    let found = list(&surrogate.output(0).unwrap(), Index::Total);
    assert_cover(&found, &totals, 0.02);
    assert_near(&found, &totals, 2e-4);
}

#[test]
fn a_kinked_product_is_learnt_and_runs_as_a_model() {
    let inputs = unit_inputs(3);
    let surrogate = fit(&inputs, &draws(&inputs, 96, 3), kinked);
    let (y, [first_order, totals]) = (surrogate.output(0).unwrap(), shares_of_kinked());
    assert_cover(&list(&y, Index::FirstOrder), &first_order, 0.05);
    assert_cover(&list(&y, Index::Total), &totals, 0.05);

    // Pick-freeze on the predictions shares no code with the closed forms of the indices.
    let plan = Plan::new(inputs, Full::new(3, Estimator::Symmetric).unwrap(), &Options::default());
    let analysis = plan.unwrap().run(&surrogate).unwrap();
    for index in [Index::FirstOrder, Index::Shapley, Index::TotalInteraction] {
        let sampled = analysis.output(0).unwrap().list(index).unwrap().to_vec();
        for (exact, sampled) in list(&y, index).iter().zip(sampled) {
            let tolerance = (5.0 * sampled.se).min(0.02);
            assert!((exact.value - sampled.value).abs() < tolerance, "{exact:?} {sampled:?}");
        }
    }
}

#[test]
fn groups_constants_and_categories() {
    let category = Distribution::discrete(&[1.0, 2.0, 3.0, 4.0], Some(&[0.4, 0.3, 0.2, 0.1]));
    let inputs = Inputs::new([
        Input::new("a", Distribution::normal(0.0, 1.0).unwrap()).in_group("pair"),
        Input::new("fixed", Distribution::constant(5.0).unwrap()),
        Input::new("soil", category.unwrap()),
        Input::new("b", Distribution::integer(0.0, 1.0).unwrap()).in_group("pair"),
    ])
    .unwrap();
    // The soils' effects have mean 0 and variance 2. The sign has mean 0 and variance 1.
    let model = |x: &[f64]| {
        let (soil, sign) = ([1.0, -2.0, 0.0, 2.0][x[2] as usize - 1], 2.0 * x[3] - 1.0);
        x[1] + x[0].sin() * sign + soil + 0.5 * soil * sign
    };
    let surrogate = fit(&inputs, &draws(&inputs, 80, 4), model);
    let y = surrogate.output(0).unwrap();
    let pair = (1.0 - (-2f64).exp()) / 2.0;
    let shares = |parts: [f64; 2]| parts.map(|part| part / (pair + 2.5));
    assert_cover(&list(&y, Index::FirstOrder), &shares([pair, 2.0]), 0.03);
    assert_cover(&list(&y, Index::VarianceByOrder), &shares([pair + 2.0, 0.5]), 0.03);
    assert_cover(&y.effect(1, &[5.0]).unwrap(), &[5.0], 0.03);
    assert_eq!(surrogate.gives(Index::TotalInteraction), Some(Sets::Pairs(2)));
}

#[test]
fn long_tails_and_atoms_that_a_quantile_function_hides() {
    let coin =
        Distribution::from_quantiles(|u| u.iter_mut().for_each(|u| *u = f64::from(*u > 0.7)));
    let laws = [Distribution::log_normal(0.0, 0.5), Distribution::exponential(2.0), Ok(coin)];
    let inputs = inputs_of(laws.map(Result::unwrap));
    let surrogate = fit(&inputs, &draws(&inputs, 48, 5), |x| x[0] + x[1] + x[2]);
    let parts = [0.25f64.exp_m1() * 0.25f64.exp(), 0.25, 0.21];
    let shares = parts.map(|part| part / parts.iter().sum::<f64>());
    assert_cover(&list(&surrogate.output(0).unwrap(), Index::Shapley), &shares, 1e-3);
}

#[test]
fn one_input_has_all_the_variance() {
    let inputs = unit_inputs(1);
    let surrogate = fit(&inputs, &draws(&inputs, 16, 6), |x| x[0].exp());
    let y = surrogate.output(0).unwrap();
    assert_cover(&list(&y, Index::Total), &[1.0], 0.0);
    assert!(y.list(Index::TotalInteraction).unwrap().is_empty());
}

#[test]
fn a_few_active_inputs_are_found_among_more_than_there_are_runs() {
    let inputs = unit_inputs(100);
    let surrogate =
        fit(&inputs, &draws(&inputs, 40, 7), |x| 2.0 * x[97] + x[13] + 1e-6 * x[13].exp());
    let y = surrogate.output(0).unwrap();
    let mut shares = [0.0; 100];
    (shares[97], shares[13]) = (0.8, 0.2);
    assert_cover(&list(&y, Index::Shapley), &shares, 1e-3);
    assert!(y.list_all(Index::Closed).unwrap_err().to_string().contains("limited to 12"));
    let set = Contrast::of(Index::SetTotal, &[13, 50, 99]);
    assert_cover(&[y.contrast(&set).unwrap()], &[0.2], 1e-3);
}

#[test]
fn runs_past_those_that_choose_the_members_are_fitted_too() {
    let inputs = inputs_of(vec![Distribution::integer(0.0, 2.0).unwrap(); 2]);
    let points = draws(&inputs, 1100, 8);
    let surrogate = fit(&inputs, &points, |x| x[0] + 2.0 * x[1]);
    let y = surrogate.output(0).unwrap();
    assert_near(&list(&y, Index::Total), &[0.2, 0.8], 1e-9);
    let truth = run(&points, |x| x[0] + 2.0 * x[1]);
    assert!(y.held_out().iter().zip(truth).all(|(held_out, y)| (held_out - y).abs() < 1e-9));
}
