//! The tables of one output.

use gsa_result::{Entry, Index, Kind, OutputResult};

use super::layout::{Page, aligned, bar};
use crate::cell::Cell;
use crate::digits;
use crate::table::Table;
use crate::view::{Line, View, is_shown, shown_share};

const MAX_INPUTS: usize = 30;
const MAX_ORDERS: usize = 3;
const MAX_SETS: usize = 63;

impl Page {
    /// At most `most` lines of the table, each with what `end` gives for it.
    fn indices(&mut self, table: &Table<'_>, most: usize, end: impl Fn(&Line<'_>) -> String) {
        // One line more takes no more room than saying that it is left out.
        let shown = if table.lines.len() > most + 1 { &table.lines[..most] } else { &table.lines };
        let titles = table.kinds.iter().map(|kind| kind.title());
        let cells = aligned(shown.iter().map(|line| table.cells(line)).collect());
        let lines = shown.iter().zip(cells).map(|(line, cells)| {
            [line.members.join(" × ")].into_iter().chain(cells).chain([end(line)]).collect()
        });
        self.table(
            [table.corner].into_iter().chain(titles),
            lines,
            table.lines.len() - shown.len(),
        );
    }

    pub(super) fn inputs(&mut self, view: View<'_>) {
        let table = Table::inputs(view);
        self.indices(&table, MAX_INPUTS, |line| {
            let share = |index| {
                let column = table.kinds.iter().position(|&kind| kind == Kind::Index(index))?;
                Some(view.share(line.values[column]?.estimate))
            };
            let whole = view.ranking().and_then(share).unwrap_or(0.0);
            bar(share(Index::FirstOrder).filter(|_| !view.result.dependent).unwrap_or(whole), whole)
        });
    }

    pub(super) fn measures(&mut self, view: View<'_>) {
        self.indices(&Table::measures(view), MAX_INPUTS, |_| String::new());
    }

    pub(super) fn interactions(&mut self, view: View<'_>) {
        self.indices(&Table::interactions(view), MAX_SETS, |_| String::new());
    }

    pub(super) fn sets(&mut self, view: View<'_>) {
        self.indices(&Table::sets(view), MAX_SETS, |_| String::new());
    }

    pub(super) fn orders(&mut self, view: View<'_>) {
        const ORDERS: Kind<'_> = Kind::Index(Index::VarianceByOrder);
        let orders = view.list(ORDERS).iter().filter(|order| view.is_seen(order));
        let orders = Vec::from_iter(orders.take(MAX_ORDERS));
        let decimals = view.decimals(orders.iter().map(|order| order.value));
        let cell = |order: &&Entry| vec![view.cell(ORDERS, order.value, decimals)];
        let lines = orders.iter().zip(aligned(orders.iter().map(cell).collect()));
        let lines = lines
            .filter_map(|(entry, cells)| Some([vec![entry.order?.to_string()], cells].concat()));
        if orders.len() > 1 {
            self.table(["Inputs in a term", ORDERS.title()], lines, 0);
        }
    }

    pub(super) fn tests(&mut self, view: View<'_>, output: &OutputResult) {
        if !output.tests.is_empty() {
            self.paragraph(&format!("Tests of {}:", output.name));
        }
        self.bullets(output.tests.iter().map(|test| {
            format!(
                "{}: {}. Estimate {}, p {}, Holm-adjusted {}. {}",
                if is_shown(view.result, test) { "Shown" } else { "Not shown" },
                test.statement,
                Cell::new(test.value, view.decimals([test.value])),
                digits::p_value(test.p_value),
                digits::p_value(test.p_adjusted),
                shown_share(test).unwrap_or_default()
            )
        }));
    }
}
