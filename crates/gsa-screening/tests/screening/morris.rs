use gsa_screening::Morris;
use gsa_stats::{Distribution, FnModel, Input, Inputs, Options, Plan, Sampler};

fn unit_inputs(count: usize) -> Inputs {
    let unit = Distribution::uniform(0.0, 1.0).unwrap();
    Inputs::new((0..count).map(|j| Input::new(format!("x{j}"), unit.clone()))).unwrap()
}

fn points(inputs: &Inputs, levels: usize, trajectories: u64) -> Vec<Vec<f64>> {
    let mut options = Options::default();
    (options.n, options.sampler) = (trajectories, Sampler::Random);
    let morris = Morris::new(inputs.clone(), levels).unwrap();
    let plan = Plan::new(inputs.clone(), morris, &options).unwrap();
    plan.points(0..plan.run_count())
}

#[test]
fn each_input_steps_once_and_starts_from_every_level_in_a_block() {
    let (levels, columns) = (6, points(&unit_inputs(5), 6, 12));
    for column in &columns {
        let level = |x: f64| (x * 5.0).round() as usize;
        for block in column.chunks(6 * levels) {
            let mut starts = Vec::from_iter(block.chunks(6).map(|row| level(row[0])));
            starts.sort_unstable();
            assert_eq!(starts, [0, 1, 2, 3, 4, 5]);
        }
        for row in column.chunks(6) {
            let steps = Vec::from_iter(row.windows(2).map(|x| level(x[0]).abs_diff(level(x[1]))));
            assert_eq!((steps.iter().sum::<usize>(), steps.contains(&3)), (3, true));
        }
    }
    for run in (0..72).filter(|run| run % 6 > 0) {
        assert_eq!(columns.iter().filter(|x| x[run] != x[run - 1]).count(), 1);
    }
    let fewer = points(&unit_inputs(5), 6, 7);
    assert!(columns.iter().zip(&fewer).all(|(all, first)| all.starts_with(first)));
}

#[test]
fn far_tails_are_left_out_with_bounds_or_without() {
    let normal = Distribution::normal(0.0, 1.0).unwrap();
    for law in [normal.clone(), normal.truncated(-50.0, 50.0).unwrap()] {
        let inputs = Inputs::new([Input::new("z", law)]).unwrap();
        let largest = points(&inputs, 4, 4)[0].iter().copied().fold(0.0, f64::max);
        assert!((largest - 1.959_964).abs() < 1e-6);
    }
}

/// On the levels 0, ⅓, ⅔, 1, the effect of a in a·b − 2c is b, and that of d² is ⅔ or 4/3.
#[test]
fn a_whole_block_gives_the_exact_means() {
    let model = FnModel::new(5, |x| x[0] * x[1] - 2.0 * x[2] + x[3] * x[3]);
    let effects = &Morris::new(unit_inputs(5), 4).unwrap().run(&model, 8, 3).unwrap()[0];
    let of_b = (5.0 / 36.0 * 8.0 / 7.0_f64).sqrt();
    let of_d = (1.0 / 9.0 * 8.0 / 7.0_f64).sqrt();
    let truth = [[0.5, 0.5, of_b], [0.5, 0.5, of_b], [-2.0, 2.0, 0.0], [1.0, 1.0, of_d], [0.0; 3]];
    for (own, truth) in effects.iter().zip(truth) {
        let found = [own.mu(0.95), own.mu_star(0.95), own.sigma(0.95)];
        assert!(found.iter().zip(truth).all(|(x, y)| (x.value - y).abs() < 1e-12), "{found:?}");
    }
}

#[test]
fn a_group_moves_as_one_and_its_members_both_ways() {
    let inputs = unit_inputs(3).regrouped(|j| (j < 2).then(|| "pair".into())).unwrap();
    let model = FnModel::new(3, |x| x[0] - x[1]);
    let effects = &Morris::new(inputs, 4).unwrap().run(&model, 400, 0).unwrap()[0];
    // Half of the steps cancel, and the others give 2.
    let pair = effects[0].mu_star(0.95);
    assert!((pair.value - 1.0).abs() < 4.0 * pair.se && pair.se < 0.06, "{pair:?}");
    assert_eq!((effects.len(), effects[1].mu_star(0.95).high), (2, 0.0));
}

#[test]
fn a_failed_run_costs_only_the_effects_beside_it() {
    let model = FnModel::new(2, |x| if x[0] == 0.0 { f64::NAN } else { x[0] + 1e300 * x[1] });
    let effects = &Morris::new(unit_inputs(2), 4).unwrap().run(&model, 4, 0).unwrap()[0];
    assert_eq!([effects[0].count(), effects[1].count()], [2, 3]);
    assert!((effects[1].mu_star(0.95).high / 1e300 - 1.0).abs() < 1e-9);
}

/// The effect of x0 in x0·Π(½ + xj) is that product, whose mean on the levels is 1.
#[test]
fn the_interval_of_mu_star_covers() {
    let model = FnModel::new(6, |x| x[0] * x[1..].iter().map(|x| 0.5 + x).product::<f64>());
    let morris = Morris::new(unit_inputs(6), 4).unwrap();
    let intervals = (0..400).map(|seed| morris.run(&model, 10, seed).unwrap()[0][0].mu_star(0.95));
    let intervals = Vec::from_iter(intervals);
    let covered = intervals.iter().filter(|x| x.low <= 1.0 && 1.0 <= x.high).count();
    // Three standard errors under 95% of 400.
    assert!(covered >= 367, "{covered}");
    assert!(intervals.iter().map(|x| x.high - x.low).sum::<f64>() / 400.0 < 2.0);
}

#[test]
fn odd_levels_and_dependence_are_refused() {
    let refusal = |inputs, levels| Morris::new(inputs, levels).unwrap_err().to_string();
    assert!(refusal(unit_inputs(2), 5).contains("even number"));
    let dependent = unit_inputs(2).with_correlation(&[1.0, 0.5, 0.5, 1.0]).unwrap();
    assert!(refusal(dependent, 4).contains("dependence"));
}
