//! A part of a study's runs, made into a store for a later run to analyse.

use std::fmt;
use std::str::FromStr;

use gsa_stats::Source;

use super::prepare::prepare;
use super::{FirstRuns, formats, provisional_outputs};
use crate::method::Request;
use crate::noise::repeats_to_check;
use crate::{Engine, Error, LocalEngine, RunOptions, Study};

/// The outputs asked for at once.
const STEP_VALUES: usize = 1 << 18;
/// The runs asked for at once if each may hold long series.
const SERIES_RUNS: usize = 512;

/// Part I of K, counted from 1 and written `I/K`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    part: u32,
    parts: u32,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text
            .split_once('/')
            .and_then(|(i, k)| i.trim().parse().ok().zip(k.trim().parse().ok()));
        match numbers {
            Some((part, parts)) if (1..=parts).contains(&part) => Ok(Self { part, parts }),
            _ => Err(Error::Input(format!(
                "a shard is I/K with I from 1 to K, such as 2/8, not {text}"
            ))),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-of-{}", self.part, self.parts)
    }
}

impl Shard {
    /// Makes this part of the study's runs, and returns their number.
    pub(crate) fn run(self, study: &Study, options: &RunOptions) -> Result<u64, Error> {
        let (Self { part, parts }, outputs) = (self, &provisional_outputs(study, study.model()?));
        if !study.has_command() || options.store.is_none() {
            return Err(Error::Input(
                "`--shard` is for `command` models, whose runs are stored".into(),
            ));
        }
        study.settings.refuse_stages("`--shard`")?;
        let choice = prepare(study, study.default_budget(), outputs, options)?.choice;
        let plan = choice.plan(study)?;
        // A shard holds whole rows, so that a point that a row repeats is run only once.
        let rows = u128::from(plan.schedule().options().n);
        let edge = |part: u32| (rows * u128::from(part) / u128::from(parts)) as u64;
        let [start, end] = [part - 1, part].map(|part| plan.schedule().run_count(edge(part)));
        options.watch.plan(end - start);
        // Every shard checks, so they share what room `max_runs` leaves.
        let room = study.settings.max_runs.map(|most| most.saturating_sub(plan.run_count()));
        let room = room.map_or(u64::MAX, |room| room / u64::from(parts));
        let repeats = room.min(repeats_to_check(study, &choice) as u64) as usize;
        let engine = LocalEngine::adjusted(study, options, |command| {
            command.checking_repeats(repeats, (end - start) as usize)
        })?;

        let Some(command) = engine.command.as_ref().filter(|_| start < end) else { return Ok(0) };
        formats::check(study, command, &plan)?;
        let mut first_runs = FirstRuns::new(study, command, &plan, options).in_a_wave(end - start);
        first_runs.first_row = edge(part - 1);
        if first_runs.expects_failures {
            first_runs.success()?;
        }

        // Series are stored as the runs give them, so a shard needs no axis.
        let mut runs = engine.source(&plan, &choice)?;
        let mut source = options.watch.over(&mut *runs);
        let step = match study.has_series() {
            true => SERIES_RUNS.max(8 * command.jobs()),
            false => STEP_VALUES.div_ceil(source.output_count()),
        };
        for first in (start..end).step_by(step) {
            let len = (end - first).min(step as u64);
            let mut values = vec![0.0; len as usize * source.output_count()];
            let made = source.outputs(
                first..first + len,
                &mut values.chunks_mut(len as usize).collect::<Vec<_>>(),
            );
            made.map_err(|error| {
                first_runs
                    .diagnose(Request::new(study, plan.inputs(), outputs, options).explain(error))
            })?;
        }
        Ok(end - start)
    }
}
