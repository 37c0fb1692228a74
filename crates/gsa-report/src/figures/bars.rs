//! Level bars with their intervals: of inputs, pairs and other measures, and of the screening stage.

use std::mem::take;

use gsa_result::{Entry, Index, Kind, Lists, StudyResult};

use super::chart::{Chart, EXPLAIN_FAINT, FAINT, file_stem};
use crate::svg::{Anchor, Axis, Canvas, Ink, Label, Path, widest};
use crate::view::{Line, View, ranked};
use crate::words::{count, counted};

pub(super) const MAX_INPUTS: usize = 15;
const MAX_PAIRS: usize = 10;
const LABEL_ROOM: f64 = 170.0;

fn ink(kind: Kind<'_>) -> Ink {
    match kind {
        Kind::Index(Index::FirstOrder) => Ink::PALE,
        Kind::Index(Index::Shapley) => Ink::ORANGE,
        Kind::Index(Index::TotalInteraction) => Ink::GREEN,
        _ => Ink::BLUE,
    }
}

fn lone<'a>(entry: &&'a Entry) -> Line<'a> {
    Line { members: &entry.inputs, values: vec![Some(entry.value)] }
}

/// "The leading 15 of 400 inputs. ", if some are left out.
fn selection(most: usize, all: usize, things: &str) -> String {
    if all > most {
        format!("The leading {most} of {} {things}. ", count(all as u64))
    } else {
        String::new()
    }
}

pub(super) fn indices(view: View<'_>) -> Option<Chart> {
    let (ranking, inputs) = (view.ranking()?, view.ranked_inputs());
    let lines = view.lines(&inputs[..inputs.len().min(MAX_INPUTS)], &view.per_input());
    let title = format!("{} of {}", view.units(), view.subject);
    Some(Chart {
        kind: "indices".into(),
        title: format!("Indices of each input for {}", view.subject),
        explanation: format!(
            "{}Ranked by {}. {}",
            selection(MAX_INPUTS, inputs.len(), "inputs"),
            Kind::from(ranking).phrase(),
            view.explain_intervals("Whiskers")
        ),
        canvas: draw(view, &lines, &view.per_input(), &title, |_| false),
    })
}

pub(super) fn pairs(view: View<'_>) -> Option<Chart> {
    const INDEX: Index = Index::TotalInteraction;
    let (pairs, all) = (view.pairs(), view.list(INDEX).len());
    let lines = Vec::from_iter(pairs.iter().take(MAX_PAIRS).map(lone));
    let title = format!("{} of {}", view.units(), view.subject);
    let is_faint =
        |line: &Line<'_>| line.values.iter().flatten().any(|&value| view.may_be_zero(INDEX, value));
    let selection = match pairs.len() {
        ..=MAX_PAIRS if pairs.len() < all => "It is 0 for the other pairs. ".into(),
        _ => selection(MAX_PAIRS, all, "pairs"),
    };
    (!lines.is_empty()).then(|| Chart {
        kind: "pairs".into(),
        title: format!("Total interaction indices for {}", view.subject),
        explanation: format!(
            "The sum of all terms that hold both inputs. {selection}{}{}",
            view.explain_intervals("Whiskers"),
            if lines.iter().any(is_faint) { EXPLAIN_FAINT } else { "" }
        ),
        canvas: draw(view, &lines, &[INDEX.into()], &title, is_faint),
    })
}

/// The measure at a `position` among those of the `view`. Each has its own units, and so its own axis.
pub(super) fn measure(view: View<'_>, position: usize) -> Chart {
    let kind = view.measures()[position];
    let entries = ranked(view.list(kind), |entry| entry.value.estimate.abs());
    let lines = Vec::from_iter(entries.iter().take(MAX_INPUTS).map(lone));
    // A name that had to be changed might become another's.
    let stem = file_stem(kind.name()).filter(|stem| stem == kind.name());
    Chart {
        kind: format!("measure-{}", stem.unwrap_or_else(|| format!("number-{}", position + 1))),
        title: format!("Each input's {} for {}", kind.phrase(), view.subject),
        explanation: selection(MAX_INPUTS, entries.len(), "inputs")
            + &view.explain_intervals("Whiskers"),
        canvas: draw(view, &lines, &[kind], kind.title(), |_| false),
    }
}

