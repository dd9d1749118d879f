//! One claim on one family of instances, and the table of them.

use std::fmt::Display;

pub(super) struct Row {
    claim: String,
    family: String,
    measured: String,
    bound: String,
    holds: bool,
    should_hold: bool,
}

impl Row {
    /// A claim that is true. `holds` compares the measured value with the bound.
    pub(super) fn new(
        claim: impl Display,
        family: impl Display,
        measured: impl Display,
        bound: impl Display,
        holds: bool,
    ) -> Self {
        Self {
            claim: claim.to_string(),
            family: family.to_string(),
            measured: measured.to_string(),
            bound: bound.to_string(),
            holds,
            should_hold: true,
        }
    }

    /// Marks the claim as false as printed: it is then a violation if the counterexample obeys it.
    pub(super) fn refuted(self) -> Self {
        Self {
            should_hold: false,
            ..self
        }
    }

    pub(super) fn is_violation(&self) -> bool {
        self.holds != self.should_hold
    }

    fn cells(&self) -> [&str; 5] {
        let verdict = match (self.should_hold, self.holds) {
            (true, true) => "holds",
            (true, false) => "VIOLATED",
            (false, false) => "refuted",
            (false, true) => "NOT REFUTED",
        };
        [
            &self.claim,
            &self.family,
            &self.measured,
            &self.bound,
            verdict,
        ]
    }
}

/// The rows as a Markdown table.
pub(super) fn table(rows: &[Row]) -> String {
    let head = [
        ["Claim", "Instances", "Measured", "Bound", "Verdict"],
        ["---"; 5],
    ];
    let lines: Vec<_> = head
        .into_iter()
        .chain(rows.iter().map(Row::cells))
        .collect();
    let width = |column: usize| {
        lines
            .iter()
            .map(|line| line[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let pad = |(column, cell): (usize, &&str)| format!("{cell:0$}", width(column));
    let line = |cells: &[&str; 5]| {
        format!(
            "| {} |\n",
            cells
                .iter()
                .enumerate()
                .map(pad)
                .collect::<Vec<_>>()
                .join(" | ")
        )
    };
    lines.iter().map(line).collect::<Vec<_>>().concat()
}

#[test]
fn a_failed_claim_and_a_failed_refutation_are_violations() {
    let row = |holds| Row::new("claim", "family", 1, 2, holds);
    let rows = [
        row(true),
        row(false),
        row(false).refuted(),
        row(true).refuted(),
    ];
    assert_eq!(
        rows.each_ref().map(Row::is_violation),
        [false, true, false, true]
    );
}
