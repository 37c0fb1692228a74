use gsa_screening::{Measure, Measured, Measurer};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::oracles;

const ALL: [Measure; 4] = [Measure::Delta, Measure::Pawn, Measure::Hsic, Measure::Rank];

fn normal_columns(columns: usize, runs: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut draw = |_| Normal::standard().inverse_cdf(rng.random_range(1e-12..1.0));
    (0..columns).map(|_| (0..runs).map(&mut draw).collect()).collect()
}

/// Its correlations with the three inputs are 0.8, 0.6 and 0.
fn linear(x: &[Vec<f64>]) -> Vec<f64> {
    x[0].iter().zip(&x[1]).map(|(a, b)| 0.8 * a + 0.6 * b).collect()
}

fn quickly(x: &[Vec<f64>], measure: Measure, y: &[f64]) -> Vec<Measured> {
    Measurer::new(x).resamples(40, 99).measure(measure, y).unwrap()
}

#[test]
fn pawn_and_hsic_are_those_of_their_definitions() {
    let x = normal_columns(3, 200, 1);
    let skewed = Vec::from_iter(linear(&x).iter().map(|y| y.exp()));
    let tied = Vec::from_iter(skewed.iter().map(|y| y.round()));
    for y in [skewed, tied] {
        let [pawn, hsic] = [Measure::Pawn, Measure::Hsic].map(|measure| quickly(&x, measure, &y));
        for (input, x) in x.iter().enumerate() {
            assert!((pawn[input].estimate.value - oracles::pawn(x, &y)).abs() < 1e-12);
            assert!((hsic[input].estimate.value - oracles::hsic(x, &y)).abs() < 1e-5);
        }
    }
}

#[test]
fn a_gaussian_model_gets_its_closed_forms() {
    let x = normal_columns(3, 8000, 2);
    let truths = [
        (Measure::Delta, oracles::gaussian_delta as fn(f64) -> f64),
        (Measure::Hsic, oracles::gaussian_hsic),
        (Measure::Rank, |correlation| correlation * correlation),
    ];
    for (measure, truth) in truths {
        for (found, correlation) in quickly(&x, measure, &linear(&x)).iter().zip([0.8, 0.6, 0.0]) {
            let (found, truth) = (found.estimate, truth(correlation));
            let is_near =
                found.low - 2.0 * found.se <= truth && truth <= found.high + 2.0 * found.se;
            assert!(is_near && found.high - found.low < 0.1, "{measure:?}: {found:?} ≠ {truth}");
            assert!((found.value - truth).abs() < 0.04, "{measure:?}: {found:?} ≠ {truth}");
        }
    }
}

#[test]
fn an_inert_input_is_called_active_at_the_stated_rate() {
    const SEEDS: u64 = 300;
    for measure in ALL {
        let mut rejected = [0; 2];
        for seed in 0..SEEDS {
            let x = normal_columns(3, 64, seed);
            let inputs = [x[0].clone(), x[2].clone()];
            let measurer = Measurer::new(&inputs).seed(seed).resamples(0, 39);
            let found = measurer.measure(measure, &linear(&x)).unwrap();
            (0..2).for_each(|input| rejected[input] += u32::from(found[input].p_value <= 0.05));
        }
        // 15 are expected, with a standard error of 3.8.
        assert!(rejected[0] > 270 && (4..=26).contains(&rejected[1]), "{measure:?}: {rejected:?}");
    }
}

#[test]
fn an_input_that_changes_only_the_spread_is_seen_by_all_but_the_first_order() {
    let x = normal_columns(2, 1000, 3);
    let y =
        Vec::from_iter(x[0].iter().zip(&x[1]).map(|(a, b)| (2.0 + a.tanh()).powi(2) * b.signum()));
    let is_seen = ALL.map(|measure| quickly(&x, measure, &y)[0].estimate.low > 0.02);
    assert_eq!(is_seen, [true, true, true, false]);
}

/// A fair coin that decides the output has δ = ½, and is 1 in every other measure but PAWN.
#[test]
fn categories_and_atoms_are_not_smoothed() {
    let labels = Vec::from_iter((0..960).map(|run| f64::from(run % 24)));
    let y = Vec::from_iter(labels.iter().map(|label| label % 2.0));
    let x = [labels];
    let measurer = Measurer::new(&x).categories([0]).resamples(10, 99);
    let [delta, pawn, rank] = [Measure::Delta, Measure::Pawn, Measure::Rank]
        .map(|measure| measurer.measure(measure, &y).unwrap()[0].estimate.value);
    assert!((delta - 0.5).abs() < 0.01 && (pawn - 0.5).abs() < 1e-12, "{delta} {pawn}");
    assert!((rank - 1.0).abs() < 1e-9, "{rank}");
}

#[test]
fn neither_units_nor_threads_matter() {
    let x = normal_columns(3, 100, 4);
    let (y, pool) = (linear(&x), rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
    let huge = Vec::from_iter(y.iter().map(|y| y * 2f64.powi(1020)));
    for measure in ALL {
        assert_eq!(quickly(&x, measure, &y), pool.install(|| quickly(&x, measure, &huge)));
    }
}

#[test]
fn odd_runs_get_numbers_or_an_error() {
    let x = [Vec::from_iter((0..20).map(f64::from)), vec![7.0; 20]];
    let spike = Vec::from_iter((0..20).map(|run| f64::from(run == 3)));
    for measure in ALL {
        let found = quickly(&x, measure, &spike);
        let own = found[0].estimate;
        assert!(own.low <= own.value && own.value <= own.high && own.se.is_finite(), "{own:?}");
        assert_eq!((found[1].estimate.high, found[1].p_value), (0.0, 1.0));
        let refusal = |y: &[f64]| Measurer::new(&x).measure(measure, y).unwrap_err().to_string();
        assert!(refusal(&[1.0; 20]).contains("no variance"));
        assert!(
            refusal(&[f64::NAN; 20]).contains("finite") && refusal(&[1.0]).contains("each run")
        );
    }
}
