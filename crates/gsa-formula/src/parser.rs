//! A Pratt parser from tokens straight to the graph.
//!
//! There is no syntax tree, and a chain of operators is a loop, so only nesting uses the stack.

use std::collections::HashMap;
use std::ops::Range;

use crate::error::{ErrorKind, FormulaError, Result, quoted, suggestion};
use crate::functions::Function;
use crate::graph::{Graph, Id};
use crate::kernel::Op;
use crate::lexer::Token::{End, Name, Number, Symbol, Word};
use crate::lexer::{Lexer, Token};
use crate::scope::{Scope, UNNAMED};

const MAX_NESTING: usize = 256;
const MAX_BYTES: usize = 16 << 20;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Loosest,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

fn infix(token: Token<'_>) -> Option<(Op, Binding)> {
    let Symbol(symbol) = token else { return None };
    Some(match symbol {
        "or" => (Op::Or, Binding::Or),
        "and" => (Op::And, Binding::And),
        "<" => (Op::Less, Binding::Comparison),
        "<=" => (Op::AtMost, Binding::Comparison),
        ">" => (Op::Greater, Binding::Comparison),
        ">=" => (Op::AtLeast, Binding::Comparison),
        "==" => (Op::Equal, Binding::Comparison),
        "!=" => (Op::Unequal, Binding::Comparison),
        "+" => (Op::Add, Binding::Sum),
        "-" => (Op::Subtract, Binding::Sum),
        "*" => (Op::Multiply, Binding::Product),
        "/" => (Op::Divide, Binding::Product),
        "^" | "**" => (Op::Power, Binding::Power),
        _ => return None,
    })
}

