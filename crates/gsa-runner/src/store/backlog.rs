//! Changes that wait in a folder beside the store, because another process has locked it.
//!
//! Anyone who looks at the store in `sqlite3` may hold a lock for hours. The study then goes on,
//! and writes each save as a file. The next write that gets the lock takes all the files in.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::change::Change;
use super::database::Update;
use super::error::Fault;
use super::record::Record;
use crate::inventory::Inventory;

/// The digits at the start of a file's name, which give its place in the order.
const DIGITS: usize = 12;

#[derive(Debug, Default)]
pub(super) struct Backlog {
    /// None for a store in memory.
    folder: Option<PathBuf>,
    /// The names of the files that have been read, in order.
    files: Vec<String>,
    changes: Vec<Change>,
    /// By fingerprint and point, the places in `changes` of those that are about a run.
    by_run: BTreeMap<(String, Vec<u8>), Vec<usize>>,
}

impl Backlog {
    pub(super) fn beside(store: &Path) -> Self {
        let mut folder = fs::canonicalize(store).unwrap_or(store.to_owned()).into_os_string();
        folder.push("-backlog");
        Self { folder: Some(folder.into()), ..Self::default() }
    }

    pub(super) fn changes(&self) -> &[Change] {
        &self.changes
    }

    pub(super) fn has_writable_parent(&self) -> bool {
        let parent = self.folder.as_deref().and_then(Path::parent);
        parent.is_none_or(|parent| tempfile::tempfile_in(parent).is_ok())
    }

    fn list(&self) -> Vec<String> {
        let entries = self.folder.iter().flat_map(fs::read_dir).flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let mut names = Vec::from_iter(names.filter(|name| number_of(name).is_some()));
        names.sort();
        names
    }

    /// Reads the files that are there now, whichever process wrote them.
    pub(super) fn refresh(&mut self) -> Result<(), Fault> {
        self.load(|path| {
            Err(Fault::damaged(format!("{} does not match its checksum", path.display())))
        })
    }

    /// The same, but passes over damaged files.
    pub(super) fn salvage(&mut self) -> Result<(), Fault> {
        self.load(|_| Ok(Vec::new()))
    }

    fn load(&mut self, if_damaged: fn(&Path) -> Result<Vec<Change>, Fault>) -> Result<(), Fault> {
        let (names, Some(folder)) = (self.list(), self.folder.clone()) else { return Ok(()) };
        if !names.starts_with(&self.files) {
            *self = Self { folder: Some(folder.clone()), ..Self::default() };
        }
        for name in names.into_iter().skip(self.files.len()) {
            let path = folder.join(&name);
            let changes = match fs::read(&path) {
                // Another process has just taken it in.
                Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
                bytes => decode(&bytes?).map_or_else(|| if_damaged(&path), Ok)?,
            };
            for change in changes {
                if let Some((fingerprint, point)) = change.run() {
                    let places = self.by_run.entry((fingerprint.into(), point.into())).or_default();
                    places.push(self.changes.len());
                }
                self.changes.push(change);
            }
            self.files.push(name);
        }
        Ok(())
    }

    /// Adds a file, whole or not at all.
    pub(super) fn push(&mut self, changes: &[Change]) -> Result<(), Fault> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let mut bytes = Vec::new();
        changes.iter().for_each(|change| change.encode(&mut bytes));
        bytes.extend(Sha256::digest(&bytes));

        let number = self.list().last().and_then(|name| number_of(name)).map_or(0, |last| last + 1);
        #[cfg_attr(windows, expect(unused_mut))]
        let mut builder = tempfile::Builder::new();
        // Like the store, it is as readable as the user's umask says.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let create = || fs::create_dir_all(folder).and_then(|()| builder.tempfile_in(folder));
        // Another process may remove the folder while it is empty.
        let mut file = create().or_else(|_| create())?;
        file.write_all(&bytes)?;
        file.as_file().sync_all()?;
        let unique = file.path().file_name().unwrap_or_default().display().to_string();
        let unique = unique.trim_start_matches(".tmp");
        file.persist(folder.join(format!("{number:0DIGITS$}-{unique}")))
            .map_err(io::Error::from)?;
        self.refresh()
    }

    /// Deletes the files that have been read. The oldest go first, so that what a kill leaves can
    /// be taken in again.
    pub(super) fn clear(&mut self) {
        let Some(folder) = self.folder.take_if(|_| !self.files.is_empty()) else { return };
        for name in &self.files {
            let _ = fs::remove_file(folder.join(name));
        }
        let _ = fs::remove_dir(&folder);
        *self = Self { folder: Some(folder), ..Self::default() };
    }

    /// Deletes all files unread.
    pub(super) fn discard(&mut self) {
        self.files = self.list();
        self.clear();
    }

    /// What will become of the run that the store has at a point.
    pub(super) fn amend(
        &self,
        fingerprint: &str,
        point: &[u8],
        stored: Option<Record>,
    ) -> Option<Record> {
        if self.by_run.is_empty() {
            return stored;
        }
        let places = self.by_run.get(&(fingerprint.into(), point.into())).into_iter().flatten();
        places.fold(stored, |known, &place| match self.changes[place].update(known.as_ref()) {
            Update::Keep => known,
            Update::Put(record) => Some(record),
            Update::Delete => None,
        })
    }

    /// What will become of the store's `models`.
    pub(super) fn amend_models(&self, models: &mut Vec<(String, Inventory)>) {
        for change in &self.changes {
            if let Change::Describe { fingerprint, files } = change {
                match models.iter_mut().find(|(known, _)| known == fingerprint) {
                    Some((_, inventory)) => inventory.extend(files),
                    None => models.push((fingerprint.clone(), files.clone())),
                }
            }
        }
    }

    /// The runs that wait.
    pub(super) fn records(&self) -> impl Iterator<Item = Record> {
        self.by_run.keys().filter_map(|(fingerprint, point)| self.amend(fingerprint, point, None))
    }
}

fn number_of(name: &str) -> Option<u64> {
    name.get(..DIGITS)?.parse().ok()
}

fn decode(bytes: &[u8]) -> Option<Vec<Change>> {
    let (mut rest, checksum) = bytes.split_last_chunk::<32>()?;
    if Sha256::digest(rest)[..] != checksum[..] {
        return None;
    }
    std::iter::from_fn(|| (!rest.is_empty()).then(|| Change::decode(&mut rest))).collect()
}
