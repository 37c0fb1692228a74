//! Faults in a study, and how their messages point into its file.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::Error;

/// Bytes of the study's text. What came from a flag or a program has none.
pub(crate) type Span = Option<Range<usize>>;

/// A fault in a study, and where it stands. [`SourceText::error`] quotes that place.
#[derive(Debug)]
pub(crate) struct Diagnostic {
    pub(crate) message: String,
    pub(crate) span: Span,
}

impl Diagnostic {
    pub(crate) fn at(span: &Span, message: impl Into<String>) -> Self {
        Self { message: message.into(), span: span.clone() }
    }
}

/// The message alone, for a diagnostic that stands in no file.
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic.message)
    }
}

/// The text of a study, for messages that quote it.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourceText {
    pub(crate) name: String,
    pub(crate) content: String,
}

impl SourceText {
    pub(crate) fn error(&self, Diagnostic { message, span }: Diagnostic) -> Error {
        let Some(span) = span.filter(|span| self.content.get(span.clone()).is_some()) else {
            return Error::Input(message);
        };
        // One line is enough to point at, and a table or formula can run to megabytes.
        let first_line = self.content[span.clone()].lines().next().unwrap_or_default();
        let mark = AnnotationKind::Primary.span(span.start..span.start + first_line.len());
        let snippet = Snippet::source(&self.content).path(&self.name).annotation(mark);
        let report = [Level::ERROR.no_name().primary_title(message).element(snippet)];
        Error::Input(Renderer::plain().render(&report))
    }
}

/// "did you mean `x`?" for the known name nearest to `name`, or else the list of a few.
pub(crate) fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let fold = |name: &str| name.to_lowercase().chars().take(200).collect::<String>();
    let name = fold(name);
    // A name one typing error away wins. Among the rest, Jaro–Winkler favours a common start.
    let likeness = |other: &str| {
        let other = fold(other);
        f64::from(!name.is_empty() && strsim::osa_distance(&name, &other) <= 1)
            + strsim::jaro_winkler(&name, &other)
    };
    let nearest = known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest.filter(|nearest| likeness(nearest) >= 0.7) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => {
            format!("use {}", crate::words::join(known.iter().map(|k| format!("`{k}`")), "or", 24))
        }
    }
}
