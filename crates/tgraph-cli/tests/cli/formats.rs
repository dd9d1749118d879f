//! Parquet, workbooks, archives and GTFS feeds, through the command.

use std::fs::{self, File};
use std::path::Path;

use serde_json::{Value, json};

use crate::Folder;

fn with_fixtures() -> Folder {
    let folder = Folder::new();
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tgraph-formats/tests/fixtures");
    for entry in fs::read_dir(fixtures).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
    }
    folder
}

/// A bus from the Abbey to the Dock, and a walk from there to the Café.
fn with_feed() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("feed")).unwrap();
    for (name, rows) in [
        (
            "stops",
            "stop_id,stop_name;A,Abbey;B1,Bridge;B2,Bridge;C,Café;D,Dock Gate",
        ),
        (
            "calendar_dates",
            "service_id,date,exception_type;S,20240515,1;S,20240517,1",
        ),
        ("trips", "trip_id,service_id;T,S"),
        (
            "stop_times",
            "trip_id,stop_sequence,stop_id,arrival_time,departure_time;T,1,A,23:50:00,23:50:00;\
             T,2,B1,,;T,3,B2,24:00:00,24:00:00;T,4,D,24:10:00,24:10:00",
        ),
        (
            "transfers",
            "from_stop_id,to_stop_id,transfer_type,min_transfer_time;D,C,2,300",
        ),
    ] {
        folder.write(&format!("feed/{name}.txt"), rows.replace(';', "\n"));
    }
    folder
}

#[test]
fn every_format_gives_the_same_answer_from_a_path_and_from_standard_input() {
    let folder = with_fixtures();
    let expected = folder.json("reach calls.csv --from ann");
    for name in [
        "calls.csv.zst",
        "calls.csv.xz",
        "calls.csv.bz2",
        "polars.parquet",
        "openpyxl.xlsx",
        "xlwt.xls",
    ] {
        assert_eq!(
            folder.json(&format!("reach {name} --from ann")),
            expected,
            "{name}"
        );
        let mut command = folder.command("reach - --from ann --json");
        let output = command
            .stdin(File::open(folder.path(name)).unwrap())
            .output()
            .unwrap();
        assert_eq!(
            serde_json::from_slice::<Value>(&output.stdout).unwrap(),
            expected,
            "{name}"
        );
    }
}

#[test]
fn the_chosen_table_is_saved_for_verify() {
    let folder = with_fixtures();
    let result = folder.json("reach xlwt.xls --table Numbers --from 1 --output r.json");
    assert_eq!(
        (&result["input"]["table"], &result["arrivals"]["3"]),
        (&json!("Numbers"), &json!(1.25))
    );
    assert_eq!(folder.json("verify xlwt.xls r.json")["valid"], true);
    assert_ne!(
        folder.run("verify xlwt.xls r.json --table Calls").status,
        Some(0)
    );
    folder.fails(
        "info xlwt.xls --table May",
        2,
        "`Notes`, `Calls`, `Numbers`",
    );
}

#[test]
fn graphs_and_nothing_else_are_written_as_parquet() {
    let folder = Folder::new();
    let generate = "generate bursty --vertices 20 --contacts 200 --output";
    let text = folder.stdout(&format!("{generate} -"));
    folder.stdout(&format!("{generate} g.parquet"));
    folder.stdout("convert g.parquet --output g.out --format parquet");
    folder.stdout("convert g.out --output g.parquet.gz");
    for name in ["g.parquet", "g.out", "g.parquet.gz"] {
        let run = folder.run(&format!("convert {name} --output -"));
        assert!(
            run.stdout == text && run.stderr.contains("Parquet"),
            "{run:?}"
        );
    }

    folder.write("m.csv", "source,target,p\na,b,0.5\n");
    folder.fails(
        "convert m.csv --output m.parquet",
        2,
        "Parquet holds only graphs",
    );
    assert!(!folder.path("m.parquet").exists());
}

#[test]
fn a_name_that_promises_another_format_is_refused_before_the_input_is_read() {
    let folder = Folder::new();
    for (command, name, format) in [
        ("convert absent.csv --output", "x.graphml", "GraphML"),
        ("convert absent.csv --output", "x.csv.zst", "zstd"),
        ("convert absent.csv --output", "x.jsonl", "JSON Lines"),
        ("cover absent.csv --output", "x.LP.gz", "the LP format"),
        ("cover absent.csv --output", "x.geojson", "GeoJSON"),
        ("info absent.csv --output", "x.parquet", "Parquet"),
        ("fit absent.csv --output", "x.xlsx", "a workbook"),
        (
            "policy absent.csv --from a --to b --save-policy",
            "x.csv",
            "CSV",
        ),
        (
            "generate bursty --vertices 9 --contacts 9 --output",
            "x.gml",
            "GML",
        ),
    ] {
        let refusal = format!("not available as {format}");
        folder.fails(&format!("{command} {name}"), 2, &refusal);
        assert!(!folder.path(name).exists());
    }
}

