//! Paragraphs, tables and bars for a terminal.

use comfy_table::{Table, presets};

use crate::cell::Cell;
use crate::words::count;

const WIDTH: usize = 100;
const BAR_CELLS: f64 = 16.0;

/// Text under construction, in blocks with an empty line between them.
#[derive(Default)]
pub(super) struct Page(Vec<String>);

/// Control characters in a name would act on the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn wrap(text: &str, first: &str, later: &str) -> String {
    textwrap::fill(
        printable(text).trim_end(),
        textwrap::Options::new(WIDTH)
            .word_splitter(textwrap::WordSplitter::NoHyphenation)
            .initial_indent(first)
            .subsequent_indent(later),
    )
}

impl Page {
    pub(super) fn paragraph(&mut self, text: &str) {
        self.0.push(wrap(text, "", ""));
    }

    pub(super) fn bullets(&mut self, items: impl IntoIterator<Item: AsRef<str>>) {
        let items: Vec<String> =
            items.into_iter().map(|item| wrap(item.as_ref(), "  • ", "    ")).collect();
        self.0.extend((!items.is_empty()).then(|| items.join("\n")));
    }

    /// A table, and a count of the `rest` that it leaves out. One with no lines is left out whole.
    pub(super) fn table<'a>(
        &mut self,
        header: impl IntoIterator<Item = &'a str>,
        lines: impl Iterator<Item = Vec<String>>,
        rest: usize,
    ) {
        let mut table = Table::new();
        table
            .load_preset(presets::NOTHING)
            .set_header(Vec::from_iter(header.into_iter().map(printable)));
        table.add_rows(lines.map(|line| Vec::from_iter(line.iter().map(|cell| printable(cell)))));
        let mut lines = Vec::from_iter(table.lines().map(|line| format!(" {}", line.trim_end())));
        if rest > 0 {
            lines.push(format!("  … and {} more, which `--format csv` lists", count(rest as u64)));
        }
        self.0.extend((!table.is_empty()).then(|| lines.join("\n")));
    }

    pub(super) fn finish(self) -> String {
        self.0.join("\n\n") + "\n"
    }
}

/// The lines of cells as text, with the values of each column ending under each other.
pub(super) fn aligned(lines: Vec<Vec<Cell>>) -> Vec<Vec<String>> {
    let columns = lines.first().map_or(0, Vec::len);
    let width = |cell: &Cell| cell.value.chars().count() + usize::from(cell.may_be_zero);
    let widest = |column: usize| lines.iter().map(|line| width(&line[column])).max();
    let widths = Vec::from_iter((0..columns).filter_map(widest));
    let pad = |(cell, &width): (&Cell, &usize)| format!("{cell:width$}");
    lines.iter().map(|line| line.iter().zip(&widths).map(pad).collect()).collect()
}

/// A bar that is solid up to the share `solid`, and shaded from there to the share `whole`.
pub(super) fn bar(solid: f64, whole: f64) -> String {
    let cells = |share: f64| (share.clamp(0.0, 1.0) * BAR_CELLS).round() as usize;
    let solid = cells(solid.min(whole));
    "█".repeat(solid) + &"░".repeat(cells(whole).saturating_sub(solid))
}
