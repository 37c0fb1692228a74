use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use gsa_core::{Decomposition, Row};
use gsa_stats::design::{Chance, Estimator, Full, Pairs, Radial, Saltelli, SmallClosed};
use gsa_stats::surrogate::{ControlVariate, Surrogate};
use gsa_stats::{
    Analysis, Contrast, Design, Distribution, Error, Estimate, Evaluator, FnModel, Index, Input,
    Inputs, OnFailure, Options, Plan, Sampler, Schedule, Sets,
};

use crate::support::{
    Given, analyse, assert_agrees, assert_close, full, g_function, g_truth, ishigami,
    ishigami_inputs, list, options, uniform, values,
};

fn designs(d: usize) -> [Arc<dyn Design>; 5] {
    [
        Arc::new(Radial::new(d).unwrap()),
        Arc::new(Pairs::new(d).unwrap()),
        Arc::new(Saltelli::new(d).unwrap()),
        Arc::new(full(d)),
        Arc::new(Full::new(d, Estimator::Jansen).unwrap()),
    ]
}

fn controlled(
    inputs: Inputs,
    design: Arc<dyn Design>,
    options: &Options,
    f: impl Fn(&[f64]) -> f64 + Sync,
) -> Analysis {
    let model = FnModel::new(inputs.as_slice().len(), f);
    let plan = Plan::with_schedule(inputs, Schedule::new(design, options).unwrap()).unwrap();
    plan.run_with_control_variate(&model).unwrap()
}

fn radial(d: usize) -> Arc<dyn Design> {
    Arc::new(Radial::new(d).unwrap())
}

fn named(laws: impl IntoIterator<Item = Distribution>) -> Inputs {
    Inputs::new(laws.into_iter().enumerate().map(|(i, law)| Input::new(format!("x{i}"), law)))
        .unwrap()
}

fn ishigami_totals() -> [f64; 3] {
    let (first, joint) = (0.5 * (1.0 + 0.02 * PI.powi(4)).powi(2), 0.08 * PI.powi(8) / 225.0);
    [first + joint, 6.125, joint].map(|total| total / (first + 6.125 + joint))
}

fn noise(x: &[f64]) -> f64 {
    let seed = x.iter().fold(0u64, |seed, x| seed.rotate_left(21) ^ x.to_bits());
    Chance::of(Row { seed, number: 0 }, 0).score()
}

/// With inputs of ±1, the average over every X and X′ is the expectation.
#[test]
fn expected_rows_are_the_averages_of_all_rows() {
    let f = |x: &[f64]| 2.0 + 3.0 * x[0] + x[1] * x[3] - 2.0 * x[0] * x[1] * x[2];
    let known = Decomposition::new(2.0, [(vec![0], 9.0), (vec![3, 1], 1.0), (vec![0, 1, 2], 4.0)]);
    for design in designs(4) {
        let (row, runs) = (Row { seed: 0, number: 0 }, design.runs_per_row());
        let mut sums = vec![0.0; design.statistic_count()];
        for signs in 0..256 {
            let sign = |bit: usize| f64::from(signs >> bit & 1) * 2.0 - 1.0;
            let mut columns = vec![vec![0.0; runs]; 4];
            for (j, column) in columns.iter_mut().enumerate() {
                design.runs(row).fill(j, &[sign(j), sign(4 + j)], 0..runs, column);
            }
            let mut y: Vec<f64> =
                (0..runs).map(|run| f(&[0, 1, 2, 3].map(|j| columns[j][run]))).collect();
            design.add_row(row, &mut y, &mut sums);
        }
        let means: Vec<f64> = sums.iter().map(|sum| sum / 256.0).collect();
        assert_close(&design.expected_row(&known).unwrap(), &means, 1e-12);
    }
}

