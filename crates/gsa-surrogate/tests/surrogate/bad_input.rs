//! Bad input gets an error that names the cause, and odd input an answer.

use std::fmt::Debug;

use gsa_stats::{Contrast, Error, Hypothesis, Index, Options};
use gsa_surrogate::{Fitter, Surrogate};

use crate::support::*;

#[track_caller]
fn assert_says<T: Debug>(outcome: Result<T, Error>, words: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn tables_that_do_not_fit_the_inputs() {
    let inputs = unit_inputs(2);
    let points = draws(&inputs, 8, 1);
    let (y, short) = (&points[..1], vec![0.5; 7]);
    assert_says(Surrogate::fit(&inputs, y, y), "1 columns, but there are 2 inputs");
    assert_says(Surrogate::fit(&inputs, &[y[0].clone(), short.clone()], y), "`x1` has 7 values");
    assert_says(Surrogate::fit(&inputs, &[y[0].clone(), vec![f64::NAN; 8]], y), "`x1` is NaN");
    assert_says(Surrogate::fit(&inputs, &points, &[short]), "output 0 has 7 values");
    assert_says(Surrogate::fit(&inputs, &points, &[]), "no output");
    assert_says(Fitter::new(&inputs).labels(&[1]).fit(&points, y), "1 labels for 8 runs");
    let mut options = Options::default();
    options.level = 95.0;
    assert_says(Fitter::new(&inputs).options(&options).fit(&points, y), "`level`");
    assert_says(Surrogate::fit(&unit_inputs(1001), &points, y), "limited to 1000");
    let empty = Surrogate::fit(&inputs, &[vec![], vec![]], &[vec![]]).unwrap();
    assert_says(empty.output(0), "5 different points");
}

#[test]
fn questions_that_have_no_answer() {
    let inputs = unit_inputs(2);
    let surrogate = fit(&inputs, &draws(&inputs, 5, 2), |x| x[0] + x[1]);
    assert_says(surrogate.output(1), "no output 1");
    assert_says(surrogate.predict(&[vec![0.5]]), "2 inputs");
    assert_eq!(surrogate.predict(&[vec![], vec![]]).unwrap(), [[0.0; 0]]);
    let y = surrogate.output(0).unwrap();
    for set in [&[][..], &[2], &[0, 0], &[0, 1]] {
        assert_says(
            y.contrast(&Contrast::of(Index::Shapley, set)),
            "no `shapley` index of this set",
        );
    }
    assert_says(y.contrast(&Contrast::default().plus(f64::NAN, Index::Total, &[0])), "finite");
    assert_says(y.test(&Hypothesis::above(Contrast::default(), f64::NAN)), "finite");
    assert_cover(&[y.contrast(&Contrast::default()).unwrap()], &[0.0], 0.0);
    assert_says(y.effect(2, &[0.5]), "no input 2");
    assert_says(y.effect(0, &[f64::INFINITY]), "finite");
    assert_says(y.surface([1, 1], &[0.5], &[0.5]), "two different inputs");
}

#[test]
fn runs_far_outside_the_ranges_and_columns_that_never_move_give_wide_intervals() {
    let inputs = unit_inputs(2);
    for far in [Some(50.0), Some(1e200), None] {
        let mut points = draws(&inputs, 24, 3);
        points[1].iter_mut().for_each(|x| *x = far.map_or(0.5, |far| far * (1.0 + *x)));
        let surrogate = fit(&inputs, &points, |x| x[0]);
        let y = surrogate.output(0).unwrap();
        assert!(y.unexplained() > 0.3 && y.gaps()[0].input == 1, "{far:?}");
        assert_cover(&list(&y, Index::Total), &[0.7, 0.3], 1.0);
    }
}
