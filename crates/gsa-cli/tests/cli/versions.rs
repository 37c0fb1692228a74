//! A model that changes where its fingerprint does not look.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::Value as Json;

use crate::support::*;

/// A folder whose `bin` is on the `PATH`.
struct Site(Folder);

/// A study's result, its notes, and whether it started the simulator.
struct Ran {
    outputs: Json,
    notes: String,
    made_runs: bool,
}

/// Shell code that gives `a + factor * b`.
fn solver(factor: u32) -> String {
    format!("#!/bin/sh\ntouch started\nawk -F, 'NR > 1 {{ print $1 + {factor} * $2 }}'\n")
}

impl Site {
    fn new(command: &str) -> Self {
        let site = Self(Folder::with_study(&format!(
            "inputs = {{ a = [0, 1], b = [0, 1] }}\nanalysis = {{ n = 8, check_repeats = false }}\n\
             model = {{ command = {command}, outputs = ['y'], jobs = 1, chunk = 32 }}"
        )));
        // It stands in for Python, and runs as shell code the file that `MODULE` names.
        site.write("bin/python3", "#!/bin/sh\n. \"./$(cat MODULE)\"\n");
        site
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        // A process that another test starts must not inherit an executable open for writing.
        let mut copy = Command::new("sh");
        assert!(
            copy.args(["-c", "printf %s \"$1\" > \"$0\""])
                .arg(&path)
                .arg(text)
                .status()
                .unwrap()
                .success()
        );
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = self.0.command(arguments);
        let path = format!("{}:{}", self.0.path("bin").display(), std::env::var("PATH").unwrap());
        command.env("PATH", path);
        command
    }

    #[track_caller]
    fn gsa(&self, arguments: &str) -> Ran {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        Ran {
            outputs: serde_json::from_slice::<Json>(&output.stdout).unwrap_or_default()["outputs"]
                .clone(),
            notes: String::from_utf8(output.stderr).unwrap(),
            made_runs: fs::remove_file(self.0.path("started")).is_ok(),
        }
    }

    #[track_caller]
    fn run(&self) -> Ran {
        self.gsa("run study.toml --format json")
    }

    /// Turns the store into the one that release 0.1.0 would have left, which knows no files.
    fn forget_files(&self) {
        let database = rusqlite::Connection::open(self.0.path("study.runs.sqlite")).unwrap();
        let downgrade = "CREATE TABLE old (fingerprint TEXT NOT NULL, point BLOB NOT NULL,
              outputs BLOB, failure TEXT, checksum BLOB NOT NULL, PRIMARY KEY (fingerprint, point))
              WITHOUT ROWID;
            INSERT INTO old SELECT fingerprint, point, outputs, failure, checksum
              FROM runs JOIN models ON model = models.id;
            DROP TABLE runs; DROP TABLE models; ALTER TABLE old RENAME TO runs;
            PRAGMA user_version = 1";
        database.execute_batch(downgrade).unwrap();
    }
}

#[test]
fn old_runs_stay_in_use_until_a_file_is_seen_to_change() {
    let cases = [
        ("['sh', 'use.sh', './data']", "data/deep/model"),
        ("['python3', '-m', 'sim']", "sim.py"),
        ("['python3', '-m', 'pkg.main']", "pkg/solve.py"),
        ("['python3', 'top.py']", "lib.py"),
        ("['sh', '-c', 'cd . && sh \"$GSA_STUDY_DIR/sim.sh\" | cat']", "sim.sh"),
        ("['timeout', '60', 'mysim']", "bin/mysim"),
        ("['sh', 'wrap.sh']", "bin/mysim"),
    ];
    for (command, file) in cases {
        let site = Site::new(command);
        site.write("use.sh", ". \"$1/deep/model\"");
        site.write("wrap.sh", "exec mysim");
        site.write("top.py", "import os, lib");
        site.write("MODULE", file);
        site.write(file, &solver(2));
        let first = site.run();
        site.forget_files();
        assert!(first.made_runs && !site.run().made_runs, "{command}");

        site.write(file, &solver(3));
        let second = site.run();
        assert_ne!(second.outputs, first.outputs, "{command}");
        assert_holds(&second.notes, &[file.rsplit('/').next().unwrap(), "has changed"]);

        site.write(file, &solver(2));
        let again = site.run();
        assert_eq!((again.outputs, again.made_runs), (first.outputs, false), "{command}");
    }
}

#[test]
fn crlf_is_another_model_unless_windows_has_shared_the_runs() {
    for is_shared in [false, true] {
        let site = Site::new("['sh', 'sim.sh', 'weights']");
        site.write("sim.sh", &solver(2));
        site.write("weights", "1\n2\n");
        site.run();
        let database = rusqlite::Connection::open(site.0.path("study.runs.sqlite")).unwrap();
        let mark = if is_shared { "-\t(any line ends)\t\n" } else { "" };
        database.execute("UPDATE models SET files = files || ?", [mark]).unwrap();

        site.write("weights", "1\r\n2\r\n");
        let ran = site.run();
        assert_eq!((ran.made_runs, ran.notes.contains("CRLF")), (!is_shared, is_shared));
    }
}

