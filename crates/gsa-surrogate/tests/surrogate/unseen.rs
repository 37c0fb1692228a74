//! A fit is not trusted where no run lies.

use gsa_stats::design::Radial;
use gsa_stats::{Distribution, Index, Options, Plan};
use gsa_surrogate::{Fitter, Surrogate};

use crate::support::*;

fn levels(count: u32) -> Vec<f64> {
    (0..count).map(|level| f64::from(level) / f64::from(count - 1)).collect()
}

#[test]
fn a_sum_on_a_grid_is_shared_evenly() {
    for (first, second, widest) in
        [(3, 3, 1.0), (2, 8, 1.0), (5, 5, 0.4), (4, 12, 0.8), (10, 10, 0.1)]
    {
        let points = grid(&[&levels(first), &levels(second)]);
        let surrogate = fit(&unit_inputs(2), &points, |x| x[0] + x[1]);
        let shares = list(&surrogate.output(0).unwrap(), Index::FirstOrder);
        assert_near(&shares, &[0.5, 0.5], 1e-3);
        assert_cover(&shares, &[0.5, 0.5], widest);
    }
}

#[test]
fn corners_cannot_rule_out_a_bulge() {
    // 2x(1 − x) is 0 at every corner, and has the variance 1/45.
    let points = grid(&[&[0.0, 1.0][..]; 4]);
    let surrogate =
        fit(&unit_inputs(4), &points, |x| x[0] + x[1] + x[2] + 2.0 * x[3] * (1.0 - x[3]));
    let y = surrogate.output(0).unwrap();
    assert!(y.r_squared() > 0.999 && y.unexplained() > 0.2);
    assert_cover(&list(&y, Index::Total), &[15.0, 15.0, 15.0, 4.0].map(|part| part / 49.0), 1.0);
    assert_eq!((y.gaps().len(), y.gaps()[0].low, y.gaps()[0].high), (4, 0.0, 1.0));
}

#[test]
fn runs_that_move_one_input_at_a_time_cannot_rule_out_interaction() {
    for (count, steps) in [(2, 20), (3, 10), (8, 12)] {
        let column = |j: usize| -> Vec<f64> {
            let along = |k: usize| if k == j { levels(steps) } else { vec![0.5; steps as usize] };
            (0..count).flat_map(along).collect()
        };
        // The product is 0 in every run, and has a third of the variance of one input.
        let model = |x: &[f64]| x.iter().sum::<f64>() + 2.0 * (x[0] - 0.5) * (x[1] - 0.5);
        let surrogate = fit(&unit_inputs(count), &(0..count).map(column).collect(), model);
        let pair = list(&surrogate.output(0).unwrap(), Index::TotalInteraction)[0];
        assert_cover(&[pair], &[1.0 / (3 * count + 1) as f64], 1.0);
    }
}

#[test]
fn a_range_that_is_covered_in_part_is_named() {
    let inputs = unit_inputs(3);
    let mut points = draws(&inputs, 64, 1);
    points[1].iter_mut().for_each(|x| *x *= 0.5);
    // The hinge has the variance 5/192.
    let surrogate = fit(&inputs, &points, |x| x[0] + x[2] + (x[1] - 0.5).max(0.0));
    let y = surrogate.output(0).unwrap();
    let [gap] = y.gaps() else { panic!("{:?}", y.gaps()) };
    let last = points[1].iter().copied().fold(0.0, f64::max);
    assert_eq!((gap.input, gap.low, gap.high), (1, last, f64::INFINITY));
    assert!((gap.probability - (1.0 - last)).abs() < 1e-9);
    assert_cover(&list(&y, Index::Total), &[16.0, 5.0, 16.0].map(|part| part / 37.0), 1.0);
    assert_cover(&y.effect(1, &[1.0]).unwrap(), &[1.5], 3.0);
}

#[test]
fn a_level_that_is_never_run_is_named() {
    let inputs = inputs_of([unit(), Distribution::integer(1.0, 3.0).unwrap()]);
    let mut points = draws(&inputs, 48, 2);
    points[1].iter_mut().filter(|level| **level == 2.0).for_each(|level| *level = 3.0);
    let surrogate = fit(&inputs, &points, |x| x[0] + 0.4 * f64::from(x[1] == 2.0));
    let y = surrogate.output(0).unwrap();
    assert_eq!((y.gaps().len(), y.gaps()[0].low, y.gaps()[0].high), (1, 2.0, 2.0));
    let parts = [1.0 / 12.0, 0.16 * 2.0 / 9.0];
    assert_cover(&list(&y, Index::Total), &parts.map(|part| part / (parts[0] + parts[1])), 1.0);
}

