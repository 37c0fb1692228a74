//! A tree of values that remembers where in the text each came from.

use serde_json::Value as Json;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::diagnostic::{Diagnostic, Span, suggest};

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The key that it stands under, or that its array does.
    pub(super) key: String,
    pub(super) key_span: Span,
    pub(super) span: Span,
    pub(super) value: Value,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Integer(i128),
    Float(f64),
    Bool(bool),
    Text(String),
    Array(Vec<Node>),
    Table(Vec<Node>),
}

impl Node {
    /// A node that stands in no text.
    pub(super) fn new(key: &str, value: Value) -> Self {
        Self { key: key.into(), key_span: None, span: None, value }
    }

    pub(super) fn parse_toml(text: &str) -> Result<Self, Diagnostic> {
        let table = DeTable::parse(text).map_err(|error| Diagnostic {
            message: format!("this is not valid TOML: {}", error.message()),
            span: error.span(),
        })?;
        Ok(Self::new("the study", Self::toml_table(table.get_ref())?))
    }

    fn toml_table(table: &DeTable<'_>) -> Result<Value, Diagnostic> {
        let nodes = table
            .iter()
            .map(|(key, value)| Self::from_toml(key.get_ref(), Some(key.span()), value));
        nodes.collect::<Result<_, _>>().map(Value::Table)
    }

