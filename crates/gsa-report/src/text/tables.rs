//! The tables of one output.

use std::collections::HashMap;

use gsa_study::{Entry, Index, Interval, Lists, StudyResult, TestResult};

use super::layout::{Page, bar};
use crate::digits;

const MAX_INPUTS: usize = 30;
const MAX_INTERACTIONS: usize = 6;
const MAX_SETS: usize = 63;

pub(super) struct Tables<'a> {
    page: &'a mut Page,
    result: &'a StudyResult,
    lists: &'a Lists,
    /// The output's variance, if the indices are in its units.
    variance: Option<f64>,
    decimals: usize,
}

fn ranked<'e>(
    entries: impl IntoIterator<Item = &'e Entry>,
    size: impl Fn(f64) -> f64,
) -> Vec<&'e Entry> {
    let mut entries: Vec<&Entry> = entries.into_iter().collect();
    entries.sort_by(|a, b| size(b.value.estimate).total_cmp(&size(a.value.estimate)));
    entries
}

impl<'a> Tables<'a> {
    pub(super) fn new(
        page: &'a mut Page,
        result: &'a StudyResult,
        lists: &'a Lists,
        variance: Option<f64>,
    ) -> Self {
        let shown = [&lists.first_order, &lists.total, &lists.shapley, &lists.total_interaction];
        let decimals =
            digits::share_decimals(shown.into_iter().flatten().flatten().map(|entry| entry.value));
        Self { page, result, lists, variance, decimals }
    }

    /// An index that cannot be negative is not distinguishable from 0 if its interval lies below.
    fn cell(&self, value: Interval, can_be_negative: bool) -> String {
        let [estimate, low, high] = if self.variance.is_some() {
            digits::interval(value)
        } else {
            digits::share(value, self.decimals)
        };
        match value {
            Interval { se: ..1e-14, .. } if self.variance.is_none() => estimate,
            Interval { se: 0.0, .. } => estimate,
            _ if value.low <= 0.0 && (value.high >= 0.0 || !can_be_negative) => {
                format!("~{estimate} [{low}, {high}]")
            }
            _ => format!("{estimate} [{low}, {high}]"),
        }
    }

    /// A table with a line for each of the `sets`, and a column for each list that there is.
    fn table(
        &mut self,
        corner: &str,
        sets: &[&Entry],
        columns: &[(&str, Index)],
        most: usize,
        bar: impl Fn(&[String]) -> String,
    ) {
        let by_set = |list: &'a [Entry]| {
            list.iter().map(|entry| (&entry.inputs, entry.value)).collect::<HashMap<_, _>>()
        };
        let columns: Vec<_> = columns
            .iter()
            .filter_map(|&(title, index)| Some((title, index, by_set(self.lists.get(index)?))))
            .collect();
        let header = [corner]
            .into_iter()
            .chain(columns.iter().map(|(title, ..)| *title))
            .chain([""])
            .map(String::from)
            .collect();
        let line = |(position, set): (usize, &&Entry)| {
            if position > most {
                return Vec::new();
            }
            let cells = columns.iter().map(|(_, index, values)| {
                let can_be_negative =
                    *index == Index::Dual || (*index == Index::Sobol && self.result.dependent);
                values
                    .get(&set.inputs)
                    .map_or(String::new(), |value| self.cell(*value, can_be_negative))
            });
            [set.inputs.join(" × ")].into_iter().chain(cells).chain([bar(&set.inputs)]).collect()
        };
        let lines: Vec<_> = sets.iter().enumerate().map(line).collect();
        self.page.table(header, lines.into_iter(), most);
    }

    pub(super) fn inputs(&mut self) {
        let Lists { first_order, total, shapley, .. } = self.lists;
        let (usual, other) =
            if self.result.dependent { (shapley, total) } else { (total, shapley) };
        let Some(ranking) = usual.as_ref().or(other.as_ref()).or(first_order.as_ref()) else {
            return;
        };
        let (unit, is_dependent) = (self.variance.unwrap_or(1.0), self.result.dependent);
        let share = |list: &[Entry], set: &[String]| {
            list.iter().find(|e| e.inputs == set).map_or(0.0, |e| e.value.estimate / unit)
        };
        let solid = first_order.as_ref().filter(|_| !is_dependent).unwrap_or(ranking);
        let columns = [
            ("First order", Index::FirstOrder),
            ("Shapley", Index::Shapley),
            ("Total", Index::Total),
        ];
        self.table("Input", &ranked(ranking, |x| x), &columns, MAX_INPUTS, |set| {
            bar(share(solid, set), share(ranking, set))
        });
    }

    pub(super) fn interactions(&mut self) {
        let joint_terms = || self.lists.sobol.iter().flatten().filter(|term| term.inputs.len() > 1);
        let (mut sets, columns) = if joint_terms().next().is_some() {
            let size = if self.result.dependent { f64::abs } else { |x| x };
            (
                ranked(joint_terms(), size),
                &[("Sobol term", Index::Sobol), ("Total interaction", Index::TotalInteraction)][..],
            )
        } else {
            (
                ranked(self.lists.total_interaction.iter().flatten(), |x| x),
                &[("Total interaction", Index::TotalInteraction)][..],
            )
        };
        sets.retain(|set| set.value.estimate != 0.0);
        sets.truncate(MAX_INTERACTIONS);
        let corner = if self.result.dependent { "Leading sets" } else { "Leading interactions" };
        self.table(corner, &sets, columns, MAX_INTERACTIONS, |_| String::new());
    }

    pub(super) fn orders(&mut self, mean_dimension: Option<Interval>) {
        let orders = self
            .lists
            .variance_by_order
            .iter()
            .flatten()
            .filter(|order| order.value.estimate != 0.0)
            .take(3);
        let orders: Vec<String> = orders
            .map(|order| {
                format!(
                    "order {}, {}",
                    order.order.unwrap_or(0),
                    self.cell(order.value, self.result.dependent)
                )
            })
            .collect();
        let mut lines = Vec::from_iter(
            (orders.len() > 1).then(|| format!("Variance by order: {}", orders.join("; "))),
        );
        lines.extend(
            mean_dimension
                .map(|dimension| format!("Mean dimension {}", super::with_interval(dimension))),
        );
        self.page.bullets(lines);
    }

    pub(super) fn all_sets(&mut self) {
        let mut sets = ranked(self.lists.closed.iter().flatten(), |x| x);
        sets.sort_by_key(|set| set.inputs.len());
        let columns = [
            ("Closed", Index::Closed),
            ("Total", Index::SetTotal),
            ("Superset", Index::Superset),
            ("Dual", Index::Dual),
        ];
        self.table("Set", &sets, &columns, MAX_SETS, |_| String::new());
    }

    pub(super) fn tests(&mut self, tests: &[TestResult], of_output: &str) {
        let line = |test: &TestResult| {
            let verdict =
                if test.p_adjusted < 1.0 - self.result.level { "Shown" } else { "Not shown" };
            let most =
                test.shown_share.map_or(String::new(), |share| format!("; shown up to {share:.3}"));
            let (p, adjusted) = (digits::p_value(test.p_value), digits::p_value(test.p_adjusted));
            format!(
                "{verdict}: {} (estimate {}{most}; p {p}, Holm-adjusted {adjusted}).",
                test.statement,
                self.cell(test.value, true)
            )
        };
        let lines: Vec<String> = tests.iter().map(line).collect();
        if !lines.is_empty() {
            self.page.paragraph(&format!("Tests{of_output}:"));
            self.page.bullets(lines);
        }
    }
}
