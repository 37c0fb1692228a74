//! Carries run stores between this machine and each emulated one, in both directions.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value as Json;

use super::aarch64::Qemu;
use super::windows::{MINGW, Wine};
use super::{folder, source};
use crate::checks;
use crate::shell::{Outcome, at, cargo, command, output, root, run};

const INPUTS: &str = "crates/gsa-cli/tests/cli/distributions.toml";
/// `weights.txt` and `tables` are in the fingerprint, and `case` is listed beside it.
const MODEL: &str = "
[model]
command = ['./sim', 'my data/weights.txt', '--case=my data/case']
watch = ['my data/tables']
outputs = ['y']

[dependence]
pairs = [['normal', 'gamma', 0.6], ['gamma', 'cut_gumbel', -0.3]]

[analysis]
n = 32
";
const DATA: [&str; 3] = ["my data/weights.txt", "my data/tables/a.txt", "my data/case/b.txt"];
const STORE: &str = "study.runs.sqlite";

/// A copy of the study on some platform.
#[derive(Clone, Copy)]
struct Site<'a> {
    platform: &'a str,
    gsa: &'a dyn Fn() -> Command,
    line_end: &'a str,
    separator: &'a str,
}

pub(super) fn exchange(wine: &Wine, qemu: &Qemu) -> Outcome {
    let simulators = folder("simulators")?;
    for (compiler, name) in [("cc", "simulator"), (MINGW, "simulator.exe")] {
        run(command(compiler).arg(source("simulator.c")).arg("-o").arg(simulators.join(name)))?;
    }
    // These are the features of `cargo xtask test`, so that nothing is built twice.
    let build = format!("{} --no-run --test cli", checks::TEST);
    run(cargo(&build).env("CARGO_TARGET_DIR", root().join("target")))?;
    let (for_windows, for_arm) = (wine.build()?, qemu.build()?);

    let gsa = &|| command(root().join("target/debug/gsa"));
    let native = Site { platform: "x86-64", gsa, line_end: "\n", separator: "/" };
    let arm = Site { platform: "aarch64", gsa: &|| qemu.start(&for_arm), ..native };
    let windows = Site { platform: "Windows", gsa: &|| wine.start(&for_windows), ..native };
    let checkout = Site { line_end: "\r\n", separator: "\\", ..windows };
    let copy_of_checkout = Site { line_end: "\r\n", ..native };
    for (a, b) in
        [(native, arm), (native, windows), (native, checkout), (copy_of_checkout, checkout)]
    {
        carry(a, b, true)?;
        carry(b, a, true)?;
    }
    // Within Unix, other line ends are another model.
    carry(native, copy_of_checkout, false)?;
    carry(copy_of_checkout, native, false)
}

/// Makes a store at one site, runs the same study with it at another, and then again at the first.
fn carry(from: Site<'_>, to: Site<'_>, is_reused: bool) -> Outcome {
    let place = tempfile::tempdir().map_err(|error| error.to_string())?;
    let (first, second) = (from.lay(place.path(), "made here")?, to.lay(place.path(), "used")?);
    let made = from.totals(&first)?;
    fs::copy(first.join(STORE), second.join(STORE)).map_err(at(&first))?;
    let used = to.totals(&second)?;

    let [a, b] = [from, to].map(|site| format!("{} with {:?}", site.platform, site.line_end));
    let have_run = [&first, &second].map(|folder| folder.join("started").exists());
    if have_run != [true, !is_reused] {
        return Err(format!("on {a} and then on {b}, the simulator ran: {have_run:?}"));
    }
    let mark = first.join("started");
    fs::remove_file(&mark).map_err(at(&mark))?;
    fs::copy(second.join(STORE), first.join(STORE)).map_err(at(&second))?;
    if from.totals(&first)? != made || mark.exists() {
        return Err(format!("a store from {a} lost its runs by a visit to {b}"));
    }
    if made.len() != used.len() || !made.iter().zip(&used).all(|(x, y)| (x - y).abs() < 1e-9) {
        return Err(format!("the total indices are {made:?} on {a}, but {used:?} on {b}"));
    }
    println!("A store from {a} spares {} run on {b}.", if is_reused { "every" } else { "no" });
    Ok(())
}

impl Site<'_> {
    /// Writes the study into a new folder of this `name`.
    fn lay(&self, parent: &Path, name: &str) -> Outcome<PathBuf> {
        let study = parent.join(name);
        let write = |name: &str, text: &str, line_end| {
            let path = study.join(name);
            fs::create_dir_all(path.parent().unwrap_or(&study)).map_err(at(&path))?;
            fs::write(&path, text.replace('\n', line_end)).map_err(at(&path))
        };
        let inputs = fs::read_to_string(root().join(INPUTS)).map_err(at(INPUTS.as_ref()))?;
        write("study.toml", &(inputs + &MODEL.replace('/', self.separator)), self.line_end)?;
        DATA.iter().try_for_each(|name| write(name, "1\n2\n", self.line_end))?;
        write("sim.bat", "@\"%~dp0simulator.exe\"\n", "\r\n")?;
        // With CRLF it would not run on Unix.
        write("sim", "#!/bin/sh\nexec ./simulator\n", "\n")?;
        fs::set_permissions(study.join("sim"), PermissionsExt::from_mode(0o755))
            .map_err(at(&study))?;
        for name in ["simulator", "simulator.exe"] {
            fs::copy(folder("simulators")?.join(name), study.join(name)).map_err(at(&study))?;
        }
        Ok(study)
    }

    /// Runs the study in this `folder`, and returns its total indices.
    fn totals(&self, folder: &Path) -> Outcome<Vec<f64>> {
        let arguments = ["run", "study.toml", "--format", "json"];
        let printed = output((self.gsa)().current_dir(folder).args(arguments))?;
        let result: Json = serde_json::from_slice(&printed).map_err(at(folder))?;
        let totals = result["outputs"][0]["total"].as_array().filter(|list| !list.is_empty());
        let estimates =
            totals.and_then(|list| list.iter().map(|x| x["estimate"].as_f64()).collect());
        estimates.ok_or(format!("no total indices on {}", self.platform))
    }
}
