//! From values to pixels, with round ticks.

use super::{Anchor, Canvas, Ink, Label, Path, Point, widest};
use crate::digits::{finite, significant};
use crate::words::{count, place};

const MAX_TICKS: f64 = 6.0;

/// A range of values, its ticks, and the pixels that it is laid on.
pub(crate) struct Axis {
    low: f64,
    high: f64,
    ticks: Vec<(f64, Label)>,
    pixels: (f64, f64),
    least_room: f64,
}

/// The least of 1, 2 or 5 times a power of ten that cuts the `span` into few enough steps.
fn round_step(span: f64) -> f64 {
    let power = 10f64.powf((span / MAX_TICKS).log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
    steps.into_iter().find(|step| span / step <= MAX_TICKS).unwrap_or(10.0 * power)
}

fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - 1e-9).ceil();
    let ticks = (0..=MAX_TICKS as u8).map(move |k| (first + f64::from(k)) * step);
    ticks.filter(move |&tick| tick <= high + 1e-9 * step)
}

impl Axis {
    /// The range from `low` to `high`, with these ticks.
    pub(crate) fn with_ticks(low: f64, high: f64, ticks: Vec<(f64, Label)>) -> Self {
        Self { low, high, ticks, pixels: (0.0, 1.0), least_room: 0.0 }
    }

    /// The range from `low` to `high`, with ticks at round numbers.
    pub(crate) fn between(low: f64, high: f64) -> Self {
        let (step, place) = (round_step(high - low), |x: f64| (x.abs().log10() + 1e-9).floor());
        let label = |tick: f64| {
            let digits = (place(tick) - place(step) + 1.0).clamp(1.0, 17.0);
            Label::from(significant(tick, (digits as usize).max(1)).replace('-', "−"))
        };
        Self::with_ticks(low, high, multiples(step, low, high).map(|x| (x, label(x))).collect())
    }

    /// A logarithmic axis, whose values are the exponents of ten from `low` to `high`.
    pub(crate) fn of_powers(low: f64, high: f64) -> Self {
        let digits: &[u8] = match high - low {
            ..0.7 => &[1, 2, 3, 4, 5, 6, 7, 8, 9],
            ..2.5 => &[1, 2, 5],
            _ => &[1],
        };
        let powers = low.floor() as i32..=high.ceil() as i32;
        let values = powers.flat_map(|k| digits.iter().map(move |&x| f64::from(x) * 10f64.powi(k)));
        let ticks = values.map(|value| (value.log10(), place(value).replace('-', "−").into()));
        let ticks = ticks.filter(|(tick, _)| (low - 1e-6..=high + 1e-6).contains(tick));
        Self::with_ticks(low, high, ticks.collect())
    }

    /// From 1 to `last`, with ticks at round whole numbers.
    pub(crate) fn counting(last: f64) -> Self {
        let step = if last < 10.0 { 1.0 } else { round_step(last) };
        let ticks = (0..10).map(|k| f64::from(k) * step).filter(|&tick| 1.0 < tick && tick <= last);
        let ticks = [1.0].into_iter().chain(ticks).map(|tick| (tick, count(tick as u64).into()));
        let room = (0.02 * last).max(0.5);
        Self::with_ticks(1.0 - room, last + room, ticks.collect())
    }

    /// A range that holds the finite `values`, with a little room at each end but 0.
    pub(crate) fn covering(values: impl IntoIterator<Item = f64>) -> Self {
        let widen = |(low, high): (f64, f64), x: f64| (low.min(finite(x)), high.max(finite(x)));
        match values.into_iter().fold((f64::NAN, f64::NAN), widen) {
            (low, high) if low < high => {
                let room = 0.04 * (high - low);
                Self::between(if low == 0.0 { low } else { low - room / 2.0 }, high + room)
            }
            (only, _) if only.abs() > 0.0 => Self::between(only.min(0.0), only.max(0.0)),
            _ => Self::between(0.0, 1.0),
        }
    }

    /// Like [`covering`](Self::covering), with 0 in the range.
    pub(crate) fn from_zero(values: impl IntoIterator<Item = f64>) -> Self {
        Self::covering(values.into_iter().chain([0.0]))
    }

    /// Lays the low end on the pixel `from`, and the high end on `to`.
    pub(crate) fn onto(self, from: f64, to: f64) -> Self {
        Self { pixels: (from, to), ..self }
    }

