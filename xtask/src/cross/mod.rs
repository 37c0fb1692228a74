//! The Rust tests on other platforms, from Debian on x86-64. docs/platforms.md says what they show.

mod aarch64;
mod macos;
mod stores;
mod target;
mod windows;

use std::fs;
use std::path::PathBuf;

use self::aarch64::Qemu;
use self::windows::Wine;
use crate::shell::{Outcome, at, root};

const PARTS: [&str; 4] = ["windows", "aarch64", "macos", "stores"];

/// The part that the first argument names, or else all. The other arguments go to `cargo test`.
pub(crate) fn check(arguments: &[&str]) -> Outcome {
    let (parts, rest) = match arguments {
        [first, rest @ ..] if PARTS.contains(first) => (&arguments[..1], rest),
        [first, ..] if !first.starts_with('-') => {
            return Err(format!("there is no part `{first}`; choose from {}", PARTS.join(", ")));
        }
        rest => (&PARTS[..], rest),
    };
    if let ([part @ ("macos" | "stores")], [_, ..]) = (parts, rest) {
        return Err(format!("the part `{part}` runs no `cargo test`, and takes no arguments"));
    }
    let check = |part| match part {
        "windows" => Wine::set_up()?.test(rest),
        "aarch64" => Qemu::set_up()?.test(rest),
        "macos" => macos::lint(),
        _ => stores::exchange(&Wine::set_up()?, &Qemu::set_up()?),
    };
    let failure = |&part| check(part).err().map(|error| format!("{part}: {error}"));
    let failures = Vec::from_iter(parts.iter().filter_map(failure));
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n")) }
}

/// The `arguments` of `cargo test`, and those that leave out the tests with these `names`.
fn skipping<'a>(names: &[&'a str], arguments: &[&'a str]) -> Vec<&'a str> {
    let divider = (!arguments.contains(&"--")).then_some("--");
    arguments
        .iter()
        .copied()
        .chain(divider)
        .chain(names.iter().flat_map(|&name| ["--skip", name]))
        .collect()
}

/// A folder of this task's own, which is made if need be.
fn folder(name: &str) -> Outcome<PathBuf> {
    let folder = root().join("target/cross").join(name);
    fs::create_dir_all(&folder).map_err(at(&folder))?;
    Ok(folder)
}

/// A file that lies beside this one.
fn source(name: &str) -> PathBuf {
    root().join("xtask/src/cross").join(name)
}
