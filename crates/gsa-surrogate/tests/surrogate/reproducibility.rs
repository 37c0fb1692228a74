//! What must not change a bit, and the progress of a fit.

use std::ops::ControlFlow;
use std::sync::Mutex;

use gsa_stats::{Error, Index, ModelError};
use gsa_surrogate::{Fitter, Surrogate};

use crate::support::*;

#[test]
fn neither_threads_nor_the_order_of_the_runs_change_a_bit() {
    let inputs = unit_inputs(3);
    // Some points are run twice, with other outputs.
    let mut columns = draws(&unit_inputs(4), 45, 1);
    columns[..3].iter_mut().for_each(|column| column.copy_within(..5, 40));
    columns[3] = run(&columns, |x| kinked(x) + 0.01 * x[3]);
    let answer = |columns: &Columns, threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let surrogate =
            pool.install(|| Surrogate::fit(&inputs, &columns[..3], &columns[3..])).unwrap();
        let y = surrogate.output(0).unwrap();
        let lists = Vec::from_iter(Index::ALL.iter().map(|&index| y.list(index).unwrap()));
        (lists, y.variance(), surrogate.predict(&draws(&inputs, 5, 2)).unwrap())
    };
    let shuffle = |column: &Vec<f64>| (0..45).map(|run| column[(44 - run) * 7 % 45]).collect();
    assert_eq!(answer(&columns, 1), answer(&columns.iter().map(shuffle).collect(), 3));
}

#[test]
fn a_prediction_does_not_depend_on_the_points_beside_it() {
    let inputs = unit_inputs(3);
    let (surrogate, points) = (fit(&inputs, &draws(&inputs, 37, 3), kinked), draws(&inputs, 70, 4));
    let alone =
        |x: &[f64]| surrogate.predict(&Vec::from_iter(x.iter().map(|&x| vec![x]))).unwrap()[0][0];
    assert_eq!(surrogate.predict(&points).unwrap()[0], run(&points, alone));
}

#[test]
fn progress_rises_to_one_and_can_stop_the_fit() {
    let inputs = unit_inputs(3);
    let points = draws(&inputs, 24, 5);
    let fit_until = |limit: f64| {
        let seen = Mutex::new(Vec::new());
        let progress = |done: f64| {
            seen.lock().unwrap().push(done);
            if done > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let outcome =
            Fitter::new(&inputs).progress(&progress).fit(&points, &[run(&points, kinked)]);
        (outcome, seen.into_inner().unwrap())
    };
    let (outcome, seen) = fit_until(1.0);
    assert!(outcome.is_ok() && seen.is_sorted() && seen.last() == Some(&1.0));
    assert!(seen.windows(2).all(|pair| pair[1] - pair[0] < 0.2));
    let (outcome, seen) = fit_until(0.3);
    assert!(matches!(outcome, Err(Error::Model(ModelError::Interrupted))));
    assert_eq!(seen.iter().filter(|&&done| done > 0.3).count(), 1);
}
