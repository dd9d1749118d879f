//! Reading and storing timetables: the flags for changing, what they refuse, and what `verify` needs.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::Folder;
use crate::passengers::with_feed;

const FEED: &str = "feed --date 2024-05-15";
const FLIGHTS: &str = "from,to,departure,arrival,trip\nA,B,8:00,9:00,x\nB,C,9:10,10:00,x\n\
                       B,D,9:20,10:00,y\nB,D,11:00,12:00,z\n";

fn arrivals(folder: &Folder, file_and_flags: &str) -> Value {
    folder.json(&format!("reach {file_and_flags} --from A --iso-times"))["arrivals"].take()
}

#[track_caller]
fn assert_tells(folder: &Folder, command: &str, words: &str) {
    let run = folder.run(command);
    assert!(
        run.status == Some(0) && run.stderr.contains(words),
        "{run:?}"
    );
}

#[test]
fn the_reading_line_names_the_rules_and_hints_at_missing_walks() {
    for (feed, flags, words) in [
        ("minimum", "", "; rules: 1 minimum time;"),
        (
            "route-ban",
            "",
            "1 ban, 1 of these for certain routes or trips",
        ),
        (
            "timed",
            "--change-time 2m",
            "2 timed transfers, a change time of 120",
        ),
        ("in-seat", "", "1 in-seat transfer"),
        ("pathway", "", "2 one-way pathways"),
        (
            "overnight",
            "",
            "1 trip on 2024-05-15, 1 more from earlier days; no rules",
        ),
        ("minimum", "--bare", "bare: changes take no time"),
        ("nearby", "", "give --walk 300"),
        (
            "nearby",
            "--walk 300 --walk-speed 1",
            "walks of up to 300 m at 1 m/s",
        ),
        ("nearby", "--walk 5", "--walk 5 adds no walk"),
        ("minimum", "--undirected", "read as with --bare"),
    ] {
        assert_tells(&with_feed(feed), &format!("info {FEED} {flags}"), words);
    }
    for (feed, flags) in [
        ("nearby", "--walk 300"),
        ("next-day", ""),
        ("pathway", ""),
        ("pathway", "--bare"),
    ] {
        let run = with_feed(feed).run(&format!("info {FEED} {flags}"));
        assert!(!run.stderr.contains("warning"), "{run:?}");
    }
}

#[test]
fn a_flag_is_refused_where_it_could_change_nothing() {
    let folder = with_feed("nearby");
    folder.write("flights.csv", FLIGHTS);
    folder.write("contacts.txt", "A B 1\n");
    folder.write("plan.csv", "u,v,start,end,travel\nA,B,1,5,2\n");
    folder.stdout(&format!("convert {FEED} --output day.tgb"));
    for (file, flags, words) in [
        (
            FEED,
            "--bare --change-time 60",
            "--change-time could change nothing",
        ),
        (FEED, "--bare --days 2", "--days could change nothing"),
        (FEED, "--bare --walk 300", "--walk could change nothing"),
        (
            FEED,
            "--undirected --walk 300",
            "--walk needs the feed's trips",
        ),
        (FEED, "--walk-speed 2", "give --walk too"),
        (FEED, "--walk -1", "not a number of metres"),
        (FEED, "--walk inf", "not a number of metres"),
        (FEED, "--walk 300 --walk-speed 0", "not a positive number"),
        (FEED, "--change-time -1", "must not be negative"),
        (FEED, "--change-time 1e30", "too long"),
        (FEED, "--days 0", "from 1 to 366"),
        ("day.tgb", "--days 2", "no GTFS feed"),
        ("flights.csv", "--walk 300", "needs the coordinates"),
        ("contacts.txt", "--change-time 5", "edges take no time"),
        ("contacts.txt", "--bare", "changes nothing here"),
        ("plan.csv", "--change-time 5", "open for a while"),
    ] {
        folder.fails(&format!("info {file} {flags}"), 2, words);
    }
}

#[test]
fn a_platform_stands_for_its_station() {
    let folder = with_feed("platforms");
    let from = |stop| folder.json(&format!("reach {FEED} --from {stop}"));
    assert_eq!(from("B1"), from("B"));
    let info = folder.json(&format!("info {FEED} --without B2"));
    assert_eq!(info["connections"], 0);
}

#[test]
fn reading_options_keep_the_rules() {
    let folder = with_feed("minimum");
    let more = |file: &str, rows: &str| folder.write(file, folder.read(file) + rows);
    more("feed/stops.txt", "D,Stop D,61,10,0,\n");
    more("feed/trips.txt", "r,d15,extra\n");
    more(
        "feed/stop_times.txt",
        "extra,08:00:00,08:00:00,A,1\nextra,09:00:00,09:00:00,D,2\n",
    );
    let at_c = |flags| arrivals(&folder, &format!("{FEED} {flags}"))["C"].take();
    assert_eq!(at_c("--bare"), "08:20:00");
    for flags in ["", "--without D", "--step 1m", "--start 08:00 --end 08:40"] {
        assert_eq!(at_c(flags), "08:40:00", "{flags}");
    }
    assert_eq!(at_c("--end 08:39"), Value::Null);
    folder.stdout(&format!("convert {FEED} --end 08:39 --output early.tgb"));
    assert_eq!(arrivals(&folder, "early.tgb"), json!({"B": "08:10:00"}));
}

