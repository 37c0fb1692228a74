//! Exact indices of linear Gaussian models.

use std::ops::ControlFlow;

use gsa_core::SetFunction;
use gsa_models::linear::{BlockAdditive, ConditionalVariances, LinearError, LinearGaussian};
use nalgebra::DMatrix;
use rand::RngExt;

use crate::linear_oracle::{Case, shapley, sobol};
use crate::support::{assert_near, members, rng};

fn shapes() -> impl Iterator<Item = (usize, usize, u64)> {
    let sizes = (1..=8).flat_map(|inputs| (1..=inputs + 1).map(move |rank| (inputs, rank)));
    sizes.cycle().zip(0..220).map(|((inputs, rank), seed)| (inputs, rank, seed))
}

#[test]
fn every_size_and_rank_agrees_with_the_oracle() {
    for (inputs, rank, seed) in shapes() {
        let case = Case::dense(inputs, rank, seed);
        case.check(&case.model());
    }
}

#[test]
fn constants_copies_and_sums_agree_with_the_oracle() {
    for (inputs, rank, seed) in shapes() {
        let case = Case::sparse(inputs, rank, seed);
        case.check(&case.model());
    }
}

#[test]
fn units_do_not_matter() {
    for (inputs, rank, seed) in shapes() {
        let mut rng = rng(seed);
        let units: Vec<f64> =
            (0..inputs).map(|_| 10f64.powf(rng.random_range(-140.0..140.0))).collect();
        for case in [Case::dense(inputs, rank, seed), Case::sparse(inputs, rank, seed)] {
            let (coefficients, covariance) = case.in_units(|i| units[i]);
            case.check(&LinearGaussian::new(&coefficients, &covariance).unwrap());
        }
    }
}

#[test]
fn walks_of_several_blocks_agree_with_the_oracle() {
    for case in [Case::dense(18, 18, 1), Case::dense(18, 9, 2), Case::sparse(18, 7, 3)] {
        let model = case.model();
        let table = model.conditional_variances().unwrap().map(|_, v| v / model.variance());
        for set in (0..1 << 18).step_by(211) {
            let expected = case.variance_given(&members(set)) / model.variance();
            assert_near(&[table.values()[set]], &[expected], 1e-9);
        }
        assert_near(&model.shapley(), &shapley(table.values()), 1e-11);
    }
}

#[test]
fn nearly_collinear_inputs_are_told_from_collinear_ones() {
    // X2 − X1 is a small multiple of X3, so together they reveal it; X4 stays hidden.
    for gap in [0.0, 1e-2, 1e-4, 1e-5] {
        let rows = [1.0, 0.0, 0.0, 1.0, gap, 0.0, 0.0, 1.0, 0.0, 0.3, 0.3, 1.0];
        let case = Case { loadings: DMatrix::from_row_slice(4, 3, &rows), ..Case::dense(4, 3, 5) };
        // The covariance holds the square of the gap, to 16 digits less those that it takes.
        assert_near(&case.model().shapley(), &shapley(&case.shares_left()), 1e-5);
    }
}

#[test]
fn twins_share_equally() {
    let model = LinearGaussian::new(&[1.0, 1.0], &[1.0; 4]).unwrap();
    assert_eq!((model.variance(), model.shapley()), (4.0, vec![0.5, 0.5]));
    assert_eq!(model.groups()[0].sobol().unwrap().values(), [0.0, 1.0, 1.0, -1.0]);
}

