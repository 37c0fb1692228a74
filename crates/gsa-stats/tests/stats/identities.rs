//! The full design's estimators against their definitions, on arbitrary outputs.

use std::sync::Arc;

use gsa_stats::design::{Estimator, Full};
use gsa_stats::{Analysis, FnModel, Index, Plan, Sampler, Scale, Schedule};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

const ROWS: usize = 4;

fn symmetric(d: usize, y: &[f64]) -> Analysis {
    let schedule =
        Schedule::new(Arc::new(full(d)), &options(ROWS as u64, Sampler::Random)).unwrap();
    let mut analysis = Analysis::new(schedule, 1).unwrap();
    analysis.extend(&mut Given(vec![y.to_vec()]), ROWS as u64, |_| {}).unwrap();
    analysis
}

fn in_variance_units(analysis: &Analysis, index: Index) -> Vec<f64> {
    let output = analysis.output(0).unwrap().with_scale(Scale::Variance);
    output.list(index).unwrap().to_vec().iter().map(|estimate| estimate.value).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..ProptestConfig::with_cases(48) })]

    #[test]
    fn symmetric_averages_every_pair_and_face(d in 1..=5usize, y in prop::collection::vec(-9.0..9.0, ROWS << 5)) {
        let (len, y): (usize, &[f64]) = (1 << d, &y[..ROWS << d]);
        let over_corners = |f: &dyn Fn(usize) -> f64| (0..y.len()).map(f).sum::<f64>() / y.len() as f64;
        let subsets = |a: usize| (0..len).filter(move |b| b & a == *b);
        let sign = |a: usize| (-1f64).powi(a.count_ones() as i32);
        let total = |a: usize| over_corners(&|b| 0.5 * (y[b] - y[b ^ a]).powi(2));
        let closed = |a: usize| total(len - 1) - total((len - 1) ^ a);
        let sobol = |a: usize| subsets(a).map(|b| sign(a ^ b) * closed(b)).sum::<f64>();
        let dual = |a: usize| subsets(a).map(|b| sign(a ^ b) * total(b)).sum::<f64>();
        let liu_owen = |a: usize| {
            over_corners(&|c| subsets(a).map(|b| sign(b) * y[c ^ b]).sum::<f64>().powi(2)) / f64::from(1 << a.count_ones())
        };
        let shapley = |j: usize| (1..len).filter(|b| b >> j & 1 == 1).map(|b| sobol(b) / f64::from(b.count_ones())).sum();

        let analysis = symmetric(d, y);
        let check = |index, expected: Vec<f64>| assert_close(&in_variance_units(&analysis, index), &expected, 1e-9);
        check(Index::SetTotal, (1..len).map(total).collect());
        check(Index::Closed, (1..len).map(closed).collect());
        check(Index::Sobol, (1..len).map(sobol).collect());
        check(Index::Dual, (1..len).map(dual).collect());
        check(Index::Superset, (1..len).map(liu_owen).collect());
        check(Index::Total, (0..d).map(|j| total(1 << j)).collect());
        check(Index::FirstOrder, (0..d).map(|j| closed(1 << j)).collect());
        check(Index::Shapley, (0..d).map(shapley).collect());
    }

    #[test]
    fn guarantees_hold_in_every_sample(y in prop::collection::vec(-9.0..9.0, ROWS << 4)) {
        let analysis = symmetric(4, &y);
        let [first, total, shapley] = [Index::FirstOrder, Index::Total, Index::Shapley].map(|i| values(&analysis, i));
        for j in 0..4 {
            prop_assert!(first[j] <= total[j] && (0.0..=total[j]).contains(&shapley[j]));
        }
        prop_assert!((shapley.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        prop_assert!(values(&analysis, Index::Superset).iter().all(|&value| value >= 0.0));
    }

    #[test]
    fn sets_never_joined_get_exactly_zero(parts in prop::collection::vec(-9.0..9.0, ROWS * 8)) {
        // Each row is a function of factors 0 and 1 plus one of factors 2 and 3.
        let y: Vec<f64> = (0..ROWS << 4).map(|r| parts[r / 16 * 8 + r % 4] + parts[r / 16 * 8 + 4 + r % 16 / 4]).collect();
        let analysis = symmetric(4, &y);
        let output = analysis.output(0)?;
        for index in [Index::Sobol, Index::Superset] {
            let list = output.list(index)?;
            for (position, estimate) in list.to_vec().iter().enumerate() {
                let is_joined = (position + 1) & 3 == 0 || (position + 1) & 12 == 0;
                let is_zero = (estimate.value, estimate.se, list.p_value(position)) == (0.0, 0.0, Some(1.0));
                prop_assert_eq!(is_zero, !is_joined);
            }
        }
    }
}

#[test]
fn jansen_is_the_papers_estimator() {
    let design = Full::new(3, Estimator::Jansen).unwrap();
    let plan = Plan::new(ishigami_inputs(), design, &options(200, Sampler::Random)).unwrap();
    let (analysis, paper) =
        (plan.run(&FnModel::new(3, ishigami)).unwrap(), Paper::on_ishigami(&plan));
    let total = paper.terms.column_mean();
    let closed = &paper.l * &total;
    let sobol = &paper.m * &closed;
    let check = |index, expected: &[f64]| {
        assert_close(&in_variance_units(&analysis, index), expected, 1e-11)
    };
    check(Index::SetTotal, &total.as_slice()[1..]);
    check(Index::Closed, &closed.as_slice()[1..]);
    check(Index::Sobol, &sobol.as_slice()[1..]);
    check(Index::Dual, &(&paper.m * &total).as_slice()[1..]);
    check(Index::Shapley, (&paper.n * &sobol).as_slice());
}

#[test]
fn symmetric_has_far_less_variance_than_jansen() {
    // The squared standard errors estimate the variances, each from 64 batches.
    let variance = |estimator| {
        let design = Full::new(6, estimator).unwrap();
        let analysis =
            analyse(uniform(6, 0.0, 1.0), design, &options(1 << 15, Sampler::Random), g_function);
        let terms = list(&analysis, Index::Sobol).into_iter().zip(1u32..);
        terms
            .filter(|(_, bits)| bits.count_ones() == 2)
            .map(|(term, _)| term.se.powi(2))
            .sum::<f64>()
    };
    let ratio = variance(Estimator::Jansen) / variance(Estimator::Symmetric);
    println!("variance of jansen over symmetric: {ratio:.0}");
    assert!(ratio > 50.0);
}
