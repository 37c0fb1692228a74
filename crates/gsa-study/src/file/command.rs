//! The `[model]` table of a program.

use std::path::{Path, PathBuf};

use gsa_runner::CommandSpec;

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
    "output_file",
    "seed_column",
];

/// The files that it names are not looked at yet: `sample` and `analyze` do not need them.
pub(super) fn read(
    table: &Node,
    inputs: &[&str],
    directory: &Path,
) -> Result<CommandSpec, Diagnostic> {
    const PLACE: &str = "a command's [model]";
    table.only_keys(PLACE, KEYS)?;
    let command = table.require(PLACE, "command")?;
    command.array().map_err(|_| {
        command
            .expected("a list of words such as [\"python3\", \"sim.py\"], as no shell is involved")
    })?;
    let outputs = table.require(PLACE, "outputs")?.texts()?;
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
    spec.template = table.read("template", path)?;
    spec.output_file = table.read("output_file", path)?;
    spec.seed_column = table.read("seed_column", Node::flag)?.unwrap_or(false);
    Ok(spec)
}
