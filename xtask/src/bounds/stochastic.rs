//! The claims behind the stochastic crate.

use anyhow::Result;

use super::Row;

pub(super) fn rows() -> Result<Vec<Row>> {
    Ok(Vec::new())
}
