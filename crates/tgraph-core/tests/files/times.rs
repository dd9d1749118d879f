//! Numbers and dates are read exactly.

use tgraph_core::io::{DateOrder, DecimalMark, ErrorKind, Reader};

use crate::{assert_all_read_as, edges, edges_with, read, refusal};

/// The time that `text` gives, which must be the same beside each delimiter that it may meet.
fn time(text: &str) -> String {
    let found = edges(format!("u,v,t\na,b,\"{text}\"\n"));
    assert_eq!(edges(format!("a\tb\t{text}\n")), found, "for {text}");
    found["a>b@".len()..].to_owned()
}

#[test]
fn numbers_are_exact() {
    for (text, expected) in [
        ("-7", "-7"),
        ("+7", "7"),
        ("\u{2212}7", "-7"),
        ("0", "0"),
        ("007", "7"),
        ("12.0", "12"),
        (".5", "0.5"),
        ("9007199254740993", "9007199254740993"),
        ("9223372036854775806", "9223372036854775806"),
        ("-9223372036854775807", "-9223372036854775807"),
        ("1289241911.72836", "1289241911.72836"),
        ("1.7e9", "1700000000"),
        ("1.250000000000000000e+00", "1.25"),
        ("25E-3", "0.025"),
        ("1.234", "1.234"),
        ("1,5", "1.5"),
        ("1,234,567.5", "1234567.5"),
        ("1.234.567,5", "1234567.5"),
        ("1\u{a0}234,5", "1234.5"),
        ("1'234", "1234"),
        ("１２", "12"),
    ] {
        assert_eq!(time(text), expected);
    }
}

#[test]
fn all_times_share_the_finest_scale() {
    let (network, _) = read("a b 2\nb c 1.25\nc d 1.500\n");
    assert_eq!(crate::arcs(&network), ["b>c@1.25", "c>d@1.5", "a>b@2"]);
    assert_eq!(network.unit().decimals(), 2);
}

#[test]
fn times_that_do_not_fit_are_refused_or_rounded_on_request() {
    for text in [
        "9223372036854775807",
        "-9223372036854775808",
        "1e19",
        "1e999",
        &"9".repeat(60),
    ] {
        assert_eq!(
            refusal(format!("a b {text}\n")).kind(),
            ErrorKind::Value,
            "for {text}"
        );
    }
    for file in [
        "a b 0.30000000000000004\nb c 1000.05\n",
        "b c 1000.05\na b 0.30000000000000004\n",
    ] {
        let error = refusal(file);
        assert_eq!(
            (error.flag(), error.value()),
            (Some("--round-times"), Some("0.30000000000000004"))
        );
        assert_eq!(
            edges_with(&Reader::new().with_rounded_times(1), file),
            "a>b@0.3 b>c@1000.1"
        );
    }
}

#[test]
fn a_decimal_mark_is_settled_by_any_row_or_by_the_flag() {
    assert_all_read_as(
        "a>b@1.234 b>c@2.5",
        &[
            "a;b;1,234\nb;c;2,5\n",
            "a;b;1.234\nb;c;2.5\n",
            "a b 1,234\nb c 2,5\n",
        ],
    );
    assert_all_read_as(
        "a>b@1234 b>c@1234567",
        &["a;b;1.234\nb;c;1.234.567\n", "a b 1,234\nb c 1,234,567\n"],
    );
    assert_eq!(edges("a;b;1,234\n"), "a>b@1.234");
    for file in ["a;b;1.234\n", "a,b,\"1,234\"\n"] {
        assert_eq!(refusal(file).flag(), Some("--decimal"));
    }
    assert_eq!(
        edges_with(
            &Reader::new().with_decimal_mark(DecimalMark::Comma),
            "a;b;1.234\n"
        ),
        "a>b@1234"
    );
    assert_eq!(refusal("a;b;1,5\nb;c;2.5\n").line(), Some(2));
}

