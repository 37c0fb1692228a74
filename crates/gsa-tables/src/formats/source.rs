//! Opens a file and tells its format from its first bytes; extensions are often wrong.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{NpyReader, foreign};
use crate::encoding;
use crate::error::{Fault, Notices};
use crate::text::{Lines, Separator};

const SNIFFED_BYTES: usize = 1 << 16;

pub(crate) struct Source {
    pub(crate) content: Content,
    /// The sheet or array that was taken.
    pub(crate) sheet: Option<String>,
}

pub(crate) enum Content {
    /// UTF-8 text, and its separator if the format fixes one.
    Text(Lines, Option<Separator>),
    Npy(NpyReader),
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Text,
    Npy,
    Gzip,
    Zip,
    Xls,
    Parquet,
}

impl Source {
    pub(crate) fn open(sheet: Option<&str>, notices: &mut Notices) -> Result<Self, Fault> {
        let mut file = File::open(&notices.path)?;
        match sniff(&mut file)? {
            (Kind::Text, start) => Self::text(start, file, notices),
            #[cfg(feature = "gzip")]
            (Kind::Gzip, start) => Self::unpacked(super::gzip::open(start, file)?, sheet, notices),
            (kind, _) => Self::binary(kind, file, false, sheet, notices),
        }
    }

    /// Reads what a packed file holds. Only text can be read as it comes.
    #[cfg(any(feature = "gzip", feature = "zip"))]
    pub(super) fn unpacked(
        mut stream: impl Read + Send + 'static,
        sheet: Option<&str>,
        notices: &mut Notices,
    ) -> Result<Self, Fault> {
        match sniff(&mut stream)? {
            (Kind::Text, start) => Self::text(start, stream, notices),
            (Kind::Gzip, _) => Err(packed_twice()),
            (kind, start) => {
                let mut file = tempfile::tempfile()?;
                io::copy(&mut Cursor::new(start).chain(stream), &mut file)?;
                Self::binary(kind, file, true, sheet, notices)
            }
        }
    }

    fn binary(
        kind: Kind,
        mut file: File,
        was_packed: bool,
        sheet: Option<&str>,
        notices: &mut Notices,
    ) -> Result<Self, Fault> {
        file.rewind()
            .map_err(|_| Fault::format("only text can be read from a pipe. Name a file"))?;
        match kind {
            Kind::Npy => Ok(Self { content: Content::Npy(NpyReader::new(file)?), sheet: None }),
            // The allowances would multiply.
            Kind::Zip if was_packed => Err(packed_twice()),
            #[cfg(feature = "zip")]
            Kind::Zip => super::archive::open(file, sheet, notices),
            #[cfg(not(feature = "zip"))]
            Kind::Zip => Err(foreign::not_built("xlsx`, `ods` or `npz")),
            #[cfg(feature = "xls")]
            Kind::Xls => super::workbook::xls(file, sheet, notices),
            #[cfg(not(feature = "xls"))]
            Kind::Xls => Err(foreign::not_built("xls")),
            #[cfg(feature = "parquet")]
            Kind::Parquet => super::parquet::open(file),
            #[cfg(not(feature = "parquet"))]
            Kind::Parquet => Err(foreign::not_built("parquet")),
            Kind::Gzip | Kind::Text => Err(foreign::not_built("gzip")),
        }
    }

    /// Tab-separated text that was made from another format.
    pub(super) fn rendered(text: impl Read + Send + 'static, sheet: Option<String>) -> Self {
        Self { content: Content::Text(Lines::new(text), Some(Separator::Tab)), sheet }
    }

    fn text(
        start: Vec<u8>,
        rest: impl Read + Send + 'static,
        notices: &mut Notices,
    ) -> Result<Self, Fault> {
        let encoding = encoding::detect(&start, start.len() < SNIFFED_BYTES);
        let text = encoding.decode(&start).0;
        if text.contains('\0') {
            return Err(Fault::format(
                "this is not text in a known encoding. Save the table as UTF-8 CSV, .xlsx or .npy",
            ));
        }
        if ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) {
            let name = encoding.name();
            notices
                .add(None, format_args!("read as {name}. If names look wrong, save it as UTF-8"));
        }
        let bytes = Cursor::new(start).chain(rest);
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding((encoding != UTF_8).then_some(encoding))
            .utf8_passthru(true)
            .strip_bom(true)
            .build(bytes);
        Ok(Self { content: Content::Text(Lines::new(decoded), None), sheet: None })
    }
}

/// The kind of a stream, and the bytes that were read to tell it.
fn sniff(stream: &mut impl Read) -> Result<(Kind, Vec<u8>), Fault> {
    let mut start = Vec::new();
    stream.take(SNIFFED_BYTES as u64).read_to_end(&mut start)?;
    let kind = match start.as_slice() {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Kind::Npy,
        [0x1f, 0x8b, ..] => Kind::Gzip,
        [b'P', b'K', 3, 4, ..] => Kind::Zip,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Kind::Xls,
        // A header may start with a column named `PAR1`.
        [b'P', b'A', b'R', b'1', 0x15, ..] => Kind::Parquet,
        other => foreign::refusal(other).map_or(Ok(Kind::Text), Err)?,
    };
    Ok((kind, start))
}

fn packed_twice() -> Fault {
    Fault::format("the file is packed twice. Unpack it once")
}
