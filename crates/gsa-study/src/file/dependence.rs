//! The `[dependence]` table.

use std::collections::HashMap;
use std::path::Path;

use gsa_stats::Inputs;
use serde_json::{Value as Json, json};

use super::node::{Node, Value};
use crate::diagnostic::{Diagnostic, suggest};
use crate::{Warning, matrix};

/// Returns the correlated inputs, and the table in a form that needs no other file.
pub(super) fn read(
    table: &Node,
    inputs: Inputs,
    directory: &Path,
    notices: &mut Vec<Warning>,
) -> Result<(Inputs, Json), Diagnostic> {
    table.only_keys("[dependence]", &["correlation", "pairs"])?;
    let [node] = table.entries()? else {
        return Err(table.diagnostic("[dependence] needs one of `correlation` and `pairs`"));
    };
    let mut matrix = Matrix::identity(&inputs);
    match (&*node.key, &node.value) {
        ("pairs", _) => matrix.set_pairs(node)?,
        (_, Value::Text(path)) => matrix.set_from_file(node, &directory.join(path), notices)?,
        _ => {
            let lines = node.array()?.iter().map(Node::numbers).collect::<Result<Vec<_>, _>>()?;
            let order = matrix.order_for(lines.len(), node)?;
            matrix.set_lines(&lines, &order, &order, node)?;
        }
    }
    let (pairs, entries) = (matrix.pairs(), matrix.entries);
    let inputs =
        inputs.with_correlation(&entries).map_err(|error| node.diagnostic(error.to_string()))?;
    Ok((inputs, json!({ "pairs": pairs })))
}

struct Matrix<'a> {
    inputs: &'a Inputs,
    positions: HashMap<&'a str, usize>,
    entries: Vec<f64>,
}

impl<'a> Matrix<'a> {
    fn identity(inputs: &'a Inputs) -> Self {
        let positions: HashMap<_, _> =
            inputs.as_slice().iter().map(|input| input.name.as_str()).zip(0..).collect();
        let mut entries = vec![0.0; positions.len().pow(2)];
        entries.iter_mut().step_by(positions.len() + 1).for_each(|entry| *entry = 1.0);
        Self { inputs, positions, entries }
    }

    fn position(&self, name: &str, node: &Node) -> Result<usize, Diagnostic> {
        let names = self.inputs.as_slice().iter().map(|input| input.name.as_str());
        let unknown =
            || node.diagnostic(format!("there is no input `{name}`; {}", suggest(name, names)));
        self.positions.get(name).copied().ok_or_else(unknown)
    }

    fn set_pairs(&mut self, node: &Node) -> Result<(), Diagnostic> {
        let (side, mut seen) = (self.positions.len(), HashMap::new());
        for pair in node.array()? {
            let Ok([a, b, correlation]) = pair.array() else {
                return Err(pair.diagnostic(
                    "a pair is two names and their correlation: [\"x1\", \"x3\", 0.5]",
                ));
            };
            let (i, j) = (self.position(a.text()?, a)?, self.position(b.text()?, b)?);
            let correlation =
                correlation.number_where("a correlation from -1 to 1", |r| r.abs() <= 1.0)?;
            if i == j {
                return Err(pair.diagnostic("a pair needs two different inputs"));
            }
            if seen
                .insert((i.min(j), i.max(j)), correlation)
                .is_some_and(|earlier| earlier != correlation)
            {
                return Err(
                    pair.diagnostic("this pair already has another correlation; remove one")
                );
            }
            (self.entries[i * side + j], self.entries[j * side + i]) = (correlation, correlation);
        }
        Ok(())
    }

    fn set_from_file(
        &mut self,
        node: &Node,
        path: &Path,
        notices: &mut Vec<Warning>,
    ) -> Result<(), Diagnostic> {
        let table = matrix::read(path).map_err(|error| node.diagnostic(error.to_string()))?;
        let inputs: Vec<_> = self.inputs.as_slice().iter().map(|input| &input.name).collect();
        let named = |names: &Vec<String>| {
            matrix::places(names, &inputs)
                .map_err(|problem| node.diagnostic(format!("there is {problem}")))
        };
        let columns = match matrix::column_names(&table, &inputs).or(table.labels.as_ref()) {
            Some(names) => named(names)?,
            None => self.order_for(table.lines.len(), node)?,
        };
        let lines = table.labels.as_ref().map_or_else(|| Ok(columns.clone()), named)?;
        let mut sorted = [lines.clone(), columns.clone()];
        sorted.iter_mut().for_each(|order| order.sort_unstable());
        if sorted[0] != sorted[1] {
            return Err(node
                .diagnostic("the table's lines and columns must name the same inputs, once each"));
        }
        self.set_lines(&table.lines, &lines, &columns, node)?;
        matrix::mirror(&mut self.entries, inputs.len());
        notices.extend(table.notices.iter().map(|notice| Warning::new("file-form", notice)));
        Ok(())
    }

    /// The inputs of a matrix without names: all of them, or those that are not constant.
    fn order_for(&self, side: usize, node: &Node) -> Result<Vec<usize>, Diagnostic> {
        let all: Vec<usize> = (0..self.positions.len()).collect();
        let varying: Vec<usize> =
            all.iter().copied().filter(|&i| self.inputs.factor_of()[i].is_some()).collect();
        let needed = varying.len();
        let wrong = || {
            node.diagnostic(format!(
                "the correlation matrix has {side} lines, but {needed} inputs vary"
            ))
        };
        [all, varying].into_iter().find(|order| order.len() == side).ok_or_else(wrong)
    }

    fn set_lines(
        &mut self,
        values: &[Vec<f64>],
        lines: &[usize],
        columns: &[usize],
        node: &Node,
    ) -> Result<(), Diagnostic> {
        if let Some(line) =
            values.iter().find(|line| line.len() != values.len() || line.len() != columns.len())
        {
            let (height, width) = (values.len(), line.len());
            return Err(node.diagnostic(format!("the correlation matrix must be square, but has {height} lines and one of {width} numbers")));
        }
        for (&i, line) in lines.iter().zip(values) {
            columns
                .iter()
                .zip(line)
                .for_each(|(&j, &r)| self.entries[i * self.positions.len() + j] = r);
        }
        Ok(())
    }

    fn pairs(&self) -> Vec<Json> {
        let (inputs, side) = (self.inputs.as_slice(), self.positions.len());
        let below =
            (0..side).flat_map(|i| (i + 1..side).map(move |j| (i, j, self.entries[j * side + i])));
        below
            .filter(|&(.., r)| r != 0.0)
            .map(|(i, j, r)| json!([inputs[i].name, inputs[j].name, r.clamp(-1.0, 1.0)]))
            .collect()
    }
}