#[test]
fn dates_are_unix_seconds() {
    for text in [
        "2024-01-31T13:04:05",
        "2024-01-31 13:04:05",
        "2024-01-31T13:04:05Z",
        "2024-01-31T13:04:05.000Z",
        "2024-01-31T14:04:05+01:00",
        "2024-01-31 07:34:05 -0530",
        "2024-01-31 14:04:05+01",
        "2024-01-31 13:04:05 UTC",
        "2024-01-31T14:04:05+01:00[Europe/Paris]",
        "2024/01/31 13:04:05",
        "20240131T130405Z",
        "31/01/2024 13:04:05",
        "1/31/2024 1:04:05 PM",
        "1/31/24 1:04:05\u{202f}pm",
        "31.01.2024 13:04:05",
        "31-Jan-24 13:04:05",
        "31 Jan 2024 13:04:05",
        "January 31st, 2024 at 1:04:05 p.m.",
        "Wed, 31 Jan 2024 05:04:05 PST",
        "Wed Jan 31 13:04:05 +0000 2024",
        "31/Jan/2024:13:04:05 +0000",
    ] {
        assert_eq!(time(text), "1706706245", "for {text}");
        assert_eq!(
            edges(format!("a b {text}\n")),
            "a>b@1706706245",
            "for {text} beside spaces"
        );
    }
    for (text, expected) in [
        ("1970-01-01", "0"),
        ("1970-02", "2678400"),
        ("1969-12-31T23:59:59.75", "-0.25"),
        ("2000-02-29", "951782400"),
        ("1900-03-01", "-2203891200"),
        ("1970-01-01 12:00 AM", "0"),
        ("1970-01-01 12:30 PM", "45000"),
        ("2024-01-31T13:04:05.123456789Z", "1706706245.123456789"),
        ("01:02:03", "3723"),
    ] {
        assert_eq!(time(text), expected, "for {text}");
    }
    assert!(read("a b 1970-01-01\n").0.unit().has_dates());
}

#[test]
fn a_date_and_a_time_of_day_may_have_a_column_each() {
    assert_all_read_as(
        "a>b@90000",
        &[
            "from,to,date,time\na,b,1970-01-02,01:00\n",
            "date time from to\n1970-01-02 01:00 a b\n",
            "a,b,1970-01-02,1:00 AM\n",
            "1970-01-02 01:00:00 a b\n",
        ],
    );
}

#[test]
fn days_that_do_not_exist_are_refused() {
    for text in [
        "2023-02-29",
        "1900-02-29",
        "2024-13-01",
        "31/31/2024",
        "2024-01-31 25:00",
        "2024-01-31 13:60",
        "2024-01-31 13:00 PM",
        "2024-01-31 13:00 IST",
        "Jan 31 13:04:05",
        "5",
    ] {
        let error = refusal(format!(
            "u,v,t\na,b,2024-01-01\nb,c,{text}\nc,d,2024-01-02\n"
        ));
        assert_eq!(
            (error.line(), error.column(), error.value()),
            (Some(3), Some(3), Some(text))
        );
    }
}

#[test]
fn the_order_of_day_and_month_is_settled_by_any_row_or_by_the_flag() {
    assert_all_read_as(
        "a>b@86400 b>c@1036800",
        &[
            "a,b,02/01/1970\nb,c,13/01/1970\n",
            "a,b,1/2/1970\nb,c,1/13/1970\n",
        ],
    );
    let open = "a,b,01/01/1970\nb,c,02/01/1970\n";
    let error = refusal(open);
    assert_eq!(
        (error.kind(), error.flag(), error.line()),
        (ErrorKind::Ambiguous, Some("--date-order"), Some(2))
    );
    assert_eq!(
        edges_with(&Reader::new().with_date_order(DateOrder::DayFirst), open),
        "a>b@0 b>c@86400"
    );
    assert_eq!(refusal("a,b,13/01/1970\nb,c,01/13/1970\n").line(), Some(2));
    assert_eq!(refusal("a,b,24-01-31\n").flag(), Some("--date-order"));
    assert_eq!(edges("a,b,70-01-02\n"), "a>b@86400");
}

#[test]
fn dates_are_written_as_dates() {
    for date in [
        "0001-01-01T00:00:00Z",
        "1899-12-31T23:59:59.25Z",
        "2000-02-29T12:00:00Z",
        "2024-12-31T00:00:01Z",
        "9999-12-31T23:59:59Z",
    ] {
        let file = format!("source,target,time\na,b,{date}\n");
        assert_eq!(
            crate::written(&read(&file).0, tgraph_core::io::Format::Text),
            file.as_bytes()
        );
    }
}
