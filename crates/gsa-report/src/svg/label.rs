//! Text that fits its room, judged without the reader's fonts.

use std::collections::HashSet;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

pub(crate) const FONT_SIZE: f64 = 12.0;

/// Text to draw, and the whole of it if it was shortened.
#[derive(Clone)]
pub(crate) struct Label {
    pub(super) shown: String,
    pub(super) whole: Option<String>,
}

/// At least a character's advance, in ems: in Helvetica, and in the usual fonts for other scripts.
fn advance(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | 'f' | 't' | 'I' | ' ' | '.' | ',' | ':' | ';' | '!' | '/' | '\'' => 0.28,
        'r' | '(' | ')' | '-' => 0.34,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' | '—' => 1.0,
        'A'..='Z' | '&' => 0.76,
        'a'..='z' | '0'..='9' | '_' => 0.56,
        ' '..='~' | '×' | '−' => 0.6,
        '\u{900}'..='\u{109f}' => 1.15,
        _ => match character.width() {
            Some(0) => 0.0,
            Some(2) if character > '\u{ffff}' => 1.3,
            Some(2) => 1.02,
            _ if character.is_lowercase() => 0.7,
            _ if character.is_uppercase() => 1.0,
            _ => 0.85,
        },
    }
}

fn width(text: &str) -> f64 {
    text.chars().map(advance).sum::<f64>() * FONT_SIZE
}

/// The width of the widest label.
pub(crate) fn widest<'a>(labels: impl IntoIterator<Item = &'a Label>) -> f64 {
    labels.into_iter().map(Label::width).fold(0.0, f64::max)
}

/// How many bytes of these graphemes fit in the `room`.
fn fitting<'a>(graphemes: impl Iterator<Item = &'a str>, mut room: f64) -> usize {
    let fits = |grapheme: &&str| {
        room -= width(grapheme);
        room >= 0.0
    };
    graphemes.take_while(fits).map(str::len).sum()
}

impl Label {
    /// The text, with an ellipsis after the part `head` of the `room` if it is too long for that.
    fn cut(text: &str, room: f64, head: f64) -> Self {
        if width(text) <= room {
            return text.into();
        }
        let room = room - width("…");
        let (start, rest) = text.split_at(fitting(text.graphemes(true), room * head));
        let end = &rest[rest.len() - fitting(rest.graphemes(true).rev(), room - width(start))..];
        Self {
            shown: format!("{}…{}", start.trim_end(), end.trim_start()),
            whole: Some(text.into()),
        }
    }

    pub(crate) fn fit(text: &str, room: f64) -> Self {
        Self::cut(text, room, 0.6)
    }

    /// Labels for names that are seen together, cut where most of them stay different.
    pub(crate) fn fit_all(names: &[impl AsRef<str>], room: f64) -> Vec<Self> {
        let cut_at = |head| names.iter().map(|name| Self::cut(name.as_ref(), room, head)).collect();
        let repeats = |labels: &Vec<Self>| {
            labels.len() - labels.iter().map(|label| &label.shown).collect::<HashSet<_>>().len()
        };
        [0.6, 0.3, 1.0, 0.0].into_iter().map(cut_at).min_by_key(repeats).unwrap_or_default()
    }

    /// The label of a set, from those of its members.
    pub(crate) fn join(members: &[Self]) -> Self {
        let join = |text: fn(&Self) -> &str| Vec::from_iter(members.iter().map(text)).join(" × ");
        let is_cut = members.iter().any(|member| member.whole.is_some());
        Self {
            shown: join(|member| &member.shown),
            whole: is_cut.then(|| join(|member| member.whole.as_ref().unwrap_or(&member.shown))),
        }
    }

    pub(crate) fn width(&self) -> f64 {
        width(&self.shown)
    }
}

impl<T: Into<String>> From<T> for Label {
    fn from(text: T) -> Self {
        Self { shown: text.into(), whole: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_fit_and_stay_different() {
        let names = ["upper", "lower"].map(|x| format!("hydraulic conductivity of the {x} layer"));
        let labels = Label::fit_all(&names, 110.0);
        assert!(widest(&labels) <= 110.0);
        assert_ne!(labels[0].shown, labels[1].shown);
        assert_eq!(labels[1].whole.as_ref(), Some(&names[1]));
    }

    #[test]
    fn a_cut_keeps_accents_on_their_letters() {
        let shown = Label::fit(&"e\u{301}".repeat(50), 60.0).shown;
        assert_eq!(shown.replace("e\u{301}", ""), "…");
    }
}
