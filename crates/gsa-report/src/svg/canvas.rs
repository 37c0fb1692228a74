//! Marks in pixels. One whose place is not a number is left out.

use std::fmt::Write;

use maud::{Markup, PreEscaped, html};

use super::{FONT_SIZE, Ink, Label};

/// Across and down, in pixels.
pub(crate) type Point = (f64, f64);

/// Rounds to a tenth of a pixel; adding 0 turns −0 into 0.
fn px(length: f64) -> f64 {
    (length * 10.0).round() / 10.0 + 0.0
}

fn is_finite(&(x, y): &Point) -> bool {
    x.is_finite() && y.is_finite()
}

/// Lines and outlines, drawn as one element.
#[derive(Default)]
pub(crate) struct Path(String);

impl Path {
    /// Adds a line through the points, with a gap at any that is missing.
    pub(crate) fn line(mut self, points: impl IntoIterator<Item = Point>) -> Self {
        let mut command = 'M';
        for point in points {
            if is_finite(&point) {
                let _ = write!(self.0, "{command}{} {}", px(point.0), px(point.1));
            }
            command = if is_finite(&point) { 'L' } else { 'M' };
        }
        self
    }

    pub(crate) fn rectangle(mut self, corner: Point, opposite: Point) -> Self {
        if is_finite(&corner) && is_finite(&opposite) {
            let [left, top, right, bottom] = [corner.0, corner.1, opposite.0, opposite.1].map(px);
            let _ = write!(self.0, "M{left} {top}H{right}V{bottom}H{left}z");
        }
        self
    }

    /// Adds a curve that bends `towards` a point.
    pub(crate) fn curve(mut self, from: Point, towards: Point, to: Point) -> Self {
        let [from, towards, to] = [from, towards, to].map(|(x, y)| format!("{} {}", px(x), px(y)));
        let _ = write!(self.0, "M{from}Q{towards} {to}");
        self
    }

    /// Adds a disc.
    pub(crate) fn disc(mut self, centre: Point, radius: f64) -> Self {
        if is_finite(&centre) && radius > 0.0 {
            let (x, y, r) = (px(centre.0 - radius), px(centre.1), px(radius));
            let _ = write!(self.0, "M{x} {y}a{r} {r} 0 0 0 {0} 0a{r} {r} 0 0 0-{0} 0z", 2.0 * r);
        }
        self
    }

    /// Adds a level or upright interval, with a cap at each end.
    pub(crate) fn whisker(self, from: Point, to: Point, cap: f64) -> Self {
        if px(from.0 - to.0) == 0.0 && px(from.1 - to.1) == 0.0 {
            return self;
        }
        let (dx, dy) = if from.1 == to.1 { (0.0, cap) } else { (cap, 0.0) };
        let across = |(x, y): Point| [(x - dx, y - dy), (x + dx, y + dy)];
        self.line([from, to]).line(across(from)).line(across(to))
    }
}

/// Which part of a label lies at its point.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// A picture under construction.
pub(crate) struct Canvas {
    pub(crate) width: f64,
    pub(crate) height: f64,
    marks: String,
}

impl Canvas {
    /// Printed in one column of a journal, 89 mm, text is then of 7 points.
    pub(crate) const COLUMN: f64 = 432.0;
    pub(crate) const TWO_COLUMNS: f64 = 900.0;
    pub(crate) const MARGIN: f64 = 8.0;
    /// From one line of a label to the next.
    pub(crate) const LINE: f64 = 13.0;

    pub(crate) fn new(width: f64, height: f64) -> Self {
        Self { width, height: height.ceil(), marks: String::new() }
    }

    pub(crate) fn fill(&mut self, path: Path, ink: Ink) {
        self.tint(path, ink, 1.0);
    }

    pub(crate) fn tint(&mut self, Path(path): Path, ink: Ink, opacity: f64) {
        let opacity = (opacity < 1.0).then(|| format!("{opacity:.2}"));
        self.add(html! {
            @if !path.is_empty() { path d=(path) fill=(ink.light) fill-opacity=[opacity] {} }
        });
    }

    /// A tint whose edges lie on whole pixels, so that no seam shows between it and the next.
    pub(crate) fn flat_tint(&mut self, path: Path, ink: Ink, opacity: f64) {
        self.marks += r#"<g shape-rendering="crispEdges">"#;
        self.tint(path, ink, opacity);
        self.marks += "</g>";
    }

