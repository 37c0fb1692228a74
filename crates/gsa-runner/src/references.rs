//! Finds the files that a command leads to: through shell code, Python's imports and the `PATH`.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::fs::File;
use std::io::Read;
use std::path::{self, Path, PathBuf};

use crate::folder::files_in;
use crate::shell::{Script, from_batch};
#[cfg(windows)]
use crate::windows::find_program;
use crate::{CommandSpec, windows};

const SHELLS: &str = "sh bash dash zsh ksh";
/// The program comes later in the same command.
const LAUNCHERS: &str = "env exec command time timeout nice nohup stdbuf taskset xargs mpirun \
    mpiexec srun uv poetry pixi conda if then elif else while until do ! { {{";
const WINDOWS_LAUNCHERS: &str = "cmd call start";
/// An update of the system must not cost a study its runs, so these are not part of a model.
const TOOLS: &str = "python pypy perl ruby node julia Rscript R java octave awk gawk mawk sed \
    grep cat head tail cut tr sort paste tee wc echo printf expr bc test [ true false sleep kill \
    touch cp mv rm ln mkdir mktemp dirname basename date ls find seq pwd uniq chmod tar gzip gunzip";
const SCRIPT_EXTENSIONS: &str = "py sh bash R r jl m pl rb js awk";
/// Longer files are not searched for names.
const MOST_SCRIPT_BYTES: u64 = 1 << 20;

/// How sure it is that a file or folder is read, and not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// It may as well be the program's output.
    Data,
    /// The command runs it.
    Code,
    /// The command runs it, and finds it on a search path that differs between machines.
    Installed,
}

/// The files and folders that the command of `spec` leads to. Its directory must be absolute.
pub(crate) fn of(spec: &CommandSpec) -> BTreeMap<PathBuf, Role> {
    let mut search = Search { folders: vec![spec.directory.clone()], ..Search::default() };
    search.command(&spec.command, Origin::Command);
    search.found.retain(|path, _| !search.written.contains(path));
    search.found
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Command,
    /// Shell code in the command.
    InlineCode,
    /// A shell script, which names many files that are not the model's. Only its code counts.
    ScriptFile,
}

#[derive(Default)]
struct Search {
    /// The study's folder, and those that shell code changes to.
    folders: Vec<PathBuf>,
    found: BTreeMap<PathBuf, Role>,
    written: BTreeSet<PathBuf>,
    /// Whether there is a Python module at each place that has been looked at for one.
    modules: BTreeMap<PathBuf, bool>,
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn has_extension(path: &Path, list: &str) -> bool {
    path.extension().is_some_and(|extension| is_among(&extension.to_string_lossy(), list))
}

fn is_script(path: &Path) -> bool {
    has_extension(path, SCRIPT_EXTENSIONS) || windows::is_batch_file(path)
}

/// `python` for `/usr/bin/python3.12`.
fn family(program: &str) -> &str {
    let name = program.rsplit(path::is_separator).next().unwrap_or_default();
    let name = name.trim_end_matches(".exe").trim_end_matches(".EXE");
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    // Windows ignores case, and starts Python through `py`.
    let is_python = ["py", "python"].iter().any(|python| name.eq_ignore_ascii_case(python));
    if cfg!(windows) && is_python { "python" } else { name }
}

impl Search {
    fn command(&mut self, words: &[String], origin: Origin) {
        if let [first, .., folder] = words
            && first == "cd"
        {
            return self.folders.extend(self.locate(folder));
        }
        let code = if origin == Origin::ScriptFile { Role::Data } else { Role::Code };
        let (mut program, mut previous, mut has_launcher) = (None, "", false);
        for word in words {
            let is_option = |letter| {
                previous.starts_with('-')
                    && !previous.starts_with("--")
                    && previous.ends_with(letter)
            };
            // `./test` is the user's own.
            let is_one_of = |list| !word.starts_with("./") && is_among(family(word), list);
            match program {
                None if is_one_of(LAUNCHERS) => has_launcher = true,
                None if cfg!(windows)
                    && is_among(family(&word.to_lowercase()), WINDOWS_LAUNCHERS) =>
                {
                    has_launcher = true
                }
                None if is_one_of(SHELLS) || is_one_of(TOOLS) => program = Some(family(word)),
                None if self.program(word, origin, code) => program = Some(family(word)),
                None if windows::is_switch(previous) && word.contains(' ') => {
                    let origin = if code == Role::Code { Origin::InlineCode } else { origin };
                    self.shell_code(&from_batch(word), origin);
                }
                // A word of the shell's own, such as `read`, or a program that is not installed.
                None if !has_launcher && !word.contains('=') => program = Some(""),
                Some(shell) if is_among(shell, SHELLS) && is_option('c') => {
                    let origin = if code == Role::Code { Origin::InlineCode } else { origin };
                    self.shell_code(word, origin);
                }
                Some("python" | "pypy") if is_option('c') => {
                    self.imports(word, &self.folders.clone());
                }
                Some("python" | "pypy") if is_option('m') => {
                    self.module(word, &self.folders.clone(), code);
                }
                _ => self.argument(word, origin, code),
            }
            previous = word;
        }
    }

