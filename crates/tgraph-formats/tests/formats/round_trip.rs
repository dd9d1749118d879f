//! One graph reads back the same from text, Parquet, GEXF and a workbook.

use std::collections::HashSet;

use rand::RngExt;
use rand::seq::IndexedRandom;
use tgraph_core::io::{Reader, stored_rows};
use tgraph_core::{Clock, ClockUnit, ContactGraph, Dataset, Labels, TimeUnit};
use tgraph_formats::{Opener, write_parquet};

use crate::gexf::as_gexf;
use crate::parquet::as_parquet;
use crate::support::*;

const LABELS: [&str; 12] = [
    "1", "2", "30", "07", "-4", "1.50", "ann", "Zoë", "a, b", "\"q\"", "#7", "<&>",
];
const HEADERS: [&[&str]; 4] = [
    &["time"],
    &["start", "end"],
    &["departure", "arrival"],
    &["start", "end", "travel"],
];

/// A time of some kind, as text and as a cell of a sheet.
fn time(kind: u32, tick: i64) -> (String, String) {
    let plain = |text: String| (text.clone(), text);
    match kind {
        0 => plain(tick.to_string()),
        1 => plain((tick - (1 << 60)).to_string()),
        2 => plain(TimeUnit::new(2).unwrap().format((125 * tick - 700).into())),
        _ => {
            let (day, hour) = (1 + tick / 24, tick % 24);
            let serial = 45_351.0 + day as f64 + (hour as f64 + 0.5 / 3600.0) / 24.0;
            (
                format!("2024-03-{day:02}T{hour:02}:00:00.5"),
                format!("1:{serial}"),
            )
        }
    }
}

#[test]
fn every_format_agrees_with_text() {
    for seed in 0..300 {
        let mut random = tgraph_core::random::stream(seed, 0);
        let (header, kind) = (
            *HEADERS.choose(&mut random).unwrap(),
            random.random_range(0..4),
        );
        let mut text = format!("source,target,{}\n", header.join(","));
        let mut sheet = sheet_rows(&format!("'source|'target|'{}", header.join("|'")));
        for _ in 0..random.random_range(1..30) {
            let ends: Vec<_> = LABELS.sample(&mut random, 2).collect();
            let mut cells: Vec<_> = (ends.iter())
                .map(|end| {
                    (
                        format!("\"{}\"", end.replace('"', "\"\"")),
                        format!("'{end}"),
                    )
                })
                .collect();
            let start = random.random_range(0..40);
            let end = start + random.random_range(0..9);
            let times = [
                time(kind, start),
                time(kind, end),
                time(0, random.random_range(0..5)),
            ];
            cells.extend(times.into_iter().take(header.len()));
            let (fields, cells): (Vec<_>, Vec<_>) = cells.iter().map(|(a, b)| (&**a, &**b)).unzip();
            text += &(fields.join(",") + "\n");
            sheet += &sheet_row(&cells);
        }
        let expected = read(&text);
        assert_eq!(
            read(workbook(&[("S", &sheet)])),
            expected,
            "seed {seed}:\n{text}"
        );
        assert_eq!(
            read(as_parquet(&expected)),
            expected,
            "seed {seed}:\n{text}"
        );
        // GEXF has no kinds of graph, so intervals that are all single times come back as contacts.
        let edges = |dataset| {
            stored_rows(dataset)
                .map(|it| (it.edge, it.travel))
                .collect::<HashSet<_>>()
        };
        let again = read(as_gexf(&expected));
        assert_eq!(edges(&again), edges(&expected), "seed {seed}:\n{text}");
        assert_eq!(
            (again.labels(), again.unit()),
            (expected.labels(), expected.unit())
        );
    }
}

#[test]
fn parquet_and_gexf_keep_what_rows_cannot_say() {
    let with = |reader: Reader, text| read_with(&Opener::new(reader), text).unwrap().0;
    let lonely = r#"{"vertices": ["a", "b", "alone"], "contacts": [["b", "a", 1.5]]}"#;
    let dated = || read("a b 2024-01-31T10:00:00\nb c 2024-01-31T11:00:00");
    let empty = ContactGraph::new(2, Vec::new()).unwrap();
    for dataset in [
        read(lonely),
        read(lonely)
            .with_titles(vec!["Ann".into(), "Nobody".into(), String::new()])
            .unwrap(),
        read(lonely).with_clock(Clock::Counts(ClockUnit::Minute)),
        read("a b 1\nb c 2").with_clock(Clock::ServiceDay),
        read("0 -4 1\n9223372036854775807 0 2"),
        read("0 -0 1"),
        read("7 +7 1"),
        read("a b 9.000000000000000001\nb c -9"),
        read("a b 9000000000000000000").with_clock(Clock::Dates),
        read("u,v,start,end,travel\na,b,2024-01-31,2024-02-01,0.5"),
        dated().with_zone("Asia/Tokyo".parse().unwrap()),
        (dated().with_zone("Asia/Tokyo".parse().unwrap()))
            .coarsened(86_400.try_into().unwrap())
            .unwrap(),
        read("a b 8:00:00").with_service_start(Some(1_700_000_000)),
        dated().coarsened(60.try_into().unwrap()).unwrap(),
        with(
            Reader::new().with_undirected(true),
            "u,v,departure,arrival\nb,a,1,2",
        ),
        with(
            Reader::new().with_weights(true),
            "u,v,t,weight\nb,a,1,2.5\na,c,1,-1",
        ),
        Dataset::new(empty, Labels::numbered(2), TimeUnit::default()).unwrap(),
    ] {
        assert_eq!(read(as_parquet(&dataset)), dataset);
        assert_eq!(read(as_gexf(&dataset)), dataset);
    }
}

#[test]
fn what_would_not_read_back_is_not_written() {
    let mut labels = Labels::numbered(1);
    labels.intern("");
    let graph = ContactGraph::from_triples([(0, 1, 5)]).unwrap();
    let mut file = Vec::new();
    let error = write_parquet(
        &mut file,
        &Dataset::new(graph, labels, TimeUnit::default()).unwrap(),
    );
    assert_eq!(
        (error.unwrap_err().kind(), file.len()),
        (std::io::ErrorKind::InvalidInput, 0)
    );
}
