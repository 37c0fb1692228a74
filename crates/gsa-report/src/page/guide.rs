//! What the page's words mean, for the indices that it has.

use std::collections::BTreeSet;

use gsa_result::measures::{MU, MU_STAR, SIGMA};
use gsa_result::{Index, Kind, Method, Scale, StudyResult};
use maud::{Markup, html};

use crate::digits;
use crate::view::{View, has_intervals};
use crate::words::list;

/// An index's meaning for independent inputs, and for dependent ones.
const MEANINGS: [(Index, &str, [&str; 2]); 5] = [
    (
        Index::FirstOrder,
        "First order",
        [
            "What the input explains alone: the variance that learning its value would remove, on average.",
            "All that knowing the input explains, through its correlations too.",
        ],
    ),
    (
        Index::Total,
        "Total",
        [
            "What the input explains alone and with others. The gap above its first order is \
         interaction. An input whose total is near 0 can be fixed.",
            "What stays unexplained when all the other inputs are known. It can be below the first \
         order, and a small one does not mean that the input can be fixed.",
        ],
    ),
    (
        Index::Shapley,
        "Shapley effect",
        [
            "The input's fair part: each interaction is split evenly among its members, so the effects \
         add up to the whole variance.",
            "The input's fair part, with what correlated inputs explain together split among them. The \
         effects add up to the whole variance. Rank dependent inputs by them.",
        ],
    ),
    (
        Index::Sobol,
        "Sobol term",
        [
            "What exactly these inputs explain together, beyond what any fewer of them do. All terms \
         add up to the whole variance.",
            "What exactly these inputs explain together, beyond what any fewer of them do. It is \
         negative where they tell the same thing twice.",
        ],
    ),
    (
        Index::TotalInteraction,
        "Total interaction",
        [
            "The sum of all terms that hold both inputs of a pair. If it is 0, the model is a sum of a \
         part without the one and a part without the other.",
            "The sum of all terms that hold both inputs of a pair.",
        ],
    ),
];

const MEASURES: [(&str, &str); 7] = [
    (
        MU_STAR,
        "The mean size of the input's effects, by which to rank it. An effect is what one step of the \
         input alone would change over its whole range, in the output's units.",
    ),
    (MU, "The mean effect of a rise. Effects of both signs cancel in it."),
    (SIGMA, "The standard deviation of the effects. It is 0 if the input acts linearly and alone."),
    (
        "hsic",
        "How much the output depends on the input in any way, from 0 to 1, as smooth kernels see it.",
    ),
    ("delta", "How far knowing the input moves the output's density, on average, from 0 to 1."),
    (
        "pawn",
        "The largest gap that knowing the input opens in the output's distribution function, as the \
         median over its range. Chance alone gives it a floor above 0.",
    ),
    ("rank", "The first-order index, from runs that are neighbours in the input, without any fit."),
];

pub(super) fn section(result: &StudyResult) -> Option<Markup> {
    let is_given = |index| {
        let mut views = result.outputs.iter().map(|output| View::of(result, output));
        views.any(|view| match index {
            Index::Sobol => !view.terms().is_empty(),
            _ => !view.list(index).is_empty(),
        })
    };
    let meanings = Vec::from_iter(MEANINGS.iter().filter(|meaning| is_given(meaning.0)));
    let has_surrogate = result.outputs.iter().any(|output| output.surrogate.is_some());
    let measures = result.outputs.iter().flat_map(|output| output.lists.measures.keys());
    let mut others = BTreeSet::from_iter(measures.map(String::as_str));
    let known = Vec::from_iter(MEASURES.iter().filter(|(name, _)| others.remove(name)));
    let measures = list(others);
    (meanings.len() + known.len() > 0 || !measures.is_empty()).then(|| html! {
        @if !meanings.is_empty() { p {
            "The inputs are uncertain, so an output varies. Each index is a part of that variance, "
            @if result.scale == Scale::Share { "as a share: 1 is all of it. " }
            @else { "in the output's units squared, unless it is called a share. " }
            "It holds for the inputs' distributions, and would change with them."
        } }
        dl {
            @for (_, name, meanings) in &meanings {
                dt { (name) } dd { (meanings[usize::from(result.dependent)]) }
            }
            @for (name, meaning) in &known { dt { (Kind::Measure(name).title()) } dd { (meaning) } }
            @if !measures.is_empty() {
                dt { "Other measures" }
                dd { "The values of " (measures) " are no parts of the variance. Each has its own units." }
            }
            @if is_given(Index::Closed) {
                dt { "Sets" }
                dd {
                    "Closed sums the terms inside a set, total those that touch it, and superset those \
                     that hold it. Dual is the Möbius inverse of total, and its signs alternate."
                }
            }
            @if result.outputs.iter().any(|output| output.mean_dimension.is_some()) {
                dt { "Mean dimension" }
                dd { "The mean number of inputs in a term, weighted by share. It is 1 if nothing interacts." }
            }
            @if result.outputs.iter().any(|output| output.noise.is_some()) {
                dt { "Noise" }
                dd {
                    "The share of the variance that is left when every input is known, as repeated \
                     runs show. The indices are those of the mean response, and share out the rest."
                }
            }
            @if result.method() == Method::PickFreeze && has_surrogate {
                dt { "Control variate" }
                dd {
                    "A polynomial surrogate, fitted to the runs, takes out part of the sampling error. \
                     The indices stay the model's own. Its R² is the share that it explains in runs \
                     that it has not seen, and its gain is how many times smaller it made the errors."
                }
            }
            @if result.method() == Method::Surrogate {
                dt { "Surrogate" }
                dd {
                    "A smooth model was fitted to the runs, and the indices are worked out from it. Its \
                     R² is the share that it explains in runs that it has not seen. What is unexplained \
                     may be finer detail, noise, or the model where no run lies."
                }
            }
            dt { "Intervals" }
            dd {
                @if has_intervals(result) && result.method() == Method::Surrogate {
                    "They allow for the error of the fit and for all that it leaves unexplained, at the \
                     level of " (digits::level(result))
                    @if result.simultaneous { " for a whole list at once" } @else { " for each index" }
                    ". A value marked † is not distinguishable from 0. A rare event that no run met \
                     is not allowed for."
                } @else if has_intervals(result) {
                    "They measure sampling error alone, at the level of " (digits::level(result))
                    @if result.simultaneous { " for a whole list at once" } @else { " for each index" }
                    ". A value marked † is not distinguishable from 0, and can be negative by chance. \
                     A plain 0 means that no effect was seen in any row."
                } @else if result.method() == Method::Exact {
                    "There are none, as the indices are exact."
                } @else {
                    "There are none. The indices are those of a surrogate fitted to the runs, and are \
                     only as near to the model's as its validated R² is to 1."
                }
            }
            @if result.outputs.iter().any(|output| !output.tests.is_empty()) {
                dt { "Tests" }
                dd {
                    "Each is one-sided. A statement is shown if its p-value, adjusted by Holm's method \
                     over the output's tests, is small enough for the level. One that is not shown \
                     may still be true."
                }
            }
        }
    })
}
