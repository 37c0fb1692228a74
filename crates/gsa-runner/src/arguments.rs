//! The words of a command that name something in the run's own folder.

use std::path::Path;

use crate::contents::Contents;
use crate::fields::Pattern;
use crate::resolve::Argument;
use crate::{CommandSpec, SpecError, SpecErrorKind};

/// Finds the fields in each argument.
pub(crate) fn parse(spec: &CommandSpec) -> Result<Vec<Pattern>, SpecError> {
    let words = || spec.command.iter().skip(1);
    for name in spec.value_names().iter().filter(|_| spec.has_own_marks()) {
        let ([open, close], braced) = (spec.field_marks(), format!("{{{name}}}"));
        let is_forgotten = |word: &String| {
            let word = word.replace(&format!("{open}{name}{close}"), "");
            word.match_indices(&braced).any(|(at, _)| !word[..at].ends_with('$'))
        };
        if words().any(is_forgotten) {
            let rule =
                format!("has {braced}, but the `delimiters` make that field {open}{name}{close}");
            return Err(SpecErrorKind::Wiring(rule).at("command"));
        }
    }
    let parse = |word: &String| Pattern::parse(word.as_bytes(), spec);
    words().map(parse).collect::<Result<_, _>>().map_err(|kind| kind.at("command"))
}

/// The argument for a `word` that names a template, a copy or a file of outputs, alone or after
/// `=`. It must lead to the run's own file, and not to the study's.
pub(crate) fn in_run_folder(
    word: &str,
    spec: &CommandSpec,
    contents: &Contents,
) -> Option<Argument> {
    let after_option = word.find('=').map(|at| word.split_at(at + 1));
    [("", word)].into_iter().chain(after_option).find_map(|(option, name)| {
        let is_local = contents.holds(Path::new(name)) || spec.is_read(Path::new(name));
        let place = match contents.place_of(&spec.directory.join(name)) {
            Some(place) if !is_local => place,
            _ => is_local.then_some(Path::new(name))?,
        };
        Some(Argument::Path([option.as_ref(), place.as_os_str()].into_iter().collect()))
    })
}
