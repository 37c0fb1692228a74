//! Builds the packages of the last commit, and tries each outside the checkout. It publishes nothing.

mod archive;
mod crates;
mod files;
mod licences;
mod links;
mod portable;
mod source;
mod trial;
mod wheel;
mod workshop;

use std::fs;
use std::path::PathBuf;

use crate::shell::{Outcome, at, root};
use workshop::Workshop;

const PARTS: [&str; 4] = ["wheel", "sdist", "archive", "crates"];

/// Makes the named `parts`, or all if none is named.
pub(crate) fn build(parts: &[&str]) -> Outcome {
    if let Some(unknown) = parts.iter().find(|part| !PARTS.contains(part)) {
        return Err(format!("there is no package `{unknown}`; choose from {}", PARTS.join(", ")));
    }
    let wants = |part| parts.is_empty() || parts.contains(&part);
    let shop = Workshop::open()?;
    let mut delivered = Vec::new();

    if wants("wheel") || wants("sdist") || wants("archive") {
        // The wheel and the command come from the source distribution, which proves it whole.
        let (sdist, unpacked) = wheel::sdist(&shop)?;
        if wants("wheel") || wants("sdist") {
            let wheel = wheel::build(&shop, &unpacked)?;
            wheel::try_out(&shop, &wheel)?;
            delivered.extend(wants("wheel").then(|| deliver(wheel)).transpose()?);
            delivered.extend(wants("sdist").then(|| deliver(sdist)).transpose()?);
        }
        if wants("archive") {
            let archive = archive::build(&shop, &unpacked)?;
            archive::try_out(&shop, &archive)?;
            delivered.push(deliver(archive)?);
        }
    }
    if wants("crates") {
        let crates = crates::build(&shop)?;
        crates::try_out(&shop, &crates)?;
        for package in crates {
            delivered.push(deliver(package.file)?);
        }
    }
    eprintln!("Built from {}, installed and tried:\n{}", shop.commit, delivered.join("\n"));
    Ok(())
}

/// Copies a `package` that has passed to `target/dist`, and returns its line of the summary.
fn deliver(package: PathBuf) -> Outcome<String> {
    let path = root().join("target").join("dist").join(files::name(&package));
    files::copy(&package, &path)?;
    let bytes = fs::metadata(&path).map_err(at(&path))?.len();
    Ok(format!("{:>8} kB  {}", bytes.div_ceil(1000), path.display()))
}
