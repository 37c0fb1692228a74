//! Closed forms, and what holds for every distribution.

use std::f64::consts::PI;

use super::super::{Distribution, DistributionError, LEAST_SCORE};
use super::assert_close;

type Outcome = Result<(), DistributionError>;

const INF: f64 = f64::INFINITY;

/// Rising scores, dense towards both ends.
fn scores() -> Vec<f64> {
    let tail = (7..=53).rev().map(|k| 0.5_f64.powi(k));
    let centre = (1..64).map(|k| f64::from(k) / 64.0);
    tail.clone().chain(centre).chain(tail.rev().map(|u| 1.0 - u)).collect()
}

/// Quantiles rise, stay in the support, and are undone by `cdf`.
#[track_caller]
fn check(law: &Distribution, min: f64, max: f64) {
    let mut values = scores();
    law.quantiles(&mut values);
    for (u, &x) in scores().into_iter().zip(&values) {
        assert_eq!(x.to_bits(), law.quantile(u).to_bits());
        assert!(x.is_finite() && (min..=max).contains(&x), "{law:?} at {u:e}: {x:e}");
        let margin = 1e-11 * x.abs() + 1e-299;
        let (low, high) = (law.cdf(x - margin), law.cdf(x + margin));
        assert!(low - 1e-14 <= u && u <= high + 1e-14, "{law:?} at {u:e}: {low:e} to {high:e}");
    }
    assert!(values.is_sorted_by(|a, b| *a <= b + 1e-14 * b.abs()), "{law:?}");
    assert_eq!([law.cdf(-INF), law.cdf(INF)], [0.0, 1.0]);
}

#[test]
fn every_family_can_be_truncated_and_shifted() -> Outcome {
    let logistic = |scores: &mut [f64]| scores.iter_mut().for_each(|u| *u = (*u / (1.0 - *u)).ln());
    let laws = [
        (Distribution::uniform(0.1, 7.0)?, 0.1, 7.0),
        (Distribution::log_uniform(0.1, 7.0)?, 0.1, 7.0),
        (Distribution::integer(-3.0, 7.0)?, -3.0, 7.0),
        (Distribution::normal(1.0, 2.0)?, -INF, INF),
        (Distribution::log_normal(1.0, 2.0)?, 0.0, INF),
        (Distribution::triangular(0.1, 2.0, 7.0)?, 0.1, 7.0),
        (Distribution::beta(0.5, 3.0, 0.1, 7.0)?, 0.1, 7.0),
        (Distribution::gamma(2.0, 3.0)?, 0.0, INF),
        (Distribution::weibull(2.0, 3.0)?, 0.0, INF),
        (Distribution::exponential(2.0)?, 0.0, INF),
        (Distribution::gumbel(1.0, 2.0)?, -INF, INF),
        (Distribution::discrete(&[7.0, 1.0, 2.5, -1.0], Some(&[1.0, 2.0, 3.0, 4.0]))?, -1.0, 7.0),
        (Distribution::from_quantiles(logistic), -INF, INF),
    ];
    for (law, min, max) in laws {
        check(&law, min, max);
        check(&law.clone().truncated(1.0, 3.0)?, 1.0, 3.0);
        check(&law.clone().truncated(2.0, INF)?.truncated(-INF, 3.0)?, 2.0, 3.0);
        let shifted = law.clone().shifted(0.3)?;
        check(&shifted, min + 0.3, max + 0.3);
        assert_close(shifted.mean(), law.mean() + 0.3, 1e-12);
        // The mean of the whole is that of its two parts, which come by quadrature.
        let [low, high] = [law.clone().truncated(-INF, 1.5)?, law.clone().truncated(1.5, INF)?];
        let p = law.cdf(1.5);
        assert_close(1.0 + p * low.mean() + (1.0 - p) * high.mean(), 1.0 + law.mean(), 1e-8);
    }
    Ok(())
}

#[test]
fn gamma_and_beta_converge_for_all_shapes() -> Outcome {
    let shapes = [1e-3, 7e-3, 0.05, 0.4, 1.0, 1.01, 2.0, 9.0, 77.0, 3e3, 1e5, 1e7];
    for a in shapes {
        check(&Distribution::gamma(a, 1.0)?, 0.0, INF);
        for b in shapes {
            check(&Distribution::beta(a, b, 0.0, 1.0)?, 0.0, 1.0);
        }
    }
    Ok(())
}

#[test]
fn beta_has_its_closed_forms() -> Outcome {
    let arcsine = Distribution::beta(0.5, 0.5, 0.0, 1.0)?;
    for u in scores() {
        assert_close(arcsine.quantile(u), (PI * u / 2.0).sin().powi(2), 1e-13);
        for shape in [0.1, 3.0, 1e3, 1e7] {
            let rising = Distribution::beta(shape, 1.0, 0.0, 1.0)?;
            assert_close(rising.quantile(u), u.powf(1.0 / shape), 1e-13);
            let falling = Distribution::beta(1.0, shape, 0.0, 1.0)?;
            assert_close(falling.quantile(u), -((-u).ln_1p() / shape).exp_m1(), 1e-13);
        }
    }
    Ok(())
}

#[test]
fn an_exponential_forgets_however_far_it_is_cut() -> Outcome {
    for law in [Distribution::exponential(1.0)?, Distribution::gamma(1.0, 1.0)?] {
        let cut = law.truncated(600.0, INF)?;
        for u in scores() {
            assert_close(cut.quantile(u), 600.0 - (-u).ln_1p(), 1e-14);
        }
        assert_close(cut.mean(), 601.0, 1e-13);
    }
    Ok(())
}

#[test]
fn a_normal_cut_far_above_mirrors_one_cut_far_below() -> Outcome {
    let upper = Distribution::normal(0.0, 1.0)?.truncated(10.0, INF)?;
    let lower = Distribution::normal(0.0, 1.0)?.truncated(-INF, -10.0)?;
    for u in scores() {
        assert_close(upper.quantile(u), -lower.quantile(1.0 - u), 1e-15);
    }
    Ok(())
}

#[test]
fn a_log_normal_has_the_moments_it_was_given() -> Outcome {
    let law = Distribution::log_normal_from_moments(4.0, 3.0)?;
    assert_close(law.mean(), 4.0, 1e-15);
    // The median is mean / √(1 + cv²).
    assert_close(law.quantile(0.5), 3.2, 1e-15);
    Ok(())
}

#[test]
fn discrete_values_get_their_shares() -> Outcome {
    let draws = |law: Distribution| [0.1, 0.3, 0.5, 0.7, 0.9].map(|u| law.quantile(u));
    assert_eq!(draws(Distribution::integer(-1.0, 3.0)?), [-1.0, 0.0, 1.0, 2.0, 3.0]);
    let cut = Distribution::integer(0.0, 99.0)?.truncated(3.0, 7.9)?;
    assert_eq!(draws(cut), [3.0, 4.0, 5.0, 6.0, 7.0]);
    let listed = Distribution::discrete(&[5.0, 9.0, 2.0, 5.0], Some(&[1.0, 0.0, 2.0, 2.0]))?;
    assert!(listed.is_discrete());
    assert_eq!(listed.quantile(1.0 - LEAST_SCORE), 5.0);
    assert_close(listed.mean(), 3.8, 1e-15);
    assert_eq!(draws(listed), [2.0, 2.0, 5.0, 5.0, 5.0]);
    Ok(())
}
