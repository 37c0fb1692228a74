//! What can be wrong with a formula.

use std::ops::Range;

/// Why a text is not a formula. Its message says how to mend it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct FormulaError {
    kind: ErrorKind,
    span: Option<Range<usize>>,
    message: String,
}

/// The kinds of [`FormulaError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text holds no expression.
    Empty,
    /// A character that is no part of the language.
    UnknownCharacter,
    /// A number that is malformed or too large.
    BadNumber,
    /// Something is missing or out of place.
    Syntax,
    /// A parenthesis or back quote has no partner.
    Unbalanced,
    /// Two values with no operator between them, as in `2x`.
    ImplicitProduct,
    /// A comparison of a comparison, as in `a < x < b`.
    ChainedComparison,
    /// A name that is not an input, an earlier line or a constant.
    UnknownName,
    /// A call of something that is not a function.
    UnknownFunction,
    /// A function has too few or too many arguments.
    ArgumentCount,
    /// One name stands for two things.
    DuplicateName,
    /// Expressions are nested more than 256 deep.
    TooDeep,
    /// The text is longer than 16 MiB.
    TooLong,
    /// A requested output is not a line of the formula.
    UnknownOutput,
    /// The list of requested outputs is empty, or repeats a name.
    BadOutputList,
}

impl FormulaError {
    pub(crate) fn at(span: Range<usize>, kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, span: Some(span), message: message.into() }
    }

    pub(crate) fn outside_text(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, span: None, message: message.into() }
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The bytes of the text that are at fault, or `None` if the list of inputs or outputs is.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}

pub(crate) type Result<T> = std::result::Result<T, FormulaError>;

/// No more characters than this are quoted, or compared for a suggestion.
const LONGEST_WORD: usize = 60;

/// `word` in back quotes, cut short if it is long.
pub(crate) fn quoted(word: &str) -> String {
    match word.char_indices().nth(LONGEST_WORD) {
        Some((end, _)) => format!("`{}…`", &word[..end]),
        None => format!("`{word}`"),
    }
}

/// A question that offers the `known` word of which `word` is most likely a misspelling.
pub(crate) fn suggestion<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let length = word.chars().count();
    if length > LONGEST_WORD {
        return None;
    }
    let allowed = ((length + 1) / 3).min(3);
    let lowercase = word.to_lowercase();
    let (distance, nearest) = known
        .filter(|other| other.chars().count().abs_diff(length) <= allowed)
        .map(|other| (strsim::osa_distance(&lowercase, &other.to_lowercase()), other))
        .min()?;
    (distance <= allowed).then(|| format!("did you mean `{nearest}`?"))
}
