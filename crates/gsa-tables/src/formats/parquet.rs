//! Parquet files with flat columns, a line at a time.

use std::fs::File;

use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::record::reader::RowIter;

use super::Source;
use super::foreign::{damaged, guarded};
use super::render::{self, Rendered, push_number, push_text};
use super::swelling::{allowance, swollen};
use crate::error::{Fault, excerpt};
use crate::limits::{MOST_COLUMNS, too_wide};

const KIND: &str = "Parquet file";
/// The cells that are decoded at once.
const BATCH_CELLS: usize = 1 << 16;

pub(super) fn open(file: File) -> Result<Source, Fault> {
    let mut allowance = allowance(file.metadata()?.len());
    let reader = guarded(KIND, || SerializedFileReader::new(file).map_err(unreadable))?;
    let fields = reader.metadata().file_metadata().schema().get_fields();
    let width = fields.len().max(1);
    if width > MOST_COLUMNS {
        return Err(too_wide());
    }
    if let Some(nested) = fields.iter().find(|field| field.is_group()) {
        let name = excerpt(nested.name());
        return Err(Fault::format(format!(
            "the column {name:?} holds lists or records. Give each number a column of its own"
        )));
    }
    let mut left = allowance;
    for group in reader.metadata().row_groups() {
        let cells = group.num_rows().unsigned_abs().saturating_mul(width as u64);
        let pages = group.columns().iter().map(|column| column.uncompressed_size().unsigned_abs());
        let bytes = cells.saturating_mul(8).max(pages.fold(0, u64::saturating_add));
        left = left.checked_sub(bytes).ok_or_else(swollen)?;
    }
    // pandas stores an unnamed index as a last column, but in text it comes first.
    let (index, named): (Vec<_>, Vec<_>) =
        (0..fields.len()).partition(|&k| fields[k].name().starts_with("__index_level_"));
    let is_numbered = named.iter().zip(0..).all(|(&k, n)| fields[k].name().parse() == Ok(n));
    let header = match is_numbered {
        true => String::new(),
        false => {
            let names = named.iter().map(|&k| fields[k].name());
            render::header(index.iter().map(|_| "").chain(names))
        }
    };
    let order = if is_numbered { named } else { [index, named].concat() };

    let mut rows = RowIter::from_file_into(Box::new(reader))
        .with_batch_size((BATCH_CELLS / width).clamp(1, 1024));
    // A number takes up to three times as many bytes in text.
    allowance = allowance.saturating_mul(3);
    let next = move |line: &mut String| {
        guarded(KIND, || {
            let Some(row) = rows.next() else { return Ok(()) };
            let cells = row.map_err(unreadable)?.into_columns();
            for &column in &order {
                push_field(line, &cells[column].1);
                line.push('\t');
            }
            allowance = allowance.checked_sub(line.len() as u64).ok_or_else(swollen)?;
            Ok(())
        })
    };
    Ok(Source::rendered(Rendered::new(header, next), None))
}

fn push_field(line: &mut String, field: &Field) {
    match field {
        Field::Null => line.push_str("NA"),
        Field::Double(value) => push_number(line, *value),
        Field::Float(value) => push_number(line, (*value).into()),
        Field::Float16(value) => push_number(line, value.to_f64()),
        Field::Decimal(_) => push_number(line, field.to_string().parse().unwrap_or(f64::NAN)),
        Field::Str(text) => push_text(line, if text.trim().is_empty() { "NA" } else { text }),
        Field::Bytes(bytes) => push_text(line, &String::from_utf8_lossy(bytes.data())),
        Field::Date(_)
        | Field::TimeMillis(_)
        | Field::TimeMicros(_)
        | Field::TimestampMillis(_)
        | Field::TimestampMicros(_) => push_text(line, render::DATE),
        whole_number => line.push_str(&whole_number.to_string()),
    }
}

fn unreadable(error: ParquetError) -> Fault {
    damaged(KIND, error)
}
