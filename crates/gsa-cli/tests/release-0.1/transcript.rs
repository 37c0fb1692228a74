//! Replays the files of `commands/`: command lines, each followed by what the release gave.
//!
//! | Line | Means |
//! |---|---|
//! | `$ COMMAND` | Run it with `sh`, in a copy of `commands/files` that lasts for the whole file |
//! | `exit STATUS` | It ends so, and not with 0 |
//! | `row CELLS` | A line of its standard output begins with these CSV cells |
//! | `holds TEXT` | The output holds this |
//! | `digest HEX` | The output has this FNV-1a hash: every byte is the same |
//! | `equal PATH LIST` | These are the JSON values at the path. Objects may have gained keys |
//! | `among PATH LIST` | These are among them |
//! | `TYPE PATH…` | Each path leads to values, all of this JSON type; `any` takes every type |
//!
//! A path is keys joined by `.`, and `key[]` stands for each item of a list. Fractions agree to
//! `TOLERANCE`, since their last bits may depend on the CPU.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use serde_json::Value as Json;

const TOLERANCE: f64 = 1e-9;

macro_rules! transcripts {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            replay(include_str!(concat!("commands/", stringify!($name), ".txt")));
        }
    )*};
}

transcripts!(analyze, designs, linear, options, programs, sample, tools);

fn replay(transcript: &str) {
    let folder = tempfile::tempdir().unwrap();
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release-0.1/commands/files");
    for file in fs::read_dir(files).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let programs = Path::new(env!("CARGO_BIN_EXE_gsa")).parent().unwrap();
    let search_path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());

    for step in transcript.split("\n$ ").skip(1) {
        let mut lines = step.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let command = lines.next().unwrap();
        let mut lines = lines.peekable();
        let status = lines.next_if(|line| line.starts_with("exit ")).unwrap_or("exit 0");
        let ended = Command::new("sh")
            .args(["-ec", command])
            .current_dir(folder.path())
            .env("PATH", &search_path)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&ended.stderr);
        let found = format!("exit {}", ended.status.code().unwrap_or(-1));
        assert_eq!(found, status, "$ {command}\n{errors}");

        let json = serde_json::from_slice(&ended.stdout).unwrap_or(Json::Null);
        // A control variate's fit to a kink takes other terms under another processor's rounding.
        let is_pinned = cfg!(target_arch = "x86_64") || !command.contains("--control-variate");
        for line in lines.filter(|line| is_pinned || !line.contains("[].estimate [")) {
            if let Err(found) = check(line, &ended.stdout, &json) {
                panic!("$ {command}\nthe release gave: {line}\nbut now there is: {found}");
            }
        }
    }
}

/// Checks one recorded line. The error is what was found instead.
fn check(line: &str, output: &[u8], json: &Json) -> Result<(), String> {
    let require = |holds: bool, found: String| if holds { Ok(()) } else { Err(found) };
    let text = String::from_utf8_lossy(output);
    let (kind, rest) = line.split_once(' ').unwrap();
    match kind {
        "row" => {
            let recorded = cells(rest);
            let begins_so = |line| {
                cells(line).get(..recorded.len()).is_some_and(|start| all_agree(start, &recorded))
            };
            require(text.lines().any(begins_so), text.chars().take(2000).collect())
        }
        "holds" => require(text.contains(rest), text.to_string()),
        "digest" => require(fnv_1a(output) == rest, fnv_1a(output)),
        "equal" | "among" => {
            let (path, list) = rest.split_once(' ').unwrap();
            let (found, recorded) =
                (select(json, path), serde_json::from_str::<Vec<Json>>(list).unwrap());
            let holds = match kind {
                "equal" => all_agree(&found, &recorded),
                _ => recorded.iter().all(|value| found.contains(value)),
            };
            require(holds, Json::from(found).to_string())
        }
        _ => rest.split(' ').try_for_each(|path| {
            let found = select(json, path);
            let holds = !found.is_empty() && found.iter().all(|value| has_type(value, kind));
            require(holds, format!("{path} {}", Json::from(found)))
        }),
    }
}

fn cells(line: &str) -> Vec<Json> {
    line.split(',').map(|cell| cell.parse::<f64>().map_or(cell.into(), Json::from)).collect()
}

fn select(json: &Json, path: &str) -> Vec<Json> {
    let mut values = vec![json];
    for step in path.split('.').filter(|step| !step.is_empty()) {
        let key = step.trim_end_matches("[]");
        values = values.into_iter().filter_map(|value| value.get(key)).collect();
        for _ in step.matches("[]") {
            values = values.into_iter().filter_map(Json::as_array).flatten().collect();
        }
    }
    values.into_iter().cloned().collect()
}

fn all_agree(found: &[Json], recorded: &[Json]) -> bool {
    found.len() == recorded.len() && found.iter().zip(recorded).all(|(a, b)| agrees(a, b))
}

fn agrees(found: &Json, recorded: &Json) -> bool {
    match (found, recorded) {
        (Json::Array(found), Json::Array(recorded)) => all_agree(found, recorded),
        (Json::Object(found), Json::Object(recorded)) => {
            recorded.iter().all(|(key, old)| found.get(key).is_some_and(|new| agrees(new, old)))
        }
        (Json::Number(new), Json::Number(old)) if new.is_f64() || old.is_f64() => {
            let (new, old) = (new.as_f64().unwrap(), old.as_f64().unwrap());
            (new - old).abs() <= TOLERANCE * old.abs().max(1.0)
        }
        _ => found == recorded,
    }
}

fn has_type(value: &Json, name: &str) -> bool {
    match name {
        "boolean" => value.is_boolean(),
        "integer" => value.is_u64(),
        "number" => value.is_number(),
        "string" => value.is_string(),
        "list" => value.is_array(),
        "object" => value.is_object(),
        "any" => true,
        _ => panic!("no line starts with {name}"),
    }
}

fn fnv_1a(bytes: &[u8]) -> String {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}
