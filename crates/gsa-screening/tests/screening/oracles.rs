//! The definitions, computed the slow way.

use statrs::distribution::{Continuous, ContinuousCDF, Normal};

/// The median over ten classes of the largest gap between two distribution functions.
pub(crate) fn pawn(x: &[f64], y: &[f64]) -> f64 {
    let mut runs = Vec::from_iter(0..x.len());
    runs.sort_by(|&a, &b| x[a].total_cmp(&x[b]));
    let cdf = |runs: &[usize], at: f64| {
        runs.iter().filter(|&&run| y[run] <= at).count() as f64 / runs.len() as f64
    };
    let gap =
        |class| y.iter().map(|&at| (cdf(class, at) - cdf(&runs, at)).abs()).fold(0.0, f64::max);
    let mut gaps = Vec::from_iter(runs.chunks(x.len() / 10).map(gap));
    gaps.sort_by(f64::total_cmp);
    (gaps[4] + gaps[5]) / 2.0
}

/// From whole kernel matrices with their diagonals set to 0 (Song et al. 2012, equation 5).
pub(crate) fn hsic(x: &[f64], y: &[f64]) -> f64 {
    let n = x.len() as f64;
    let matrix = |x: &[f64]| -> Vec<Vec<f64>> {
        let mean = x.iter().sum::<f64>() / n;
        let variance = x.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0);
        let entry = |i: usize, j: usize| {
            f64::from(i != j) * (-(x[i] - x[j]).powi(2) / variance / 2.0).exp()
        };
        (0..x.len()).map(|i| (0..x.len()).map(|j| entry(i, j)).collect()).collect()
    };
    let criterion = |k: &[Vec<f64>], l: &[Vec<f64>]| {
        let trace: f64 = k.concat().iter().zip(l.concat()).map(|(k, l)| k * l).sum();
        let [k, l] = [k, l].map(|m| Vec::from_iter(m.iter().map(|row| row.iter().sum::<f64>())));
        let mixed: f64 = k.iter().zip(&l).map(|(k, l)| k * l).sum();
        let sums = k.iter().sum::<f64>() * l.iter().sum::<f64>();
        trace + sums / ((n - 1.0) * (n - 2.0)) - 2.0 / (n - 2.0) * mixed
    };
    let (k, l) = (matrix(x), matrix(y));
    criterion(&k, &l) / (criterion(&k, &k) * criterion(&l, &l)).sqrt()
}

/// δ for a standard normal pair with this correlation, by quadrature.
pub(crate) fn gaussian_delta(correlation: f64) -> f64 {
    let (normal, sd) = (Normal::standard(), (1.0 - correlation * correlation).sqrt());
    let area = |k: i32| {
        let given = Normal::new(correlation * normal.inverse_cdf((f64::from(k) + 0.5) / 400.0), sd);
        let given = given.unwrap();
        let ys = (-800..=800).map(|k| f64::from(k) / 100.0);
        ys.map(|y| (given.pdf(y) - normal.pdf(y)).abs() / 100.0).sum::<f64>()
    };
    (0..400).map(area).sum::<f64>() / 800.0
}

/// HSIC for such a pair and kernels of bandwidth 1, in closed form: E exp(−½|Z|²) is det(I + Σ)^−½.
pub(crate) fn gaussian_hsic(correlation: f64) -> f64 {
    let criterion =
        |r: f64| (9.0 - 4.0 * r * r).powf(-0.5) + 1.0 / 3.0 - 2.0 * (9.0 - r * r).powf(-0.5);
    criterion(correlation) / criterion(1.0)
}