#[test]
fn shards_of_other_builds_merge_and_are_analysed_where_there_is_none() {
    let site = |build: &str| {
        let site = Site::new("['mysim', './data']");
        site.write("data/mesh", "1");
        site.write("bin/mysim", &(solver(2) + build));
        site
    };
    let (home, mut stores) = (site("# at home"), String::new());
    let expected = home.gsa("run study.toml --store own --format json").outputs;
    let machines = [site("# for one machine"), site("# for another")];
    for (part, machine) in (1..).zip(&machines) {
        machine.gsa(&format!("run study.toml --shard {part}/2 --store part"));
        stores += &format!("{} ", machine.0.path("part").display());
    }
    assert_eq!(home.gsa(&format!("merge {stores} -o study.runs.sqlite")).notes, "");
    let merged = home.run();
    assert_eq!((&merged.outputs, merged.made_runs), (&expected, false));
    assert_holds(&merged.notes, &["another mysim"]);

    ["bin", "data"].iter().for_each(|name| fs::remove_dir_all(home.0.path(name)).unwrap());
    assert_eq!(home.run().outputs, expected);
}

#[test]
fn merging_keeps_versions_apart_whatever_each_store_calls_them() {
    let [ours, theirs] = [(); 2].map(|()| Site::new("['sh', '-c', 'sh sim.sh']"));
    let run = |site: &Site, factor| {
        site.write("sim.sh", &solver(factor));
        site.run()
    };
    let expected = [run(&ours, 2), run(&theirs, 3), run(&theirs, 4)];
    let store = theirs.0.path("study.runs.sqlite");
    let merged = ours.gsa(&format!("merge {} -o study.runs.sqlite", store.display()));
    assert_holds(&merged.notes, &["3 versions"]);
    for (factor, expected) in (2..).zip(expected) {
        let found = run(&ours, factor);
        assert_eq!((found.outputs, found.made_runs), (expected.outputs, false));
    }
}

#[test]
fn what_the_program_writes_is_no_change_of_the_model() {
    let site = Site::new("['sh', 'sim.sh', './case']");
    site.write("sim.sh", "echo $$ >> \"$1/history\"; touch \"$1/$$\"; . \"$1/model\"");
    site.write("case/history", "");
    site.write("case/model", &solver(2));
    let first = site.run();
    assert_holds(&first.notes, &["case/history changed while the program ran"]);
    assert!(!site.run().made_runs);

    // The old runs are adopted without a run, so nothing shows that `history` is written.
    site.forget_files();
    site.run();
    site.gsa("check study.toml");
    assert_holds(&site.run().notes, &["32 of 32 runs were taken"]);

    site.write("case/model", &solver(3));
    assert_ne!(site.run().outputs, first.outputs);
}

#[test]
fn an_edit_during_the_first_run_of_a_later_study_is_not_taken_for_output() {
    let site = Site::new("['sh', 'sim.sh', './data']");
    site.write("sim.sh", "[ ! -e edited ] || mv edited data/model; . \"$1/model\"");
    site.write("data/model", &solver(2));
    site.run();
    site.write("edited", &solver(30));
    let output = site.command("run study.toml -n 16").output().unwrap();
    assert_holds(&String::from_utf8_lossy(&output.stderr), &["changed during the study"]);
    assert_holds(&site.run().notes, &["data/model has changed"]);
}

#[test]
fn an_edit_and_a_stop_in_the_very_first_run_hide_no_later_edit() {
    let site = Site::new("['sh', '-c', '. ./edit.sh; . ./model']");
    site.write("edit.sh", "[ ! -e edited ] || { mv edited model; kill $PPID; sleep 60; }");
    site.write("model", &solver(2));
    site.write("edited", &solver(30));
    assert_eq!(site.command("run study.toml").output().unwrap().status.code(), Some(130));
    let first = site.run();
    site.write("model", &solver(4));
    assert_ne!(site.run().outputs, first.outputs);
}

#[test]
fn an_edit_during_the_study_stops_it() {
    for (command, file) in
        [("['mysim']", "bin/mysim"), ("['sh', 'sim.sh', './data']", "data/model")]
    {
        let site = Site::new(command);
        site.write("sim.sh", ". \"$1/model\"");
        let edit = format!("[ ! -e started ] || touch -t 200001010000 {file}\ntouch");
        site.write(file, &solver(2).replace("touch", &edit));
        let output = site.command("run study.toml -n 16").output().unwrap();
        assert_holds(&String::from_utf8_lossy(&output.stderr), &[file, "changed during the study"]);
        assert_holds(&site.0.stdout("merge study.runs.sqlite -o copy"), &["32 runs"]);
    }
}