    /// The pixel of a value; the nearer end if it is out of range.
    pub(crate) fn at(&self, value: f64) -> f64 {
        let part = ((finite(value) - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        self.pixels.0 + part * (self.pixels.1 - self.pixels.0)
    }

    /// The room that its labels and title take when it stands on the left.
    pub(crate) fn left_room(&self) -> f64 {
        let needed = Canvas::MARGIN + 26.0 + widest(self.ticks.iter().map(|(_, label)| label));
        needed.max(self.least_room)
    }

    /// Takes this much [room](Self::left_room) at least, to line up with another plot.
    pub(crate) fn with_left_room(self, least_room: f64) -> Self {
        Self { least_room, ..self }
    }

    /// Draws it level at height `y`, with as many labels as fit, and grid lines up to `top`.
    pub(crate) fn draw_below(&self, canvas: &mut Canvas, y: f64, top: f64, title: &str) {
        let (left, right) = self.pixels;
        let (mut grid, mut marks) =
            (Path::default(), Path::default().line([(left, y), (right, y)]));
        let gaps = self.ticks.windows(2).map(|pair| self.at(pair[1].0) - self.at(pair[0].0));
        let needed = widest(self.ticks.iter().map(|(_, label)| label)) + 8.0;
        let stride = (needed / gaps.fold(f64::INFINITY, f64::min)).ceil() as usize;
        let mut free_from = f64::NEG_INFINITY;
        for (tick, label) in self.ticks.iter().step_by(stride.max(1)) {
            let (x, half) = (self.at(*tick), label.width() / 2.0);
            let centre = x.min(canvas.width - half - 1.0).max(half + 1.0);
            if centre - half >= free_from {
                canvas.text(label, (centre, y + 14.0), Anchor::Middle, Ink::MUTED);
                marks = marks.line([(x, y), (x, y + 4.0)]);
                grid = grid.line((top < y).then_some([(x, top), (x, y)]).into_iter().flatten());
                free_from = centre + half + 4.0;
            }
        }
        canvas.stroke(grid, Ink::GRID, 1.0);
        canvas.stroke(marks, Ink::MUTED, 1.0);
        let title = Label::fit(title, canvas.width - 2.0 * Canvas::MARGIN);
        let centre = left.midpoint(right).min(canvas.width - Canvas::MARGIN - title.width() / 2.0);
        canvas.text(&title, (centre, y + 32.0), Anchor::Middle, Ink::TEXT);
    }

    /// Draws it upright, with grid lines from `left` to `right`, and its title `room` to their left.
    pub(crate) fn draw_beside(
        &self,
        canvas: &mut Canvas,
        (left, right): (f64, f64),
        room: f64,
        title: &str,
    ) {
        let mut grid = Path::default();
        let mut free_from = f64::INFINITY;
        for (tick, label) in &self.ticks {
            let y = self.at(*tick);
            if y <= free_from {
                grid = grid.line([(left, y), (right, y)]);
                canvas.text(label, (left - 6.0, y), Anchor::End, Ink::MUTED);
                free_from = y - 15.0;
            }
        }
        canvas.stroke(grid, Ink::GRID, 1.0);
        let (bottom, top) = self.pixels;
        let at = (left - room + Canvas::MARGIN + 6.0, bottom.midpoint(top));
        canvas.upright_text(&title.into(), at, Anchor::Middle);
    }
}

/// A canvas with two axes drawn.
pub(crate) struct Plot {
    pub(crate) canvas: Canvas,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
}

impl Plot {
    pub(crate) const TOP: f64 = 14.0;
    pub(crate) const BOTTOM: f64 = 204.0;

    /// Lays out two axes with their titles, and keeps `spare` pixels free on the right.
    pub(crate) fn new(width: f64, x: (Axis, &str), y: (Axis, &str), spare: f64) -> Self {
        let mut canvas = Canvas::new(width, Self::BOTTOM + 46.0);
        let (left, right) = (y.0.left_room(), width - 2.0 * Canvas::MARGIN - spare);
        let (across, up) = (x.0.onto(left, right), y.0.onto(Self::BOTTOM, Self::TOP));
        up.draw_beside(&mut canvas, (left, right), left, y.1);
        across.draw_below(&mut canvas, Self::BOTTOM, Self::BOTTOM, x.1);
        Self { canvas, x: across, y: up }
    }

    pub(crate) fn at(&self, x: f64, y: f64) -> Point {
        (self.x.at(x), self.y.at(y))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> Vec<String> {
        axis.ticks.into_iter().map(|(_, label)| label.shown).collect()
    }

    #[test]
    fn ticks_are_round_and_differ() {
        assert_eq!(labels(Axis::between(-0.06, 0.16)), ["−0.05", "0", "0.05", "0.10", "0.15"]);
        assert_eq!(labels(Axis::between(0.0, 7e-20)), ["0", "2e−20", "4e−20", "6e−20"]);
        assert_eq!(labels(Axis::between(1e9, 1e9 + 7.0))[1..3], ["1000000002", "1000000004"]);
        assert_eq!(labels(Axis::counting(4095.0)), ["1", "1,000", "2,000", "3,000", "4,000"]);
        assert_eq!(labels(Axis::of_powers(-1.0, 1.2)), ["0.1", "0.2", "0.5", "1", "2", "5", "10"]);
        assert_eq!(labels(Axis::counting(3.0)), ["1", "2", "3"]);
    }

    #[test]
    fn values_map_to_pixels() {
        let axis = Axis::between(2.0, 6.0).onto(200.0, 100.0);
        assert_eq!([2.0, 3.0, 9.0].map(|value| axis.at(value)), [200.0, 175.0, 100.0]);
        assert!(axis.at(f64::INFINITY).is_nan());
    }
}
