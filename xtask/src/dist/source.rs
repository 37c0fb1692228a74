//! A copy of the last commit, so that no stray file of the checkout can enter a package.

use std::fs;
use std::path::Path;

use super::files;
use crate::shell::{Outcome, at, command, text};

/// Writes the commit's files to the new `folder`, and returns the commit's name.
pub(super) fn export(folder: &Path) -> Outcome<String> {
    let commit = text(command("git").args(["rev-parse", "--short", "HEAD"])).map_err(|error| {
        format!("{error}\nPackages are made from a commit, so use a git clone.")
    })?;
    let commit = commit.trim();
    if !text(command("git").args(["status", "--porcelain"]))?.is_empty() {
        eprintln!("warning: the packages are those of {commit}, without the uncommitted changes");
    }
    let git = |arguments: &[&str]| {
        let mut git = command("git");
        git.env("GIT_INDEX_FILE", folder.with_extension("index"));
        // Every system gets the same bytes, and a link becomes a file that holds its target.
        git.args(["-c", "core.autocrlf=false", "-c", "core.eol=lf", "-c", "core.symlinks=false"]);
        text(git.args(arguments))
    };
    git(&["read-tree", commit])?;
    git(&["checkout-index", "--all", &format!("--prefix={}/", folder.display())])?;

    let listing = git(&["ls-files", "--stage", "-z"])?;
    let links = listing.split('\0').filter_map(|entry| entry.strip_prefix("120000 "));
    for (_, name) in links.filter_map(|entry| entry.split_once('\t')) {
        let link = folder.join(name);
        let target = link.with_file_name(files::read(&link)?);
        fs::remove_file(&link).map_err(at(&link))?;
        files::copy(&target, &link)?;
    }
    Ok(commit.into())
}