#[test]
fn a_smooth_model_gets_tiny_errors_that_intervals_still_cover() {
    for design in designs(3) {
        let analysis =
            controlled(ishigami_inputs(), design, &options(512, Sampler::Random), ishigami);
        for (total, truth) in list(&analysis, Index::Total).iter().zip(ishigami_totals()) {
            assert!(total.se < 1e-8 && (total.value - truth).abs() <= 5.0 * total.se, "{total:?}");
        }
        let estimates = analysis.output(0).unwrap();
        let (mean, benefit) = (estimates.mean(), estimates.benefit().unwrap());
        assert!(mean.se < 1e-8 && (mean.value - 3.5).abs() <= 5.0 * mean.se, "{mean:?}");
        assert!(benefit.gain > 1e5 && benefit.r_squared > 1.0 - 1e-12, "{benefit:?}");
    }
}

/// A poor fit to few rows is where a bias would show.
#[test]
fn a_poor_fit_leaves_no_bias() {
    const SEEDS: u64 = 120;
    let variance =
        [0.0, 0.0, 0.0, 0.4, 0.4, 5.0].iter().map(|a: &f64| 1.0 + 1.0 / (3.0 * (1.0 + a).powi(2)));
    let truth = g_truth(Index::Total, &[0]) * (variance.product::<f64>() - 1.0);
    let (mut errors, mut used) = (Vec::new(), 0);
    for seed in 0..SEEDS {
        let mut options = options(64, Sampler::Random);
        options.seed = seed;
        let analysis = controlled(uniform(6, 0.0, 1.0), radial(6), &options, g_function);
        let estimates = analysis.output(0).unwrap().with_scale(gsa_stats::Scale::Variance);
        used += u64::from(estimates.benefit().unwrap().gain != 1.0);
        errors.push(estimates.values(Index::Total).unwrap()[0] - truth);
    }
    let se = errors.iter().map(|error| error * error).sum::<f64>().sqrt();
    assert!(errors.iter().sum::<f64>().abs() < 4.0 * se && used > SEEDS / 4, "{used}");
}

#[test]
fn every_kind_of_distribution_gets_orthonormal_polynomials() {
    let hidden_atoms =
        Distribution::from_quantiles(|u| u.iter_mut().for_each(|u| *u = (4.0 * *u).floor()));
    let hidden_square = Distribution::from_quantiles(|u| u.iter_mut().for_each(|u| *u *= *u));
    let laws = [
        (Distribution::normal(1e3, 2.0).unwrap(), 4.0),
        (Distribution::gamma(3.0, 0.5).unwrap(), 0.75),
        (Distribution::beta(2.0, 3.0, 0.0, 5.0).unwrap(), 1.0),
        (Distribution::triangular(0.0, 1.0, 4.0).unwrap(), 13.0 / 18.0),
        (Distribution::integer(1.0, 6.0).unwrap(), 35.0 / 12.0),
        (Distribution::discrete(&[0.0, 1.0, 4.0], Some(&[2.0, 1.0, 1.0])).unwrap(), 2.6875),
        (hidden_atoms, 1.25),
        (hidden_square, 4.0 / 45.0),
        (Distribution::log_normal(0.0, 1.5).unwrap(), 2.25),
    ];
    let variance: f64 = laws.iter().map(|(_, variance)| variance).sum();
    let inputs = named(laws.iter().map(|(law, _)| law.clone()));
    let f = |x: &[f64]| x[..8].iter().sum::<f64>() + x[8].ln();
    let analysis = controlled(inputs, radial(9), &options(256, Sampler::Random), f);
    for (total, (law, part)) in list(&analysis, Index::Total).iter().zip(&laws) {
        let error = (total.value - part / variance).abs();
        assert!(total.se < 1e-8 && error <= 5.0 * total.se, "{law:?}: {total:?} is {error:e} off");
    }
}

