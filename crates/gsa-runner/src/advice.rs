//! What a failed run shows of a mistake in how its program is wired.

use std::fmt::Write;
use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::CommandSpec;
use crate::contents::Contents;
use crate::fields::Pattern;
use crate::process::Finished;
use crate::protocol::{number_text, some_of, text_start};
use crate::reading::{Printout, Table, json, labelled_numbers};

const SHOWN_LINES: usize = 12;
/// The most files that are looked into, and the most entries offered beyond those asked for.
const MOST_OFFERS: usize = 8;
/// The most further entries that are offered for one output.
const MOST_RIVALS: usize = 2;
/// A larger file is not looked into.
const MOST_BYTES: u64 = 1 << 22;

/// An entry of `[model.outputs]` that would read something.
struct Offer {
    label: String,
    keys: String,
    /// What it would read.
    value: String,
}

/// Lines that may help to mend a run that failed. Its `unread` outputs are those that were looked
/// for in vain.
pub(crate) fn on_failure(
    spec: &CommandSpec,
    contents: &Contents,
    printout: &Printout,
    finished: &Finished,
    unread: &[usize],
) -> String {
    let mut advice = printed(printout.stdout);
    advice.extend(contents.templates().filter_map(|(path, text)| without_fields(spec, path, text)));
    advice.extend(missing_files(
        spec,
        contents,
        printout.folder,
        [printout.stdout, finished.stderr.bytes()],
    ));
    if !unread.is_empty() {
        advice += &entries(spec, contents, printout, unread);
    }
    advice
}

/// The same for a process that was given a chunk of runs.
pub(crate) fn on_failed_chunk(stdout: &[u8]) -> String {
    printed(stdout)
        + "As the command has no {field} and no `template`, it gets its runs as CSV on standard \
           input, and must print one line of numbers for each.\n"
}

/// The end of standard output, indented, under a line that says so.
fn printed(stdout: &[u8]) -> String {
    let text = String::from_utf8_lossy(&stdout[stdout.len().saturating_sub(1 << 16)..]);
    let lines = Vec::from_iter(text.lines().map(str::trim_end).filter(|line| !line.is_empty()));
    if lines.is_empty() {
        return "It printed nothing on standard output.\n".into();
    }
    let shown = lines[lines.len().saturating_sub(SHOWN_LINES)..].iter();
    let shown =
        shown.map(|line| format!("    {}\n", text_start(line).replace(char::is_control, " ")));
    format!("Its standard output ends:\n{}", String::from_iter(shown))
}

/// Tells of a template that has no field, as when its marks are not the `delimiters`.
fn without_fields(spec: &CommandSpec, path: &Path, text: &Pattern) -> Option<String> {
    let (name, [open, close]) = (path.file_name()?.display(), spec.field_marks());
    let input = spec.inputs.first().filter(|_| text.inputs().next().is_none())?;
    Some(format!(
        "The template {name} has no field such as {open}{input}{close}. If it marks them in \
         another way, set `delimiters`.\n"
    ))
}

/// Names the study's files that the run's folder lacks, though the program's `messages` speak of
/// them, or else its templates do.
fn missing_files(
    spec: &CommandSpec,
    contents: &Contents,
    folder: &Path,
    messages: [&[u8]; 2],
) -> Option<String> {
    let missing = |texts: &[&[u8]]| {
        let mut found: Vec<PathBuf> = Vec::new();
        for text in texts {
            let text = String::from_utf8_lossy(&text[text.len().saturating_sub(1 << 16)..]);
            for word in text.split(|c: char| c.is_whitespace() || "\"'`‘’<>()[]{},;:=".contains(c))
            {
                let path = Path::new(word.trim_end_matches(['.', '!']));
                let top = path.components().find(|part| *part != Component::CurDir);
                if let Some(Component::Normal(top)) = top
                    && !found.iter().any(|known| known == top)
                    && spec.directory.join(path).is_file()
                    && !folder.join(path).exists()
                    && !spec.is_output(path)
                    && !spec.command.iter().any(|named| from_top(named.as_ref()) == from_top(path))
                {
                    found.push(top.into());
                }
            }
        }
        Some(found).filter(|found| !found.is_empty())
    };
    let found = missing(&messages).or_else(|| {
        let decks =
            Vec::from_iter(contents.templates().filter_map(|(path, _)| fs::read(path).ok()));
        missing(&Vec::from_iter(decks.iter().map(Vec::as_slice)))
    })?;
    let names = Vec::from_iter(found.iter().map(|path| path.display().to_string()));
    Some(format!(
        "Each run has a folder of its own, which lacks the study's {}. If the program reads that, \
         put this in [model]:\n    copy = {:?}\n",
        some_of(&names),
        [&spec.copy[..], &found].concat()
    ))
}

/// A `path` without a leading `./`.
fn from_top(path: &Path) -> &Path {
    path.strip_prefix(".").unwrap_or(path)
}

