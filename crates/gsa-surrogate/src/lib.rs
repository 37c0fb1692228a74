#![doc = include_str!("../README.md")]

mod algebra;
mod basis;
mod blend;
mod chaos;
mod domain;
mod fit;
mod fitter;
mod folds;
mod gaps;
mod inference;
mod lbfgs;
mod members;
mod process;
mod progress;
mod quadrature;
mod regression;
mod runs;
mod sharing;
mod sum;
mod surrogate;
mod units;
mod unseen;

pub use fitter::Fitter;
pub use gaps::Gap;
pub use inference::{Entry, Estimates};
pub use members::Kind;
pub use surrogate::Surrogate;

// KNOBS
pub(crate) fn knob(name: &str, default: f64) -> f64 {
    static KNOBS: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        let text = std::env::var("KNOBS").unwrap_or_default();
        text.split(',')
            .filter_map(|x| x.split_once('='))
            .map(|(a, b)| (a.into(), b.parse().unwrap()))
            .collect()
    });
    KNOBS.iter().find(|k| k.0 == name).map_or(default, |k| k.1)
}
pub(crate) fn dump(all: &[(Kind, Vec<fit::Structure>)], runs: &runs::Runs, folds: &folds::Folds) {
    let d = runs.points.len();
    let sums: Vec<_> = (0..d)
        .map(|j| sum::Sum::Term(vec![j]))
        .chain((0..d).map(|j| sum::Sum::Superset(vec![j])))
        .chain([sum::Sum::VARIANCE])
        .collect();
    for (kind, structures) in all {
        let Some((m, r)) = blend::Member::fit(0, *kind, structures, runs, folds) else { continue };
        let v: Vec<_> = m
            .fits
            .iter()
            .map(|f| {
                let mut v = vec![0.0; sums.len()];
                f.variances(&sums, 0..1, |s, _, x| v[s] = x);
                v
            })
            .collect();
        eprint!("[\"{}\",{:?},{:?}],", kind.name(), v, r.col_as_slice(0));
    }
}
