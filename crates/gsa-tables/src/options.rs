//! What a caller may say about a table that its content cannot.

/// How [`Reader::open_with`](crate::Reader::open_with) reads a file.
///
/// ```
/// let mut options = gsa_tables::ReadOptions::default();
/// options.sheet = Some("runs".into());
/// options.missing = vec!["-9999".into(), "crashed".into()];
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The sheet of a workbook or the array of an `.npz` file: its name, or else its number from 1.
    /// Other formats ignore it, as [`Reader::sheet`](crate::Reader::sheet) shows.
    pub sheet: Option<String>,
    /// Further marks of a missing value, in any column. A word matches in any case, and a number
    /// in any spelling or rounded to single precision.
    pub missing: Vec<String>,
    /// Whether columns of text count as columns, to be read with
    /// [`Reader::text`](crate::Reader::text). If not, they are left out with a notice.
    pub keep_text: bool,
}
