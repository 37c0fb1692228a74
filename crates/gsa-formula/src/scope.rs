//! What names stand for.

use std::collections::HashMap;
use std::f64::consts::{E, PI};
use std::ops::Range;

use crate::error::{ErrorKind, FormulaError, Result, quoted, suggestion};
use crate::functions::Function;
use crate::graph::{Graph, Id};

const CONSTANTS: [(&str, f64); 3] = [("pi", PI), ("π", PI), ("e", E)];

/// The name of a line that has none.
pub(crate) const UNNAMED: &str = "y";

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Input,
    Line,
    /// A constant enters the scope when it is first used. Until then its name is free.
    Constant,
}

pub(crate) struct Scope<'a> {
    text: &'a str,
    names: HashMap<&'a str, (Origin, Id)>,
    pub(crate) last_line: Option<&'a str>,
}

impl<'a> Scope<'a> {
    pub(crate) fn new(text: &'a str, inputs: &[&'a str], graph: &mut Graph) -> Result<Self> {
        let mut names = HashMap::with_capacity(inputs.len());
        for (index, &name) in inputs.iter().enumerate() {
            if names.insert(name, (Origin::Input, graph.input(index))).is_some() {
                let message = format!("two inputs are called {}: rename one", quoted(name));
                return Err(FormulaError::outside_text(ErrorKind::DuplicateName, message));
            }
        }
        Ok(Self { text, names, last_line: None })
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.names.contains_key(name) || CONSTANTS.iter().any(|&(constant, _)| constant == name)
    }

    pub(crate) fn value(
        &mut self,
        name: &'a str,
        span: Range<usize>,
        graph: &mut Graph,
    ) -> Result<Id> {
        if let Some(&(_, id)) = self.names.get(name) {
            return Ok(id);
        }
        let Some(&(_, value)) = CONSTANTS.iter().find(|&&(constant, _)| constant == name) else {
            return Err(self.unknown_name(name, span));
        };
        let id = graph.constant(value);
        self.names.insert(name, (Origin::Constant, id));
        Ok(id)
    }

    pub(crate) fn define(&mut self, name: &'a str, span: Range<usize>, id: Id) -> Result<()> {
        self.last_line = Some(name);
        let holder = match self.names.insert(name, (Origin::Line, id)) {
            None => return Ok(()),
            Some((Origin::Input, _)) => "an input",
            Some((Origin::Line, _)) => "an earlier line",
            Some((Origin::Constant, _)) => "a constant that the formula has used",
        };
        let note = if name == UNNAMED { " (a line without a name is called `y`)" } else { "" };
        let message =
            format!("{} is already {holder}: give this line another name{note}", quoted(name));
        Err(FormulaError::at(span, ErrorKind::DuplicateName, message))
    }

    /// Frees `name`, if it is an input's, for a line after which nothing can mean that input.
    pub(crate) fn release_input(&mut self, name: &str) {
        if let Some((Origin::Input, _)) = self.names.get(name) {
            self.names.remove(name);
        }
    }

    pub(crate) fn output(&self, name: &str) -> Result<Id> {
        if let Some(&(Origin::Line, id)) = self.names.get(name) {
            return Ok(id);
        }
        let lines = self.names.iter().filter(|(_, (origin, _))| *origin == Origin::Line);
        let remedy = suggestion(name, lines.map(|(&line, _)| line))
            .unwrap_or_else(|| "an output is the name to the left of a line's `=`".into());
        let message = format!("the formula has no line called {}: {remedy}", quoted(name));
        Err(FormulaError::outside_text(ErrorKind::UnknownOutput, message))
    }

    fn unknown_name(&self, name: &str, span: Range<usize>) -> FormulaError {
        let known = || self.names.keys().copied();
        let here = &self.text[span.start..];
        let remedy = if let Some(whole) =
            known().filter(|k| k.len() > name.len() && here.starts_with(k)).max()
        {
            format!("write the whole name in back quotes, as {}", quoted(whole))
        } else if Function::named(name).is_some() {
            format!("to call the function, write `{name}(…)`")
        } else {
            suggestion(name, known().chain(CONSTANTS.map(|(constant, _)| constant)))
                .unwrap_or_else(|| "add it to the inputs, or define it on a line above".into())
        };
        let message = format!("{} is not an input or an earlier line: {remedy}", quoted(name));
        FormulaError::at(span, ErrorKind::UnknownName, message)
    }
}
