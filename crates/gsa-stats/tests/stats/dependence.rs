use gsa_stats::design::{Estimator, Full, Radial};
use gsa_stats::{Distribution, Error, Index, Input, Inputs, Plan, Sampler};

use crate::support::*;

fn normal(name: &str, sd: f64) -> Input {
    Input::new(name, Distribution::normal(0.0, sd).unwrap())
}

const PAIR: [f64; 9] = [1.0, 0.0, 0.0, 0.0, 1.0, 0.9, 0.0, 0.9, 1.0];

fn sum(x: &[f64]) -> f64 {
    x.iter().sum()
}

#[test]
fn a_linear_model_has_iooss_and_prieurs_indices() {
    let inputs = Inputs::new([normal("a", 1.0), normal("b", 1.0), normal("c", 2.0)]).unwrap();
    let design = Full::new(3, Estimator::Jansen).unwrap();
    let analysis = analyse(
        inputs.with_correlation(&PAIR).unwrap(),
        design,
        &options(1 << 14, Sampler::Random),
        sum,
    );
    let truths = [
        (Index::FirstOrder, [1.0, 7.84, 8.41]),
        (Index::Total, [1.0, 0.19, 0.76]),
        (Index::Shapley, [1.0, 4.015, 4.585]),
    ];
    for (index, truth) in truths {
        list(&analysis, index).into_iter().zip(truth).for_each(|(e, t)| assert_agrees(e, t / 9.6));
    }
}

#[test]
fn identical_inputs_share_the_variance_equally() {
    let inputs = uniform(2, 0.0, 1.0).with_correlation(&[1.0; 4]).unwrap();
    let analysis = analyse(
        inputs,
        Full::new(2, Estimator::Jansen).unwrap(),
        &options(64, Sampler::Sobol),
        sum,
    );
    assert_close(&values(&analysis, Index::Shapley), &[0.5, 0.5], 1e-12);
    assert_eq!(values(&analysis, Index::Total), [0.0, 0.0]);
}

#[test]
fn dependence_inside_a_group_works_with_any_design_and_across_groups_does_not() {
    let inputs = [normal("a", 1.0), normal("b", 1.0).in_group("g"), normal("c", 2.0).in_group("g")];
    let inputs = Inputs::new(inputs).unwrap().with_correlation(&PAIR).unwrap();
    let analysis =
        analyse(inputs, Radial::new(2).unwrap(), &options(1 << 14, Sampler::Random), sum);
    assert_agrees(list(&analysis, Index::Total)[1], 8.6 / 9.6);

    let across = uniform(3, 0.0, 1.0).with_correlation(&PAIR).unwrap();
    let options = options(64, Sampler::Sobol);
    assert!(matches!(
        Plan::new(across.clone(), Radial::new(3).unwrap(), &options),
        Err(Error::Mismatch(_))
    ));
    assert!(matches!(Plan::new(across, full(3), &options), Err(Error::Mismatch(_))));
}

#[test]
fn what_is_no_correlation_matrix_is_refused() {
    let problem =
        |d, matrix: &[f64]| uniform(d, 0.0, 1.0).with_correlation(matrix).unwrap_err().to_string();
    assert!(
        problem(2, &[1.0, 0.5, 0.4, 1.0])
            .contains("not symmetric: it has 0.5 and 0.4 for `x1` and `x2`")
    );
    assert!(problem(3, &[1.0, -0.9, -0.9, -0.9, 1.0, -0.9, -0.9, -0.9, 1.0]).contains("-8.000e-1"));
    assert!(problem(2, &[4.0, 0.5, 0.5, 1.0]).contains("diagonal"));
    assert!(problem(2, &[1.0, f64::NAN, f64::NAN, 1.0]).contains("NaN"));
    assert!(problem(2, &PAIR).contains("9 entries"));
}
