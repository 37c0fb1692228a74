//! Names a model by its content, and notices when that changes.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

use crate::RunnerError;
use crate::folder::is_by_product;
use crate::line_ends::{self, ByLineEnds};

/// A digest of labelled texts and files. Stores depend on every byte that goes into it.
#[derive(Debug, Default)]
pub(crate) struct Fingerprint {
    digests: ByLineEnds<Sha256>,
    files: Vec<(PathBuf, Stamp)>,
    folders: Vec<PathBuf>,
}

/// A file's length and time of last change.
pub(crate) type Stamp = (u64, SystemTime);

pub(crate) fn stamp(path: &Path) -> io::Result<Stamp> {
    let metadata = fs::metadata(path)?;
    Ok((metadata.len(), metadata.modified()?))
}

impl Fingerprint {
    pub(crate) fn add(&mut self, label: &str, content: impl AsRef<[u8]>) {
        self.add_each(label, &ByLineEnds { exact: &content, any: &content });
    }

    pub(crate) fn add_each(&mut self, label: &str, contents: &ByLineEnds<impl AsRef<[u8]>>) {
        let ByLineEnds { exact, any } = &mut self.digests;
        for (digest, content) in [(exact, &contents.exact), (any, &contents.any)] {
            // The lengths keep ["ab", "c"] apart from ["a", "bc"].
            for part in [label.as_bytes(), content.as_ref()] {
                digest.update((part.len() as u64).to_le_bytes());
                digest.update(part);
            }
        }
    }

    /// Adds the content of a file, or the names and contents of the files in a folder.
    pub(crate) fn add_path(&mut self, path: &Path) -> io::Result<()> {
        if !fs::metadata(path)?.is_dir() {
            return self.add_file(path);
        }
        self.folders.push(path.to_owned());
        let mut names = fs::read_dir(path)?
            .map(|entry| Ok(entry?.file_name()))
            .collect::<io::Result<Vec<_>>>()?;
        names.sort();
        for name in names {
            let (entry, name) = (path.join(&name), name.to_string_lossy());
            if !is_by_product(&name) && (entry.is_file() || entry.is_dir()) {
                self.add("entry", &*name);
                self.add_path(&entry)?;
            }
        }
        self.add("end of folder", "");
        Ok(())
    }

    fn add_file(&mut self, path: &Path) -> io::Result<()> {
        // Stamped first, a file that changes while it is read fails the next check.
        self.files.push((path.to_owned(), stamp(path)?));
        self.add_each("file", &line_ends::digest(File::open(path)?)?);
        Ok(())
    }

    /// Whether this file or folder has been added.
    pub(crate) fn covers(&self, path: &Path) -> bool {
        self.files.iter().map(|(file, _)| file).chain(&self.folders).any(|added| added == path)
    }

    /// Whether this `word` stands in one of the files. Only a data file is so long that it matters
    /// how much of it is read.
    pub(crate) fn files_mention(&self, word: &str) -> bool {
        self.files.iter().any(|(path, _)| {
            let mut text = Vec::new();
            let read = File::open(path).and_then(|file| file.take(1 << 26).read_to_end(&mut text));
            read.is_ok() && text.windows(word.len()).any(|part| part == word.as_bytes())
        })
    }

    /// The first 128 bits, in hexadecimal.
    pub(crate) fn texts(&self) -> ByLineEnds<String> {
        let text = |digest: &Sha256| {
            digest.clone().finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
        };
        ByLineEnds { exact: text(&self.digests.exact), any: text(&self.digests.any) }
    }

    /// The same, of the exact bytes.
    pub(crate) fn text(&self) -> String {
        self.texts().exact
    }

    /// Fails if a file was written to. Equal content would prove nothing: a run may have seen an
    /// edit that has since been undone.
    pub(crate) fn check_files(&self) -> Result<(), RunnerError> {
        match self.files.iter().find(|(path, known)| stamp(path).ok() != Some(*known)) {
            Some((path, _)) => Err(RunnerError::ModelChanged(path.clone())),
            None => Ok(()),
        }
    }
}
