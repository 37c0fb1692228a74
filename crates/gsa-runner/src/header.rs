//! A header above lines of outputs. Its names win over the order of `outputs`.

use gsa_tables::match_names;

use crate::protocol::{cells, parse_number, text_start};

/// How many lines of words above the numbers may be headings, such as names and then units.
const MOST_HEADINGS: usize = 4;

pub(crate) struct Header {
    pub(crate) headings: Vec<String>,
    /// The column of each output.
    pub(crate) columns: Vec<usize>,
}

impl Header {
    /// The header that a `line` is, if it has all the outputs' `names`.
    pub(crate) fn naming_all(line: &str, names: &[String]) -> Option<Self> {
        let headings = headings(line)?;
        let columns = match_names(names, &headings).into_iter().collect::<Option<_>>()?;
        Some(Self { headings, columns })
    }

    /// The header of the table whose `last` line has these lines `above` it, the nearest first.
    ///
    /// # Errors
    ///
    /// If it names only some outputs, and not in the order in which they would then be read. On
    /// standard output, plain words that do so are more likely a log.
    pub(crate) fn above<'a>(
        last: &str,
        above: impl Iterator<Item = &'a str>,
        names: &[String],
        is_file: bool,
    ) -> Result<Option<Self>, String> {
        let candidates = above.filter_map(|line| Some((line, headings(line)?)));
        for (line, headings) in candidates.take(MOST_HEADINGS) {
            let places = match_names(names, &headings);
            let header = Self { headings, columns: places.iter().flatten().copied().collect() };
            if !header.spans(last) {
                continue;
            }
            if header.columns.len() == names.len() {
                return Ok(Some(header));
            }
            let is_elsewhere =
                |&output: &usize| places[output].is_some_and(|place| place != output);
            if let Some(output) = (0..names.len()).find(is_elsewhere)
                && (is_file || line.contains([',', ';', '\t', '#']))
            {
                return Err(format!(
                    "gave its numbers under {:?}, which names only some of the `outputs`, and has \
                     {} in another place. Name them as it does, or list them in its order",
                    text_start(line),
                    names[output]
                ));
            }
        }
        Ok(None)
    }

    /// Whether a `line` has a cell for each heading. The last may be empty.
    pub(crate) fn spans(&self, line: &str) -> bool {
        let width = cells(line).len();
        let ends_empty = line.ends_with([',', ';']);
        (width..=width + usize::from(ends_empty)).contains(&self.headings.len())
    }
}

/// The cells of a `line` that has words and no number, each with any unit that follows it.
pub(crate) fn headings(line: &str) -> Option<Vec<String>> {
    let line = line.trim_start_matches(['#', '%']);
    let cells = match line.contains('\t') && !line.contains([',', ';']) {
        true => line.split('\t').map(str::trim).filter(|cell| !cell.is_empty()).collect(),
        false => cells(line),
    };
    if cells.iter().any(|cell| parse_number(cell).is_some()) || !line.contains(char::is_alphabetic)
    {
        return None;
    }
    let mut headings: Vec<String> = Vec::new();
    for cell in cells {
        match headings.last_mut() {
            Some(name) if cell.starts_with(['(', '[']) => *name += &format!(" {cell}"),
            _ => headings.push(cell.trim_matches(['"', '\'']).into()),
        }
    }
    Some(headings)
}
