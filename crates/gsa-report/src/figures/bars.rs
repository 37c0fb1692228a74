//! Level bars with their intervals: of inputs, of pairs, and of the screening stage.

use gsa_study::{Entry, Index, Lists, StudyResult};

use super::Chart;
use crate::digits::count;
use crate::svg::{Anchor, Axis, Canvas, Ink, Label, Path, widest};
use crate::view::{Line, View, names, ranked};

pub(super) const MAX_INPUTS: usize = 15;
const MAX_PAIRS: usize = 10;
const LABEL_ROOM: f64 = 170.0;

fn ink(index: Index) -> Ink {
    match index {
        Index::FirstOrder => Ink::PALE,
        Index::Shapley => Ink::ORANGE,
        _ => Ink::BLUE,
    }
}

fn lone<'a>(entry: &&'a Entry) -> Line<'a> {
    Line { members: &entry.inputs, values: vec![Some(entry.value)] }
}

/// "The 15 largest of 400 inputs. ", if some are left out.
fn selection(most: usize, all: usize, things: &str) -> String {
    if all > most {
        format!("The leading {most} of {} {things}. ", count(all as u64))
    } else {
        String::new()
    }
}

pub(super) fn indices(view: View<'_>) -> Option<Chart> {
    let (ranking, inputs) = (view.ranking()?, view.inputs());
    let title = format!("{} of {}", view.units(), view.subject);
    Some(Chart {
        kind: "indices",
        title: format!("Indices of each input for {}", view.subject),
        explanation: format!(
            "{}Ranked by {}. {}",
            selection(MAX_INPUTS, inputs.len(), "inputs"),
            names(ranking).1,
            view.explain_intervals("Whiskers")
        ),
        canvas: draw(view, &inputs[..inputs.len().min(MAX_INPUTS)], &view.per_input(), &title),
    })
}

pub(super) fn pairs(view: View<'_>) -> Option<Chart> {
    let lines = Vec::from_iter(view.pairs().iter().take(MAX_PAIRS).map(lone));
    let title = format!("{} of {}", view.units(), view.subject);
    (!lines.is_empty()).then(|| Chart {
        kind: "pairs",
        title: format!("Total interaction indices for {}", view.subject),
        explanation: format!(
            "{}Each sums all terms that hold both inputs. {}",
            selection(lines.len(), view.list(Index::TotalInteraction).len(), "pairs"),
            view.explain_intervals("Whiskers")
        ),
        canvas: draw(view, &lines, &[Index::TotalInteraction], &title),
    })
}

pub(super) fn screening(result: &StudyResult) -> Option<Chart> {
    let screening = result.screening.as_ref().filter(|stage| !stage.total.is_empty())?;
    let view = View { result, lists: &Lists::default(), subject: "", variance: None };
    let totals = ranked(&screening.total, |entry| entry.value.estimate);
    let lines = Vec::from_iter(totals.iter().take(2 * MAX_INPUTS).map(lone));
    Some(Chart {
        kind: "screening",
        title: "Screening".into(),
        explanation: format!(
            "{}Each input's total index in the first {} runs, for the output where it is largest. \
             The {} inputs not kept then form the group “{}”. {}",
            selection(lines.len(), totals.len(), "inputs"),
            count(screening.runs),
            count(screening.grouped.len() as u64),
            screening.group,
            view.explain_intervals("Whiskers")
        ),
        canvas: draw(view, &lines, &[Index::Total], view.units()),
    })
}

/// Each line's members share the room, and a name is cut alike wherever it stands.
fn labels(lines: &[Line<'_>]) -> Vec<Label> {
    let whole = Vec::from_iter(lines.iter().map(|line| Label::from(line.members.join(" × "))));
    if widest(&whole) <= LABEL_ROOM {
        return whole;
    }
    let size = lines.iter().map(|line| line.members.len()).max().unwrap_or(1).max(1) as f64;
    let members = Vec::from_iter(lines.iter().flat_map(|line| line.members));
    let mut cut = Label::fit_all(&members, if size > 1.0 { 210.0 / size } else { LABEL_ROOM });
    lines.iter().map(|line| Label::join(cut.drain(..line.members.len()).as_slice())).collect()
}

fn draw(view: View<'_>, lines: &[Line<'_>], indices: &[Index], title: &str) -> Canvas {
    let is_grouped = indices.len() > 1;
    let thickness = (170.0 / (lines.len() * indices.len()) as f64).clamp(7.0, 16.0).floor();
    let thickness = if is_grouped { thickness } else { thickness.max(12.0) };
    let pitch = thickness * indices.len() as f64 + (0.9 * thickness).max(8.0).floor();
    let top = if is_grouped { 30.0 } else { 10.0 };
    let bottom = top + pitch * lines.len() as f64;
    let middle = |line: usize| top + pitch * (line as f64 + 0.5);
    let mut canvas = Canvas::new(Canvas::COLUMN, bottom + 46.0);

    let labels = labels(lines);
    let (left, right) =
        (Canvas::MARGIN + widest(&labels) + 8.0, canvas.width - 2.0 * Canvas::MARGIN);
    let values = lines.iter().flat_map(|line| line.values.iter().flatten());
    let axis = Axis::from_zero(values.flat_map(|&value| view.extent(value))).onto(left, right);
    axis.draw_below(&mut canvas, bottom, top, title);
    for (line, label) in labels.iter().enumerate() {
        canvas.text(label, (left - 8.0, middle(line)), Anchor::End, Ink::TEXT);
    }

    let (zero, mut whiskers) = (axis.at(0.0), Path::default());
    for (k, &index) in indices.iter().enumerate() {
        let mut bars = Path::default();
        for (line, Line { values, .. }) in lines.iter().enumerate() {
            let Some(value) = values[k] else { continue };
            let y = middle(line) + thickness * (k as f64 - (indices.len() - 1) as f64 / 2.0);
            let half = thickness / 2.0 - 0.4;
            bars = bars.rectangle((zero, y - half), (axis.at(value.estimate), y + half));
            let [low, high] = view.ends(value).map(|end| (axis.at(end), y));
            whiskers = whiskers.whisker(low, high, thickness / 4.0);
        }
        canvas.fill(bars, ink(index));
    }
    canvas.stroke(Path::default().line([(zero, top), (zero, bottom)]), Ink::MUTED, 1.0);
    canvas.stroke(whiskers, Ink::TEXT, 1.0);
    if is_grouped {
        let keys = Vec::from_iter(indices.iter().map(|&index| (ink(index), names(index).0)));
        canvas.legend(&keys, (right, 14.0));
    }
    canvas
}