    /// Discs of one size, as the round ends of very short lines, which take little text.
    pub(crate) fn dots(&mut self, centres: &[Point], radius: f64, ink: Ink) {
        let centres = centres.iter().filter(|centre| is_finite(centre));
        let path: String = centres.map(|&(x, y)| format!("M{} {}h.01", px(x), px(y))).collect();
        self.add(html! {
            @if !path.is_empty() {
                path d=(path) stroke=(ink.light) stroke-width=(px(2.0 * radius)) stroke-linecap="round" {}
            }
        });
    }

    pub(crate) fn stroke(&mut self, Path(path): Path, ink: Ink, width: f64) {
        self.add(html! {
            @if !path.is_empty() {
                path d=(path) fill="none" stroke=(ink.light) stroke-width=(px(width)) {}
            }
        });
    }

    pub(crate) fn dashed(&mut self, Path(path): Path, ink: Ink) {
        self.add(html! { path d=(path) fill="none" stroke=(ink.light) stroke-dasharray="4 3" {} });
    }

    /// Writes a label whose letters are centred on the height of the point.
    pub(crate) fn text(&mut self, label: &Label, at: Point, anchor: Anchor, ink: Ink) {
        self.write(label, at, anchor, ink, false);
    }

    /// Writes labels under each other, centred on the height of the point.
    pub(crate) fn lines(&mut self, lines: &[Label], (x, y): Point, anchor: Anchor) {
        for (k, line) in lines.iter().enumerate() {
            let offset = k as f64 - (lines.len() - 1) as f64 / 2.0;
            self.text(line, (x, y + Self::LINE * offset), anchor, Ink::TEXT);
        }
    }

    /// Writes a label that reads upwards.
    pub(crate) fn upright_text(&mut self, label: &Label, at: Point, anchor: Anchor) {
        self.write(label, at, anchor, Ink::TEXT, true);
    }

    fn write(&mut self, label: &Label, at: Point, anchor: Anchor, ink: Ink, is_upright: bool) {
        let anchor = match anchor {
            Anchor::Start => None,
            Anchor::Middle => Some("middle"),
            Anchor::End => Some("end"),
        };
        let turn = is_upright.then(|| format!("rotate(-90 {} {})", px(at.0), px(at.1)));
        // Converters disagree on `dominant-baseline`, so the baseline is moved by hand.
        let (x, y) = (px(at.0), px(at.1 + 0.35 * FONT_SIZE));
        self.add(html! {
            @if is_finite(&at) && !label.shown.is_empty() {
                text x=(x) y=(y) text-anchor=[anchor] transform=[turn] fill=(ink.light) {
                    (label.shown)
                    @if let Some(whole) = &label.whole { title { (whole) } }
                }
            }
        });
    }

    /// Writes a line of swatches and their meanings, which ends at `right`.
    pub(crate) fn legend(&mut self, keys: &[(Ink, &str)], (mut right, y): Point) {
        for &(ink, meaning) in keys.iter().rev() {
            let meaning = Label::from(meaning);
            let x = right - meaning.width();
            self.text(&meaning, (x, y), Anchor::Start, Ink::TEXT);
            self.fill(Path::default().rectangle((x - 15.0, y - 5.0), (x - 5.0, y + 5.0)), ink);
            right = x - 28.0;
        }
    }

    /// Draws another canvas from the height `top` down.
    pub(crate) fn add_below(&mut self, other: &Self, top: f64) {
        self.height = top + other.height;
        self.add(html! { g transform={ "translate(0 " (top) ")" } { (PreEscaped(&other.marks)) } });
    }

    fn add(&mut self, mark: Markup) {
        self.marks += &mark.0;
    }

    /// The `svg` element. It has its own paper, so it reads well on a page of any colour.
    pub(crate) fn finish(&self, title: &str, caption: Option<&str>) -> Markup {
        let Self { width, height, marks } = self;
        html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
                viewBox={ "0 0 " (width) " " (height) } role="img" aria-label=(title)
                font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size=(FONT_SIZE)
                stroke-linejoin="round"
            {
                @if let Some(caption) = caption { desc { (caption) } }
                rect width=(width) height=(height) fill=(Ink::PAPER.light) {}
                (PreEscaped(marks))
            }
        }
    }
}
