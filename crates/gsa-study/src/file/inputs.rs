//! The `[inputs]` table.

use std::collections::HashMap;

use gsa_stats::{Distribution, DistributionError, Input};

use super::node::{Node, Value};
use crate::categories::Categories;
use crate::diagnostic::{Diagnostic, suggest};
use crate::words;

/// Each distribution, and its parameters beside `min` and `max`.
const DISTRIBUTIONS: &[(&str, &[&str])] = &[
    ("uniform", &[]),
    ("loguniform", &[]),
    ("integer", &[]),
    ("normal", &["mean", "sd"]),
    ("lognormal", &["meanlog", "sdlog", "mean", "sd", "cv"]),
    ("triangular", &["mode"]),
    ("beta", &["alpha", "beta"]),
    ("gamma", &["shape", "scale"]),
    ("weibull", &["shape", "scale", "loc"]),
    ("exponential", &["rate", "mean"]),
    ("gumbel", &["loc", "scale"]),
    ("discrete", &["values", "weights"]),
];

/// An input with its distribution in words.
pub(super) type Described = (Input, String);

/// The distributions that a program supplies for inputs with `dist = "custom"`.
pub(super) type CustomDistributions = HashMap<String, Distribution>;

/// Reads the table. The inputs of a built-in model are its `defaults`, and entries replace them.
pub(super) fn read(
    table: Option<&Node>,
    defaults: Option<Vec<Input>>,
    customs: &CustomDistributions,
) -> Result<Vec<Described>, Diagnostic> {
    let entries = table.map_or(Ok(&[][..]), Node::entries)?;
    let Some(defaults) = defaults else {
        return entries.iter().map(|entry| read_input(entry, customs)).collect();
    };
    let mut inputs: Vec<Described> =
        defaults.into_iter().map(|input| (input.clone(), input.distribution.to_string())).collect();
    for entry in entries {
        let Some(position) = inputs.iter().position(|(input, _)| input.name == entry.key) else {
            let advice = suggest(&entry.key, inputs.iter().map(|(input, _)| input.name.as_str()));
            return Err(Diagnostic::at(
                &entry.key_span,
                format!("the built-in model has no input `{}`; {advice}", entry.key),
            ));
        };
        match entry.entries() {
            Ok([group]) if group.key == "group" => {
                inputs[position].0.group = Some(group.text()?.into())
            }
            _ => inputs[position] = read_input(entry, customs)?,
        }
    }
    Ok(inputs)
}

/// The words of the inputs in the `table`, which [`read`] has accepted.
pub(super) fn categories(table: Option<&Node>) -> Categories {
    let entries = table.and_then(|table| table.entries().ok()).unwrap_or_default();
    let words = |entry: &Node| words_in(entry.get("values").unwrap_or(entry)).ok().flatten();
    entries.iter().filter_map(|entry| Some((entry.key.clone(), words(entry)?))).collect()
}

/// The categories in a `list`; `None` if it is no list, or one of numbers.
fn words_in(list: &Node) -> Result<Option<Vec<String>>, Diagnostic> {
    let items = list.array().unwrap_or_default();
    if items.iter().all(|item| item.text().is_err()) {
        return Ok(None);
    }
    let mut words: Vec<String> = Vec::new();
    for item in items {
        let word = item.text().map_err(|_| item.diagnostic("list either words or numbers"))?;
        let is_number = word.parse::<f64>().is_ok() || word.to_lowercase().parse::<bool>().is_ok();
        let fault = match word {
            _ if word.is_empty() || word.trim() != word || word.contains(char::is_control) => {
                "a category must be a word that can be printed, with no space at its ends"
            }
            _ if is_number => {
                "a table would read this category as a number; list numbers, without quotes"
            }
            _ if words.iter().any(|other| other == word) => "this category is listed twice",
            _ => {
                words.push(word.into());
                continue;
            }
        };
        return Err(item.diagnostic(fault));
    }
    Ok(Some(words))
}

/// The values that stand for some `words`.
fn places(words: &[String]) -> Vec<f64> {
    (0..words.len()).map(|place| place as f64).collect()
}

fn read_input(node: &Node, customs: &CustomDistributions) -> Result<Described, Diagnostic> {
    let name = &node.key;
    if name.trim().is_empty() || name.contains(char::is_control) {
        return Err(Diagnostic::at(&node.key_span, "an input needs a name that can be printed"));
    }
    let (distribution, description) = read_distribution(node, customs).map_err(|diagnostic| {
        Diagnostic { message: format!("input `{name}`: {}", diagnostic.message), ..diagnostic }
    })?;
    let mut input = Input::new(name, distribution);
    input.group =
        node.read("group", Node::text)?.filter(|group| !group.is_empty()).map(String::from);
    Ok((input, description))
}

