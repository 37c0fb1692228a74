//! What a report draws.

use crate::support::*;

#[test]
fn curves_and_surfaces_are_conditional_means() {
    let inputs = unit_inputs(3);
    let surrogate =
        fit(&inputs, &draws(&inputs, 64, 1), |x| 10.0 + x[0].exp() * x[1] + x[2] * x[2]);
    let (y, values) = (surrogate.output(0).unwrap(), [0.1, 0.5, 0.8]);
    let curve = values.map(|x: f64| 10.0 + x.exp() / 2.0 + 1.0 / 3.0);
    assert_cover(&y.effect(0, &values).unwrap(), &curve, 0.01);

    let surface = y.surface([2, 1], &values[..2], &values).unwrap();
    let truth = run(&grid(&[&values, &values[..2]]), |x| 10.0 + 1f64.exp_m1() * x[0] + x[1] * x[1]);
    assert_eq!(surface.len(), 6);
    assert!(surface.iter().zip(truth).all(|(found, truth)| (found - truth).abs() < 1e-3));
}

#[test]
fn held_out_predictions_are_in_the_callers_order_and_give_r_squared() {
    let inputs = unit_inputs(3);
    let points = draws(&inputs, 48, 2);
    let (outputs, surrogate) = (run(&points, kinked), fit(&inputs, &points, kinked));
    let y = surrogate.output(0).unwrap();
    let mean = outputs.iter().sum::<f64>() / 48.0;
    let missed: f64 = outputs.iter().zip(y.held_out()).map(|(y, g)| (y - g).powi(2)).sum();
    let whole: f64 = outputs.iter().map(|y| (y - mean).powi(2)).sum();
    assert!((y.r_squared() - (1.0 - missed / whole)).abs() < 1e-12);
    assert!(y.r_squared() > 0.8 && y.r_squared() < 0.9999, "{}", y.r_squared());
}
