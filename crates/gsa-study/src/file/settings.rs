//! What a study asks of the analysis: the `[analysis]` table, and the tests.

use std::collections::HashMap;
use std::sync::Arc;

use gsa_screening::Measure;
use gsa_stats::design::{CurveOptions, Estimator};
use gsa_stats::{OnFailure, Options, Sampler};

use super::hypotheses::Test;
use super::node::{Node, Value};
use super::series::StatedSeries;
use crate::Error;
use crate::design::DesignName;
use crate::diagnostic::{Diagnostic, SourceText, Span};

/// A key of the `[analysis]` table, which is also a flag and a keyword.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct AnalysisKey {
    /// The key.
    pub name: &'static str,
    /// What stands for its value in a usage line; `None` if it is true or false.
    pub value: Option<&'static str>,
    /// What it does, and its default.
    pub help: &'static str,
}

const fn key(name: &'static str, value: &'static str, help: &'static str) -> AnalysisKey {
    AnalysisKey { name, value: if value.is_empty() { None } else { Some(value) }, help }
}

/// Every key of the `[analysis]` table.
pub const ANALYSIS_KEYS: &[AnalysisKey] = &[
    key("design", "NAME", DesignName::HELP),
    key("n", "ROWS", "The number of rows; a power of two is best [default: 1024]"),
    key(
        "max_runs",
        "RUNS",
        "The budget [default: 2^24 for a formula or built-in, 20000 for a command]",
    ),
    key("max_memory", "SIZE", "Refuse a study that needs more, such as 500MB [default: 4GB]"),
    key("precision", "SHARE", "Add rows until every input's intervals have half-widths below this"),
    key("screen", "K", "Find the K leading inputs cheaply, then get every index of those"),
    key("sampler", "NAME", "sobol, sobol-single or random [default: sobol]"),
    key("seed", "NUMBER", "The same seed gives the same result [default: 0]"),
    key("batches", "COUNT", "Their spread gives the intervals [default: 8 for sobol, else 64]"),
    key("estimator", "NAME", "symmetric or jansen, for full and permutation [default: symmetric]"),
    key(
        "control_variate",
        "",
        "Sharpen the estimates with a fit, without bias or more runs [default: true for a command]",
    ),
    key("levels", "COUNT", "The levels of each input under morris; an even number [default: 4]"),
    key(
        "reuse_morris",
        "",
        "Fit a surrogate to the study's stored Morris trajectories too [default: true]",
    ),
    key("measures", "NAMES", "Add any of delta, pawn, hsic and rank, from the independent runs"),
    key("series", "NAME=COLUMNS", "Outputs that are the points of one curve, such as depth=d0:d99"),
    key("logarithm", "", "Analyse the logarithm of each output, which tames a heavy tail"),
    key(
        "noisy",
        "",
        "The same inputs can give other outputs: repeat some runs, and give each a seed",
    ),
    key(
        "check_repeats",
        "",
        "Repeat a few of the first runs, and stop if they differ [default: true]",
    ),
    key("level", "LEVEL", "The level of intervals and tests [default: 0.95]"),
    key("simultaneous", "", "Make the intervals of each list hold jointly"),
    key("negligible", "SHARE", "The share that p-values take for 0 [default: 1e-6]"),
    key(
        "threshold",
        "SHARE",
        "Below this an input can be fixed, and a pair is no edge [default: 0.01]",
    ),
    key("on_failure", "ACTION", "stop at a failed run, or drop its row [default: stop]"),
    key("curve_points", "RUNS", "The runs along one search curve of fast, rbd-fast and fixing"),
    key(
        "harmonics",
        "COUNT",
        "The harmonics that those three count as an input's effect [default: 6]",
    ),
];

/// A choice that a study makes by name.
pub(crate) trait Named: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, choice)| *choice == self).map_or("", |(name, _)| name)
    }
}

fn named<T: Named>(node: &Node) -> Result<T, Diagnostic> {
    Ok(T::NAMES[node.one_of(T::NAMES.iter().map(|(name, _)| *name))?].1)
}

/// `auto` leaves the design to be chosen.
fn design(node: &Node) -> Result<Option<DesignName>, Diagnostic> {
    let names = DesignName::ALL.iter().map(|design| design.name());
    let position = node.one_of(["auto"].into_iter().chain(names))?;
    Ok(position.checked_sub(1).map(|position| DesignName::ALL[position]))
}

impl Named for Sampler {
    const NAMES: &[(&str, Self)] =
        &[("sobol", Self::Sobol), ("sobol-single", Self::SobolSingle), ("random", Self::Random)];
}

