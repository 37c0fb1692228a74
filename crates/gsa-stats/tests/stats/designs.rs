//! Every pick-freeze design against the g-function's closed forms.

use gsa_stats::design::{Estimator, Full, Pairs, Radial, Saltelli, SmallClosed, Superset};
use gsa_stats::{Design, Distribution, Error, Index, Input, Inputs, Plan, Sampler};

use crate::support::*;

fn assert_finds_the_truth(design: impl Design + Clone + 'static, kinds: usize) {
    for sampler in [Sampler::Sobol, Sampler::SobolSingle, Sampler::Random] {
        let mut options = options(1 << 14, sampler);
        options.batches = Some(64);
        let analysis = analyse(uniform(6, 0.0, 1.0), design.clone(), &options, g_function);
        let output = analysis.output(0).unwrap();
        assert_agrees(output.mean(), 1.0);
        assert_agrees(output.variance(), 2.275225);
        let lists: Vec<_> =
            Index::ALL.iter().filter_map(|&i| Some((i, output.list(i).ok()?))).collect();
        assert_eq!(lists.len(), kinds);
        for (index, list) in lists {
            for (set, estimate) in list.sets().iter().zip(list.to_vec()) {
                assert_agrees(estimate, g_truth(index, &set));
                assert!(
                    estimate.se < 0.1
                        && estimate.low <= estimate.value
                        && estimate.value <= estimate.high
                );
            }
        }
    }
}

#[test]
fn full_design() {
    assert_finds_the_truth(full(6), 10);
    assert_finds_the_truth(Full::new(6, Estimator::Jansen).unwrap(), 10);
}

#[test]
fn cheaper_designs() {
    assert_finds_the_truth(Radial::new(6).unwrap(), 4);
    assert_finds_the_truth(Saltelli::new(6).unwrap(), 4);
    assert_finds_the_truth(Pairs::new(6).unwrap(), 4);
}

#[test]
fn designs_for_one_set() {
    assert_finds_the_truth(SmallClosed::correlation_1(6, &[5, 3]).unwrap(), 1);
    assert_finds_the_truth(SmallClosed::correlation_2(6, &[5, 3]).unwrap(), 1);
    assert_finds_the_truth(Superset::new(6, &[0, 2, 4]).unwrap(), 1);
    assert!(Superset::new(6, &[1, 1]).is_err() && SmallClosed::correlation_1(6, &[6]).is_err());
}

#[test]
fn correlation_2_is_sharper_on_a_small_index() {
    let se = |design| {
        let analysis =
            analyse(uniform(6, 0.0, 1.0), design, &options(4096, Sampler::Random), g_function);
        list(&analysis, Index::Closed)[0].se
    };
    assert!(
        2.0 * se(SmallClosed::correlation_2(6, &[5]).unwrap())
            < se(SmallClosed::correlation_1(6, &[5]).unwrap())
    );
}

#[test]
fn liu_owen_is_zero_on_inactive_pairs_and_positive_on_the_others() {
    let f = |x: &[f64]| (x[0] + x[1]).sin() + 0.4 * (x[2] + x[3]).cos();
    let analysis =
        analyse(uniform(4, -1.0, 1.0), Pairs::new(4).unwrap(), &options(8, Sampler::Random), f);
    let signs: Vec<_> = values(&analysis, Index::TotalInteraction)
        .iter()
        .map(|v| v.total_cmp(&0.0) as i8)
        .collect();
    assert_eq!(signs, [1, 0, 0, 0, 0, 1]);
}

#[test]
fn radial_works_past_a_machine_word() {
    let f = |x: &[f64]| x.iter().zip(1..).map(|(x, j)| x / f64::from(j)).sum();
    let analysis = analyse(
        uniform(100, 0.0, 1.0),
        Radial::new(100).unwrap(),
        &options(4096, Sampler::Random),
        f,
    );
    let variance: f64 = (1..=100).map(|j| f64::from(j).powi(-2)).sum();
    for (total, j) in list(&analysis, Index::Total).into_iter().zip(1..) {
        assert_agrees(total, f64::from(j).powi(-2) / variance);
    }
}

#[test]
fn groups_are_one_factor_and_constants_none() {
    let unit = Distribution::uniform(0.0, 1.0).unwrap();
    let input = |j: usize| Input::new(format!("x{j}"), unit.clone());
    let constant = Input::new("c", Distribution::constant(2.0).unwrap());
    let inputs = [
        input(0).in_group("a"),
        input(1),
        input(2).in_group("a"),
        input(3).in_group("b"),
        input(4).in_group("b"),
        input(5).in_group("b"),
        constant,
    ];
    let inputs = Inputs::new(inputs).unwrap();
    assert_eq!(inputs.factor_names(), ["a", "x1", "b"]);
    let analysis =
        analyse(inputs, Radial::new(3).unwrap(), &options(1 << 14, Sampler::Random), |x| {
            x[6] * g_function(x)
        });
    assert_agrees(analysis.output(0).unwrap().mean(), 2.0);
    for (total, set) in
        list(&analysis, Index::Total).into_iter().zip([&[0, 2][..], &[1], &[3, 4, 5]])
    {
        assert_agrees(total, g_truth(Index::SetTotal, set));
    }
}

#[test]
fn small_designs_are_the_full_one_in_another_order() {
    let run = |design| analyse(ishigami_inputs(), design, &options(64, Sampler::Sobol), ishigami);
    let reordered = full(3).in_order_of(&Saltelli::new(3).unwrap()).unwrap();
    assert_eq!(list(&run(reordered), Index::Sobol), list(&run(full(3)), Index::Sobol));
    assert!(full(2).in_order_of(&Saltelli::new(2).unwrap()).is_some());
    assert!(full(3).in_order_of(&Radial::new(3).unwrap()).is_none());
}

#[test]
fn designs_share_their_rows_and_a_larger_n_extends_a_smaller() {
    for sampler in [Sampler::Sobol, Sampler::SobolSingle, Sampler::Random] {
        let cube = Plan::new(uniform(4, 0.0, 1.0), full(4), &options(64, sampler)).unwrap();
        let star = Plan::new(uniform(4, 0.0, 1.0), Radial::new(4).unwrap(), &options(999, sampler))
            .unwrap();
        for (place, corner) in [0, 1, 2, 4, 8, 15].into_iter().enumerate() {
            assert_eq!(star.point(37 * 6 + place as u64), cube.point(37 * 16 + corner));
        }
    }
}

#[test]
fn limits_are_refused() {
    assert!(Full::new(24, Estimator::Symmetric).is_ok() && Pairs::new(500).is_ok());
    assert!(matches!(Full::new(25, Estimator::Symmetric), Err(Error::Limit { limit: 24, .. })));
    assert!(matches!(Pairs::new(501), Err(Error::Limit { limit: 500, .. })));
    assert!(Radial::new(501).unwrap().gives(Index::TotalInteraction).is_none());
    assert!(matches!(Radial::new(0), Err(Error::NoFactors)));
}
