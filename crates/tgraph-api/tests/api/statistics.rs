//! A result's statistics are the solver's own, and its summary shows them as a table.

use serde_json::{Value, json};
use tgraph_api::check::Subject;
use tgraph_api::load::Graph;
use tgraph_api::report::{self, Report};
use tgraph_api::tgraph_core::generate::uniform_contacts;
use tgraph_api::tgraph_core::{Dataset, Labels, TimeUnit};
use tgraph_api::timeline_cover::tgraph_search::TacticStatistics;
use tgraph_api::{Budget, explore_kdef, temporal_matching, timeline_cover};

use crate::question;

fn listed(statistics: &[TacticStatistics]) -> Value {
    let entries = statistics.iter().map(|entry| {
        json!({
            "tactic": entry.tactic,
            "work": entry.work,
            "answer_gains": entry.answer_gains,
            "bound_gains": entry.bound_gains,
        })
    });
    entries.collect()
}

#[test]
fn the_statistics_are_the_solvers_own() {
    let contacts = uniform_contacts(10, 70, 20, 1).unwrap();
    let cover = timeline_cover::solve(&contacts, &timeline_cover::Options::new());
    let matching =
        temporal_matching::Problem::new(&contacts, 4).solve(&temporal_matching::Options::new());
    let round = explore_kdef::plan(
        &contacts,
        &explore_kdef::Round::new(),
        &explore_kdef::Options::new(),
    );
    let dataset = Dataset::new(contacts, Labels::numbered(10), TimeUnit::default());
    let graph = Graph::from(dataset.unwrap());
    for (asked, expected) in [
        (
            r#"{"cover": {"stats": true}}"#,
            listed(cover.unwrap().statistics()),
        ),
        (
            r#"{"match": {"stats": true, "delta": "4"}}"#,
            listed(matching.unwrap().statistics()),
        ),
        (
            r#"{"explore": {"stats": true}}"#,
            listed(round.unwrap().statistics()),
        ),
    ] {
        let answer = question(asked).run(Subject::Graph(&graph), &Budget::new());
        assert_eq!(json!(answer.unwrap())["statistics"], expected, "{asked}");
    }
}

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
