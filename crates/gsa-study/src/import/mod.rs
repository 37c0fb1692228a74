//! Runs made elsewhere: find their design, put them in its order, and analyse them as any others.

mod alignment;
mod data;
mod design;
mod echoes;
mod fitted;
mod foreign;
mod layout;
mod outputs;
mod own;
mod parts;
mod points;
mod source;
mod table;

use std::collections::HashSet;

pub use data::Data;
use design::{Found, Maker};
pub use fitted::analyze_with_surrogate;
use gsa_stats::OnFailure;
use outputs::Outputs;
use points::Points;
use rayon::prelude::*;
use source::Imported;
use table::Table;

use crate::file::{Named, Questions};
use crate::run::Watched;
use crate::summary::{Request, Tracer};
use crate::words::{count, list};
use crate::{Draft, Error, Outcome, RunOptions, Study, StudyResult, Warning, Watch};

/// Analyses runs that were made elsewhere, on rayon's current pool.
///
/// The design and the groups are found from `x`, and every row is checked against them. `y` holds
/// the outputs; several tables are more outputs or more runs. The `draft` is the study, or
/// [`Draft::default`] with no more than keys of `[analysis]`. If the study made the sample, the
/// result is that of [`Study::run`]. Without `x` it must state `design`.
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
/// [`Error::Input`] if a table cannot be read, `x` is no design, or `y` does not fit it.
/// [`Error::Run`] if an output is not finite and rows are not to be dropped.
pub fn analyze(
    draft: Draft,
    x: Option<&Data>,
    y: &[Data],
    options: &RunOptions,
) -> Result<Outcome, Error> {
    let study = draft.is_study().then(|| draft.clone().build()).transpose()?;
    let questions = draft.questions()?;
    questions
        .settings
        .refuse_stages("`analyze`")
        .map_err(|problem| questions.text.error(problem))?;
    let (study, mut notices) = (study.as_ref(), Vec::new());
    let mut gather = || {
        let (x, y) = load(x, y, study, &options.watch, &mut notices)?;
        let found = match &x {
            Some(x) => Found::in_points(x, &draft, study, &questions, &options.watch)?,
            None => Found::as_stated(&y, &draft, study, &questions)?,
        };
        let y = Outputs::new(y, found.runs, x.as_ref(), study, &mut notices)?;
        Ok((found, x, y))
    };
    let (found, x, y) = gather().map_err(|error| with_notices(error, &notices))?;
    notices.extend(x.as_ref().and_then(|x| unused_columns(x, &y)));

    let mut outcome = analyse(&found, study, x.as_ref(), &y, &questions, options)?;
    sign(&mut outcome.result, found, study, &notices);
    Ok(outcome)
}

fn unused_columns(x: &Points, y: &Outputs) -> Option<String> {
    let unused = list(x.unused.iter().filter(|name| !y.names.contains(name)));
    let told = format!("{}: left out, as the study has no such input: {unused}", x.table.label());
    (!unused.is_empty()).then_some(told)
}

/// How the files were read may be why they were refused.
fn with_notices(error: Error, notices: &[String]) -> Error {
    let Error::Input(message) = error else { return error };
    Error::Input(distinct(notices).fold(message, |all, notice| all + "\nnote: " + notice))
}

/// One file may be both X and Y.
fn distinct(notices: &[String]) -> impl Iterator<Item = &String> {
    let mut seen = HashSet::new();
    notices.iter().filter(move |&notice| seen.insert(notice))
}

