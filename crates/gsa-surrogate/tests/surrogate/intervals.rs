//! Intervals cover, and tests keep their level, when the fit is far from exact.

use gsa_stats::{Contrast, Hypothesis, Index, Options};
use gsa_surrogate::{Fitter, Surrogate};

use crate::support::*;

#[test]
fn intervals_cover_and_tests_keep_their_level_on_a_step() {
    // The step has three Sobol terms of 1/12 each, and so has the line.
    let (inputs, model) = (unit_inputs(3), |x: &[f64]| f64::from(x[0] + x[1] > 1.0) + x[2]);
    let truth = [(Index::FirstOrder, [0.25, 0.25, 0.25]), (Index::Total, [0.5, 0.5, 0.25])];
    let (mut misses, mut rejections, mut widths) = (0, 0, 0.0);
    for seed in 0..16 {
        let surrogate = fit(&inputs, &draws(&inputs, 64, seed), model);
        let y = surrogate.output(0).unwrap();
        for (index, shares) in truth {
            for (estimate, share) in list(&y, index).iter().zip(shares) {
                misses += usize::from(!(estimate.low..=estimate.high).contains(&share));
                widths += (estimate.high - estimate.low) / 96.0;
            }
        }
        let nulls = [
            Hypothesis::interaction(2),
            Hypothesis::greater(Index::Total, &[0], &[1]),
            Hypothesis::greater(Index::Shapley, &[1], &[0]),
            Hypothesis::contribution(&[vec![0], vec![1], vec![2]], 0.75),
        ];
        rejections += y.test_all(&nulls).unwrap().iter().filter(|x| x.p_value < 0.05).count();
    }
    // At a rate of 5%, these are two binomial standard deviations above the mean.
    assert!(misses <= 9 && rejections <= 6, "{misses} of 96, {rejections} of 64");
    assert!(widths < 0.6, "{widths}");
}

#[test]
fn noise_is_not_refused_and_shows_nothing() {
    let (inputs, columns) = (unit_inputs(3), draws(&unit_inputs(4), 64, 1));
    let surrogate = Surrogate::fit(&inputs, &columns[..3], &columns[3..]).unwrap();
    let y = surrogate.output(0).unwrap();
    assert!(y.r_squared() < 0.1 && y.unexplained() > 0.9);
    for entry in y.list(Index::Total).unwrap() {
        assert!(entry.estimate.low < 0.05 && entry.estimate.high > 0.9 && entry.p_value > 0.05);
    }
    assert_cover(&[y.mean(), y.variance()], &[0.5, 1.0 / 12.0], 0.2);
    assert_eq!(y.leading_terms(0.5).unwrap(), None);
}

#[test]
fn a_poor_fit_can_still_show_which_input_leads() {
    let (inputs, columns) = (unit_inputs(2), draws(&unit_inputs(3), 96, 2));
    let outputs = run(&columns, |x| 2.0 * x[0] + x[2]);
    let surrogate = Surrogate::fit(&inputs, &columns[..2], &[outputs]).unwrap();
    let y = surrogate.output(0).unwrap();
    assert!((y.unexplained() - 0.2).abs() < 0.08, "{}", y.unexplained());
    assert!(y.test(&Hypothesis::greater(Index::Total, &[0], &[1])).unwrap().p_value < 0.01);
}

#[test]
fn an_effect_too_fast_to_learn_stays_inside_the_intervals() {
    // All of the misfit is then one input's own, which is the worst that the intervals allow for.
    let (inputs, model) = (unit_inputs(2), |x: &[f64]| 2.0 * x[0] + (1e4 * x[1]).fract());
    let covers = |seed: &u64| {
        let surrogate = fit(&inputs, &draws(&inputs, 48, *seed), model);
        let shares = list(&surrogate.output(0).unwrap(), Index::FirstOrder);
        assert!(shares[1].high < 0.6, "{shares:?}");
        shares[0].low <= 0.8 && shares[1].high >= 0.2
    };
    assert!((0..12).filter(covers).count() >= 10);
}

#[test]
fn tests_agree_with_the_intervals_at_every_level() {
    let inputs = unit_inputs(3);
    let points = draws(&inputs, 40, 3);
    let outputs = [run(&points, kinked)];
    let fit = |level: f64, simultaneous: bool| {
        let mut options = Options::default();
        (options.level, options.simultaneous) = (level, simultaneous);
        Fitter::new(&inputs).options(&options).fit(&points, &outputs).unwrap()
    };
    let (alone, jointly) = (fit(0.9, false), fit(0.7, true));
    let y = alone.output(0).unwrap();
    let totals = list(&y, Index::Total);
    let test = |share| y.test(&Hypothesis::above(Contrast::of(Index::Total, &[0]), share)).unwrap();
    assert!((test(totals[0].low).p_value - 0.05).abs() < 1e-9);
    assert!((test(test(0.0).shown_share).p_value - 0.1).abs() < 1e-9);
    // Three intervals that hold jointly at 70% each hold at 90%.
    assert!((list(&jointly.output(0).unwrap(), Index::Total)[0].low - totals[0].low).abs() < 1e-9);
}

#[test]
fn copies_of_the_lines_of_a_noisy_table_do_not_spoil_the_fit() {
    let (inputs, columns) = (unit_inputs(2), draws(&unit_inputs(3), 64, 4));
    let outputs = run(&columns, |x| x[0] + x[2]);
    let twice = |column: &Vec<f64>| column.repeat(2);
    let once = Surrogate::fit(&inputs, &columns[..2], std::slice::from_ref(&outputs)).unwrap();
    let copied = Vec::from_iter(columns[..2].iter().map(twice));
    let copied = Surrogate::fit(&inputs, &copied, &[twice(&outputs)]).unwrap();
    let [once, copied] = [once, copied].map(|fit| fit.output(0).unwrap().r_squared());
    assert!(once > 0.3 && (once - copied).abs() < 0.02, "{once} {copied}");
}
