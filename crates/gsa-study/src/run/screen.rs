//! Screening: `radial` ranks the factors, and `full` then runs on the leading ones and one group of
//! all the others. Nothing is fixed, so no index is biased.

use gsa_stats::{Analysis, Estimate, Index};

use super::{Choice, Decision, Engine, RunOptions, Watched};
use crate::file::DesignName;
use crate::summary::Tracer;
use crate::words::{count, list};
use crate::{Entry, Error, Screening, Study};

/// Makes the first stage's seed, so that the factors are not judged on the rows that chose them.
const FIRST_STAGE: u64 = 0x5c4e_e41e_6000_0001;

fn screening_stage(choice: &Choice) -> Choice {
    Choice { design: DesignName::Radial, seed: choice.seed ^ FIRST_STAGE, ..choice.clone() }
}

impl Study {
    /// The first stage that an [`Engine`] with this `default_budget` will be asked for. One that
    /// learns its outputs from its first runs can make those beforehand.
    ///
    /// # Errors
    ///
    /// If no design fits the study.
    pub fn first_choice(&self, default_budget: u64) -> Result<Choice, Error> {
        let choice = self.decide(default_budget)?.choice;
        Ok(if self.screened_count().is_some() { screening_stage(&choice) } else { choice })
    }

    /// The factors to keep, given their `sizes`: those that tests name, and then the largest.
    fn kept_by(&self, sizes: &[f64]) -> Result<Option<Vec<usize>>, Error> {
        let Some(room) = self.screened_count() else { return Ok(None) };
        let named: Vec<&String> = self.tests.iter().flat_map(|test| test.factors()).collect();
        let is_named: Vec<bool> =
            self.inputs.factor_names().iter().map(|name| named.contains(&name)).collect();
        let mut kept: Vec<usize> = (0..sizes.len()).collect();
        kept.sort_by(|&a, &b| is_named[b].cmp(&is_named[a]).then(sizes[b].total_cmp(&sizes[a])));
        if is_named[kept[room]] {
            return Err(self.refuse(
                "screen",
                format!("the tests name more than the {room} inputs that `screen` keeps; raise it"),
            ));
        }
        kept.truncate(room);
        kept.sort_unstable();
        Ok(Some(kept))
    }

    /// A stand-in for the kept factors, to check the second stage before the first is run.
    pub(super) fn provisional_kept(&self) -> Result<Option<Vec<usize>>, Error> {
        self.kept_by(&vec![0.0; self.inputs.factor_count()])
    }

    /// Runs the first stage, if there is one, and puts the kept factors into the decision.
    pub(super) fn screen(
        &self,
        engine: &dyn Engine,
        decision: &mut Decision,
        options: &RunOptions,
    ) -> Result<Option<Screening>, Error> {
        if self.screened_count().is_none() {
            let note =
                "There are so few inputs that `full` runs on all of them, without screening.";
            decision.notes.extend(self.settings.screen.map(|_| note.into()));
            return Ok(None);
        }
        let choice = screening_stage(&decision.choice);
        let (plan, outputs) = (self.plan(&choice)?, engine.output_names());
        let mut analysis = Analysis::new(plan.schedule().clone(), outputs.len())
            .map_err(|error| self.blame(error))?;
        let mut source = Watched { source: engine.source(&plan, &choice)?, watch: &options.watch };
        options.watch.plan(plan.run_count());
        self.request(&plan, &outputs, options).extend(
            &mut analysis,
            &mut source,
            choice.n,
            &mut Tracer::default(),
        )?;

        let names = self.inputs.factor_names();
        let mut total: Vec<Entry> = names
            .iter()
            .map(|name| Entry { inputs: vec![name.clone()], ..Entry::default() })
            .collect();
        for output in (0..outputs.len()).filter_map(|output| analysis.output(output).ok()) {
            let shares: Vec<Estimate> = output.list(Index::Total)?.to_vec();
            for (entry, share) in
                total.iter_mut().zip(shares).filter(|(e, s)| s.value > e.value.estimate)
            {
                entry.value = share.into();
            }
        }
        decision.choice.kept =
            self.kept_by(&total.iter().map(|entry| entry.value.estimate).collect::<Vec<_>>())?;
        let is_kept =
            |factor: &usize| decision.choice.kept.iter().any(|kept| kept.contains(factor));
        let grouped: Vec<String> =
            (0..names.len()).filter(|f| !is_kept(f)).map(|f| names[f].clone()).collect();
        let (runs, group) = (plan.run_count(), self.rest_name());
        decision.notes.push(format!(
            "Screening took {} runs of `radial`, and put {} into the group `{group}`. The Shapley effects are \
             those of the inputs so grouped.",
            count(runs), list(&grouped)
        ));
        if analysis.dropped_rows() > 0 {
            let message = format!(
                "Screening dropped {} rows for failed runs, which may have misled it.",
                count(analysis.dropped_rows())
            );
            decision.warnings.push(crate::Warning::new("dropped-rows", message));
        }
        Ok(Some(Screening { runs, group, grouped, total }))
    }
}
