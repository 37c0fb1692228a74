//! The test functions, and their first-order and total shares.

use std::f64::consts::PI;
use std::hash::{DefaultHasher, Hash, Hasher};

use gsa_stats::{Distribution, DistributionError};

pub(crate) struct Case {
    pub(crate) inputs: Vec<Distribution>,
    pub(crate) function: Box<dyn Fn(&[f64]) -> f64 + Sync>,
    /// The first-order shares, then the total ones.
    pub(crate) truth: Vec<f64>,
}

type Made = Result<Case, DistributionError>;

pub(crate) fn named(name: &str) -> Option<Made> {
    Some(match name {
        "ishigami" => ishigami(),
        "borehole" => borehole(),
        "piston" => piston(),
        "g-6" => g_function(vec![0.0, 0.0, 0.0, 0.4, 0.4, 5.0]),
        "g-10" => g_function((0..10).map(f64::from).collect()),
        "flood" => flood(),
        "steps" => steps(),
        "slanted-step" => {
            let truth = [1.0, 1.0, 0.0, 2.0, 2.0, 0.0].map(|thirds| thirds / 3.0);
            on_unit_cube(|x| f64::from(x[0] + x[1] > 1.0), truth.into())
        }
        "noise" => on_unit_cube(noise, [[0.0; 4], [1.0; 4]].concat()),
        _ => return None,
    })
}

fn on_unit_cube(function: impl Fn(&[f64]) -> f64 + Sync + 'static, truth: Vec<f64>) -> Made {
    let inputs = vec![Distribution::uniform(0.0, 1.0)?; truth.len() / 2];
    Ok(Case { inputs, function: Box::new(function), truth })
}

fn uniform(ranges: &[(f64, f64)]) -> Result<Vec<Distribution>, DistributionError> {
    ranges.iter().map(|&(min, max)| Distribution::uniform(min, max)).collect()
}

fn ishigami() -> Made {
    let first = (1.0 + 0.1 * PI.powi(4) / 5.0).powi(2) / 2.0;
    let (second, joint) = (49.0 / 8.0, 0.08 * PI.powi(8) / 225.0);
    let truth = [first, second, 0.0, first + joint, second, joint];
    Ok(Case {
        inputs: uniform(&[(-PI, PI); 3])?,
        function: Box::new(|x| x[0].sin() * (1.0 + 0.1 * x[2].powi(4)) + 7.0 * x[1].sin().powi(2)),
        truth: truth.map(|index| index / (first + second + joint)).into(),
    })
}

fn g_function(a: Vec<f64>) -> Made {
    let terms: Vec<f64> = a.iter().map(|a| 1.0 / (3.0 * (1.0 + a).powi(2))).collect();
    let square: f64 = terms.iter().map(|term| 1.0 + term).product();
    let totals = terms.iter().map(|term| square * term / (1.0 + term));
    let truth = terms.iter().copied().chain(totals).map(|index| index / (square - 1.0)).collect();
    let factor = |(x, a): (&f64, &f64)| ((4.0 * x - 2.0).abs() + a) / (1.0 + a);
    on_unit_cube(move |x| x.iter().zip(&a).map(factor).product(), truth)
}

/// Steps along the axes, on which Sobol′ points are at their best.
fn steps() -> Made {
    let terms = [0.3 * 0.7, 4.0 * 0.6 * 0.4, 0.25];
    let shares = terms.map(|term| term / terms.iter().sum::<f64>());
    let function =
        |x: &[f64]| f64::from(x[0] > 0.3) + 2.0 * f64::from(x[1] > 0.6) + f64::from(x[2] > 0.5);
    on_unit_cube(function, [shares, shares].concat())
}

fn noise(x: &[f64]) -> f64 {
    let mut hasher = DefaultHasher::new();
    x.iter().for_each(|x| x.to_bits().hash(&mut hasher));
    hasher.finish() as f64 / u64::MAX as f64
}

// The shares of the next three are from Gauss quadrature of their formulas.

