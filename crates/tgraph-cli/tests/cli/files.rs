//! Reading flags, model tables, `convert`, and stored files of earlier releases.

use std::fs::{self, File};
use std::path::Path;

use serde_json::{Value, json};

use crate::Folder;

fn with_file(name: &str, content: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.write(name, content);
    folder
}

fn expected(folder: &Folder, model: &str) -> f64 {
    folder.json(&format!("policy {model} --from a --to c"))["expected"]
        .as_f64()
        .unwrap()
}

#[test]
fn standard_error_says_how_the_file_was_read() {
    let folder = with_file("g.csv", "To;From;Time\nb;a;2,5\na;b;1\na;b;1\n");
    assert_eq!(
        folder.run("info g.csv").stderr,
        "read g.csv: semicolon-separated; columns u=From,v=To,t=Time (by name); decimal commas; \
         3 rows, 1 repeat merged, sorted by time\n"
    );
}

#[test]
fn each_refusal_names_a_flag_that_settles_it_and_that_verify_remembers() {
    let files: [(&[u8], &str, Value); 8] = [
        (b"a,b,01/02/1970\n", "--date-order mdy", json!(86_400)),
        (b"a;b;1.234\n", "--decimal comma", json!(1234)),
        (b"a b 1 5\nb c 3 8\n", "--columns u,v,_,t", json!(5)),
        (
            b"a,\xcc\xee\xf1\xea\xe2\xe0,1\n",
            "--encoding windows-1251",
            json!(1),
        ),
        (b"a,#b,2\n#b,a,1\n", "--no-comments", json!(1)),
        (
            b"a b 0.30000000000000004\nb c 1000\n",
            "--round-times 1",
            json!(0.3),
        ),
        (b"one two three\na b 1\n", "--header", json!(1)),
        (b"3 2\na b 1\n", "--skip-lines 1", json!(1)),
    ];
    for (content, flags, first_time) in files {
        let folder = with_file("g", content);
        folder.fails("info g", 2, flags.split(' ').next().unwrap());
        assert_eq!(
            folder.json(&format!("info g {flags}"))["first_time"],
            first_time,
            "{flags}"
        );
        folder.stdout(&format!("cover g {flags} --output cover.json"));
        folder.stdout("verify g cover.json");
    }
    with_file("g", "a b 1\n").fails("info g --delimiter colon", 2, "comma, semicolon, tab");
}

#[test]
fn a_vertex_is_found_in_either_spelling_or_its_neighbours_are_named() {
    let folder = with_file("g", "Zoe\u{308} bo 1\n");
    for name in ["Zoë", "Zoe\u{308}"] {
        assert_eq!(
            folder.json(&format!("reach g --from {name}"))["arrivals"],
            json!({"bo": 1})
        );
    }
    folder.fails(
        "reach g --from zoe",
        2,
        "the nearest labels are \"Zoë\", \"bo\"",
    );
}

#[test]
fn a_graph_survives_a_chain_of_conversions() {
    let folder = with_file("0", "b,a,1.5\n\"c, d\",b,2\n\"c, d\",b,40\n");
    let chain = [
        "0 --step 0.5",
        "1.json",
        "2.tgb",
        "3.csv.gz",
        "4.TGB.gz",
        "5.txt",
    ];
    for pair in chain.windows(2) {
        folder.stdout(&format!("convert {} --output {}", pair[0], pair[1]));
    }
    for file in chain {
        let reach = folder.json(&format!("reach {file} --from b --directed"));
        assert_eq!(reach["arrivals"], json!({"a": 3}), "{file}");
        assert_eq!(
            folder.stdout(&format!("convert {file} -o - --format json")),
            folder.read("1.json")
        );
    }
    let mut piped = folder.command("convert - --output -");
    piped.stdin(File::open(folder.path("4.TGB.gz")).unwrap());
    assert_eq!(
        piped.output().unwrap().stdout,
        folder.read("5.txt").as_bytes()
    );
}

#[test]
fn convert_spares_the_input_and_an_old_output() {
    let folder = with_file("g.csv", "a,b,1\nb,c,x\n");
    folder.write("old.json", "old");
    folder.fails("convert g.csv --output ./g.csv", 2, "it is the input");
    folder.fails(
        "convert g.csv --output old.json",
        2,
        "line 2, column 3: `x`",
    );
    assert_eq!(folder.read("old.json"), "old");
}

