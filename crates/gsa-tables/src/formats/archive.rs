//! Zip archives: workbooks, NumPy's `.npz`, or one packed table.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use tempfile::SpooledTempFile;
use zip::ZipArchive;

use super::Source;
use super::choice::{choose, listed};
use super::foreign::damaged;
use super::swelling::{allowance, swollen};
use crate::error::{Fault, Notices};

/// A workbook's strings are held whole.
const MOST_WORKBOOK_BYTES: u64 = 1 << 30;
const SPOOLED_BYTES: usize = 1 << 16;

pub(super) struct Archive {
    zip: ZipArchive<BufReader<File>>,
    /// The bytes that may yet be unpacked.
    allowance: u64,
}

pub(super) fn open(
    file: File,
    sheet: Option<&str>,
    notices: &mut Notices,
) -> Result<Source, Fault> {
    let allowance = allowance(file.metadata()?.len());
    let zip = ZipArchive::new(BufReader::new(file)).map_err(unreadable)?;
    let mut archive = Archive { zip, allowance };
    let names = archive.files()?;
    let has = |file: &str| names.iter().any(|name| name.eq_ignore_ascii_case(file));
    if has("xl/workbook.bin") {
        Err(Fault::format("this is an .xlsb workbook, which is not read. Save it as .xlsx or CSV"))
    } else if has("[Content_Types].xml") {
        #[cfg(feature = "xlsx")]
        return super::workbook::xlsx(archive.into_workbook()?, sheet, notices);
        #[cfg(not(feature = "xlsx"))]
        Err(super::foreign::not_built("xlsx"))
    } else if has("content.xml") {
        #[cfg(feature = "ods")]
        return super::workbook::ods(archive.into_workbook()?, sheet, notices);
        #[cfg(not(feature = "ods"))]
        Err(super::foreign::not_built("ods"))
    } else if names.iter().all(|name| name.ends_with(".npy")) {
        #[cfg(feature = "npz")]
        return super::npz::open(archive, &names, sheet, notices);
        #[cfg(not(feature = "npz"))]
        Err(super::foreign::not_built("npz"))
    } else if let [name] = &names[..] {
        Source::unpacked(archive.unpack(name)?, sheet, notices)
    } else if let Some(wanted) = sheet {
        let name = &names[choose(wanted, &names, "file")?];
        let source = Source::unpacked(archive.unpack(name)?, None, notices)?;
        Ok(Source { sheet: Some(name.clone()), ..source })
    } else {
        let names = listed(&names);
        Err(Fault::format(format!("the archive holds {names}. Choose one with `--sheet`")))
    }
}

impl Archive {
    /// The names of the files, without folders and what macOS adds.
    fn files(&mut self) -> Result<Vec<String>, Fault> {
        let mut names = Vec::new();
        for name in self.zip.file_names() {
            names.push(name.map_err(unreadable)?.into_owned());
        }
        names.retain(|name| !name.ends_with('/') && !name.starts_with("__MACOSX/"));
        Ok(names)
    }

    pub(super) fn unpack(&mut self, name: &str) -> Result<SpooledTempFile, Fault> {
        let index = self.zip.index_for_name(name).ok_or_else(|| unreadable("a name is damaged"))?;
        let mut file = SpooledTempFile::new(SPOOLED_BYTES);
        self.copy(index, &mut file)?;
        file.rewind()?;
        Ok(file)
    }

    /// The file again, once its parts are known to fit in memory.
    fn into_workbook(mut self) -> Result<BufReader<File>, Fault> {
        if self.zip.decompressed_size().is_some_and(|size| size > MOST_WORKBOOK_BYTES.into()) {
            return Err(Fault::format(
                "the workbook swells to more than 1 GB when unpacked. Save the sheet as CSV",
            ));
        }
        for index in 0..self.zip.len() {
            self.copy(index, &mut io::sink())?;
        }
        let mut file = self.zip.into_inner();
        file.rewind()?;
        Ok(file)
    }

    /// Unpacks an entry, and holds it to the size that it states.
    fn copy(&mut self, index: usize, sink: &mut impl Write) -> Result<(), Fault> {
        let entry = self.zip.by_index(index).map_err(unreadable)?;
        let size = entry.size();
        self.allowance = self.allowance.checked_sub(size).ok_or_else(swollen)?;
        match io::copy(&mut entry.take(size + 1), sink) {
            Ok(copied) if copied == size => Ok(()),
            Ok(_) => Err(unreadable("an entry has another size than it states")),
            Err(error) if error.raw_os_error().is_some() => Err(error.into()),
            Err(error) => Err(unreadable(error)),
        }
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Fault {
    damaged("workbook, .npz or zip file", cause)
}