    fn from_toml(
        key: &str,
        key_span: Span,
        value: &Spanned<DeValue<'_>>,
    ) -> Result<Self, Diagnostic> {
        let span = Some(value.span());
        let unreadable = || {
            Diagnostic::at(
                &span,
                format!("`{key}` is no number; to make it text, put it in quotes"),
            )
        };
        let value = match value.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(n) => Value::Integer(
                i128::from_str_radix(n.as_str(), n.radix()).map_err(|_| unreadable())?,
            ),
            DeValue::Float(x) => Value::Float(x.as_str().parse().map_err(|_| unreadable())?),
            DeValue::Boolean(flag) => Value::Bool(*flag),
            DeValue::Datetime(_) => return Err(unreadable()),
            DeValue::Array(items) => Value::Array(
                items
                    .iter()
                    .map(|item| Self::from_toml(key, None, item))
                    .collect::<Result<_, _>>()?,
            ),
            DeValue::Table(table) => Self::toml_table(table)?,
        };
        Ok(Self { key: key.into(), key_span, span, value })
    }

    /// A `null` in an object is an absent key, and elsewhere not a number. Every node gets `span`.
    pub(super) fn from_json(key: &str, json: &Json, span: &Span) -> Self {
        let value = match json {
            Json::Null => Value::Float(f64::NAN),
            Json::Bool(flag) => Value::Bool(*flag),
            Json::Number(n) => n
                .as_i128()
                .map_or_else(|| Value::Float(n.as_f64().unwrap_or(f64::NAN)), Value::Integer),
            Json::String(text) => Value::Text(text.clone()),
            Json::Array(items) => {
                Value::Array(items.iter().map(|item| Self::from_json(key, item, span)).collect())
            }
            Json::Object(entries) => {
                let present = entries.iter().filter(|(_, value)| !value.is_null());
                Value::Table(
                    present.map(|(key, value)| Self::from_json(key, value, span)).collect(),
                )
            }
        };
        Self { key: key.into(), key_span: span.clone(), span: span.clone(), value }
    }

    pub(super) fn to_json(&self) -> Json {
        match &self.value {
            Value::Integer(n) => {
                serde_json::Number::from_i128(*n).map_or_else(|| (*n as f64).into(), Json::Number)
            }
            Value::Float(x) => (*x).into(),
            Value::Bool(flag) => (*flag).into(),
            Value::Text(text) => text.as_str().into(),
            Value::Array(items) => items.iter().map(Self::to_json).collect(),
            Value::Table(entries) => {
                entries.iter().map(|node| (node.key.clone(), node.to_json())).collect()
            }
        }
    }

    /// Sets or replaces an entry of a table. Any other value stays, to be refused when it is read.
    pub(super) fn insert(&mut self, node: Self) {
        if let Value::Table(entries) = &mut self.value {
            match entries.iter_mut().find(|entry| entry.key == node.key) {
                Some(entry) => *entry = node,
                None => entries.push(node),
            }
        }
    }

    pub(super) fn diagnostic(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(&self.span, message)
    }

    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        let found = match &self.value {
            Value::Text(text) if text.len() < 40 => format!("the text \"{text}\""),
            Value::Text(_) => "text".into(),
            Value::Float(x) => crate::words::number(*x),
            Value::Array(items) => format!("a list of {}", items.len()),
            Value::Table(_) => "a table".into(),
            Value::Integer(_) | Value::Bool(_) => self.to_json().to_string(),
        };
        self.diagnostic(format!("`{}` must be {what}, not {found}", self.key))
    }

    pub(super) fn number(&self) -> Result<f64, Diagnostic> {
        match self.value {
            Value::Integer(n) => Ok(n as f64),
            Value::Float(x) if !x.is_nan() => Ok(x),
            _ => Err(self.expected("a number")),
        }
    }

    /// A number that passes `check`, which `what` describes.
    pub(super) fn number_where(
        &self,
        what: &str,
        check: impl Fn(f64) -> bool,
    ) -> Result<f64, Diagnostic> {
        self.number().ok().filter(|&x| check(x)).ok_or_else(|| self.expected(what))
    }

    pub(super) fn whole<T: TryFrom<i128>>(&self, least: i128) -> Result<T, Diagnostic> {
        let whole = match self.value {
            Value::Integer(n) => Some(n),
            Value::Float(x) if x.fract() == 0.0 => Some(x as i128),
            _ => None,
        };
        match whole.filter(|&n| n >= least) {
            Some(n) => n.try_into().map_err(|_| self.expected("a smaller number")),
            None => Err(self.expected(&format!("a whole number, {least} or more"))),
        }
    }

    pub(super) fn flag(&self) -> Result<bool, Diagnostic> {
        if let Value::Bool(flag) = self.value {
            Ok(flag)
        } else {
            Err(self.expected("true or false"))
        }
    }

    pub(super) fn text(&self) -> Result<&str, Diagnostic> {
        if let Value::Text(text) = &self.value {
            Ok(text)
        } else {
            Err(self.expected("text in quotes"))
        }
    }

    /// The position of the node's text among the `known` words.
    pub(super) fn one_of<'a>(
        &self,
        known: impl IntoIterator<Item = &'a str> + Clone,
    ) -> Result<usize, Diagnostic> {
        let word = self.text()?;
        let unknown = || {
            self.diagnostic(format!(
                "`{}` cannot be \"{word}\"; {}",
                self.key,
                suggest(word, known.clone())
            ))
        };
        known.clone().into_iter().position(|known| known == word).ok_or_else(unknown)
    }

    pub(super) fn array(&self) -> Result<&[Self], Diagnostic> {
        if let Value::Array(items) = &self.value {
            Ok(items)
        } else {
            Err(self.expected("a list in [brackets]"))
        }
    }

    pub(super) fn numbers(&self) -> Result<Vec<f64>, Diagnostic> {
        self.array()?.iter().map(Self::number).collect()
    }

    /// The items of a list, or a lone text as a list of one.
    pub(super) fn one_or_more(&self) -> Result<&[Self], Diagnostic> {
        match &self.value {
            Value::Text(_) => Ok(std::slice::from_ref(self)),
            Value::Array(items) if !items.is_empty() => Ok(items),
            _ => Err(self.expected("a list of one or more names")),
        }
    }

    pub(super) fn texts(&self) -> Result<Vec<&str>, Diagnostic> {
        self.one_or_more()?.iter().map(Self::text).collect()
    }

    pub(super) fn entries(&self) -> Result<&[Self], Diagnostic> {
        if let Value::Table(entries) = &self.value {
            Ok(entries)
        } else {
            Err(self.expected("a table"))
        }
    }

    /// Refuses a table that has a key beside the `known` ones. `place` names it in the message.
    pub(super) fn only_keys(&self, place: &str, known: &[&str]) -> Result<(), Diagnostic> {
        let Some(Self { key, key_span, .. }) =
            self.entries()?.iter().find(|entry| !known.contains(&&*entry.key))
        else {
            return Ok(());
        };
        Err(Diagnostic::at(
            key_span,
            format!("unknown key `{key}` in {place}; {}", suggest(key, known.iter().copied())),
        ))
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        self.entries().ok()?.iter().find(|entry| entry.key == key)
    }

    /// Reads an entry that may be absent.
    pub(super) fn read<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Self) -> Result<T, Diagnostic>,
    ) -> Result<Option<T>, Diagnostic> {
        self.get(key).map(read).transpose()
    }

    pub(super) fn require(&self, place: &str, key: &str) -> Result<&Self, Diagnostic> {
        self.get(key).ok_or_else(|| self.diagnostic(format!("{place} needs `{key}`; add it")))
    }
}
