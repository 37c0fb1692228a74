//! Counting covered truths and rejected nulls over many seeds.

use std::collections::BTreeMap;

use gsa_stats::{Contrast, Estimates, Hypothesis, Index};
use gsa_study::RunOptions;
use rayon::prelude::*;

use crate::noise::WithNoise;
use crate::{Case, Truth};

/// The reference values come from differences of quadratures, and are rough below this.
const LEAST_KNOWN_PAIR: f64 = 1e-9;

/// Only the intervals of larger shares count among the `unwarned`.
const NOTABLE_SHARE: f64 = 0.01;
/// The warning that the runs cannot support the intervals.
const WARNING: &str = "rough-intervals";

/// The kinds of test.
pub const TESTS: [&str; 4] = ["zero", "interaction", "contribution", "greater"];

/// One interval or test under one seed: its group, its name, and whether it covered or rejected.
type Event = (&'static str, String, bool);

/// How often the intervals of a group covered, or its tests rejected.
#[derive(Clone, Debug)]
pub struct Rate {
    /// Over all of them.
    pub mean: f64,
    /// The lowest of any one, and its name.
    pub lowest: (f64, String),
    /// The highest.
    pub highest: (f64, String),
}

/// The rates of each group.
///
/// | Group | How often |
/// |---|---|
/// | `inputs`, `pairs` | The intervals of single factors, or of pairs, covered |
/// | `unwarned` | Those of single factors' shares above 1% covered, or came with a warning |
/// | `warned` | There was that warning |
/// | Each of [`TESTS`] | A true null was rejected |
pub type Rates = BTreeMap<&'static str, Rate>;

/// Runs a case under the seeds below `seeds`.
///
/// # Panics
///
/// If the case cannot be run.
pub fn calibrate(case: &Case, seeds: u64) -> Rates {
    let events_of = |seed: u64| {
        let study = case.draft.clone().set("seed", seed).build().expect("a valid study");
        let options = RunOptions::default();
        let outcome = match study.is_noisy() {
            true => study.engine(&options).and_then(|own| study.run_on(&WithNoise(own), &options)),
            false => study.run(&options),
        };
        let outcome = outcome.expect("a model that runs");
        // A study that never meets a rare event gives no intervals, and says so.
        let Ok(estimates) = outcome.estimates(None) else {
            return vec![("warned", String::new(), true)];
        };
        let is_warned = outcome.result.warnings.iter().any(|warning| warning.code == WARNING);
        let mut events = coverage(&estimates, &case.truth, is_warned);
        events.push(("warned", String::new(), is_warned));
        if !outcome.result.dependent {
            events.extend(rejections(&estimates, &case.truth, outcome.result.inputs.len()));
        }
        events
    };
    let mut counts: BTreeMap<_, BTreeMap<_, (f64, f64)>> = BTreeMap::new();
    for (group, name, happened) in
        (0..seeds).into_par_iter().flat_map_iter(events_of).collect::<Vec<_>>()
    {
        let (hits, trials) = counts.entry(group).or_default().entry(name).or_default();
        (*hits, *trials) = (*hits + f64::from(happened), *trials + 1.0);
    }
    let rate = |counts: BTreeMap<String, (f64, f64)>| {
        let mut rates: Vec<_> =
            counts.into_iter().map(|(name, (hits, trials))| (hits / trials, name)).collect();
        rates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mean = rates.iter().map(|(rate, _)| rate).sum::<f64>() / rates.len() as f64;
        Rate { mean, lowest: rates[0].clone(), highest: rates[rates.len() - 1].clone() }
    };
    counts.into_iter().map(|(group, counts)| (group, rate(counts))).collect()
}

/// An exact 0 that is truly 0 covers trivially, and is left out.
fn coverage(estimates: &Estimates<'_>, truth: &Truth, is_warned: bool) -> Vec<Event> {
    let mut events = Vec::new();
    for index in
        [Index::FirstOrder, Index::Total, Index::Shapley, Index::Sobol, Index::TotalInteraction]
    {
        let Ok(list) = estimates.list(index) else { continue };
        for (set, estimate) in list.sets().iter().zip(list.to_vec()) {
            let is_known = |share: &f64| set.len() == 1 || *share >= LEAST_KNOWN_PAIR;
            if let Some(share) = truth
                .get(index, &set)
                .filter(is_known)
                .filter(|&share| share != 0.0 || estimate.se > 0.0)
            {
                let name = format!("{} {set:?}", index.name());
                let covers = (estimate.low..=estimate.high).contains(&share);
                if set.len() == 1 && share > NOTABLE_SHARE {
                    events.push(("unwarned", name.clone(), covers || is_warned));
                }
                events.push((if set.len() == 1 { "inputs" } else { "pairs" }, name, covers));
            }
        }
    }
    events
}

/// Each kind of test with its null's edge moved to the truth, where it rejects most often.
fn rejections(estimates: &Estimates<'_>, truth: &Truth, factors: usize) -> Vec<Event> {
    let share = |index, j: usize| truth.get(index, &[j]).expect("a known share");
    let mut ranked: Vec<usize> = (0..factors).collect();
    ranked.sort_by(|&a, &b| share(Index::Total, b).total_cmp(&share(Index::Total, a)));
    ranked.truncate(4);

    let mut tests = Vec::new();
    for (rank, &j) in ranked.iter().enumerate() {
        let joint = Contrast::of(Index::Total, &[j]).plus(-1.0, Index::FirstOrder, &[j]);
        let gap = share(Index::Total, j) - share(Index::FirstOrder, j);
        tests.push(("interaction", format!("[{j}]"), Hypothesis::above(joint, gap)));
        let terms: Vec<Vec<usize>> = ranked[..=rank].iter().map(|&j| vec![j]).collect();
        let held = ranked[..=rank].iter().map(|&j| share(Index::FirstOrder, j)).sum();
        tests.push(("contribution", format!("{terms:?}"), Hypothesis::contribution(&terms, held)));
        for index in [Index::FirstOrder, Index::Total, Index::Shapley] {
            let name = format!("{} [{j}]", index.name());
            tests.push((
                "zero",
                name.clone(),
                Hypothesis::above(Contrast::of(index, &[j]), share(index, j)),
            ));
            for &other in ranked[..rank]
                .iter()
                .filter(|&&other| (share(index, other) - share(index, j)).abs() < 1e-12)
            {
                tests.push((
                    "greater",
                    format!("{name} > [{other}]"),
                    Hypothesis::greater(index, &[j], &[other]),
                ));
            }
        }
    }
    let event = |(kind, name, hypothesis)| {
        let verdict =
            estimates.test(&hypothesis).ok().filter(|verdict| verdict.estimate.se > 1e-12)?;
        Some((kind, name, verdict.p_value < 0.05))
    };
    tests.into_iter().filter_map(event).collect()
}
