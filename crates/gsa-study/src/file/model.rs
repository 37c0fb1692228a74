//! The `[model]` table.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use gsa_core::Model;
use gsa_formula::{Formula, FormulaError};
use gsa_models::{CellFate, GFunction, Ishigami, PhageLambda, PlateBuckling};
use gsa_runner::{CommandSpec, Reading, Selection};
use gsa_stats::{Input, Inputs};

use super::node::Node;
use crate::categories::Categories;
use crate::diagnostic::{Diagnostic, Span};
use crate::{Warning, words};

/// The built-in models, and their parameters.
const BUILTINS: [(&str, &[&str]); 5] = [
    ("ishigami", &["a", "b"]),
    ("g-function", &["a"]),
    ("plate-buckling", &[]),
    ("cell-fate", &[]),
    ("phage-lambda", &[]),
];

#[derive(Clone)]
pub(crate) struct StudyModel {
    pub(crate) kind: ModelKind,
    /// A series stands here by its own name, since only a run can tell its points.
    pub(crate) output_names: Vec<String>,
    /// Which points of each of a command's series are analysed.
    pub(crate) series: Vec<Selection>,
    unused_inputs: Vec<usize>,
    /// Where each key of the table stands.
    spans: HashMap<String, Span>,
}

#[derive(Clone)]
pub(crate) enum ModelKind {
    InProcess(Arc<dyn Model + Send>),
    Command(Box<CommandSpec>),
}

/// A built-in model. It is read before `[inputs]`, because it brings default inputs.
pub(super) struct Builtin(Arc<dyn gsa_models::Builtin>);

impl Builtin {
    /// `None` if the model is of another kind.
    pub(super) fn read(table: &Node) -> Result<Option<Self>, Diagnostic> {
        let kinds = ["formula", "builtin", "command"];
        match table
            .entries()?
            .iter()
            .filter(|entry| kinds.contains(&&*entry.key))
            .collect::<Vec<_>>()[..]
        {
            [kind] if kind.key == "builtin" => {}
            [_] => return Ok(None),
            [] => {
                table.only_keys("[model]", &[&kinds[..], &["outputs"]].concat())?;
                return Err(
                    table.diagnostic("[model] needs one of `formula`, `builtin` and `command`")
                );
            }
            [first, second, ..] => {
                let message =
                    format!("[model] has both `{}` and `{}`; keep one", first.key, second.key);
                return Err(Diagnostic::at(&second.key_span, message));
            }
        }
        let (name, parameters) = BUILTINS
            [table.require("[model]", "builtin")?.one_of(BUILTINS.map(|(name, _)| name))?];
        table.only_keys(&format!("the `{name}` model"), &[parameters, &["builtin"]].concat())?;
        let locate = |message: String| table.get("a").unwrap_or(table).diagnostic(message);
        let or = |key: &str, default: f64| {
            Ok::<_, Diagnostic>(table.read(key, Node::number)?.unwrap_or(default))
        };
        Ok(Some(Self(match name {
            "ishigami" => Arc::new(
                Ishigami::new(or("a", 7.0)?, or("b", 0.1)?).map_err(|e| locate(e.to_string()))?,
            ),
            "g-function" => match table.read("a", Node::numbers)? {
                Some(a) => Arc::new(GFunction::new(a).map_err(|e| locate(e.to_string()))?),
                None => Arc::new(GFunction::default()),
            },
            "plate-buckling" => Arc::new(PlateBuckling::default()),
            "cell-fate" => Arc::new(CellFate::default()),
            _ => Arc::new(PhageLambda::default()),
        })))
    }

    pub(super) fn inputs(&self) -> Vec<Input> {
        self.0.inputs()
    }
}

impl StudyModel {
    pub(super) fn read(
        table: &Node,
        builtin: Option<Builtin>,
        (inputs, categories): (&Inputs, &Categories),
        text: &str,
        directory: &Path,
    ) -> Result<Self, Diagnostic> {
        let spans =
            table.entries()?.iter().map(|node| (node.key.clone(), node.span.clone())).collect();
        if let Some(Builtin(model)) = builtin {
            if !categories.is_empty() {
                return Err(table.diagnostic("a built-in model takes numbers, and no categories"));
            }
            return Ok(Self {
                output_names: model.output_names(),
                series: Vec::new(),
                kind: ModelKind::InProcess(model),
                unused_inputs: Vec::new(),
                spans,
            });
        }
        let names: Vec<&str> = inputs.as_slice().iter().map(|input| input.name.as_str()).collect();
        let categories: Vec<&[String]> = names.iter().map(|name| categories.of(name)).collect();
        let Some(node) = table.get("formula") else {
            let (mut spec, series) = super::command::read(table, &names, directory)?;
            spec.categories = categories.iter().map(|words| words.to_vec()).collect();
            return Ok(Self {
                output_names: spec.outputs.clone(),
                series,
                kind: ModelKind::Command(Box::new(spec)),
                unused_inputs: Vec::new(),
                spans,
            });
        };
        table.only_keys("a formula's [model]", &["formula", "outputs"])?;
        let (source, outputs) = (node.text()?, table.read("outputs", Node::texts)?);
        let formula =
            Formula::parse_with_categories(source, &names, &categories, outputs.as_deref());
        let formula = formula.map_err(|error| {
            let whole =
                &table.get("outputs").filter(|_| error.span().is_none()).unwrap_or(node).span;
            Diagnostic::at(
                &span_in_file(&error, source, node, text).or(whole.clone()),
                error.to_string(),
            )
        })?;
        let (output_names, unused_inputs) =
            (formula.output_names().to_vec(), formula.unused_inputs());
        Ok(Self {
            kind: ModelKind::InProcess(Arc::new(formula)),
            output_names,
            series: Vec::new(),
            unused_inputs,
            spans,
        })
    }

    /// The name of each series, and how it is read.
    pub(crate) fn series_readings(&self) -> impl Iterator<Item = (&String, &Reading)> {
        let readings = match &self.kind {
            ModelKind::Command(spec) => &spec.readings[..],
            ModelKind::InProcess(_) => &[],
        };
        self.output_names.iter().zip(readings).filter(|(_, reading)| reading.is_series())
    }

    /// A diagnostic that points at `key`.
    pub(crate) fn diagnostic(&self, key: &str, message: String) -> Diagnostic {
        Diagnostic::at(self.spans.get(key).unwrap_or(&None), message)
    }

    pub(super) fn unused_inputs_notice(&self, inputs: &Inputs) -> Option<Warning> {
        let varying =
            self.unused_inputs.iter().filter(|&&input| inputs.factor_of()[input].is_some());
        let names: Vec<_> = varying.map(|&input| &inputs.as_slice()[input].name).collect();
        let message = format!("No output's formula uses {}.", words::join(&names, "or", 8));
        (!names.is_empty()).then(|| Warning::new("unused-input", message))
    }
}

/// Where a formula's error stands in the file. TOML's quoting hides the offset, so the formula, or
/// failing that the line at fault, is looked for in the file's text.
fn span_in_file(error: &FormulaError, source: &str, node: &Node, text: &str) -> Span {
    let (span, quoted) = (error.span()?, node.span.clone()?);
    let line_start = source.get(..span.start)?.rfind('\n').map_or(0, |newline| newline + 1);
    let line = source[line_start..].lines().next().unwrap_or_default();
    let raw = text.get(quoted.clone())?;
    let (found, origin) =
        raw.find(source).map(|at| (at, 0)).or_else(|| Some((raw.find(line)?, line_start)))?;
    let start = quoted.start + found + span.start - origin;
    Some(start..quoted.end.min(start + span.len()))
}
