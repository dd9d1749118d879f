//! Local times, and steps that follow a zone's clocks.

use std::num::NonZeroU64;

use tgraph_core::io::{Cells, ErrorKind, Format, Reader, Writer};
use tgraph_core::{Clock, ClockUnit, Dataset, Steps, TimeUnit, Zone};

use super::{assert_reads, assert_refused, dataset_with, lines, shown};

const HOUR: i128 = 3_600;
const DAY: i128 = 86_400;

fn zone(name: &str) -> Zone {
    name.parse().unwrap()
}

fn new_york() -> Reader {
    Reader::new().with_timezone(zone("America/New_York"))
}

fn instant(date: &str) -> i128 {
    Reader::new().parse_time(date).unwrap().floor(0)
}

fn steps(name: &str, seconds: i128) -> Steps {
    let unit = TimeUnit::default().with_step(NonZeroU64::new(seconds as u64));
    Steps::new(unit, Clock::Dates, zone(name))
}

fn written(dataset: &Dataset, format: Format) -> Vec<u8> {
    let mut file = Vec::new();
    Writer::new(format).write(&mut file, dataset).unwrap();
    file
}

#[test]
fn a_ride_across_a_change_of_the_clocks_takes_its_real_time() {
    for (day, left, arrived, utc) in [
        ("2024-03-10", "01:50", "03:10", "06:50"),
        ("2023-11-05", "01:50", "01:10", "05:50"),
        ("2023-11-05", "01:10", "01:30", "05:10"),
    ] {
        let ride = format!("a>b@{}+1200", instant(&format!("{day} {utc}")));
        for file in [
            format!("from,to,departure,arrival\na,b,{day} {left}:00,{day} {arrived}:00\n\n\n\n\n"),
            format!("from,to,departure,arrival\na,b,{day} {left},{day} {arrived}\n"),
            format!("from,to,date,departure,arrival\na,b,{day},{left},{arrived}\n"),
            format!("from,to,departure,travel\na,b,{day} {left},0:20:00\n"),
        ] {
            assert_reads(&new_york(), file, &ride, "");
        }
    }
}

#[test]
fn an_end_in_the_repeated_hour_is_refused_with_the_flag_that_keeps_it() {
    for header in ["from,to,departure,arrival", "from,to,start,end"] {
        let file = format!("{header}\na,b,2023-11-05 01:50,2023-11-05 01:10\n");
        let error = assert_refused(&Reader::new(), file, "--skip-bad-rows");
        assert_eq!(error.flag(), Some("--timezone"));
    }
    // No change of the clocks explains these.
    for times in [
        "2023-11-05 09:00,2023-11-05 01:10",
        "2023-11-05 01:50Z,2023-11-05 01:10Z",
    ] {
        let error = assert_refused(&Reader::new(), format!("u,v,start,end\na,b,{times}\n"), "");
        assert_eq!(error.flag(), Some("--skip-bad-rows"));
    }
    let file = "u,v,start,end\na,b,2023-11-06 01:50,2023-11-06 01:10\n";
    assert_refused(&new_york(), file, "comes after its end");
}

#[test]
fn an_overnight_row_ends_on_the_next_local_day() {
    let file = "from,to,date,departure,arrival\na,b,2024-03-09,23:00,04:00\n";
    let ride = format!("a>b@{}+{}", instant("2024-03-10 04:00"), 4 * HOUR);
    assert_reads(&new_york(), file, &ride, "next day");

    let file = "from,to,departure,arrival\na,b,23:30,00:20\n";
    assert_reads(&Reader::new(), file, "a>b@84600+3000", "next day");
    assert_refused(
        &Reader::new(),
        "u,v,start,end\na,b,10:00,09:50\n",
        "past 24",
    );
}

#[test]
fn a_time_that_the_clocks_skipped_gets_a_warning_but_a_date_does_not() {
    let contact = format!("a>b@{}", instant("2024-03-10 07:30"));
    assert_reads(
        &new_york(),
        "u,v,t\na,b,2024-03-10 02:30:00\n",
        &contact,
        "put forward",
    );
    let reader = Reader::new().with_timezone(zone("America/Sao_Paulo"));
    let contact = format!("a>b@{}", instant("2018-11-04 03:00"));
    assert_reads(&reader, "u,v,t\na,b,2018-11-04\n", &contact, "");
}

#[test]
fn times_with_and_without_an_offset_get_a_warning_unless_a_zone_is_stated() {
    let warnings = |reader: &Reader, first: &str, last: &str| {
        let rows = lines(50, |row| {
            format!("a,b,{}", if row == 25 { last } else { first })
        });
        dataset_with(reader, format!("u,v,t\n{rows}"))
            .1
            .warnings()
            .join("\n")
    };
    let local = "2024-06-03T09:00:00";
    for offset in ["Z", "+02:00", "+0200", " +02:00", "-07", " CET"] {
        let zoned = format!("{local}{offset}");
        assert!(warnings(&Reader::new(), local, &zoned).contains("--timezone"));
        assert!(warnings(&Reader::new(), &zoned, local).contains("--timezone"));
        assert_eq!(warnings(&new_york(), local, &zoned), "");
        assert_eq!(warnings(&Reader::new(), &zoned, &zoned), "", "{offset}");
    }
}