#[test]
fn columns_that_move_together_cannot_be_told_apart() {
    let inputs = unit_inputs(3);
    let mut points = draws(&inputs, 64, 3);
    points[1] = points[0].clone();
    let surrogate = fit(&inputs, &points, |x| 2.0 * x[0] + x[2]);
    let y = surrogate.output(0).unwrap();
    assert!(y.gaps().is_empty() && y.r_squared() > 0.999);
    for truth in [[0.8, 0.0, 0.2], [0.0, 0.8, 0.2]] {
        assert_cover(&list(&y, Index::Total), &truth, 1.0);
    }
}

#[test]
fn clusters_vouch_for_no_more_than_their_centres() {
    let inputs = unit_inputs(3);
    let (centres, mut points) = (draws(&inputs, 6, 4), draws(&inputs, 72, 5));
    for (column, centres) in points.iter_mut().zip(centres) {
        column.iter_mut().zip(centres.iter().cycle()).for_each(|(x, c)| *x = 0.99 * c + 0.01 * *x);
    }
    let surrogate = fit(&inputs, &points, kinked);
    assert_cover(&list(&surrogate.output(0).unwrap(), Index::Total), &shares_of_kinked()[1], 1.0);
}

#[test]
fn fair_samples_raise_no_alarm() {
    let laws = [Ok(unit()), Distribution::log_normal(0.0, 1.0), Distribution::integer(1.0, 4.0)];
    let inputs = inputs_of(laws.map(Result::unwrap));
    for seed in 0..40 {
        let surrogate =
            fit(&inputs, &draws(&inputs, 16 + 4 * seed as usize, seed), |x| x[0] + x[2]);
        let y = surrogate.output(0).unwrap();
        assert_eq!((y.unseen(), y.gaps()), (0.0, &[][..]), "seed {seed}");
    }
}

#[test]
fn the_rows_of_a_design_are_recognised() {
    let (inputs, mut options) = (unit_inputs(3), Options::default());
    options.n = 12;
    let plan = Plan::new(inputs.clone(), Radial::new(3).unwrap(), &options).unwrap();
    let points = plan.points(0..plan.run_count());
    let outputs = [run(&points, kinked)];
    let rows = Vec::from_iter((0..plan.run_count()).map(|run| run * 12 / plan.run_count()));
    let labelled = Fitter::new(&inputs).labels(&rows).fit(&points, &outputs).unwrap();
    let guessed = Surrogate::fit(&inputs, &points, &outputs).unwrap();
    let y = guessed.output(0).unwrap();
    assert_eq!(y.held_out(), labelled.output(0).unwrap().held_out());
    assert_near(&list(&y, Index::Total), &shares_of_kinked()[1], 0.05);
    assert_eq!(y.unseen(), 0.0);
}

#[test]
fn the_levels_of_one_input_are_not_taken_for_rows() {
    let inputs = inputs_of([unit(), Distribution::integer(1.0, 24.0).unwrap()]);
    let points = draws(&inputs, 64, 7);
    let (outputs, own) = ([run(&points, |x| (x[0] * x[1]).sqrt())], Vec::from_iter(0..64));
    let held_out =
        |fitter: Fitter<'_>| fitter.fit(&points, &outputs).unwrap().output(0).unwrap().held_out();
    assert_eq!(held_out(Fitter::new(&inputs)), held_out(Fitter::new(&inputs).labels(&own)));
}

#[test]
fn copies_of_a_run_do_not_vouch_for_it() {
    let twice = |column: Vec<f64>| column.repeat(2);
    let columns: Columns = draws(&unit_inputs(3), 32, 6).into_iter().map(twice).collect();
    let surrogate = Surrogate::fit(&unit_inputs(2), &columns[..2], &columns[2..]).unwrap();
    assert!(surrogate.output(0).unwrap().r_squared() < 0.2);

    // Copies that are a hair apart need labels.
    let nudged =
        |column: &Vec<f64>| column.iter().zip(0..).map(|(x, k)| x + 1e-9 * f64::from(k)).collect();
    let (points, labels): (Columns, Vec<u64>) =
        (columns[..2].iter().map(nudged).collect(), (0..64).map(|run| run % 32).collect());
    let surrogate =
        Fitter::new(&unit_inputs(2)).labels(&labels).fit(&points, &columns[2..]).unwrap();
    assert!(surrogate.output(0).unwrap().r_squared() < 0.2);
}
