//! A study that has been read but not yet checked.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gsa_stats::{Distribution, Input, Inputs};
use gsa_tables::ParameterFile;
use serde_json::Value as Json;

use super::inputs::CustomDistributions;
use super::model::Builtin;
use super::node::{Node, Value};
use super::{ModelKind, Settings, StudyModel, dependence, inputs, salib};
use crate::diagnostic::{Diagnostic, SourceText, Span};
use crate::{Error, Study, Warning, words};

const MAX_BYTES: usize = 16 << 20;

/// A study that can still be changed, as flags change a file. [`build`](Self::build) checks it.
#[derive(Clone, Debug)]
pub struct Draft {
    root: Node,
    text: Arc<SourceText>,
    directory: PathBuf,
    customs: CustomDistributions,
    notices: Vec<Warning>,
    pub(crate) is_parameter_file: bool,
}

/// A draft without inputs, on which to [`set`](Draft::set) keys for [`analyze`](crate::analyze).
impl Default for Draft {
    fn default() -> Self {
        Self::new(Node::new("the study", Value::Table(Vec::new())), SourceText::default())
    }
}

impl Draft {
    /// Reads a study file, or a SALib parameter file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is over 16 MB, or is neither.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let read = File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| Error::Input(format!("cannot read the study {name}: {error}")))?;
        check_size(&name, bytes.len())?;
        let named_toml = path.extension().is_some_and(|e| e.eq_ignore_ascii_case("toml"));
        let mut content = gsa_tables::decode_text(&bytes);
        // A workbook or a packed file has no lines to quote, and may have a `[` anywhere.
        if content.contains('\0') && !named_toml {
            content.clear();
        }

