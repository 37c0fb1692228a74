//! Text to tokens.

use std::ops::Range;

use unicode_ident::{is_xid_continue, is_xid_start};

use crate::error::{ErrorKind, FormulaError, Result, quoted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    /// A category, without its quotes.
    Word(&'a str),
    /// One of [`SYMBOLS`] or [`KEYWORDS`].
    Symbol(&'a str),
    End,
}

/// Each comes before those that it starts with.
const SYMBOLS: [&str; 17] =
    ["+", "-", "**", "*", "/", "(", ")", "^", ",", "<=", "<", ">=", ">", "==", "=", "!=", ";"];
const KEYWORDS: [&str; 3] = ["and", "or", "not"];

/// A cursor on one token of a text.
#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    start: usize,
    end: usize,
    /// Whether an input has categories. If none has, a quote is a mistake for a back quote.
    has_words: bool,
    pub(crate) token: Token<'a>,
    /// Whether a line break comes between this token and the one before.
    pub(crate) starts_line: bool,
}

impl<'a> Lexer<'a> {
    /// On the first token of `text`.
    pub(crate) fn new(text: &'a str, has_words: bool) -> Result<Self> {
        let mut lexer =
            Self { text, start: 0, end: 0, has_words, token: Token::End, starts_line: false };
        lexer.advance()?;
        Ok(lexer)
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The token as it is written, for a message.
    pub(crate) fn quoted(&self) -> String {
        quoted(self.text[self.span()].trim_matches('`'))
    }

    /// Moves to the next token, and returns the span of the one that it leaves. [`Token::End`]
    /// keeps the span of the last token, so that an error there has something to point at.
    pub(crate) fn advance(&mut self) -> Result<Range<usize>> {
        let left = self.span();
        let rest = self.skip_blanks();
        let Some(first) = rest.chars().next() else {
            self.token = Token::End;
            return Ok(left);
        };
        let start = self.text.len() - rest.len();
        let (token, length) = match first {
            '0'..='9' => number(rest, start)?,
            '.' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => number(rest, start)?,
            '`' => back_quoted(rest, start)?,
            '"' | '\'' if self.has_words => category(rest, first, start)?,
            _ if first == '_' || is_xid_start(first) => word(rest),
            _ => match SYMBOLS.iter().find(|&symbol| rest.starts_with(symbol)) {
                Some(symbol) => (Token::Symbol(symbol), symbol.len()),
                None => return Err(unknown_character(first, start)),
            },
        };
        (self.token, self.start, self.end) = (token, start, start + length);
        Ok(left)
    }

    /// The text after this token and the spaces and comments that follow it.
    fn skip_blanks(&mut self) -> &'a str {
        let mut rest = &self.text[self.end..];
        self.starts_line = false;
        loop {
            rest = rest.trim_start_matches(|c: char| {
                self.starts_line |= is_line_break(c);
                c.is_whitespace() || c == '\u{feff}'
            });
            if !rest.starts_with('#') {
                return rest;
            }
            rest = rest.trim_start_matches(|c| !is_line_break(c));
        }
    }
}

fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The length of the start of `text` whose characters all pass `test`.
fn prefix(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

fn word(rest: &str) -> (Token<'_>, usize) {
    // Unicode lets a name hold the middle dot, but whoever writes `a·b` means a product.
    let length = prefix(rest, |c| (is_xid_continue(c) && c != '·') || ('₀'..='₉').contains(&c));
    let word = &rest[..length];
    (if KEYWORDS.contains(&word) { Token::Symbol(word) } else { Token::Name(word) }, length)
}

fn back_quoted(rest: &str, start: usize) -> Result<(Token<'_>, usize)> {
    let end = 1 + prefix(&rest[1..], |c| c != '`' && !is_line_break(c));
    if !rest[end..].starts_with('`') {
        let message = "this back quote is never closed: put another after the name";
        return Err(FormulaError::at(start..start + 1, ErrorKind::Unbalanced, message));
    }
    if end == 1 {
        let message = "these back quotes are empty: put a name between them";
        return Err(FormulaError::at(start..start + 2, ErrorKind::Syntax, message));
    }
    Ok((Token::Name(&rest[1..end]), end + 1))
}

fn category(rest: &str, quote: char, start: usize) -> Result<(Token<'_>, usize)> {
    let end = 1 + prefix(&rest[1..], |c| c != quote && !is_line_break(c));
    if !rest[end..].starts_with(quote) {
        let message = "this quote is never closed: put another after the category";
        return Err(FormulaError::at(start..start + 1, ErrorKind::Unbalanced, message));
    }
    Ok((Token::Word(&rest[1..end]), end + 1))
}

fn number(rest: &str, start: usize) -> Result<(Token<'_>, usize)> {
    let digits = |text| prefix(text, |c| c.is_ascii_digit() || c == '.');
    let mut length = digits(rest);
    if let Some(exponent) = rest[length..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if digits(unsigned) > 0 {
            length = rest.len() - unsigned.len() + digits(unsigned);
        }
    }
    let fault = match rest[..length].parse::<f64>() {
        Ok(value) if value.is_finite() => return Ok((Token::Number(value), length)),
        Ok(_) => "is too large: numbers end at 1.8e308",
        Err(_) => "is not a number: write one like 12, 0.5 or 1.5e-3",
    };
    let message = format!("{} {fault}", quoted(&rest[..length]));
    Err(FormulaError::at(start..start + length, ErrorKind::BadNumber, message))
}

fn unknown_character(c: char, start: usize) -> FormulaError {
    let remedy = match c {
        '×' | '·' | '⋅' | '∗' => "write `*`",
        '÷' => "write `/`",
        '−' | '–' | '—' => "write `-`",
        '≤' => "write `<=`",
        '≥' => "write `>=`",
        '≠' => "write `!=`",
        '²' | '³' => "write a power as `x^2`",
        '√' => "write `sqrt(x)`",
        '%' => "write a remainder as `mod(a, b)`, and 5% as 0.05",
        '&' => "write `and`",
        '|' => "write `or`, or `abs(x)` for an absolute value",
        '!' | '~' => "write `not`, or `!=` for unequal",
        '?' | ':' => "write a choice as `if(condition, a, b)`",
        '[' | ']' | '{' | '}' => "group with `(` and `)`; a name that holds it goes in back quotes",
        '"' | '\'' => "names go in back quotes, like `flow rate`",
        '\\' => "a line goes on by itself after an operator or inside parentheses",
        '.' => "functions need no prefix, and a name that holds it goes in back quotes",
        _ => "remove it, or put the name that holds it in back quotes",
    };
    let message = format!("{c:?} has no meaning in a formula: {remedy}");
    FormulaError::at(start..start + c.len_utf8(), ErrorKind::UnknownCharacter, message)
}
