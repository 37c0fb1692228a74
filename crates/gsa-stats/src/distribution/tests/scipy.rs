//! Means and quantiles against SciPy's, which `scipy_values.py` prints.

use super::super::{Distribution, normal_cdf, normal_quantile};
use super::assert_close;

fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

/// The distribution of a line, and the relative error that its quantiles may have.
fn build(description: &str) -> (Distribution, f64) {
    let (name, parameters) = description.split_once(' ').unwrap();
    let for_shape = |shape: f64| (2e-15 / shape).max(1e-13);
    let (law, tolerance) = match (name, &numbers(parameters)[..]) {
        ("uniform", &[min, max]) => (Distribution::uniform(min, max), 1e-14),
        ("log_uniform", &[min, max]) => (Distribution::log_uniform(min, max), 1e-14),
        ("normal", &[mean, sd]) => (Distribution::normal(mean, sd), 2e-15),
        ("log_normal", &[mean, sd]) => (Distribution::log_normal(mean, sd), 1e-14),
        ("triangular", &[min, mode, max]) => (Distribution::triangular(min, mode, max), 1e-14),
        ("weibull", &[shape, scale]) => (Distribution::weibull(shape, scale), 1e-14),
        ("exponential", &[rate]) => (Distribution::exponential(rate), 1e-14),
        ("gumbel", &[loc, scale]) => (Distribution::gumbel(loc, scale), 1e-14),
        ("gamma", &[shape, scale]) => (Distribution::gamma(shape, scale), for_shape(shape)),
        ("beta", &[a, b, min, max]) => (Distribution::beta(a, b, min, max), for_shape(a.min(b))),
        ("truncated_normal", &[min, max]) => {
            (Distribution::normal(0.0, 1.0).unwrap().truncated(min, max), 1e-13)
        }
        _ => panic!("unknown distribution: {description}"),
    };
    (law.unwrap(), tolerance)
}

#[test]
fn means_and_quantiles_are_scipys() {
    let mut lines = include_str!("scipy_values.txt").lines();
    let scores = numbers(lines.next().unwrap());
    let mut faults = Vec::new();
    for line in lines {
        let (description, expected) = line.split_once(" : ").unwrap();
        let (law, tolerance) = build(description);
        let found = [law.mean()].into_iter().chain(scores.iter().map(|&u| law.quantile(u)));
        for (column, (found, expected)) in found.zip(numbers(expected)).enumerate() {
            let agrees = (found - expected).abs() <= tolerance * expected.abs() + 1e-299;
            if !agrees {
                faults.push(format!("{description}, column {column}: {found:e} for {expected:e}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_standard_normal_is_precise_in_the_far_tail() {
    assert_close(normal_cdf(-10.0), 7.619853024160526e-24, 1e-13);
    assert_close(normal_quantile(0.975), 1.959963984540054, 1e-15);
    for z in (1..370).map(|k| f64::from(k) / -10.0) {
        assert_close(normal_quantile(normal_cdf(z)), z, 4e-15);
    }
    assert_eq!([0.0, 1.0].map(normal_quantile), [f64::NEG_INFINITY, f64::INFINITY]);
}
