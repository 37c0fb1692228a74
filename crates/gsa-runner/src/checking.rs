//! A command's repeat check. Until its first runs have passed, the store holds them as unchecked.

use gsa_core::ModelError;

use crate::lock::lock;
use crate::model::Distinct;
use crate::record::{summary, summary_names};
use crate::signal::SIGNAL_DELAY;
use crate::{CommandModel, Outcome, RepeatCheck, RunnerError};

pub(crate) struct DueCheck {
    repeats: usize,
    /// How many new runs to make before any of them is repeated.
    first_runs: usize,
    stored: RepeatCheck,
}

impl DueCheck {
    pub(crate) fn new(repeats: usize, runs: usize, jobs: usize) -> Option<Self> {
        let first_runs = RepeatCheck::first_runs(runs, jobs);
        (repeats > 0).then(|| Self { repeats, first_runs, stored: RepeatCheck::new(true) })
    }
}

impl CommandModel {
    /// If the check is due and there are runs to make: repeats a stored run, makes the first new
    /// ones, and repeats some of those. The first runs of a study that was stopped count as new.
    pub(crate) fn check_repeats(
        &self,
        distinct: &Distinct<'_>,
        outcomes: &mut [Option<Outcome>],
    ) -> Result<(), ModelError> {
        let mut due = lock(&self.due_check);
        let Some(DueCheck { repeats, first_runs, stored }) = &mut *due else { return Ok(()) };
        let add = |check: &mut RepeatCheck, index: usize, outcome: &Option<Outcome>| {
            if let Some(Outcome::Outputs(values)) = outcome {
                check.add(distinct.points[index], &summary(self.spec(), values));
            }
        };
        outcomes.iter().enumerate().for_each(|(index, outcome)| add(stored, index, outcome));
        if self.missing(outcomes).is_empty() {
            return Ok(());
        }
        let (repeated, difference) = self.repeat(stored, 1)?;
        difference?;

        let mut first = self.resume_unchecked(distinct, outcomes)?;
        let mut more = self.missing(outcomes);
        more.truncate(first_runs.saturating_sub(first.len()));
        self.make(distinct, &more, outcomes, false)?;
        first.extend(more);
        first.sort_unstable();

        let mut fresh = RepeatCheck::new(false);
        first.iter().for_each(|&index| add(&mut fresh, index, &outcomes[index]));
        let (_, difference) = self.repeat(&fresh, *repeats - repeated)?;
        let runs =
            first.iter().filter_map(|&run| Some((distinct.points[run], outcomes[run].as_ref()?)));
        let store = self.store()?;
        match difference {
            Ok(()) => store.save(self.fingerprint(), runs),
            Err(_) => store.forget(self.fingerprint(), runs.map(|(point, _)| point)),
        }
        .map_err(RunnerError::from)?;
        difference?;
        *due = None;
        Ok(())
    }

    /// Puts the runs that an earlier study left unchecked among the `outcomes`, and returns them.
    fn resume_unchecked(
        &self,
        distinct: &Distinct<'_>,
        outcomes: &mut [Option<Outcome>],
    ) -> Result<Vec<usize>, RunnerError> {
        let missing = self.missing(outcomes);
        let points = Vec::from_iter(missing.iter().map(|&index| distinct.points[index]));
        let found = self.store()?.lookup_unchecked(self.fingerprint(), &points)?;
        let mut resumed = Vec::new();
        for (index, outcome) in missing.into_iter().zip(found) {
            // A failure may be a clash of jobs too, and no repeat would show it.
            if matches!(&outcome, Some(Outcome::Outputs(values)) if self.jobs.program.is_whole(values))
            {
                outcomes[index] = outcome;
                resumed.push(index);
            }
        }
        self.count(0, resumed.iter().map(|&index| distinct.uses[index]).sum());
        Ok(resumed)
    }

    /// Makes up to `count` runs of a `check` again. Returns how many, and whether they all agreed.
    fn repeat(
        &self,
        check: &RepeatCheck,
        count: usize,
    ) -> Result<(usize, Result<(), RunnerError>), ModelError> {
        let (chosen, mut verdict) = (check.choose(count), Ok(()));
        for &run in &chosen {
            self.run(&[check.point(run)], |finished| {
                if let [(_, Outcome::Outputs(again))] = &finished.runs[..] {
                    let spec = self.spec();
                    verdict = check.compare(run, &summary(spec, again), &summary_names(spec));
                }
                Ok(())
            })?;
            if verdict.is_err() {
                // A signal that has cut the repeat short may still be on its way to us.
                std::thread::sleep(SIGNAL_DELAY);
                if self.jobs.is_stopped() {
                    return Err(ModelError::Interrupted);
                }
                break;
            }
        }
        Ok((chosen.len(), verdict))
    }
}
