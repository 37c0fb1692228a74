//! Rust's standard library for another platform: rustup's, or else one built from its source.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::folder;
use crate::shell::{Outcome, cargo, command, root, run, text};
use crate::system;

pub(super) struct Target {
    triple: &'static str,
    /// The source of the standard library, if it has to be built.
    library: Option<PathBuf>,
}

impl Target {
    pub(super) fn set_up(triple: &'static str) -> Outcome<Self> {
        let place = text(command("rustc").args(["--print", "target-libdir", "--target", triple]))?;
        let is_installed = || Path::new(place.trim()).is_dir();
        if !is_installed()
            && let Err(error) = run(command("rustup").args(["target", "add", triple]))
        {
            eprintln!("{error}\nSo the standard library is built from its source.");
        }
        let library = (!is_installed()).then(library_source).transpose()?;
        if let Some(library) = library.as_ref().filter(|_| triple.ends_with("windows-gnu")) {
            // Every program links these, and `-Zbuild-std` does not make them.
            for name in ["rsbegin.rs", "rsend.rs"] {
                run(command("rustc")
                    .env("RUSTC_BOOTSTRAP", "1")
                    .args(["--emit=obj", "-Awarnings", "--target", triple, "--out-dir"])
                    .args([folder(triple)?, library.join("rtstartup").join(name)]))?;
            }
        }
        Ok(Self { triple, library })
    }

    /// A subcommand of cargo, with these `arguments`, for this target.
    pub(super) fn cargo(&self, arguments: &str) -> Outcome<Command> {
        self.aim(cargo(arguments))
    }

    /// The same for a `cargo` that has its subcommand.
    pub(super) fn aim(&self, mut cargo: Command) -> Outcome<Command> {
        cargo.args(["--all-features", "--locked", "--target", self.triple]);
        cargo.env("CARGO_TARGET_DIR", root().join("target"));
        if let Some(library) = &self.library {
            cargo.env("RUSTC_BOOTSTRAP", "1").env("CARGO_UNSTABLE_BUILD_STD", "std,panic_unwind");
            // The one way to keep the source outside the toolchain's own folder.
            cargo.env("__CARGO_TESTS_ONLY_SRC_ROOT", library);
            let search = format!("-Lnative={}", folder(self.triple)?.display());
            cargo.env("CARGO_ENCODED_RUSTFLAGS", &search).env("CARGO_ENCODED_RUSTDOCFLAGS", search);
        }
        Ok(cargo)
    }

    /// The name of the variable that holds this target's `key` in cargo's configuration.
    pub(super) fn setting(&self, key: &str) -> String {
        format!("CARGO_TARGET_{}_{key}", self.triple.to_uppercase().replace('-', "_"))
    }

    /// Where its executables are put.
    pub(super) fn programs(&self) -> PathBuf {
        root().join("target").join(self.triple).join("debug")
    }
}

/// The folder `library` of this compiler's own version, from conda-forge.
fn library_source() -> Outcome<PathBuf> {
    let version = text(command("rustc").arg("--version"))?;
    let package = format!("rust-src={}", version.split(' ').nth(1).unwrap_or_default());
    let prefix = folder("sources")?.join(package.replace('=', "-"));
    let library = prefix.join("lib/rustlib/src/rust/library");
    if !library.is_dir() {
        let conda = system::conda().ok_or("this task needs rustup, or else micromamba or conda")?;
        system::conda_create(&conda, &prefix, &["--no-deps", &package])?;
    }
    Ok(library)
}
