//! Packages every published crate, and uses it outside the checkout as a user would.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{cargo, members, run, workspace_root};

const COMMAND: &str = "tgraph-cli";

pub(crate) fn check() -> Result<()> {
    let (root, outside) = (workspace_root()?, tempfile::tempdir()?);
    let trial = Trial {
        target: root.join("target/installs"),
        outside: outside.path(),
    };
    let mut members = members::products()?;
    members.retain(|member| member.is_published() && member.name != COMMAND);
    let libraries: Vec<_> = members.iter().map(|member| member.name.as_str()).collect();
    trial.unpack(&root, &libraries)?;
    for library in libraries {
        let mut build = trial.cargo(&["build", "--lib", "--examples"]);
        run(build.current_dir(trial.outside.join(versioned(library))))?;
    }
    trial.install("from-package", &["--path", &versioned(COMMAND)])?;
    let url = format!("file://{}", root.to_str().context("the path is not UTF-8")?);
    trial.install("from-git", &["--git", &url, COMMAND])?;
    println!(
        "every crate builds from its package, and the command installs from there and from git"
    );
    Ok(())
}

struct Trial<'a> {
    target: PathBuf,
    outside: &'a Path,
}

impl Trial<'_> {
    fn cargo(&self, arguments: &[&str]) -> Command {
        let mut command = cargo(arguments);
        command.env("CARGO_TARGET_DIR", &self.target);
        // Packaging is on trial and not speed.
        command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
        command.current_dir(self.outside);
        command
    }

    /// The unpacked libraries stand in for the registry's.
    fn unpack(&self, root: &Path, libraries: &[&str]) -> Result<()> {
        let names = || libraries.iter().copied().chain([COMMAND]);
        let mut package = self.cargo(&["package", "--no-verify", "--allow-dirty"]);
        run((package.args(names().flat_map(|name| ["--package", name]))).current_dir(root))?;
        for name in names() {
            let file = (self.target.join("package")).join(format!("{}.crate", versioned(name)));
            run(
                (Command::new("tar").args([OsStr::new("-xzf"), file.as_os_str()]))
                    .current_dir(self.outside),
            )?;
        }
        let patch = |name: &&str| format!("{name}.path = \"{}\"\n", versioned(name));
        let patches: Vec<_> = libraries.iter().map(patch).collect();
        fs::create_dir(self.outside.join(".cargo"))?;
        Ok(fs::write(
            self.outside.join(".cargo/config.toml"),
            format!("[patch.crates-io]\n{}", patches.concat()),
        )?)
    }

    /// Installs the command, and has it solve and check a problem.
    fn install(&self, folder: &str, source: &[&str]) -> Result<()> {
        run(self
            .cargo(&["install", "--debug", "--root", folder])
            .args(source))?;
        let folder = self.outside.join(folder);
        for line in [
            "generate bursty --output contacts.parquet",
            "match contacts.parquet --delta 30 --output pairs.json",
            "verify contacts.parquet pairs.json",
        ] {
            let mut command = Command::new(folder.join(format!("bin/tgraph{EXE_SUFFIX}")));
            run(command.args(line.split(' ')).current_dir(&folder))?;
        }
        Ok(())
    }
}

fn versioned(name: &str) -> String {
    format!("{name}-{}", env!("CARGO_PKG_VERSION"))
}
