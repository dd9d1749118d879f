//! The workspace's crates, as Cargo lists them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Stdio;

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::{cargo, workspace_root};

#[derive(Deserialize)]
pub(crate) struct Member {
    pub(crate) name: String,
    features: BTreeMap<String, Vec<String>>,
    manifest_path: PathBuf,
    /// The registries that it may go to, unless it may go to any.
    publish: Option<Vec<String>>,
}

impl Member {
    pub(crate) fn is_published(&self) -> bool {
        self.publish
            .as_ref()
            .is_none_or(|registries| !registries.is_empty())
    }

    pub(crate) fn features(&self) -> impl Iterator<Item = &str> {
        let names = self.features.keys().map(String::as_str);
        names.filter(|&name| name != "default")
    }
}

/// The members in the folder `crates`, which are those that users build.
pub(crate) fn products() -> Result<Vec<Member>> {
    #[derive(Deserialize)]
    struct Metadata {
        workspace_root: PathBuf,
        packages: Vec<Member>,
    }
    let output = cargo(&["metadata", "--no-deps", "--format-version", "1"])
        .current_dir(workspace_root()?)
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(
        output.status.success(),
        "cargo metadata ended with {}",
        output.status
    );
    let mut metadata: Metadata = serde_json::from_slice(&output.stdout)?;
    let folder = metadata.workspace_root.join("crates");
    metadata
        .packages
        .retain(|member| member.manifest_path.starts_with(&folder));
    Ok(metadata.packages)
}
