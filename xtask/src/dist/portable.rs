//! The compiler settings that let a package run on other machines than its builder's.

use std::env::consts::ARCH;
use std::env::{home_dir, var_os};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::files;
use crate::shell::{Outcome, at};

/// We link against glibc 2.17, the oldest that Rust supports.
pub(super) const GLIBC_MINOR: u32 = 17;

/// The environment of a build in the folder `target`.
pub(super) fn variables(target: &Path) -> Outcome<Vec<(String, OsString)>> {
    let cargo_home = var_os("CARGO_HOME").map(PathBuf::from);
    let cargo_home = cargo_home.or_else(|| Some(home_dir()?.join(".cargo"))).unwrap_or_default();
    // Setting any flag also displaces the builder's own, such as `target-cpu=native`.
    let mut flags = format!("--remap-path-prefix={}=cargo", cargo_home.display());
    if cfg!(target_env = "msvc") {
        // Otherwise users would need Microsoft's redistributable runtime.
        flags += "\x1f-Ctarget-feature=+crt-static";
    }
    let mut variables = vec![("CARGO_ENCODED_RUSTFLAGS".into(), flags.into())];
    if cfg!(target_os = "macos") {
        variables.push(("MACOSX_DEPLOYMENT_TARGET".into(), "11.0".into()));
    }
    if cfg!(target_os = "linux") {
        let compiler = zig_compiler(target)?;
        let linker = format!("CARGO_TARGET_{}_UNKNOWN_LINUX_GNU_LINKER", ARCH.to_uppercase());
        variables.extend([("CC".into(), compiler.clone().into()), (linker, compiler.into())]);
    }
    Ok(variables)
}

/// A C compiler and linker for the old glibc. `maturin --zig` and `cargo zigbuild` would each bring
/// their own, and Cargo would then compile everything once for each.
fn zig_compiler(folder: &Path) -> Outcome<PathBuf> {
    let path = folder.join(format!("cc-glibc-2.{GLIBC_MINOR}"));
    // Without optimisation, zig would turn its sanitizer on.
    let flags = format!("-fno-sanitize=all -target {ARCH}-linux-gnu.2.{GLIBC_MINOR}");
    files::write(&path, &format!("#!/bin/sh\nexec cargo-zigbuild zig cc -- {flags} \"$@\"\n"))?;
    #[cfg(unix)]
    fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
        .map_err(at(&path))?;
    Ok(path)
}

/// Fails if a Linux `program` asks for a newer glibc than we promise.
pub(super) fn check_glibc(program: &Path) -> Outcome {
    match newest_glibc(&fs::read(program).map_err(at(program))?) {
        Some(..=GLIBC_MINOR) => Ok(()),
        Some(minor) => Err(format!("{} needs glibc 2.{minor}", program.display())),
        None => Err(format!("{} names no version of glibc", program.display())),
    }
}

fn newest_glibc(program: &[u8]) -> Option<u32> {
    let versions =
        program.split(|&byte| byte == 0).filter_map(|name| name.strip_prefix(b"GLIBC_2."));
    versions.filter_map(|rest| str::from_utf8(rest).ok()?.split('.').next()?.parse().ok()).max()
}

#[cfg(test)]
mod tests {
    use super::newest_glibc;

    #[test]
    fn versions_of_glibc_compare_as_numbers() {
        assert_eq!(newest_glibc(b"libc.so.6\0GLIBC_2.2.5\0GLIBC_2.34\0GLIBC_2.9\0"), Some(34));
        assert_eq!(newest_glibc(b"libc.so.6\0GCC_3.0\0"), None);
    }
}
