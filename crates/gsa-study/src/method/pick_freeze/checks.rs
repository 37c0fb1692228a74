//! What a design cannot give, or memory cannot hold.

use gsa_stats::{Analysis, Design, Index};

use super::{control_variate, lists};
use crate::Error;
use crate::diagnostic::Diagnostic;
use crate::file::Test;
use crate::method::evidence::Origin;
use crate::method::request::Request;
use crate::words::count;

/// What an entry of the result takes, with the ten names of an average set of 20 factors.
const BYTES_PER_ENTRY: f64 = 700.0;

pub(in crate::method) fn check(request: &Request, origin: Origin) -> Result<(), Error> {
    let (settings, schedule) = (request.settings, origin.schedule());
    let design = schedule.design();
    if request.options.all_sets && design.gives(Index::SetTotal).is_none() {
        let message = format!(
            "`--all-sets` needs the `full` design, not `{}`; set `design`, or use `screen`",
            design.name()
        );
        return Err(settings.refuse("design", message));
    }
    request.check_all_sets()?;
    Analysis::check_memory(schedule, request.outputs.len())
        .map_err(|error| settings.refusal(&error))?;
    check_result_size(request, design)?;
    for test in &settings.tests {
        check_test(request, test, design).map_err(|diagnostic| settings.error(diagnostic))?;
    }
    match origin {
        Origin::Planned(_) if settings.control_variate == Some(true) => {
            control_variate::requested(request, origin).map(drop)
        }
        // The default gives way where it does not apply. Another tool's runs are paid for already,
        // and checking would read all their points once more.
        _ => Ok(()),
    }
}

fn check_result_size(request: &Request, design: &dyn Design) -> Result<(), Error> {
    let entries: usize = Index::ALL.iter().map(|&i| lists::length(request, design, i)).sum();
    let bytes = BYTES_PER_ENTRY * entries as f64 * request.outputs.len() as f64;
    if bytes <= request.settings.options.max_memory as f64 {
        return Ok(());
    }
    let message = format!(
        "the result would list {} indices for each of {} output(s), about {:.3} GB, which is over \
         `max_memory`; raise that, group some inputs, or analyse fewer outputs",
        count(entries as u64),
        request.outputs.len(),
        bytes / 1e9
    );
    Err(request.settings.refuse("max_memory", message))
}

fn check_test(request: &Request, test: &Test, design: &dyn Design) -> Result<(), Diagnostic> {
    request.check_test(test)?;
    test.hypothesis(request.factors)?.check(design).map_err(|error| {
        let message =
            format!("{error}, which this test needs; check its inputs, or set `design = \"full\"`");
        Diagnostic::at(&test.span, message)
    })
}