#[test]
fn an_integer_of_many_values_is_cut_into_cells() {
    let inputs =
        named([Distribution::integer(1.0, 1e4).unwrap(), Distribution::uniform(0.0, 1e4).unwrap()]);
    let analysis = controlled(inputs, radial(2), &options(256, Sampler::Random), |x| x[0] + x[1]);
    let total = list(&analysis, Index::Total)[0];
    assert_agrees(total, (1e8 - 1.0) / (2e8 - 1.0));
    assert!(total.se < 1e-3);
}

#[test]
fn exact_zeros_and_tiny_indices_survive() {
    let f = |x: &[f64]| (x[0] - x[1]).abs() + x[2].abs() * x[1] + 1e-7 * x[3];
    let is_zero = |estimate: Estimate| estimate.value == 0.0 && estimate.se == 0.0;
    for design in designs(5) {
        let analysis =
            controlled(uniform(5, -1.0, 1.0), design.clone(), &options(256, Sampler::Random), f);
        let estimates = analysis.output(0).unwrap();
        assert!(estimates.benefit().unwrap().gain > 2.0);
        assert!(
            is_zero(list(&analysis, Index::Total)[4])
                && is_zero(list(&analysis, Index::FirstOrder)[4])
        );
        let tiny = list(&analysis, Index::Total)[3];
        assert!((tiny.value * estimates.variance().value * 3e14 - 1.0).abs() < 0.5, "{tiny:?}");
        if matches!(design.gives(Index::TotalInteraction), Some((_, gsa_core::Form::Squares))) {
            assert!(is_zero(
                estimates.contrast(&Contrast::of(Index::TotalInteraction, &[0, 2])).unwrap()
            ));
        }
    }
}

#[test]
fn groups_constants_offsets_and_dropped_rows_change_nothing() {
    let unit = Distribution::uniform(-1.0, 1.0).unwrap();
    let inputs = [
        Input::new("a", unit.clone()).in_group("g"),
        Input::new("k", Distribution::constant(2.0).unwrap()),
        Input::new("b", unit.clone()),
        Input::new("c", unit).in_group("g"),
    ];
    let mut options = options(256, Sampler::Random);
    options.on_failure = OnFailure::Drop;
    let f = |x: &[f64]| {
        if noise(x) < 0.02 { f64::NAN } else { 1e-30 * (1e3 + x[1] * x[0] * x[3] + x[2]) }
    };
    let analysis = controlled(Inputs::new(inputs).unwrap(), radial(2), &options, f);
    assert!(analysis.dropped_rows() > 0);
    assert_close(&values(&analysis, Index::Total), &[4.0 / 7.0, 3.0 / 7.0], 1e-10);
}

#[test]
fn where_it_cannot_help_the_estimates_are_the_plain_ones() {
    let halves = |x: &[f64]| f64::from(x[0] > 0.5) + 2.0 * f64::from(x[1] > 0.5);
    for f in [noise, halves] as [fn(&[f64]) -> f64; 2] {
        let options = options(512, Sampler::Sobol);
        let plain = analyse(uniform(3, 0.0, 1.0), Radial::new(3).unwrap(), &options, f);
        let ours = controlled(uniform(3, 0.0, 1.0), radial(3), &options, f);
        assert_close(&values(&ours, Index::Total), &values(&plain, Index::Total), 1e-12);
    }
}

/// In fixed polynomials this product of four kinks needs thousands of terms.
#[test]
fn adapted_polynomials_make_a_product_sparse() {
    let f = |x: &[f64]| x.iter().map(|x| 1.0 + x.abs()).product();
    let analysis = controlled(uniform(4, -1.0, 1.0), radial(4), &options(256, Sampler::Random), f);
    let (part, benefit) = (1.0f64 / 27.0, analysis.output(0).unwrap().benefit().unwrap());
    assert!(benefit.r_squared > 0.999 && benefit.gain > 10.0, "{benefit:?}");
    let total = part * (1.0 + part).powi(3) / ((1.0 + part).powi(4) - 1.0);
    list(&analysis, Index::Total).into_iter().for_each(|found| assert_agrees(found, total));
}

