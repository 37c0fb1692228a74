//! Batch files, command lines and job objects. Where a real program is needed, it is this one.

use std::fs::{self, File};
use std::io::stdin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{env, process, thread};

use gsa_core::{Model, ModelError};
use gsa_runner::{CommandModel, CommandSpec, RunnerError};

use crate::{Simulator, doubles, evaluate, runner_error, test_process, wait_until};

pub(crate) const DOUBLE: &str =
    ">>\"%GSA_STUDY_DIR%\\calls\" echo %1\nset /a y=2*%1 >nul\necho %y%";
const PROGRAM: [&str; 5] = ["--ignored", "--exact", "windows::program", "--nocapture", "--"];

/// Does what its first argument says.
#[test]
#[ignore = "started by other tests"]
fn program() {
    let Some(folder) = env::var_os("GSA_STUDY_DIR") else { return };
    let path = |name| std::path::Path::new(&folder).join(name);
    let arguments = Vec::from_iter(env::args().skip_while(|word| word != "--").skip(1));
    match &*arguments[0] {
        "record" => fs::write(path("seen"), arguments[1..].join("\n")).unwrap(),
        // The test harness has written to standard output.
        "double" => stdin().lines().skip(1).for_each(|line| {
            eprint!("{}\r\n", 2.0 * line.unwrap().parse::<f64>().unwrap());
        }),
        "crash" => process::exit(0xC000_0005_u32.cast_signed()),
        // Each generation holds a lock for as long as it lives.
        task => {
            let lock = File::open(path("alive")).unwrap();
            lock.lock_shared().unwrap();
            if task == "last" {
                fs::write(path("hangs"), "").unwrap();
            } else {
                #[expect(clippy::zombie_processes, reason = "the runner is to end it")]
                test_process("windows::program").args(["--", "last"]).spawn().unwrap();
                wait_until("the grandchild runs", || path("hangs").exists());
            }
            if task != "leave" {
                thread::sleep(Duration::from_secs(100));
            }
        }
    }
    println!("\n1");
    process::exit(0);
}

impl Simulator {
    /// A batch file that gets x, in a folder with an awkward name. `%program%` is [`program`].
    pub(crate) fn batch(code: &str) -> Self {
        let folder = tempfile::Builder::new().prefix("R&D (ü) ").tempdir().unwrap();
        let spec = CommandSpec::new(["sim.bat", "{x}"], folder.path(), ["x"], ["y"]);
        let simulator = Self { folder, spec };
        let program = format!("\"%exe%\" {}", PROGRAM.join(" "));
        let code = format!(
            "@echo off\nset exe={}\n{}\n",
            env::current_exe().unwrap().display(),
            code.replace("%program%", &program)
        );
        simulator.write("sim.bat", code.replace('\n', "\r\n"));
        simulator.write("alive", "");
        simulator
    }

    fn with_command(mut self, words: &[&str]) -> Self {
        self.spec.command = words.iter().map(|&word| word.into()).collect();
        self
    }

    fn has_processes(&self) -> bool {
        assert!(self.path("hangs").exists());
        File::open(self.path("alive")).unwrap().try_lock().is_err()
    }
}

#[test]
fn a_batch_file_runs_however_it_is_named() {
    let names: [&[&str]; 6] = [
        &["sim.bat"],
        &["sim"],
        &["./sim"],
        &[r".\SIM.BAT"],
        &["cmd", "/c", "sim.bat"],
        &["cmd.exe", "/C", "sim"],
    ];
    for name in names {
        let simulator = Simulator::batch(DOUBLE).with_command(&[name, &["{x}"]].concat());
        assert_eq!(evaluate(&simulator.model(), [-3]).unwrap(), [-6.0], "{name:?}");
    }
}

#[test]
fn a_chunk_goes_through_a_batch_file_and_comes_back_with_crlf() {
    let simulator = Simulator::batch("%program% double 2>&1 >nul").with_command(&["sim.bat"]);
    assert_eq!(evaluate(&simulator.model(), 0..200).unwrap(), doubles(0..200));
}

#[test]
fn a_deck_keeps_its_crlf_and_paths_their_spaces() {
    let code = "type %1 >\"%GSA_STUDY_DIR%\\seen\"\ntype %2 >>%1\ntype %1 >%3";
    let words = ["sim.bat", r"my decks\case 1.in", "my decks/last line.txt", "my result.txt"];
    let mut simulator = Simulator::batch(code).with_command(&words);
    fs::create_dir(simulator.path("my decks")).unwrap();
    simulator.write("my decks/case 1.in", "x\r\n{x}\r\n");
    simulator.write("my decks/last line.txt", "7\r\n");
    simulator.spec.template = Some("my decks/case 1.in".into());
    simulator.spec.output_file = Some("my result.txt".into());
    assert_eq!(evaluate(&simulator.model(), [2.5]).unwrap(), [7.0]);
    assert_eq!(fs::read(simulator.path("seen")).unwrap(), b"x\r\n2.5\r\n");
}

