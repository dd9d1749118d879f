//! A result's statistics are the solver's own, and its summary shows them as a table.

use tgraph_api::report::{self, Report};

#[test]
fn a_summary_ends_with_the_table() {
    let summary = |statistics: &str| {
        let json = format!(r#"{{"statistics": {statistics}}}"#);
        let cover: report::Cover = serde_json::from_str(&json).unwrap();
        cover.summary().to_string()
    };
    let rows = r#"[
        {"tactic": "local search", "work": 1234567, "answer_gains": 12, "bound_gains": 0},
        {"tactic": "lp", "work": 89, "answer_gains": 0, "bound_gains": 3}
    ]"#;
    let table = "  statistics   tactic             work  answer gains  bound gains
               local search  1,234,567            12            0
               lp                   89             0            3
";
    assert_eq!(summary(rows), summary("null") + table);
    assert!(summary("[]").ends_with("no tactic had to run\n"));
}