fn read_distribution(
    node: &Node,
    customs: &CustomDistributions,
) -> Result<(Distribution, String), Diagnostic> {
    let locate = |error: DistributionError| {
        node.get(error.parameter()).unwrap_or(node).diagnostic(error.to_string())
    };
    if let Some(words) = words_in(node)? {
        let distribution = Distribution::discrete(&places(&words), None).map_err(locate)?;
        return Ok((distribution, format!("discrete(values = {})", show(node))));
    }
    match &node.value {
        Value::Integer(_) | Value::Float(_) => {
            let value = node.number()?;
            Ok((
                Distribution::constant(value).map_err(locate)?,
                format!("constant {}", words::number(value)),
            ))
        }
        Value::Array(ends) if ends.len() == 2 => {
            let (min, max) = (ends[0].number()?, ends[1].number()?);
            let description =
                format!("uniform(min = {}, max = {})", words::number(min), words::number(max));
            Ok((Distribution::uniform(min, max).map_err(locate)?, description))
        }
        Value::Table(entries) => {
            let dist = node
                .get("dist")
                .ok_or_else(|| node.diagnostic("it needs `dist`, such as dist = \"uniform\""))?;
            if let Some(custom) = customs.get(&node.key) {
                let description = node.read("description", Node::text)?.unwrap_or("custom");
                return Ok((custom.clone(), description.into()));
            }
            let (name, parameters) =
                DISTRIBUTIONS[dist.one_of(DISTRIBUTIONS.iter().map(|(name, _)| *name))?];
            node.only_keys(
                &format!("a {name} distribution"),
                &[parameters, &["min", "max", "dist", "group"]].concat(),
            )?;
            let distribution = construct(node, name)?.map_err(locate)?;
            let shown = entries.iter().filter(|entry| !["dist", "group"].contains(&&*entry.key));
            let shown: Vec<String> =
                shown.map(|entry| format!("{} = {}", entry.key, show(entry))).collect();
            Ok((distribution, format!("{name}({})", shown.join(", "))))
        }
        _ => Err(node.expected(
            "a number, [min, max], a list of words, or a table such as { dist = \
             \"normal\", mean = 0, sd = 1 }",
        )),
    }
}

fn show(node: &Node) -> String {
    match node.array() {
        Ok(items) => format!("[{}]", items.iter().map(show).collect::<Vec<_>>().join(", ")),
        Err(_) => {
            node.number().map_or_else(|_| node.text().unwrap_or_default().into(), words::number)
        }
    }
}

/// The outer error is one of form, the inner one of the parameters' values.
fn construct(
    node: &Node,
    name: &str,
) -> Result<Result<Distribution, DistributionError>, Diagnostic> {
    let place = format!("a {name} distribution");
    let get = |key: &str| node.require(&place, key)?.number();
    let or = |key: &str, default: f64| {
        Ok::<_, Diagnostic>(node.read(key, Node::number)?.unwrap_or(default))
    };
    let positive = |key: &str| {
        node.require(&place, key)?.number_where("above 0", |x| x > 0.0 && x.is_finite())
    };
    let given = |keys: &[&'static str]| {
        keys.iter().copied().filter(|key| node.get(key).is_some()).collect::<Vec<_>>()
    };
    let unbounded = match name {
        "uniform" => return Ok(Distribution::uniform(get("min")?, get("max")?)),
        "loguniform" => return Ok(Distribution::log_uniform(get("min")?, get("max")?)),
        "integer" => return Ok(Distribution::integer(get("min")?, get("max")?)),
        "triangular" => {
            return Ok(Distribution::triangular(get("min")?, get("mode")?, get("max")?));
        }
        "beta" => {
            return Ok(Distribution::beta(
                get("alpha")?,
                get("beta")?,
                or("min", 0.0)?,
                or("max", 1.0)?,
            ));
        }
        "normal" => Distribution::normal(get("mean")?, get("sd")?),
        "lognormal" => match given(&["meanlog", "sdlog", "mean", "sd", "cv"])[..] {
            ["meanlog", "sdlog"] => Distribution::log_normal(get("meanlog")?, get("sdlog")?),
            ["mean", "sd"] => Distribution::log_normal_from_moments(get("mean")?, get("sd")?),
            ["mean", "cv"] => {
                let cv = node
                    .require(&place, "cv")?
                    .number_where("0 or more", |cv| cv >= 0.0 && cv.is_finite())?;
                Distribution::log_normal_from_moments(get("mean")?, get("mean")? * cv)
            }
            _ => {
                return Err(node.diagnostic(
                    "give `meanlog` and `sdlog`, or `mean` with one of `sd` and `cv`",
                ));
            }
        },
        "gamma" => Distribution::gamma(get("shape")?, get("scale")?),
        "weibull" => match (
            Distribution::weibull(get("shape")?, get("scale")?),
            node.read("loc", Node::number)?,
        ) {
            (Ok(weibull), Some(location)) => weibull.shifted(location),
            (weibull, _) => weibull,
        },
        "exponential" => match given(&["rate", "mean"])[..] {
            ["rate"] => Distribution::exponential(get("rate")?),
            ["mean"] => Distribution::exponential(positive("mean")?.recip()),
            _ => return Err(node.diagnostic("give one of `rate` and `mean`")),
        },
        "gumbel" => Distribution::gumbel(get("loc")?, get("scale")?),
        _ => {
            let weights = node.read("weights", Node::numbers)?;
            let values = node.require(&place, "values")?;
            let values = match words_in(values)? {
                Some(words) if given(&["min", "max"]).is_empty() => places(&words),
                Some(_) => return Err(node.diagnostic("categories have no `min` or `max`")),
                None => values.numbers()?,
            };
            Distribution::discrete(&values, weights.as_deref())
        }
    };
    let (min, max) = (or("min", f64::NEG_INFINITY)?, or("max", f64::INFINITY)?);
    Ok(unbounded.and_then(|distribution| distribution.truncated(min, max)))
}
