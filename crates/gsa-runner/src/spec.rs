//! How to call a program.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use crate::contents::is_same_place;
use crate::fingerprint::Fingerprint;
use crate::{Keep, Reading, SpecError, SpecErrorKind};

/// The name of the seed's field and column.
pub(crate) const SEED: &str = "seed";
const BRACES: [&str; 2] = ["{", "}"];

/// A program, and how inputs reach it. [`CommandModel::new`](crate::CommandModel::new) checks it.
///
/// By default a process gets a chunk of runs as CSV with a header on standard input, and prints
/// one line of outputs a run. If an argument holds a field `{name}`, or there is a
/// [`template`](Self::template), each run is one process in a temporary folder of its own, and its
/// outputs are the last line that it prints. `{{` and `}}` are literal braces, and a field
/// may have a format, as in `{name:10.4f}`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CommandSpec {
    /// The program and its arguments. No shell reads them.
    pub command: Vec<String>,
    /// The folder that paths are relative to, and where chunks are run.
    pub directory: PathBuf,
    /// The names of a point's values.
    pub inputs: Vec<String>,
    /// For each input, the words that the program gets in place of the values 0, 1, 2 and so on.
    /// An input without any is a number.
    pub categories: Vec<Vec<String>>,
    /// The names of the numbers on a line of outputs.
    pub outputs: Vec<String>,
    /// The seconds that a run may take, the program's start included.
    pub timeout: Option<f64>,
    /// How many more times a run that fails is tried.
    pub retries: u32,
    /// How many processes run at once. By default, one a core.
    pub jobs: Option<usize>,
    /// How many runs a process gets. By default this follows the program's speed.
    pub chunk: Option<usize>,
    /// Files and folders that belong to the model, though the command does not name them.
    pub watch: Vec<PathBuf>,
    /// An input deck with fields. Each run finds it filled in, under the same file name.
    pub template: Option<PathBuf>,
    /// A file in the run's folder whose last line holds the outputs.
    pub output_file: Option<PathBuf>,
    /// Whether a point has one more value after its inputs: the run's seed, a whole number.
    ///
    /// It fills the field `{seed}`, unless an input has that name. Where each run is one process
    /// it is also in `GSA_SEED`, and a [`chunk`](Self::chunk) is one run by default if the command
    /// or its files mention that. Longer chunks need a [`seed_column`](Self::seed_column).
    pub is_seeded: bool,
    /// Whether a chunk's CSV ends in a column `seed`.
    pub seed_column: bool,
    /// Further input decks, after the [`template`](Self::template).
    #[doc(hidden)]
    pub more_templates: Vec<PathBuf>,
    /// What opens and closes a field, in place of braces.
    #[doc(hidden)]
    pub delimiters: Option<[String; 2]>,
    /// Files and folders that are laid into each run's folder.
    #[doc(hidden)]
    pub copy: Vec<PathBuf>,
    /// Which runs leave their folder.
    #[doc(hidden)]
    pub keep: Keep,
    /// How each output is read; or none, if the outputs are the numbers on a line.
    #[doc(hidden)]
    pub readings: Vec<Reading>,
}

impl CommandSpec {
    /// A command with no time limit, retries or extra files.
    pub fn new(
        command: impl IntoIterator<Item: Into<String>>,
        directory: impl Into<PathBuf>,
        inputs: impl IntoIterator<Item: Into<String>>,
        outputs: impl IntoIterator<Item: Into<String>>,
    ) -> Self {
        Self {
            command: command.into_iter().map(Into::into).collect(),
            directory: directory.into(),
            inputs: inputs.into_iter().map(Into::into).collect(),
            outputs: outputs.into_iter().map(Into::into).collect(),
            categories: Vec::new(),
            timeout: None,
            retries: 0,
            jobs: None,
            chunk: None,
            watch: Vec::new(),
            template: None,
            output_file: None,
            is_seeded: false,
            seed_column: false,
            more_templates: Vec::new(),
            delimiters: None,
            copy: Vec::new(),
            keep: Keep::None,
            readings: Vec::new(),
        }
    }

    pub(crate) fn templates(&self) -> impl Iterator<Item = &PathBuf> {
        self.template.iter().chain(&self.more_templates)
    }

    /// What opens and what closes a field.
    pub(crate) fn field_marks(&self) -> [&str; 2] {
        self.delimiters.as_ref().map_or(BRACES, |[open, close]| [open, close])
    }

    pub(crate) fn has_own_marks(&self) -> bool {
        self.field_marks() != BRACES
    }

    pub(crate) fn is_series(&self, output: usize) -> bool {
        self.readings.get(output).is_some_and(Reading::is_series)
    }

    /// Whether one of the `readings` has the file at this `place` in the run's folder.
    pub(crate) fn is_read(&self, place: &Path) -> bool {
        self.readings
            .iter()
            .flat_map(|reading| &reading.file)
            .any(|file| is_same_place(file, place))
    }

    /// Whether any outputs are read from the file at this `place` in the run's folder.
    pub(crate) fn is_output(&self, place: &Path) -> bool {
        self.is_read(place) || self.output_file.iter().any(|file| is_same_place(file, place))
    }

