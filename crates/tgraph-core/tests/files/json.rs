//! Graphs in JSON.

use tgraph_core::io::{ErrorKind, Kind, Reader};

use crate::{assert_all_read_as, edges, edges_with, read, refusal, with_columns};

#[test]
fn common_shapes_are_read() {
    assert_all_read_as(
        "a>7@1.25 7>c@2",
        &[
            r#"{"contacts": [{"u": "a", "v": "7", "time": 1.25}, {"time": 2, "v": "c", "u": "7"}]}"#,
            r#"{"contacts": [["a", 7, 1.25], [7, "c", 2]]}"#,
            r#"[{"source": "a", "target": 7, "t": "1.25", "tags": [{}]}, {"source": 7, "target": "c", "t": "2"}]"#,
            r#"{"nodes": [{"id": "a"}, {"id": 7}, {"id": "c"}], "links": [
            {"source": "a", "target": 7, "time": 125e-2}, {"source": 7, "target": "c", "time": 2}]}"#,
            "\u{feff}{\"from\": \"a\", \"to\": 7, \"ts\": 1.25}\n{\"from\": 7, \"to\": \"c\", \"ts\": 2}\n",
        ],
    );
    assert_eq!(
        edges(r#"{"intervals": [["a", "b", 1, 9007199254740993]]}"#),
        "a>b@1..9007199254740993"
    );
    assert_eq!(
        edges(r#"[["a", "b", "02/01/1970"], ["b", "c", "13/01/1970"]]"#),
        "a>b@86400 b>c@1036800"
    );
    assert_eq!(
        edges_with(&with_columns("t,u,v,_"), "[[5, 1, 2, 0]]"),
        "1>2@5"
    );
    assert_eq!(
        read(r#"{"vertices": ["x", 3], "contacts": []}"#)
            .0
            .labels()
            .len(),
        2
    );
}

#[test]
fn faults_have_their_line() {
    for (file, kind, line) in [
        ("[[1, 2, 3],\n [2, 3, null]]", ErrorKind::Value, 2),
        ("[[1, 2, 3],\n [2, 3, 1, 5]]", ErrorKind::Value, 2),
        ("[[1, 2, 3],\n\n [2, 3, 4],]", ErrorKind::Row, 3),
        ("[[1, 2, 3],\n [2, 3", ErrorKind::Truncated, 2),
        ("// a note\n[[1, 2, 3]]", ErrorKind::Row, 1),
        (
            "[{\"u\": 1, \"v\": 2, \"t\": 3},\n {\"u\": 1, \"v\": 2}]",
            ErrorKind::Row,
            2,
        ),
        (
            "{\"vertices\": [1, 2],\n \"contacts\": [[1, 3, 5]]}",
            ErrorKind::Value,
            2,
        ),
        (
            "{\"edges\": [\n{\"u\": 1, \"v\": 2, \"p\": [0.5]}]}",
            ErrorKind::Unsupported,
            2,
        ),
    ] {
        let error = refusal(file);
        assert_eq!(
            (error.kind(), error.line()),
            (kind, Some(line)),
            "{file}: {error}"
        );
    }
    assert_eq!(
        refusal(r#"{"version": 4, "contacts": []}"#).kind(),
        ErrorKind::NewerVersion
    );
}

#[test]
fn deep_nesting_is_refused_without_recursion() {
    let deep = "[".repeat(200_000) + &"]".repeat(200_000);
    assert_eq!(refusal(&deep).kind(), ErrorKind::Value);
    let input = Reader::new().open(deep.as_bytes(), "file").unwrap();
    assert_eq!(
        input.json::<serde_json::Value>().unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn the_kind_of_content_is_guessed() {
    for (file, kind) in [
        (
            r#"{"edges": [{"u": "contacts", "v": "b", "p": [0.5]}]}"#,
            Kind::Model,
        ),
        (
            r#"{"contacts": [{"u": "p", "v": "b", "time": 1, "p": 2}]}"#,
            Kind::Graph,
        ),
        (r#"{"size": 0, "matching": []}"#, Kind::Result),
        ("Title\nSource;Target;P;Q\na;b;0,5;1\n", Kind::Model),
        ("source,target,p,time\na,b,0.5,1\n", Kind::Graph),
        ("a p 1\n", Kind::Graph),
    ] {
        assert_eq!(
            Reader::new()
                .open(file.as_bytes(), "file")
                .unwrap()
                .kind()
                .unwrap(),
            kind,
            "for {file}"
        );
    }
}
