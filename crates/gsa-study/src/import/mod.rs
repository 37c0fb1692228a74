//! Runs made elsewhere: read them, find their design, and hand them to its method.

mod alignment;
mod data;
mod dataset;
mod files;
mod foreign;
mod ids;
mod layout;
mod load;
mod markers;
mod noise_floor;
mod numbering;
mod observed;
mod outputs;
mod own;
mod parsed;
mod parts;
mod plausibility;
mod points;
mod recognition;
mod repeated_inputs;
mod roles;
mod rounding;
mod rows;
mod selection;
mod source;
mod step_size;
mod table;
mod trajectories;
mod unstated;
mod word_columns;

pub use data::Data;
use foreign::Found;
use load::{Loaded, as_warnings, load, unused_columns, with_notices};
use markers::Missing;
use outputs::Outputs;
use recognition::RecognisedDesign;
pub(crate) use selection::columns_by_name;

use crate::design::DesignName;
use crate::{Draft, Error, Outcome, RunOptions, StudyResult};

/// Analyses runs that were made elsewhere, on rayon's current pool.
///
/// The design and the groups are found from `x`, and every row is checked against them. `y` holds
/// the outputs; several tables are more outputs or more runs. The `draft` is the study, or
/// [`Draft::default`] with no more than keys of `[analysis]`. If the study made the sample, the
/// result is that of [`Study::run`](crate::Study::run). Without `x`, one table of `y` may hold the
/// inputs too, as [`RunOptions::tables`] or the study tells; otherwise the study must state
/// `design`.
///
/// Runs that follow no design get a surrogate, and so do any runs if the `design` is `surrogate`.
/// If the `draft` states no inputs, each then has the distribution seen in its column.
///
/// ```
/// use gsa_study::{Data, Draft, RunOptions, analyze};
///
/// let study = Draft::from_toml("inputs = { a = [0, 1], b = [0, 1] }")?.build()?;
/// let plan = study.sample()?.plan;
/// let points: Vec<Vec<f64>> = (0..plan.run_count()).map(|run| plan.point(run)).collect();
/// let y = Data::array("Y", points.iter().map(|x| x[0] + 2.0 * x[1]).collect(), 1, None)?;
/// let x = Data::array("X", points.concat(), 2, None)?;
///
/// let result = analyze(Draft::default(), Some(&x), &[y], &RunOptions::default())?.result;
/// let b = result.outputs[0].lists.total.as_ref().unwrap()[1].value;
/// assert!(result.design == "full" && (b.estimate - 0.8).abs() < 4.0 * b.se);
/// # Ok::<(), gsa_study::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Input`] if a table cannot be read, `x` is a damaged design, or `y` does not fit it.
/// [`Error::Run`] if an output is not finite and rows are not to be dropped.
pub fn analyze(
    draft: Draft,
    x: Option<&Data>,
    y: &[Data],
    options: &RunOptions,
) -> Result<Outcome, Error> {
    // Naming the marks of failed runs has no purpose but to go on without those.
    let drops = !options.tables.missing.is_empty() && !draft.settings()?.states("on_failure");
    let draft = if drops { draft.set("on_failure", "drop") } else { draft };
    let mut notices = Vec::new();
    read_and_analyse(&draft, (x, y), options, &mut notices).map_err(|e| with_notices(e, &notices))
}

/// Leaves in `notices` how the files were read, since that may be why they are refused.
fn read_and_analyse(
    draft: &Draft,
    (x, y): (Option<&Data>, &[Data]),
    options: &RunOptions,
    notices: &mut Vec<String>,
) -> Result<Outcome, Error> {
    let study = draft.is_study().then(|| draft.clone().build()).transpose()?;
    let (study, settings) = (study.as_ref(), &draft.settings()?);
    if settings.design != Some(DesignName::Surrogate) {
        settings.refuse_stages("`analyze`")?;
    }
    let Loaded { x, mut y } = load(x, y, study, &settings.series, options, notices)?;
    let (x, found) = if x.is_empty() {
        (None, RecognisedDesign::as_stated(&y, draft, study, settings).map(Found::Design))
    } else {
        let (x, found) = RecognisedDesign::in_any(x, draft, study, settings, &options.watch);
        notices.extend(x.notices.iter().cloned());
        (Some(x), found)
    };
    let x = x.as_ref();
    // A design uses its runs whatever their inputs are.
    let markable_x = x.filter(|x| matches!(found, Ok(Found::Table(_))) || x.table.has_failures());
    let mut read_outputs = |runs: u64, notices: &mut Vec<String>| {
        let missing = Missing::new(&options.tables.missing);
        let y = Outputs::new(std::mem::take(&mut y), runs, x, study, missing, notices)?;
        notices.extend(x.and_then(|x| unused_columns(x, &y)));
        let tables = Vec::from_iter(y.tables().chain(markable_x.map(|x| &x.table)));
        notices.extend(markers::unused(&options.tables.missing, &tables)?);
        let suspects = match x {
            Some(x) => markers::suspects(&y, x.table.runs())?,
            None => markers::suspects(&y, 0..runs)?,
        };
        let remarks = as_warnings(notices).then(suspects.iter().cloned().collect());
        notices.extend(suspects.into_iter().map(|warning| warning.message));
        Ok::<_, Error>((y, remarks))
    };
    match found? {
        Found::Design(_) if study.is_none() && draft.has_dependence() => Err(Error::Input(
            "these runs follow a pick-freeze design, which cannot use a dependence that it was not \
             made for; state the inputs too, or use `--surrogate`"
                .into(),
        )),
        Found::Design(design) => {
            notices.extend(x.filter(|x| x.table.origin > 0).map(|x| {
                let (label, first) = (x.table.label(), x.table.origin);
                format!("{label}: the runs are numbered from {first}, but warnings count \
                    them from 0")
            }));
            let (y, remarks) = read_outputs(design.runs, notices)?;
            rows::analyse(&design, (x, &y), study, settings, options, remarks)
        }
        Found::Trajectories(found) => {
            let x = x.expect("only points can turn out to be trajectories");
            let (y, remarks) = read_outputs(x.table.run_count(), notices)?;
            trajectories::analyse(&found, (x, &y), (study, settings), options, remarks)
        }
        Found::Table(shape) => {
            let x = x.expect("only points can turn out to be a table");
            if study.is_none() {
                observed::check(x)?;
            }
            let (y, remarks) = read_outputs(x.table.run_count(), notices)?;
            dataset::analyse((draft, study, settings), (x, &y), shape, options, remarks)
        }
    }
}

/// Fits a surrogate to any runs, and gives its indices: [`analyze`] with the design `surrogate`.
///
/// # Errors
///
/// As for [`analyze`].
pub fn analyze_with_surrogate(
    draft: Draft,
    x: Option<&Data>,
    y: &[Data],
    options: &RunOptions,
) -> Result<StudyResult, Error> {
    Ok(analyze(draft.set("design", DesignName::Surrogate.name()), x, y, options)?.result)
}