/// The graph of all lines of `text`, and their names.
pub(crate) fn parse<'a>(
    text: &'a str,
    inputs: &[&'a str],
    categories: &[&'a [String]],
) -> Result<(Graph, Scope<'a>)> {
    if text.len() > MAX_BYTES {
        let message = "the formula is longer than 16 MiB: run so large a model as a program";
        return Err(FormulaError::at(0..0, ErrorKind::TooLong, message));
    }
    let mut graph = Graph::default();
    let scope = Scope::new(text, inputs, &mut graph)?;
    let mut categories: HashMap<_, _> =
        inputs.iter().copied().zip(categories.iter().copied()).collect();
    categories.retain(|_, words| !words.is_empty());
    let lexer = Lexer::new(text, !categories.is_empty())?;
    let mut parser = Parser { lexer, graph, scope, categories, nesting: 0, open: 0 };
    while parser.lexer.token != End {
        parser.line()?;
    }
    Ok((parser.graph, parser.scope))
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    graph: Graph,
    scope: Scope<'a>,
    /// The words of each input that has categories.
    categories: HashMap<&'a str, &'a [String]>,
    nesting: usize,
    /// How many parentheses are open.
    open: usize,
}

impl<'a> Parser<'a> {
    fn line(&mut self) -> Result<()> {
        let span = self.lexer.span();
        let name = self.line_name()?;
        // `z = a` above `- b` reads as one expression, and must not quietly give y = -b.
        if name.is_none() && self.scope.last_line.is_some() && infix(self.lexer.token).is_some() {
            let remedy = "starts a line: to go on from the line above, put it at the end of \
                          that line; for a new value, start with `name =`";
            return Err(self.fault(ErrorKind::Syntax, remedy));
        }
        let value = self.expression(Binding::Loosest)?;
        if !self.at_line_break() && !matches!(self.lexer.token, End | Symbol(";")) {
            return Err(self.not_an_operator());
        }
        while self.eat(";")? {}
        if name.is_none() && self.lexer.token == End {
            // So that `x * y` is a formula, although it is called y itself.
            self.scope.release_input(UNNAMED);
        }
        self.scope.define(name.unwrap_or(UNNAMED), span, value)
    }

    /// Passes `name =`, if the line starts so.
    fn line_name(&mut self) -> Result<Option<&'a str>> {
        let Name(name) = self.lexer.token else { return Ok(None) };
        let start = self.lexer;
        self.lexer.advance()?;
        if self.eat("=")? {
            return Ok(Some(name));
        }
        self.lexer = start;
        Ok(None)
    }

    /// An expression whose operators all bind more tightly than `floor`.
    ///
    /// One level of nesting can call it six times, so nothing large may be inlined into it: the
    /// main thread has 1 MB of stack on Windows.
    fn expression(&mut self, floor: Binding) -> Result<Id> {
        let (mut left, mut previous) = match self.category_test(floor)? {
            Some(test) => (test, Binding::Comparison),
            None => (self.operand(floor)?, Binding::Loosest),
        };
        while let Some((op, binding)) = infix(self.lexer.token)
            && binding > floor
            && !self.at_line_break()
        {
            if binding == Binding::Comparison && previous == binding {
                let remedy = "follows another comparison: for `a < x < b` write `a < x and x < b`";
                return Err(self.fault(ErrorKind::ChainedComparison, remedy));
            }
            self.lexer.advance()?;
            let right = match binding {
                Binding::Power => self.nested(Binding::Sign)?,
                _ => self.expression(binding)?,
            };
            left = self.graph.binary(op, left, right);
            previous = binding;
        }
        Ok(left)
    }

    /// Passes `input == "word"` or `input != "word"`, if an input with categories comes next.
    /// Nothing else can be done with one, since its words have no order and no size.
    #[inline(never)]
    fn category_test(&mut self, floor: Binding) -> Result<Option<Id>> {
        let Name(name) = self.lexer.token else { return Ok(None) };
        let Some(&words) = self.categories.get(name) else { return Ok(None) };
        let span = self.lexer.advance()?;
        let misuse = || {
            let message = format!(
                "{} has categories, so it can only be compared with one: write `({name} == \
                 \"{}\")`, which is 1 or 0",
                quoted(name),
                words[0]
            );
            FormulaError::at(span.clone(), ErrorKind::Syntax, message)
        };
        let op = match self.lexer.token {
            Symbol("==") if floor < Binding::Comparison => Op::Equal,
            Symbol("!=") if floor < Binding::Comparison => Op::Unequal,
            _ => return Err(misuse()),
        };
        self.lexer.advance()?;
        let Word(word) = self.lexer.token else { return Err(misuse()) };
        let Some(place) = words.iter().position(|known| known == word) else {
            let list = || format!("it has {}", words.join(", "));
            let remedy = suggestion(word, words.iter().map(String::as_str)).unwrap_or_else(list);
            let rest = format!("is no category of {}: {remedy}", quoted(name));
            return Err(self.fault(ErrorKind::UnknownName, &rest));
        };
        self.lexer.advance()?;
        let binds_word = |(_, binding)| binding > Binding::Comparison;
        if infix(self.lexer.token).is_some_and(binds_word) && !self.at_line_break() {
            return Err(misuse());
        }
        let input = self.scope.value(name, span, &mut self.graph)?;
        let place = self.graph.constant(place as f64);
        Ok(Some(self.graph.binary(op, input, place)))
    }

    fn nested(&mut self, floor: Binding) -> Result<Id> {
        if self.nesting == MAX_NESTING {
            let remedy =
                format!("is nested over {MAX_NESTING} deep: give inner parts lines of their own");
            return Err(self.fault(ErrorKind::TooDeep, &remedy));
        }
        self.nesting += 1;
        let value = self.expression(floor)?;
        self.nesting -= 1;
        Ok(value)
    }

    #[inline(never)]
    fn operand(&mut self, floor: Binding) -> Result<Id> {
        match self.lexer.token {
            Number(value) => {
                self.lexer.advance()?;
                Ok(self.graph.constant(value))
            }
            Name(name) => {
                let span = self.lexer.advance()?;
                if self.lexer.token == Symbol("(") && !self.at_line_break() {
                    return self.call(name, span);
                }
                self.scope.value(name, span, &mut self.graph)
            }
            Symbol("(") => {
                let opening = self.open()?;
                let value = self.nested(Binding::Loosest)?;
                self.close(opening)?;
                Ok(value)
            }
            Symbol("+") => self.after_prefix(Binding::Sign),
            Symbol("-") => {
                self.after_prefix(Binding::Sign).map(|x| self.graph.unary(Op::Negate, x))
            }
            Symbol("not") if floor <= Binding::Not && !self.scope.contains("not") => {
                self.after_prefix(Binding::Not).map(|x| self.graph.unary(Op::Not, x))
            }
            _ => Err(self.not_a_value()),
        }
    }

    fn after_prefix(&mut self, binding: Binding) -> Result<Id> {
        self.lexer.advance()?;
        self.nested(binding)
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Result<Id> {
        let Some(function) = Function::named(name) else {
            return Err(self.not_a_function(name, span));
        };
        let opening = self.open()?;
        let mut arguments = Vec::new();
        while self.lexer.token != Symbol(")") {
            arguments.push(self.nested(Binding::Loosest)?);
            if !self.eat(",")? {
                break;
            }
        }
        let closing = self.close(opening)?;
        function.call(&arguments, &mut self.graph).ok_or_else(|| {
            let (expected, found) = (function.expected_arguments(), arguments.len());
            let message = format!("`{name}` takes {expected}, but has {found}");
            FormulaError::at(span.start..closing.end, ErrorKind::ArgumentCount, message)
        })
    }

    fn open(&mut self) -> Result<Range<usize>> {
        self.open += 1;
        self.lexer.advance()
    }

    fn close(&mut self, opening: Range<usize>) -> Result<Range<usize>> {
        if self.lexer.token == Symbol(")") {
            self.open -= 1;
            return self.lexer.advance();
        }
        let line_has_ended = matches!(self.lexer.token, End | Symbol(";"))
            || (self.lexer.starts_line && self.line_name()?.is_some());
        if !line_has_ended {
            return Err(self.not_an_operator());
        }
        Err(FormulaError::at(opening, ErrorKind::Unbalanced, "this `(` is never closed: add a `)`"))
    }

    /// Passes `symbol` if it comes next, and says whether it did.
    fn eat(&mut self, symbol: &str) -> Result<bool> {
        let found = self.lexer.token == Symbol(symbol);
        if found {
            self.lexer.advance()?;
        }
        Ok(found)
    }

    fn at_line_break(&self) -> bool {
        self.lexer.starts_line && self.open == 0
    }

    /// An error whose message is the current token and then `rest`.
    #[cold]
    fn fault(&self, kind: ErrorKind, rest: &str) -> FormulaError {
        FormulaError::at(self.lexer.span(), kind, format!("{} {rest}", self.lexer.quoted()))
    }

    #[cold]
    fn not_a_value(&self) -> FormulaError {
        let rest = match self.lexer.token {
            Word(_) => "is a category: put it after its input and `==`; names go in back quotes",
            End => "ends the formula: put a value after it",
            Symbol(word) if self.scope.contains(word) => {
                "is an operator as well as a name: write the name in back quotes"
            }
            Symbol("not") => "binds loosely: put it in parentheses with its condition",
            _ => "stands where a value belongs: put a number, a name or `(` before it",
        };
        self.fault(ErrorKind::Syntax, rest)
    }

    #[cold]
    fn not_an_operator(&self) -> FormulaError {
        let (kind, rest) = match self.lexer.token {
            Symbol(")") => (ErrorKind::Unbalanced, "closes nothing: remove it, or add a `(`"),
            Symbol(",") => (ErrorKind::Syntax, "only separates arguments: write decimals as 1.5"),
            Symbol("=") => (
                ErrorKind::Syntax,
                "belongs after one name that starts a line: to compare, write `==`",
            ),
            Symbol("not") => (ErrorKind::Syntax, "follows a value: write `and not`, or `!=`"),
            Name("if") => (ErrorKind::Syntax, "follows a value: write `if(condition, a, b)`"),
            _ => (
                ErrorKind::ImplicitProduct,
                "follows a value with no operator: to multiply, write `*`",
            ),
        };
        self.fault(kind, rest)
    }

    #[cold]
    fn not_a_function(&self, name: &str, span: Range<usize>) -> FormulaError {
        let (kind, remedy) = if self.scope.contains(name) {
            (ErrorKind::ImplicitProduct, "to multiply, write `*` before the `(`".into())
        } else {
            let list = || format!("there are {}", Function::names().collect::<Vec<_>>().join(", "));
            (ErrorKind::UnknownFunction, suggestion(name, Function::names()).unwrap_or_else(list))
        };
        FormulaError::at(span, kind, format!("{} is not a function: {remedy}", quoted(name)))
    }
}
