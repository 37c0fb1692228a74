//! What Morris's method cannot give.

use crate::Error;
use crate::diagnostic::Diagnostic;
use crate::method::request::Request;

pub(in crate::method) fn check(request: &Request) -> Result<(), Error> {
    let settings = request.settings;
    let refusal = |what: &str| {
        format!(
            "{what} needs shares of the variance, which Morris's trajectories do not give; leave it \
             out, or use `--surrogate`"
        )
    };
    if let Some(test) = settings.tests.first() {
        return Err(settings.error(Diagnostic::at(&test.span, refusal("a test"))));
    }
    let keys = [
        ("precision", "`precision`", settings.precision.is_some()),
        ("control_variate", "`control_variate`", settings.control_variate == Some(true)),
        ("design", "`--all-sets`", request.options.all_sets),
    ];
    if let Some((key, what, _)) = keys.into_iter().find(|&(.., is_stated)| is_stated) {
        return Err(settings.refuse(key, refusal(what)));
    }
    crate::method::measures::refuse(request, "those of a trajectory share most of their inputs")
}
