//! `reach` by a timetable's rules, and its questions about changes, profiles and pairs.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::Folder;
use crate::public_data::with_data;

/// A folder that holds one of the small feeds as `feed`.
pub(crate) fn with_feed(name: &str) -> Folder {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/feeds");
    let folder = Folder::new();
    fs::create_dir(folder.path("feed")).unwrap();
    for entry in fs::read_dir(source.join(name)).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path("feed").join(entry.file_name())).unwrap();
    }
    folder
}

#[test]
fn each_rule_decides_an_arrival() {
    let feeds = [
        ("minimum", "", Some("08:40:00")),
        ("platforms", "", Some("08:40:00")),
        ("pathway", "", Some("08:40:00")),
        ("route-ban", "", Some("08:40:00")),
        ("ban", "", None),
        ("timed", "", None),
        ("aboard", "", Some("08:20:00")),
        ("route-walk", "", Some("08:20:00")),
        ("in-seat", "", Some("08:20:00")),
        ("overnight", "", Some("00:40:00")),
        ("next-day", "--days 2", Some("30:20:00")),
        ("nearby", "--walk 300", Some("08:25:00")),
    ];
    for (name, flags, expected) in feeds {
        let folder = with_feed(name);
        let reach = format!("reach feed --date 2024-05-15 --iso-times {flags} --to C");
        let result = folder.json(&format!("{reach} --from A"));
        assert_eq!(result["arrivals"]["C"].as_str(), expected, "{name}");
        let last_leg = result["legs"].as_array().and_then(|legs| legs.last());
        assert_eq!(last_leg.and_then(|leg| leg["arrival"].as_str()), expected);
        let backward = folder.json(&format!("{reach} --metric foremost"));
        assert_eq!(backward["arrivals"]["A"].as_str(), expected, "{name}");
    }
}

#[test]
fn time_aboard_is_no_wait_and_staying_seated_no_change() {
    let flags = "--date 2024-05-15 --from A --to C --max-wait 0 --max-changes 0 --metric changes";
    let result = with_feed("in-seat").json(&format!("reach feed {flags}"));
    assert_eq!(result["changes"], json!({"C": 0}));
    assert_eq!(result["max_changes"], 0);
    assert_eq!(result["legs"][1]["in_seat"], true);
    with_feed("minimum").fails(
        &format!("reach feed {flags} --bare"),
        2,
        "--bare leaves out",
    );
}

/// From a to c: slow and direct, or quick with a change, and one flight that both beat.
fn flights() -> Folder {
    let folder = Folder::new();
    let rows = "from,to,departure,arrival,trip;a,c,100,400,slow;a,b,100,150,x;b,c,200,250,y;\
                a,c,90,400,worse;a,b,500,550,through;b,c,560,600,through;";
    folder.write("g.csv", rows.replace(';', "\n"));
    folder
}

#[test]
fn a_profile_lists_the_journeys_that_no_other_beats() {
    let folder = flights();
    let profile = |flags| folder.stdout(&format!("reach g.csv --from a --to c --profile {flags}"));
    folder.stdout("reach g.csv --from a --to c --profile -o p.csv");
    let expected = "departure,arrival,changes\n100,250,1\n100,400,0\n500,600,0\n";
    assert_eq!(folder.read("p.csv"), expected);
    assert!(profile("").starts_with("a has 3 unbeaten journeys to c"));
    assert!(profile("--change-time 60").starts_with("a has 2 "));
    assert!(profile("--max-changes 0 --end 500").starts_with("a has 1 "));
    let result = folder.json("reach g.csv --from a --to c --profile --start 101");
    assert_eq!(result["profile"][0]["legs"][0]["trip"], "through");
    let counts = folder.json("reach g.csv --all --end 300 --max-changes 0");
    assert_eq!(counts["reachable"], json!({"a": 1, "b": 1, "c": 0}));
}

#[test]
fn without_trips_each_edge_is_a_ride() {
    let folder = Folder::with_rows("a b 1; b c 1; c d 2; d a 5");
    let changes = |flags| {
        folder.json(&format!("reach g.txt --from a --metric changes {flags}"))["changes"].take()
    };
    assert_eq!(changes(""), json!({"b": 0, "d": 0}));
    assert_eq!(changes("--non-strict"), json!({"b": 0, "c": 1, "d": 0}));
    assert_eq!(
        changes("--non-strict --directed"),
        json!({"b": 0, "c": 1, "d": 2})
    );
    assert_eq!(
        changes("--non-strict --directed --max-wait 0"),
        json!({"b": 0, "c": 1})
    );
    let limited = folder.json("reach g.txt --from a --to d --non-strict --max-changes 1");
    assert_eq!(
        limited["walk"],
        json!([{"from": "a", "to": "d", "time": 5}])
    );
    Folder::with_corpus().fails(
        "reach satellites.csv --all --max-changes 1",
        2,
        "any time of a window",
    );
}

