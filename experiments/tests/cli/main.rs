//! The binary, as a user runs it.

mod all_weights;
mod claims;
mod explain;
mod extensions;
mod files;
mod fits;
mod gb;
mod geometry;
mod growth;
mod help;
mod inputs;
mod layers;
mod lines;
mod memory;
mod output;
mod peers;
mod print;
mod problems;
mod questions;
mod release_0_1;
mod release_0_2;
mod release_0_3;
mod replay;
mod reproduce;
mod rewriting;
mod slurm;
mod solve;
mod storage;
mod sweep;
mod tables;
mod talks;
mod varieties;
mod version;

use std::collections::HashMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;

const PROGRAM: &str = env!("CARGO_BIN_EXE_experiments");

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// A scratch folder to run the program in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), contents).unwrap();
    }

    fn rows(&self, path: &str) -> Vec<HashMap<String, String>> {
        csv::Reader::from_path(self.path(path))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// Arguments are split at spaces; `~` stands for a space within one.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(&self.0).args(
            arguments
                .split_whitespace()
                .map(|word| word.replace('~', " ")),
        );
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn output(&self, arguments: &str, input: &[u8]) -> Output {
        let mut child = self.command(arguments).spawn().unwrap();
        // A refused command closes its input unread.
        let _ = child.stdin.take().unwrap().write_all(input);
        child.wait_with_output().unwrap()
    }

    #[track_caller]
    fn pipe(&self, arguments: &str, input: impl AsRef<[u8]>) -> String {
        let output = self.output(arguments, input.as_ref());
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        self.pipe(arguments, "")
    }

    /// Asserts an orderly failure whose message names the cause.
    #[track_caller]
    fn refuses_input(&self, arguments: &str, input: &str, cause: &str) {
        let output = self.output(arguments, input.as_bytes());
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && message.contains(cause),
            "{arguments}: {:?}: {message}",
            output.status
        );
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, cause: &str) {
        self.refuses_input(arguments, "", cause);
    }

    /// Starts a sweep, and kills it once a file has so many bytes.
    fn kill_at(&self, arguments: &str, file: &str, bytes: u64) {
        let mut child = self.command(arguments).spawn().unwrap();
        while fs::metadata(self.path(file)).map_or(0, |file| file.len()) < bytes {
            assert!(child.try_wait().unwrap().is_none(), "{arguments} has ended");
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }

    #[track_caller]
    fn assert_same_run(&self, a: &str, b: &str) {
        for file in ["trials.csv", "summary.csv", "histogram.csv"] {
            assert!(
                self.read(&format!("{a}/{file}")) == self.read(&format!("{b}/{file}")),
                "{file} differs in {a} and {b}"
            );
        }
    }
}

/// The answer of a command, as JSON.
#[track_caller]
fn json(arguments: &str, input: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&Folder::new().pipe(&format!("{arguments} --format json"), input)).unwrap()
}

/// Whether `new` is `old`, with perhaps more keys in its objects.
fn extends(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| extends(new, old))),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| extends(new, old))
        }
        _ => new == old,
    }
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect()
}
