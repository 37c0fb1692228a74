//! The files of a model that its fingerprint does not cover, and whether they change.
//!
//! A command may name a folder to read from or to write to, and only running it tells which. What
//! changes until the first process has ended is taken for its output. Later, or if an earlier
//! study has seen runs leave it alone, it is taken for an edit.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, OnceLock};
use std::{env, fs};

use crate::fingerprint::{Fingerprint, Stamp, stamp};
use crate::folder::{MOST_ENTRIES, files_in};
use crate::inventory::{Content, Inventory};
use crate::line_ends::{ByLineEnds, LineEnds};
use crate::lock::lock;
use crate::references::{self, Role};
use crate::{CommandSpec, RunnerError, windows};

/// Reading more would hold up every start.
const MOST_BYTES: u64 = 1 << 30;
/// The files of a larger folder share one entry of the inventory.
const MOST_LISTED: usize = 64;

#[derive(Debug)]
pub(crate) struct ModelFiles {
    state: Mutex<State>,
    /// The names of what is too large to be covered.
    pub(crate) too_large: Vec<String>,
    /// The program that Windows runs, and the other one beside it that the fingerprint covers.
    pub(crate) twin: Option<(String, String)>,
}

#[derive(Debug)]
struct State {
    items: Vec<Item>,
    has_run: bool,
}

/// A file or folder that the command leads to.
#[derive(Debug)]
struct Item {
    whole: Part,
    role: Role,
    /// The files of a folder.
    members: Option<Vec<Part>>,
    /// Whether the program writes here as a matter of course.
    is_workplace: bool,
    /// Whether the inventory gets an entry for each member.
    lists_members: bool,
}

#[derive(Debug)]
struct Part {
    path: PathBuf,
    name: String,
    place: String,
    stamp: Option<Stamp>,
    digests: ByLineEnds<String>,
    is_written: bool,
    /// Whether the store has seen runs leave it as it is.
    is_known_input: bool,
}

impl ModelFiles {
    /// Reads all that the command of `spec` leads to, and that its `fingerprint` lacks.
    pub(crate) fn of(spec: &CommandSpec, fingerprint: &Fingerprint) -> Self {
        let real = |path: &Path| fs::canonicalize(path).unwrap_or(path.to_owned());
        let (study, temporary) = (&spec.directory, real(&env::temp_dir()));
        let (mut items, mut too_large) = (Vec::new(), Vec::new());
        for (path, role) in references::of(spec) {
            // Results are saved in the study's folder, and runs work in the temporary one.
            let is_busy = real(study).starts_with(real(&path)) || real(&path) == temporary;
            let is_log = path.extension().is_some_and(|extension| extension == "log");
            if is_busy || is_log || fingerprint.covers(&path) {
                continue;
            }
            match Item::read(&path, role, study) {
                Some(item) => items.push(item),
                None => too_large.push(format!(
                    "{} is over {MOST_ENTRIES} files or 1 GiB",
                    path.strip_prefix(study).unwrap_or(&path).display()
                )),
            }
        }
        let named = study.join(&spec.command[0]);
        let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        let twin = windows::completed(&named).filter(|_| named.is_file());
        let twin = twin.map(|run| (name(&run), name(&named)));
        Self { state: Mutex::new(State { items, has_run: false }), too_large, twin }
    }

    /// Marks the files that the program has written.
    ///
    /// # Errors
    ///
    /// If one has changed that the program is not taken to write.
    pub(crate) fn check(&self, has_run: bool) -> Result<(), RunnerError> {
        let state = &mut *lock(&self.state);
        state.items.iter_mut().try_for_each(|item| item.check(state.has_run))?;
        state.has_run |= has_run;
        Ok(())
    }

    /// The same after a stop, which may leave a program's scratch files in its folders. A single
    /// file that has changed may be the edit that the user has stopped for, so it is not marked.
    pub(crate) fn check_folders(&self) -> Result<(), RunnerError> {
        let state = &mut *lock(&self.state);
        let mut folders = state.items.iter_mut().filter(|item| item.members.is_some());
        folders.try_for_each(|item| item.check(state.has_run))
    }

    /// Takes over which files the program is `known` to write, and which only to read.
    pub(crate) fn learn(&self, known: &Inventory) {
        for item in &mut lock(&self.state).items {
            for part in item.members.iter_mut().flatten().chain([&mut item.whole]) {
                part.is_written |= known.is_written(&part.name, &part.place);
                part.is_known_input = known.is_read(&part.name, &part.place);
            }
            // The files that are new there are outputs, and would swell the inventory.
            if known.is_written(&item.whole.name, &item.whole.place) {
                (item.is_workplace, item.lists_members) = (true, false);
            }
        }
    }

