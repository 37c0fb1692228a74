//! Which of a store's versions of a model is the one at hand, and what the user should know of it.

use std::sync::Mutex;

use crate::inventory::{Content, Inventory, Versions};
use crate::line_ends::{ByLineEnds, LineEnds};
use crate::lock::lock;
use crate::model_files::ModelFiles;
use crate::{Store, StoreError};

/// The most files that a note names.
const MOST_NAMES: usize = 4;

#[derive(Debug)]
pub(crate) struct Version {
    /// The key of its runs.
    pub(crate) name: String,
    /// What the store has of its files.
    recorded: Mutex<Inventory>,
    line_ends: LineEnds,
    /// Whether it has files with CRLF that were taken for LF.
    is_converted: bool,
}

/// The rule under which one of a store's `models` fits `files`, or else the platform's own.
///
/// A store that lists no files yet fits under both. Windows must then enter them as with LF, or a
/// copy on Unix would seem to have changed.
fn line_ends(
    models: &[(String, Inventory)],
    fingerprints: &ByLineEnds<String>,
    files: &ModelFiles,
) -> LineEnds {
    let fits = |&rule: &LineEnds| {
        let versions = Versions::of(fingerprints.under(rule), models);
        versions.fitting(&files.inventory(rule)).iter().any(|(_, known)| {
            [LineEnds::Exact, LineEnds::NATIVE].contains(&rule) || known.allows_any_line_ends()
        })
    };
    [LineEnds::NATIVE, LineEnds::Exact, LineEnds::Any]
        .into_iter()
        .find(fits)
        .unwrap_or(LineEnds::NATIVE)
}

impl Version {
    /// Whether the stored runs would fit if the files that have changed were the program's output,
    /// which only a run can show.
    pub(crate) fn needs_trial(
        store: &Store,
        fingerprints: &ByLineEnds<String>,
        files: &ModelFiles,
    ) -> Result<bool, StoreError> {
        let models = store.models()?;
        let rule = line_ends(&models, fingerprints, files);
        let (versions, now) =
            (Versions::of(fingerprints.under(rule), &models), files.inventory(rule));
        let may_fit = |(_, known): &(_, Inventory)| {
            known.changes(&now).iter().all(|(_, content)| matches!(content, Content::Untried(_)))
        };
        Ok(versions.fitting(&now).is_empty() && versions.all.iter().any(may_fit))
    }

    /// Finds the version that fits `files`, or starts one, and puts the files on its record.
    pub(crate) fn choose(
        store: &Store,
        fingerprints: &ByLineEnds<String>,
        files: &ModelFiles,
        note: &dyn Fn(&str),
    ) -> Result<Self, StoreError> {
        let line_ends = line_ends(&store.models()?, fingerprints, files);
        let (fingerprint, now) = (fingerprints.under(line_ends), files.inventory(line_ends));
        let is_converted =
            *fingerprint != fingerprints.exact || now != files.inventory(LineEnds::Exact);
        loop {
            let versions = Versions::of(fingerprint, &store.models()?);
            let known = versions.fitting(&now).last().map(|(_, known)| known.clone());
            let version = Self {
                name: versions.name_for(&now),
                recorded: Mutex::new(known.unwrap_or_default()),
                line_ends,
                is_converted,
            };
            version.record(store, files, note)?;
            // At the same moment another process may have claimed the name for other files.
            let is_taken = |(name, known): &(_, Inventory)| {
                *name == version.name && !known.changes(&now).is_empty()
            };
            if !store.models()?.iter().any(is_taken) {
                files.learn(&lock(&version.recorded));
                if is_converted && line_ends != LineEnds::NATIVE {
                    note(
                        "The model's files have CRLF line ends, and share the runs of those with \
                         LF, as they did on Windows. If the program reads them differently here, \
                         use another store",
                    );
                }
                explain(&versions, &now, files).iter().for_each(|text| note(text));
                return Ok(version);
            }
        }
    }

    /// Tells the store what is new about the files.
    pub(crate) fn record(
        &self,
        store: &Store,
        files: &ModelFiles,
        note: &dyn Fn(&str),
    ) -> Result<(), StoreError> {
        let mut recorded = lock(&self.recorded);
        files.learn(&recorded);
        let mut now = recorded.clone();
        now.extend(&files.record(&recorded, self.line_ends));
        if self.is_converted {
            now.allow_any_line_ends();
        }
        if now != *recorded && store.is_writable() {
            store.describe(&self.name, &now)?;
            let written = Vec::from_iter(now.written().difference(&recorded.written()).copied());
            if !written.is_empty() {
                note(&format!(
                    "{} changed while the program ran, and is taken for its output. If you edited \
                     the model instead, delete the store",
                    listed(written)
                ));
            }
        }
        *recorded = now;
        Ok(())
    }
}

/// Why stored runs are not used, or what is taken on trust in using them.
fn explain(versions: &Versions, now: &Inventory, files: &ModelFiles) -> Vec<String> {
    let unwatched = |what| format!("{what}, so a change there is not seen unless it is in `watch`");
    let mut notes = Vec::from_iter(files.too_large.iter().map(unwatched));
    notes.extend(files.twin.iter().map(|(run, named)| {
        format!(
            "{run} is run, and shares the runs of {named}, so the two must be builds of one model"
        )
    }));
    let fitting = versions.fitting(now);
    match (&fitting[..], versions.all.last()) {
        ([], Some((_, newest))) => notes.push(format!(
            "{} has changed, so the runs stored before are kept but not used",
            listed(newest.changes(now).iter().map(|&(name, _)| name).collect())
        )),
        ([.., (_, older), (_, newest)], _) => notes.push(format!(
            "the store has runs of {} versions of {}, and cannot tell which is meant here; the \
             newest are used",
            fitting.len(),
            listed(newest.changes(older).iter().map(|&(name, _)| name).collect())
        )),
        _ => {}
    }
    for (name, place) in fitting.last().iter().flat_map(|(_, known)| known.other_builds(now)) {
        notes.push(format!(
            "the stored runs were also made or used with another {name}, {place}. If its outputs \
             differ, use another store"
        ));
    }
    notes
}

fn listed(mut names: Vec<&str>) -> String {
    // A folder need not be named beside a file in it.
    let all = names.clone();
    let holds_another = |folder: &str| all.iter().any(|n| *n != folder && n.starts_with(folder));
    names.retain(|name| !name.ends_with('/') || !holds_another(name));
    match names.len() {
        0 => "the model".into(),
        1..=MOST_NAMES => names.join(", "),
        count => format!("{} and {} more", names[..MOST_NAMES].join(", "), count - MOST_NAMES),
    }
}
