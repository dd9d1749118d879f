//! Errors and hints keep their options and their witnesses as data.

use std::error::Error as _;

use tgraph_api::check::Subject;
use tgraph_api::load::{Graph, Reading};
use tgraph_api::report::Report;
use tgraph_api::request::{Match, Request};
use tgraph_api::tgraph_core::{OverLimit, Vertex, io};
use tgraph_api::{Budget, Error, ErrorKind, Message, explore_kdef};

use crate::{graph, question, read};

fn refusal(graph: &Graph, json: &str) -> Error {
    question(json)
        .run(Subject::Graph(graph), &Budget::new())
        .unwrap_err()
}

fn bracketed(message: &Message) -> String {
    message.spelled(|option| format!("[{option}]"))
}

#[test]
fn an_error_names_its_options_and_displays_them_as_flags() {
    let graph = graph("a b 1\n");
    for (json, options) in [
        (r#"{"reach": {}}"#, &["from", "to", "all"][..]),
        (
            r#"{"reach": {"all": true, "max_wait": "-1"}}"#,
            &["max-wait"],
        ),
        (
            r#"{"reach": {"all": true, "start": "01/02/2024"}}"#,
            &["start", "date-order"],
        ),
        (r#"{"match": {}}"#, &["delta", "gamma"]),
        (r#"{"cover": {"curve": true}}"#, &["curve", "intervals"]),
        (r#"{"fit": {"slot": "1"}}"#, &["slot", "period"]),
    ] {
        let error = refusal(&graph, json);
        assert_eq!(error.message().options().collect::<Vec<_>>(), options);
        assert_eq!(error.to_string().matches("--").count(), options.len());
        assert!(!bracketed(error.message()).contains("--"), "{error}");
    }
}

#[test]
fn the_users_text_is_never_an_option() {
    let labelled = graph("source,target,time\n--to,--all,1\n");
    let unknown = refusal(&labelled, r#"{"reach": {"from": "--from"}}"#);
    assert_eq!(unknown.message().options().count(), 0);
    assert!(bracketed(unknown.message()).contains(r#"no vertex "--from""#));

    let length = refusal(&labelled, r#"{"match": {"delta": "--gamma {}"}}"#);
    assert!(bracketed(length.message()).starts_with(r#"[delta] "--gamma {}" is not a length"#));

    let rows = "source,target,time\na,b,1\nb,c,2\nc,d,3\nd,e,4\na,c,--columns\n";
    let cell = bracketed(read(rows, &Reading::default()).unwrap_err().message());
    assert!(
        cell.starts_with("--file, line 6, column 3: `--columns` "),
        "{cell}"
    );
    assert!(cell.ends_with("give [skip-bad-rows]"), "{cell}");
}

#[test]
fn a_hint_is_a_warning_with_its_options_as_data() {
    let mut reading = Reading::default();
    reading.without = vec!["--step".to_owned()];
    let graph = read("a b 20\nb c 40\n", &reading).unwrap();
    let report = graph.report().unwrap();
    let ending = "`--step` left out nothing: the file has no such vertex";
    assert_eq!(report.warnings(), [format!("--without {ending}")]);
    assert_eq!(bracketed(&report.hints()[0]), format!("[without] {ending}"));

    let mut runs = Match::default();
    runs.gamma = Some("2".to_owned());
    let hints = runs.hints(&graph);
    assert_eq!(hints[0].options().collect::<Vec<_>>(), ["gamma", "step"]);
    assert_eq!(runs.warnings(&graph), [hints[0].to_string()]);
}

#[test]
fn a_front_end_words_the_advice_of_a_summary() {
    let rows: Vec<_> = (0..10)
        .map(|time| format!("hub --json{time} {time}"))
        .collect();
    let star = graph(&rows.join("\n"));
    let reach = question(r#"{"reach": {"from": "hub"}}"#);
    let summary = reach
        .run(Subject::Graph(&star), &Budget::new())
        .unwrap()
        .summary();
    assert!(
        summary
            .to_string()
            .ends_with("and 2 more: see --json or --output\n")
    );
    let worded = summary.worded(|advice| Some(bracketed(advice)));
    assert!(worded.contains("--json0: 0") && worded.ends_with("see [json] or [output]\n"));
    assert!(summary.worded(|_| None).ends_with("and 2 more\n"));
}

#[test]
fn the_source_of_a_refusal_is_the_solvers_witness() {
    let apart = graph("a b 1\nc d 1\n");
    let error = refusal(
        &apart,
        r#"{"explore": {"from": "a", "algorithm": "roundabout"}}"#,
    );
    assert_eq!(error.kind(), ErrorKind::Refused);
    let witness = error.source().unwrap().downcast_ref();
    let Some(&explore_kdef::Error::NoJourney { from, to, .. }) = witness else {
        panic!("{error:?}")
    };
    let is_left = |vertex: Vertex| ["a", "b"].contains(&apart.label(vertex).as_str());
    assert_ne!(is_left(from), is_left(to));
}

#[test]
fn the_source_of_other_errors_has_its_own_type_too() {
    let error = read("source,target,time\na,b,01/02/2024\n", &Reading::default()).unwrap_err();
    let source: &io::Error = error.source().unwrap().downcast_ref().unwrap();
    assert_eq!(
        (source.line(), source.flag()),
        (Some(2), Some("--date-order"))
    );
    assert_eq!(error.reading().unwrap().to_string(), error.to_string());

    let all = question(r#"{"reach": {"all": true}}"#);
    let error = all.run(
        Subject::Graph(&graph("a b 1\n")),
        &Budget::new().with_memory_limit(1),
    );
    assert!(error.unwrap_err().source().unwrap().is::<OverLimit>());
}
