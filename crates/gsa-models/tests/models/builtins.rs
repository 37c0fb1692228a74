//! What every built-in model promises.

use gsa_core::{Cube, Model};
use gsa_models::{Builtin, CellFate, GFunction, Ishigami, PlateBuckling};

use crate::support::{assert_near, draw, run, run_one};

fn all() -> Vec<Box<dyn Builtin>> {
    vec![
        Box::new(Ishigami::default()),
        Box::new(GFunction::default()),
        Box::new(PlateBuckling::default()),
        Box::new(CellFate::default()),
        #[cfg(feature = "ode")]
        Box::new(gsa_models::PhageLambda::default()),
    ]
}

#[test]
fn every_input_and_output_has_a_name() {
    for model in all() {
        assert_eq!(model.inputs().len(), model.input_count());
        assert_eq!(model.output_names().len(), model.output_count());
    }
}

#[test]
fn a_point_has_the_same_bits_whatever_its_neighbours() {
    for model in all() {
        let mut points = draw(&*model, 21, 0);
        let alone: Vec<_> = points.iter().map(|point| run_one(&*model, point)).collect();
        assert_eq!(run(&*model, &points), alone);

        points[0][0] = f64::NAN;
        let beside_a_failure = run(&*model, &points);
        assert!(beside_a_failure[0].iter().all(|y| y.is_nan()));
        assert_eq!(beside_a_failure[1..], alone[1..]);
        assert!(run(&*model, &[]).is_empty());
    }
}

#[test]
fn columns_of_the_wrong_shape_are_refused() {
    for model in all() {
        let inputs = vec![&[1.0, 1.0][..]; model.input_count()];
        let mut short = vec![[0.0]; model.output_count()];
        let mut short: Vec<&mut [f64]> = short.iter_mut().map(|y| &mut y[..]).collect();
        let error = model.evaluate(&inputs, &mut short).unwrap_err();
        assert!(error.to_string().contains("equally long"));
        assert!(model.evaluate(&[], &mut short).is_err());
    }
}

#[test]
fn cube_shortcuts_have_the_bits_of_plain_runs() {
    let g_function = GFunction::new(vec![0.0, 1.5, 9.0]).unwrap();
    for model in [&Ishigami::default() as &dyn Builtin, &g_function] {
        let ends = draw(model, 2, 3);
        for masks in [[1, 2, 4], [4, 1, 2], [0, 4, 0], [2, 2, 1], [1, 0, 1], [0, 0, 0]] {
            let corner =
                |c: usize| (0..3).map(|i| ends[usize::from(c & masks[i] != 0)][i]).collect();
            let cube = Cube { dimension: 3, first: &ends[0], second: &ends[1], masks: &masks };
            let mut shortcut = [f64::NAN; 8];
            assert!(model.evaluate_cube(&cube, &mut [&mut shortcut]));
            assert_eq!(shortcut[..], run(model, &(0..8).map(corner).collect::<Vec<_>>()).concat());
        }
    }
}

#[test]
fn plate_buckling_follows_its_formula_and_table() {
    let model = PlateBuckling::default();
    // λ = 40 · √(1/400) = 2.
    let expected = (1.05 - 0.225) * (1.0 - 0.15) * (1.0 - 0.25);
    assert_near(&run_one(&model, &[20.0, 0.5, 50.0, 20_000.0, 0.4, 5.0]), &[expected], 1e-15);

    let table = [
        (23.808, 0.028),
        (0.525, 0.044),
        (44.2, 0.1235),
        (28623.0, 0.076),
        (0.35, 0.05),
        (5.25, 0.07),
    ];
    for (input, (mean, cv)) in model.inputs().iter().zip(table) {
        let grid = (0..10_000).map(|i| input.distribution.quantile((f64::from(i) + 0.5) / 1e4));
        let variance = grid.map(|x| (x / mean - 1.0).powi(2)).sum::<f64>() / 1e4;
        assert_near(&[input.distribution.mean() / mean, variance.sqrt() / cv], &[1.0, 1.0], 1e-3);
    }
    assert_eq!(model.input_count(), table.len());
}
