//! Upright bars: the leading Sobol terms, the variance by order, and the histogram.

use gsa_result::{Entry, Index, OutputResult};

use super::chart::{Chart, EXPLAIN_FAINT, FAINT};
use crate::svg::{Anchor, Axis, Canvas, Ink, Label, Path, Plot, widest};
use crate::view::View;
use crate::words::{count, percent};

const MAX_TERMS: usize = 12;
const MAX_MEMBERS: usize = 24;
const MAX_ORDERS: usize = 24;
/// The share under which the highest orders are left out.
const UNSEEN: f64 = 5e-4;

/// Draws each entry as a bar at its pixel, faint if it may be 0, and says what the marks mean.
fn draw_columns(
    canvas: &mut Canvas,
    view: View<'_>,
    y: &Axis,
    columns: &[(f64, &Entry)],
    pitch: f64,
) -> String {
    let half = (0.35 * pitch).min(22.0);
    let mut explanation = view.explain_intervals("Whiskers");
    for (may_be_zero, opacity) in [(false, 1.0), (true, FAINT)] {
        let alike = columns
            .iter()
            .filter(|(_, entry)| view.may_be_zero(Index::Sobol, entry.value) == may_be_zero);
        if may_be_zero && alike.clone().next().is_some() {
            explanation += EXPLAIN_FAINT;
        }
        let bars = alike.fold(Path::default(), |bars, (x, entry)| {
            bars.rectangle((x - half, y.at(0.0)), (x + half, y.at(entry.value.estimate)))
        });
        canvas.tint(bars, Ink::BLUE, opacity);
    }
    let whiskers = columns.iter().fold(Path::default(), |whiskers, &(x, entry)| {
        let [low, high] = view.ends(entry.value).map(|end| (x, y.at(end)));
        whiskers.whisker(low, high, 3.0)
    });
    let ends =
        columns.first().zip(columns.last()).map(|(a, b)| [a.0 - pitch / 2.0, b.0 + pitch / 2.0]);
    let zero = ends.into_iter().flatten().map(|x| (x, y.at(0.0)));
    canvas.stroke(Path::default().line(zero), Ink::MUTED, 1.0);
    canvas.stroke(whiskers, Ink::TEXT, 1.0);
    explanation
}

/// The leading terms, as many as the dot matrix has lines for, and their members.
fn leading_terms<'a>(view: View<'a>) -> (Vec<&'a Entry>, Vec<&'a String>) {
    let (mut terms, mut members) = (Vec::new(), Vec::new());
    for term in view.terms().into_iter().take(MAX_TERMS) {
        let new = Vec::from_iter(term.inputs.iter().filter(|name| !members.contains(name)));
        if members.len() + new.len() > MAX_MEMBERS {
            break;
        }
        members.extend(new);
        terms.push(term);
    }
    (terms, members)
}

/// Three panels on shared columns: the cumulative share, the terms, and their members.
pub(super) fn terms(view: View<'_>) -> Option<Chart> {
    const LINE: f64 = 17.0;
    let (terms, members) = leading_terms(view);
    let sums = Vec::from_iter(terms.iter().scan(0.0, |sum, term| {
        *sum += view.share(term.value.estimate);
        Some(*sum)
    }));
    let sum = *sums.last()?;

    let (low, high) = sums.iter().fold((0.0, 1.0), |(low, high), &x| (x.min(low), x.max(high)));
    let ticks = [0.0, 0.5, 1.0].map(|share| (share, percent(share).into()));
    let cumulative = Axis::with_ticks(low, high, ticks.into()).onto(76.0, 18.0);
    let sizes = Axis::from_zero(terms.iter().flat_map(|term| view.extent(term.value)));
    let (sizes, matrix_top) = (sizes.onto(232.0, 100.0), 242.0);
    let labels = Label::each(&members, &view.result.inputs, 150.0);
    let room = cumulative.left_room().max(sizes.left_room());
    let (left, right) =
        (room.max(widest(&labels) + Canvas::MARGIN + 6.0), Canvas::COLUMN - Canvas::MARGIN);
    let pitch = (right - left) / terms.len() as f64;
    let x = |term: usize| left + pitch * (term as f64 + 0.5);
    let y = |member: usize| matrix_top + LINE * (member as f64 + 0.5);
    let mut canvas = Canvas::new(Canvas::COLUMN, y(members.len()));

    cumulative.draw_beside(&mut canvas, (left, right), room, "Cumulative");
    let points = Vec::from_iter((0..).map(x).zip(sums.iter().map(|&sum| cumulative.at(sum))));
    canvas.dots(&points, 3.0, Ink::ORANGE);
    canvas.stroke(Path::default().line(points), Ink::ORANGE, 1.6);

    sizes.draw_beside(&mut canvas, (left, right), room, view.units());
    let columns = Vec::from_iter((0..).map(x).zip(terms.iter().copied()));
    let marks = draw_columns(&mut canvas, view, &sizes, &columns, pitch);

    let column = |term: usize| (0..members.len()).map(move |line| (x(term), y(line)));
    canvas.dots(&Vec::from_iter((0..terms.len()).flat_map(column)), 3.0, Ink::GRID);
    let dots = Vec::from_iter(terms.iter().enumerate().map(|(k, term)| {
        let dots = column(k).zip(&members).filter(|(_, name)| term.inputs.contains(name));
        Vec::from_iter(dots.map(|(at, _)| at))
    }));
    canvas.dots(&dots.concat(), 4.5, Ink::TEXT);
    canvas.stroke(dots.into_iter().fold(Path::default(), Path::line), Ink::TEXT, 1.6);
    for (line, label) in labels.iter().enumerate() {
        canvas.text(label, (left - 6.0, y(line)), Anchor::End, Ink::TEXT);
    }
    Some(Chart {
        kind: "sobol-terms".into(),
        title: format!("Leading Sobol terms of {}", view.subject),
        explanation: format!(
            "Dots mark each term's inputs. Those shown add up to {} of the variance. {marks}",
            percent(sum)
        ),
        canvas,
    })
}