#[test]
fn pairs_are_the_values_from_each_source() {
    let intervals = Folder::new();
    intervals.write("g.csv", "u,v,start,end\na,b,1,3\nb,c,2,900\nc,a,950,960\n");
    for folder in [flights(), intervals] {
        for (metric, key) in [
            ("foremost", "arrivals"),
            ("latest", "departures"),
            ("fastest", "durations"),
            ("hops", "hops"),
            ("changes", "changes"),
        ] {
            let reach = format!("reach g.csv --metric {metric}");
            let matrix = folder.json(&format!("{reach} --pairs"))["pairs"][key].take();
            let mut expected = vec!["from,to,value".to_owned()];
            for from in ["a", "b", "c"] {
                let values = folder.json(&format!("{reach} --from {from}"))[key].take();
                assert_eq!(matrix.get(from).unwrap_or(&json!({})), &values);
                let values = values.as_object().unwrap().iter();
                expected.extend(values.map(|(to, value)| format!("{from},{to},{value}")));
            }
            let lines = |ends: &str| {
                let table = folder.stdout(&format!("{reach} --pairs {ends}"));
                let mut lines: Vec<_> = table.lines().map(str::to_owned).collect();
                lines[1..].sort();
                lines
            };
            assert_eq!(lines(""), expected);
            expected.retain(|line| line.contains(",c,") || line.starts_with("from"));
            assert_eq!(lines("--to c"), expected);
            expected.retain(|line| !line.starts_with('a'));
            assert_eq!(lines("--from b --to c"), expected);
        }
    }
}

#[test]
fn pairs_are_written_whole_or_not_at_all() {
    let folder = flights();
    folder.stdout("reach g.csv --pairs --from b -o p.tsv");
    let written = "from\tto\tvalue\nb\tc\t250\n";
    assert_eq!(folder.read("p.tsv"), written);
    folder.fails("reach g.csv --pairs --from nowhere -o p.tsv", 2, "nowhere");
    assert_eq!(folder.read("p.tsv"), written);
    let summary = folder.stdout("reach g.csv --pairs -o p.json");
    assert!(
        summary.starts_with("3 ordered pairs with a journey"),
        "{summary}"
    );
}

#[test]
fn flags_that_do_not_go_together_are_refused() {
    let folder = flights();
    for (flags, message) in [
        ("--all --metric hops", "--all does not go with --metric"),
        ("--all --pairs", "--all does not go with --pairs"),
        ("--all --profile", "--profile needs both"),
        ("--from a --profile", "--profile needs both"),
        (
            "--from a --to c --profile --pairs",
            "does not go with --profile",
        ),
        (
            "--from a --to c --profile --metric hops",
            "does not go with --metric",
        ),
    ] {
        folder.fails(&format!("reach g.csv {flags}"), 2, message);
    }
}

/// Asserts how many other stations with a trip are reached, and the sum of their values.
fn check_sums(feed: &str, reading: &str, source: &str, queries: &[(&str, &str, usize, i64)]) {
    let folder = with_data(feed);
    folder.stdout(&format!("convert data {reading} --output day.tgb"));
    let day = folder.path("day.tgb");
    let reader = tgraph_api::tgraph_core::io::Reader::new();
    let (dataset, _) = reader.open_path(day).unwrap().dataset().unwrap();
    let timetable = dataset.timetable().unwrap();
    let mut has_trip = vec![false; timetable.station_count()];
    for call in timetable
        .calls()
        .iter()
        .filter(|it| it.may_board || it.may_alight)
    {
        has_trip[timetable.station_of(call.stop).index()] = true;
    }
    for &(flags, key, count, sum) in queries {
        let result = folder.json(&format!("reach day.tgb --from {source} {flags}"));
        let values: Vec<_> = (result[key].as_object().unwrap().iter())
            .filter(|(label, _)| has_trip[dataset.labels().vertex(label).unwrap().index()])
            .filter_map(|(_, value)| Value::as_i64(value))
            .collect();
        assert_eq!((values.len(), values.iter().sum()), (count, sum), "{flags}");
    }
}

#[test]
#[ignore = "needs the public data sets, in the folder TGRAPH_DATA"]
fn reference_sums() {
    let new_york = [
        ("--start 28800", "arrivals", 399, 12_339_960),
        ("--start 600", "arrivals", 399, 1_662_930),
        ("--start 28800 --max-changes 0", "arrivals", 262, 8_129_490),
        ("--start 28800 --metric changes", "changes", 399, 137),
    ];
    check_sums("nyc_subway.zip", "--date 2018-07-11", "127", &new_york);
    let kuopio = [
        (
            "--start 28800 --change-time 120",
            "arrivals",
            1_122,
            46_668_840,
        ),
        ("--start 28800 --walk 300", "arrivals", 1_291, 53_108_866),
    ];
    check_sums("kuopio.zip", "--date 2016-12-07", "201887", &kuopio);
}
