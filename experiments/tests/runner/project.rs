//! A temporary folder with a config in it, and the command that runs there.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// All four methods on a network that takes no time.
pub(crate) const TINY: &str = r#"
seed = 5
methods = ["mle", "netinf", "connie", "refined"]
connie.rho = [0, 1000]
netinf.points = 4

[[simulated]]
nodes = 32
cascades = [60, 200]
"#;

pub(crate) const METRICS: &str = "results/trial/metrics.csv";

pub(crate) struct Project(TempDir);

impl Project {
    /// A folder whose `trial.toml` holds `config`.
    pub(crate) fn new(config: &str) -> Self {
        let project = Self(TempDir::new().unwrap());
        project.write("trial.toml", config);
        project
    }

    pub(crate) fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub(crate) fn write(&self, file: &str, text: &str) {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), text).unwrap();
    }

    pub(crate) fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    pub(crate) fn rows(&self, file: &str) -> Vec<HashMap<String, String>> {
        csv::Reader::from_path(self.path(file)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// Every file of the experiment's results, by name.
    pub(crate) fn results(&self) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.path("results/trial")).unwrap().map(Result::unwrap);
        entries
            .map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap()))
            .collect()
    }

    pub(crate) fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_experiments"));
        command.current_dir(self.0.path()).env_remove("NETRATE_DATA").arg("trial.toml");
        command
    }

    /// Runs the config, insists on the exit `status`, and returns the messages.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &[&str], status: i32) -> String {
        let output = self.command().args(arguments).output().unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{messages}");
        messages
    }
}
