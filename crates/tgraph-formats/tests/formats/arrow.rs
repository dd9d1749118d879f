//! Arrow files and streams as other programs write them. Python's tests try every type.

use tgraph_core::io::ErrorKind;
use tgraph_formats::Opener;

use crate::support::*;

const WRITTEN_BY_OTHERS: [&str; 3] = ["lz4.feather", "polars.arrow", "deltas.arrows"];

#[test]
fn other_programs_files_equal_their_text() {
    let expected = read(fixture("calls.csv"));
    for name in WRITTEN_BY_OTHERS {
        let (dataset, report) = Opener::default().read_path(fixture_path(name)).unwrap();
        assert_eq!(dataset, expected, "{name}");
        assert_says(&report, &["Arrow", "150 rows"]);
        // A small limit makes small batches, which end within the file's own.
        assert_eq!(
            read_with(&limited(500 << 10), fixture(name)).unwrap().0,
            expected
        );
    }
}

#[test]
fn a_file_that_is_cut_off_is_never_read_in_part() {
    for name in WRITTEN_BY_OTHERS {
        let file = fixture(name);
        for length in (16..file.len()).step_by(8) {
            let error = refusal(&Opener::default(), &file[..length]);
            assert_eq!(
                error.kind(),
                ErrorKind::Truncated,
                "{name}, {length}: {error}"
            );
        }
    }
}

#[test]
fn a_typed_table_serves_where_a_side_table_does() {
    let opened = Opener::default()
        .open_path(case_path("frame.feather"))
        .unwrap();
    let (table, _) = opened.into_input().unwrap().table().unwrap();
    let last = table.rows().last().unwrap();
    assert_eq!(table.names(), ["source", "target", "time"]);
    assert_eq!([0, 1, 2].map(|column| last.text(column)), ["b", "c", "2"]);
}