/// Offers entries of `[model.outputs]` for the outputs that were `unread`.
fn entries(
    spec: &CommandSpec,
    contents: &Contents,
    printout: &Printout,
    unread: &[usize],
) -> String {
    let files = written_files(printout.folder, contents);
    let mut advice = String::new();
    if !files.is_empty() {
        let names = Vec::from_iter(files.iter().map(|file| file.display().to_string()));
        let _ = writeln!(advice, "It wrote {}.", some_of(&names));
    }
    let sources =
        [None].into_iter().chain(files.iter().take(MOST_OFFERS).map(|file| Some(&**file)));
    let mut offers = Vec::from_iter(sources.flat_map(|file| offers(printout, file)));
    let mut lines = Vec::new();
    for name in unread.iter().map(|&output| &spec.outputs[output]) {
        let likeness = |offer: &Offer| likeness(name, &offer.label);
        let best = (0..offers.len())
            .rev()
            .max_by(|&a, &b| likeness(&offers[a]).total_cmp(&likeness(&offers[b])));
        if let Some(best) = best.filter(|&best| likeness(&offers[best]) >= 0.8) {
            let mut line = offers.remove(best).line(name);
            // The likest name may be another quantity's, such as a limit in the banner.
            for rival in offers.iter().filter(|offer| likeness(offer) > 1.0).take(MOST_RIVALS) {
                let _ = write!(line, "    # or: {}", rival.line(name).trim_start());
            }
            lines.push(line);
        }
    }
    if lines.len() < unread.len() {
        let is_new = |offer: &&Offer| !spec.outputs.contains(&offer.label);
        lines.extend(
            offers.iter().filter(is_new).take(MOST_OFFERS).map(|offer| offer.line(&offer.label)),
        );
    }
    if !lines.is_empty() {
        let place = if spec.readings.is_empty() { ", in place of `outputs`" } else { "" };
        let _ = write!(
            advice,
            "These entries would read what it gave{place}:\n    [model.outputs]\n{}",
            lines.concat()
        );
    }
    advice
}

impl Offer {
    fn line(&self, name: &str) -> String {
        let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        let name = if is_bare { name.to_owned() } else { format!("{name:?}") };
        format!("    {name} = {{ {} }}   # {}\n", self.keys, self.value)
    }
}

/// At least 0.8 for names that are alike, and over 1 if one is a word of the other.
fn likeness(name: &str, label: &str) -> f64 {
    let (name, label) = (name.to_lowercase(), label.to_lowercase());
    let has_word =
        |text: &str, word: &str| text.split(|c: char| !c.is_alphanumeric()).any(|w| w == word);
    f64::from(has_word(&label, &name) || has_word(&name, &label) || name == label)
        + strsim::jaro_winkler(&name, &label)
}

/// The files that a run added to its `folder`, and to the folders directly in it.
fn written_files(folder: &Path, contents: &Contents) -> Vec<PathBuf> {
    let list = |place: &Path| {
        let entries = fs::read_dir(folder.join(place)).into_iter().flatten().flatten();
        Vec::from_iter(entries.map(|entry| place.join(entry.file_name())))
    };
    let mut files = list(Path::new(""));
    files.extend(files.clone().iter().flat_map(|place| list(place)));
    files.retain(|file| folder.join(file).is_file() && !contents.holds(file));
    files.sort();
    files
}

/// What could be read from a `file`, or from standard output.
fn offers(printout: &Printout, file: Option<&Path>) -> Vec<Offer> {
    let Ok(text) = printout.text(file, MOST_BYTES as usize) else { return Vec::new() };
    let from = file.map(|file| format!("file = {file:?}, ")).unwrap_or_default();
    let offer = |label: &str, key: &str, value: f64| Offer {
        label: label.into(),
        keys: format!("{from}{key} = {label:?}"),
        value: number_text(value),
    };
    if let Ok(document) = json::parse(&text).as_ref().map(json::keyed_numbers)
        && !document.is_empty()
    {
        return document.iter().map(|(key, value)| offer(key, "key", *value)).collect();
    }
    let labelled = labelled_numbers(&text).into_iter();
    let mut offers = Vec::from_iter(labelled.map(|(label, value)| offer(label, "after", value)));
    let stem = file.and_then(Path::file_stem).map_or("y".into(), |stem| stem.to_string_lossy());
    let table = (!text.is_cut()).then(|| printout.table(file, true).ok()).flatten();
    // Lines such as `gain = 47` can pass for a table too, but not for one of numbers alone.
    let is_plain = |table: &Table| table.columns.iter().all(|column| column.len() > 1);
    if let Some(table) = table.filter(|table| offers.is_empty() || is_plain(table)) {
        offers.extend(columns(&table, &from, &stem));
    }
    offers
}

/// A table of several lines is offered as series along its first column.
fn columns(table: &Table, from: &str, stem: &str) -> Vec<Offer> {
    let heading = |column: usize| table.headings.as_ref().map(|headings| &headings[column]);
    let name = |column| {
        heading(column).map_or(table.numbers[column].to_string(), |name| format!("{name:?}"))
    };
    let has_axis = table.columns.len() > 1 && table.columns[0].len() > 1;
    let offer = |(column, values): (usize, &Vec<f64>)| {
        let (take, value) = match values[..] {
            [] => return None,
            _ if !has_axis && table.footer.is_some() => return None,
            [.., last] if !has_axis => ("reduce = \"last\"".into(), number_text(last)),
            _ => (format!("axis = {}", name(0)), format!("a series of {} points", values.len())),
        };
        let label =
            heading(column).cloned().unwrap_or_else(|| format!("{stem}_{}", table.numbers[column]));
        Some(Offer { label, keys: format!("{from}column = {}, {take}", name(column)), value })
    };
    table.columns.iter().enumerate().skip(has_axis.into()).filter_map(offer).collect()
}