impl Named for Estimator {
    const NAMES: &[(&str, Self)] = &[("symmetric", Self::Symmetric), ("jansen", Self::Jansen)];
}

impl Named for Measure {
    const NAMES: &[(&str, Self)] =
        &[("delta", Self::Delta), ("pawn", Self::Pawn), ("hsic", Self::Hsic), ("rank", Self::Rank)];
}

/// A list of names, or one text with commas between them.
fn measures(node: &Node) -> Result<Vec<Measure>, Diagnostic> {
    let mut measures = Vec::new();
    let is_empty = node.array().is_ok_and(<[_]>::is_empty);
    for item in if is_empty { &[] } else { node.one_or_more()? } {
        for name in item.text()?.split(',') {
            let measure = named(&Node { value: Value::Text(name.trim().into()), ..item.clone() })?;
            measures.extend((!measures.contains(&measure)).then_some(measure));
        }
    }
    Ok(measures)
}

impl Named for OnFailure {
    const NAMES: &[(&str, Self)] = &[("stop", Self::Stop), ("drop", Self::Drop)];
}

/// All of a study that can be read without its inputs. A key whose default depends on the study
/// is `None` unless stated.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) design: Option<DesignName>,
    pub(crate) n: Option<u64>,
    pub(crate) max_runs: Option<u64>,
    pub(crate) precision: Option<f64>,
    pub(crate) screen: Option<usize>,
    pub(crate) sampler: Option<Sampler>,
    pub(crate) estimator: Option<Estimator>,
    pub(crate) control_variate: Option<bool>,
    pub(crate) levels: Option<usize>,
    pub(crate) reuse_morris: bool,
    pub(crate) measures: Vec<Measure>,
    pub(crate) series: Vec<StatedSeries>,
    pub(crate) logarithm: bool,
    pub(crate) noisy: bool,
    pub(crate) check_repeats: bool,
    pub(crate) threshold: f64,
    pub(crate) curves: CurveOptions,
    /// The keys that go to the analysis as they are. Its `n` and `sampler` are yet to be chosen.
    pub(crate) options: Options,
    pub(crate) tests: Vec<Test>,
    /// Where each key stands in the `source`.
    spans: HashMap<String, Span>,
    source: Arc<SourceText>,
}

impl Settings {
    /// Reads them from the `root` of a study's tree.
    pub(super) fn read(root: &Node, source: &Arc<SourceText>) -> Result<Self, Diagnostic> {
        let empty = Node::new("analysis", Value::Table(Vec::new()));
        let table = root.get("analysis").unwrap_or(&empty);
        table.only_keys(
            "[analysis]",
            &ANALYSIS_KEYS.iter().map(|key| key.name).collect::<Vec<_>>(),
        )?;

        let mut options = Options::default();
        options.seed = table.read("seed", |node| node.whole(0))?.unwrap_or(options.seed);
        options.batches = table.read("batches", |node| node.whole(2))?;
        options.level = table.read("level", Node::number)?.unwrap_or(options.level);
        options.simultaneous =
            table.read("simultaneous", Node::flag)?.unwrap_or(options.simultaneous);
        options.negligible = table.read("negligible", Node::number)?.unwrap_or(options.negligible);
        options.on_failure = table.read("on_failure", named)?.unwrap_or(options.on_failure);
        options.max_memory = table.read("max_memory", bytes)?.unwrap_or(options.max_memory);
        let mut curves = CurveOptions::default();
        curves.curve_points = table.read("curve_points", |node| node.whole(1))?;
        curves.harmonics = table.read("harmonics", |node| node.whole(1))?;

        let precision = |node: &Node| {
            node.number_where("a share above 0 and below 1, such as 0.01", |x| x > 0.0 && x < 1.0)
        };
        let threshold = |node: &Node| {
            node.number_where("a share from 0 to below 1, such as 0.01", |x| {
                (0.0..1.0).contains(&x)
            })
        };
        let mut settings = Self {
            design: table.read("design", design)?.flatten(),
            n: table.read("n", |node| node.whole(2))?,
            max_runs: table.read("max_runs", |node| node.whole(1))?,
            precision: table.read("precision", precision)?,
            screen: table.read("screen", |node| node.whole(1))?,
            sampler: table.read("sampler", named)?,
            estimator: table.read("estimator", named)?,
            control_variate: table.read("control_variate", Node::flag)?,
            levels: table.read("levels", |node| node.whole(2))?,
            reuse_morris: table.read("reuse_morris", Node::flag)?.unwrap_or(true),
            measures: table.read("measures", measures)?.unwrap_or_default(),
            series: table.read("series", StatedSeries::read_all)?.unwrap_or_default(),
            logarithm: table.read("logarithm", Node::flag)?.unwrap_or(false),
            noisy: table.read("noisy", Node::flag)?.unwrap_or(false),
            check_repeats: table.read("check_repeats", Node::flag)?.unwrap_or(true),
            threshold: table.read("threshold", threshold)?.unwrap_or(0.01),
            curves,
            options,
            tests: Vec::new(),
            source: source.clone(),
            spans: table
                .entries()?
                .iter()
                .map(|node| (node.key.clone(), node.span.clone()))
                .collect(),
        };
        if let Some(design) =
            settings.design.filter(|d| settings.noisy && d.properties().has_curves)
        {
            let message = format!(
                "`{}` cannot be used with `noisy`: noise spreads over all frequencies, where it \
                 passes for the inputs' effects; use `radial`, `pairs` or `--surrogate`",
                design.name()
            );
            return Err(settings.diagnostic("noisy", message));
        }
        let mut widest = settings.options.clone();
        widest.n = settings.n.unwrap_or(Options::MAX_ROWS);
        widest.validate().map_err(|error| settings.locate(&error))?;
        let tests = root.read("tests", |tests| match &tests.value {
            Value::Array(tables) => tables.iter().map(Test::read).collect(),
            _ => Err(tests.diagnostic("each test starts with [[tests]], in double brackets")),
        })?;
        settings.tests = tests.unwrap_or_default();
        Ok(settings)
    }

