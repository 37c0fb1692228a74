//! Runs made elsewhere: read them, find their design, and hand them to its method.

mod alignment;
mod data;
mod dataset;
mod foreign;
mod ids;
mod layout;
mod load;
mod outputs;
mod own;
mod parts;
mod points;
mod recognition;
mod repeated_inputs;
mod rows;
mod source;
mod table;

pub use data::Data;
use load::{as_warnings, load, unused_columns, with_notices};
use outputs::Outputs;
use recognition::RecognisedDesign;

use crate::design::DesignName;
use crate::{Draft, Error, Outcome, RunOptions, StudyResult};

/// Analyses runs that were made elsewhere, on rayon's current pool.
///
/// The design and the groups are found from `x`, and every row is checked against them. `y` holds
/// the outputs; several tables are more outputs or more runs. The `draft` is the study, or
/// [`Draft::default`] with no more than keys of `[analysis]`. If the study made the sample, the
/// result is that of [`Study::run`](crate::Study::run). Without `x` it must state `design`.
///
/// Runs that follow no design get a surrogate, for which the `draft` must state the inputs. So do
/// any runs if its `design` is `surrogate`.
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
    let study = draft.is_study().then(|| draft.clone().build()).transpose()?;
    let (study, settings, mut notices) = (study.as_ref(), &draft.settings()?, Vec::new());
    match (settings.design, study) {
        (Some(DesignName::Surrogate), None) => {
            return Err(Error::Input(
                "`--surrogate` needs the inputs' distributions; give a study that states them"
                    .into(),
            ));
        }
        (Some(DesignName::Surrogate), _) => {}
        _ => settings.refuse_stages("`analyze`")?,
    }
    let (x, y) =
        load(x, y, study, &options.watch, &mut notices).map_err(|e| with_notices(e, &notices))?;
    let design = match &x {
        Some(x) => RecognisedDesign::in_points(x, &draft, study, settings, &options.watch),
        None => RecognisedDesign::as_stated(&y, &draft, study, settings).map(Some),
    };
    let Some(design) = design.map_err(|error| with_notices(error, &notices))? else {
        let (study, x) = study.zip(x.as_ref()).expect("only a study's points can have no design");
        return dataset::analyse(study, (x, y), options, notices);
    };
    let y = Outputs::new(y, design.runs, x.as_ref(), study, &mut notices)
        .map_err(|error| with_notices(error, &notices))?;
    notices.extend(x.as_ref().and_then(|x| unused_columns(x, &y)));
    rows::analyse(&design, (x.as_ref(), &y), study, settings, options, as_warnings(&notices))
}

/// Fits a surrogate to any runs, and gives its indices: [`analyze`] with the design `surrogate`.
///
/// # Errors
///
/// As for [`analyze`], and if the `draft` does not state the inputs.
pub fn analyze_with_surrogate(
    draft: Draft,
    x: Option<&Data>,
    y: &[Data],
    options: &RunOptions,
) -> Result<StudyResult, Error> {
    Ok(analyze(draft.set("design", DesignName::Surrogate.name()), x, y, options)?.result)
}
