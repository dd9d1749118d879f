//! Zip archives, and the choice among their tables.

use tgraph_core::io::ErrorKind;
use tgraph_formats::Opener;

use crate::support::*;

fn choosing(name: &str) -> Opener {
    Opener::default().with_table(name)
}

#[test]
fn the_only_table_is_read_whatever_lies_beside_it() {
    let file = zipped(&[
        ("set/README.txt", "About"),
        ("set/paper.PDF", "%PDF"),
        ("set/edges.dat", "a b 1\n"),
        ("set/.DS_Store", "x"),
        ("__MACOSX/set/._edges.dat", "x"),
    ]);
    let (dataset, report) = read_with(&Opener::default(), &file).unwrap();
    assert_eq!(dataset, read("a b 1\n"));
    assert_says(&report, &["read file/set/edges.dat: zip, space-separated"]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("misnamed.csv");
    std::fs::write(&path, file).unwrap();
    assert_eq!(Opener::default().read_path(path).unwrap().0, dataset);
}

#[test]
fn several_tables_are_listed_and_one_can_be_chosen() {
    let file = zipped(&[
        ("may/calls.csv", "a b 1"),
        ("june/calls.csv", "a b 2"),
        ("june/Mail.csv", "a b 3"),
    ]);
    let error = refusal(&Opener::default(), &file);
    assert_eq!(
        (error.kind(), error.flag()),
        (ErrorKind::Ambiguous, Some("--table"))
    );
    assert_says(
        &error,
        &["3 tables: `may/calls.csv`, `june/calls.csv`, `june/Mail.csv`"],
    );

    for (name, rows) in [
        ("may/calls.csv", "a b 1"),
        ("june/calls.csv", "a b 2"),
        ("mail.csv", "a b 3"),
    ] {
        assert_eq!(read_with(&choosing(name), &file).unwrap().0, read(rows));
    }
    for name in ["calls.csv", "july", ""] {
        assert_says(
            &refusal(&choosing(name), &file),
            &["names no single table", "`may/calls.csv`"],
        );
    }
}

#[test]
fn a_choice_reaches_into_an_archived_workbook() {
    let book = workbook(&[
        ("May", &sheet_rows("1|2|3")),
        ("June", &sheet_rows("1|2|4")),
    ]);
    let alone = zipped(&[("book.xlsx", &book)]);
    let among = zipped(&[("book.xlsx", &book), ("other.xlsx", &book)]);
    assert_eq!(
        read_with(&choosing("June"), alone).unwrap().0,
        read("1 2 4")
    );
    assert_eq!(
        read_with(&choosing("book.xlsx/May"), among).unwrap().0,
        read("1 2 3")
    );
}

#[test]
fn a_choice_that_nothing_uses_is_an_error() {
    for file in [
        b"a b 1".to_vec(),
        zipped(&[("calls.csv", "a b 1")]),
        fixture("pandas.parquet"),
    ] {
        let error = refusal(&choosing("mail.csv"), file);
        assert_eq!(
            (error.kind(), error.flag()),
            (ErrorKind::Option, Some("--table"))
        );
    }
}

#[test]
fn faults_name_their_cause_and_their_file() {
    let opener = Opener::default();
    assert_eq!(
        refusal(&opener, zipped(&[("", ""); 0])).kind(),
        ErrorKind::Empty
    );
    let error = refusal(
        &opener,
        zipped(&[("calls.csv", "u,v,t\na,b,1\nb,c,soon\n")]),
    );
    assert_eq!((error.file(), error.line()), ("file/calls.csv", Some(3)));

    let file = zipped(&[("calls.csv", "a b 1\n")]);
    assert_eq!(
        refusal(&opener, &file[..file.len() - 9]).kind(),
        ErrorKind::Truncated
    );
    let entry = file
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    for (offset, bits, words) in [
        (8, 1, "encrypted"),
        (10, 6, "unpack the archive"),
        (16, 1, "checksum"),
    ] {
        let mut changed = file.clone();
        changed[entry + offset] ^= bits;
        assert_says(&refusal(&opener, changed), &[words]);
    }
}

#[test]
fn what_must_be_held_counts_against_the_memory_limit() {
    let mut endless = b"PAR1\x15".to_vec();
    endless.resize(8 << 20, 0);
    let error = refusal(&limited(1 << 20), zipped(&[("calls.parquet", endless)]));
    assert_eq!(
        (error.kind(), error.flag()),
        (ErrorKind::Limit, Some("--memory-limit"))
    );
}

#[test]
fn a_tar_archive_is_read_as_a_zip_is() {
    let long = format!("{}/calls.csv", "deep".repeat(40));
    let file = tarred(&[("./README", "About"), (&long, "a b 1\n")]);
    for file in [gzipped(&file), file.clone()] {
        let (dataset, report) = read_with(&Opener::default(), file).unwrap();
        assert_eq!(dataset, read("a b 1"));
        assert_says(&report, &[&long, "tar, space-separated"]);
    }
    let cut = refusal(&Opener::default(), &file[..file.len() - 1100]);
    assert_eq!(cut.kind(), ErrorKind::Truncated);
    let mut changed = file;
    changed[3] ^= 1;
    assert_says(&refusal(&Opener::default(), changed), &["checksum"]);
}
