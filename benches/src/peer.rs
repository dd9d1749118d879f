//! Runs a rival's script from `benches/peers`, and checks its answer against ours.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::{Outcome, work_directory};

/// When two answers to one problem are consistent.
#[derive(Clone, Copy, Debug)]
pub enum Agreement {
    /// The values are equal within this relative error.
    Within(f64),
    /// Neither value exceeds the other side's upper bound.
    Maximum,
    /// Neither value is below the other side's lower bound.
    Minimum,
    /// The rival answers a slightly different question, so it need only have found something.
    SpeedOnly,
}

impl Agreement {
    /// Whether the two answers are consistent.
    pub fn holds(self, ours: &Outcome, theirs: &PeerResult) -> bool {
        // The MIP solvers prove their bounds in floating point.
        const SLACK: f64 = 1e-6;
        let pairs = [(ours.value, theirs.bound), (theirs.value, ours.bound)];
        let mut bounded = pairs
            .into_iter()
            .filter_map(|(value, bound)| Some((value, bound?)));
        match self {
            Self::Within(error) => (ours.value - theirs.value).abs() <= error * theirs.value.abs(),
            Self::Maximum => bounded.all(|(value, bound)| value <= bound * (1.0 + SLACK)),
            Self::Minimum => bounded.all(|(value, bound)| value >= bound * (1.0 - SLACK)),
            Self::SpeedOnly => theirs.value > 1.0,
        }
    }
}

/// How to run a rival.
#[derive(Clone, Debug)]
pub struct PeerCall {
    /// The rival's name, for the table.
    pub name: &'static str,
    /// The script's file name in `benches/peers`.
    pub script: &'static str,
    /// The script's arguments.
    pub arguments: Vec<OsString>,
    /// How its answer must relate to ours.
    pub agreement: Agreement,
}

/// The JSON object that a script prints as its last line.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct PeerResult {
    /// The time of the part that our job also does, for each item if there are several.
    pub seconds: f64,
    /// The answer.
    pub value: f64,
    /// A proved bound on the optimum.
    pub bound: Option<f64>,
    /// The most memory that the process held.
    pub peak_bytes: Option<u64>,
}

/// A Python that has the pinned rivals.
#[derive(Clone, Debug)]
pub struct PeerEnvironment {
    python: PathBuf,
}

impl PeerEnvironment {
    /// Installs the rivals under `target/`, unless `TGRAPH_PEER_PYTHON` names a Python that has them.
    ///
    /// # Errors
    ///
    /// If Python or pip fails.
    pub fn install() -> Result<Self> {
        if let Some(python) = env::var_os("TGRAPH_PEER_PYTHON") {
            return Ok(Self {
                python: python.into(),
            });
        }
        let folder = work_directory().join("peers");
        let python = folder.join(if cfg!(windows) {
            "Scripts/python.exe"
        } else {
            "bin/python"
        });
        if !python.exists() {
            output_of(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
        }
        let install = ["-m", "pip", "install", "--quiet", "--requirement"];
        output_of(
            Command::new(&python)
                .args(install)
                .arg(peer_file("requirements.txt")),
        )?;
        Ok(Self { python })
    }

    /// Runs one script.
    ///
    /// # Errors
    ///
    /// If it fails, or prints no result.
    pub fn run(&self, call: &PeerCall) -> Result<PeerResult> {
        let mut command = if Path::new(call.script).extension() == Some("mjs".as_ref()) {
            node_script(call.script)?
        } else {
            self.script(call.script)
        };
        last_line_as_json(command.args(&call.arguments))
    }

    /// The command that runs the script of this name.
    pub(crate) fn script(&self, name: &str) -> Command {
        let mut command = Command::new(&self.python);
        command.arg(peer_file(name));
        command
    }
}

/// The command that runs a script of Node's. Its rivals are installed under `target/` first.
fn node_script(name: &str) -> Result<Command> {
    let folder = work_directory().join("node-peers");
    fs::create_dir_all(&folder)?;
    fs::copy(peer_file("package.json"), folder.join("package.json"))?;
    let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };
    let install = ["install", "--ignore-scripts", "--no-audit", "--no-fund"];
    output_of(Command::new(npm).args(install).current_dir(&folder))?;
    // A module finds packages only beside itself.
    fs::copy(peer_file(name), folder.join(name))?;
    let mut command = Command::new("node");
    command.arg(folder.join(name));
    Ok(command)
}

fn peer_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("peers")
        .join(name)
}

fn output_of(command: &mut Command) -> Result<String> {
    let output = command
        .stdin(Stdio::null())
        .output()
        .with_context(|| format!("{command:?} did not start"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Runs a command whose last line of output is its result.
///
/// # Errors
///
/// If it fails, or that line is not the expected JSON.
pub fn last_line_as_json<T: serde::de::DeserializeOwned>(command: &mut Command) -> Result<T> {
    let output = output_of(command)?;
    let line = output.lines().last().unwrap_or_default();
    serde_json::from_str(line).with_context(|| format!("{command:?} printed {line:?}"))
}
