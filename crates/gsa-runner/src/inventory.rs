//! What a store has seen of a model's files beyond its fingerprint, and the versions that follow.
//!
//! A fingerprint must be the same on every machine, and the same as in release 0.1.0. So it cannot
//! cover a program on the `PATH`, which may be missing or another build. Such files are listed
//! beside it. Only a file that is seen to differ from its entry starts a new version of the model.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::fingerprint::Fingerprint;

/// Parts a fingerprint from the name of its second or later version.
const VERSION_MARK: char = '+';
/// The name of an entry that is no file: the runs have served on Windows, with CRLF taken for LF.
const ANY_LINE_ENDS: &str = "(any line ends)";

/// What is known of a file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    /// Its digest, before any run has shown whether the program writes it.
    Untried(String),
    /// Its digest, which runs leave as it is.
    Read(String),
    /// The program writes it, so it agrees with any content.
    Written,
}

impl Content {
    fn digest(&self) -> Option<&str> {
        match self {
            Self::Untried(digest) | Self::Read(digest) => Some(digest),
            Self::Written => None,
        }
    }

    fn differs_from(&self, other: &Self) -> bool {
        self.digest().zip(other.digest()).is_some_and(|(ours, theirs)| ours != theirs)
    }
}

/// Files by their name and place. The place is empty for a file of the study, which is the same in
/// every copy. For an installed file it is the host and path.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Inventory(BTreeMap<(String, String), Content>);

fn key(name: &str, place: &str) -> (String, String) {
    let printable =
        |text: &str| text.replace('\t', "\\t").replace('\n', "\\n").replace('\r', "\\r");
    (printable(name), printable(place))
}

impl Inventory {
    pub(crate) fn parse(text: &str) -> Self {
        let entry = |line: &str| {
            let [content, name, place] = *Vec::from_iter(line.split('\t')) else { return None };
            let content = match content.strip_suffix('?') {
                Some(digest) => Content::Untried(digest.into()),
                None if content == "written" => Content::Written,
                None => Content::Read(content.into()),
            };
            Some((key(name, place), content))
        };
        Self(text.lines().filter_map(entry).collect())
    }

    pub(crate) fn add(&mut self, name: &str, place: &str, content: Content) {
        self.0.insert(key(name, place), content);
    }

    /// Adds what `other` knows and this does not. A digest is never replaced by another.
    pub(crate) fn extend(&mut self, other: &Self) {
        for (key, new) in &other.0 {
            let knows_more = match (self.0.get(key), new) {
                (None, _) | (_, Content::Written) => true,
                (Some(Content::Untried(old)), Content::Read(new)) => old == new,
                _ => false,
            };
            if knows_more {
                self.0.insert(key.clone(), new.clone());
            }
        }
    }

    pub(crate) fn allow_any_line_ends(&mut self) {
        self.add(ANY_LINE_ENDS, "", Content::Read("-".into()));
    }

    pub(crate) fn allows_any_line_ends(&self) -> bool {
        self.has(ANY_LINE_ENDS, "")
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn has(&self, name: &str, place: &str) -> bool {
        self.0.contains_key(&key(name, place))
    }

    pub(crate) fn is_written(&self, name: &str, place: &str) -> bool {
        self.0.get(&key(name, place)) == Some(&Content::Written)
    }

    pub(crate) fn is_read(&self, name: &str, place: &str) -> bool {
        matches!(self.0.get(&key(name, place)), Some(Content::Read(_)))
    }

    /// The names of the files that the program writes.
    pub(crate) fn written(&self) -> BTreeSet<&str> {
        let written = self.0.iter().filter(|(_, content)| **content == Content::Written);
        written.map(|((name, _), _)| name.as_str()).collect()
    }

    /// The names and entries of the files that `other` has in the same place with another content.
    pub(crate) fn changes<'a>(&'a self, other: &Self) -> Vec<(&'a str, &'a Content)> {
        let differs = |key, ours: &Content| other.0.get(key).is_some_and(|c| ours.differs_from(c));
        let changed = self.0.iter().filter(|(key, ours)| differs(key, ours));
        changed.map(|((name, _), content)| (name.as_str(), content)).collect()
    }

    fn contents(&self) -> BTreeSet<(&str, &str)> {
        self.0
            .iter()
            .filter_map(|((name, _), content)| Some((&**name, content.digest()?)))
            .collect()
    }

    /// How many contents both have seen, in whatever place; none if a file has changed.
    fn agreement(&self, other: &Self) -> Option<usize> {
        let shared = || self.contents().intersection(&other.contents()).count();
        self.changes(other).is_empty().then(shared)
    }

    /// For each installed file of `other`, a place at which this has another build of it.
    pub(crate) fn other_builds<'a>(&'a self, other: &Self) -> BTreeMap<&'a str, &'a str> {
        let (here, mut builds) = (other.contents(), BTreeMap::new());
        for ((name, place), content) in self.0.iter().filter(|((_, place), _)| !place.is_empty()) {
            let is_other = |digest| !here.contains(&(name, digest));
            if here.iter().any(|(known, _)| known == name) && content.digest().is_some_and(is_other)
            {
                builds.insert(name.as_str(), place.as_str());
            }
        }
        builds
    }
}

impl fmt::Display for Inventory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|((name, place), content)| match content {
            Content::Untried(digest) => writeln!(f, "{digest}?\t{name}\t{place}"),
            Content::Read(digest) => writeln!(f, "{digest}\t{name}\t{place}"),
            Content::Written => writeln!(f, "written\t{name}\t{place}"),
        })
    }
}

/// The versions of one model in a store. The first is filed under the bare fingerprint.
pub(crate) struct Versions {
    fingerprint: String,
    /// Their names and inventories, the oldest first.
    pub(crate) all: Vec<(String, Inventory)>,
}

impl Versions {
    /// Those among a store's `models` that share the fingerprint of this `name`.
    pub(crate) fn of(name: &str, models: &[(String, Inventory)]) -> Self {
        let bare = |name: &str| name.split(VERSION_MARK).next().unwrap_or_default().to_owned();
        let fingerprint = bare(name);
        // A later version always has files. Any other name with the mark in it is the caller's own.
        let is_version = |(name, files): &&(String, Inventory)| {
            *name == fingerprint || !files.is_empty() && bare(name) == fingerprint
        };
        let all = models.iter().filter(is_version).cloned().collect();
        Self { fingerprint, all }
    }

    pub(crate) fn best_agreement(&self, files: &Inventory) -> Option<usize> {
        self.all.iter().filter_map(|(_, known)| known.agreement(files)).max()
    }

    /// The versions that agree best with `files`. There are several if what parts them is not seen.
    pub(crate) fn fitting(&self, files: &Inventory) -> Vec<&(String, Inventory)> {
        let best = self.best_agreement(files);
        let fits = |known: &Inventory| best.is_some() && known.agreement(files) == best;
        self.all.iter().filter(|(_, known)| fits(known)).collect()
    }

    /// The name of the newest version that fits `files`, or else of a new version.
    pub(crate) fn name_for(&self, files: &Inventory) -> String {
        match self.fitting(files).last() {
            Some((name, _)) => name.clone(),
            None if self.all.is_empty() => self.fingerprint.clone(),
            None => {
                let mut digest = Fingerprint::default();
                digest.add("inventory", files.to_string());
                format!("{}{VERSION_MARK}{}", self.fingerprint, &digest.text()[..16])
            }
        }
    }
}
