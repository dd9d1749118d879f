//! Every command in the table can be asked, saved, read back, drawn and verified.

use serde_json::{Value, json};
use tgraph_api::check::{Subject, verify, verify_file};
use tgraph_api::load::{Graph, Model, Reading, Source};
use tgraph_api::report::{Answer, Report, Saved};
use tgraph_api::request::{Family, Generate, Generated, Match, Request};
use tgraph_api::save::{Format, Store, write_report};
use tgraph_api::stochastic_journeys::Policy;
use tgraph_api::{Budget, ErrorKind};

use crate::question;

struct Case {
    question: &'static str,
    command: &'static str,
    type_name: &'static str,
    has_picture: bool,
    /// A key whose value the check must refute once it is changed.
    claim: &'static str,
}

#[rustfmt::skip]
const CASES: [Case; 10] = [
    Case { question: r#"{"info": {}}"#, command: "info", type_name: "Info", has_picture: false, claim: "vertices" },
    Case { question: r#"{"reach": {"all": true}}"#, command: "reach", type_name: "Reach", has_picture: false, claim: "metric" },
    Case { question: r#"{"explore": {}}"#, command: "explore", type_name: "Exploration", has_picture: true, claim: "visited" },
    Case { question: r#"{"match": {"delta": "3"}}"#, command: "match", type_name: "Matching", has_picture: true, claim: "size" },
    Case { question: r#"{"cover": {}}"#, command: "cover", type_name: "Cover", has_picture: true, claim: "span" },
    Case { question: r#"{"fit": {}}"#, command: "fit", type_name: "Fit", has_picture: false, claim: "edges" },
    Case { question: r#"{"arrival": {"from": "0", "to": "3"}}"#, command: "arrival", type_name: "Expectation", has_picture: true, claim: "expected" },
    Case { question: r#"{"policy": {"from": "0", "to": "3"}}"#, command: "policy", type_name: "Expectation", has_picture: true, claim: "expected" },
    Case { question: r#"{"simulate": {"from": "0", "precision": {"epsilon": 0.2}}}"#, command: "follow", type_name: "Expectation", has_picture: true, claim: "expected" },
    Case { question: r#"{"follow": {"from": "0"}}"#, command: "follow", type_name: "Move", has_picture: false, claim: "next" },
];

struct Subjects {
    graph: Graph,
    model: Model,
    policy: Policy,
}

impl Subjects {
    fn new(seed: u64) -> Self {
        let generate = |family| {
            let mut request = Generate::default();
            request.family = family;
            request.seed = seed;
            request.vertices = Some(6);
            request.edges = Some(7);
            request.contacts = Some(25);
            request.steps = Some(12);
            request.run(&Budget::new()).unwrap()
        };
        let Generated::Graph(graph) = generate(Family::Uniform) else {
            panic!("it is no graph")
        };
        let Generated::Model(model, _) = generate(Family::RandomModel) else {
            panic!("it is no model")
        };
        let routing = question(r#"{"policy": {"from": "0", "to": "3"}}"#);
        let Ok(Answer::Expectation(routing)) = routing.run(Subject::Model(&model), &Budget::new())
        else {
            panic!("there is no policy")
        };
        Self {
            graph: *graph,
            model: *model,
            policy: routing.policy.unwrap(),
        }
    }

    /// The one subject that suits the case, with the answer. The other two must be refused.
    fn answer(&self, case: &Case) -> (Subject<'_>, Answer) {
        let mut answers = Vec::new();
        for subject in [
            Subject::Graph(&self.graph),
            Subject::Model(&self.model),
            Subject::Policy(&self.policy),
        ] {
            match question(case.question).run(subject, &Budget::new()) {
                Ok(answer) => answers.push((subject, answer)),
                Err(error) => assert_eq!(error.kind(), ErrorKind::Usage, "{error}"),
            }
        }
        assert_eq!(answers.len(), 1, "{}", case.question);
        answers.remove(0)
    }
}

fn saved(bytes: &[u8]) -> Saved {
    Saved::read(Source::stream(bytes, "result"), &Budget::new()).unwrap()
}

fn written(report: &impl Report, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_report(&mut bytes, report, format).unwrap();
    bytes
}

#[test]
fn every_answer_reads_back_as_its_own_type() {
    let subjects = Subjects::new(0);
    for case in &CASES {
        let (_, answer) = subjects.answer(case);
        assert_eq!(
            (answer.command(), answer.type_name()),
            (case.command, case.type_name)
        );
        let json = written(&answer, Format::Json);
        let copies = [
            Answer::parse(&saved(&json)).unwrap(),
            Answer::parse(&saved(&written(&answer, Format::Binary))).unwrap(),
            serde_json::from_slice(&json).unwrap(),
        ];
        for copy in copies {
            assert_eq!(copy.type_name(), case.type_name);
            assert_eq!(written(&copy, Format::Json), json, "{}", case.question);
        }
    }
}

#[test]
fn an_answer_is_written_as_the_result_that_it_holds() {
    let Subjects { graph, .. } = Subjects::new(1);
    let matching = Match::with_delta("3").run(&graph, &Budget::new()).unwrap();
    let answer = Answer::Matching(matching.clone());
    for format in [Format::Text, Format::Json, Format::Binary] {
        assert_eq!(written(&answer, format), written(&matching, format));
    }
    assert_eq!(answer.summary().to_string(), matching.summary().to_string());
}

#[test]
fn a_picture_needs_only_what_it_is_drawn_over() {
    let subjects = Subjects::new(2);
    for case in &CASES {
        let (subject, answer) = subjects.answer(case);
        let is_drawn = |subject| answer.picture(subject, &Budget::new()).unwrap().is_some();
        assert_eq!(
            is_drawn(Some(subject)),
            case.has_picture,
            "{}",
            case.question
        );
        assert_eq!(is_drawn(None), case.type_name == "Expectation");
    }
}

#[test]
fn every_answer_passes_its_check_and_a_false_one_does_not() {
    let budget = Budget::new();
    for seed in 0..4 {
        let subjects = Subjects::new(seed);
        for case in &CASES {
            let (subject, answer) = subjects.answer(case);
            let json = written(&answer, Format::Json);
            let verdict = verify(&saved(&json), subject, &budget).unwrap();
            assert!(verdict.valid, "{} {seed}: {verdict:?}", case.question);

            let mut forged: Value = serde_json::from_slice(&json).unwrap();
            forged[case.claim] = match &forged[case.claim] {
                Value::Number(number) => json!(number.as_f64().unwrap() as u64 + 100),
                _ => json!("hops"),
            };
            let verdict = verify(&saved(forged.to_string().as_bytes()), subject, &budget);
            assert!(!verdict.unwrap().valid, "{forged}");
        }
    }
}

#[test]
fn a_check_reads_the_kind_of_file_that_its_command_takes() {
    let subjects = Subjects::new(3);
    for case in &CASES {
        let (subject, answer) = subjects.answer(case);
        let content: &dyn Store = match subject {
            Subject::Graph(graph) => graph,
            Subject::Model(model) => model.model(),
            _ => &subjects.policy,
        };
        let mut file = Vec::new();
        content.write(&mut file, Format::Binary).unwrap();
        let result = Saved::of(&answer).unwrap();
        let source = Source::stream(&file[..], "subject");
        let verdict = verify_file(&result, source, &Reading::default(), &Budget::new(), |_| ());
        let verdict = Answer::Verification(verdict.unwrap());
        assert!(
            verdict.summary().headline().starts_with("Valid"),
            "{verdict:?}"
        );
        let copy = Answer::parse(&Saved::of(&verdict).unwrap()).unwrap();
        assert_eq!(copy.type_name(), "Verification");
    }
}

#[test]
fn what_is_no_result_is_refused() {
    for json in [
        "{}",
        r#"{"command": "rank"}"#,
        r#"{"command": "simulate"}"#,
        r#"{"command": 1}"#,
    ] {
        let error = Answer::parse(&saved(json.as_bytes())).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage, "{json}");
    }
}
