use std::process::{Command, Output};

use serde_json::Value as Json;
use tempfile::TempDir;

pub(crate) type Lines = Vec<Vec<f64>>;

/// The study of [`model`].
pub(crate) const STUDY: &str = "
inputs = { a = [-1, 1], b = [-1, 1], c = [-1, 1], d = [-1, 1] }
model.formula = 'a + 2*b + 3*a*c + d'
";
/// With centred inputs of variance 1/3, the terms hold 1, 4, 3 and 1 ninths of the variance.
pub(crate) const FIRST_ORDER: [f64; 4] = [1.0 / 9.0, 4.0 / 9.0, 0.0, 1.0 / 9.0];
pub(crate) const TOTAL: [f64; 4] = [4.0 / 9.0, 4.0 / 9.0, 3.0 / 9.0, 1.0 / 9.0];
pub(crate) const SHAPLEY: [f64; 4] = [2.5 / 9.0, 4.0 / 9.0, 1.5 / 9.0, 1.0 / 9.0];

/// An input that `x` lacks is 0.
pub(crate) fn model(x: &[f64]) -> f64 {
    let [a, b, c, d] = [0, 1, 2, 3].map(|k| x.get(k).copied().unwrap_or(0.0));
    a + 2.0 * b + 3.0 * a * c + d
}

pub(crate) fn outputs(x: &[Vec<f64>]) -> Lines {
    x.iter().map(|point| vec![model(point)]).collect()
}

/// Knuth's 64-bit congruential generator.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    /// Uniform on (−1, 1).
    pub(crate) fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }

    pub(crate) fn points(&mut self, count: usize, width: usize) -> Lines {
        (0..count).map(|_| (0..width).map(|_| self.uniform()).collect()).collect()
    }

    pub(crate) fn shuffled<T>(&mut self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut keyed: Vec<_> = items.into_iter().map(|item| (self.uniform(), item)).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        keyed.into_iter().map(|(_, item)| item).collect()
    }
}

/// The matrices A and B.
pub(crate) fn draws(rows: usize, width: usize) -> [Lines; 2] {
    let mut random = Random(1);
    [random.points(rows, width), random.points(rows, width)]
}

/// Two values with the mean and variance of the uniform ones, so that half of all draws agree.
pub(crate) fn two_valued(lines: Lines) -> Lines {
    let level = |x: f64| x.signum() / 3f64.sqrt();
    lines.into_iter().map(|line| line.into_iter().map(level).collect()).collect()
}

/// `base` with these `columns` from `other`.
pub(crate) fn mixed(base: &[f64], other: &[f64], columns: &[usize]) -> Vec<f64> {
    (0..base.len()).map(|c| if columns.contains(&c) { other[c] } else { base[c] }).collect()
}

pub(crate) const SINGLES: [&[usize]; 4] = [&[0], &[1], &[2], &[3]];

/// SALib's order: for each row A, each AB, with second order each BA, and B.
pub(crate) fn salib([a, b]: &[Lines; 2], groups: &[&[usize]], second_order: bool) -> Lines {
    let mut lines = Vec::new();
    for (a, b) in a.iter().zip(b) {
        lines.push(a.clone());
        lines.extend(groups.iter().map(|group| mixed(a, b, group)));
        lines.extend(groups.iter().filter(|_| second_order).map(|group| mixed(b, a, group)));
        lines.push(b.clone());
    }
    lines
}

/// Each line after its number, which counts from `first`.
pub(crate) fn numbered(lines: &[Vec<f64>], first: u32) -> Lines {
    lines.iter().zip(first..).map(|(line, run)| [&[f64::from(run)], &line[..]].concat()).collect()
}

pub(crate) fn parse(text: &str, separator: char) -> Lines {
    text.lines().map(|line| line.split(separator).map(|x| x.parse().unwrap()).collect()).collect()
}

pub(crate) struct Folder(TempDir);

impl Folder {
    /// A folder with `study.toml`.
    pub(crate) fn with_study(text: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("study.toml", text);
        folder
    }