fn borehole() -> Made {
    let radii = vec![
        Distribution::normal(0.1, 0.0161812)?.truncated(0.05, 0.15)?,
        Distribution::log_normal(7.71, 1.0056)?.truncated(100.0, 50000.0)?,
    ];
    #[rustfmt::skip]
    let ranges = [(63070.0, 115600.0), (990.0, 1110.0), (63.1, 116.0), (700.0, 820.0), (1120.0, 1680.0), (9855.0, 12045.0)];
    let function = |x: &[f64]| {
        let [rw, r, tu, hu, tl, hl, l, kw] = std::array::from_fn(|i| x[i]);
        let log = (r / rw).ln();
        2.0 * PI * tu * (hu - hl) / (log * (1.0 + 2.0 * l * tu / (log * rw * rw * kw) + tu / tl))
    };
    #[rustfmt::skip]
    let truth = vec![
        0.659403391, 1.80677924e-6, 5.58968124e-12, 0.0962743762, 5.61680052e-6, 0.0962743762, 0.0919833585, 0.0222605784,
        0.68962995, 2.83303386e-6, 8.47000248e-12, 0.107476012, 8.50988962e-6, 0.107476012, 0.104106725, 0.0254511667,
    ];
    Ok(Case { inputs: [radii, uniform(&ranges)?].concat(), function: Box::new(function), truth })
}

fn piston() -> Made {
    #[rustfmt::skip]
    let ranges = [(30.0, 60.0), (0.005, 0.02), (0.002, 0.01), (1e3, 5e3), (9e4, 11e4), (290.0, 296.0), (340.0, 360.0)];
    let function = |x: &[f64]| {
        let [m, s, v0, k, p0, ta, t0] = std::array::from_fn(|i| x[i]);
        let (force, work) = (p0 * s + 19.62 * m - k * v0 / s, p0 * v0 * ta / t0);
        let volume = s / (2.0 * k) * ((force * force + 4.0 * k * work).sqrt() - force);
        2.0 * PI * (m / (k + s * s * work / (volume * volume))).sqrt()
    };
    #[rustfmt::skip]
    let truth = vec![
        0.0391062429, 0.557127215, 0.321062637, 0.0206083751, 0.00123697773, 3.36146334e-6, 2.61824537e-5,
        0.0508795879, 0.59936376, 0.352786407, 0.0669441843, 0.00134729986, 9.01760813e-6, 7.02394342e-5,
    ];
    Ok(Case { inputs: uniform(&ranges)?, function: Box::new(function), truth })
}

/// The cost of a dyke and of the floods that pass it.
fn flood() -> Made {
    let peak = |mode: f64, reach: f64| Distribution::triangular(mode - reach, mode, mode + reach);
    let inputs = vec![
        Distribution::gumbel(1013.0, 558.0)?.truncated(500.0, 3000.0)?,
        Distribution::normal(30.0, 8.0)?.truncated(15.0, f64::INFINITY)?,
        peak(50.0, 1.0)?,
        peak(55.0, 1.0)?,
        Distribution::uniform(7.0, 9.0)?,
        peak(55.5, 0.5)?,
        peak(5000.0, 10.0)?,
        peak(300.0, 5.0)?,
    ];
    let function = |x: &[f64]| {
        let [q, ks, zv, zm, hd, cb, l, b] = std::array::from_fn(|i| x[i]);
        let overflow = zv + (q / (b * ks * ((zm - zv) / l).sqrt())).powf(0.6) - hd - cb;
        1.0 - 0.8 * (-1000.0 / overflow.min(-0.001).powi(4)).exp() + 0.05 * hd.min(8.0)
    };
    #[rustfmt::skip]
    let truth = vec![
        0.380447238, 0.167297905, 0.179484216, 0.00412340732, 0.0621597771, 0.0321336006, 3.80583903e-7, 0.000105743245,
        0.512687014, 0.268237925, 0.237173683, 0.00825696944, 0.122749543, 0.0422405863, 7.24819923e-7, 0.000201365529,
    ];
    Ok(Case { inputs, function: Box::new(function), truth })
}
