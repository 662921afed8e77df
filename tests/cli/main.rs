//! Drives the real binary as a user would.

mod check;
mod files;
mod flags;
mod run;
mod solve;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

const SIMPLE: &str = "release-1/simple.toml";
const FULL: &str = "release-1/full.toml";
const DRAWN: &str = "release-1/drawn.toml";

#[derive(Debug)]
struct Finished {
    status: i32,
    stdout: String,
    stderr: String,
}

/// Starts the binary in the folder of the fixtures.
fn start(arguments: &[&str], input: &str) -> Child {
    let mut child = Command::new(env!("CARGO_BIN_EXE_batchnet"))
        .args(arguments)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that refuses its arguments never reads its input.
    child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
    child
}

fn finish(child: Child) -> Finished {
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Finished { status: output.status.code().expect("no signal ended it"), stdout, stderr }
}

fn run(arguments: &[&str]) -> Finished {
    pipe("", arguments)
}

fn pipe(input: &str, arguments: &[&str]) -> Finished {
    finish(start(arguments, input))
}

impl Finished {
    #[track_caller]
    fn text(&self) -> &str {
        assert_eq!(self.status, 0, "{self:?}");
        &self.stdout
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(self.text()).unwrap()
    }

    #[track_caller]
    fn assert_fails(&self, status: i32, cause: &str) {
        assert!(self.status == status && self.stderr.contains(cause), "no {cause:?} in {self:?}");
        assert_eq!(self.stdout, "");
    }
}