#[test]
fn every_way_of_reading_gives_the_same_instants() {
    // Every 10 minutes for two days, around both changes of a year.
    let starts = ["2024-03-09", "2024-11-02"].map(|day| instant(day) as i64);
    let local: Vec<i64> = (0..576)
        .map(|row| starts[row % 2] + 600 * (row / 2) as i64)
        .collect();
    let read = |cells: Cells<'_>, reader: &Reader| {
        let ids: Vec<i64> = (1..=576).collect();
        let batch = [Cells::integers(&[0; 576]), Cells::integers(&ids), cells];
        let mut sink = reader.sink("table", &["u", "v", "t"], &batch).unwrap();
        sink.push(&batch).unwrap();
        sink.finish().unwrap().0
    };
    let rules = zone("America/New_York");
    let instants: Vec<_> = local.iter().map(|&time| rules.instant(time)).collect();
    let expected = shown(&read(Cells::dates(&instants, 0), &new_york()));
    let milliseconds: Vec<_> = local.iter().map(|time| time * 1000).collect();
    assert_eq!(
        shown(&read(Cells::local_dates(&milliseconds, 3), &new_york())),
        expected
    );

    let in_utc = read(Cells::local_dates(&local, 0), &Reader::new());
    let text = String::from_utf8(written(&in_utc, Format::Text)).unwrap();
    assert_ne!(shown(&in_utc), expected);
    // Without seconds, a date takes the general parser.
    for file in [text.replace('Z', ""), text.replace(":00Z", "")] {
        assert_eq!(shown(&dataset_with(&new_york(), file).0), expected);
    }
}

#[test]
fn days_of_23_and_25_hours_are_one_step_each() {
    for (date, hours) in [("2024-03-10", 23), ("2024-06-01", 24), ("2024-11-03", 25)] {
        let day = instant(date) / DAY;
        let days = steps("America/New_York", DAY);
        let start = days.start(day);
        let end = days.start(day + 1);
        assert_eq!(start, new_york().parse_time(date).unwrap().floor(0));
        assert_eq!(end - start, hours * HOUR);
        let hourly = steps("America/New_York", HOUR);
        assert_eq!(hourly.containing(end) - hourly.containing(start), hours);
    }
    let hourly = steps("Asia/Kolkata", HOUR);
    let nine = instant("2024-01-01 09:00+05:30");
    assert_eq!(hourly.start(hourly.containing(nine + 3599)), nine);
}

#[test]
fn steps_agree_with_a_walk_through_each_minute() {
    for (name, date) in [
        ("America/St_Johns", "2005-10-29"),
        ("America/Sao_Paulo", "2018-11-03"),
        ("America/Sao_Paulo", "2018-02-17"),
        ("Australia/Lord_Howe", "2024-04-05"),
        ("Australia/Lord_Howe", "2024-10-04"),
        ("Pacific/Apia", "2011-12-29"),
    ] {
        for length in [900, HOUR, 2 * HOUR, DAY, 7 * DAY] {
            let steps = steps(name, length);
            let first = instant(date);
            let mut step = steps.containing(first);
            let mut latest_shown = i128::MIN;
            for time in (first..first + 3 * DAY).step_by(60) {
                let shown = i128::from(zone(name).local(time as i64));
                latest_shown = latest_shown.max(shown);
                let next = steps.containing(time);
                if length > HOUR {
                    assert_eq!(next, latest_shown.div_euclid(length), "{name} {time}");
                }
                assert!(next >= step);
                for begun in step + 1..=next {
                    assert_eq!(steps.start(begun), time, "{name} {length}");
                }
                step = next;
            }
        }
    }
}

#[test]
fn unix_times_follow_the_zone_in_any_unit() {
    let evening = instant("2024-06-03 23:59-04:00");
    for (unit, minute) in [(ClockUnit::Millisecond, 60_000), (ClockUnit::Minute, 1)] {
        let time = evening / 60 * minute;
        let file = format!("u,v,t\na,b,{time}\nb,c,{}\n", time + minute);
        let (dataset, _) = dataset_with(&new_york().with_time_unit(unit), file);
        let days = dataset.coarsened(NonZeroU64::new(1440 * minute as u64).unwrap());
        assert_eq!(shown(&days.unwrap()), "a>b@19877 b>c@19878");
    }
}

#[test]
fn a_zone_is_stored_in_version_3_and_utc_is_not() {
    let file = "u,v,t\na,b,2023-11-05 01:30-04:00\nb,c,2023-11-05 01:30-05:00\n";
    let (local, _) = dataset_with(&new_york(), file);
    let daily = local
        .clone()
        .coarsened(NonZeroU64::new(86_400).unwrap())
        .unwrap();
    let service = (local.clone().with_clock(Clock::ServiceDay)).with_service_start(Some(-5));
    for format in [Format::Text, Format::Json, Format::Binary] {
        for dataset in [&local, &daily, &service] {
            assert_eq!(
                &dataset_with(&Reader::new(), written(dataset, format)).0,
                dataset
            );
        }
        let paris = Reader::new().with_timezone(zone("Europe/Paris"));
        let (moved, _) = dataset_with(&paris, written(&local, format));
        assert_eq!(moved, local.clone().with_zone(zone("Europe/Paris")));
        let error = assert_refused(&paris, written(&daily, format), "America/New_York");
        assert_eq!(error.kind(), ErrorKind::Option);
    }
    let text = String::from_utf8(written(&local, Format::Text)).unwrap();
    assert!(text.ends_with("a,b,2023-11-05T01:30:00-04:00\nb,c,2023-11-05T01:30:00-05:00\n"));
    assert_eq!(written(&local, Format::Binary)[8], 3);
    let (utc, _) = dataset_with(&Reader::new().with_timezone(zone("Z")), file);
    assert_eq!(written(&utc, Format::Binary)[8], 1);
}

#[test]
fn times_of_day_have_no_zone() {
    assert_refused(
        &new_york(),
        "u,v,t\na,b,09:00\n",
        "--timezone has no meaning",
    );
}