#[test]
fn a_name_gets_the_format_that_it_promises() {
    let folder = Folder::new();
    let written = |command: &str, name: &str| {
        folder.stdout(&format!("{command} --output {name}"));
        std::fs::read_to_string(folder.path(name)).unwrap()
    };
    let graph = "source,target,time\n\"a,\"\"1\",b,1\n";
    folder.write("g.csv", graph);
    assert_eq!(written("convert g.csv", "g.txt"), graph);
    assert_eq!(
        written("convert g.csv", "g.tsv"),
        "source\ttarget\ttime\n\"a,\"\"1\"\tb\t1\n"
    );
    assert!(written("info g.csv", "r.tsv").starts_with("key\tvalue\n"));
    for name in ["r.txt", "r.jsonl", "r"] {
        assert!(written("info g.csv", name).starts_with('{'));
    }
    assert!(written("fit g.csv --memory 0", "m.csv").starts_with("source,target,p"));

    // The comments that hold a graph's step are JSON, and keep their commas.
    let stepped = written("convert g.csv --step 5", "stepped.csv");
    written("convert stepped.csv", "stepped.tsv");
    assert_eq!(folder.stdout("convert stepped.tsv --output -"), stepped);

    let overruled = folder.run("convert g.csv --output g.xlsx --format json");
    assert!(
        overruled.stderr.contains("suggests a workbook"),
        "{overruled:?}"
    );
}

#[test]
fn a_feed_is_read_for_a_date_and_its_stops_have_names() {
    let folder = with_feed();
    folder.fails("info feed", 2, "covers 2024-05-15 to 2024-05-17");
    folder.fails(
        "info feed --date 2024-05-16 --bare",
        2,
        "--date 2024-05-15 or --date 2024-05-17",
    );
    folder.fails("info feed --date 15.5.2024", 2, "YYYY-MM-DD");

    let reach = "reach feed --date 2024-05-15 --start 23:00 --from";
    let result = folder.json(&format!("{reach} abbey --output r.json"));
    assert_eq!(
        result["arrivals"],
        json!({"B1": 86_100, "B2": 86_400, "D": 87_000, "C": 87_300})
    );
    assert_eq!(
        (&result["from"], &result["input"]["date"]),
        (&json!("A"), &json!("2024-05-15"))
    );
    assert_eq!(folder.json("verify feed r.json")["valid"], true);

    let summary = folder.stdout(&format!("{reach} A --to CAFÉ"));
    assert!(
        summary.contains("Dock Gate") && summary.contains("24:15"),
        "{summary}"
    );
    folder.fails(
        &format!("{reach} Bridge"),
        2,
        r#"give one by its id: "B1", "B2""#,
    );
    folder.fails(
        &format!("{reach} Gate"),
        2,
        r#"the nearest names are "Dock Gate""#,
    );
}

#[test]
fn a_converted_feed_keeps_its_names_and_its_own_files_are_safe() {
    let folder = with_feed();
    let expected = folder.stdout("reach feed --date 2024-05-15 --from Abbey --to Café");
    let converted = |name: &str| {
        folder.stdout(&format!("convert feed --date 2024-05-15 --output {name}"));
        folder.stdout(&format!("reach {name} --from Abbey --to Café"))
    };
    for name in ["day.tgb", "day.json"] {
        assert_eq!(converted(name), expected);
    }
    // These hold the connections but not the trips, so they give a walk in place of an itinerary.
    let walk = converted("day.csv");
    assert!(
        walk.contains("Dock Gate (D) -> Café (C) at 24:10:00, arriving 24:15:00"),
        "{walk}"
    );
    for name in ["day.parquet", "day.gexf"] {
        assert_eq!(converted(name), walk);
    }
    folder.fails(
        "convert feed --date 2024-05-15 --output feed/stops.txt",
        2,
        "it is the input",
    );
}

#[test]
fn a_file_of_an_input_folder_is_never_replaced() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("days/may")).unwrap();
    folder.write("days/may/1.csv", "u,v,t\na,b,1\n");
    folder.fails(
        "convert days --output days/may/1.csv",
        2,
        "it is in the input folder",
    );
    assert_eq!(folder.read("days/may/1.csv"), "u,v,t\na,b,1\n");
}
