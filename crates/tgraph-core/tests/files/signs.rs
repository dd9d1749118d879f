//! Signs that a file means something else than it was read as, and files that only seem to have them.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tgraph_core::io::{Cells, ErrorKind, Reader};

use super::{assert_refused, dataset_with, lines, with_columns};

fn warnings(file: &str) -> String {
    dataset_with(&Reader::new(), file).1.warnings().join("\n")
}

#[test]
fn a_column_that_may_be_the_travel_time_is_named() {
    let with =
        |name: &str, value| warnings(&format!("u,v,t,{name}\na,b,1,{value}\nb,c,9,{value}\n"));
    for name in [
        "delay",
        "Latency (ms)",
        "one_way_delay",
        "flight_time",
        "trip_minutes",
        "lambda",
    ] {
        assert!(
            with(name, "3").contains(&format!("travel={name}")),
            "{name}"
        );
    }
    for name in [
        "weather_delay",
        "reply_lag",
        "flight",
        "trip",
        "cost",
        "run_id",
    ] {
        assert_eq!(with(name, "3"), "", "{name}");
    }
    for value in ["0", "-2", "yes"] {
        assert_eq!(with("delay", value), "", "{value}");
    }
    let timed = |first, second| {
        warnings(&format!(
            "u,v,start,end,duration\na,b,0,600,{first}\na,c,60,360,{second}\n"
        ))
    };
    assert!(timed(30, 100).contains("travel=duration"));
    for (first, second) in [(600, 300), (620, 320), (10, 5)] {
        assert_eq!(timed(first, second), "");
    }
    assert_eq!(warnings("u,v,departure,arrival,delay\na,b,1,5,2\n"), "");
}

/// Trips that run along a line of 12 stops in either direction, standing at each for `dwell`.
fn timetable(random: &mut ChaCha8Rng, trips: usize, dwell: i64) -> Vec<[i64; 4]> {
    let mut rows = Vec::new();
    for trip in 0..trips {
        let mut time = random.random_range(0..60_000);
        for stop in 0..11 {
            let [u, v] = if trip % 2 == 0 {
                [stop, stop + 1]
            } else {
                [11 - stop, 10 - stop]
            };
            let arrival = time + random.random_range(90..200);
            rows.push([u, v, time, arrival]);
            time = arrival + dwell;
        }
    }
    rows
}

fn is_taken_for_rides(rows: &[[i64; 4]]) -> bool {
    let body = lines(rows.len(), |row| {
        rows[row].map(|cell| cell.to_string()).join(",")
    });
    warnings(&format!("source,target,start,end\n{body}")).contains("departure,arrival")
}

#[test]
fn rides_are_told_from_contacts_that_follow_each_other_by_chance() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for (trips, dwell) in [(1, 0), (4, 30), (40, 0), (40, 30), (400, 0)] {
        let mut rows = timetable(random, trips, dwell);
        assert!(
            is_taken_for_rides(&rows),
            "{trips} trips in order, dwell {dwell}"
        );
        rows.sort_by_key(|row| row[2]);
        assert!(
            is_taken_for_rides(&rows),
            "{trips} trips by time, dwell {dwell}"
        );
    }
    assert!(is_taken_for_rides(&timetable(random, 400, 30)));

    // Contacts on a grid of times, from a few rows to so many that each is followed by another.
    for (count, vertices, times) in [
        (6, 4, 6),
        (15, 5, 8),
        (60, 5, 10),
        (500, 8, 12),
        (500, 40, 200),
    ] {
        for round in 0..8 {
            let mut contact = || {
                let u = random.random_range(0..vertices);
                let v = (u + random.random_range(1..vertices)) % vertices;
                let start = random.random_range(0..times);
                let [u, v] = if round % 2 == 0 {
                    [u.min(v), u.max(v)]
                } else {
                    [u, v]
                };
                [u, v, start, start + random.random_range(1..4)]
            };
            let mut rows: Vec<_> = (0..count).map(|_| contact()).collect();
            rows.sort_by_key(|row| row[round / 2]);
            assert!(!is_taken_for_rides(&rows), "{rows:?}");
        }
    }
    assert!(!is_taken_for_rides(&[[0, 1, 0, 5], [1, 2, 5, 9]]));
    assert!(!is_taken_for_rides(&[
        [0, 1, 1, 3],
        [1, 2, 4, 6],
        [2, 3, 7, 9]
    ]));
}

