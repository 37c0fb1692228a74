//! Finding each output in what a run leaves: the entries of `[model.outputs]`.

pub(crate) mod json;
mod printed;
mod printout;
mod rule;
mod table;
mod text;

use std::collections::HashMap;
use std::path::Path;

pub(crate) use printout::{Printout, SEARCHED_BYTES, Text};
pub use rule::{Column, Reading, Reduce, Rule, Take};
pub(crate) use table::Table;
pub(crate) use text::labelled_numbers;

use crate::CommandSpec;
use crate::curve::Curve;
use crate::protocol::{parse_last_line, text_start};

/// What was read from a run.
#[derive(Default)]
pub(crate) struct Read {
    /// The run's [record](crate::record).
    pub(crate) values: Vec<f64>,
    /// Where each output stood.
    pub(crate) sources: Vec<String>,
    /// What the user should know of how the files were read.
    pub(crate) notices: Vec<String>,
}

/// Why a run's outputs could not be read.
pub(crate) struct Unread {
    /// The words that follow "the program".
    pub(crate) fault: String,
    /// The outputs that were not found.
    pub(crate) outputs: Vec<usize>,
}

/// Reads the outputs of a run that had a process and a folder of its own.
pub(crate) fn read(spec: &CommandSpec, printout: &Printout) -> Result<Read, Unread> {
    if spec.readings.is_empty() {
        let outputs = Vec::from_iter(0..spec.outputs.len());
        return last_line(printout, spec.output_file.as_deref(), &spec.outputs)
            .map_err(|fault| Unread { fault, outputs });
    }
    let mut reader = Reader { printout, tables: HashMap::new(), read: Read::default() };
    let faults = spec.readings.iter().zip(&spec.outputs).enumerate();
    let faults = faults
        .filter_map(|(output, (reading, name))| Some((output, reader.add(reading, name).err()?)));
    let (outputs, faults): (Vec<_>, Vec<_>) = faults.unzip();
    match faults.into_iter().next() {
        Some(fault) => Err(Unread { fault, outputs }),
        None => Ok(reader.read),
    }
}

fn last_line(printout: &Printout, file: Option<&Path>, names: &[String]) -> Result<Read, String> {
    let text = printout.text(file, printout.line_bytes)?;
    let line = parse_last_line(&text, names)?;
    let notice = (line.lines_alike > 1).then(|| {
        format!(
            "Only the last of {}{} lines of numbers in {} is read. For a whole curve, or its \
             peak or mean, use [model.outputs], as in {{ {}column = 2, axis = 1 }}.",
            if text.is_cut() { "over " } else { "" },
            line.lines_alike,
            text.name,
            file.map(|file| format!("file = {file:?}, ")).unwrap_or_default()
        )
    });
    let sources =
        line.places.iter().map(|place| format!("{}, last line, {place}", text.name)).collect();
    Ok(Read { values: line.values, sources, notices: Vec::from_iter(notice) })
}

struct Reader<'a> {
    printout: &'a Printout<'a>,
    /// A table often holds several outputs, and is read once.
    tables: HashMap<Option<&'a Path>, Table>,
    read: Read,
}

impl<'a> Reader<'a> {
    fn add(&mut self, reading: &'a Reading, name: &String) -> Result<(), String> {
        let file = reading.file.as_deref();
        let whole = || self.printout.text(file, SEARCHED_BYTES);
        let lacks = |fault: String| format!("gave no `{name}`: {fault}");
        let (value, source) = match &reading.rule {
            Rule::LastLine => {
                let read = last_line(self.printout, file, std::slice::from_ref(name))?;
                self.read.notices.extend(read.notices);
                (read.values[0], read.sources.concat())
            }
            Rule::After(label) => text::after(&whole()?, label).map_err(lacks)?,
            Rule::Regex(pattern) => text::matching(&whole()?, pattern).map_err(lacks)?,
            Rule::Key(key, take) => {
                let text = whole()?;
                let document = json::parse(&text).map_err(lacks)?;
                let lacks = |fault| lacks(format!("{} {fault}", text.name));
                let source = format!("{}, key {key:?}", text.name);
                let list = |key: &String| {
                    Ok((json::numbers(&document, key).map_err(lacks)?, format!("{key:?}")))
                };
                match take {
                    Some(take) => return self.take(name, (list(key)?.0, source), take, list),
                    None => (json::number(&document, key).map_err(lacks)?, source),
                }
            }
            Rule::Column(column, take) => {
                let table = match self.tables.remove(&file) {
                    Some(table) => table,
                    None => self.printout.table(file, reading.needs_columns())?,
                };
                // Only an axis shows whether the table was cut short.
                if let Some(footer) = &table.footer
                    && !matches!(take, Take::Series(Some(_)))
                {
                    return Err(lacks(format!(
                        "the table in {} is followed by {:?}, which may tell of an early stop. \
                         Read it as a series with an `axis`, or have it written to a `file` alone",
                        table.name,
                        text_start(footer)
                    )));
                }
                let list = |column: &Column| table.column(column).map_err(lacks);
                let (values, heading) = list(column)?;
                self.take(name, (values, format!("{}, {heading}", table.name)), take, list)?;
                self.read.notices.extend_from_slice(&table.notices);
                self.tables.insert(file, table);
                return Ok(());
            }
        };
        self.push(name, value, source)
    }

    /// Adds what is to be taken of a list of `values`. `list` finds an axis, and names it.
    fn take<Axis>(
        &mut self,
        name: &str,
        (values, source): (Vec<f64>, String),
        take: &Take<Axis>,
        list: impl Fn(&Axis) -> Result<(Vec<f64>, String), String>,
    ) -> Result<(), String> {
        let count = values.len();
        let (places, along) = match take {
            Take::One(reduce) => {
                let source = format!("{source}, {} of {count}", reduce.name());
                return self.push(name, reduce.of(&values), source);
            }
            Take::Series(Some(axis)) => list(axis)?,
            Take::Series(None) => ((1..=count).map(|k| k as f64).collect(), "their order".into()),
        };
        Curve::record(places, values, &mut self.read.values)
            .map_err(|fault| format!("gave a series `{name}` {fault}"))?;
        self.read.sources.push(format!("{source}, {count} values along {along}"));
        Ok(())
    }

    fn push(&mut self, name: &str, value: f64, source: String) -> Result<(), String> {
        if !value.is_finite() {
            return Err(format!("gave {value} for {name} ({source})"));
        }
        self.read.values.push(value);
        self.read.sources.push(source);
        Ok(())
    }
}
