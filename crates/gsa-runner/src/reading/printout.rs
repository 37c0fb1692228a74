//! What a run leaves to be read: its standard output and its folder.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::Table;

/// How much of the end of a text is searched for an output.
pub(crate) const SEARCHED_BYTES: usize = 32 << 20;
/// How much of the start of a long file is searched for a header.
const HEAD_BYTES: u64 = 1 << 16;
const STANDARD_OUTPUT: &str = "standard output";

pub(crate) struct Printout<'a> {
    pub(crate) folder: &'a Path,
    pub(crate) stdout: &'a [u8],
    /// Whether `stdout` is only the end of what was printed.
    pub(crate) is_cut: bool,
    /// How much of the end of a file surely holds its last line.
    pub(crate) line_bytes: usize,
}

/// Standard output or a file, or the end of it if it is long.
pub(crate) struct Text {
    pub(crate) name: String,
    /// Whole lines.
    pub(crate) content: String,
    /// If the content is only the end: the first lines, as far as they are known.
    pub(crate) head: Option<String>,
}

impl Text {
    fn new(name: String, end: &[u8], head: Option<&[u8]>) -> Self {
        let content = plain_text(end);
        // What is left of a cut line may look like a number.
        let whole_lines = match head {
            Some(_) => content.split_once('\n').unwrap_or_default().1,
            None => content.trim_start_matches('\u{feff}'),
        };
        Self { name, content: whole_lines.to_owned(), head: head.map(plain_text) }
    }

    pub(crate) fn is_file(&self) -> bool {
        self.name != STANDARD_OUTPUT
    }

    pub(crate) fn is_cut(&self) -> bool {
        self.head.is_some()
    }
}

impl Printout<'_> {
    /// Standard output, or the last `most` bytes of a `file`.
    pub(crate) fn text(&self, file: Option<&Path>, most: usize) -> Result<Text, String> {
        let Some(file) = file else {
            return Ok(Text::new(STANDARD_OUTPUT.into(), self.stdout, self.is_cut.then_some(&[])));
        };
        let read = || {
            let mut opened = self.open(file)?;
            let start = opened.metadata()?.len().saturating_sub(most as u64);
            let (mut head, mut end) = (Vec::new(), Vec::new());
            (&opened).take(HEAD_BYTES.min(start)).read_to_end(&mut head)?;
            opened.seek(SeekFrom::Start(start))?;
            opened.take(most as u64).read_to_end(&mut end)?;
            Ok(Text::new(file.display().to_string(), &end, (start > 0).then_some(&head)))
        };
        read().map_err(|error| unreadable(file, &error))
    }

    /// The table in a `file`, or on standard output. If it `has_columns`, then `1,5` is two numbers.
    pub(crate) fn table(&self, file: Option<&Path>, has_columns: bool) -> Result<Table, String> {
        if let Some(file) = file {
            self.open(file).map_err(|error| unreadable(file, &error))?;
            return Table::read(&self.folder.join(file), &file.display().to_string(), has_columns);
        }
        if self.is_cut {
            let megabytes = SEARCHED_BYTES >> 20;
            return Err(format!("printed a table of over {megabytes} MB; have it write a `file`"));
        }
        Table::parse(self.stdout, STANDARD_OUTPUT, has_columns)
    }

    fn open(&self, file: &Path) -> io::Result<File> {
        let path = self.folder.join(file);
        // To open a pipe would be to wait for ever.
        match path.metadata()?.is_file() {
            true => File::open(path),
            false => Err(io::Error::other("it is no file")),
        }
    }
}

/// Decodes UTF-8, or the UTF-16 of Windows, and drops a terminal's colours, whose codes hold digits.
fn plain_text(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, _, 0, ..] | [0, _, 0, _, ..] => {
            gsa_tables::decode_text(bytes).into()
        }
        _ => String::from_utf8_lossy(bytes),
    };
    let mut pieces = text.split("\x1b[");
    let first = pieces.next();
    let after_codes = pieces.map(|piece| {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit() || ";:?".contains(c));
        rest.strip_prefix(|c: char| c.is_ascii_alphabetic()).unwrap_or(rest)
    });
    first.into_iter().chain(after_codes).collect()
}

fn unreadable(file: &Path, error: &io::Error) -> String {
    format!("left no readable {} ({error})", file.display())
}
