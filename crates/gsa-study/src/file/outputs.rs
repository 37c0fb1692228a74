//! The `[model.outputs]` table of a program.

use std::path::PathBuf;

use gsa_runner::{Column, Reading, Reduce, Rule, Selection, Take};

use super::node::Node;
use crate::diagnostic::Diagnostic;

/// Each says where the output stands, and an entry has at most one.
const RULES: [&str; 4] = ["after", "regex", "key", "column"];
/// The points of a series that are analysed, unless its entry says otherwise.
const DEFAULT_POINTS: usize = 200;

/// How the output of an `entry` is read, and for a series which of its points are analysed.
pub(super) fn read(entry: &Node) -> Result<(Reading, Option<Selection>), Diagnostic> {
    let name = &entry.key;
    entry.entries().map_err(|_| entry.expected("a table such as { after = \"gain\" }"))?;
    let others = ["file", "reduce", "axis", "range", "points"];
    entry.only_keys(&format!("the output `{name}`"), &[&RULES[..], &others].concat())?;
    let rule = match RULES.iter().filter_map(|key| entry.get(key)).collect::<Vec<_>>()[..] {
        [] => Rule::LastLine,
        [node] => match &*node.key {
            "after" => Rule::After(node.text()?.into()),
            "regex" => Rule::Regex(node.text()?.into()),
            "key" => Rule::Key(node.text()?.into(), take(entry, |axis| Ok(axis.text()?.into()))?),
            _ => Rule::Column(column(node)?, take(entry, column)?.unwrap_or(Take::Series(None))),
        },
        [first, second, ..] => {
            let mut message =
                format!("`{name}` has both `{}` and `{}`; keep one", first.key, second.key);
            if second.key == "column" {
                message += ". `column` finds a printed table by itself";
            }
            return Err(Diagnostic::at(&second.key_span, message));
        }
    };
    let file = entry.read("file", |node| node.text().map(PathBuf::from))?;
    let reading = Reading { file, rule };
    if !matches!(reading.rule, Rule::Key(..) | Rule::Column(..)) {
        refuse_keys(entry, ["reduce", "axis"], "needs a `column` or a `key`")?;
    }
    if let Some(fault) = reading.fault() {
        return Err(entry.diagnostic(fault));
    }
    if !reading.is_series() {
        refuse_keys(entry, ["range", "points"], "is for a series, which has an `axis`")?;
        return Ok((reading, None));
    }
    let selection = Selection {
        range: entry.read("range", range)?.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]),
        most_points: entry.read("points", |node| node.whole(2))?.unwrap_or(DEFAULT_POINTS),
    };
    Ok((reading, Some(selection)))
}

fn take<Axis>(
    entry: &Node,
    read_axis: impl Fn(&Node) -> Result<Axis, Diagnostic>,
) -> Result<Option<Take<Axis>>, Diagnostic> {
    let Some(reduce) = entry.get("reduce") else {
        return entry.read("axis", |axis| Ok(Take::Series(Some(read_axis(axis)?))));
    };
    refuse_keys(entry, ["axis"], "makes a series, and `reduce` one number; keep one")?;
    Ok(Some(Take::One(Reduce::ALL[reduce.one_of(Reduce::ALL.map(Reduce::name))?])))
}

fn column(node: &Node) -> Result<Column, Diagnostic> {
    let named = node.text().map(|name| Column::Named(name.into()));
    let column = named.or_else(|_| node.whole(1).map(Column::Numbered));
    column.map_err(|_| node.expected("a column's name, or its number from 1"))
}

fn range(node: &Node) -> Result<[f64; 2], Diagnostic> {
    match node.numbers().as_deref() {
        Ok(&[a, b]) if a != b => Ok([a.min(b), a.max(b)]),
        _ => Err(node.expected("the two ends of a part of the axis, such as [0, 10]")),
    }
}

fn refuse_keys<const N: usize>(entry: &Node, keys: [&str; N], why: &str) -> Result<(), Diagnostic> {
    match keys.iter().find_map(|key| entry.get(key)) {
        Some(node) => Err(Diagnostic::at(&node.key_span, format!("`{}` {why}", node.key))),
        None => Ok(()),
    }
}
