//! How Windows reads the words of a command. Elsewhere, all of this leaves them as they are.

use std::borrow::Cow;
use std::env;
use std::path::{Path, PathBuf};

use crate::resolve::Argument;
use crate::{CommandSpec, SpecError, SpecErrorKind};

/// In the order in which `cmd` tries them.
const PROGRAM_EXTENSIONS: [&str; 4] = ["com", "exe", "bat", "cmd"];

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let is = |own: &std::ffi::OsStr| extensions.iter().any(|other| own.eq_ignore_ascii_case(other));
    path.extension().is_some_and(is)
}

pub(crate) fn is_batch_file(path: &Path) -> bool {
    cfg!(windows) && has_extension(path, &["bat", "cmd"])
}

/// The program, such as `solver.exe`, that a `path` without the extension stands for.
pub(crate) fn completed(path: &Path) -> Option<PathBuf> {
    if !cfg!(windows) || has_extension(path, &PROGRAM_EXTENSIONS) {
        return None;
    }
    let paths = PROGRAM_EXTENSIONS.map(|extension| path.with_added_extension(extension));
    paths.into_iter().find(|path| path.is_file())
}

/// The program of this `name` in one of the `folders`.
pub(crate) fn find_program(name: &str, folders: &[PathBuf]) -> Option<PathBuf> {
    let is_program = |path: &PathBuf| has_extension(path, &PROGRAM_EXTENSIONS) && path.is_file();
    let find = |path: PathBuf| completed(&path).or(Some(path).filter(is_program));
    folders.iter().filter(|_| cfg!(windows)).find_map(|folder| find(folder.join(name)))
}

/// The same on the `PATH`, where the standard library would find no batch file.
pub(crate) fn installed(name: &str) -> Option<PathBuf> {
    find_program(name, &Vec::from_iter(env::split_paths(&env::var_os("PATH")?)))
}

/// Whether a file comes with Windows, and so changes with its updates.
pub(crate) fn is_system_file(path: &Path) -> bool {
    let lower = |path: &Path| PathBuf::from(path.as_os_str().to_ascii_lowercase());
    let root = env::var_os("SystemRoot").filter(|_| cfg!(windows));
    root.is_some_and(|root| lower(path).starts_with(lower(root.as_ref())))
}

/// Whether a `word` is an option such as `/c`, though `C:\c` may exist.
pub(crate) fn is_switch(word: &str) -> bool {
    cfg!(windows) && word.strip_prefix('/').is_some_and(|rest| !rest.contains(['/', '\\']))
}

/// A `path` as every platform can write it.
pub(crate) fn with_slashes(path: &str) -> Cow<'_, str> {
    if cfg!(windows) { path.replace('\\', "/").into() } else { path.into() }
}

/// The same for a `word` that looks like a path, with no mention of the study's `folder`. In code
/// or a pattern a backslash is no separator, and stays.
pub(crate) fn portable_word(word: &str, folder: &str) -> String {
    let word = word.replace(folder, "");
    if !cfg!(windows) {
        return word;
    }
    let word = word.replace(&*with_slashes(folder), "");
    let value = word.split_once('=').map_or(&*word, |(_, value)| value);
    let is_plain = |letter: char| letter.is_alphanumeric() || " ._-+~:/\\".contains(letter);
    match !value.starts_with('\\') && value.chars().all(is_plain) {
        true => with_slashes(&word).into_owned(),
        false => word,
    }
}

fn is_named(program: &Path, names: &[&str]) -> bool {
    let is = |own: &std::ffi::OsStr| names.iter().any(|name| own.eq_ignore_ascii_case(name));
    cfg!(windows) && program.file_stem().is_some_and(is)
}

/// The batch file after `cmd /c`. It is better started by itself: `cmd` would lose the quotes
/// around its path, and read its arguments as code.
pub(crate) fn batch_file_called(spec: &CommandSpec) -> Option<PathBuf> {
    let [shell, switch, name, ..] = &spec.command[..] else { return None };
    if !is_named(shell.as_ref(), &["cmd"]) || !switch.eq_ignore_ascii_case("/c") {
        return None;
    }
    let file = find_program(name, std::slice::from_ref(&spec.directory));
    file.or_else(|| installed(name)).filter(|file| is_batch_file(file))
}

/// Whether PowerShell's own options end in `-File`. After a script's name, that is the script's.
fn runs_file(command: &[String]) -> bool {
    let is = |word: &String, option| word.eq_ignore_ascii_case(option);
    let mut words = command.iter().skip(1);
    while let Some(word) = words.next() {
        if ["-ExecutionPolicy", "-WindowStyle"].iter().any(|option| is(word, option)) {
            words.next();
        } else if !["-NoProfile", "-NoLogo", "-NonInteractive"].iter().any(|flag| is(word, flag)) {
            return is(word, "-File");
        }
    }
    false
}

/// Refuses a path that a shell would cut short at one of these `marks`.
fn check_paths(arguments: &[Argument], marks: &str) -> Result<(), SpecError> {
    for argument in arguments {
        if let Argument::Path(path) = argument
            && let Some(mark) = path.to_string_lossy().chars().find(|&mark| marks.contains(mark))
        {
            let rule = format!(
                "passes the path {}, whose {mark:?} the shell would read as code. Start `command` \
                 with the program itself, or rename the folder",
                path.display()
            );
            return Err(SpecErrorKind::Wiring(rule).at("command"));
        }
    }
    Ok(())
}

/// Refuses a path, or a category's word, that would not reach the `program` as text.
pub(crate) fn check_words(
    program: &Path,
    arguments: &[Argument],
    spec: &CommandSpec,
) -> Result<(), SpecError> {
    let (is_text, advice): (fn(char) -> bool, _) = if is_batch_file(program) {
        (
            |letter| !letter.is_control() && !"\"%".contains(letter),
            "no batch file can be given. Rename it, or pass it in a `template`",
        )
    } else if is_named(program, &["cmd"])
        || is_named(program, &["powershell", "pwsh"]) && !runs_file(&spec.command)
    {
        check_paths(arguments, if is_named(program, &["cmd"]) { "&^%" } else { " &;,$'`(){}" })?;
        (
            |letter| letter.is_alphanumeric() || "._-+/:".contains(letter),
            "the shell would read as code. Start `command` with the program itself",
        )
    } else {
        return Ok(());
    };
    let inputs = arguments.iter().filter_map(Argument::pattern).flat_map(|text| text.inputs());
    for word in inputs.filter_map(|input| spec.categories.get(input)).flatten() {
        if let Some(letter) = word.chars().find(|&letter| !is_text(letter)) {
            let rule = format!("passes the category {word:?}, whose {letter:?} {advice}");
            return Err(SpecErrorKind::Wiring(rule).at("command"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::runs_file;

    #[test]
    fn only_powershells_own_file_option_counts() {
        let runs = |line: &str| runs_file(&Vec::from_iter(line.split(' ').map(String::from)));
        assert!(runs("pwsh -NoProfile -executionpolicy Bypass -file solve.ps1 {x}"));
        assert!(!runs("pwsh ./solve.ps1 -File deck.in {x}"));
        assert!(!runs("pwsh -Command solve -File deck.in {x}"));
    }
}
