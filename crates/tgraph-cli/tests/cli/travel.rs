//! Edges that take time to cross; several sources, a target alone, and a longest wait.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::Folder;
use crate::every_key::check_every_key;
use crate::public_data::with_data;

const CONNECTIONS: &str =
    "from_stop_I;to_stop_I;dep_time_ut;arr_time_ut\n1;3;100;900\n1;2;200;300\n2;3;400;500\n";
const PLAN: &str = r#"{"contacts":[{"source":4,"dest":5,"startTime":10,"endTime":50,"owlt":20},
    {"source":5,"dest":6,"startTime":10,"endTime":25,"owlt":20}]}"#;

fn with_file(content: &str) -> Folder {
    let folder = Folder::new();
    folder.write("g", content);
    folder
}

#[test]
fn rows_that_travel() {
    let trips = "from_station_id,to_station_id,starttime,stoptime
A,B,2020-05-20 08:00:00,2020-05-20 09:00:00\nB,C,2020-05-20 08:10:00,2020-05-20 08:20:00\n";
    let bike =
        "starttime,stoptime,start station id,start station name,end station id,end station name
2021-06-01 07:06:58,2021-06-01 07:12:49,7,Mill Lane,39,Oak Park\n";
    let counted = "4\n0 1 5 2\n1 2 6 3\n2 3 9 1\n";
    for (file, flags, key, expected) in [
        (CONNECTIONS, "1", "arrivals", json!({"2": 300, "3": 500})),
        (
            trips,
            "A --iso-times --columns u,v,departure,arrival",
            "arrivals",
            json!({"B": "2020-05-20T09:00:00Z"}),
        ),
        (bike, "7 --metric fastest", "durations", json!({"39": 351})),
        (PLAN, "4", "arrivals", json!({"5": 30})),
        (
            counted,
            "0 --columns u,v,t,travel",
            "arrivals",
            json!({"1": 7}),
        ),
    ] {
        let result = with_file(file).json(&format!("reach g --from {flags}"));
        assert_eq!(result[key], expected, "{file}");
    }
    // A start and a stop may as well be those of an interval, so the reader says what it chose.
    let run = with_file(trips).run("reach g --from A");
    assert!(run.stderr.contains("departure=starttime,arrival=stoptime"));
}

#[test]
fn a_walk_has_departures_and_arrivals() {
    let folder = with_file(CONNECTIONS);
    let result = folder.json("reach g --from 1 --to 3");
    let walk = json!([
        {"from": "1", "to": "2", "time": 200, "arrival": 300},
        {"from": "2", "to": "3", "time": 400, "arrival": 500},
    ]);
    assert_eq!(result["walk"], walk);
    assert_eq!([&result["strict"], &result["directed"]], [false, true]);
    folder.stdout("reach g --from 1 --to 3 --metric hops --output walk.csv");
    assert_eq!(
        folder.read("walk.csv"),
        "from,to,time,arrival\n1,3,100,900\n"
    );
    assert_eq!(
        folder.json("reach g --from 1 --end 499")["arrivals"],
        json!({"2": 300})
    );
    assert_eq!(folder.json("reach g --from 3")["arrivals"], json!({}));
    let back = folder.json("reach g --from 3 --undirected");
    assert_eq!(back["arrivals"], json!({"1": 900, "2": 500}));
    assert_eq!(
        folder.json("reach g --all")["reachable"],
        json!({"1": 2, "2": 1, "3": 0})
    );
}

