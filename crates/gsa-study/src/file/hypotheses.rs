//! The `[[tests]]` tables.

use gsa_stats::{Hypothesis, Index};
use serde_json::{Map, Value as Json};

use super::node::Node;
use crate::diagnostic::{Diagnostic, Span, suggest};
use crate::{Kind, words};

/// Each kind of test, and its keys.
const KINDS: [(&str, &[&str]); 4] = [
    ("zero", &["index", "inputs"]),
    ("interaction", &["input"]),
    ("contribution", &["terms", "share"]),
    ("greater", &["index", "inputs", "than"]),
];

/// A test, with factors and outputs still by name: which there are can depend on the runs.
#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub(crate) kind: TestKind,
    pub(crate) output: Option<String>,
    /// The table as it was written, which the result repeats.
    pub(crate) keys: Map<String, Json>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum TestKind {
    Zero { index: Index, inputs: Vec<String> },
    Interaction { input: String },
    Contribution { terms: Vec<Vec<String>>, share: f64 },
    Greater { index: Index, inputs: Vec<String>, than: Vec<String> },
}

impl Test {
    pub(super) fn read(table: &Node) -> Result<Self, Diagnostic> {
        table.entries()?;
        let (name, keys) =
            KINDS[table.require("a test", "kind")?.one_of(KINDS.map(|(name, _)| name))?];
        let place = format!("a `{name}` test");
        table.only_keys(&place, &[keys, &["kind", "output"]].concat())?;

        let get = |key: &str| table.require(&place, key);
        let names =
            |node: &Node| Ok(node.texts()?.into_iter().map(String::from).collect::<Vec<_>>());
        let of_sets =
            || Index::ALL.iter().copied().filter(|&index| index != Index::VarianceByOrder);
        let index =
            || Ok(of_sets().collect::<Vec<_>>()[get("index")?.one_of(of_sets().map(Index::name))?]);
        let kind = match name {
            "zero" => TestKind::Zero { index: index()?, inputs: names(get("inputs")?)? },
            "interaction" => TestKind::Interaction { input: get("input")?.text()?.into() },
            "contribution" => TestKind::Contribution {
                terms: get("terms")?.one_or_more()?.iter().map(names).collect::<Result<_, _>>()?,
                share: get("share")?
                    .number_where("a share from 0 to below 1, such as 0.85", |s| {
                        (0.0..1.0).contains(&s)
                    })?,
            },
            _ => TestKind::Greater {
                index: index()?,
                inputs: names(get("inputs")?)?,
                than: names(get("than")?)?,
            },
        };
        let keys = table.entries()?.iter().map(|node| (node.key.clone(), node.to_json())).collect();
        Ok(Self {
            kind,
            output: table.read("output", Node::text)?.map(String::from),
            keys,
            span: table.span.clone(),
        })
    }

    pub(crate) fn from_json(json: &Json) -> Result<Self, Diagnostic> {
        Self::read(&Node::from_json("a test", json, &None))
    }

    /// Every factor that the test names.
    pub(crate) fn factors(&self) -> Vec<&String> {
        match &self.kind {
            TestKind::Zero { inputs, .. } => inputs.iter().collect(),
            TestKind::Interaction { input } => vec![input],
            TestKind::Contribution { terms, .. } => terms.iter().flatten().collect(),
            TestKind::Greater { inputs, than, .. } => inputs.iter().chain(than).collect(),
        }
    }

    pub(crate) fn hypothesis(&self, factors: &[String]) -> Result<Hypothesis, Diagnostic> {
        let set = |names: &[String]| {
            positions(names, factors).map_err(|message| Diagnostic::at(&self.span, message))
        };
        Ok(match &self.kind {
            TestKind::Zero { index, inputs } => Hypothesis::nonzero(*index, &set(inputs)?),
            TestKind::Interaction { input } => {
                Hypothesis::interaction(set(std::slice::from_ref(input))?[0])
            }
            TestKind::Contribution { terms, share } => Hypothesis::contribution(
                &terms.iter().map(|term| set(term)).collect::<Result<Vec<_>, _>>()?,
                *share,
            ),
            TestKind::Greater { index, inputs, than } => {
                Hypothesis::greater(*index, &set(inputs)?, &set(than)?)
            }
        })
    }

    /// Refuses a test whose answer would not mean what it says, if the factors are `dependent`.
    pub(crate) fn check_meaning(&self, dependent: bool) -> Result<(), Diagnostic> {
        let is_about_interaction = match self.kind {
            TestKind::Zero { index, .. } | TestKind::Greater { index, .. } => {
                needs_independence(index)
            }
            TestKind::Interaction { .. } => true,
            TestKind::Contribution { .. } => false,
        };
        if dependent && is_about_interaction {
            let message = "interaction cannot be tested with dependent inputs, whose indices mix \
                           it with correlation; remove the test";
            return Err(Diagnostic::at(&self.span, message));
        }
        Ok(())
    }

    /// The alternative hypothesis in words.
    pub(crate) fn statement(&self) -> String {
        match &self.kind {
            TestKind::Zero { index, inputs } => {
                format!("the {} of {} is above 0", Kind::from(*index).phrase(), words::set(inputs))
            }
            TestKind::Interaction { input } => format!("{input} interacts with other inputs"),
            TestKind::Contribution { terms, share } => {
                let verb = if terms.len() == 1 { "holds" } else { "hold" };
                let terms = words::list(terms.iter().map(|term| words::set(term)));
                format!("{terms} {verb} more than {}% of the variance", (1e8 * share).round() / 1e6)
            }
            TestKind::Greater { index, inputs, than } => {
                format!(
                    "the {} of {} exceeds that of {}",
                    Kind::from(*index).phrase(),
                    words::set(inputs),
                    words::set(than)
                )
            }
        }
    }
}

/// Whether an index says nothing about interaction once the inputs are dependent.
pub(crate) fn needs_independence(index: Index) -> bool {
    matches!(index, Index::TotalInteraction | Index::Superset)
}

/// The positions of `names` among the `factors`.
pub(crate) fn positions(names: &[String], factors: &[String]) -> Result<Vec<usize>, String> {
    let position =
        |(k, name): (usize, &String)| match factors.iter().position(|factor| factor == name) {
            Some(_) if names[..k].contains(name) => {
                Err(format!("`{name}` stands twice in one set; remove one"))
            }
            Some(position) => Ok(position),
            None => Err(format!(
                "`{name}` is not analysed: it is unknown, a constant, or in a group; {}",
                suggest(name, factors.iter().map(String::as_str))
            )),
        };
    names.iter().enumerate().map(position).collect()
}