#[test]
fn rides_get_no_warning_once_their_meaning_is_stated() {
    let rows = "a,b,0,5\nb,c,5,9\nc,d,9,12\n";
    let file = format!("u,v,start,end\n{rows}");
    assert!(warnings(&file).contains("u,v,departure,arrival"));
    assert!(warnings("u,v,t,duration\na,b,0,5\nb,c,5,4\nc,d,9,3\n").contains("departure,travel"));
    for reader in [
        with_columns("u,v,start,end"),
        Reader::new().with_half_open(true),
    ] {
        assert!(dataset_with(&reader, &file).1.warnings().is_empty());
    }
    assert_eq!(warnings(&format!("tail,head,onset,terminus\n{rows}")), "");
}

#[test]
fn labels_that_a_spreadsheet_changed_are_told_from_those_that_were_written_so() {
    let is_warned = |labels: &[&str]| {
        let rows = lines(labels.len(), |row| format!("hub;{};{row}", labels[row]));
        warnings(&format!("u;v;t\n{rows}")).contains("spreadsheet")
    };
    for damaged in [
        &["7210.10", "7210.1"][..],
        &["1,23457E+17"],
        &["1.2345678901234568e+17"],
        &["123456789012345000", "987654321098765000"],
        &[
            "123456789012345680",
            "223456789012345660",
            "987654321098765400",
        ],
        &["9007199254740994.0"],
        &["02134", "2134"],
        &["TP53", "2-Sep"],
        &["#REF!"],
    ] {
        assert!(is_warned(damaged), "{damaged:?}");
    }
    for intact in [
        &["7210.10", "7210.11", "10.0.0.10", "10.0.0.1"][..],
        &["12e45678", "1e+05", "5+5"],
        &["123456789012345000", "987654321098765432"],
        &["123456789012345680"],
        &["1000000000000000000", "2000000000000000000"],
        &["07", "7", "02134"],
        &["1-Jan", "2-Jan"],
    ] {
        assert!(!is_warned(intact), "{intact:?}");
    }
}

#[test]
fn ids_held_as_large_floats_get_a_warning() {
    let warnings = |id: f64| {
        let ids = [id];
        let batch = [
            Cells::floats(&ids),
            Cells::floats(&[2.0]),
            Cells::integers(&[1]),
        ];
        let mut sink = Reader::new()
            .sink("table", &["u", "v", "t"], &batch)
            .unwrap();
        sink.push(&batch).unwrap();
        sink.finish().unwrap().1.warnings().join("\n")
    };
    assert!(warnings(2_f64.powi(53)).contains("2^53"));
    assert_eq!(warnings(2_f64.powi(53) - 1.0), "");
}

#[test]
fn a_refusal_first_offers_the_reading_that_keeps_the_row() {
    for (file, columns) in [
        ("t,u,v,duration\n1,a,b,5\n2,b,c,-1\n", "t,u,v"),
        ("u,v,start,end\na,b,1,5\nb,c,2,-1\n", "u,v,t"),
        ("u,v,start,end\na,b,1,5\nb,c,2,busy\n", "u,v,t"),
        (
            "u,v,start,end,travel\na,b,1,5,1\nb,c,2,6,-1\n",
            "u,v,start,end",
        ),
        ("u,v,departure,travel\na,b,1,5\nb,c,2,-1\n", "u,v,t"),
    ] {
        let advice = format!("--columns {columns}. To leave out such rows");
        assert_eq!(
            assert_refused(&Reader::new(), file, &advice).flag(),
            Some("--columns")
        );
        assert_eq!(dataset_with(&with_columns(columns), file).1.rows(), 2);
    }
}

#[test]
fn a_row_past_the_limit_on_columns_is_told_so() {
    for delimiter in [",", ";", "\t", " "] {
        let wide = |start: &str| {
            format!("{start} {}\n", vec!["x"; 4094].join(" ")).replace(' ', delimiter)
        };
        let narrow = "a b 1\n".replace(' ', delimiter);
        for (file, line) in [
            (wide("u v t") + &wide("a b 1"), 1),
            (wide("a b 1"), 1),
            (narrow + &wide("a b 1"), 2),
        ] {
            let error = assert_refused(&Reader::new(), file, "limit of 4096 columns");
            assert_eq!((error.kind(), error.line()), (ErrorKind::Limit, Some(line)));
        }
    }
}