    /// Whether the study or a flag states this `key`.
    pub(crate) fn states(&self, key: &str) -> bool {
        self.spans.contains_key(key)
    }

    /// The levels of Morris's trajectories.
    pub(crate) fn levels(&self) -> usize {
        self.levels.unwrap_or(4)
    }

    /// The stated sampler, or else the design's own.
    pub(crate) fn sampler(&self, design: DesignName) -> Sampler {
        self.sampler.unwrap_or(design.properties().sampler)
    }

    /// The stated estimator, or else the best one that holds for such factors.
    pub(crate) fn estimator(&self, are_dependent: bool) -> Estimator {
        let usual = if are_dependent { Estimator::Jansen } else { Estimator::Symmetric };
        self.estimator.unwrap_or(usual)
    }

    /// The error for a `diagnostic` of any part of the study, quoting its line.
    pub(crate) fn error(&self, diagnostic: Diagnostic) -> Error {
        self.source.error(diagnostic)
    }

    /// An error that points at `key`, if the study states it.
    pub(crate) fn refuse(&self, key: &str, message: impl Into<String>) -> Error {
        self.error(self.diagnostic(key, message))
    }

    /// An error for what `gsa-stats` refuses, pointing at the key that caused it.
    pub(crate) fn refusal(&self, error: &gsa_stats::Error) -> Error {
        self.error(self.locate(error))
    }

    /// Refuses keys that choose later runs by the outputs of earlier ones. `what` names the action
    /// that needs all points beforehand.
    pub(crate) fn refuse_stages(&self, what: &str) -> Result<(), Error> {
        let key = match (self.precision, self.screen) {
            (Some(_), _) => "precision",
            (_, Some(_)) => "screen",
            _ => return Ok(()),
        };
        let message = format!(
            "{what} cannot be used with `{key}`, which chooses runs by the outputs of others; \
             state `n` and `design` instead"
        );
        Err(self.refuse(key, message))
    }

    fn diagnostic(&self, key: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.spans.get(key).unwrap_or(&None), message)
    }

    fn locate(&self, error: &gsa_stats::Error) -> Diagnostic {
        let key = if let gsa_stats::Error::Option { key, .. } = error { key } else { "design" };
        self.diagnostic(key, error.to_string())
    }
}

/// A number of bytes, or text such as "500 MB".
fn bytes(node: &Node) -> Result<u64, Diagnostic> {
    const UNITS: [(&str, f64); 9] = [
        ("b", 1.0),
        ("kb", 1e3),
        ("mb", 1e6),
        ("gb", 1e9),
        ("tb", 1e12),
        ("kib", 1024.0),
        ("mib", 1_048_576.0),
        ("gib", 1_073_741_824.0),
        ("tib", 1_099_511_627_776.0),
    ];
    let with_unit = |text: &str| {
        let text = text.to_lowercase();
        UNITS.iter().find_map(|(unit, size)| {
            Some(size * text.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()?)
        })
    };
    let size = node.text().map_or_else(|_| node.number().ok(), with_unit);
    size.filter(|&size| size >= 1000.0)
        .map(|size| size as u64)
        .ok_or_else(|| node.expected("a size such as \"4 GB\" or \"500 MB\""))
}
