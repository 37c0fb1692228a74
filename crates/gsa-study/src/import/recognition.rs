//! Which design the runs follow, and who made it.

use gsa_stats::{OnFailure, Schedule};

use super::foreign::{self, CopiedRows, ForeignSample, Found, Shape};
use super::layout::{Arrangement, Layout};
use super::outputs::Outputs;
use super::own::{self, OwnSample, Recognition};
use super::points::Points;
use super::table::{Table, have_ids};
use crate::choice::n_per_row;
use crate::decision::decide;
use crate::design::DesignName;
use crate::file::Settings;
use crate::remarks::Remarks;
use crate::words::count;
use crate::{Draft, Error, Study, Watch};

/// A design, and where its runs stand in the files.
pub(super) struct RecognisedDesign {
    pub(super) name: DesignName,
    pub(super) provenance: Provenance,
    pub(super) layout: Layout,
    /// The number of runs in the files.
    pub(super) runs: u64,
    pub(super) remarks: Remarks,
}

/// Who made the sample.
pub(super) enum Provenance {
    Study(Box<OwnSample>),
    Other { schedule: Schedule, factors: Vec<String>, copies: Option<CopiedRows> },
}

impl RecognisedDesign {
    fn own(own: Box<OwnSample>, layout: Layout, runs: u64) -> Self {
        let (name, remarks) = (own.decision.choice.design, Remarks::default());
        Self { name, provenance: Provenance::Study(own), layout, runs, remarks }
    }

    fn foreign(sample: ForeignSample, runs: u64) -> Self {
        let ForeignSample { name, schedule, factors, copies, layout, remarks } = sample;
        Self {
            name,
            provenance: Provenance::Other { schedule, factors, copies },
            layout,
            runs,
            remarks,
        }
    }

    /// The first of the `readings` of X that is a design, or else the likeliest as a plain table.
    pub(super) fn in_any(
        mut readings: Vec<Points>,
        draft: &Draft,
        study: Option<&Study>,
        settings: &Settings,
        watch: &Watch,
    ) -> (Points, Result<Found<Self>, Error>) {
        let find = |x: &Points| Self::in_points(x, draft, study, settings, watch);
        let likeliest = readings.remove(0);
        let found = find(&likeliest);
        match &found {
            // The first runs of a design may be the absent ones.
            Err(Error::Input(_)) => {
                let origins = (0..likeliest.table.origin.min(2)).rev();
                readings.extend(origins.filter_map(|origin| likeliest.counted_from(origin).ok()));
            }
            Ok(Found::Table(Shape::Scattered)) => {}
            _ => readings.clear(),
        }
        let as_design = |x: Points| match find(&x) {
            found @ Ok(Found::Design(_) | Found::Trajectories(_)) => Some((x, found)),
            _ => None,
        };
        readings.into_iter().find_map(as_design).unwrap_or((likeliest, found))
    }

