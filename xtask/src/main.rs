//! Project tasks, run as `cargo xtask`.

mod alone;
mod bounds;
mod members;
mod packages;
mod python;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

const USAGE: &str = "usage: cargo xtask TASK

  alone                               check each crate alone, and each feature alone
  bench [FILTER] [--full] [--peers]   time, memory and quality of every crate;
        [--record]                    --record puts the rows into docs/results.md
  bench --ablate [FILTER] [--record]  leave out one tactic at a time, and print what that loses
  bench --quality [FILTER] [--record] the answer and bound of each instance of the ablation
  bounds [FILTER]                     check the papers' claims; fails on a violation
  packages                            build each crate from its package, and install the command
  python [--installs]                 build, lint and test the Python package;
                                      --installs also tries its wheel, sdist and git URL
  snapshots                           regenerate every insta snapshot";

/// The benchmarks of the searches' quality are a program of their own, which builds sooner.
const QUALITY_FLAGS: [&str; 2] = ["--ablate", "--quality"];

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments[..] {
        ["bench", ref rest @ ..] if rest.iter().any(|flag| QUALITY_FLAGS.contains(flag)) => {
            run(cargo(&["run", "--release", "--package", "tgraph-quality", "--"]).args(rest))
        }
        ["bench", ref rest @ ..] => {
            run(cargo(&["run", "--release", "--package", "tgraph-benches", "--"]).args(rest))
        }
        ["alone"] => alone::check(),
        ["bounds"] => bounds::check(""),
        ["bounds", filter] => bounds::check(filter),
        ["packages"] => packages::check(),
        ["python"] => python::check(false),
        ["python", "--installs"] => python::check(true),
        ["snapshots"] => run(cargo(&["test", "--workspace"]).env("INSTA_UPDATE", "always")),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!(USAGE),
    }
}

fn workspace_root() -> Result<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent();
    Ok(root.context("xtask is in no workspace")?.to_owned())
}

fn cargo(arguments: &[&str]) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments);
    command
}

fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status = (command.status()).with_context(|| format!("{program} did not start"))?;
    ensure!(status.success(), "{program} ended with {status}");
    Ok(())
}