    /// Whether the `word` names a program.
    fn program(&mut self, word: &str, origin: Origin, code: Role) -> bool {
        // Windows looks in the current folder first, and adds an extension.
        if word.contains(path::is_separator) || origin == Origin::Command || cfg!(windows) {
            let completed = |folder: &PathBuf| windows::completed(&folder.join(word));
            let completed = self.folders.iter().rev().find_map(completed).map(tidy);
            // It may be built by the command itself.
            if let Some(path) =
                completed.or_else(|| self.locate(word).filter(|path| path.is_file()))
            {
                let role = if is_script(&path) { code } else { Role::Data };
                self.add(path, role);
                return true;
            }
        }
        let Some(path) = find_program(word, &self.search_path("PATH")) else { return false };
        if !windows::is_system_file(&path) {
            self.add(path, Role::Installed);
        }
        true
    }

    fn argument(&mut self, word: &str, origin: Origin, code: Role) {
        let value = word.split_once('=').map(|(_, value)| value);
        match self.locate(word).or_else(|| self.locate(value?)) {
            Some(path) if is_script(&path) => self.add(path, code),
            Some(path) if path.join("__main__.py").is_file() => {
                self.add(path.join("__main__.py"), code);
                self.add(path, Role::Data);
            }
            Some(path) if origin != Origin::ScriptFile => self.add(path, Role::Data),
            _ => {}
        }
    }

    fn shell_code(&mut self, code: &str, origin: Origin) {
        let script = Script::parse(code);
        script.commands.iter().for_each(|words| self.command(words, origin));
        let written = Vec::from_iter(script.written.iter().filter_map(|word| self.locate(word)));
        self.written.extend(written);
    }

    /// Follows the `import` statements of Python `code` to modules in these `folders`.
    fn imports(&mut self, code: &str, folders: &[PathBuf]) {
        for statement in code.split(['\n', ';']).map(str::trim) {
            let modules = match statement.split_once(' ') {
                Some(("import", list)) => list.split(',').collect(),
                Some(("from", rest)) => vec![rest],
                _ => Vec::new(),
            };
            for name in modules.iter().filter_map(|module| module.split_whitespace().next()) {
                self.module(name, folders, Role::Data);
            }
        }
    }

    /// Adds a Python module or its whole package, from these `folders` or the `PYTHONPATH`.
    fn module(&mut self, name: &str, folders: &[PathBuf], role: Role) {
        let is_name = |top: &&str| !top.is_empty() && !top.contains(path::is_separator);
        let Some(top) = name.split('.').next().filter(is_name) else { return };
        let near = folders.iter().map(|folder| (folder.clone(), role));
        let mut far = self.search_path("PYTHONPATH");
        far.retain(|folder| {
            !folder.ends_with("site-packages") && !folder.ends_with("dist-packages")
        });
        for (folder, role) in near.chain(far.into_iter().map(|folder| (folder, Role::Installed))) {
            let place = folder.join(top);
            if !self.modules.contains_key(&place) {
                let mut files = files_in(&place).unwrap_or_default();
                files.push(place.with_extension("py"));
                files.retain(|file| has_extension(file, "py so pyd") && file.is_file());
                self.modules.insert(place.clone(), !files.is_empty());
                files.into_iter().for_each(|file| self.add(file, role));
            }
            if self.modules[&place] {
                return;
            }
        }
    }

    /// Adds a file, and if it is a script, what it leads to.
    fn add(&mut self, path: PathBuf, role: Role) {
        let is_new = !self.found.contains_key(&path);
        self.found
            .entry(path.clone())
            .and_modify(|known| *known = role.max(*known))
            .or_insert(role);
        let mut text = String::new();
        let read = |file: File| file.take(MOST_SCRIPT_BYTES).read_to_string(&mut text);
        if !is_new || !path.is_file() || File::open(&path).and_then(read).is_err() {
            return;
        }
        let first_line = text.lines().next().and_then(|line| line.strip_prefix("#!"));
        let is_run_by = |list| {
            first_line.is_some_and(|line| line.split(' ').any(|word| is_among(family(word), list)))
        };
        if has_extension(&path, "py") || is_run_by("python") {
            let beside = path.parent().map(Path::to_owned);
            self.imports(&text, &Vec::from_iter(beside.into_iter().chain(self.folders.clone())));
        } else if has_extension(&path, "sh bash") || is_run_by(SHELLS) {
            self.shell_code(&text, Origin::ScriptFile);
        } else if windows::is_batch_file(&path) {
            self.shell_code(&from_batch(&text), Origin::ScriptFile);
        }
    }

    /// The file or folder that a `word` names. A variable at its start may be the study's folder.
    fn locate(&self, word: &str) -> Option<PathBuf> {
        let name = if word.starts_with('$') { word.split_once('/')?.1 } else { word };
        let paths = self.folders.iter().rev().map(|folder| folder.join(name));
        let is_device = |path: &PathBuf| path.starts_with("/dev") || path.starts_with("/proc");
        let mut paths =
            paths.filter(|path| !name.is_empty() && !windows::is_switch(name) && path.exists());
        paths.find(|path| path.starts_with(&self.folders[0]) || !is_device(path)).map(tidy)
    }

    fn search_path(&self, variable: &str) -> Vec<PathBuf> {
        let list = env::var_os(variable);
        list.iter()
            .flat_map(env::split_paths)
            .map(|path| tidy(self.folders[0].join(path)))
            .collect()
    }
}

/// Without `.` and doubled or final slashes.
fn tidy(path: PathBuf) -> PathBuf {
    path.components().collect()
}

#[cfg(unix)]
fn find_program(name: &str, folders: &[PathBuf]) -> Option<PathBuf> {
    use std::os::unix::fs::MetadataExt;

    let is_executable = |file: std::fs::Metadata| file.is_file() && file.mode() & 0o111 != 0;
    let mut paths = folders.iter().map(|folder| folder.join(name));
    paths.find(|path| path.metadata().is_ok_and(is_executable))
}