#[test]
fn a_thousand_inputs_fall_into_their_groups() {
    let parts: Vec<Case> = (0..100).map(|seed| Case::dense(10, 10, seed)).collect();
    let (mut coefficients, mut covariance) = (vec![0.0; 1000], vec![0.0; 1_000_000]);
    let place = |group: usize, k: usize| group + 100 * k;
    for (group, part) in parts.iter().enumerate() {
        let (own, block) = part.in_units(|_| 1.0);
        for (i, j) in (0..100).map(|entry| (entry / 10, entry % 10)) {
            coefficients[place(group, i)] = own[i];
            covariance[1000 * place(group, i) + place(group, j)] = block[10 * i + j];
        }
    }
    let model = LinearGaussian::new(&coefficients, &covariance).unwrap();
    let (effects, group) = (model.shapley(), &model.groups()[37]);
    assert_eq!(group.inputs(), (0..10).map(|k| place(37, k)).collect::<Vec<_>>());

    let variance: f64 = parts.iter().map(|part| part.variance_given(&[])).sum();
    let share = parts[37].variance_given(&[]) / variance;
    let found: Vec<f64> = group.inputs().iter().map(|&i| effects[i] / share).collect();
    assert_near(&found, &shapley(&parts[37].shares_left()), 1e-9);
    assert_near(&[effects.iter().sum()], &[1.0], 1e-12);
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let model = Case::dense(19, 15, 0).model();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| (model.shapley(), model.groups()[0].sobol().unwrap()))
    };
    assert!(on(1) == on(2) && on(1) == on(5));
}

#[test]
fn progress_reaches_its_total() {
    let mut reports = Vec::new();
    let model = Case::sparse(9, 9, 0).model();
    let effects = model.shapley_with_progress(|done, total| {
        reports.push((done, total));
        ControlFlow::Continue(())
    });
    assert_eq!(effects, Ok(model.shapley()));
    let total = model.groups().iter().map(|group| 1 << group.inputs().len()).sum();
    assert_eq!(reports.last(), Some(&(total, total)));
}

#[test]
fn the_longest_walk_can_be_cancelled() {
    let stopped = Case::dense(36, 36, 0).model().shapley_with_progress(|done, total| {
        assert!(0 < done && done < total / 1000 && total == 1 << 36);
        ControlFlow::Break(())
    });
    assert_eq!(stopped, Err(LinearError::Interrupted));
}

fn indices_of(left: &[f64], variance: f64) -> ConditionalVariances {
    let table = SetFunction::new(left.iter().map(|share| share * variance).collect()).unwrap();
    ConditionalVariances::new(table).unwrap()
}

#[test]
fn any_table_of_conditional_variances_gives_indices() {
    for inputs in 0..8 {
        let mut rng = rng(inputs);
        let mut left: Vec<f64> = (0..1 << inputs).map(|_| rng.random()).collect();
        left[0] = 1.0;
        let indices = indices_of(&left, 7.0);
        assert_near(&indices.shapley(), &shapley(&left), 1e-13);
        let terms: Vec<f64> = (0..left.len()).map(|set| sobol(&left, set)).collect();
        assert_near(indices.sobol().values(), &terms, 1e-13);
    }
}

#[test]
fn a_sum_of_blocks_has_the_indices_of_the_whole() {
    let blocks = [vec![3, 0, 4], vec![2, 1]];
    let parts = [Case::dense(3, 3, 1), Case::dense(2, 2, 2)];
    let mut whole = Case { loadings: DMatrix::zeros(5, 5), ..Case::dense(5, 5, 0) };
    for (inputs, part) in blocks.iter().zip(&parts) {
        for (k, &i) in inputs.iter().enumerate() {
            whole.coefficients[i] = part.coefficients[k];
            (0..inputs.len()).for_each(|z| whole.loadings[(i, inputs[z])] = part.loadings[(k, z)]);
        }
    }
    let own = parts.map(|part| indices_of(&part.shares_left(), part.variance_given(&[])));
    let variances = own.iter().map(ConditionalVariances::variance);
    let sum = BlockAdditive::new(blocks.into_iter().zip(variances)).unwrap();

    let (model, left) = (whole.model(), whole.shares_left());
    let joined = |index: fn(&_) -> _| sum.per_input(&own.each_ref().map(index)).unwrap();
    assert_near(&[sum.variance()], &[whole.variance_given(&[])], 1e-13);
    assert_near(&joined(ConditionalVariances::shapley), &shapley(&left), 1e-13);
    assert_near(&joined(ConditionalVariances::first_order), &model.first_order(), 1e-12);
    assert_near(&joined(ConditionalVariances::total), &model.total(), 1e-12);
    let terms = own.each_ref().map(ConditionalVariances::sobol);
    for set in 0..32 {
        assert_near(&[sum.sobol(&terms, &members(set)).unwrap()], &[sobol(&left, set)], 1e-13);
    }
}
