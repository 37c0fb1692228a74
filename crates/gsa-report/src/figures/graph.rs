//! The FANOVA graph of Muehlenstaedt et al. and Fruth et al.

use std::collections::HashMap;
use std::slice;

use gsa_study::{Index, OutputResult};

use super::Chart;
use crate::digits::count;
use crate::svg::{Anchor, Canvas, Ink, Label, Path, Point, widest};
use crate::view::{View, by_set, has_intervals, percent, ranked};

const MAX_NODES: usize = 20;
const WIDEST_EDGE: f64 = 9.0;
const TOP: f64 = 34.0;

/// Two inputs, and their total interaction as a share.
type Edge<'a> = (&'a [String; 2], f64);

/// The inputs of the strongest edges and then the most important others, with blocks kept together.
fn nodes<'a>(view: View<'a>, output: &OutputResult, edges: &[Edge<'a>]) -> Vec<&'a String> {
    let inputs = view.inputs();
    let pairs = edges.iter().map(|(pair, _)| &pair[..]);
    let others = inputs.iter().map(|line| line.members).chain(view.result.inputs.chunks(1));
    let mut nodes: Vec<&String> = Vec::new();
    for set in pairs.chain(others) {
        let new = Vec::from_iter(set.iter().filter(|name| !nodes.contains(name)));
        if nodes.len() + new.len() <= MAX_NODES {
            nodes.extend(new);
        }
    }
    let block_of =
        |name: &String| output.blocks.iter().flatten().position(|block| block.contains(name));
    let blocks = Vec::from_iter(nodes.iter().map(|name| block_of(name)));
    nodes.sort_by_cached_key(|name| {
        let block = block_of(name);
        blocks.iter().position(|&other| other == block)
    });
    nodes
}

/// Places on an ellipse of unit size, clockwise. They are evenly spaced in height down each side,
/// so that level labels beside them cannot meet.
fn ring(nodes: usize) -> Vec<Point> {
    let side = |count: usize, sign: f64| {
        let heights = (0..count).map(move |k| (2 * k + 1) as f64 / count as f64 - 1.0);
        heights.map(move |y| (sign * (1.0 - y * y).sqrt(), sign * y))
    };
    side(nodes.div_ceil(2), 1.0).chain(side(nodes / 2, -1.0)).collect()
}

pub(super) fn draw(view: View<'_>, output: &OutputResult) -> Option<Chart> {
    let strengths = by_set(view.list(Index::TotalInteraction));
    let edges = output.edges.as_ref()?.iter().filter_map(|pair| {
        Some((pair, view.share(strengths.get(&pair[..])?.estimate))).filter(|edge| edge.1 > 0.0)
    });
    let edges = ranked(edges, |edge: &Edge<'_>| edge.1);
    let nodes = Some(nodes(view, output, &edges)).filter(|nodes| nodes.len() > 1)?;

    let lines = nodes.len().div_ceil(2) as f64;
    let height = (lines * 30.0).max(230.0);
    let largest_radius = (height / lines / 2.0 - 2.0).min(24.0);
    let labels = Label::fit_all(&nodes, 104.0);
    let middle = Canvas::COLUMN / 2.0;
    let half_width = (middle - Canvas::MARGIN - widest(&labels) - largest_radius - 5.0).min(130.0);
    let centre = (middle, TOP + height / 2.0);
    let place = |(x, y): Point| (centre.0 + x * half_width, centre.1 + y * height / 2.0);
    let places: Vec<Point> = ring(nodes.len()).into_iter().map(place).collect();
    let place_of: HashMap<&String, Point> =
        nodes.iter().copied().zip(places.iter().copied()).collect();
    let mut canvas = Canvas::new(Canvas::COLUMN, TOP + height + Canvas::MARGIN);

    let strongest = edges.first().map(|edge| edge.1);
    let mut hidden = 0;
    for ([a, b], share) in &edges {
        let Some((&from, &to)) = place_of.get(a).zip(place_of.get(b)) else {
            hidden += 1;
            continue;
        };
        // Bent inwards, an edge passes no node between its ends.
        let inwards = |a: f64, b: f64, centre: f64| a.midpoint(b) * 0.6 + centre * 0.4;
        let bend = (inwards(from.0, to.0, centre.0), inwards(from.1, to.1, centre.1));
        let width = (WIDEST_EDGE * share / strongest?).max(0.6);
        canvas.stroke(Path::default().curve(from, bend, to), Ink::ORANGE, width);
    }

    let discs = [(Index::Total, Ink::BLUE, "Total"), (Index::FirstOrder, Ink::PALE, "First order")];
    let discs = Vec::from_iter(discs.into_iter().filter(|disc| !view.list(disc.0).is_empty()));
    let sizes = Vec::from_iter(discs.iter().map(|&(index, ..)| {
        let values = by_set(view.list(index));
        let size = |name| values.get(slice::from_ref(name)).map(|value| view.share(value.estimate));
        Vec::from_iter(nodes.iter().map(|name| size(*name).unwrap_or(0.0).max(0.0)))
    }));
    let largest = sizes.iter().flatten().copied().fold(f64::MIN_POSITIVE, f64::max);
    let radius = |size: f64| largest_radius * (size / largest).sqrt();
    // An input with no visible share still has a place.
    canvas.dots(&places, if discs.is_empty() { 6.0 } else { 1.5 }, Ink::MUTED);
    for (&(_, ink, _), sizes) in discs.iter().zip(&sizes) {
        let nodes = places.iter().zip(sizes);
        canvas.fill(
            nodes.fold(Path::default(), |path, (&at, &size)| path.disc(at, radius(size))),
            ink,
        );
    }
    for (node, (&(x, y), label)) in places.iter().zip(&labels).enumerate() {
        let gap = sizes.iter().map(|sizes| radius(sizes[node])).fold(6.0, f64::max) + 5.0;
        let (x, anchor) =
            if x > middle { (x + gap, Anchor::Start) } else { (x - gap, Anchor::End) };
        canvas.text(label, (x, y), anchor, Ink::TEXT);
    }
    let keys = discs.iter().rev().map(|&(_, ink, meaning)| (ink, meaning));
    let keys = keys.chain(strongest.map(|_| (Ink::ORANGE, "Total interaction")));
    canvas.legend(&Vec::from_iter(keys), (Canvas::COLUMN - 2.0 * Canvas::MARGIN, 14.0));

    let largest = (!discs.is_empty()).then_some(largest);
    Some(Chart {
        kind: "graph",
        title: format!("Interaction graph of {}", output.name),
        explanation: explain(view, largest, strongest, nodes.len(), hidden),
        canvas,
    })
}

fn explain(
    view: View<'_>,
    node: Option<f64>,
    edge: Option<f64>,
    nodes: usize,
    hidden: u64,
) -> String {
    let (threshold, inputs) = (percent(view.result.threshold), view.result.inputs.len());
    let shown = if has_intervals(view.result) { "shown" } else { "estimated" };
    let sentences = [
        node.map(|share| format!("A disc's area is its index, up to {}.", percent(share))),
        Some(match edge.map(percent) {
            Some(most) => format!(
                "Edges join pairs {shown} to interact, by {threshold} or more; their width is the \
                 total interaction index, up to {most}."
            ),
            None => format!("No pair is {shown} to interact by {threshold} or more."),
        }),
        (inputs > nodes).then(|| format!("{nodes} of {} inputs are drawn.", count(inputs as u64))),
        (hidden > 0).then(|| format!("Edges left out with the others: {}.", count(hidden))),
    ];
    Vec::from_iter(sentences.into_iter().flatten()).join(" ")
}