    /// Every file, to compare with a store's inventories.
    pub(crate) fn inventory(&self, rule: LineEnds) -> Inventory {
        self.collect(rule, |_, _| true)
    }

    /// What a store should have on record, beside the `known` entries.
    pub(crate) fn record(&self, known: &Inventory, rule: LineEnds) -> Inventory {
        self.collect(rule, |item, member| {
            item.lists_members || known.has(&member.name, &member.place)
        })
    }

    fn collect(&self, rule: LineEnds, includes: impl Fn(&Item, &Part) -> bool) -> Inventory {
        let (state, mut inventory) = (lock(&self.state), Inventory::default());
        for item in &state.items {
            let members = item.members.iter().flatten().filter(|member| includes(item, member));
            for part in members.chain([&item.whole]) {
                let digest = part.digests.under(rule).clone();
                let content = match (part.is_written, state.has_run || item.role != Role::Data) {
                    (true, _) => Content::Written,
                    (false, true) => Content::Read(digest),
                    (false, false) => Content::Untried(digest),
                };
                inventory.add(&part.name, &part.place, content);
            }
        }
        inventory
    }
}

impl Item {
    /// None if it is too large.
    fn read(path: &Path, role: Role, study: &Path) -> Option<Self> {
        let files = if path.is_dir() { files_in(path)? } else { vec![path.to_owned()] };
        let bytes: u64 = files.iter().filter_map(|file| Some(file.metadata().ok()?.len())).sum();
        if bytes > MOST_BYTES {
            return None;
        }
        let mut whole = Part::read(path, role, study);
        let members = path.is_dir().then(|| {
            let members = Vec::from_iter(files.iter().map(|file| Part::read(file, role, study)));
            let mut digest = Fingerprint::default();
            members.iter().for_each(|member| digest.add_each(&member.name, &member.digests));
            (whole.digests, whole.name) = (digest.texts(), format!("{}/", whole.name));
            members
        });
        let lists_members = files.len() <= MOST_LISTED;
        Some(Self { whole, role, members, is_workplace: false, lists_members })
    }

    fn check(&mut self, has_run: bool) -> Result<(), RunnerError> {
        let check = |part: &mut Part| {
            let is_untried = !has_run && !part.is_known_input;
            part.check(self.role == Role::Data && (is_untried || self.is_workplace))
        };
        let Some(members) = &mut self.members else { return check(&mut self.whole) };
        members.iter_mut().try_for_each(check)?;
        let has_same_files = |files: Vec<_>| files.iter().eq(members.iter().map(|part| &part.path));
        self.whole.is_written = self.whole.is_written
            || members.iter().any(|member| member.is_written)
            || !files_in(&self.whole.path).is_some_and(has_same_files);
        self.is_workplace |= self.whole.is_written && !has_run;
        Ok(())
    }
}

impl Part {
    fn read(path: &Path, role: Role, study: &Path) -> Self {
        let in_study = path.strip_prefix(study).ok().filter(|_| role != Role::Installed);
        let (name, place) = match in_study {
            Some(relative) => (relative.display().to_string().replace('\\', "/"), String::new()),
            None => (
                path.file_name().unwrap_or_default().display().to_string(),
                format!("{}:{}", host_name(), path.display()),
            ),
        };
        let (stamp, mut digest) = (stamp(path).ok(), Fingerprint::default());
        // A file that cannot be read counts as empty; the program will complain if it needs it.
        let _ = path.is_file().then(|| digest.add_path(path));
        let (path, digests) = (path.to_owned(), digest.texts());
        Self { path, name, place, stamp, digests, is_written: false, is_known_input: false }
    }

    fn check(&mut self, may_write: bool) -> Result<(), RunnerError> {
        if !self.is_written && stamp(&self.path).ok() != self.stamp {
            if !may_write {
                return Err(RunnerError::ModelChanged(self.path.clone()));
            }
            self.is_written = true;
        }
        Ok(())
    }
}

fn host_name() -> &'static str {
    static NAME: OnceLock<String> = OnceLock::new();
    let name = NAME.get_or_init(|| {
        let name = fs::read("/proc/sys/kernel/hostname")
            .or_else(|_| Command::new("hostname").output().map(|output| output.stdout));
        String::from_utf8_lossy(&name.unwrap_or_default()).into_owned()
    });
    name.trim()
}
