use serde_json::Value as Json;

pub(crate) use crate::support::{Folder, assert_holds, warning};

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

impl Folder {
    /// A folder with [`STUDY`], and with `x` and its outputs in the files `X` and `Y`.
    pub(crate) fn with_runs(x: &[Vec<f64>]) -> Self {
        let folder = Self::with_study(STUDY);
        folder.table("X", "", x);
        folder.table("Y", "", &outputs(x));
        folder
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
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

    /// Writes a `header` and a line of text for each of some `items`.
    pub(crate) fn lines<T>(
        &self,
        name: &str,
        header: &str,
        items: impl IntoIterator<Item = T>,
        line: impl Fn(T) -> String,
    ) {
        let lines = items.into_iter().map(|item| line(item) + "\n");
        self.write(name, format!("{header}\n{}", String::from_iter(lines)));
    }

    /// The points that `sample` writes with these `flags`.
    #[track_caller]
    pub(crate) fn sample(&self, flags: &str) -> Lines {
        parse(&self.stdout(&format!("sample study.toml --bare {flags}")), ' ')
    }

    /// The result for the files `X` and `Y`.
    #[track_caller]
    pub(crate) fn analyze(&self, arguments: &str) -> Json {
        self.json(&format!("analyze {arguments} -X X -Y Y"))
    }

    #[track_caller]
    pub(crate) fn assert_refuses(&self, arguments: &str, parts: &[&str]) {
        self.assert_fails(&format!("analyze {arguments} -X X -Y Y"), 2, parts);
    }
}

/// A field of each entry of a list of the first output.
#[track_caller]
pub(crate) fn field(result: &Json, list: &str, name: &str) -> Vec<f64> {
    crate::support::field(&result["outputs"][0][list], name)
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

#[track_caller]
pub(crate) fn assert_near(result: &Json, list: &str, truth: &[f64], tolerance: f64) {
    let found = field(result, list, "estimate");
    let is_near = found.iter().zip(truth).all(|(found, truth)| (found - truth).abs() < tolerance);
    assert!(is_near && found.len() == truth.len(), "{list}: {found:?} ≠ {truth:?}");
}

pub(crate) fn codes(result: &Json) -> Vec<&str> {
    let warnings = result["warnings"].as_array().unwrap();
    warnings.iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}
