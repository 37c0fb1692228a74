//! The Python packages: the source distribution, and the wheel that pip builds from it.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};

use super::portable::GLIBC_MINOR;
use super::trial::Trial;
use super::workshop::Workshop;
use super::{files, licences, links};
use crate::python::Environment;
use crate::shell::{Outcome, run};

/// The source distribution, and the folder that it unpacks to.
pub(super) fn sdist(shop: &Workshop) -> Outcome<(PathBuf, PathBuf)> {
    let source = shop.folder("python-source")?;
    files::copy(&shop.source, &source)?;
    links::drop_relative(&source.join("docs").join("python.md"))?;

    let (built, unpacked) = (shop.folder("sdist")?, shop.folder("sdist-unpacked")?);
    run(shop.tool(&source, "maturin sdist --out").arg(&built))?;
    let sdist = files::only(&built)?;
    run(shop.tool(&built, "twine check --strict").arg(&sdist))?;
    shop.unpack(&sdist, &unpacked)?;
    Ok((sdist, files::only(&unpacked)?))
}

/// Builds the wheel of an `unpacked` source distribution, as `pip install` would.
pub(super) fn build(shop: &Workshop, unpacked: &Path) -> Outcome<PathBuf> {
    licences::write(shop, unpacked, "gsa-python", unpacked)?;
    let built = shop.folder("wheel")?;
    let mut pip = shop.tool(unpacked, "pip wheel . --verbose --no-deps --wheel-dir");
    pip.arg(&built).args(["--no-build-isolation", "--check-build-dependencies"]);
    if cfg!(target_os = "linux") {
        let audited = format!("--compatibility manylinux_2_{GLIBC_MINOR} --auditwheel check");
        pip.env("MATURIN_PEP517_ARGS", audited);
    }
    run(&mut pip)?;
    let wheel = files::only(&built)?;
    run(shop.tool(&built, "twine check --strict").arg(&wheel))?;
    run(shop.tool(&built, "abi3audit --strict --summary").arg(&wheel))?;
    Ok(wheel)
}

/// Installs and uses the `wheel` with nothing but a new Python environment on the `PATH`.
pub(super) fn try_out(shop: &Workshop, wheel: &Path) -> Outcome {
    let user = Environment::create(shop.folder("wheel-user")?)?;
    let trial = Trial::new(shop, "wheel", user.programs())?;
    run(trial.isolate(user.module("pip install --quiet --only-binary :all:")).arg(wheel))?;
    trial.python_function(&user)?;
    trial.command(&user.programs().join(format!("gsa{EXE_SUFFIX}")))
}
