//! Runs the documented job array under a real Slurm, with a task cancelled in mid-run.

mod cluster;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use self::cluster::{Cluster, wait_until};
use crate::shell::{Outcome, at, cargo, output, root, run};

const PAGE: &str = "docs/run-store.md";
/// The task that the page submits again.
const TASK: u32 = 7;
const STUDY: &str = "\
inputs = { a = [1, 2], b = [0, 1] }
model = { command = ['sh', 'solver.sh', '{a}', '{b}'], outputs = ['y'] }
analysis.n = 160
";
/// While `hold` exists, the task's later runs wait for a signal. They answer it as a real solver
/// may: with their half-finished state, and status 0.
const SOLVER: &str = r#"cd "$GSA_STUDY_DIR"
trap 'echo >> cut; echo 0; exit 0' TERM
echo >> "started-$SLURM_ARRAY_TASK_ID"
if [ -e "hold-$SLURM_ARRAY_TASK_ID" ] && [ $(wc -l < "started-$SLURM_ARRAY_TASK_ID") -gt 20 ]; then
  echo >> held; sleep 600 & wait
fi
awk "BEGIN { printf \"%.17g\n\", $1 * exp($2) }"
"#;

/// Checks the command at `gsa`, or else one that it builds.
pub(crate) fn check(gsa: Option<&str>) -> Outcome {
    let gsa = match gsa {
        Some(path) => fs::canonicalize(path).map_err(at(Path::new(path)))?,
        None => run(&mut cargo("build -p gsa-cli")).map(|()| root().join("target/debug/gsa"))?,
    };
    let folder = env::temp_dir().join(format!("gsa-slurm-{}", std::process::id()));
    fs::create_dir(&folder).map_err(at(&folder))?;
    Cluster::start(&folder.join("cluster"))
        .and_then(|cluster| User::new(cluster, folder.join("study"), &gsa)?.follow_the_page())
        .map_err(|error| format!("{error}\nThe logs are in {}", folder.display()))?;
    fs::remove_dir_all(&folder).map_err(at(&folder))
}

/// The page's block of shell code that has this `start`.
fn block<'a>(page: &'a str, start: &str) -> Outcome<&'a str> {
    let mut blocks = page.split("```").filter_map(|block| block.strip_prefix("sh\n"));
    blocks.find(|code| code.starts_with(start)).ok_or(format!("{PAGE} lacks `{start}`"))
}

fn require(holds: bool, what: &str) -> Outcome {
    holds.then(|| eprintln!("ok: {what}")).ok_or(format!("not true: {what}"))
}

/// Someone at a shell in the study's folder.
struct User {
    cluster: Cluster,
    folder: PathBuf,
}

impl User {
    fn new(cluster: Cluster, folder: PathBuf, gsa: &Path) -> Outcome<Self> {
        fs::create_dir_all(folder.join("bin")).map_err(at(&folder))?;
        fs::copy(gsa, folder.join("bin/gsa")).map_err(at(gsa))?;
        Ok(Self { cluster, folder })
    }

    fn write(&self, name: &str, text: &str) -> Outcome {
        fs::write(self.folder.join(name), text).map_err(at(&self.folder))
    }

    fn lines_of(&self, name: &str) -> usize {
        fs::read_to_string(self.folder.join(name)).unwrap_or_default().lines().count()
    }

    fn types(&self, code: &str) -> Outcome<String> {
        let path =
            format!("{}/bin:{}", self.folder.display(), env::var("PATH").unwrap_or_default());
        let mut shell = self.cluster.command("sh");
        shell.args(["-ec", code.trim()]).current_dir(&self.folder).env("PATH", path);
        output(&mut shell).map(|text| String::from_utf8_lossy(&text).into_owned())
    }

    fn follow_the_page(&self) -> Outcome {
        let page = fs::read_to_string(root().join(PAGE)).map_err(at(Path::new(PAGE)))?;
        let (hold, started) = (format!("hold-{TASK}"), format!("started-{TASK}"));
        self.write("shards.sh", block(&page, "#!/bin/sh")?)?;
        self.write("flood.toml", STUDY)?;
        self.write("solver.sh", SOLVER)?;
        self.write(&hold, "")?;

        let answer = self.types(block(&page, "sbatch shards.sh")?)?;
        let task = format!("{}_{TASK}", answer.split_whitespace().last().unwrap_or_default());
        wait_until("the task is in mid-run", || Ok(self.lines_of("held") > 0))?;
        // The runs of the last second before a signal are discarded.
        std::thread::sleep(Duration::from_secs(2));
        self.types(&format!("scancel {task}"))?;
        self.cluster.wait_for_jobs()?;
        let states = self.cluster.ask("squeue -h --array --states=all -o %T")?;
        let count = |state| states.lines().filter(|&line| line == state).count();
        require(
            (count("COMPLETED"), count("CANCELLED")) == (19, 1),
            "19 tasks end, 1 is cancelled",
        )?;
        require(self.lines_of("cut") > 0, "the signal reaches a solver, which exits cleanly")?;

        fs::remove_file(self.folder.join(hold)).map_err(at(&self.folder))?;
        self.write(&started, "")?;
        self.types(block(&page, &format!("sbatch --array={TASK}"))?)?;
        self.cluster.wait_for_jobs()?;
        let (again, whole) = (self.lines_of(&started), self.lines_of("started-1"));
        require((1..whole).contains(&again), &format!("it resumes, with {again} of {whole} runs"))?;

        self.types(block(&page, "gsa merge flood")?)?;
        require(self.lines_of("started-") == 0, "the merged store lacks no run")?;
        let result =
            |store| self.types(&format!("gsa run flood.toml --store {store} --format json"));
        let (merged, local) = (result("merged.runs.sqlite")?, result("local.runs.sqlite")?);
        require(merged == local, "the result has the bits of a local run")
    }
}
