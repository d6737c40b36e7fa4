//! A folder of files in which to run the command.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const INFEASIBLE: &str = "var p >= 0.6\nvar q >= 0.6\nminimize p\nconstraint sum: p + q <= 1\n";
pub const UNBOUNDED: &str = "var x\nminimize x\n";
/// The optimum lies on a kink, where no solver can confirm it.
pub const KINK: &str = "var x\nminimize abs(x - 1) + abs(x^2 - 2)\n";

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The command with `line` as its arguments, of which a last `< FILE` is standard input.
    pub fn command(&self, line: &str) -> Command {
        let (line, input) = match line.split_once(" < ") {
            Some((line, file)) => (line, File::open(self.0.path().join(file)).unwrap().into()),
            None => (line, Stdio::null()),
        };
        let mut command = Command::new(env!("CARGO_BIN_EXE_aircomp"));
        command.args(line.split_whitespace()).current_dir(&self.0).stdin(input);
        command
    }

    pub fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

pub fn run(line: &str) -> Run {
    Folder::new().run(line)
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "no `{text}` in:\n{}", self.out);
        self
    }

    #[track_caller]
    pub fn leads_with(self, text: &str) -> Self {
        assert!(self.out.starts_with(text), "`{text}` does not lead:\n{}", self.out);
        self
    }

    /// Standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no `{text}` in:\n{}", self.err);
        self
    }

    pub fn objects(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn object(&self) -> Value {
        let [object] = self.objects().try_into().unwrap();
        object
    }
}

/// The text of `sum-power`, with one slip.
pub fn sum_power_with(right: &str, wrong: &str) -> String {
    let text = aircomp::find_model("sum-power").unwrap().text().to_owned();
    assert!(text.contains(right));
    text.replacen(right, wrong, 1)
}

#[track_caller]
pub fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    let number = found.as_f64().unwrap_or(f64::NAN);
    assert!((number - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}
