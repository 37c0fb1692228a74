//! The palette. Its hues are Okabe & Ito's, which colour-blind readers tell apart, and the three
//! per-input indices also differ in lightness, for grey print.

/// A colour on white paper, and its counterpart on a dark screen.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Ink {
    pub(crate) light: &'static str,
    dark: &'static str,
}

const fn ink(light: &'static str, dark: &'static str) -> Ink {
    Ink { light, dark }
}

impl Ink {
    pub(crate) const PAPER: Self = ink("#fff", "#15181d");
    pub(crate) const TEXT: Self = ink("#1c2026", "#e8eaed");
    pub(crate) const MUTED: Self = ink("#5b636e", "#a3abb6");
    pub(crate) const GRID: Self = ink("#e4e7eb", "#2d333c");
    pub(crate) const PALE: Self = ink("#a9d5f2", "#7fb9e0");
    pub(crate) const ORANGE: Self = ink("#e69f00", "#d9970a");
    pub(crate) const BLUE: Self = ink("#1878b8", "#2f82c4");
    pub(crate) const GREEN: Self = ink("#009e73", "#1fb58b");
    /// Opaque, the top of a scale that starts at the paper.
    pub(crate) const DEEP: Self = ink("#08407f", "#8fcaff");
    /// For lines, which are also labelled directly.
    pub(crate) const SERIES: [Self; 6] = [
        Self::BLUE,
        Self::ORANGE,
        Self::GREEN,
        ink("#cc79a7", "#dd93bc"),
        ink("#56b4e9", "#8fd0f5"),
        Self::MUTED,
    ];

    /// The CSS rules that repaint figures for a dark screen.
    pub(crate) fn dark_rules() -> String {
        let plain = [Self::PAPER, Self::TEXT, Self::GRID, Self::PALE, Self::DEEP];
        let rule = |Self { light, dark }| {
            format!("[fill='{light}']{{fill:{dark}}}[stroke='{light}']{{stroke:{dark}}}\n")
        };
        plain.into_iter().chain(Self::SERIES).map(rule).collect()
    }
}