const WORDS: [&str; 12] = [
    "fine sand",
    "a&echo>leak",
    "a|b",
    "<a>",
    "a^b",
    "(a)",
    "a,b;c=d",
    "!PATH!",
    r"my folder\",
    "it's",
    "Löß 砂",
    "",
];
/// What `cmd` would alter even between quotes.
const HARD_WORDS: [&str; 4] = ["%PATH%", "5%", "a\"&echo>leak&\"", "two\nlines"];

fn assert_words_arrive(mut simulator: Simulator, words: &[&str]) {
    simulator.spec.command.extend(["{x}", "--soil={x}", "/windows"].map(String::from));
    simulator.spec.categories = vec![words.iter().map(|&word| word.into()).collect()];
    let model = simulator.model();
    for (word, place) in words.iter().zip(0..) {
        let reason = || model.failure_reason(&[f64::from(place)]);
        assert_eq!(evaluate(&model, [place]).unwrap(), [1.0], "{word}: {:?}", reason());
        let seen = fs::read_to_string(simulator.path("seen")).unwrap();
        assert_eq!(seen, format!("{word}\n--soil={word}\n/windows"));
    }
}

#[test]
fn any_word_reaches_a_program_as_text() {
    let program = env::current_exe().unwrap();
    let command = [&[program.to_str().unwrap()], &PROGRAM[..], &["record"]].concat();
    let simulator = Simulator::batch("").with_command(&command);
    assert_words_arrive(simulator, &[&WORDS[..], &HARD_WORDS].concat());
}

#[test]
fn words_pass_through_a_batch_file_as_text() {
    for command in [&["sim.bat"][..], &["cmd", "/c", "sim.bat"]] {
        assert_words_arrive(Simulator::batch("%program% record %*").with_command(command), &WORDS);
    }
}

#[test]
fn a_word_that_a_shell_would_read_is_refused() {
    let is_refused = |command: &[&str], word: &str| {
        let mut spec = Simulator::batch("").with_command(command);
        spec.spec.categories = vec![vec!["clay".into(), word.into()]];
        let error = CommandModel::new(&spec.spec).err();
        error.inspect(|e| assert!(e.to_string().contains(&format!("{word:?}")), "{e}")).is_some()
    };
    assert!(HARD_WORDS.iter().all(|word| is_refused(&["sim.bat", "{x}"], word)));
    for shell in [["cmd", "/c", "solve {x}"], ["powershell", "solve.ps1", "{x}"]] {
        assert!(["a b", "a&b", "a^b", "%a%", "$a"].iter().all(|word| is_refused(&shell, word)));
        assert!(!is_refused(&shell, "fine-sand"));
    }
    assert!(!is_refused(&["powershell", "-File", "solve.ps1", "{x}"], "a&b"));
    assert!(!is_refused(&["sim.bat"], "%a%"));
}

#[test]
fn a_path_that_a_shell_would_cut_is_refused() {
    let error = |command: &[&str]| {
        let simulator = Simulator::batch("").with_command(&[command, &["alive", "{x}"]].concat());
        CommandModel::new(&simulator.spec).err().map(|error| error.to_string())
    };
    for shell in [&["cmd", "/c", "solve"][..], &["powershell", "solve"]] {
        assert!(error(shell).unwrap().contains("alive, whose '&'"));
    }
    assert_eq!([&["sim.bat"][..], &["pwsh", "-File", "solve.ps1"]].map(error), [None, None]);
}

#[test]
fn a_time_out_ends_the_whole_tree() {
    let mut simulator = Simulator::batch("%program% hang");
    simulator.spec.timeout = Some(10.0);
    let model = simulator.model();
    assert!(evaluate(&model, [1]).unwrap()[0].is_nan());
    assert!(model.failure_reason(&[1.0]).unwrap().contains("timed out"));
    assert!(!simulator.has_processes());
}

#[test]
fn a_stop_ends_the_whole_tree() {
    let (simulator, stop) = (Simulator::batch("%program% hang"), Arc::new(AtomicBool::new(false)));
    let model = simulator.model().with_stop_flag(stop.clone());
    thread::scope(|scope| {
        scope.spawn(|| {
            wait_until("it hangs", || simulator.path("hangs").exists());
            stop.store(true, Ordering::Relaxed);
        });
        assert!(matches!(evaluate(&model, [1]), Err(ModelError::Interrupted)));
    });
    assert!(!simulator.has_processes());
}

