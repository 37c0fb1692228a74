//! The result as one long table.

use gsa_result::{Entry, Interval, Lists, StudyResult};
use gsa_tables::text_cell;

const HEADER: [&str; 9] =
    ["output", "index", "inputs", "estimate", "se", "low", "high", "p_value", "p_adjusted"];

/// Every estimate of the result, one a line.
///
/// The members of a set are joined by `:`. In `variance_by_order` that column holds the order, and
/// in a `test` its statement. Indices aggregated over the outputs have no output. A name that a
/// spreadsheet would take for a formula is marked as text.
///
/// A result with a series has two more columns, `series` and `at`. The aggregated indices of a series
/// have its name for their output.
pub fn csv(result: &StudyResult) -> String {
    let more = |cells: [String; 2]| {
        Vec::from_iter(cells.into_iter().filter(|_| !result.series.is_empty()))
    };
    let of_series = |name: Option<&str>, at| {
        more([text_cell(name.unwrap_or_default()).to_string(), number(at)])
    };
    let mut table = Table { text: String::new(), ending: more(["series", "at"].map(String::from)) };
    table.write(HEADER.map(String::from));
    for output in &result.outputs {
        table.ending = of_series(output.series.as_deref(), output.at);
        table.add([&output.name, "mean", ""], output.mean, [None; 2]);
        table.add([&output.name, "variance", ""], output.variance, [None; 2]);
        table.add_lists(&output.name, &output.lists);
        if let Some(dimension) = output.mean_dimension {
            table.add([&output.name, "mean_dimension", ""], dimension, [None; 2]);
        }
        if let Some(noise) = output.noise {
            table.add([&output.name, "noise", ""], noise, [None; 2]);
        }
        for test in &output.tests {
            table.add(
                [&output.name, "test", &test.statement],
                test.value,
                [Some(test.p_value), Some(test.p_adjusted)],
            );
        }
    }
    for series in &result.series {
        table.ending = of_series(Some(&series.name), None);
        table.add_lists(&series.name, &series.lists);
    }
    if let Some(lists) = result.aggregated.as_ref().filter(|_| result.series.is_empty()) {
        table.add_lists("", lists);
    }
    table.text
}

fn number(value: Option<f64>) -> String {
    value.filter(|x| x.is_finite()).map_or(String::new(), |x| format!("{x:?}"))
}

struct Table {
    text: String,
    /// The last cells of the next lines.
    ending: Vec<String>,
}

impl Table {
    fn add_lists(&mut self, output: &str, lists: &Lists) {
        for (kind, entries) in lists.iter() {
            for Entry { inputs, order, value, p_value, p_adjusted, .. } in entries {
                let members = order.map_or_else(|| inputs.join(":"), |order| order.to_string());
                self.add([output, kind.name(), &members], *value, [*p_value, *p_adjusted]);
            }
        }
    }

    fn add(
        &mut self,
        labels: [&str; 3],
        Interval { estimate, se, low, high, .. }: Interval,
        p_values: [Option<f64>; 2],
    ) {
        let numbers = [estimate, se, low, high].map(Some).into_iter().chain(p_values);
        let numbers = numbers.map(number);
        self.write(labels.into_iter().map(|label| text_cell(label).to_string()).chain(numbers));
    }

    fn write(&mut self, cells: impl IntoIterator<Item = String>) {
        self.text += &Vec::from_iter(cells.into_iter().chain(self.ending.clone())).join(",");
        self.text.push('\n');
    }
}
