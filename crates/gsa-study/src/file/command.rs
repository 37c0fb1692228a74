//! The `[model]` table of a program.

use std::path::{Path, PathBuf};

use gsa_runner::{CommandSpec, Keep, Selection};

use super::node::Node;
use crate::diagnostic::Diagnostic;

const KEYS: &[&str] = &[
    "command",
    "outputs",
    "timeout",
    "retries",
    "jobs",
    "chunk",
    "watch",
    "template",
    "delimiters",
    "copy",
    "keep",
    "output_file",
    "seed_column",
];

const KEEP: [(&str, Keep); 3] =
    [("none", Keep::None), ("failed", Keep::Failed), ("all", Keep::All)];

/// The command, and which points of each of its series are analysed.
///
/// The files that it names are not looked at yet: `sample` and `analyze` do not need them.
pub(super) fn read(
    table: &Node,
    inputs: &[&str],
    directory: &Path,
) -> Result<(CommandSpec, Vec<Selection>), Diagnostic> {
    const PLACE: &str = "a command's [model]";
    table.only_keys(PLACE, KEYS)?;
    let command = table.require(PLACE, "command")?;
    command.array().map_err(|_| {
        command
            .expected("a list of words such as [\"python3\", \"sim.py\"], as no shell is involved")
    })?;
    let outputs = table.require(PLACE, "outputs")?;
    let entries = outputs.entries().unwrap_or_default();
    let outputs = match entries {
        [] => outputs.texts()?,
        _ => entries.iter().map(|entry| entry.key.as_str()).collect(),
    };
    let mut spec = CommandSpec::new(command.texts()?, directory, inputs.iter().copied(), outputs);
    let path = |node: &Node| node.text().map(PathBuf::from);
    spec.timeout = table.read("timeout", Node::number)?;
    spec.retries = table.read("retries", |node| node.whole(0))?.unwrap_or(0);
    spec.jobs = table.read("jobs", |node| node.whole(1))?;
    spec.chunk = table.read("chunk", |node| node.whole(1))?;
    let paths = |node: &Node| {
        if node.array().is_ok_and(<[_]>::is_empty) {
            Ok(Vec::new())
        } else {
            node.one_or_more()?.iter().map(path).collect()
        }
    };
    spec.watch = table.read("watch", paths)?.unwrap_or_default();
    let mut templates = table.read("template", paths)?.unwrap_or_default().into_iter();
    (spec.template, spec.more_templates) = (templates.next(), templates.collect());
    spec.delimiters = table.read("delimiters", |node| match node.array() {
        Ok([open, close]) => Ok([open.text()?.into(), close.text()?.into()]),
        _ => Err(node.expected("two marks, such as [\"<<\", \">>\"]")),
    })?;
    spec.copy = table.read("copy", paths)?.unwrap_or_default();
    let keep = table.read("keep", |node| node.one_of(KEEP.map(|(word, _)| word)))?;
    spec.keep = keep.map_or(Keep::None, |place| KEEP[place].1);
    spec.output_file = table.read("output_file", path)?;
    spec.seed_column = table.read("seed_column", Node::flag)?.unwrap_or(false);
    let mut series = Vec::new();
    for entry in entries {
        let (reading, selection) = super::outputs::read(entry)?;
        spec.readings.push(reading);
        series.extend(selection);
    }
    Ok((spec, series))
}
