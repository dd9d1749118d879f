//! Checks each crate alone, with no feature and with each single one.
//!
//! A build of the whole workspace unites all features, and so hides a crate that uses one which it
//! never asked for.

use anyhow::{Context, Result};

use crate::{cargo, members, run, workspace_root};

pub(crate) fn check() -> Result<()> {
    let root = workspace_root()?;
    for member in members::products()? {
        let name = &member.name;
        for feature in std::iter::once("").chain(member.features()) {
            println!("checking {name} with the features [{feature}]");
            let mut clippy = cargo(&["clippy", "--quiet", "--locked", "--package", name]);
            clippy.args(["--no-default-features", "--features", feature]);
            clippy.args(["--", "--deny", "warnings"]);
            run(clippy.current_dir(&root))
                .with_context(|| format!("{name} fails with the features [{feature}]"))?;
        }
    }
    Ok(())
}
