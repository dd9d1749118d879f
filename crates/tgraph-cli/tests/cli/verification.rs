//! `verify` accepts what the solvers saved, and rejects it once altered.

use serde_json::{Value, json};

use crate::Folder;

/// Times first, decimal and coarsened: `verify` must learn all that from the result.
const ROWS: &str = "1.5 a b; 2.5 b c; 3.5 a b; 4.5 c d; 5.5 a b; 6.5 b d; 7.5 a b";

fn check(folder: &Folder, command: &str, alterations: &[(&str, Value)]) {
    folder.stdout(&format!("{command} --output r.json"));
    let verify = format!("verify {} r.json", command.split(' ').nth(1).unwrap());
    assert_eq!(folder.json(&verify)["valid"], true);
    let saved: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    for (pointer, value) in alterations {
        let mut altered = saved.clone();
        *altered.pointer_mut(pointer).unwrap() = value.clone();
        folder.write("r.json", altered.to_string());
        folder.fails(&verify, 1, "rejected");
    }
}

#[test]
fn walks_matchings_and_covers() {
    let folder = Folder::with_rows(ROWS);
    for reading in ["--columns t,u,v", "--columns t,u,v --step 0.5"] {
        let cover = [
            ("/span", json!(99)),
            ("/timeline", json!([])),
            ("/timeline/0/vertex", json!("z")),
            ("/lower_bound", json!(99)),
            ("/lower_bound", json!(0)),
        ];
        check(&folder, &format!("cover g.txt {reading}"), &cover);
        check(
            &folder,
            &format!("cover g.txt --objective max {reading}"),
            &cover[..2],
        );
        let matching = [
            ("/size", json!(99)),
            ("/delta", json!(99)),
            ("/matching/0/time", json!(0.123)),
            ("/matching/0/time", json!(99)),
            ("/upper_bound", json!(1)),
        ];
        check(
            &folder,
            &format!("match g.txt --delta 3 {reading}"),
            &matching,
        );
        let walk = [
            ("/walk/1/time", json!(0)),
            ("/from", json!("d")),
            ("/visited", json!(1)),
            ("/complete", json!(false)),
            ("/arrival_time", json!(99)),
            ("/guarantee", json!(1)),
        ];
        check(&folder, &format!("explore g.txt --from a {reading}"), &walk);
        check(
            &folder,
            &format!("reach g.txt --from a --to d {reading}"),
            &[("/to", json!("c")), ("/end", json!(2))],
        );
    }
}

#[test]
fn gamma_matchings() {
    let folder = Folder::with_rows("a b 1; a b 2; b c 3");
    check(&folder, "match g.txt --gamma 2", &[("/gamma", json!(3))]);
}

#[test]
fn expected_times() {
    let folder = Folder::with_corpus();
    for command in ["arrival", "policy"] {
        check(
            &folder,
            &format!("{command} grid-model.json --from 0 --to 5"),
            &[("/expected", json!(1)), ("/to", json!("1"))],
        );
    }
}

#[test]
fn what_is_no_result_is_bad_usage() {
    let folder = Folder::with_rows("a b 1");
    for (content, message) in [
        ("{}", "nothing to check"),
        ("{\"span\": ", "r.json"),
        ("{\"version\": 2}", "newer"),
    ] {
        folder.write("r.json", content);
        folder.fails("verify g.txt r.json", 2, message);
    }
}

#[test]
fn results_are_saved_in_the_format_that_their_name_asks_for() {
    let folder = Folder::with_rows("a b 1; b c 2");
    for (name, is_text) in [("r.json", true), ("r.tgb", false), ("r.json.gz", false)] {
        folder.stdout(&format!("cover g.txt --output {name}"));
        assert_eq!(
            std::fs::read(folder.path(name)).unwrap()[0] == b'{',
            is_text
        );
        assert_eq!(folder.json(&format!("verify g.txt {name}"))["valid"], true);
    }
}
