//! Parameters that are wrong, or leave only one value.

use super::super::Distribution as D;

const INF: f64 = f64::INFINITY;

#[test]
fn an_error_names_its_parameter() {
    let normal = || D::normal(0.0, 1.0).unwrap();
    let cases = [
        (D::constant(f64::NAN), "value"),
        (D::uniform(2.0, 1.0), "min"),
        (D::uniform(0.0, INF), "max"),
        (D::uniform(-1e308, 1e308), "max"),
        (D::log_uniform(0.0, 1.0), "min"),
        (D::integer(0.0, 2.5), "max"),
        (D::normal(0.0, -1.0), "sd"),
        (D::normal(f64::NAN, 1.0), "mean"),
        (D::log_normal(2000.0, 1.0), "meanlog"),
        (D::log_normal(1.0, 100.0), "sdlog"),
        (D::log_normal_from_moments(-1.0, 1.0), "mean"),
        (D::triangular(0.0, 2.0, 1.0), "mode"),
        (D::beta(0.0, 1.0, 0.0, 1.0), "alpha"),
        (D::beta(1.0, 1e9, 0.0, 1.0), "beta"),
        (D::gamma(1.0, 0.0), "scale"),
        (D::weibull(1e-3, 1.0), "shape"),
        (D::exponential(-1.0), "rate"),
        (D::gumbel(INF, 1.0), "loc"),
        (D::discrete(&[], None), "values"),
        (D::discrete(&[1.0, f64::NAN], None), "values"),
        (D::discrete(&[1.0, 2.0], Some(&[1.0])), "weights"),
        (D::discrete(&[1.0, 2.0], Some(&[2.0, -1.0])), "weights"),
        (D::discrete(&[1.0, 2.0], Some(&[0.0, 0.0])), "weights"),
        (normal().truncated(50.0, INF), "min"),
        (normal().truncated(INF, INF), "min"),
        (normal().truncated(-INF, -50.0), "max"),
        (normal().truncated(0.0, 1e-14), "max"),
        (normal().truncated(0.0, f64::NAN), "max"),
        (normal().shifted(INF), "loc"),
        (D::exponential(1.0).unwrap().truncated(-2.0, -1.0), "max"),
        (D::integer(0.0, 5.0).unwrap().truncated(1.2, 1.8), "min"),
        (D::discrete(&[1.0, 2.0], None).unwrap().truncated(3.0, 4.0), "min"),
        (D::constant(1.0).unwrap().truncated(2.0, 3.0), "min"),
        (D::from_quantiles(|_| ()).truncated(2.0, 3.0), "min"),
    ];
    for (outcome, parameter) in cases {
        let error = outcome.unwrap_err();
        assert_eq!(error.parameter(), parameter, "{error}");
        assert!(error.to_string().contains(&format!("`{parameter}`")), "{error}");
    }
}

#[test]
fn no_spread_makes_a_constant() {
    let threes = [
        D::uniform(3.0, 3.0),
        D::log_uniform(3.0, 3.0),
        D::integer(3.0, 3.0),
        D::normal(3.0, 0.0),
        D::log_normal(0.0, 0.0).unwrap().shifted(2.0),
        D::log_normal_from_moments(3.0, 0.0),
        D::triangular(3.0, 3.0, 3.0),
        D::beta(1.0, 2.0, 3.0, 3.0),
        D::discrete(&[3.0, 3.0, 4.0], Some(&[1.0, 1.0, 0.0])),
        D::normal(0.0, 1.0).unwrap().truncated(3.0, 3.0),
        D::integer(0.0, 9.0).unwrap().truncated(2.5, 3.5),
    ];
    for law in threes.map(Result::unwrap) {
        assert_eq!((law.as_constant(), law.quantile(0.2), law.mean()), (Some(3.0), 3.0, 3.0));
    }
    assert_eq!(D::uniform(3.0, 4.0).unwrap().as_constant(), None);
}
