//! The FANOVA graph of Muehlenstaedt et al. and Fruth et al.

use std::collections::HashMap;
use std::slice;

use gsa_result::{Index, OutputResult};

use super::chart::Chart;
use crate::svg::{Anchor, Canvas, Ink, Label, Path, Point, widest};
use crate::view::{View, by_set, has_intervals, ranked};
use crate::words::{count, percent};

const MAX_NODES: usize = 20;
const WIDEST_EDGE: f64 = 9.0;
const TOP: f64 = 34.0;

/// Two inputs, and their total interaction as a share.
type Edge<'a> = (&'a [String; 2], f64);

/// The inputs of the strongest edges and then the most important others, with blocks kept together.
fn nodes<'a>(view: View<'a>, output: &OutputResult, edges: &[Edge<'a>]) -> Vec<&'a String> {
    let inputs = view.ranked_inputs();
    let pairs = edges.iter().map(|(pair, _)| &pair[..]);
    let others = inputs.iter().map(|entry| &entry.inputs[..]).chain(view.result.inputs.chunks(1));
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

/// Where the nodes go: those with edges on a ring, and the others in lines under it.
struct Layout {
    places: Vec<Point>,
    /// How many of the places are on the ring.
    joined: usize,
    centre: Point,
    largest_radius: f64,
    bottom: f64,
}

impl Layout {
    fn new(joined: &[Label], lone: &[Label]) -> Self {
        let lines = joined.len().div_ceil(2) as f64;
        let height = (lines * 76.0).clamp(0.0, 210.0).max(lines * 30.0);
        let largest_radius = (height / lines / 2.0 - 2.0).min(22.0);
        let centre = (Canvas::COLUMN / 2.0, TOP + height / 2.0);
        let half_width =
            (centre.0 - Canvas::MARGIN - widest(joined) - largest_radius - 5.0).min(120.0);
        let on_ring = |(x, y): Point| (centre.0 + x * half_width, centre.1 + y * height / 2.0);
        let mut places = Vec::from_iter(ring(joined.len()).into_iter().map(on_ring));

        let (room, mut bottom) = (Canvas::COLUMN - 2.0 * Canvas::MARGIN, TOP + height);
        let most = (room / (widest(lone).max(2.0 * largest_radius) + 6.0)) as usize;
        let columns = lone.len().div_ceil(lone.len().div_ceil(most).max(1)).max(1);
        let pitch = (room / columns as f64).min(widest(lone) + 60.0);
        for line in lone.chunks(columns) {
            let x = |k: usize| centre.0 + pitch * (k as f64 - (line.len() - 1) as f64 / 2.0);
            places.extend((0..line.len()).map(|k| (x(k), bottom + largest_radius + 2.0)));
            bottom += 2.0 * largest_radius + 22.0;
        }
        Self { places, joined: joined.len(), centre, largest_radius, bottom }
    }

    /// Where the label of a node with this radius goes.
    fn label_place(&self, node: usize, radius: f64) -> (Point, Anchor) {
        let ((x, y), gap) = (self.places[node], radius + 5.0);
        match node < self.joined {
            true if x > self.centre.0 => ((x + gap, y), Anchor::Start),
            true => ((x - gap, y), Anchor::End),
            false => ((x, y + gap + 6.0), Anchor::Middle),
        }
    }
}

pub(super) fn draw(view: View<'_>, output: &OutputResult) -> Option<Chart> {
    let strengths = by_set(view.list(Index::TotalInteraction));
    let edges = output.edges.as_ref()?.iter().filter_map(|pair| {
        Some((pair, view.share(strengths.get(&pair[..])?.estimate))).filter(|edge| edge.1 > 0.0)
    });
    let edges = ranked(edges, |edge: &Edge<'_>| edge.1);
    let mut nodes = Some(nodes(view, output, &edges)).filter(|nodes| nodes.len() > 1)?;
    let is_joined = |name: &&String| edges.iter().any(|(pair, _)| pair.contains(name));
    nodes.sort_by_cached_key(|name| !is_joined(name));

    let labels = Label::each(&nodes, &view.result.inputs, 112.0);
    let (joined, lone) = labels.split_at(nodes.partition_point(is_joined));
    let layout = Layout::new(joined, lone);
    let Layout { ref places, centre, largest_radius, .. } = layout;
    let place_of: HashMap<&String, Point> =
        nodes.iter().copied().zip(places.iter().copied()).collect();
    let mut canvas = Canvas::new(Canvas::COLUMN, layout.bottom + Canvas::MARGIN);

    let strongest = edges.first().map(|edge| edge.1);
    // Many wide edges would merge into a blot.
    let widest_edge = (90.0 / edges.len() as f64).clamp(3.0, WIDEST_EDGE);
    let mut hidden = 0;
    for ([a, b], share) in &edges {
        let Some((&from, &to)) = place_of.get(a).zip(place_of.get(b)) else {
            hidden += 1;
            continue;
        };
        // Bent inwards, an edge passes no node between its ends.
        let inwards = |a: f64, b: f64, centre: f64| a.midpoint(b) * 0.68 + centre * 0.32;
        let bend = (inwards(from.0, to.0, centre.0), inwards(from.1, to.1, centre.1));
        let width = (widest_edge * (share / strongest?)).max(0.6);
        canvas.stroke(Path::default().curve(from, bend, to), Ink::GREEN, width);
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
    canvas.dots(places, if discs.is_empty() { 6.0 } else { 1.5 }, Ink::MUTED);
    for (&(_, ink, _), sizes) in discs.iter().zip(&sizes) {
        let nodes = places.iter().zip(sizes);
        canvas.fill(
            nodes.fold(Path::default(), |path, (&at, &size)| path.disc(at, radius(size))),
            ink,
        );
    }
    for (node, label) in labels.iter().enumerate() {
        let radius = sizes.iter().map(|sizes| radius(sizes[node])).fold(6.0, f64::max);
        let (at, anchor) = layout.label_place(node, radius);
        canvas.text(label, at, anchor, Ink::TEXT);
    }
    let keys = discs.iter().rev().map(|&(_, ink, meaning)| (ink, meaning));
    let keys = keys.chain(strongest.map(|_| (Ink::GREEN, "Total interaction")));
    canvas.legend(&Vec::from_iter(keys), (Canvas::COLUMN - 2.0 * Canvas::MARGIN, 14.0));

    let largest = (!discs.is_empty()).then_some(largest);
    Some(Chart {
        kind: "graph".into(),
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
