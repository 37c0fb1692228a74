//! The `.crate` files of all crates that can be published.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;

use serde_json::Value as Json;

use super::trial::Trial;
use super::workshop::{VERSION, Workshop};
use super::{files, links};
use crate::shell::{Outcome, at, run, text};

pub(super) struct Crate {
    name: String,
    pub(super) file: PathBuf,
}

impl Crate {
    /// What it unpacks to.
    fn folder(&self) -> String {
        format!("{}-{VERSION}", self.name)
    }
}

pub(super) fn build(shop: &Workshop) -> Outcome<Vec<Crate>> {
    let metadata = text(&mut shop.cargo(&shop.source, "metadata --no-deps --format-version 1"))?;
    let metadata: Json = serde_json::from_str(&metadata).map_err(at(&shop.source))?;
    let built = shop.folder("crates")?;
    // Cargo's own verification would compile every crate in full. `try_out` shares that work.
    let mut pack = shop.cargo(&shop.source, "package --locked --no-verify --no-metadata");
    let mut crates = Vec::new();
    let packages = metadata["packages"].as_array().into_iter().flatten();
    for package in packages.filter(|package| package["publish"].is_null()) {
        let field = |key| package[key].as_str();
        if let (Some(manifest), Some(readme)) = (field("manifest_path"), field("readme")) {
            links::drop_relative(&PathBuf::from(manifest).with_file_name(readme))?;
        }
        let name = field("name").unwrap_or_default();
        pack.args(["--package", name]);
        let file = built.join("package").join(format!("{name}-{VERSION}.crate"));
        crates.push(Crate { name: name.into(), file });
    }
    run(pack.arg("--target-dir").arg(&built))?;
    Ok(crates)
}

/// Checks each crate with only its default features, and installs the command, which uses them all.
pub(super) fn try_out(shop: &Workshop, crates: &[Crate]) -> Outcome {
    let workspace = shop.folder("crates-user")?;
    for package in crates {
        shop.unpack(&package.file, &workspace)?;
        for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
            if !workspace.join(package.folder()).join(licence).is_file() {
                return Err(format!("the crate {} lacks {licence}", package.name));
            }
        }
    }
    files::write(&workspace.join("Cargo.toml"), &manifest(crates))?;
    files::copy(&shop.source.join("Cargo.lock"), &workspace.join("Cargo.lock"))?;
    for package in crates {
        run(shop.cargo(&workspace, "check --package").arg(&package.name))?;
    }

    let home = shop.folder("crates-installed")?;
    let mut install = shop.cargo(&workspace, "install --locked --debug --root");
    run(install.arg(&home).args(["--path", &format!("gsa-cli-{VERSION}")]))?;
    let programs = home.join("bin");
    let gsa = programs.join(format!("gsa{EXE_SUFFIX}"));
    Trial::new(shop, "crates", programs)?.command(&gsa)
}

/// A workspace in which the unpacked crates stand in for the registry's.
fn manifest(crates: &[Crate]) -> String {
    let members: Vec<_> = crates.iter().map(Crate::folder).collect();
    let patch = |package: &Crate| format!("{}.path = {:?}\n", package.name, package.folder());
    format!(
        "workspace = {{ resolver = \"3\", members = {members:?} }}\n\
         profile.dev = {{ debug = false, incremental = false }}\n\
         [patch.crates-io]\n{}",
        crates.iter().map(patch).collect::<String>()
    )
}