#[test]
fn several_sources_a_target_alone_and_a_longest_wait() {
    let folder = Folder::with_rows("a b 1; x y 2; b c 3; c b 5; b d 7; y d 20");
    let both = folder.json("reach g.txt --from x --from a --to d");
    assert_eq!(both["from"], json!(["x", "a"]));
    assert_eq!(both["arrivals"], json!({"b": 1, "c": 3, "d": 7, "y": 2}));
    assert_eq!(both["walk"][0]["from"], "a");

    let target = folder.json("reach g.txt --to d");
    assert_eq!(
        target["departures"],
        json!({"a": 1, "b": 7, "c": 5, "x": 2, "y": 20})
    );
    assert_eq!((target.get("from"), target.get("walk")), (None, None));

    // The only way to wait six steps at b is to go to c and back.
    let restless = folder.json("reach g.txt --from a --to d --max-wait 2");
    assert_eq!(restless["walk"].as_array().unwrap().len(), 4);
    assert_eq!(
        folder.json("reach g.txt --from a --max-wait 1")["arrivals"],
        json!({"b": 1})
    );
    assert_eq!(
        folder.json("reach g.txt --all --max-wait 0")["reachable"]["a"],
        1
    );
    folder.fails(
        "reach g.txt --from a --max-wait -1",
        2,
        "must not be negative",
    );
    folder.fails("reach g.txt --from a --all", 2, "--all");
}

#[test]
fn a_summary_shows_names_and_clock_times() {
    let summary = Folder::with_corpus().stdout("reach buses.csv --from Harbour --to Airport");
    assert!(summary.starts_with("Harbour reaches Airport in 4 hops\n  arrival  09:00:00\n"));
    assert!(summary.contains("Station -> Airport at 08:40:00, arriving 09:00:00"));
    let titled = with_fixtures().stdout("reach timetable.tgb --to c");
    assert!(titled.contains("Mill Lane (a): 08:00:00"), "{titled}");
}

#[test]
fn verify_checks_every_key() {
    let folder = Folder::with_corpus();
    folder.write("g.txt", "a b 1\nx y 2\nb c 3\nc b 5\nb d 7\ny d 20\n");
    let for_contacts = ["strict", "directed", "start", "max_wait"];
    for (command, questions) in [
        ("info satellites.csv --properties", &[][..]),
        ("reach buses.csv --from Harbour --to Hospital", &["start"]),
        ("reach buses.csv --to Harbour --iso-times", &["start"]),
        (
            "reach satellites.csv --all --max-wait 2",
            &["start", "max_wait"],
        ),
        ("reach g.txt --from a --to d --max-wait 2", &for_contacts),
    ] {
        check_every_key(&folder, command, questions);
    }
}

#[test]
fn verify_holds_a_walk_to_its_sources_and_its_waits() {
    let folder = Folder::with_rows("a b 1; b c 3; c b 5; b d 7");
    let step = |from, to, time| json!({"from": from, "to": to, "time": time});
    let walk = json!([step("a", "b", 1), step("b", "d", 7)]);
    let verify = |from: Value| {
        let result =
            json!({"command": "reach", "from": from, "to": "d", "max_wait": 2, "walk": walk});
        folder.write("r.json", result.to_string());
        folder.run("verify g.txt r.json")
    };
    assert_eq!(verify(json!(["a", "b"])).status, Some(0));
    assert!(verify(json!("a")).stderr.contains("is too long"));
    assert!(
        verify(json!(["b", "c"]))
            .stderr
            .contains("does not leave a source")
    );
    assert!(verify(json!([])).stderr.contains("names no source"));
}

#[test]
fn info_counts_connections_and_their_times() {
    let rows = "u,v,start,end,travel\na,b,1,10,2\na,b,6,20,2\na,b,1,1,3\nb,a,30,30,0\n";
    let mut info = with_file(rows).json("info g --properties");
    info.as_object_mut().unwrap().remove("input");
    let expected = json!({"command": "info", "version": 1, "kind": "connections", "vertices": 2,
        "time_edges": 22, "connections": 4, "directed": true, "first_time": 1, "last_time": 30,
        "edges": 2, "temporally_connected": true});
    assert_eq!(info, expected);
}