#[test]
fn a_change_time_applies_between_the_trips_of_a_table() {
    let folder = Folder::new();
    folder.write("flights.csv", FLIGHTS);
    let at = |flags, stop: &str| arrivals(&folder, &format!("flights.csv {flags}"))[stop].take();
    assert_eq!(at("--change-time 20m", "D"), "10:00:00");
    for flags in ["--change-time 1201", "--step 10m --change-time 3"] {
        assert_eq!([at(flags, "C"), at(flags, "D")], ["10:00:00", "12:00:00"]);
    }
    let without_trips = "--columns u,v,departure,arrival --change-time 11m";
    assert_eq!(at(without_trips, "C"), Value::Null);
    let info = folder.json("info flights.csv --change-time 5m");
    assert_eq!([&info["trips"], &info["change_time"]], [3, 300]);
}

#[test]
fn connectivity_follows_the_rules() {
    let folder = Folder::new();
    let rows = "u,v,departure,arrival\nA,B,1,2\nC,B,1,2\nB,A,3,4\nB,C,3,4\n";
    folder.write("hub.csv", rows);
    for (change_time, is_connected) in [(1, true), (2, false)] {
        let info = folder.json(&format!(
            "info hub.csv --properties --change-time {change_time}"
        ));
        assert_eq!(info["temporally_connected"], is_connected);
    }
}

#[test]
fn a_result_says_how_it_is_to_be_verified() {
    for (feed, flags) in [
        ("minimum", ""),
        ("minimum", "--bare"),
        ("next-day", "--days 2 --change-time 5m"),
        ("nearby", "--walk 300 --walk-speed 2"),
    ] {
        let folder = with_feed(feed);
        folder.stdout(&format!(
            "reach {FEED} {flags} --from A --to C --output r.json"
        ));
        assert_eq!(folder.json("verify feed r.json")["valid"], true, "{flags}");
    }
}

#[test]
fn a_result_of_a_release_without_timetables_is_verified_as_bare() {
    let folder = with_feed("minimum");
    let released = r#"{"command":"reach","version":1,"from":"A","metric":"foremost","strict":false,"directed":true,"start":null,"end":null,"to":"C",
        "walk":[{"from":"A","to":"B","time":28800,"arrival":29400},
        {"from":"B","to":"C","time":29460,"arrival":30000}],
        "arrivals":{"B":29400,"C":30000},
        "input":{"columns":null,"step":null,"date":"2024-05-15"}}"#;
    folder.write("old.json", released);
    assert_eq!(folder.json("verify feed old.json")["valid"], true);
    folder.write(
        "new.json",
        released.replace("\"date\"", "\"bare\":false,\"date\""),
    );
    folder.fails("verify feed new.json", 1, "rejected");

    folder.stdout(&format!("convert {FEED} --output day.tgb"));
    folder.write("old.json", released.replace(",\"date\":\"2024-05-15\"", ""));
    assert_eq!(folder.json("verify day.tgb old.json")["valid"], true);
}

#[test]
fn stored_files_keep_the_rules_or_say_that_they_cannot() {
    let folder = with_feed("nearby");
    let walked = arrivals(&folder, &format!("{FEED} --walk 300"));
    assert_eq!(walked["C"], "08:25:00");
    for format in ["tgb", "json"] {
        let run = folder.run(&format!(
            "convert {FEED} --walk 300 --output walks.{format}"
        ));
        assert!(!run.stderr.contains("warning"), "{run:?}");
        assert_eq!(arrivals(&folder, &format!("walks.{format}")), walked);
        folder.stdout(&format!("convert {FEED} --output day.{format}"));
        assert_eq!(
            arrivals(&folder, &format!("day.{format} --walk 300")),
            walked
        );
    }
    for format in ["csv", "parquet"] {
        let convert = format!("convert walks.tgb --output day.{format}");
        assert_tells(&folder, &convert, "cannot hold the trips and the rules");
    }
}

/// These files were written once, and must never be regenerated.
#[test]
fn timetables_of_format_version_3_still_open() {
    let folder = Folder::new();
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v3");
    let json = fs::read_to_string(fixtures.join("rules.json")).unwrap();
    let stored: Value = serde_json::from_str(&json).unwrap();
    for name in ["rules.json", "rules.tgb"] {
        folder.write(name, fs::read(fixtures.join(name)).unwrap());
        let converted = folder.stdout(&format!("convert {name} --output - --format json"));
        assert_eq!(serde_json::from_str::<Value>(&converted).unwrap(), stored);
        assert_eq!(
            arrivals(&folder, name),
            json!({"B": "08:10:00", "C": "08:20:00", "D": "08:13:00", "E": "08:50:00"})
        );
    }
}

#[test]
fn a_time_limit_never_cuts_short_the_reading_of_the_rules() {
    let folder = with_feed("nearby");
    let question = format!("explore {FEED} --walk 300 --from A");
    folder.stdout(&format!("{question} --time-limit 0 --output round.json"));
    let verified = folder.json("verify feed round.json --time-limit 0");
    assert_eq!(verified["valid"], json!(true));
}