pub(super) fn screening(result: &StudyResult) -> Option<Chart> {
    let screening = result.screening.as_ref().filter(|stage| !stage.total.is_empty())?;
    let view = View { result, lists: &Lists::default(), subject: "", variance: None };
    let totals = ranked(&screening.total, |entry| entry.value.estimate);
    let lines = Vec::from_iter(totals.iter().take(2 * MAX_INPUTS).map(lone));
    let is_grouped =
        |line: &Line<'_>| line.members.iter().any(|name| screening.grouped.contains(name));
    Some(Chart {
        kind: "screening".into(),
        title: "Screening".into(),
        explanation: format!(
            "{}Each input's total index in the first {}{}. {}The group “{}” then holds the {} not \
             kept, whose bars are faint.",
            selection(lines.len(), totals.len(), "inputs"),
            counted(screening.runs, "run"),
            if result.outputs.len() > 1 { ", for the output where it is largest" } else { "" },
            view.explain_intervals("Whiskers"),
            screening.group,
            counted(screening.grouped.len() as u64, "input"),
        ),
        canvas: draw(view, &lines, &[Index::Total.into()], view.units(), is_grouped),
    })
}

/// A name or a pair, on one line or two.
fn label(members: &[String], inputs: &[&String]) -> Vec<Label> {
    let whole = members.join(" × ");
    match members {
        [a, b] if Label::from(&whole).width() > LABEL_ROOM => {
            vec![Label::among(a, inputs, LABEL_ROOM).and(" ×"), Label::among(b, inputs, LABEL_ROOM)]
        }
        _ => Label::wrap(&whole, inputs, LABEL_ROOM),
    }
}

fn draw(
    view: View<'_>,
    lines: &[Line<'_>],
    kinds: &[Kind<'_>],
    title: &str,
    is_faint: impl Fn(&Line<'_>) -> bool,
) -> Canvas {
    let screened_out = view.result.screening.iter().flat_map(|stage| &stage.grouped);
    let inputs = Vec::from_iter(view.result.inputs.iter().chain(screened_out));
    let labels = Vec::from_iter(lines.iter().map(|line| label(line.members, &inputs)));
    let label_height = Canvas::LINE * labels.iter().map(Vec::len).max().unwrap_or(1) as f64;

    let (room, least) = if kinds.len() > 1 { (190.0, 8.0) } else { (120.0, 12.0) };
    let thickness = (room / (lines.len() * kinds.len()) as f64).clamp(least, 18.0).floor();
    let pitch = (thickness * (kinds.len() as f64 + 0.8)).floor().max(label_height + 7.0);
    let top = 30.0;
    let bottom = top + pitch * lines.len() as f64;
    let middle = |line: usize| top + pitch * (line as f64 + 0.5);
    let mut canvas = Canvas::new(Canvas::COLUMN, bottom + 46.0);

    let (left, right) = (
        Canvas::MARGIN + widest(labels.iter().flatten()) + 8.0,
        canvas.width - 2.0 * Canvas::MARGIN,
    );
    let values = lines.iter().flat_map(|line| line.values.iter().flatten());
    let axis = Axis::from_zero(values.flat_map(|&value| view.extent(value))).onto(left, right);
    axis.draw_below(&mut canvas, bottom, top, title);
    for (line, label) in labels.iter().enumerate() {
        canvas.lines(label, (left - 8.0, middle(line)), Anchor::End);
    }

    let (zero, mut whiskers) = (axis.at(0.0), Path::default());
    for (k, &kind) in kinds.iter().enumerate() {
        let (mut solid, mut faint) = (Path::default(), Path::default());
        for (line, Line { values, .. }) in lines.iter().enumerate() {
            let Some(value) = values[k] else { continue };
            let y = middle(line) + thickness * (k as f64 - (kinds.len() - 1) as f64 / 2.0);
            let half = thickness / 2.0 - 0.4;
            let bars = if is_faint(&lines[line]) { &mut faint } else { &mut solid };
            *bars = take(bars).rectangle((zero, y - half), (axis.at(value.estimate), y + half));
            let [low, high] = view.ends(value).map(|end| (axis.at(end), y));
            whiskers = whiskers.whisker(low, high, thickness / 4.0);
        }
        canvas.fill(solid, ink(kind));
        canvas.tint(faint, ink(kind), FAINT);
    }
    canvas.stroke(Path::default().line([(zero, top), (zero, bottom)]), Ink::MUTED, 1.0);
    canvas.stroke(whiskers, Ink::TEXT, 1.0);
    let keys = Vec::from_iter(kinds.iter().map(|&kind| (ink(kind), kind.title())));
    canvas.legend(&keys, (right, 14.0));
    canvas
}