    /// The study's own sample if `x` is that, and else whatever design its every row fits.
    fn in_points(
        x: &Points,
        draft: &Draft,
        study: Option<&Study>,
        settings: &Settings,
        watch: &Watch,
    ) -> Result<Found<Self>, Error> {
        let recognition = match study {
            Some(study) => own::recognise(draft, study, x, watch)?,
            None => Recognition::Foreign(None),
        };
        let (label, runs) = (x.table.label(), x.table.run_count());
        let mut found = match recognition {
            Recognition::Own(own, layout) => Self::own(own, layout, runs),
            Recognition::Foreign(_) if settings.design == Some(DesignName::Surrogate) => {
                return Ok(Found::Table(match foreign::find(x, study, settings, None, watch) {
                    Ok(Found::Table(shape)) => shape,
                    Ok(Found::Trajectories(_)) => Shape::Trajectories,
                    Ok(Found::Design(_)) | Err(Error::Input(_)) => Shape::Rows,
                    Err(error) => return Err(error),
                }));
            }
            Recognition::Foreign(difference) => {
                let mut sample = match foreign::find(
                    x,
                    study,
                    settings,
                    difference.as_deref(),
                    watch,
                )? {
                    Found::Trajectories(found) => return Ok(Found::Trajectories(found)),
                    _ if settings.design == Some(DesignName::Morris) => {
                        return Err(Error::Input(format!(
                            "{label} holds no trajectories of Morris's method, whose runs move one \
                                 input at a time, each once; leave out `--design`"
                        )));
                    }
                    Found::Design(sample) => sample,
                    Found::Table(shape) => return Ok(Found::Table(shape)),
                };
                sample.remarks.notes.extend(study.map(|_| format!(
                    "The rows are not the study's own sample{}, so they are analysed as another \
                     tool's. If `gsa sample` made them, give the same `--seed` and `--batches` for \
                     narrower intervals.",
                    difference.map_or(String::new(), |difference| format!(" ({difference})"))
                )));
                Self::foreign(sample, runs)
            }
        };
        if let (rows, rest @ 1..) = found.layout.arrangement.rows_in(runs) {
            let message = format!(
                "{label} ends inside a row: its {} runs are {} whole rows and {} runs more",
                count(runs),
                count(rows),
                count(rest)
            );
            if settings.options.on_failure != OnFailure::Drop {
                return Err(Error::Input(format!(
                    "{message}; `--on-failure drop` uses the whole rows"
                )));
            }
            found.remarks.warn("file-form", message + ", which were left out");
        }
        Ok(Found::Design(found))
    }

    /// The design that the study states, for outputs `y` that come without their points.
    pub(super) fn as_stated(
        y: &[Table],
        draft: &Draft,
        study: Option<&Study>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let (Some(study), Some(design)) = (study, settings.design) else {
            return Err(Error::Input(
                "without X the design is unknown; give the runs' inputs with `-X`, or a study and \
                 `--design`. If one table holds the inputs too, `--input-columns` names them"
                    .into(),
            ));
        };
        let arrangement = own::arrangement(study, design)?;
        let rows = stated_rows(y, study, design, arrangement)?;
        let runs = arrangement.run(rows - 1, arrangement.len - 1) + 1;
        let (name, row_count) = (design.name(), count(rows));
        let needs_seed = design.properties().has_seeded_layout;

        let may_be_salibs = draft.is_parameter_file && !have_ids(y) && !settings.noisy;
        if may_be_salibs && needs_seed {
            return Err(Error::Input(format!(
                "the runs of `{name}` differ from tool to tool and from seed to seed; give their \
                 inputs with `-X`"
            )));
        }
        if may_be_salibs && design.properties().is_in_salib {
            let mut found = Self::foreign(foreign::as_salibs(study, design, rows)?, runs);
            found.remarks.note(format!(
                "Without X nothing was checked: the runs were taken for {row_count} rows of \
                 `{name}`, in SALib's order."
            ));
            return Ok(found);
        }
        let (own, layout) = OwnSample::new(draft, design, rows)?;
        let mut found = Self::own(Box::new(own), layout, runs);
        let message = format!(
            "Without X nothing was checked: the runs were taken for the {row_count} rows of \
             `{name}` that `gsa sample` makes of this study with seed {}. If they may be others, \
             give `-X`.",
            study.settings.options.seed
        );
        match needs_seed {
            true => found.remarks.warn("unchecked-rows", message),
            false => found.remarks.note(message),
        }
        Ok(found)
    }
}

/// The study's `n`, or if it states none, the number of rows that `y` holds.
fn stated_rows(
    y: &[Table],
    study: &Study,
    design: DesignName,
    arrangement: Arrangement,
) -> Result<u64, Error> {
    let decided =
        decide(study, study.default_budget())?.choice.n / n_per_row(&study.settings, design);
    let Some(runs) = Outputs::run_count(y).filter(|_| study.settings.n.is_none()) else {
        return Ok(decided);
    };
    match arrangement.rows_in(runs) {
        (rows @ 2.., 0) => Ok(rows),
        _ => Err(Error::Input(format!(
            "Y has {} runs, which are no whole rows of `{}`: with {} inputs or groups a row has \
             {}; check `--design`, or if runs are missing state `-n`",
            count(runs),
            design.name(),
            study.inputs.factor_count(),
            count(arrangement.len as u64)
        ))),
    }
}
