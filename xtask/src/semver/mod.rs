//! Whether the libraries still offer all that they did at an earlier commit.
//!
//! cargo-semver-checks sees one crate at a time, so it takes an item that moved to another crate
//! for a lost one, even if its old path re-exports it. We therefore document both trees ourselves,
//! and give it each crate with what that crate re-exports grafted in.

mod features;
mod graft;
mod tree;

use std::fs;
use std::path::{Path, PathBuf};

use crate::shell::{Outcome, at, cargo, root, run};
use tree::Tree;

/// The `arguments` go to cargo-semver-checks.
pub(crate) fn check(commit: &str, arguments: &[&str]) -> Outcome {
    run(&mut cargo("semver-checks --version")).map_err(|error| {
        format!("{error}\ninstall it with `cargo install --locked cargo-semver-checks`")
    })?;
    let folder = root().join("target").join("semver");
    let baseline = Tree::of_commit(commit, &folder)?;
    let current = Tree::at(root(), &folder)?;

    for name in current.features.keys().filter(|name| !baseline.features.contains_key(*name)) {
        eprintln!("skipped {name}: it is new since {commit}, so it has no baseline");
    }
    let mut faults = Vec::new();
    for (name, old_features) in &baseline.features {
        let Some(new_features) = current.features.get(name) else {
            faults.push(format!("{name}: the crate is gone"));
            continue;
        };
        let lost = features::lost(old_features, new_features);
        faults.extend(lost.iter().map(|loss| format!("{name}: {loss}")));

        // No version number excuses a break, so every change is held to the rules of a minor release.
        let mut compare = cargo("semver-checks --release-type minor");
        compare.arg("--baseline-rustdoc").arg(save(&baseline, name, &folder, "baseline")?);
        compare.arg("--current-rustdoc").arg(save(&current, name, &folder, "current")?);
        if run(compare.args(arguments)).is_err() {
            faults.push(format!("{name}: cargo-semver-checks failed; see its report above"));
        }
    }
    if !faults.is_empty() {
        return Err(faults.join("\n"));
    }
    eprintln!("{} crates offer all that they did at {commit}", baseline.features.len());
    Ok(())
}

/// Writes the grafted rustdoc JSON of the crate `name`, and returns its path.
fn save(tree: &Tree, name: &str, folder: &Path, side: &str) -> Outcome<PathBuf> {
    let path = folder.join(format!("{name}.{side}.json"));
    fs::write(&path, graft::grafted(&tree.documents, name)?.to_string()).map_err(at(&path))?;
    Ok(path)
}
