//! zstd, xz and bzip2, and what falls through to the core.

use std::io::{self, Read};

use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use tgraph_core::io::{ErrorKind, Kind, Reader};
use tgraph_core::{Budget, StopFlag};
use tgraph_formats::Opener;

use crate::support::*;

/// Each is two streams joined, cut within a row.
const COMPRESSED: [(&str, &str); 3] = [
    ("calls.csv.zst", "zstd"),
    ("calls.csv.xz", "xz"),
    ("calls.csv.bz2", "bzip2"),
];

fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

#[test]
fn every_codec_is_found_by_content_in_paths_and_streams() {
    let plain = read(fixture("calls.csv"));
    for (name, codec) in COMPRESSED {
        let (dataset, report) = Opener::default().read_path(fixture_path(name)).unwrap();
        assert_eq!(dataset, plain, "{name}");
        assert_says(&report, &[&format!("{codec}, comma-separated"), "150 rows"]);
        let (dataset, _) = Opener::default()
            .read(Trickle(&fixture(name)), "-")
            .unwrap();
        assert_eq!(dataset, plain, "{name}");
    }
}

#[test]
fn a_cut_off_or_damaged_stream_is_never_half_read() {
    for (name, codec) in COMPRESSED {
        let mut file = fixture(name);
        for missing in [1, 5, 100] {
            let error = refusal(&Opener::default(), &file[..file.len() - missing]);
            assert_eq!(error.kind(), ErrorKind::Truncated, "{error}");
            assert_says(&error, &[codec, "cut off"]);
        }
        let near_end = file.len() - 3;
        file[near_end] ^= 0x10;
        assert_eq!(
            refusal(&Opener::default(), &file).kind(),
            ErrorKind::Corrupt,
            "{name}"
        );
    }
}

#[test]
fn a_failing_stream_is_not_blamed_on_the_file() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the cable is out"))
        }
    }
    for (name, _) in COMPRESSED {
        let file = fixture(name).repeat(5);
        let error = Opener::default().read(file.chain(Broken), "-").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io);
        assert_says(&error, &["the cable is out"]);
    }
}

#[test]
fn the_memory_limit_counts_what_is_decompressed() {
    let file = zstd(&b"1 2 3\n".repeat(20_000)).repeat(20);
    assert!(file.len() < 1 << 16);
    let error = refusal(&limited(2 << 20), &file);
    assert_eq!(
        (error.kind(), error.flag()),
        (ErrorKind::Limit, Some("--memory-limit"))
    );

    for name in ["calls.csv.xz", "calls.csv.zst"] {
        assert_says(
            &refusal(&limited(100 << 10), fixture(name)),
            &["window", "--memory-limit"],
        );
    }
}

#[test]
fn a_later_frame_is_held_to_the_limit_and_to_its_end() {
    let (first, mut second) = (zstd(b"a b 1\n"), zstd(b"b c 2\n"));
    for length in 1..second.len() {
        let cut = [&first, &second[..length]].concat();
        assert_eq!(
            refusal(&Opener::default(), cut).kind(),
            ErrorKind::Truncated,
            "{length}"
        );
    }
    // A window of 64 MiB.
    second[5] = 16 << 3;
    let file = [first, second].concat();
    assert_eq!(read(&file), read("a b 1\nb c 2"));
    assert_says(&refusal(&limited(64 << 20), file), &["window"]);
}

#[test]
fn skippable_frames_are_skipped() {
    let skipped = b"\x50\x2a\x4d\x18\x03\0\0\0abc".as_slice();
    let file = [skipped, &zstd(b"a b 1\n"), skipped, &zstd(b"b c 2\n")].concat();
    assert_eq!(read(file), read("a b 1\nb c 2\n"));
}

#[test]
fn layers_nest_but_not_without_end() {
    let file = gzipped(&zipped(&[(
        "calls.parquet.zst",
        zstd(&fixture("pandas.parquet")),
    )]));
    let (dataset, report) = read_with(&Opener::default(), file).unwrap();
    assert_eq!(dataset, read(fixture("calls.csv")));
    assert_says(
        &report,
        &["file/calls.parquet.zst: gzip, zip, zstd, Parquet"],
    );

    let deep = (0..5).fold(b"a b 1\n".to_vec(), |file, _| zstd(&file));
    assert_eq!(refusal(&Opener::default(), deep).kind(), ErrorKind::Limit);
}

#[test]
fn other_files_are_read_as_the_core_reads_them() {
    let texts = [
        "a b 1\n",
        "PAR1 PARE 1\n",
        "PK BZh9 2\n",
        "BZh91 x 3\n",
        r#"[["a", "b", 4]]"#,
    ];
    for file in texts.map(Vec::from).into_iter().chain([gzipped(b"a b 5")]) {
        let (dataset, report) = read_with(&Opener::default(), &file).unwrap();
        let (network, expected) = Reader::new().read(file.as_slice(), "file").unwrap();
        assert_eq!((dataset, report), (network.into(), expected));
    }
    assert_eq!(refusal(&Opener::default(), "").kind(), ErrorKind::Empty);
    let missing = Opener::default()
        .read_path(fixture_path("none"))
        .unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Io);
}

#[test]
fn a_compressed_model_is_still_a_model() {
    let file = zstd(b"source,target,p\na,b,0.5\n");
    let mut opened = Opener::default().open(file.as_slice(), "model").unwrap();
    assert_eq!(opened.kind().unwrap(), Kind::Model);
    let (table, _) = opened.into_input().unwrap().table().unwrap();
    assert_eq!(table.names(), ["source", "target", "p"]);
}

#[test]
fn the_stop_flag_ends_every_format() {
    let flag = StopFlag::new();
    flag.stop();
    let opener = Opener::new(Reader::new().with_budget(Budget::new().with_stop(flag)));
    for name in [
        "calls.csv.xz",
        "pandas.parquet",
        "openpyxl.xlsx",
        "odfpy.ods",
        "xlwt.xls",
    ] {
        let error = opener.read_path(fixture_path(name)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Stopped, "{name}");
    }
}

#[test]
fn a_long_zstd_window_counts_only_as_far_as_it_is_filled() {
    let short = |text: &str| {
        let level = ruzstd::encoding::CompressionLevel::Fastest;
        ruzstd::encoding::compress_to_vec(text.as_bytes(), level)
    };
    let long = |text: &str| with_long_window(text.as_bytes());
    let frames = [
        short("a b 1\n"),
        long("b c 2\n"),
        long("c d 3\n"),
        short("d e 4\n"),
    ]
    .concat();
    let (dataset, _) = read_with(&limited(8 << 20), &frames).unwrap();
    assert_eq!(dataset, read("a b 1\nb c 2\nc d 3\nd e 4"));

    let mut file = long("a b 1\n");
    let cut = refusal(&Opener::default(), &file[..file.len() - 1]);
    assert_eq!(cut.kind(), ErrorKind::Truncated);
    *file.last_mut().unwrap() ^= 1;
    assert_says(&refusal(&Opener::default(), file), &["checksum"]);
    let filled = refusal(&limited(1 << 20), long(&"\n".repeat(1 << 19)));
    assert_says(&filled, &["window", "--memory-limit"]);
}
