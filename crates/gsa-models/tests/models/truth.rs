//! The closed forms, against quadrature of the models themselves and published values.

use gsa_models::{Builtin, GFunction, Ishigami, ParameterError, TrueIndices};

use crate::support::{assert_near, members, run};

/// Checks all indices of a model of three inputs on a grid of `nodes`, with their weights.
fn check_on_grid(model: &(impl Builtin + TrueIndices), nodes: &[(f64, f64)], tolerance: f64) {
    let (inputs, n) = (model.inputs(), nodes.len());
    let cells: Vec<[usize; 3]> = (0..n * n * n).map(|c| [c % n, c / n % n, c / n / n]).collect();
    let at = |i: usize, node: usize| inputs[i].distribution.quantile(nodes[node].0);
    let points: Vec<_> = cells.iter().map(|c| (0..3).map(|i| at(i, c[i])).collect()).collect();
    let y = run(model, &points).concat();
    let mean_square_given = |set: usize| {
        let mut classes = vec![(0.0, 0.0); cells.len()];
        for (cell, y) in cells.iter().zip(&y) {
            let weight: f64 = cell.iter().map(|&node| nodes[node].1).product();
            let class = &mut classes[members(set).iter().fold(0, |key, &i| key * n + cell[i])];
            *class = (class.0 + weight * y, class.1 + weight);
        }
        classes.iter().filter(|c| c.1 > 0.0).map(|(sum, weight)| sum * sum / weight).sum()
    };
    let mut terms: Vec<f64> = (0..8).map(mean_square_given).collect();
    for set in 1..8 {
        terms[set] -= (0..set).filter(|part| part & !set == 0).map(|part| terms[part]).sum::<f64>();
    }
    terms[0] = 0.0;
    let variance: f64 = terms.iter().sum();
    assert_near(&[model.variance() / variance], &[1.0], tolerance);

    let sum = |weight: &dyn Fn(usize) -> f64| (1..8).map(|s| weight(s) * terms[s] / variance).sum();
    let each = |weight: &dyn Fn(usize, usize) -> f64| [1, 2, 4].map(|j| sum(&|s| weight(j, s)));
    let holds = |part: usize, set: usize| f64::from(set & part == part);
    assert_near(&model.first_order(), &each(&|j, s| f64::from(s == j)), tolerance);
    assert_near(&model.total(), &each(&holds), tolerance);
    assert_near(
        &model.shapley(),
        &each(&|j, s| holds(j, s) / f64::from(s.count_ones())),
        tolerance,
    );
    for (set, term) in terms.iter().enumerate() {
        assert_near(&[model.sobol(&members(set))], &[term / variance], tolerance);
    }
    for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
        let expected = sum(&|set| holds(1 << i | 1 << j, set));
        assert_near(&[model.total_interaction(i, j)], &[expected], tolerance);
    }
    assert_eq!(model.sobol(&[2, 0, 2]), model.sobol(&[0, 2]));
    assert!(model.sobol(&[3]).is_nan() && model.total_interaction(3, 3).is_nan());
}

/// The three-point Gauss rule on each of some equal parts of [0, 1].
fn gauss(parts: u32) -> Vec<(f64, f64)> {
    let (width, offset) = (1.0 / f64::from(parts), 0.15f64.sqrt());
    let rule = [(0.5 - offset, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.5 + offset, 5.0 / 18.0)];
    (0..parts).flat_map(|k| rule.map(|(x, w)| ((f64::from(k) + x) * width, w * width))).collect()
}

#[test]
fn ishigami_agrees_with_quadrature() {
    check_on_grid(&Ishigami::default(), &gauss(13), 1e-5);
    check_on_grid(&Ishigami::new(-2.0, -0.3).unwrap(), &gauss(13), 1e-5);
}

#[test]
fn g_function_agrees_with_quadrature() {
    // The rule is exact on each side of the kink.
    check_on_grid(&GFunction::new(vec![0.0, -0.5, 4.0]).unwrap(), &gauss(2), 1e-13);
}

#[test]
fn g_function_has_the_indices_that_fruth_et_al_give() {
    let model = GFunction::new(vec![0.0, 0.0, 0.0, 0.4, 0.4, 5.0]).unwrap();
    let low_orders = (1..64).map(members).filter(|set| set.len() <= 2);
    let sum: f64 = low_orders.map(|set| model.sobol(&set) * model.variance()).sum();
    assert_near(&[sum], &[2.06419], 1e-5);
    // As the variance they print the mean square, which is 1 more.
    assert_near(&[model.variance() + 1.0], &[3.27522], 1e-5);
}

#[test]
fn g_function_shapley_effects_share_out_the_sobol_terms() {
    let model = GFunction::default();
    let effect = |j: usize| {
        let sets = (1..1 << 10).map(members).filter(|set| set.contains(&j));
        sets.map(|set| model.sobol(&set) / set.len() as f64).sum()
    };
    assert_near(&model.shapley(), &(0..10).map(effect).collect::<Vec<_>>(), 1e-14);
}

#[test]
fn g_function_has_shares_at_extreme_sizes() {
    let huge = GFunction::new(vec![0.0; 3000]).unwrap();
    assert_eq!(huge.variance(), f64::INFINITY);
    assert_near(&huge.shapley(), &[1.0 / 3000.0; 3000], 1e-15);
    assert_near(&huge.total(), &[0.25; 3000], 1e-15);

    let flat = GFunction::new(vec![1e30, 2e30]).unwrap();
    assert_near(&flat.first_order(), &[0.8, 0.2], 1e-13);
    assert_near(&flat.shapley(), &[0.8, 0.2], 1e-13);
}

#[test]
fn bad_parameters_are_refused() {
    use ParameterError::{Empty, OutOfRange};
    assert!(matches!(Ishigami::new(f64::NAN, 0.1), Err(OutOfRange { name: "a", .. })));
    assert!(matches!(Ishigami::new(7.0, 1e200), Err(OutOfRange { name: "b", .. })));
    assert!(matches!(GFunction::new(vec![]), Err(Empty { name: "a" })));
    for a in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(GFunction::new(vec![0.0, a]), Err(OutOfRange { name: "a", .. })));
    }
}
