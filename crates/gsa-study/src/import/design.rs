//! Which design the runs follow, and who made it.

use gsa_stats::{OnFailure, Schedule};

use super::foreign::{self, Foreign};
use super::layout::{Arrangement, Layout};
use super::outputs::Outputs;
use super::own::{self, Own, Recognition};
use super::points::Points;
use super::table::{Table, have_ids};
use crate::file::{DesignName, Named, Questions};
use crate::words::count;
use crate::{Draft, Error, Study, Warning, Watch};

/// A design, and where its runs stand in the files.
pub(super) struct Found {
    pub(super) maker: Maker,
    pub(super) layout: Layout,
    /// The number of runs in the files.
    pub(super) runs: u64,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<Warning>,
}

pub(super) enum Maker {
    Study(Box<Own>),
    Other { schedule: Schedule, factors: Vec<String> },
}

impl Found {
    fn new(maker: Maker, layout: Layout, runs: u64) -> Self {
        Self { maker, layout, runs, notes: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn has_curves(&self) -> bool {
        matches!(&self.maker, Maker::Study(own) if own.decision.choice.design.has_curves())
    }

    /// The study's own sample if `x` is that, and else whatever design its every row fits.
    pub(super) fn in_points(
        x: &Points,
        draft: &Draft,
        study: Option<&Study>,
        questions: &Questions,
        watch: &Watch,
    ) -> Result<Self, Error> {
        let recognition = match study {
            Some(study) => own::recognise(draft, study, x, watch)?,
            None => Recognition::Foreign(None),
        };
        let (label, runs) = (x.table.label(), x.table.len());
        let mut found = match recognition {
            Recognition::Own(own, layout) => Self::new(Maker::Study(own), layout, runs),
            Recognition::Foreign(difference) => {
                let Foreign { schedule, factors, layout, mut notes, warnings } =
                    foreign::find(x, study, questions, difference.as_deref(), watch)?;
                notes.extend(study.map(|_| format!(
                    "The rows are not the study's own sample{}, so they are analysed as another \
                     tool's. If `gsa sample` made them, give the same `--seed` and `--batches` for \
                     narrower intervals.",
                    difference.map_or(String::new(), |difference| format!(" ({difference})"))
                )));
                Self {
                    notes,
                    warnings,
                    ..Self::new(Maker::Other { schedule, factors }, layout, runs)
                }
            }
        };
        if let (rows, rest @ 1..) = found.layout.arrangement.rows_in(runs) {
            let told = format!(
                "{label} ends inside a row: its {} runs are {} whole rows and {} runs more",
                count(runs),
                count(rows),
                count(rest)
            );
            if questions.settings.options.on_failure != OnFailure::Drop {
                return Err(Error::Input(format!(
                    "{told}; `--on-failure drop` uses the whole rows"
                )));
            }
            found.warnings.push(Warning::new("file-form", told + ", which were left out"));
        }
        Ok(found)
    }

    /// The design that the study states, for outputs `y` that come without their points.
    pub(super) fn as_stated(
        y: &[Table],
        draft: &Draft,
        study: Option<&Study>,
        questions: &Questions,
    ) -> Result<Self, Error> {
        let design = questions.settings.design;
        let Some(study) = study.filter(|_| design != DesignName::Auto) else {
            return Err(Error::Input(
                "without X the design is unknown; give the runs' inputs with `-X`, or a study and \
                 `--design`"
                    .into(),
            ));
        };
        let arrangement = own::arrangement(study, design)?;
        let rows = stated_rows(y, study, arrangement)?;
        let runs = arrangement.run(rows - 1, arrangement.len - 1) + 1;
        let (name, rows_told) = (design.name(), count(rows));
        // Which factor a run moves, or where on a curve it lies, then depends on the seed.
        let needs_seed = design.has_curves()
            || matches!(design, DesignName::Permutation | DesignName::WindingStairs);

        let may_be_salibs = draft.is_parameter_file && !have_ids(y);
        if may_be_salibs && needs_seed {
            return Err(Error::Input(format!(
                "the runs of `{name}` differ from tool to tool and from seed to seed; give their \
                 inputs with `-X`"
            )));
        }
        if may_be_salibs && matches!(design, DesignName::Saltelli | DesignName::Radial) {
            let Foreign { schedule, factors, layout, .. } =
                foreign::as_salibs(study, questions, rows)?;
            let notes = vec![format!(
                "Without X nothing was checked: the runs were taken for {rows_told} rows of \
                 `{name}`, in SALib's order."
            )];
            return Ok(Self {
                notes,
                ..Self::new(Maker::Other { schedule, factors }, layout, runs)
            });
        }
        let (own, layout) = Own::new(draft, design, rows)?;
        let mut found = Self::new(Maker::Study(Box::new(own)), layout, runs);
        let told = format!(
            "Without X nothing was checked: the runs were taken for the {rows_told} rows of \
             `{name}` that `gsa sample` makes of this study with seed {}. If they may be others, \
             give `-X`.",
            study.settings.options.seed
        );
        match needs_seed {
            true => found.warnings.push(Warning::new("unchecked-rows", told)),
            false => found.notes.push(told),
        }
        Ok(found)
    }
}

/// The study's `n`, or if it states none, the rows that `y` is long.
fn stated_rows(y: &[Table], study: &Study, arrangement: Arrangement) -> Result<u64, Error> {
    let decided = study.decide(study.default_budget())?.choice.n;
    let Some(runs) = Outputs::run_count(y).filter(|_| study.settings.n.is_none()) else {
        return Ok(decided);
    };
    match arrangement.rows_in(runs) {
        (rows @ 2.., 0) => Ok(rows),
        _ => Err(Error::Input(format!(
            "Y has {} runs, which are no whole rows of `{}`: with {} inputs or groups a row has \
             {}; check `--design`, or if runs are missing state `-n`",
            count(runs),
            study.settings.design.name(),
            study.inputs.factor_count(),
            count(arrangement.len as u64)
        ))),
    }
}
