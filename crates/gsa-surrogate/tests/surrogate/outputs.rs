//! Several outputs: constant ones, failed runs, extreme units, and the points of a curve.

use gsa_stats::{Error, Index};
use gsa_surrogate::Surrogate;

use crate::support::*;

#[test]
fn each_output_has_its_own_fate() {
    let inputs = unit_inputs(2);
    let points = draws(&inputs, 40, 1);
    let sum = run(&points, |x| x[0] + 2.0 * x[1]);
    let failing = run(&points, |x| if x[0] > 0.6 { f64::NAN } else { x[0] + 2.0 * x[1] });
    let mut hopeless = vec![f64::INFINITY; 40];
    hopeless[..3].copy_from_slice(&sum[..3]);
    let outputs = [vec![0.1; 40], failing.clone(), sum, hopeless];
    let surrogate = Surrogate::fit(&inputs, &points, &outputs).unwrap();

    assert!(matches!(surrogate.output(0), Err(Error::NoVariance { value: 0.1 })));
    let y = surrogate.output(1).unwrap();
    assert!(y.held_out().iter().zip(failing).all(|(g, y)| g.is_nan() == y.is_nan()));
    assert_eq!((y.gaps()[0].input, y.gaps()[0].high), (0, f64::INFINITY));
    assert_cover(&list(&surrogate.output(2).unwrap(), Index::Total), &[0.2, 0.8], 1e-3);
    assert!(surrogate.output(3).unwrap_err().to_string().contains("3 of 40 runs"));

    let predicted = surrogate.predict(&[vec![0.25], vec![0.5]]).unwrap().concat();
    assert!(predicted[0] == 0.1 && (predicted[2] - 1.25).abs() < 1e-6 && predicted[3].is_nan());
}

#[test]
fn units_and_offsets_change_no_share() {
    let inputs = unit_inputs(2);
    let points = draws(&inputs, 24, 2);
    let units = [(0.0, 1e-200), (0.0, 1e300), (1e9, 1.0), (0.0, -1.0)];
    let outputs = units.map(|(offset, unit)| run(&points, |x| offset + unit * (x[0] + 2.0 * x[1])));
    let surrogate = Surrogate::fit(&inputs, &points, &outputs).unwrap();
    for output in 0..4 {
        assert_cover(&list(&surrogate.output(output).unwrap(), Index::Total), &[0.2, 0.8], 1e-3);
    }
    assert_cover(&surrogate.aggregate(Index::Total).unwrap(), &[0.2, 0.8], 1e-3);
}

#[test]
fn a_curve_shares_its_members_but_a_stranger_gets_its_own() {
    let inputs = unit_inputs(3);
    let points = draws(&inputs, 48, 3);
    let times = Vec::from_iter((1..=24).map(|step| f64::from(step) / 12.0));
    let mut outputs: Columns =
        times.iter().map(|t| run(&points, |x| x[0] * (t * x[1]).exp())).collect();
    outputs.push(run(&points, |x| (6.0 * x[2]).sin()));
    let surrogate = Surrogate::fit(&inputs, &points, &outputs).unwrap();

    let (mut sums, mut whole) = ([0.0, 0.0, 0.0], 0.0);
    for (output, t) in times.iter().enumerate() {
        let (mean, square) = (t.exp_m1() / t, (2.0 * t).exp_m1() / (2.0 * t));
        let [_, totals] = shares_of_product(&[1.0 / 3.0, square / (mean * mean) - 1.0, 0.0]);
        assert_cover(&list(&surrogate.output(output).unwrap(), Index::Total), &totals, 0.02);
        let variance = square / 3.0 - mean * mean / 4.0;
        sums.iter_mut().zip(totals).for_each(|(sum, total)| *sum += total * variance);
        whole += variance;
    }
    assert_cover(&list(&surrogate.output(24).unwrap(), Index::Total), &[0.0, 0.0, 1.0], 0.01);
    sums[2] = 0.5 - 12f64.sin() / 24.0 - ((1.0 - 6f64.cos()) / 6.0).powi(2);
    let aggregate = sums.map(|sum| sum / (whole + sums[2]));
    assert_cover(&surrogate.aggregate(Index::Total).unwrap(), &aggregate, 0.01);
}