        let opens_table = |line: &str| line.trim_start().starts_with('[');
        let is_toml = named_toml || content.lines().any(opens_table);
        let text = SourceText { name, content };
        let draft =
            if is_toml { Self::parse(text)? } else { Self::from_parameter_file(path, text)? };
        Ok(draft.in_directory(path.parent().unwrap_or(Path::new(""))))
    }

    /// Reads the text of a study file.
    ///
    /// # Errors
    ///
    /// If it is over 16 MB, or not TOML.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        check_size("the study", text.len())?;
        Self::parse(SourceText { name: "study".into(), content: text.into() })
    }

    /// Takes the study file's tables as JSON, such as the `study` of a result.
    pub fn from_json(study: &Json) -> Self {
        Self::new(Node::from_json("the study", study, &None), SourceText::default())
    }

    /// The entry of `[inputs]` for an input as SALib states it: a distribution and its numbers.
    ///
    /// # Errors
    ///
    /// If SALib has no such distribution, or it takes other numbers.
    pub fn salib_input(dist: &str, numbers: &[f64], group: Option<&str>) -> Result<Json, Error> {
        salib::input(dist, numbers, group).map_err(Error::Input)
    }

    fn new(root: Node, text: SourceText) -> Self {
        Self {
            root,
            text: text.into(),
            directory: PathBuf::new(),
            customs: CustomDistributions::new(),
            notices: Vec::new(),
            is_parameter_file: false,
        }
    }

    fn parse(text: SourceText) -> Result<Self, Error> {
        let root = Node::parse_toml(&text.content).map_err(|diagnostic| text.error(diagnostic))?;
        Ok(Self::new(root, text))
    }

    fn from_parameter_file(path: &Path, text: SourceText) -> Result<Self, Error> {
        let file = ParameterFile::read(path)?;
        let offset = |line: &str| line.as_ptr() as usize - text.content.as_ptr() as usize;
        let lines: Vec<_> =
            text.content.lines().map(|line| offset(line)..offset(line) + line.len()).collect();
        let mut entries = Vec::new();
        for parameter in &file.parameters {
            let span: Span = lines.get(parameter.line as usize - 1).cloned();
            let dist = parameter.dist.as_deref().unwrap_or("unif");
            let input = salib::input(dist, &parameter.numbers, parameter.group.as_deref())
                .map_err(|message| {
                    text.error(Diagnostic::at(
                        &span,
                        format!("input `{}`: {message}", parameter.name),
                    ))
                })?;
            entries.push(Node::from_json(&parameter.name, &input, &span));
        }
        let root =
            Node::new("the study", Value::Table(vec![Node::new("inputs", Value::Table(entries))]));
        let notices =
            file.notices.into_iter().map(|notice| Warning::new("file-form", notice)).collect();
        Ok(Self { notices, is_parameter_file: true, ..Self::new(root, text) })
    }

    /// Takes relative paths in the study from this folder, and not from the working one.
    #[must_use]
    pub fn in_directory(self, directory: impl Into<PathBuf>) -> Self {
        Self { directory: directory.into(), ..self }
    }

    /// Sets a key of `[analysis]`, over what the study says.
    #[must_use]
    pub fn set(mut self, key: &str, value: impl Into<Json>) -> Self {
        let stated = self.root.get("analysis").cloned();
        let mut analysis =
            stated.unwrap_or_else(|| Node::new("analysis", Value::Table(Vec::new())));
        analysis.insert(Node::from_json(key, &value.into(), &None));
        self.root.insert(analysis);
        self
    }

    /// Supplies the distribution of an input stated as `{ dist = "custom", description = "…" }`.
    #[must_use]
    pub fn with_distribution(mut self, input: &str, distribution: Distribution) -> Self {
        self.customs.insert(input.into(), distribution);
        self
    }

    /// Checks everything that does not depend on the design.
    ///
    /// # Errors
    ///
    /// [`Error::Input`], pointing at the first line at fault.
    pub fn build(self) -> Result<Study, Error> {
        self.interpret().map_err(|diagnostic| self.text.error(diagnostic))
    }

    /// Whether it is meant to have inputs, and is more than keys, tests and dependence.
    pub(crate) fn is_study(&self) -> bool {
        let is_setting =
            |node: &Node| ["analysis", "tests", "dependence"].contains(&node.key.as_str());
        !self.root.entries().is_ok_and(|entries| entries.iter().all(is_setting))
    }

    pub(crate) fn has_dependence(&self) -> bool {
        self.root.get("dependence").is_some()
    }

    /// Sets one of the study's tables.
    pub(crate) fn with_table(mut self, key: &str, table: &Json) -> Self {
        self.root.insert(Node::from_json(key, table, &None));
        self
    }

    /// Checks the keys of `[analysis]` and the tests, which need no inputs.
    pub(crate) fn settings(&self) -> Result<Settings, Error> {
        Settings::read(&self.root, &self.text).map_err(|diagnostic| self.text.error(diagnostic))
    }

    fn interpret(&self) -> Result<Study, Diagnostic> {
        let root = &self.root;
        root.only_keys("the study", &["inputs", "model", "analysis", "dependence", "tests"])?;
        let mut json = root.to_json();

        let builtin = root.read("model", Builtin::read)?.flatten();
        let defaults = builtin.as_ref().map(Builtin::inputs);
        let (inputs, descriptions): (Vec<Input>, _) =
            inputs::read(root.get("inputs"), defaults, &self.customs)?.into_iter().unzip();
        let at_fault = root.get("inputs").unwrap_or(root);
        if inputs.is_empty() {
            return Err(at_fault.diagnostic(
                "the study has no inputs; list them under [inputs], such as x = [0, 1]",
            ));
        }
        let mut inputs =
            Inputs::new(inputs).map_err(|error| at_fault.diagnostic(error.to_string()))?;
        let mut notices = self.notices.clone();
        if let Some(table) = root.get("dependence") {
            (inputs, json["dependence"]) =
                dependence::read(table, inputs, &self.directory, &mut notices)?;
        }

        let categories = inputs::categories(root.get("inputs"));
        let read_model = |table| {
            let (text, directory) = (&self.text.content, &self.directory);
            StudyModel::read(table, builtin, (&inputs, &categories), text, directory)
        };
        let mut model = root.read("model", read_model)?;
        let settings = Settings::read(root, &self.text)?;
        if let Some(StudyModel { kind: ModelKind::Command(spec), .. }) = &mut model {
            spec.is_seeded = settings.noisy;
        }
        for test in &settings.tests {
            test.hypothesis(inputs.factor_names())?;
        }

        notices.extend(self.constants_notice(&inputs));
        notices.extend(model.as_ref().and_then(|model| model.unused_inputs_notice(&inputs)));
        Ok(Study { inputs, descriptions, categories, model, settings, notices, json })
    }

    /// Tells of inputs that were given a distribution, but one without spread.
    fn constants_notice(&self, inputs: &Inputs) -> Option<Warning> {
        let is_constant = |node: &&Node| {
            node.number().is_err()
                && inputs.as_slice().iter().any(|input| {
                    input.name == node.key && input.distribution.as_constant().is_some()
                })
        };
        let names: Vec<_> = self
            .root
            .get("inputs")?
            .entries()
            .ok()?
            .iter()
            .filter(is_constant)
            .map(|n| &n.key)
            .collect();
        let message = format!(
            "Taken as constant and not analysed, for having one value only: {}.",
            words::list(&names)
        );
        (!names.is_empty()).then(|| Warning::new("constant-input", message))
    }
}

fn check_size(name: &str, bytes: usize) -> Result<(), Error> {
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    Err(Error::Input(format!(
        "{name} is over the limit of 16 MB for a study file; move a correlation matrix to a table of \
         its own, or a long formula to a program"
    )))
}