/// Hermite polynomials that fit a few runs of these can be anything in the tails.
#[test]
fn unbounded_inputs_do_not_make_it_hurt() {
    let normal = || named(vec![Distribution::normal(0.0, 1.0).unwrap(); 3]);
    let kinks = |x: &[f64]| x.iter().map(|x| x.abs()).product();
    let waves = |x: &[f64]| x.iter().map(|x| x.cos()).product();
    for (f, square) in [(kinks as fn(&[f64]) -> f64, PI / 2.0), (waves, 1f64.cosh())] {
        let total = (square - 1.0) * square * square / (square.powi(3) - 1.0);
        let miss = |analysis: Analysis| -> f64 {
            values(&analysis, Index::Total).iter().map(|found| (found - total).powi(2)).sum()
        };
        let (mut plain, mut ours) = (0.0, 0.0);
        for seed in 0..20 {
            let mut options = options(64, Sampler::Sobol);
            options.seed = seed;
            plain += miss(analyse(normal(), Radial::new(3).unwrap(), &options, f));
            ours += miss(controlled(normal(), radial(3), &options, f));
        }
        assert!(ours < plain, "{ours} against {plain}");
    }
}

#[test]
fn a_chaos_that_goes_wild_is_withdrawn() {
    let inputs = named(vec![Distribution::normal(0.0, 1.0).unwrap(); 2]);
    let plan = Plan::new(inputs, Radial::new(2).unwrap(), &options(256, Sampler::Random)).unwrap();
    let model = FnModel::new(2, |x| x[0] + x[1] * x[1]);
    // Only the chaos sees this value, and makes the corrected variance negative.
    let mut points = plan.points(0..plan.run_count());
    points[0][4 * 200 + 3] = 1e3;
    let variate = ControlVariate::at_points(plan.inputs(), points).unwrap();
    let mut analysis =
        Analysis::new(plan.schedule().clone(), 1).unwrap().with_control_variate(variate).unwrap();
    let mut source = Evaluator::new(&plan, &model).unwrap();
    let mut gain_at = |rows| {
        analysis.extend(&mut source, rows, |_| {}).unwrap();
        analysis.output(0).unwrap().benefit().unwrap().gain
    };
    assert!(gain_at(128) > 1e6 && gain_at(256) == 1.0);
    assert_eq!(list(&analysis, Index::Total), list(&plan.run(&model).unwrap(), Index::Total));
}

#[test]
fn a_wild_run_is_still_found() {
    let plan = Plan::new(ishigami_inputs(), Radial::new(3).unwrap(), &options(256, Sampler::Sobol))
        .unwrap();
    let wild = plan.point(500);
    let model = FnModel::new(3, |x| if x == wild { 1e3 } else { ishigami(x) });
    let found = plan.run_with_control_variate(&model).unwrap().output(0).unwrap().dominant_runs();
    assert_eq!(found[0].runs, [(500, 1e3)]);
}

#[test]
fn threads_and_steps_change_no_bit_and_no_run_is_made_twice() {
    let plan = Plan::new(uniform(2, 0.0, 1.0), full(2), &options(6000, Sampler::Sobol)).unwrap();
    let totals = |threads: usize, steps: &[u64]| {
        let runs = AtomicU64::new(0);
        let model = FnModel::new(2, |x| {
            runs.fetch_add(1, Ordering::Relaxed);
            (x[0] * x[1]).exp()
        });
        let analysis = Analysis::new(plan.schedule().clone(), 1).unwrap();
        let mut analysis =
            analysis.with_control_variate(ControlVariate::new(&plan).unwrap()).unwrap();
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut source = Evaluator::new(&plan, &model).unwrap();
            steps.iter().for_each(|&rows| analysis.extend(&mut source, rows, |_| {}).unwrap());
        });
        assert_eq!(runs.into_inner(), plan.run_count());
        list(&analysis, Index::Total)
    };
    assert_eq!(totals(1, &[6000]), totals(3, &[4500, 6000]));
}

