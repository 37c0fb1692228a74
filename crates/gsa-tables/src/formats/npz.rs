//! NumPy's `.npz`: one of its arrays, or all of them as the columns of a table.

use std::io::{Read, Seek};

use npyz::{DType, NpyHeader};
use tempfile::SpooledTempFile;

use super::archive::Archive;
use super::choice::{choose, listed};
use super::render::{self, Rendered, push_number, push_text};
use super::{Content, NpyReader, Source, npy};
use crate::error::{ErrorKind, Fault, Notices};

/// Each takes a temporary file.
const MOST_ARRAYS: usize = 500;
const MOST_CHARACTERS: usize = 1 << 15;

pub(super) fn open(
    mut archive: Archive,
    files: &[String],
    wanted: Option<&str>,
    notices: &mut Notices,
) -> Result<Source, Fault> {
    let mut names: Vec<_> = files.iter().map(|file| file[..file.len() - 4].to_owned()).collect();
    let chosen = match wanted {
        _ if files.is_empty() => return Err(ErrorKind::Empty.into()),
        Some(wanted) => Some(choose(wanted, &names, "array")?),
        None => (files.len() == 1).then_some(0),
    };
    if let Some(chosen) = chosen {
        let array = NpyReader::new(archive.unpack(&files[chosen])?)?;
        return Ok(Source { content: Content::Npy(array), sheet: Some(names.swap_remove(chosen)) });
    }
    let no_table = || {
        let names = listed(&names);
        Fault::format(format!("the file holds the arrays {names}. Choose one with `--sheet`"))
    };
    if files.len() > MOST_ARRAYS {
        return Err(no_table());
    }
    let (mut kept, mut columns, mut height) = (Vec::new(), Vec::new(), None);
    for (file, name) in files.iter().zip(&names) {
        let mut file = archive.unpack(file)?;
        let header = npy::read_header(&mut file)?;
        match *header.shape() {
            [] => notices.add(None, format_args!("the single value {name:?} was left out")),
            [length] if *height.get_or_insert(length) == length => {
                columns.push(Column::new(&header, file)?);
                kept.push(name.as_str());
            }
            _ => return Err(no_table()),
        }
    }
    // `savez` names arrays like this if the user does not.
    let is_unnamed = kept.iter().all(|name| name.starts_with("arr_"));
    let header = if is_unnamed { String::new() } else { render::header(kept.into_iter()) };
    let mut lines = 0..height.unwrap_or(0);
    let next = move |line: &mut String| match lines.next() {
        Some(_) => columns.iter_mut().try_for_each(|column| column.push_next(line)),
        None => Ok(()),
    };
    Ok(Source::rendered(Rendered::new(header, next), None))
}

enum Column {
    Numbers(NpyReader),
    /// Strings in UTF-32, each as long as the buffer.
    Words(std::io::BufReader<SpooledTempFile>, Vec<u8>),
}

impl Column {
    /// `file` stands just after its `header`.
    fn new(header: &NpyHeader, mut file: SpooledTempFile) -> Result<Self, Fault> {
        if let DType::Plain(code) = header.dtype()
            && let Some(length) = code.to_string().strip_prefix("<U")
            && let Ok(length @ 1..=MOST_CHARACTERS) = length.parse()
        {
            return Ok(Self::Words(std::io::BufReader::new(file), vec![0; 4 * length]));
        }
        file.rewind()?;
        NpyReader::new(file).map(Self::Numbers)
    }

    fn push_next(&mut self, line: &mut String) -> Result<(), Fault> {
        match self {
            Self::Numbers(array) => {
                let mut value = [0.0];
                array.read_line(&mut value)?;
                push_number(line, value[0]);
            }
            Self::Words(file, bytes) => {
                file.read_exact(bytes)?;
                let codes = bytes.as_chunks().0.iter().map(|&code| u32::from_le_bytes(code));
                let word = codes.take_while(|&code| code != 0).filter_map(char::from_u32);
                push_text(line, &word.collect::<String>());
            }
        }
        line.push('\t');
        Ok(())
    }
}
