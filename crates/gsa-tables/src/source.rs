//! Opens a file and tells its format from its first bytes; extensions are often wrong.

use std::fs::File;
use std::io::{Cursor, Read};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::encoding;
use crate::error::{Fault, Notices};
use crate::text::{Lines, Separator};

const SNIFFED_BYTES: usize = 1 << 16;

pub(crate) enum Source {
    /// UTF-8 text, and its separator if the format fixes one.
    Text(Lines, Option<Separator>),
    Npy(File),
}

impl Source {
    /// Also gives the name of the sheet that was taken.
    pub(crate) fn open(
        sheet: Option<&str>,
        notices: &mut Notices,
    ) -> Result<(Self, Option<String>), Fault> {
        let mut file = File::open(&notices.path)?;
        let mut start = Vec::new();
        file.by_ref().take(SNIFFED_BYTES as u64).read_to_end(&mut start)?;
        match start.as_slice() {
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Ok((Self::Npy(file), None)),
            [b'P', b'K', 3, 4, ..] => Self::workbook(file, sheet, notices),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Err(Fault::format(
                "this is an old or password-protected Excel file. Save it as .xlsx or CSV",
            )),
            [0x1f, 0x8b, ..] => Err(Fault::format("the file is compressed. Unpack it with gunzip")),
            _ => Ok((Self::text(start, file, notices)?, None)),
        }
    }

    fn text(start: Vec<u8>, rest: File, notices: &mut Notices) -> Result<Self, Fault> {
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
        Ok(Self::Text(Lines::new(decoded), None))
    }

    #[cfg(feature = "xlsx")]
    fn workbook(
        file: File,
        sheet: Option<&str>,
        notices: &mut Notices,
    ) -> Result<(Self, Option<String>), Fault> {
        let (text, name) = crate::xlsx::sheet_as_text(file, sheet, notices)?;
        Ok((Self::Text(Lines::new(Cursor::new(text)), Some(Separator::Tab)), Some(name)))
    }

    #[cfg(not(feature = "xlsx"))]
    fn workbook(
        _: File,
        _: Option<&str>,
        _: &mut Notices,
    ) -> Result<(Self, Option<String>), Fault> {
        Err(Fault::format("this build reads no workbooks (feature `xlsx`). Save the sheet as CSV"))
    }
}
