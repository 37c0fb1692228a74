//! What is laid into each run's folder: the filled-in templates, and the copies.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use crate::fields::Pattern;
use crate::fingerprint::Fingerprint;
use crate::keep::KEPT_RUNS;
use crate::{CommandSpec, RunnerError, SpecError, SpecErrorKind};

/// Each template and copy lies under its own name, as `cp -r` would lay it. A template from inside
/// a copied folder takes its place in that folder.
#[derive(Debug, Default)]
pub(crate) struct Contents {
    /// Parents come before what they hold.
    items: Vec<Item>,
}

#[derive(Debug)]
struct Item {
    source: PathBuf,
    /// Relative to the run's folder.
    place: PathBuf,
    kind: Kind,
    is_executable: bool,
}

#[derive(Debug)]
enum Kind {
    Folder,
    Copy,
    Template(Pattern),
}

impl Contents {
    /// Reads the templates and lists the copies, and adds them all to the `fingerprint`.
    pub(crate) fn new(
        spec: &CommandSpec,
        fingerprint: &mut Fingerprint,
    ) -> Result<Self, SpecError> {
        let mut contents = Self::default();
        for path in &spec.copy {
            let source = spec.directory.join(path);
            let place = PathBuf::from(path.file_name().unwrap_or_default());
            contents.require_free(&place, "copy")?;
            contents.add_copy(source, place, spec, fingerprint)?;
        }
        for path in spec.templates() {
            contents.add_template(path, spec, fingerprint)?;
        }
        Ok(contents)
    }

    fn require_free(&self, place: &Path, key: &'static str) -> Result<(), SpecError> {
        if self.holds(place) {
            let rule = format!(
                "would lay a second {} into the run's folder. To keep files apart in folders, \
                 `copy` those folders",
                place.display()
            );
            return Err(SpecErrorKind::Wiring(rule).at(key));
        }
        Ok(())
    }

    fn add_copy(
        &mut self,
        source: PathBuf,
        place: PathBuf,
        spec: &CommandSpec,
        fingerprint: &mut Fingerprint,
    ) -> Result<(), SpecError> {
        let unreadable = || SpecError::unreadable("copy", &source);
        let metadata = fs::metadata(&source).map_err(unreadable())?;
        let parts = Vec::from_iter(place.iter().map(|part| part.to_string_lossy()));
        fingerprint.add("copy", parts.join("/"));
        if !metadata.is_dir() {
            fingerprint.add_path(&source).map_err(unreadable())?;
            let is_executable = is_executable(&metadata.permissions());
            self.items.push(Item { source, place, kind: Kind::Copy, is_executable });
            return Ok(());
        }
        let entries = fs::read_dir(&source).map_err(unreadable())?;
        let names = entries.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>();
        let mut names = names.map_err(unreadable())?;
        names.sort();
        let (kind, is_executable) = (Kind::Folder, false);
        self.items.push(Item { source: source.clone(), place: place.clone(), kind, is_executable });
        for name in names {
            let (source, place) = (source.join(&name), place.join(&name));
            // An old output would pass for that of a run that wrote none.
            let is_left_out = is_never_copied(&name.to_string_lossy()) || spec.is_output(&place);
            if !is_left_out && (source.is_file() || source.is_dir()) {
                self.add_copy(source, place, spec, fingerprint)?;
            }
        }
        Ok(())
    }

    fn add_template(
        &mut self,
        path: &Path,
        spec: &CommandSpec,
        fingerprint: &mut Fingerprint,
    ) -> Result<(), SpecError> {
        let source = spec.directory.join(path);
        let name = source.file_name().unwrap_or_default();
        fingerprint.add("template", &*name.to_string_lossy());
        let read = fingerprint.add_path(&source).and_then(|()| {
            Ok((fs::read(&source)?, is_executable(&fs::metadata(&source)?.permissions())))
        });
        let (text, is_executable) = read.map_err(SpecError::unreadable("template", &source))?;
        let pattern = Pattern::parse(&text, spec).map_err(|kind| {
            match spec.more_templates.is_empty() {
                true => kind,
                false => SpecErrorKind::Wiring(format!("{} {kind}", path.display())),
            }
            .at("template")
        })?;
        let is_executable = is_executable || source == spec.directory.join(&spec.command[0]);
        let is_its_copy = |item: &Item| item.source == source && matches!(item.kind, Kind::Copy);
        let place = match self.items.iter().position(is_its_copy) {
            Some(copy) => self.items.remove(copy).place,
            None => name.into(),
        };
        self.require_free(&place, "template")?;
        if spec.is_output(&place) {
            let rule = "must have another name than the files that outputs are read from";
            return Err(SpecErrorKind::Invalid(rule).at("template"));
        }
        self.items.push(Item { source, place, kind: Kind::Template(pattern), is_executable });
        Ok(())
    }

    /// Where in the run's folder the study's file at this `source` lies.
    pub(crate) fn place_of(&self, source: &Path) -> Option<&Path> {
        self.items.iter().find(|item| item.source == source).map(|item| &*item.place)
    }

    /// Whether something is laid at this `place` in the run's folder.
    pub(crate) fn holds(&self, place: &Path) -> bool {
        self.items.iter().any(|item| is_same_place(&item.place, place))
    }

    /// Each template's own file, and its text.
    pub(crate) fn templates(&self) -> impl Iterator<Item = (&Path, &Pattern)> {
        self.items.iter().filter_map(|item| match &item.kind {
            Kind::Template(pattern) => Some((&*item.source, pattern)),
            _ => None,
        })
    }

    /// Lays all into the empty `folder` of the run at `point`.
    pub(crate) fn lay(
        &self,
        folder: &Path,
        point: &[f64],
        spec: &CommandSpec,
    ) -> Result<(), RunnerError> {
        for item in &self.items {
            let path = folder.join(&item.place);
            match &item.kind {
                Kind::Folder => fs::create_dir(path)?,
                Kind::Copy => write(&path, item.is_executable, |file| {
                    io::copy(&mut File::open(&item.source)?, file).map(drop)
                })?,
                Kind::Template(pattern) => {
                    let text = pattern.fill(point, spec)?;
                    write(&path, item.is_executable, |file| file.write_all(&text))?;
                }
            }
        }
        Ok(())
    }
}

/// Whether two relative paths are the same, apart from a leading `./`.
pub(crate) fn is_same_place(a: &Path, b: &Path) -> bool {
    let is_named = |part: &Component| *part != Component::CurDir;
    a.components().filter(is_named).eq(b.components().filter(is_named))
}

/// Other hidden files are copied, since programs keep their settings in them.
fn is_never_copied(name: &str) -> bool {
    [".git", ".DS_Store", "__pycache__", KEPT_RUNS].contains(&name) || name.contains(".runs.sqlite")
}

#[cfg(unix)]
fn is_executable(permissions: &Permissions) -> bool {
    std::os::unix::fs::PermissionsExt::mode(permissions) & 0o111 != 0
}

#[cfg(not(unix))]
fn is_executable(_: &Permissions) -> bool {
    false
}

fn write(
    path: &Path,
    is_executable: bool,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let mut file = File::create(path)?;
    fill(&mut file)?;
    if is_executable {
        #[cfg(unix)]
        file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
        // A process that another job is starting holds our open files for a moment, and Linux runs
        // no file that is open for writing. Our lock lasts until the last holder has let go.
        if file.lock().is_ok() {
            drop(file);
            File::open(path)?.lock_shared()?;
        }
    }
    Ok(())
}
