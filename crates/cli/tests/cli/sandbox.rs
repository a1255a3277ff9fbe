//! A folder of its own for each test, and the command run inside it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// With a horizon of 10, the rate from `a` to `b` is 2/14 under `exp`.
pub(crate) const WORKED_CASE: &str = "cascade,node,time\n1,a,0\n1,b,1\n2,a,0\n2,b,3\n3,a,0\n";

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, content)| sandbox.write(name, content));
        sandbox
    }

    /// A sandbox with copies of `files` of the folder `source`.
    pub(crate) fn copying(source: &Path, files: &[&str]) -> Self {
        let sandbox = Self::with(&[]);
        files.iter().for_each(|name| sandbox.write(name, fs::read(source.join(name)).unwrap()));
        sandbox
    }

    pub(crate) fn with_example() -> Self {
        Self::copying(&repository().join("examples"), &["events.csv", "network.csv"])
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of all files, hidden ones too, in order.
    pub(crate) fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `netrate` with `arguments`, which spaces divide except between double quotes.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_netrate"));
        for (index, part) in arguments.split('"').enumerate() {
            command.args(if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
        }
        command.current_dir(self.0.path());
        command
    }

    #[track_caller]
    pub(crate) fn run(&self, arguments: &str) -> Printed {
        Printed::expecting(0, self.command(arguments).output().unwrap())
    }

    /// The summary of `netrate infer` with `arguments`.
    #[track_caller]
    pub(crate) fn summary(&self, arguments: &str) -> Value {
        self.run(&format!("infer {arguments} -o edges.csv --summary -")).json()
    }

    /// Checks for exit status 2, a message with all `words`, no output and no new file.
    #[track_caller]
    pub(crate) fn refuses(&self, arguments: &str, words: &[&str]) {
        let before = self.files();
        let Printed { out, err } = Printed::expecting(2, self.command(arguments).output().unwrap());
        assert!(words.iter().all(|word| err.contains(word)), "`{arguments}` should say {words:?}: {err}");
        assert_eq!((out.as_str(), self.files()), ("", before), "{arguments}");
    }
}

pub(crate) struct Printed {
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Printed {
    #[track_caller]
    pub(crate) fn expecting(status: i32, output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{err}");
        Self { out, err }
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    /// The cells of a CSV table without quotes, below its header.
    pub(crate) fn rows(&self) -> Vec<Vec<&str>> {
        self.out.lines().skip(1).map(|line| line.split(',').collect()).collect()
    }
}

/// Checks a number that is given as text or as JSON.
#[track_caller]
pub(crate) fn assert_near(found: impl ToString, expected: f64, tolerance: f64) {
    let found: f64 = found.to_string().parse().unwrap();
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
