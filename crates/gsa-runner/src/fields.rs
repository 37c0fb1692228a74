//! Text with `{name}` fields: an argument or an input deck.

use crate::protocol::{push_number, text_start};
use crate::spec::SEED;
use crate::{CommandSpec, SpecErrorKind};

/// It is kept as bytes, since old input decks come in any encoding.
#[derive(Debug, Default)]
pub(crate) struct Pattern {
    /// The text before each field, and the field's input.
    fields: Vec<(Vec<u8>, usize)>,
    end: Vec<u8>,
}

impl Pattern {
    pub(crate) fn parse(mut text: &[u8], inputs: &[String]) -> Result<Self, SpecErrorKind> {
        let mut pattern = Self::default();
        loop {
            text = match text {
                [] => return Ok(pattern),
                [b'{', b'{', rest @ ..] | [b'}', b'}', rest @ ..] => {
                    pattern.end.push(text[0]);
                    rest
                }
                [b'{', rest @ ..] => {
                    let length = rest.iter().take_while(|byte| !b"}\r\n".contains(byte)).count();
                    let name = String::from_utf8_lossy(&rest[..length]);
                    if rest.get(length) != Some(&b'}') {
                        return Err(SpecErrorKind::UnclosedField(text_start(&format!("{{{name}"))));
                    }
                    pattern
                        .fields
                        .push((std::mem::take(&mut pattern.end), find_input(&name, inputs)?));
                    &rest[length + 1..]
                }
                [byte, rest @ ..] => {
                    pattern.end.push(*byte);
                    rest
                }
            };
        }
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = usize> {
        self.fields.iter().map(|&(_, input)| input)
    }

    pub(crate) fn fill(&self, point: &[f64], spec: &CommandSpec) -> Vec<u8> {
        let mut text = Vec::new();
        for (before, input) in &self.fields {
            text.extend(before);
            match spec.word(*input, point[*input]) {
                Some(word) => text.extend(word.as_bytes()),
                None => push_number(&mut text, point[*input]),
            }
        }
        text.extend(&self.end);
        text
    }

    /// [`Self::fill`] for a pattern that was parsed from UTF-8.
    pub(crate) fn fill_text(&self, point: &[f64], spec: &CommandSpec) -> String {
        String::from_utf8_lossy(&self.fill(point, spec)).into_owned()
    }
}

fn find_input(field: &str, inputs: &[String]) -> Result<usize, SpecErrorKind> {
    inputs.iter().position(|input| input == field).ok_or_else(|| {
        if field == SEED {
            return SpecErrorKind::Invalid(
                "has the field {seed}, which needs `noisy = true` in [analysis], or an input of \
                 that name",
            );
        }
        let field = text_start(field);
        // `{x:.3f}` means `x`, though it cannot have fewer digits.
        let name = field.split(':').next().unwrap_or_default().trim().to_lowercase();
        let nearest = inputs
            .iter()
            .map(|input| (strsim::damerau_levenshtein(&name, &input.to_lowercase()), input))
            .min_by_key(|&(distance, _)| distance)
            .filter(|&(distance, _)| distance <= name.len().div_ceil(3));
        SpecErrorKind::UnknownField { field, nearest: nearest.map(|(_, input)| input.clone()) }
    })
}