    /// A folder with [`STUDY`], and with `x` and its outputs in the files `X` and `Y`.
    pub(crate) fn with_runs(x: &[Vec<f64>]) -> Self {
        let folder = Self::with_study(STUDY);
        folder.table("X", "", x);
        folder.table("Y", "", &outputs(x));
        folder
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    /// Writes comma-separated `lines`, under a `header` unless that is empty.
    pub(crate) fn table(&self, name: &str, header: &str, lines: &[Vec<f64>]) {
        let cells =
            |line: &Vec<f64>| Vec::from_iter(line.iter().map(|x| format!("{x:?}"))).join(",");
        let header = (!header.is_empty()).then(|| header.to_owned());
        self.write(
            name,
            Vec::from_iter(header.into_iter().chain(lines.iter().map(cells))).join("\n"),
        );
    }

    /// The points that `sample` writes with these `flags`.
    #[track_caller]
    pub(crate) fn sample(&self, flags: &str) -> Lines {
        parse(&self.stdout(&format!("sample study.toml --bare {flags}")), ' ')
    }

    #[track_caller]
    fn finish(&self, arguments: &str, status: i32) -> [String; 2] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gsa"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        let Output { status: found, stdout, stderr } = command.output().unwrap();
        let texts = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found.code(), Some(status), "gsa {arguments}: {}", texts[1]);
        texts
    }

    #[track_caller]
    pub(crate) fn stdout(&self, arguments: &str) -> String {
        let [stdout, _] = self.finish(arguments, 0);
        stdout
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Json {
        serde_json::from_str(&self.stdout(&format!("{arguments} --format json"))).unwrap()
    }

    /// The result for the files `X` and `Y`.
    #[track_caller]
    pub(crate) fn analyze(&self, arguments: &str) -> Json {
        self.json(&format!("analyze {arguments} -X X -Y Y"))
    }

    /// Asserts that the command ends with `status`, prints no result, and says all the `parts`.
    #[track_caller]
    pub(crate) fn assert_fails(&self, arguments: &str, status: i32, parts: &[&str]) {
        let [stdout, stderr] = self.finish(arguments, status);
        assert_eq!(stdout, "");
        assert_holds(&stderr, parts);
    }

    #[track_caller]
    pub(crate) fn assert_refuses(&self, arguments: &str, parts: &[&str]) {
        self.assert_fails(&format!("analyze {arguments} -X X -Y Y"), 2, parts);
    }
}

#[track_caller]
pub(crate) fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// A field of each entry of a list of the first output.
#[track_caller]
pub(crate) fn field(result: &Json, list: &str, name: &str) -> Vec<f64> {
    let entries = result["outputs"][0][list].as_array().unwrap();
    entries.iter().map(|entry| entry[name].as_f64().unwrap()).collect()
}

/// With 64 batches an honest estimate lies 4.5 standard errors off with a chance of 3e-5.
#[track_caller]
pub(crate) fn assert_agrees(result: &Json, list: &str, truth: &[f64]) {
    let (estimates, errors) = (field(result, list, "estimate"), field(result, list, "se"));
    assert_eq!(estimates.len(), truth.len());
    for ((estimate, se), truth) in estimates.into_iter().zip(errors).zip(truth) {
        let agrees = (estimate - truth).abs() <= 4.5 * se + 1e-9 && se < 0.04;
        assert!(agrees, "{list}: {estimate} ± {se} ≠ {truth}");
    }
}

pub(crate) fn codes(result: &Json) -> Vec<&str> {
    let warnings = result["warnings"].as_array().unwrap();
    warnings.iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

/// The message of the first warning with this `code`.
#[track_caller]
pub(crate) fn warning<'a>(result: &'a Json, code: &str) -> &'a str {
    let found = codes(result).iter().position(|&other| other == code);
    let found = found.unwrap_or_else(|| panic!("no {code} in {}", result["warnings"]));
    result["warnings"][found]["message"].as_str().unwrap()
}
