//! The `kcs` command, run as its users run it.

mod claims;
mod exactness;
mod files;
mod floors;
mod formats;
mod lottery;
mod methods;
mod solve;
mod tolerance;
mod usage;

use std::fs;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// By enumeration, the best is 30: two of web, and db.
const SHEET: &str = "item,value,max,cpu,ram\nweb,9,3,2,4\ndb,12,,4,24\nbatch,13,,7,1\nhuge,99,,9,\ncapacity,,,8,32\n";

/// A folder to run in, which holds `plan.csv`.
struct Desk(TempDir);

struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap()).with("plan.csv", SHEET)
    }

    fn with(self, name: &str, text: &str) -> Self {
        fs::write(self.0.path().join(name), text).unwrap();
        self
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// A word `<FILE` gives standard input.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kcs"));
        command.current_dir(&self.0).stdin(Stdio::null());
        for word in line.split_whitespace() {
            match word.strip_prefix('<') {
                Some(name) => command.stdin(fs::File::open(self.0.path().join(name)).unwrap()),
                None => command.arg(word),
            };
        }
        command
    }

    fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    fn succeeds(&self, line: &str) -> String {
        let run = self.run(line);
        assert_eq!(run.status, Some(0), "kcs {line}: {}", run.stderr);
        run.stdout
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.succeeds(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    fn fails(&self, line: &str, status: i32, words: &str) -> Run {
        let run = self.run(line);
        assert!(
            run.status == Some(status) && run.stderr.contains(words),
            "kcs {line}: {:?} {}",
            run.status,
            run.stderr
        );
        run
    }
}
