//! Damaged files of every format: no panic, no hang, and no memory past the limit.

#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "formats/feeds.rs"]
mod feeds;
#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "formats/support.rs"]
mod support;

use std::panic::{AssertUnwindSafe, catch_unwind};

use peak_alloc::PeakAlloc;
use rand::RngExt;
use rand::seq::IndexedRandom;
use tgraph_core::io::{Format, Reader, Writer};
use tgraph_core::random::{Stream, stream};
use tgraph_core::timetable::{Query, Walking};
use tgraph_core::{Budget, Dataset, Vertex};
use tgraph_formats::Opener;

use feeds::{DAY, Feed};
use support::*;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

const LIMIT: u64 = 32 << 20;
const ROUNDS: u64 = 140;
/// The first sizes that a file states lie within these.
const HEADER_BYTES: u64 = 24;

/// Extremes as bytes, as varints and as text.
const INSERTS: [&[u8]; 12] = [
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\xfe\xff\xff\x1f",
    b"\xfe\xff\xff\xff\xff\xff\xff\xff\xff\x01",
    b"4294967295",
    b"9999",
    b"-1e308",
    b"\"",
    b",",
    b"\n",
    b"<row>",
];

fn mutated(file: &[u8], random: &mut Stream) -> Vec<u8> {
    let mut file = file.to_vec();
    for _ in 0..random.random_range(1..4) {
        if file.is_empty() {
            break;
        }
        let at = random.random_range(0..file.len());
        let near = (at + random.random_range(1..9)).min(file.len());
        let insert = *INSERTS.choose(random).unwrap();
        match random.random_range(0..12) {
            0..4 => file[at] ^= 1 << random.random_range(0..8),
            4..6 => file[at] = random.random(),
            6..9 => file[at..]
                .iter_mut()
                .zip(insert)
                .for_each(|(old, new)| *old = *new),
            9 => drop(file.splice(at..at, insert.iter().copied())),
            10 => drop(file.drain(at..near)),
            _ => file.copy_within(at..near, random.random_range(0..=at)),
        }
    }
    file
}

/// Makes the varint that starts `at` huge. Chance seldom does that and leaves the rest sound.
fn inflated(file: &[u8], at: usize) -> Vec<u8> {
    let length = 1 + file[at..].iter().take_while(|&&byte| byte >= 0x80).count();
    [&file[..at], b"\xfe\xff\xff\x7f", &file[at + length..]].concat()
}

/// From a seed and its random stream.
type Maker = dyn Fn(u64, &mut Stream) -> Vec<u8>;

struct Case {
    name: String,
    opener: Opener,
    make: Box<Maker>,
}

fn reader() -> Reader {
    Reader::new().with_budget(Budget::new().with_memory_limit(LIMIT))
}

fn whole(name: &str, opener: Opener, file: Vec<u8>) -> Case {
    read_with(&opener, &file).unwrap();
    let make = Box::new(move |seed, random: &mut Stream| match seed {
        0..HEADER_BYTES => inflated(&file, seed as usize),
        _ => mutated(&file, random),
    });
    Case {
        name: name.into(),
        opener,
        make,
    }
}

/// One member is changed before it is packed, so that no checksum shields its parser.
fn within_archive(name: &str, opener: Opener, members: Vec<(String, String)>) -> Case {
    read_with(&opener, zipped(&members)).unwrap();
    let make = Box::new(move |_, random: &mut Stream| {
        let chosen = &members.choose(random).unwrap().0;
        let changed = members.iter().map(|(name, text)| {
            (
                name,
                if name == chosen {
                    mutated(text.as_bytes(), random)
                } else {
                    text.clone().into()
                },
            )
        });
        zipped(&changed.collect::<Vec<_>>())
    });
    Case {
        name: name.into(),
        opener,
        make,
    }
}

/// Only the timetable is changed, and the binary format's checksums are then made anew.
fn stored_timetables(dataset: &Dataset) -> [Case; 2] {
    let stored = |dataset: &Dataset, format| {
        let mut file = Vec::new();
        Writer::new(format).write(&mut file, dataset).unwrap();
        file
    };
    let mut bare = dataset.clone();
    bare.take_timetable();
    [Format::Json, Format::Binary].map(|format| {
        let file = stored(dataset, format);
        // The timetable comes last, just before the four bytes that close either format.
        let start = stored(&bare, format).len() - 4;
        let make = Box::new(move |_, random: &mut Stream| {
            let (before, timetable) = file.split_at(start);
            let damaged = [before, &mutated(timetable, random)].concat();
            if format == Format::Binary {
                resealed(damaged)
            } else {
                damaged
            }
        });
        Case {
            name: format!("a timetable in {format:?}"),
            opener: Opener::new(reader()),
            make,
        }
    })
}

fn resealed(mut file: Vec<u8>) -> Vec<u8> {
    const HEADER: usize = HEADER_BYTES as usize;
    let end = file.len() - 4;
    file[12..20].copy_from_slice(&((end - HEADER) as u64).to_le_bytes());
    for (summed, place) in [(0..20, 20), (HEADER..end, end)] {
        let checksum = crc32fast::hash(&file[summed]).to_le_bytes();
        file[place..place + 4].copy_from_slice(&checksum);
    }
    file
}

fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    let mut names: Vec<_> = std::fs::read_dir(fixture_path(""))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    for name in names {
        if !["make.py", "types.parquet", "calls.csv", "version-1.csv"].contains(&&*name) {
            cases.push(whole(&name, Opener::new(reader()), fixture(&name)));
        }
    }
    for columns in [
        "u=uuid,v=b,t=wide",
        "u=uint64,v=truth,t=nanos,travel=lasts",
        "u=uint32,v=bytes,start=int8,end=until",
    ] {
        let opener = Opener::new(reader().with_columns(columns.parse().unwrap()));
        cases.push(whole(columns, opener, fixture("types.parquet")));
    }

    for name in [
        "interval.parquet",
        "far-date.parquet",
        "period.parquet",
        "range-index.parquet",
        "wide-ids.parquet",
        "frame.feather",
        "spells.gexf",
        "plan.ionrc",
    ] {
        let file = std::fs::read(case_path(name)).unwrap();
        cases.push(whole(name, Opener::new(reader()), file));
    }
    cases.push(whole(
        "GEXF",
        Opener::new(reader().with_weights(true)),
        RICH_GEXF.into(),
    ));
    let days = [
        ("d=1/a.csv", "u,v,t\n\"a,\",b,1\n"),
        ("d=%32/a.csv", "# c\nt,v,u\n2,c,b\n"),
    ];
    cases.push(whole("tar", Opener::new(reader()), tarred(&days)));
    let days = days.map(|(name, text)| (name.to_owned(), text.to_owned()));
    cases.push(within_archive(
        "parts",
        Opener::new(reader()),
        days.to_vec(),
    ));
    cases.push(whole(
        "long zstd",
        Opener::new(reader()),
        with_long_window(&fixture("calls.csv")),
    ));

    let rows = sheet_rows("'u|'v|'t;'a|7|1:45351.5;'b|'c|2:45352")
        + r#"<row r="9"><c r="A9" t="s"><v>0</v></c><c r="B9"><v>1.5</v></c><c s="1"><v>9</v></c></row>"#;
    let rows =
        rows + r#"<row><c><f>1</f><v>7</v></c><c><v>8</v></c></row><mergeCell ref="C9:D10"/>"#;
    let parts = workbook_parts(&[("S", &rows)], "<si><t>x_x0041_&#235;</t></si>");
    cases.push(within_archive("xlsx", Opener::new(reader()), parts));
    cases.push(within_archive(
        "ods",
        Opener::new(reader()),
        open_document(OPEN_ROWS),
    ));

    let feed =
        Feed::with_calls("T,8:00:00,8:00:00,A,1;T,,,B,2,1,0;T,8:20:00,8:21:00,C,3;T,25:00:00,,D,4")
            .with(
                "stops.txt",
                "stop_id,parent_station,stop_lat,stop_lon;A,E;B,,60,10;C,,60.001,10;D,;E,;F,E",
            )
            .with(
                "calendar_dates.txt",
                "service_id,date,exception_type;week,20240516,2",
            )
            .with(
                "frequencies.txt",
                "trip_id,start_time,end_time,headway_secs;T,6:00:00,7:00:00,900",
            )
            .with(
                "transfers.txt",
                "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,\
                 from_trip_id,to_trip_id;D,A,2,60;B,B,3,,R;C,E,1,,,T;,,4,,,T,T",
            )
            .with(
                "pathways.txt",
                "from_stop_id,to_stop_id,is_bidirectional,length;A,F,1,30.5",
            )
            .with("routes.txt", "route_id,route_short_name;R,9")
            .with("agency.txt", "agency_timezone;Europe/Oslo");
    cases.push(whole("zip", feeds::on(DAY, reader()), feed.zipped()));
    for skips in [false, true] {
        let opener = feeds::on(DAY, reader().with_skip_bad_rows(skips));
        cases.push(within_archive("gtfs", opener, feed.files("")));
    }
    let (dataset, _) = feed.read_on(DAY).unwrap();
    let dataset = dataset.with_changes(Some(60), Some(Walking::new(300.0)), &Budget::new());
    cases.extend(stored_timetables(&dataset.unwrap()));
    cases
}

/// A timetable that was accepted must also be safe to search.
fn ride(dataset: &Dataset) {
    if let Some(timetable) = dataset.timetable().filter(|it| it.station_count() > 0) {
        let budget = reader().budget().holding(dataset.bytes());
        for query in [
            Query::from_sources([Vertex::new(0)]),
            Query::to_target(Vertex::new(0)),
        ] {
            drop(timetable.search(&query, &budget));
        }
    }
}

#[test]
fn damage_gives_an_answer_or_an_error_within_the_memory_limit() {
    let rounds = std::env::var("TGRAPH_MUTATIONS").map_or(ROUNDS, |rounds| rounds.parse().unwrap());
    for (index, Case { name, opener, make }) in (0..).zip(cases()) {
        let mut refusals = 0;
        for seed in 0..rounds {
            let file = make(seed, &mut stream(seed, index));
            let before = MEMORY.current_usage();
            MEMORY.reset_peak_usage();
            let read = || read_with(&opener, &file).map(|(dataset, _)| ride(&dataset));
            let outcome = catch_unwind(AssertUnwindSafe(|| read().is_err()));
            refusals += u64::from(outcome.unwrap_or_else(|_| panic!("{name}, seed {seed}")));
            let used = MEMORY.peak_usage().saturating_sub(before) as u64;
            assert!(used <= LIMIT, "{name}, seed {seed}: {used} bytes");
        }
        assert!(
            refusals > 0,
            "{name} was never damaged enough to be refused"
        );
    }
}
