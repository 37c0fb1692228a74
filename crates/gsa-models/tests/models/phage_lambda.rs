//! The phage model against reference values and a plain fixed-step integration.

use std::array::from_fn;

use gsa_core::Model;
use gsa_models::PhageLambda;

use crate::support::{assert_near, draw, first_order, run, run_one};

const TYPICAL: [f64; 10] = [1.1, 3.4e9, 0.25, 2.6e-9, 0.016, 0.19, 0.8, 12.1, 1e6, 1e6];

fn outputs([l, s, sl, q, v]: [f64; 5]) -> [f64; 6] {
    [l, s, sl, q, v, l + s + sl].map(|size| (1.0 + size).log10())
}

/// The classical Runge–Kutta method on the populations themselves.
fn small_steps(point: &[f64]) -> [f64; 6] {
    let [r, k, d, a, x, g, l, y, l0, s0] = point.try_into().unwrap();
    let slopes = |[lysogens, s, sl, q, v]: [f64; 5]| {
        let n = lysogens + s + sl;
        let growth = r * (1.0 - n / k);
        [
            (growth - x - d) * lysogens,
            (growth - a * v - d) * s,
            (growth - x - d) * sl + g * a * v * s,
            x * (lysogens + sl) + (1.0 - g) * a * v * s - (l + d) * q,
            y * l * q - a * v * (n + q) - d * v,
        ]
    };
    let (mut z, mut left) = ([l0, s0, 0.0, 0.0, 0.0], 500.0_f64);
    while left > 0.0 {
        let h = left.min(1.0 / (20.0 + a * k + 5.0 * a * z[4]));
        let towards = |slope: [f64; 5], h: f64| slopes(from_fn(|i| z[i] + h * slope[i]));
        let k1 = slopes(z);
        let k2 = towards(k1, h / 2.0);
        let k3 = towards(k2, h / 2.0);
        let k4 = towards(k3, h);
        z = from_fn(|i| z[i] + h / 6.0 * (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]));
        // Subnormal numbers are slow.
        z[1] = z[1].max(1e-200);
        left -= h;
    }
    outputs(z)
}

#[test]
fn populations_have_their_reference_values() {
    let coexisting = [0.6, 2e9, 0.3, 2e-10, 0.005, 0.05, 1.0, 4.0, 1e5, 1e7];
    for (point, populations) in [
        (TYPICAL, [2.113447099e9, 2.5398e-19, 4.643710828e8, 3.928103896e7, 5.390073320e7]),
        (coexisting, [5.066350197e7, 4.457807574e8, 4.844003015e8, 4.331907002e6, 3.488539088e7]),
    ] {
        let found = run_one(&PhageLambda::default(), &point);
        assert_near(&found, &outputs(populations), 1e-4);
        assert_near(&small_steps(&point), &outputs(populations), 1e-6);
    }
}

#[test]
fn random_points_agree_with_small_fixed_steps() {
    let model = PhageLambda::default();
    let mut points = draw(&model, 60, 0);
    let washed_out = [0.25, 1e9, 0.45, 1e-9, 0.1, 0.1, 1.0, 10.0, 1e6, 1e6];
    let ends_an_ulp_early = [
        1.7504025745257312,
        1.4787159031818104e9,
        0.2801739379205771,
        1.7751112920441847e-10,
        0.00191216435525856,
        0.02033137031716099,
        0.8587486273433765,
        3.3714872384829886,
        7559418.204253199,
        6463161.712903484,
    ];
    let phage_returns = [
        0.27853907056926586,
        7.072815386786824e9,
        0.2666176300757201,
        3.8710204367072045e-9,
        0.09169998579948774,
        0.03223885413524536,
        1.412146912604935,
        8.691649607092343,
        399220.58137647324,
        148601.46225375735,
    ];
    points.extend([washed_out, ends_an_ulp_early, phage_returns].map(Vec::from));
    for (point, found) in points.iter().zip(run(&model, &points)) {
        assert_near(&found, &small_steps(point), 1e-3);
    }
}

#[test]
fn the_burst_size_has_its_reference_share_in_susceptible_cells() {
    let (share, se) = first_order(&PhageLambda::default(), 7, 2000)[1];
    assert_near(&[share], &[0.34], 0.03 + 3.0 * se);
}

#[test]
fn a_failed_run_is_nan_with_a_reason() {
    let model = PhageLambda::default();
    assert_eq!(model.failure_reason(&TYPICAL), None);
    for (input, value, reason) in [(8, 0.0, "`L0`"), (3, -1e-9, "`a`"), (0, 1e300, "solver")] {
        let mut point = TYPICAL;
        point[input] = value;
        assert!(run_one(&model, &point).iter().all(|y| y.is_nan()));
        assert!(model.failure_reason(&point).unwrap().contains(reason));
    }
}
