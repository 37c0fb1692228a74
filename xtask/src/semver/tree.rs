//! The published libraries of one source tree, as cargo and rustdoc describe them.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde_json::Value as Json;

use super::features::Features;
use super::graft::Documents;
use crate::shell::{Outcome, at, cargo, command, output, run};

/// The flags with which cargo-semver-checks runs rustdoc.
const RUSTDOC_FLAGS: &str = "-Z unstable-options --output-format=json \
    --document-private-items --document-hidden-items --cap-lints=allow";

/// Both maps go by the name under which Rust code imports a crate.
pub(super) struct Tree {
    pub(super) features: BTreeMap<String, Features>,
    pub(super) documents: Documents,
}

impl Tree {
    /// Unpacks `commit` under `folder`, and builds there.
    pub(super) fn of_commit(commit: &str, folder: &Path) -> Outcome<Self> {
        let (source, archive) = (folder.join("baseline"), folder.join("baseline.tar"));
        if source.exists() {
            fs::remove_dir_all(&source).map_err(at(&source))?;
        }
        fs::create_dir_all(&source).map_err(at(&source))?;
        run(command("git").args(["archive", "--output"]).arg(&archive).arg(commit))?;
        run(command("tar").arg("-xf").arg(&archive).arg("-C").arg(&source))?;
        Self::at(&source, folder)
    }

    /// Documents the workspace in `source`. Trees that share a `folder` share their dependencies.
    pub(super) fn at(source: &Path, folder: &Path) -> Outcome<Self> {
        let target = folder.join("build");
        let cargo = |arguments| {
            let mut cargo = cargo(arguments);
            cargo.current_dir(source).env("CARGO_TARGET_DIR", &target);
            cargo
        };
        let metadata = output(&mut cargo("metadata --no-deps --format-version 1"))?;
        let metadata: Json = serde_json::from_slice(&metadata).map_err(at(source))?;
        let libraries: Vec<Library> = items(&metadata["packages"]).filter_map(library).collect();
        let packages = libraries.iter().flat_map(|library| ["--package", library.package]);

        // Cargo would take one tree's crates for the other's, since their names and relative paths
        // are the same and it judges changes by the files' times.
        run(cargo("clean --quiet --locked").args(packages.clone()))?;
        // JSON output is unstable. `RUSTC_BOOTSTRAP` allows it on a stable compiler.
        run(cargo("doc --lib --no-deps --all-features --locked")
            .args(packages)
            .envs([("RUSTC_BOOTSTRAP", "1"), ("RUSTDOCFLAGS", RUSTDOC_FLAGS)]))?;

        let mut tree = Self { features: BTreeMap::new(), documents: Documents::new() };
        for Library { name, features, .. } in libraries {
            let path = target.join("doc").join(format!("{name}.json"));
            let bytes = fs::read(&path).map_err(at(&path))?;
            // The next tree must write its own.
            fs::remove_file(&path).map_err(at(&path))?;
            tree.documents.insert(name.into(), serde_json::from_slice(&bytes).map_err(at(&path))?);
            let features = serde_json::from_value(features.clone()).map_err(at(source))?;
            tree.features.insert(name.into(), features);
        }
        Ok(tree)
    }
}

struct Library<'a> {
    package: &'a str,
    name: &'a str,
    features: &'a Json,
}

/// The Rust library of a `package` in `cargo metadata`, if it has one and is published.
fn library(package: &Json) -> Option<Library<'_>> {
    if package["publish"].as_array().is_some_and(Vec::is_empty) {
        return None;
    }
    let is_library = |kind: &Json| kind == "lib" || kind == "rlib";
    let target =
        items(&package["targets"]).find(|target| items(&target["kind"]).any(is_library))?;
    Some(Library {
        package: package["name"].as_str()?,
        name: target["name"].as_str()?,
        features: &package["features"],
    })
}

fn items(list: &Json) -> impl Iterator<Item = &Json> {
    list.as_array().into_iter().flatten()
}