#[test]
fn bounds_on_the_least_delta_are_checked() {
    let folder = with_file("u,v,start,end\na,b,0,1000000000000\nb,c,0,1000000000000\n");
    assert_eq!(folder.json("info g --properties")["least_delta"], 2);
    for (bounds, status) in [([1, 5], 0), ([3, 5], 1), ([5, 1], 1)] {
        let result = json!({"command": "info", "least_delta_bounds": bounds});
        folder.write("r.json", result.to_string());
        assert_eq!(
            folder.run("verify g r.json").status,
            Some(status),
            "{bounds:?}"
        );
    }
}

#[test]
fn problems_without_travel_name_the_columns_that_serve() {
    let folder = with_file(CONNECTIONS);
    for command in ["match g --delta 5", "cover g", "fit g --output m.json"] {
        folder.fails(command, 1, "--columns u,v,t\n");
        folder.stdout(&format!("{command} --columns u,v,t"));
    }
    let plan = with_file(PLAN);
    plan.fails("cover g", 1, "--columns u,v,t\n");
    plan.stdout("cover g --columns u,v,t");
    with_file("u,v,departure,arrival\na,b,1,2\nb,c,9,8\n").fails("info g", 2, "line 3");
}

#[test]
fn convert_keeps_connections_and_writes_dates_on_request() {
    let folder = with_file(PLAN);
    let expected = folder.json("reach g --from 5 --undirected")["arrivals"].clone();
    assert_eq!(expected, json!({"4": 30, "6": 30}));
    folder.stdout("convert g --undirected --output 0.tgb");
    for (from, to) in [("0.tgb", "1.json"), ("1.json", "2.csv"), ("2.csv", "3.tgb")] {
        folder.stdout(&format!("convert {from} --output {to}"));
        assert_eq!(
            folder.json(&format!("reach {to} --from 5"))["arrivals"],
            expected
        );
    }
    folder.write("dated.csv", "a,b,2024-01-31 10:00\n");
    let json = folder.stdout("convert dated.csv --iso-times --format json --output -");
    assert!(json.contains(r#""time": "2024-01-31T10:00:00Z""#), "{json}");
}

fn with_fixtures() -> Folder {
    let (folder, here) = (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
    for entry in fs::read_dir(here.join("tests/fixtures/v2"))
        .unwrap()
        .map(Result::unwrap)
    {
        fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
    }
    folder
}

/// These files were written once, and must never be regenerated.
#[test]
fn graphs_of_format_version_2_still_open() {
    let folder = with_fixtures();
    for name in ["timetable", "plan", "weighted"] {
        for format in ["csv", "json", "tgb"] {
            let text = folder.stdout(&format!("convert {name}.{format} --output -"));
            assert_eq!(text, folder.read(&format!("{name}.csv")), "{name}.{format}");
        }
    }
    let arrivals = |command: &str| folder.json(command)["arrivals"].clone();
    assert_eq!(
        arrivals("reach timetable.tgb --from a"),
        json!({"b": 29_100, "c": 29_100})
    );
    assert_eq!(
        arrivals("reach plan.tgb --from rover"),
        json!({"earth": 732.5, "orbiter": 10})
    );
}

#[test]
#[ignore = "needs the public data sets, in the folder TGRAPH_DATA"]
fn journeys_in_kuopio() {
    let folder = with_data("kuopio.zip");
    folder.stdout("convert data --date 2016-12-07 --bare --output day.tgb");
    let info = folder.json("info day.tgb");
    assert_eq!([&info["vertices"], &info["connections"]], [1_352, 36_998]);
    for (flags, key, expected) in [
        (
            "--from 201887 --start 28800",
            "arrivals",
            (1_175, 49_365_000),
        ),
        (
            "--from 201887 --start 28800 --max-wait 120",
            "arrivals",
            (951, 42_031_680),
        ),
        ("--to 201887", "departures", (1_280, 75_048_000)),
    ] {
        let result = folder.json(&format!("reach day.tgb {flags}"));
        let times = result[key].as_object().unwrap();
        let sum: i64 = times.values().filter_map(Value::as_i64).sum();
        assert_eq!((times.len(), sum), expected, "{flags}");
    }
}
