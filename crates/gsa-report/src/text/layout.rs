//! Paragraphs, tables and bars for a terminal.

use comfy_table::{Table, presets};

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
        &printable(text),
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

    /// A table of at most `most` lines, and a count of the rest. One with no lines is left out.
    pub(super) fn table(
        &mut self,
        header: Vec<String>,
        lines: impl ExactSizeIterator<Item = Vec<String>>,
        most: usize,
    ) {
        let rest = match lines.len() {
            0 => return,
            len if len > most + 1 => len - most,
            _ => 0,
        };
        let mut table = Table::new();
        table.load_preset(presets::NOTHING).set_header(header);
        table.add_rows(
            lines
                .take(most + usize::from(rest == 0))
                .map(|line| line.iter().map(|cell| printable(cell)).collect::<Vec<_>>()),
        );
        let mut lines: Vec<String> =
            table.lines().map(|line| format!(" {}", line.trim_end())).collect();
        lines
            .extend((rest > 0).then(|| format!("  … and {rest} more, which `--format csv` lists")));
        self.0.push(lines.join("\n"));
    }

    pub(super) fn finish(self) -> String {
        self.0.join("\n\n") + "\n"
    }
}

/// A bar that is solid up to the share `solid`, and shaded from there to the share `whole`.
pub(super) fn bar(solid: f64, whole: f64) -> String {
    let cells = |share: f64| (share.clamp(0.0, 1.0) * BAR_CELLS).round() as usize;
    let solid = cells(solid.min(whole));
    "█".repeat(solid) + &"░".repeat(cells(whole).saturating_sub(solid))
}
