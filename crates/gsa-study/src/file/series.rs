//! The key `series`: outputs, or columns of a table, that are the points of one curve.

use super::node::{Node, Value};
use crate::diagnostic::{Diagnostic, Span};

/// A series as the study states it. Its outputs are looked up once their names are known.
#[derive(Clone, Debug)]
pub(crate) struct StatedSeries {
    pub(crate) name: Option<String>,
    /// Names, ranges such as `d0:d99`, or the text that numbered names start with.
    pub(crate) columns: Vec<String>,
    pub(crate) axis: Option<String>,
    pub(crate) places: Option<Vec<f64>>,
    pub(crate) span: Span,
}

impl StatedSeries {
    /// From a table of names, or from texts such as `depth=d0:d99`.
    pub(super) fn read_all(node: &Node) -> Result<Vec<Self>, Diagnostic> {
        match &node.value {
            Value::Table(entries) => entries.iter().map(Self::from_entry).collect(),
            Value::Text(_) | Value::Array(_) => {
                node.one_or_more()?.iter().map(Self::from_text).collect()
            }
            _ => Err(node.expected("a name and its columns, such as \"depth=d0:d99\"")),
        }
    }

    fn new(node: &Node, name: Option<&str>, columns: &[&str]) -> Self {
        let columns = columns.iter().map(|text| text.trim().into()).collect();
        Self {
            name: name.map(Into::into),
            columns,
            axis: None,
            places: None,
            span: node.span.clone(),
        }
    }

    fn from_text(node: &Node) -> Result<Self, Diagnostic> {
        let text = node.text()?;
        // Columns can be called `t=0` and so on, and `t=0:t=9` is then a range without a name.
        let is_name = |&(name, rest): &(&str, &str)| {
            !name.trim().is_empty() && !rest.contains(&format!(":{name}="))
        };
        Ok(match text.split_once('=').filter(is_name) {
            Some((name, columns)) => Self::new(node, Some(name.trim()), &[columns]),
            None => Self::new(node, None, &[text]),
        })
    }

    fn from_entry(node: &Node) -> Result<Self, Diagnostic> {
        const PLACE: &str = "a series";
        let Value::Table(_) = node.value else {
            return Ok(Self::new(node, Some(&node.key), &node.texts()?));
        };
        node.only_keys(PLACE, &["columns", "axis", "at"])?;
        Ok(Self {
            axis: node.read("axis", Node::text)?.map(Into::into),
            places: node.read("at", Node::numbers)?,
            ..Self::new(node, Some(&node.key), &node.require(PLACE, "columns")?.texts()?)
        })
    }
}
