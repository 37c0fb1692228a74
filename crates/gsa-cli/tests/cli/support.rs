use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value as Json;
use tempfile::TempDir;

/// A folder of the user's, with `study.toml` in it.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn with_study(text: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("study.toml", text);
        folder
    }

    pub(crate) fn with_example(name: &str) -> Self {
        Self::with_study(&Self::with_study("").stdout(&format!("example {name}")))
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gsa"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    #[track_caller]
    fn finish(&self, arguments: &str, status: i32) -> [String; 2] {
        let Output { status: found, stdout, stderr } = self.command(arguments).output().unwrap();
        let texts = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found.code(), Some(status), "gsa {arguments}: {}", texts[1]);
        texts
    }

    #[track_caller]
    pub(crate) fn stdout(&self, arguments: &str) -> String {
        let [stdout, _] = self.finish(arguments, 0);
        stdout
    }

    /// The JSON result of running the study with these `flags`.
    #[track_caller]
    pub(crate) fn run(&self, flags: &str) -> Json {
        self.json(&format!("run study.toml {flags}"))
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Json {
        serde_json::from_str(&self.stdout(&format!("{arguments} --format json"))).unwrap()
    }

    /// Asserts that the command ends with `status`, prints no result, and says all the `parts`.
    #[track_caller]
    pub(crate) fn assert_fails(&self, arguments: &str, status: i32, parts: &[&str]) {
        let [stdout, stderr] = self.finish(arguments, status);
        assert_eq!(stdout, "");
        assert_holds(&stderr, parts);
    }
}

#[track_caller]
pub(crate) fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// A study of `formula` with inputs x1, x2, … on [0, 1].
pub(crate) fn unit_study(inputs: usize, formula: &str) -> String {
    let inputs: String = (1..=inputs).map(|j| format!("x{j} = [0, 1]\n")).collect();
    format!("[inputs]\n{inputs}[model]\nformula = '''{formula}'''\n")
}

pub(crate) fn items(list: &Json) -> &[Json] {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list"))
}

pub(crate) fn field(list: &Json, name: &str) -> Vec<f64> {
    items(list).iter().map(|entry| entry[name].as_f64().unwrap()).collect()
}

/// The entry of a `list` for these `inputs`.
pub(crate) fn entry<'a>(list: &'a Json, inputs: &[&str]) -> &'a Json {
    items(list).iter().find(|entry| entry["inputs"] == Json::from(inputs)).unwrap()
}

/// With 8 batches an honest estimate lies 8 standard errors off with a chance of 1e-4.
#[track_caller]
pub(crate) fn assert_agrees(list: &Json, truth: &[f64]) {
    let (estimates, errors) = (field(list, "estimate"), field(list, "se"));
    assert_eq!(estimates.len(), truth.len());
    for ((estimate, se), truth) in estimates.into_iter().zip(errors).zip(truth) {
        assert!(
            (estimate - truth).abs() <= 8.0 * se + 1e-9 && se < 0.03,
            "{estimate} ± {se} ≠ {truth}"
        );
    }
}

/// Each interval holds its truth, and is narrower than `width`.
#[track_caller]
pub(crate) fn assert_covers(list: &Json, truth: &[f64], width: f64) {
    let ends = field(list, "low").into_iter().zip(field(list, "high"));
    assert_eq!(ends.len(), truth.len());
    for ((low, high), truth) in ends.zip(truth) {
        assert!((low..=high).contains(truth) && high - low < width, "{truth} in {list}");
    }
}

/// The message of the warning with this `code`.
#[track_caller]
pub(crate) fn warning<'a>(result: &'a Json, code: &str) -> &'a str {
    let found = items(&result["warnings"]).iter().find(|warning| warning["code"] == code);
    found.unwrap_or_else(|| panic!("no {code} in {}", result["warnings"]))["message"]
        .as_str()
        .unwrap()
}

pub(crate) fn finding<'a>(output: &'a Json, kind: &str) -> Option<&'a Json> {
    items(&output["findings"]).iter().find(|finding| finding["kind"] == kind)
}
