//! The notices that the crates compiled into a binary ask to have passed on with it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::Value as Json;

use super::files;
use super::workshop::Workshop;
use crate::shell::{Outcome, at, text};

const FILE_STARTS: [&str; 5] = ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE"];

/// Writes to `folder` the notices for one `package` of the `workspace`.
pub(super) fn write(shop: &Workshop, workspace: &Path, package: &str, folder: &Path) -> Outcome {
    let list = "tree --edges normal,no-proc-macro --prefix none --no-dedupe --package";
    let tree = text(shop.cargo(workspace, list).arg(package))?;
    let linked: BTreeSet<&str> = tree.lines().collect();
    let metadata = text(&mut shop.cargo(workspace, "metadata --format-version 1"))?;
    let metadata: Json = serde_json::from_str(&metadata).map_err(at(workspace))?;

    let mut page = String::from(
        "This package holds code of these crates. The notices that they ship follow.\n\n",
    );
    let mut holders = BTreeMap::<String, Vec<String>>::new();
    for dependency in metadata["packages"].as_array().into_iter().flatten() {
        let field = |key| dependency[key].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        // The tree gives our own crates with their paths, so they do not match.
        if !linked.contains(name.as_str()) {
            continue;
        }
        page += &format!("{name}: {} {}\n", field("license"), field("repository"));
        for notice in notices(&Path::new(field("manifest_path")).with_file_name(""))? {
            holders.entry(notice).or_default().push(name.clone());
        }
    }
    if holders.is_empty() {
        return Err(format!("found no licence among the dependencies of {package}"));
    }
    for (notice, names) in holders {
        page += &format!("\n\n======== {}\n\n{notice}\n", names.join(", "));
    }
    files::write(&folder.join("LICENSE-THIRD-PARTY"), &page)
}

/// The texts of a crate's licence files, those of any C library in it included.
fn notices(folder: &Path) -> Outcome<BTreeSet<String>> {
    let mut texts = BTreeSet::new();
    for file in files::under(folder)? {
        let name = files::name(&file).to_uppercase();
        if FILE_STARTS.iter().any(|start| name.starts_with(start)) {
            let bytes = std::fs::read(&file).map_err(at(&file))?;
            texts.insert(String::from_utf8_lossy(&bytes).trim().replace("\r\n", "\n"));
        }
    }
    Ok(texts)
}