/// Reads X and the tables of Y. Without X, a table of Y that holds the study's inputs serves as it.
fn load(
    x: Option<&Data>,
    y: &[Data],
    study: Option<&Study>,
    watch: &Watch,
    notices: &mut Vec<String>,
) -> Result<(Option<Points>, Vec<Table>), Error> {
    if y.is_empty() {
        return Err(Error::Input("there is no Y; give the outputs of the runs".into()));
    }
    let inputs = study.iter().flat_map(|study| study.inputs.as_slice()).map(|input| &input.name);
    let outputs = study.iter().flat_map(|study| &study.model).flat_map(|model| &model.output_names);
    let known: Vec<&str> = inputs.chain(outputs).map(String::as_str).collect();

    let all: Vec<&Data> = y.iter().chain(x).collect();
    let grids: Vec<_> = all.into_par_iter().map(|data| data.load(watch)).collect();
    let tables = grids.into_iter().map(|grid| Table::new(grid?, &known, notices));
    let mut y = tables.collect::<Result<Vec<_>, _>>()?;
    let x = match (x, &y[..]) {
        (Some(_), _) => y.pop(),
        (None, [both]) if study.is_some_and(|study| Points::are_in(both, study)) => {
            Some(both.clone())
        }
        (None, _) => None,
    };
    Ok((x.map(|x| Points::new(x, study, notices)).transpose()?, y))
}

fn analyse(
    found: &Found,
    study: Option<&Study>,
    x: Option<&Points>,
    y: &Outputs,
    Questions { settings, tests, text }: &Questions,
    options: &RunOptions,
) -> Result<Outcome, Error> {
    let (schedule, plan, request) = match &found.maker {
        Maker::Study(own) => {
            (own.plan.schedule(), Some(&own.plan), own.study.request(&own.plan, &y.names, options))
        }
        Maker::Other { schedule, factors } => {
            let input_names = x.iter().flat_map(|x| &x.names).map(String::as_str).collect();
            let outputs = &y.names;
            let request = Request {
                settings,
                tests,
                text,
                input_names,
                factors,
                outputs,
                dependent: false,
                options,
            };
            (schedule, None, request)
        }
    };
    request.check(schedule)?;
    let (imported, rows) =
        (Imported { schedule, layout: &found.layout, plan, x, y }, schedule.options().n);
    if let Some(gap) = y.gap(found.runs, x.map_or("the design", |x| x.table.label())) {
        let whole = imported.whole_rows();
        if settings.options.on_failure != OnFailure::Drop || whole < 2 {
            return Err(Error::Input(format!(
                "{gap}. Make the other runs, or write NA for them; `--on-failure drop` could use \
                 {} whole rows of {}",
                count(whole),
                count(rows)
            )));
        }
    }

    let mut source = Watched { source: Box::new(imported), watch: &options.watch };
    let mut analysis =
        request.start(schedule, || imported.control_variate(study, request.factors))?;
    let mut tracer = Tracer::default();
    options.watch.plan(schedule.run_count(rows));
    request.extend(&mut analysis, &mut source, rows, &mut tracer)?;
    let mut outcome = request.summarise(analysis, &source, &tracer, 0)?;
    if !found.has_curves() {
        outcome.result.warnings.extend(alignment::unrelated_outputs(&imported)?);
    }
    if plan.is_none() {
        outcome.result.estimator = Some(settings.estimator.unwrap_or_default().name().into());
    }
    Ok(outcome)
}

/// Writes into a result where its runs came from.
fn sign(result: &mut StudyResult, found: Found, study: Option<&Study>, notices: &[String]) {
    let notices = distinct(notices).map(|notice| Warning::new("file-form", notice.clone()));
    result.warnings.splice(..0, notices.chain(found.warnings));
    result.notes.splice(..0, found.notes);
    match (found.maker, study) {
        (Maker::Study(own), _) => {
            own.study.sign(result, &own.decision.choice, own.decision.notes, own.decision.warnings);
        }
        (Maker::Other { .. }, Some(study)) => {
            result.warnings.splice(..0, study.notices.iter().cloned());
            result.notes.extend(study.variate_advice(result));
            result.distributions = study.input_summaries();
            result.study = study.json.clone();
        }
        (Maker::Other { .. }, None) => {}
    }
}
