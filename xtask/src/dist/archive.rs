//! The `gsa` command with its manual and examples, as one archive.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::{Path, PathBuf};

use super::trial::Trial;
use super::workshop::{VERSION, Workshop, archiver};
use super::{files, licences, links, portable};
use crate::shell::{Outcome, run};

const CONTENTS: [&str; 5] = ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "docs", "examples"];

/// Builds the archive from the `unpacked` source distribution.
pub(super) fn build(shop: &Workshop, unpacked: &Path) -> Outcome<PathBuf> {
    // Naming gsa-python gives every crate the features that it has in the wheel, so both builds
    // share all compiled code. `--bin` keeps Python out of this one.
    let mut build = shop.cargo(unpacked, "build --release -p gsa-cli -p gsa-python --bin gsa");
    run(build.args(["--config", "profile.release.package.gsa-cli.strip=true"]))?;

    let name = format!("gsa-{VERSION}-{OS}-{ARCH}");
    let staging = shop.folder("archive")?;
    let folder = staging.join(&name);
    files::copy(&shop.target.join("release").join(program()), &folder.join(program()))?;
    for entry in CONTENTS {
        files::copy(&shop.source.join(entry), &folder.join(entry))?;
    }
    licences::write(shop, unpacked, "gsa-cli", &folder)?;
    let pages =
        files::under(&folder)?.into_iter().filter(|file| files::name(file).ends_with(".md"));
    for page in pages {
        links::drop_dead(&page)?;
    }

    let archive = staging.join(format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" }));
    run(shop.tool(&staging, archiver(&archive)).arg("--create").arg(&archive).arg(name))?;
    Ok(archive)
}

pub(super) fn try_out(shop: &Workshop, archive: &Path) -> Outcome {
    let unpacked = shop.folder("archive-user")?;
    shop.unpack(archive, &unpacked)?;
    let folder = files::only(&unpacked)?;
    let gsa = folder.join(program());
    if cfg!(target_os = "linux") {
        portable::check_glibc(&gsa)?;
    }
    Trial::new(shop, "archive", folder)?.command(&gsa)
}

fn program() -> String {
    format!("gsa{EXE_SUFFIX}")
}