#[test]
fn an_orphan_ends_with_its_run_and_the_folder_goes() {
    let simulator = Simulator::batch("%program% leave\ncd >\"%GSA_STUDY_DIR%\\folder\"");
    assert_eq!(evaluate(&simulator.model(), [1]).unwrap(), [1.0]);
    assert!(!simulator.has_processes());
    let folder = &simulator.log("folder")[0];
    assert!(folder.contains("gsa-run-") && !fs::exists(folder).unwrap(), "{folder}");
}

#[test]
#[ignore = "started by the test that kills it"]
fn study_process() {
    let Some(folder) = env::var_os("STUDY_FOLDER") else { return };
    let spec = CommandSpec::new(["sim.bat", "{x}"], folder, ["x"], ["y"]);
    evaluate(&CommandModel::new(&spec).unwrap(), [1]).unwrap();
}

#[test]
fn a_kill_takes_children_and_grandchildren_along() {
    let simulator = Simulator::batch("%program% hang");
    let mut study = test_process("windows::study_process");
    let mut study = study.env("STUDY_FOLDER", simulator.path("")).spawn().unwrap();
    wait_until("it hangs", || simulator.path("hangs").exists());
    assert!(simulator.has_processes());
    study.kill().and_then(|()| study.wait()).unwrap();
    wait_until("no process is left", || !simulator.has_processes());
}

#[test]
fn a_crash_fails_its_run_and_is_named_as_windows_names_it() {
    let simulator = Simulator::batch("%program% crash\nexit %errorlevel%");
    let model = simulator.model();
    assert!(evaluate(&model, [1]).unwrap()[0].is_nan());
    let reason = model.failure_reason(&[1.0]).unwrap();
    assert!(reason.contains("status 0xC0000005"), "{reason}");
}

#[test]
fn a_program_that_cannot_start_is_no_failed_run() {
    for name in ["no-such-program", "sim.bat", "sim.py"] {
        let simulator = Simulator::batch("no-such-solver\nexit %errorlevel%").with_command(&[name]);
        simulator.write("sim.py", "print(1)\r\n");
        let error = runner_error(evaluate(&simulator.model(), [1]));
        assert!(matches!(error, RunnerError::Start { .. }), "{error}");
        assert_eq!(error.to_string().contains("interpreter"), name == "sim.py", "{error}");
    }
}

#[test]
fn an_edit_to_what_a_batch_file_calls_starts_afresh() {
    let simulator = Simulator::batch("call \"%~dp0my tools\\inner\"").with_command(&["sim", "{x}"]);
    simulator.write("sim", "The program on Unix.");
    fs::create_dir(simulator.path("my tools")).unwrap();
    let run = |file: &str, code: &str| {
        simulator.write(file, code);
        let model = simulator.stored_model();
        (evaluate(&model, [0]).unwrap()[0], model.runs_made())
    };
    assert_eq!(run("my tools/inner.cmd", "echo 1\r\n"), (1.0, 1));
    assert_eq!(run("my tools/inner.cmd", "echo 1\n"), (1.0, 0));
    assert_eq!(run("my tools/inner.cmd", "echo 2\r\n"), (2.0, 1));
    assert_eq!(run("sim.bat", "@echo 3\r\n"), (3.0, 1));
}

#[test]
fn a_program_that_shares_anothers_runs_is_named() {
    let simulator = Simulator::batch(DOUBLE).with_command(&["sim", "{x}"]);
    let notes = || {
        let notes = Arc::new(Mutex::new(String::new()));
        let told = Arc::clone(&notes);
        let model = simulator.stored_model().with_notes(move |n| *told.lock().unwrap() += n);
        evaluate(&model, [1]).unwrap();
        notes.lock().unwrap().clone()
    };
    assert_eq!(notes(), "");
    simulator.write("sim", "The program on Unix.");
    assert!(notes().contains("sim.bat is run, and shares the runs of sim,"));
}

#[test]
fn a_store_without_a_list_of_files_serves_lf_after_crlf() {
    let simulator = Simulator::batch("echo 1\nexit /b\npy -m solver").with_command(&["sim", "{x}"]);
    // Only this is in the fingerprint. The batch file and the module are listed beside it.
    simulator.write("sim", "The program on Unix.");
    let runs_made = |code: &str| {
        simulator.write("solver.py", code);
        let model = simulator.stored_model();
        evaluate(&model, [0]).unwrap();
        model.runs_made()
    };
    assert_eq!(runs_made("a\n"), 1);
    let store = rusqlite::Connection::open(simulator.path("study.runs.sqlite")).unwrap();
    store.execute("UPDATE models SET files = ''", []).unwrap();
    assert_eq!(["a\r\n", "a\n", "b\n"].map(runs_made), [0, 0, 1]);
}
