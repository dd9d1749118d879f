//! The claims behind the matching crate.

use anyhow::Result;

use super::Row;

pub(super) fn rows() -> Result<Vec<Row>> {
    Ok(Vec::new())
}