pub(super) fn orders(view: View<'_>) -> Option<Chart> {
    let orders = view.list(Index::VarianceByOrder);
    let is_seen = |entry: &Entry| view.share(entry.value.estimate).abs() >= UNSEEN;
    let shown = orders.iter().rposition(is_seen).map_or(0, |last| last + 2).clamp(3, MAX_ORDERS);
    let (orders, rest) = orders.split_at(shown.min(orders.len()));
    if orders.len() < 2 {
        return None;
    }
    let ticks = (1..).zip(orders).map(|(k, entry)| {
        (f64::from(k), entry.order.map_or("?".into(), |order| order.to_string().into()))
    });
    let x = Axis::with_ticks(0.5, orders.len() as f64 + 0.5, ticks.collect());
    let y = Axis::from_zero(orders.iter().flat_map(|entry| view.extent(entry.value)));
    let Plot { mut canvas, x, y } =
        Plot::new(Canvas::COLUMN, (x, "Inputs in a term"), (y, view.units()), 0.0);
    let columns = Vec::from_iter((1..).map(|k| x.at(f64::from(k))).zip(orders));
    let marks = draw_columns(&mut canvas, view, &y, &columns, x.at(2.0) - x.at(1.0));
    let rest = match rest.len() {
        0 => String::new(),
        _ => format!("Higher orders are left out as each is below {}.", percent(UNSEEN)),
    };
    Some(Chart {
        kind: "orders".into(),
        title: format!("Variance of {} by order", view.subject),
        explanation: format!("The sum of all Sobol terms of each size. {marks}{rest}"),
        canvas,
    })
}

pub(super) fn histogram(output: &OutputResult) -> Option<Chart> {
    let histogram = output.histogram.as_ref().filter(|bins| bins.min < bins.max)?;
    let (min, max, counts) = (histogram.min, histogram.max, &histogram.counts);
    let runs = counts.iter().copied().reduce(u64::saturating_add)?;
    let y = Axis::from_zero(counts.iter().map(|&count| count as f64));
    let mut plot =
        Plot::new(Canvas::COLUMN, (Axis::between(min, max), &output.name), (y, "Runs"), 0.0);
    let (left, right) = (plot.x.at(min), plot.x.at(max));
    let edge = |bin: usize| left + (right - left) * bin as f64 / counts.len() as f64;
    let bars = counts.iter().enumerate().fold(Path::default(), |bars, (bin, &count)| {
        // A single run in a far tail must stay visible.
        let top = plot.y.at(count as f64).min(Plot::BOTTOM - count.min(1) as f64 * 1.5);
        bars.rectangle((edge(bin) + 0.4, Plot::BOTTOM), (edge(bin + 1) - 0.4, top))
    });
    plot.canvas.fill(bars, Ink::BLUE);
    let mean = plot.x.at(output.mean.estimate);
    plot.canvas.dashed(Path::default().line([(mean, Plot::TOP), (mean, Plot::BOTTOM)]), Ink::TEXT);
    Some(Chart {
        kind: "histogram".into(),
        title: format!("Distribution of {}", output.name),
        explanation: format!("A sample of {} runs. The dashed line is the mean.", count(runs)),
        canvas: plot.canvas,
    })
}
