//! Text with `{name}` fields: an argument or an input deck.

use crate::format::Format;
use crate::protocol::{push_number, text_start};
use crate::spec::SEED;
use crate::{CommandSpec, RunnerError, SpecErrorKind};

/// It is kept as bytes, since old input decks come in any encoding.
#[derive(Debug, Default)]
pub(crate) struct Pattern {
    fields: Vec<Field>,
    end: Vec<u8>,
}

#[derive(Debug)]
struct Field {
    /// The text since the last field.
    before: Vec<u8>,
    input: usize,
    format: Option<Format>,
}

impl Pattern {
    pub(crate) fn parse(mut text: &[u8], spec: &CommandSpec) -> Result<Self, SpecErrorKind> {
        let [open, close] = spec.field_marks().map(str::as_bytes);
        let names = spec.value_names();
        let mut pattern = Self::default();
        while let [byte, rest @ ..] = text {
            text = match text.strip_prefix(open) {
                Some(rest) if rest.starts_with(open) => {
                    pattern.end.extend(open);
                    &rest[open.len()..]
                }
                Some(rest) => {
                    let ends =
                        |at: &usize| rest[*at..].starts_with(close) || b"\r\n".contains(&rest[*at]);
                    let (inside, rest) =
                        rest.split_at((0..rest.len()).find(ends).unwrap_or(rest.len()));
                    let inside = String::from_utf8_lossy(inside);
                    let rest = rest.strip_prefix(close).ok_or_else(|| unclosed(&inside, spec))?;
                    let (input, format) = read_field(&inside, &names, spec)?;
                    let before = std::mem::take(&mut pattern.end);
                    pattern.fields.push(Field { before, input, format });
                    rest
                }
                None => {
                    pattern.end.push(*byte);
                    let is_escape = !spec.has_own_marks() && text.starts_with(b"}}");
                    &rest[usize::from(is_escape)..]
                }
            };
        }
        Ok(pattern)
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = usize> {
        self.fields.iter().map(|field| field.input)
    }

    /// Each field that has a format, with its input.
    pub(crate) fn formats(&self) -> impl Iterator<Item = (usize, &Format)> {
        self.fields.iter().filter_map(|field| Some((field.input, field.format.as_ref()?)))
    }

    /// The text, if there is no field in it.
    pub(crate) fn literal(&self) -> Option<String> {
        self.fields.is_empty().then(|| String::from_utf8_lossy(&self.end).into_owned())
    }

    /// Fails if a value is wider than its field, as it would push the rest of its line aside.
    pub(crate) fn fill(&self, point: &[f64], spec: &CommandSpec) -> Result<Vec<u8>, RunnerError> {
        let mut text = Vec::new();
        for Field { before, input, format } in &self.fields {
            text.extend(before);
            let value = point[*input];
            match (format, spec.word(*input, value)) {
                (None, Some(word)) => text.extend(word.as_bytes()),
                (None, None) => push_number(&mut text, value),
                (Some(format), word) => {
                    let written = word.cloned().unwrap_or_else(|| format.digits(value));
                    if !format.fits(&written) {
                        return Err(spec.too_wide(*input, format, &written));
                    }
                    text.extend(format.pad(&written, word.is_some()).as_bytes());
                }
            }
        }
        text.extend(&self.end);
        Ok(text)
    }
}

impl CommandSpec {
    /// A field as it stands in a deck.
    #[doc(hidden)]
    pub fn field(&self, input: usize, format: &Format) -> String {
        let [open, close] = self.field_marks();
        format!("{open}{}:{format}{close}", self.value_names()[input])
    }

    /// The error for a value that is `written` wider than its field.
    #[doc(hidden)]
    pub fn too_wide(&self, input: usize, format: &Format, written: &str) -> RunnerError {
        RunnerError::Wiring(format!(
            "the value {written} does not fit the field {}. Widen the field, give it fewer \
             decimals, or give it a width alone, which takes as many digits as fit",
            self.field(input, format)
        ))
    }
}

/// The input and the format of the text `inside` a field's marks.
fn read_field(
    inside: &str,
    names: &[String],
    spec: &CommandSpec,
) -> Result<(usize, Option<Format>), SpecErrorKind> {
    let position = |name: &str| names.iter().position(|known| known == name);
    if let Some(input) = position(inside) {
        return Ok((input, None));
    }
    let (name, format) = inside.rsplit_once(':').unwrap_or((inside, ""));
    let input = position(name).ok_or_else(|| unknown(inside, names, spec))?;
    let is_word = spec.word(input, 0.0).is_some();
    let [open, close] = spec.field_marks();
    match Format::parse(format).filter(|format| format.suits(is_word)) {
        Some(format) => Ok((input, Some(format))),
        None => Err(SpecErrorKind::Wiring(format!(
            "has the field {open}{}{close}, whose format is none for {}",
            text_start(inside),
            match is_word {
                true => "a word. Give it a width alone, such as 10 or >10",
                false => "a number. Use one such as 10.4f, 12.5e, .6g, 5d or a width alone",
            }
        ))),
    }
}

fn unclosed(inside: &str, spec: &CommandSpec) -> SpecErrorKind {
    let [open, _] = spec.field_marks();
    let start = text_start(&format!("{open}{inside}"));
    match spec.has_own_marks() {
        true => SpecErrorKind::Wiring(format!(
            "has a {open} that is not closed, at {start:?}. Write {open}{open} for a literal \
             {open}, or choose other `delimiters`"
        )),
        false => SpecErrorKind::UnclosedField(start),
    }
}

fn unknown(inside: &str, names: &[String], spec: &CommandSpec) -> SpecErrorKind {
    let field = text_start(inside);
    let name = field.split(':').next().unwrap_or_default();
    if name == SEED {
        return SpecErrorKind::Invalid(
            "has the field {seed}, which needs `noisy = true` in [analysis], or an input of that \
             name",
        );
    }
    let name = name.trim().to_lowercase();
    let nearest = names
        .iter()
        .map(|input| (strsim::damerau_levenshtein(&name, &input.to_lowercase()), input))
        .min_by_key(|&(distance, _)| distance)
        .filter(|&(distance, _)| distance <= name.len().div_ceil(3))
        .map(|(_, input)| input.clone());
    if !spec.has_own_marks() {
        return SpecErrorKind::UnknownField { field, nearest };
    }
    let [open, close] = spec.field_marks();
    let guess = nearest.map(|name| format!("Did you mean {open}{name}{close}? "));
    SpecErrorKind::Wiring(format!(
        "has the field {open}{field}{close}, which is no input. {}Write {open}{open} for a literal \
         {open}",
        guess.unwrap_or_default()
    ))
}