#[test]
fn model_tables_read_as_their_json_twins() {
    let folder = with_file("plain.csv", "source,target,p\na,b,0.5\nb,c,0.25\n");
    folder.write(
        "sheet.csv",
        "\u{feff}Links\r\nP;To;From\r\n0,5;b;a\r\n50%;a;b\r\n1;c;c\r\n0,25;c;b",
    );
    assert!((expected(&folder, "plain.csv") - 6.0).abs() < 1e-9);
    assert!((expected(&folder, "sheet.csv") - 6.0).abs() < 1e-9);
    let stderr = folder.run("policy sheet.csv --from a --to c").stderr;
    assert!(
        stderr.contains("1 self-loop dropped, 1 repeat merged"),
        "{stderr}"
    );

    let table = "source,target,p,q,history\na,b,0.2,0.1,1\nb,c,0.5,0.75,0\n";
    folder.write("markov.csv", table);
    folder.stdout("convert markov.csv --output markov.json");
    let model: Value = serde_json::from_str(&folder.read("markov.json")).unwrap();
    assert_eq!(
        model["edges"][0],
        json!({"u": "a", "v": "b", "p": [0.2, 0.9], "history": "1"})
    );
    folder.stdout("convert markov.json --output markov.tgb");
    assert_eq!(folder.stdout("convert markov.tgb --output -"), table);
}

#[test]
fn a_bad_model_is_refused_naming_the_edge() {
    let edge = "the edge from \"a\" to \"b\"";
    let json = |rest: &str| format!(r#"{{"edges": [{{"u": "a", "v": "b", {rest}}}]}}"#);
    for (content, message) in [
        ("source,target,p\na,b,1.5\n".to_owned(), edge),
        ("source,target,p,q\na,b,1,NaN\n".to_owned(), edge),
        ("source,target,p,q\na,b,1,\n".to_owned(), edge),
        ("source,target,p,history\na,b,1,01\n".to_owned(), edge),
        ("source,target,p\nb,a,1\na,b,0.5\n".to_owned(), edge),
        (json(r#""p": [-0.1]"#), edge),
        (json(r#""p": [0.1, 0.2, 0.3]"#), edge),
        (json(r#""p": [0.1, 0.2], "history": "01""#), edge),
        (json(r#""p": [NaN]"#), r#"{"u": "a", "v": "b""#),
        ("a b 1\n".to_owned(), "tgraph fit"),
    ] {
        with_file("m", content).fails("policy m --from a --to b", 2, message);
    }
}

#[test]
fn a_table_is_not_written_where_it_would_change_the_model() {
    for (model, message) in [
        (
            r#"{"directed": true, "edges": [{"u": "a", "v": "b", "p": [1]}]}"#,
            "directed",
        ),
        (
            r#"{"edges": [{"u": "a", "v": "b", "p": [0, 1, 0, 1]}]}"#,
            "memory",
        ),
        (
            r#"{"edges": [{"u": "a", "v": "b", "p": [1]}, {"u": "b", "v": "a", "p": [1]}]}"#,
            "parallel",
        ),
    ] {
        with_file("m.json", model).fails("convert m.json --output m.csv", 2, message);
    }
}

/// The files in `tests/fixtures/v1` were written by the first release. Never regenerate them.
#[test]
fn files_of_format_version_1_still_open() {
    let folder = Folder::new();
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v1");
    for entry in fs::read_dir(fixtures).unwrap().map(Result::unwrap) {
        folder.write(
            entry.file_name().to_str().unwrap(),
            fs::read(entry.path()).unwrap(),
        );
    }
    for format in ["csv", "json", "tgb"] {
        let reach = folder.json(&format!("reach contacts.{format} --from a --directed"));
        assert_eq!(
            reach["arrivals"],
            json!({"Zoë": -1.25, "07": 2}),
            "{format}"
        );
        assert_eq!(
            folder.json(&format!("info contacts.{format}"))["vertices"],
            5
        );
        let info = folder.json(&format!("info intervals.{format}"));
        assert_eq!(
            [&info["time_edges"], &info["first_time"], &info["last_time"]],
            [6, 1, 5],
            "{format}"
        );
    }
    for format in ["json", "tgb"] {
        // The first edge is there at step 1, and the second then takes 1 / 0.25 steps.
        assert!((expected(&folder, &format!("model.{format}")) - 5.0).abs() < 1e-6);
        let next = folder.json(&format!("follow policy.{format} --from a --seen a b 1"));
        assert_eq!(next["next"], "b");
        assert_eq!(
            folder.json(&format!("verify contacts.tgb result.{format}"))["valid"],
            true
        );
    }
    let converted = folder.stdout("convert result.tgb --output - --format json");
    assert_eq!(converted, folder.read("result.json"));
}