#[test]
fn given_points_serve_as_planned_ones_for_each_output() {
    let plan = Plan::new(ishigami_inputs(), Radial::new(3).unwrap(), &options(128, Sampler::Sobol))
        .unwrap();
    let y: Vec<f64> = (0..plan.run_count()).map(|run| ishigami(&plan.point(run))).collect();
    let start = |inputs: &Inputs| {
        let variate = ControlVariate::at_points(inputs, plan.points(0..plan.run_count()))?;
        Analysis::new(plan.schedule().clone(), 2)?.with_control_variate(variate)
    };
    let (mut analysis, mut source) =
        (start(plan.inputs()).unwrap(), Given(vec![y.clone(), vec![7.0; y.len()]]));
    analysis.extend(&mut source, 128, |_| {}).unwrap();
    let planned = plan.run_with_control_variate(&FnModel::new(3, ishigami)).unwrap();
    assert_eq!(list(&analysis, Index::Total), list(&planned, Index::Total));
    assert!(matches!(analysis.output(1), Err(Error::NoVariance { value: 7.0 })));
    assert!(matches!(analysis.extend(&mut source, 256, |_| {}), Err(Error::Option { .. })));
    for (min, max) in [(-3.0, 3.0), (-PI, 2.0 * PI)] {
        assert!(matches!(start(&uniform(3, min, max)), Err(Error::Mismatch(_))));
    }
}

#[test]
fn what_cannot_work_is_refused_before_any_run() {
    let model = FnModel::new(3, |_| panic!("a run was made"));
    let refusal = |plan: Result<Plan, Error>| match plan.unwrap().run_with_control_variate(&model) {
        Err(Error::Option { key: "control_variate", problem }) => problem,
        other => panic!("{other:?}"),
    };
    let (inputs, usual) = (ishigami_inputs(), Options::default());
    let correlated =
        inputs.clone().with_correlation(&[1.0, 0.5, 0.0, 0.5, 1.0, 0.0, 0.0, 0.0, 1.0]).unwrap();
    let grouped = correlated.regrouped(|factor| (factor < 2).then(|| "g".into())).unwrap();
    assert!(refusal(Plan::new(grouped, full(2), &usual)).contains("independent"));
    assert!(
        refusal(Plan::new(inputs.clone(), full(3), &options(16, Sampler::Sobol)))
            .contains("32 rows")
    );
    let one_set = SmallClosed::correlation_1(3, &[0]).unwrap();
    assert!(refusal(Plan::new(inputs, one_set, &usual)).contains("does not work"));
}

#[test]
fn a_table_of_independent_runs_gets_a_validated_surrogate() {
    let plan =
        Plan::new(ishigami_inputs(), Radial::new(3).unwrap(), &options(400, Sampler::Random))
            .unwrap();
    let rows: Vec<Vec<f64>> = (0..400).map(|row| plan.point(5 * row)).collect();
    let points = [0, 1, 2].map(|j| rows.iter().map(|x| x[j]).collect());
    let fit = |f: fn(&[f64]) -> f64| {
        Surrogate::fit(plan.inputs(), &points, &rows.iter().map(|x| f(x)).collect::<Vec<_>>())
    };
    let Surrogate { decomposition, r_squared, .. } = fit(ishigami).unwrap();
    let totals = decomposition.indices(Index::Total, &Sets::Singles(3)).unwrap();
    let shares: Vec<f64> = totals.iter().map(|total| total / decomposition.variance()).collect();
    assert_close(&shares, &ishigami_totals(), 1e-6);
    assert!(r_squared > 0.9999 && (decomposition.mean() - 3.5).abs() < 1e-6);
    assert!(fit(noise).unwrap().r_squared < 0.05);
    assert!(matches!(fit(|_| 2.0), Err(Error::NoVariance { value: 2.0 })));
    assert!(matches!(fit(|_| f64::NAN), Err(Error::Mismatch(_))));
}
