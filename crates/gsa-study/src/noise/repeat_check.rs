//! How many runs a study may repeat, to see that its model has no noise.

use gsa_runner::RepeatCheck;
use gsa_stats::Options;

use crate::design::DesignName;
use crate::{Choice, Study};

/// The repeats that the study wants, as far as `max_runs` has room for them beside the runs of a
/// `choice`. They never change the choice, so a study keeps its points.
pub(crate) fn repeats_to_check(study: &Study, choice: &Choice) -> usize {
    let settings = &study.settings;
    if settings.noisy || !settings.check_repeats {
        return 0;
    }
    let Some(budget) = settings.max_runs else { return RepeatCheck::REPEATS };
    let cost = |n: u64| Choice { n, ..choice.clone() }.cost(study).ok();
    let most_runs = match settings.precision {
        None => cost(choice.n),
        Some(_) if choice.design == DesignName::Surrogate => None,
        Some(_) => std::iter::successors(Some(choice.n), |n| Some(2 * n))
            .take_while(|&n| n <= Options::MAX_ROWS)
            .map_while(|n| cost(n).filter(|&runs| runs <= budget))
            .last(),
    };
    budget.saturating_sub(most_runs.unwrap_or(budget)).min(RepeatCheck::REPEATS as u64) as usize
}
