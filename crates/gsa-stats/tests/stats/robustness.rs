//! Threads, scales, failures and wild runs.

use gsa_stats::design::Radial;
use gsa_stats::{
    Analysis, Error, Evaluator, FnModel, Index, OnFailure, Plan, Sampler, predicts_failure,
};

use crate::support::*;

#[test]
fn bits_depend_neither_on_threads_nor_on_how_rows_are_added() {
    for sampler in [Sampler::Sobol, Sampler::SobolSingle, Sampler::Random] {
        let plan = Plan::new(uniform(6, 0.0, 1.0), full(6), &options(5000, sampler)).unwrap();
        let model = FnModel::new(6, g_function);
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            list(&pool.install(|| plan.run(&model).unwrap()), Index::Sobol)
        };
        let mut in_steps = Analysis::new(plan.schedule().clone(), 1).unwrap();
        for rows in [77, 78, 4321, 5000] {
            in_steps.extend(&mut Evaluator::new(&plan, &model).unwrap(), rows, |_| {}).unwrap();
        }
        assert_eq!(on(1), on(7));
        assert_eq!(on(1), list(&in_steps, Index::Sobol));
    }
}

#[test]
fn shares_do_not_depend_on_the_outputs_offset_or_unit() {
    let shares = |offset: f64, unit: f64| {
        let f = move |x: &[f64]| offset + unit * ishigami(x);
        let analysis =
            analyse(ishigami_inputs(), Radial::new(3).unwrap(), &options(256, Sampler::Sobol), f);
        [values(&analysis, Index::FirstOrder), values(&analysis, Index::Total)].concat()
    };
    assert_close(&shares(1e9, 1.0), &shares(0.0, 1.0), 1e-7);
    for unit in [1e-20, 1e-250, 1e250, -1.0] {
        assert_close(&shares(0.0, unit), &shares(0.0, 1.0), 1e-12);
    }
}

#[test]
fn a_constant_has_no_variance_even_with_rounding() {
    for f in [|_: &[f64]| 0.0, |x: &[f64]| x[0].sin().powi(2) + x[0].cos().powi(2)] {
        let analysis = analyse(ishigami_inputs(), full(3), &options(64, Sampler::Sobol), f);
        assert!(matches!(analysis.output(0), Err(Error::NoVariance { .. })));
    }
}

#[test]
fn a_failed_run_stops_the_study_or_loses_its_row() {
    let model = FnModel::new(3, |x| if x[1] > 3.0 { f64::INFINITY } else { ishigami(x) });
    let mut options = options(1024, Sampler::Sobol);
    let plan = Plan::new(ishigami_inputs(), full(3), &options).unwrap();
    let x2 = plan.points(0..plan.run_count()).swap_remove(1);
    let Err(Error::Failed(failure)) = plan.run(&model) else { panic!("the study went on") };
    assert_eq!(Some(failure.runs[0] as usize), x2.iter().position(|&x| x > 3.0));
    assert!(failure.points.unwrap().iter().all(|point| point[1] > 3.0));

    options.on_failure = OnFailure::Drop;
    let plan = Plan::new(ishigami_inputs(), full(3), &options).unwrap();
    let analysis = plan.run(&model).unwrap();
    assert_eq!(
        analysis.dropped_rows() as usize,
        x2.chunks(8).filter(|row| row.iter().any(|&x| x > 3.0)).count()
    );
    assert!(values(&analysis, Index::Total).iter().all(|total| total.is_finite()));
    let failed: Vec<_> = analysis.failed_runs().iter().map(|&run| plan.point(run)).collect();
    let others: Vec<_> = (0..256).map(|row| plan.point(8 * row)).collect();
    assert_eq!(predicts_failure(&failed, &others), [(1, true)]);

    let hopeless = plan.run(&FnModel::new(3, |_| f64::NAN));
    assert!(matches!(hopeless, Err(Error::TooFewRows { kept: 0, rows: 1024 })));
}

#[test]
fn one_wild_run_is_named() {
    let plan =
        Plan::new(ishigami_inputs(), Radial::new(3).unwrap(), &options(1024, Sampler::Sobol))
            .unwrap();
    let dominant = |wild: Option<Vec<f64>>| {
        let model =
            FnModel::new(3, |x| if Some(x) == wild.as_deref() { 200.0 } else { ishigami(x) });
        plan.run(&model).unwrap().output(0).unwrap().dominant_runs()
    };
    assert_eq!(dominant(None), []);
    let found = dominant(Some(plan.point(2502)));
    assert_eq!(
        (found.len(), &found[0].runs[..], found[0].factor),
        (1, &[(2502, 200.0)][..], Some(1))
    );
}

#[test]
fn sums_past_the_memory_limit_are_refused_before_any_run() {
    let plan = Plan::new(uniform(24, 0.0, 1.0), full(24), &options(1024, Sampler::Random)).unwrap();
    let refusal = plan.run(&FnModel::new(24, |_| unreachable!()));
    assert!(matches!(refusal, Err(Error::Option { key: "max_memory", .. })));
}
