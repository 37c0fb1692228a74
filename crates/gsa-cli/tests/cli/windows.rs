//! A study as it is written on Windows, with a batch file for its simulator.

use std::io::Read;
use std::process::Stdio;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::support::*;

/// `my study/study.toml`, in which every file has CRLF and the study a byte order mark.
fn study(code: &str, keys: &str) -> Folder {
    let folder = Folder::with_study("");
    fs::create_dir_all(folder.path("my study/my tools")).unwrap();
    let write = |name, text: &str| {
        folder.write(&format!("my study/{name}"), text.replace('\n', "\r\n"));
    };
    let study = format!(
        "\u{feff}[inputs]\na = {{ dist = 'integer', min = 0, max = 1 }}\n\
         soil = ['sand & silt', 'clay']\n\
         [model]\ncommand = ['my tools\\sim.bat', '{{soil}}']\ntemplate = 'case.in'\n{keys}"
    );
    write("study.toml", &study);
    write("case.in", "{a}\n");
    write("my tools/sim.bat", &format!("@echo off\n{code}\n"));
    folder
}

fn gsa(folder: &Folder) -> std::process::Command {
    let mut gsa = folder.command("run --format json -n 16");
    gsa.arg(r"my study\study.toml");
    gsa
}

#[test]
fn a_study_with_crlf_and_spaces_gives_the_formulas_indices() {
    let code = "set /p a=<case.in\nif %1==clay set /a a=a+2 >nul\n>out.txt echo level = %a%";
    let folder = study(code, "[model.outputs]\ny = { file = 'out.txt', after = 'level' }\n");
    let ended = gsa(&folder).arg("--control-variate=false").output().unwrap();
    assert!(ended.status.success(), "{}", String::from_utf8_lossy(&ended.stderr));
    let result: serde_json::Value = serde_json::from_slice(&ended.stdout).unwrap();

    let text = folder.read("my study/study.toml");
    let inputs = text.split("[model]").next().unwrap();
    let formula = "[model]\r\nformula = '''\r\nz = 2*(soil == \"clay\")\r\ny = a + z\r\n'''\r\n";
    folder.write("study.toml", format!("{inputs}{formula}"));
    let expected = folder.run("-n 16");
    for list in ["first_order", "total"] {
        assert_eq!(result["outputs"][0][list], expected["outputs"][0][list]);
    }
}

/// Every process below `gsa` inherits its standard output, which closes when the last has ended.
/// With many jobs, a kill often finds one that is not yet in its run's job object.
#[test]
fn no_process_outlives_a_kill_at_any_moment() {
    let code = "echo.>\"%GSA_STUDY_DIR%\\started\"\ncmd /c \"%~dp0spin.bat\"";
    for kill in 0..8 {
        let folder = study(code, "outputs = ['y']\ntimeout = 0.4\njobs = 4\nretries = 1000\n");
        folder.write("my study/my tools/spin.bat", "@echo off\r\n:again\r\ngoto again\r\n");
        let mut gsa = gsa(&folder).stdout(Stdio::piped()).spawn().unwrap();
        let start = Instant::now();
        while !folder.path("my study/started").exists() {
            assert!(start.elapsed() < Duration::from_secs(60));
            thread::sleep(Duration::from_millis(5));
        }
        thread::sleep(Duration::from_millis(70 * kill));
        let (mut stdout, (closed, is_closed)) = (gsa.stdout.take().unwrap(), mpsc::channel());
        gsa.kill().and_then(|()| gsa.wait()).unwrap();
        thread::spawn(move || closed.send(stdout.read_to_end(&mut Vec::new())));
        is_closed.recv_timeout(Duration::from_secs(20)).expect("a process is left").unwrap();
    }
}
