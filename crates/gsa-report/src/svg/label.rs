//! Text that fits its room, judged without the reader's fonts.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

pub(crate) const FONT_SIZE: f64 = 12.0;

/// Text to draw, and the whole of it if it was shortened.
#[derive(Clone)]
pub(crate) struct Label {
    pub(crate) shown: String,
    pub(super) whole: Option<String>,
}

/// About the most that a character advances, in ems. Where there is no Helvetica or Arial a wider
/// font stands in, and DejaVu Sans is the widest that is common.
fn advance(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | '\'' => 0.28,
        'f' | 'I' | ' ' | '.' | ',' | ':' | ';' | '/' => 0.34,
        'r' | 't' | '(' | ')' | '[' | ']' | '-' | '!' => 0.41,
        'm' | 'M' | 'W' | '%' | '@' | '…' | '—' => 1.0,
        'c' | 's' | 'z' | '_' => 0.56,
        'a'..='v' | 'x' | 'y' | '0'..='9' => 0.635,
        'A'..='Z' | '&' => 0.77,
        ' '..='~' | '×' | '−' => 0.84,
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

/// The start of the text that fits in the `room`, and the rest.
fn split(text: &str, room: f64) -> (&str, &str) {
    text.split_at(fitting(text.graphemes(true), room))
}

/// Where the last word of the text starts, unless that word is `longer` than so many pixels.
fn last_word(text: &str, longer: f64) -> Option<usize> {
    text.rfind([' ', '_', '-', '.', '/'])
        .map(|gap| gap + 1)
        .filter(|&at| width(&text[at..]) <= longer)
}

impl Label {
    /// The name, cut to fit the `room` in a way that tells it from its `rivals`, if one can.
    pub(crate) fn among(name: &str, rivals: &[impl AsRef<str>], room: f64) -> Self {
        if width(name) <= room {
            return name.into();
        }
        let room = room - width("…");
        let (start, rest) = split(name, 0.6 * room);
        let end = &rest[rest.len() - fitting(rest.graphemes(true).rev(), room - width(start))..];
        let alike = rivals
            .iter()
            .map(AsRef::as_ref)
            .filter(|&rival| rival != name && rival.starts_with(start) && rival.ends_with(end));
        let shared = |rival: &str| {
            let pairs = name.graphemes(true).zip(rival.graphemes(true));
            pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len()).sum::<usize>()
        };
        let shown = match alike.map(shared).min() {
            None => format!("{}…{}", start.trim_end(), end.trim_start()),
            // Its ends are another's too, so the part where they differ is kept.
            Some(shared) => {
                let start = split(name, 0.35 * room).0;
                let from = last_word(&name[..shared], 0.3 * room).unwrap_or(shared);
                let (middle, _) = split(&name[from..], room - width(start) - width("…"));
                format!("{}…{}…", start.trim_end(), middle.trim())
            }
        };
        Self { shown, whole: Some(name.into()) }
    }

    pub(crate) fn fit(text: &str, room: f64) -> Self {
        Self::among(text, &[text], room)
    }

    /// Each of the `names`, told from all the `rivals`.
    pub(crate) fn each(
        names: &[impl AsRef<str>],
        rivals: &[impl AsRef<str>],
        room: f64,
    ) -> Vec<Self> {
        names.iter().map(|name| Self::among(name.as_ref(), rivals, room)).collect()
    }

    /// The name on one line or two.
    pub(crate) fn wrap(name: &str, rivals: &[impl AsRef<str>], room: f64) -> Vec<Self> {
        let (first, rest) = split(name, room);
        if rest.is_empty() {
            return vec![name.into()];
        }
        let (first, rest) = name.split_at(last_word(first, room / 2.0).unwrap_or(first.len()));
        let rivals =
            Vec::from_iter(rivals.iter().filter_map(|rival| rival.as_ref().strip_prefix(first)));
        let mut second = Self::among(rest, &rivals, room);
        second.whole = second.whole.map(|_| name.into());
        vec![first.trim_end().into(), second]
    }

    /// The label, followed by some `more` text.
    pub(crate) fn and(self, more: &str) -> Self {
        Self { shown: self.shown + more, ..self }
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
        let names =
            ["upper", "lower"].map(|x| format!("conductivity of the {x} aquifer in m/year"));
        let labels = Label::each(&names, &names, 110.0);
        assert!(widest(&labels) <= 110.0);
        assert!(labels[0].shown.contains("upper") && labels[1].shown.contains("lower"));
        assert_eq!(labels[1].whole.as_ref(), Some(&names[1]));

        let lines = Label::wrap(&names[0], &names, 170.0);
        assert_eq!(
            [&lines[0].shown, &lines[1].shown],
            ["conductivity of the upper", "aquifer in m/year"]
        );
    }

    #[test]
    fn a_cut_keeps_accents_on_their_letters() {
        let shown = Label::fit(&"e\u{301}".repeat(50), 60.0).shown;
        assert_eq!(shown.replace("e\u{301}", ""), "…");
    }
}
