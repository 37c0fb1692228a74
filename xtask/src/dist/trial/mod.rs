//! What an installed package must do: find the known indices of Ishigami's function.

use std::f64::consts::PI;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value as Json, json};

use super::files;
use super::workshop::Workshop;
use crate::python::Environment;
use crate::shell::{Outcome, command, run};

/// The most that a share may be off.
const TOLERANCE: f64 = 0.01;

/// A user in an empty folder, with only the package on the `PATH`, and so with no Rust.
pub(super) struct Trial {
    package: &'static str,
    folder: PathBuf,
    programs: PathBuf,
    /// Runs the simulator.
    python: PathBuf,
}

impl Trial {
    pub(super) fn new(shop: &Workshop, package: &'static str, programs: PathBuf) -> Outcome<Self> {
        let folder = shop.folder(&format!("{package}-trial"))?;
        Ok(Self { package, folder, programs, python: shop.tools.interpreter() })
    }

    pub(super) fn isolate(&self, mut command: Command) -> Command {
        command.current_dir(&self.folder).env("PATH", &self.programs).env_remove("PYTHONPATH");
        command
    }

    /// A formula by pick-freeze, and a program through the run store and a surrogate.
    pub(super) fn command(&self, gsa: &Path) -> Outcome {
        files::write(&self.folder.join("ishigami.py"), include_str!("ishigami.py"))?;
        let formula = "formula = 'sin(x1) * (1 + 0.1 * x3^4) + 7 * sin(x2)^2'".into();
        let program = format!("command = {}\noutputs = ['y']", json!([self.python, "ishigami.py"]));
        let inputs = ["x1", "x2", "x3"].map(|name| format!("{name} = [-{PI}, {PI}]\n")).concat();
        for (name, model, size) in
            [("formula", formula, "--n=16384"), ("program", program, "--max-runs=128")]
        {
            let [study, result, report] =
                ["toml", "json", "html"].map(|end| format!("{name}.{end}"));
            files::write(
                &self.folder.join(&study),
                &format!("[inputs]\n{inputs}[model]\n{model}"),
            )?;
            let arguments = ["run", &study, size, "--output", &result, "--report", &report];
            run(self.isolate(command(gsa)).args(arguments))?;
            self.judge(name)?;
        }
        Ok(())
    }

    pub(super) fn python_function(&self, user: &Environment) -> Outcome {
        files::write(&self.folder.join("function.py"), include_str!("function.py"))?;
        run(self.isolate(user.python()).arg("function.py"))?;
        self.judge("function")
    }

    fn judge(&self, study: &str) -> Outcome {
        let fault = |what: String| format!("{}, {study} study: {what}", self.package);
        let result = files::read(&self.folder.join(format!("{study}.json")))?;
        let result = serde_json::from_str(&result).map_err(|error| fault(error.to_string()))?;
        let error = largest_error(&result).map_err(fault)?;
        if !files::read(&self.folder.join(format!("{study}.html")))?.contains("<svg") {
            return Err(fault("the report has no picture".into()));
        }
        eprintln!("ok: {}, {study} study: all shares within {error:.4} of the truth", self.package);
        Ok(())
    }
}

/// Fails if an index is missing, or further from its true value than `TOLERANCE`.
fn largest_error(result: &Json) -> Outcome<f64> {
    let parts = [(1.0 + PI.powi(4) / 50.0).powi(2) / 2.0, 49.0 / 8.0, PI.powi(8) * 8.0 / 22500.0];
    let [x1, x2, pair] = parts.map(|part| part / parts.iter().sum::<f64>());
    let truths = [
        ("first_order", [x1, x2, 0.0]),
        ("shapley", [x1 + pair / 2.0, x2, pair / 2.0]),
        ("total", [x1 + pair, x2, pair]),
    ];
    let mut largest = 0.0_f64;
    for (list, shares) in truths {
        for (input, truth) in shares.into_iter().enumerate() {
            let found = &result["outputs"][0][list][input]["estimate"];
            match found.as_f64().map(|estimate| (estimate - truth).abs()) {
                Some(error @ ..=TOLERANCE) => largest = largest.max(error),
                _ => return Err(format!("{list} of x{} is {found}, not {truth:.4}", input + 1)),
            }
        }
    }
    Ok(largest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_or_missing_index_fails() {
        let list = |shares: [f64; 3]| shares.map(|share| json!({ "estimate": share }));
        let mut result = json!({ "outputs": [{
            "first_order": list([0.3139, 0.4424, 0.0]),
            "shapley": list([0.4357, 0.4424, 0.1218]),
            "total": list([0.5576, 0.4424, 0.2437]),
        }] });
        assert!(largest_error(&result).unwrap() < 1e-4);
        for wrong in [json!(0.26), Json::Null] {
            result["outputs"][0]["total"][2]["estimate"] = wrong.clone();
            assert_eq!(largest_error(&result), Err(format!("total of x3 is {wrong}, not 0.2437")));
        }
    }
}
