//! Lints the GitHub workflows, and the shell code in them.

use crate::shell::{Outcome, command, root, run};
use crate::system::{conda, conda_create, find};

pub(crate) fn lint() -> Outcome {
    if find("actionlint").is_some() && find("shellcheck").is_some() {
        return run(command("actionlint").arg("-verbose"));
    }
    // Debian has no actionlint.
    let conda = conda().ok_or(
        "This task needs actionlint and shellcheck, or else micromamba or conda to install them.",
    )?;
    let folder = root().join("target").join("actionlint");
    if !folder.exists() {
        conda_create(&conda, &folder, &["actionlint=1.7.12", "shellcheck"])?;
    }
    run(command(conda).args(["run", "--prefix"]).arg(folder).args(["actionlint", "-verbose"]))
}
