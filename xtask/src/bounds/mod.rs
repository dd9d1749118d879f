//! Runs each paper's claims on seeded instances, and sets what is measured beside the bound.

#[cfg(feature = "cover")]
mod cover;
#[cfg(feature = "explore")]
mod explore;
#[cfg(feature = "matching")]
mod matching;
mod row;
#[cfg(feature = "stochastic")]
mod stochastic;

use anyhow::{Result, ensure};

use row::Row;

type Rows = fn() -> Result<Vec<Row>>;

const CRATES: &[(&str, Rows)] = &[
    #[cfg(feature = "cover")]
    ("cover", cover::rows),
    #[cfg(feature = "explore")]
    ("explore", explore::rows),
    #[cfg(feature = "matching")]
    ("matching", matching::rows),
    #[cfg(feature = "stochastic")]
    ("stochastic", stochastic::rows),
];

/// Prints the table of each crate whose name holds `filter`, and fails on a violation.
pub(crate) fn check(filter: &str) -> Result<()> {
    let (mut claims, mut violations) = (0, 0);
    for (name, rows) in CRATES.iter().filter(|(name, _)| name.contains(filter)) {
        let rows = rows()?;
        println!("## {name}\n\n{}", row::table(&rows));
        claims += rows.len();
        violations += rows.iter().filter(|row| row.is_violation()).count();
    }
    ensure!(claims > 0, "no crate's name holds {filter:?}");
    ensure!(
        violations == 0,
        "{violations} of {claims} rows are violated"
    );
    println!("{claims} rows, none violated");
    Ok(())
}

#[test]
fn every_claim_has_its_recorded_verdict() {
    for (name, rows) in CRATES {
        let rows = rows().unwrap();
        let table = row::table(&rows);
        assert!(!rows.iter().any(Row::is_violation), "{table}");
        insta::assert_snapshot!(*name, table);
    }
}