    /// Adds the delimiters and the readings. A command without them adds nothing, and so keeps the
    /// fingerprint under which its runs are stored.
    pub(crate) fn describe_wiring(&self, fingerprint: &mut Fingerprint) {
        if self.has_own_marks() {
            self.field_marks().iter().for_each(|mark| fingerprint.add("delimiter", mark));
        }
        self.readings.iter().for_each(|reading| reading.describe(fingerprint));
    }

    /// The names of a point's values. A field means the first that has its name.
    pub(crate) fn value_names(&self) -> Vec<String> {
        self.inputs.iter().cloned().chain(self.is_seeded.then(|| SEED.into())).collect()
    }

    /// The word for a `value` of an `input`, if that has categories.
    pub(crate) fn word(&self, input: usize, value: f64) -> Option<&String> {
        self.categories.get(input)?.get(value as usize)
    }

    pub(crate) fn time_limit(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.timeout?).ok()
    }

    /// Checks all that needs no file. `has_fields` tells whether each run is one process.
    pub(crate) fn validate(&self, has_fields: bool) -> Result<(), SpecError> {
        let has_program = self.command.first().is_some_and(|program| !program.is_empty());
        require(
            has_program,
            "command",
            "must start with a program, as in [\"python3\", \"sim.py\"]",
        )?;
        for (key, names) in [("inputs", &self.inputs), ("outputs", &self.outputs)] {
            require(!names.is_empty(), key, "must list at least one name")?;
            let mut seen = HashSet::new();
            if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
                return Err(SpecErrorKind::RepeatedName(name.clone()).at(key));
            }
        }
        let is_positive = self.timeout.is_none_or(|seconds| seconds > 0.0);
        require(is_positive, "timeout", "must be a positive number of seconds")?;
        require(self.jobs != Some(0), "jobs", "must be at least 1")?;
        require(self.chunk != Some(0), "chunk", "must be at least 1")?;
        require(
            !has_fields || self.chunk.is_none_or(|runs| runs == 1),
            "chunk",
            "does not go with {fields} or a `template`, where each run is one process. Remove it",
        )?;
        if self.seed_column {
            let key = "seed_column";
            require(self.is_seeded, key, "needs `noisy = true` in [analysis]")?;
            require(
                !has_fields,
                key,
                "is for chunks on standard input. With {fields} or a `template`, write {seed}",
            )?;
            let is_free = self.inputs.iter().all(|input| input != SEED);
            require(is_free, key, "needs the name `seed`, which an input has. Rename that")?;
        }
        if let Some(file) = &self.output_file {
            let key = "output_file";
            require(
                has_fields,
                key,
                "needs {fields} in `command`, or a `template`. Chunks print their outputs",
            )?;
            require(is_inside(file), key, "must be a relative path inside the run's folder")?;
            let deck = self.template.as_deref().and_then(|template| template.file_name());
            require(file.file_name() != deck, key, "must have another name than the `template`")?;
            let rule = "does not go with [model.outputs], where each entry names its `file`";
            require(self.readings.is_empty(), key, rule)?;
        }
        self.validate_run_folder(has_fields)
    }

    /// Checks the keys that concern a run's own folder.
    fn validate_run_folder(&self, has_fields: bool) -> Result<(), SpecError> {
        for (key, is_used) in [
            ("copy", !self.copy.is_empty()),
            ("keep", self.keep != Keep::None),
            ("outputs", !self.readings.is_empty()),
        ] {
            let rule = "in this form needs {fields} in `command`, or a `template`, so that each run \
                        has a process and a folder of its own";
            require(has_fields || !is_used, key, rule)?;
        }
        for path in &self.copy {
            let name = path.file_name().map(Path::new);
            require(name.is_some(), "copy", "must give each file or folder by its name")?;
            let rule = "names a file that outputs are read from, so old ones could pass for new";
            require(!name.is_some_and(|name| self.is_output(name)), "copy", rule)?;
        }
        let is_complete = [0, self.outputs.len()].contains(&self.readings.len());
        require(is_complete, "outputs", "must each have a reading, if any has")?;
        match self.readings.iter().find_map(Reading::fault) {
            Some(fault) => {
                Err(SpecErrorKind::Wiring(format!("has an entry whose {fault}")).at("outputs"))
            }
            None => Ok(()),
        }
    }

    /// Checks what must hold before fields can be looked for.
    pub(crate) fn validate_delimiters(&self) -> Result<(), SpecError> {
        let is_mark = |mark: &&str| !mark.trim().is_empty() && !mark.contains(['\r', '\n']);
        let rule = "must be two marks that are not blank, such as [\"<<\", \">>\"]";
        require(self.field_marks().iter().all(is_mark), "delimiters", rule)
    }
}

fn require(holds: bool, key: &'static str, rule: &'static str) -> Result<(), SpecError> {
    holds.then_some(()).ok_or(SpecErrorKind::Invalid(rule).at(key))
}

/// Whether a `file` lies in the run's folder. Anywhere else, runs would read each other's outputs.
pub(crate) fn is_inside(file: &Path) -> bool {
    let leads_down = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    file.components().all(leads_down) && file.file_name().is_some()
}
