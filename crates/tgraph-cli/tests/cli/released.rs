//! What the second release accepted and wrote, as `xtask/released_command.py` recorded it with that
//! release's own program. Never regenerate those files.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Folder;

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/a801437")
}

fn stored_text(name: &str) -> String {
    fs::read_to_string(fixtures().join(name)).unwrap()
}

fn stored_json(name: &str) -> Value {
    serde_json::from_str(&stored_text(name)).unwrap()
}

/// The names of the files in a subfolder, with that folder.
fn files(kind: &str) -> Vec<String> {
    let entries = fs::read_dir(fixtures().join(kind)).unwrap();
    let name = |entry: fs::DirEntry| format!("{kind}/{}", entry.file_name().display());
    entries.map(Result::unwrap).map(name).collect()
}

fn with_copies() -> Folder {
    let folder = Folder::new();
    for kind in ["source", "graph", "model", "policy", "result"] {
        fs::create_dir(folder.path(kind)).unwrap();
        for name in files(kind) {
            fs::copy(fixtures().join(&name), folder.path(&name)).unwrap();
        }
    }
    folder
}

/// Each recorded command that wrote a result: the command without its destination, and the file.
fn results() -> Vec<(String, String)> {
    let commands = stored_text("commands.txt");
    let result = |line: &str| {
        let (command, file) = line
            .split_once(" --json > ")
            .or_else(|| line.split_once(" --output "))?;
        file.starts_with("result/")
            .then(|| (command.to_owned(), file.to_owned()))
    };
    commands.lines().filter_map(result).collect()
}

fn json_twin(name: &str) -> String {
    format!("{}.json", name.split_once('.').unwrap().0)
}

/// Asserts that `now` has every key of `released`, with values that are `alike`. It may have more.
fn assert_keeps(released: &Value, now: &Value, alike: fn(&Value, &Value) -> bool, place: &str) {
    assert!(alike(released, now), "{place}: {released} became {now}");
    match (released, now) {
        (Value::Object(released), Value::Object(now)) => {
            for (key, value) in released {
                let place = format!("{place}.{key}");
                let kept = now.get(key).unwrap_or_else(|| panic!("{place} is gone"));
                assert_keeps(value, kept, alike, &place);
            }
        }
        (Value::Array(released), Value::Array(now)) => {
            for (item, kept) in released.iter().zip(now) {
                assert_keeps(item, kept, alike, place);
            }
        }
        _ => {}
    }
}

fn have_one_type(released: &Value, now: &Value) -> bool {
    std::mem::discriminant(released) == std::mem::discriminant(now)
}

fn have_one_value(released: &Value, now: &Value) -> bool {
    match (released, now) {
        (Value::Object(_), Value::Object(_)) => true,
        (Value::Array(released), Value::Array(now)) => released.len() == now.len(),
        _ => released == now,
    }
}

#[test]
fn every_flag_and_listed_value_is_still_accepted() {
    let folder = Folder::new();
    for line in stored_text("flags.txt").lines() {
        // Help is printed only once all that comes before it has been parsed.
        folder.stdout(&format!("{line} -h"));
    }
    folder.fails("cover --objective none -h", 2, "none");
    folder.fails("cover --no-such-flag -h", 2, "--no-such-flag");
}

#[test]
fn every_stored_file_opens_whole() {
    let folder = with_copies();
    let mut names = ["graph", "model", "policy", "result"].map(files).concat();
    // A result as CSV is for other programs, and is never read.
    names.retain(|name| !(name.starts_with("result/") && name.contains(".csv")));
    for name in names {
        let converted = folder.stdout(&format!("convert {name} --output - --format json"));
        let converted = serde_json::from_str(&converted).unwrap();
        assert_keeps(
            &stored_json(&json_twin(&name)),
            &converted,
            have_one_value,
            &name,
        );
    }
}

#[test]
fn every_stored_result_verifies() {
    let folder = with_copies();
    for (command, file) in results() {
        if !file.contains(".csv") && !command.starts_with("verify") {
            let subject = command.split(' ').nth(1).unwrap();
            let verdict = folder.json(&format!("verify {subject} {file}"));
            assert_eq!(verdict["valid"], true, "{file}");
        }
    }
}

#[test]
fn every_result_keeps_its_keys_and_columns() {
    let folder = with_copies();
    for (command, file) in results() {
        if file.contains(".json") {
            assert_keeps(
                &stored_json(&file),
                &folder.json(&command),
                have_one_type,
                &file,
            );
        } else if file.contains(".csv") {
            folder.stdout(&format!("{command} --output now.csv"));
            assert_eq!(
                folder.read("now.csv").lines().next(),
                stored_text(&file).lines().next()
            );
        }
    }
}
