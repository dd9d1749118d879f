//! Each form of a file reads as its clean twin.

use tgraph_core::io::{Delimiter, ErrorKind, Reader};

use crate::{assert_all_read_as, edges, edges_with, gzip, lines, read, refusal};

const TWIN: &str = "a>b@1 b>c@2";

#[test]
fn delimiters_are_found_from_the_content() {
    assert_all_read_as(
        TWIN,
        &[
            "a b 1\nb c 2\n",
            "a\tb\t1\nb\tc\t2\n",
            "a,b,1\nb,c,2\n",
            "a;b;1\nb;c;2\n",
            "a|b|1\nb|c|2\n",
            "a b\t1\nb\tc 2\n",
            "a\tb\t1\nb c 2\n",
            "a\t\tb\t1\nb\tc\t\t\t2\n",
            "  a   b  1  \n b c 2 \n",
            "a, b, 1\nb, c, 2\n",
            "a,\tb,\t1\nb,\tc,\t2\n",
            "a ; b ; 1\nb ; c ; 2\n",
            "a,b,1,\nb,c,2,\n",
            ",a,b,1\n,b,c,2\n",
            "sep=;\na;b;1\nb;c;2\n",
            "\"a\",\"b\",\"1\"\n\"b\", \"c\" ,\"2\"\n",
        ],
    );
}

#[test]
fn line_ends_blank_rows_and_comments_are_passed_over() {
    assert_all_read_as(
        TWIN,
        &[
            "a b 1\r\nb c 2\r\n",
            "a b 1\rb c 2\r",
            "a b 1\r\nb c 2",
            "a b 1\r\r\nb c 2\r\r\n",
            "\n\na b 1\n   \n\nb c 2\n\n",
            "a,b,1\n,,\nb,c,2\n,,\n\"\",\"\",\"\"\n",
            "a b 1\nb c 2\n\x1a",
            "# it's \"open\n% 3 3 2\na b 1\n  # more\nb c 2\n",
            "a b 1 # met at lunch\nb c 2\n",
            "```csv\na,b,1\nb,c,2\n```\n",
            "a\0,b,1\nb,\u{a0}c\u{a0},2\n",
        ],
    );
}

#[test]
fn titles_above_the_header_are_skipped() {
    assert_all_read_as(
        TWIN,
        &[
            "Contacts, spring 2024\n\nsource,target,time\na,b,1\nb,c,2\n",
            "Ward study,,\n,,\nsource,target,time\na,b,1\nb,c,2\n",
            "Exported;2024-01-02\nRows;2\n\nfrom;to;t\na;b;1\nb;c;2\n",
            "Contact data 2024\nu v t\na b 1\nb c 2\n",
            "\"The \"best\" data\nsource,target,time\na,b,1\nb,c,2\n",
            "People,,When\nsource,target,time\na,b,1\nb,c,2\n",
            "Data export\n\nPerson A;Person B;Zeitpunkt\na;b;1\nb;c;2\n",
        ],
    );
    assert_eq!(edges("My network\n1 2 5\n2 3 6\n"), "1>2@5 2>3@6");
    assert_eq!(
        edges_with(&Reader::new().with_skipped_lines(1), "3 2\na b 1\nb c 2\n"),
        TWIN
    );
}

#[test]
fn joined_files_may_repeat_their_header() {
    assert_all_read_as(
        TWIN,
        &[
            "u,v,t\na,b,1\nu,v,t\nb,c,2\n",
            "\u{feff}u,v,t\na,b,1\n\u{feff}u,v,t\nb,c,2\n",
            "a,b,1\nu,v,t\nb,c,2\n",
        ],
    );
}

#[test]
fn gzip_is_found_from_the_content() {
    assert_eq!(edges(gzip("a b 1\nb c 2\n")), TWIN);
    assert_eq!(edges([gzip("a b 1\n"), gzip("b c 2\n")].concat()), TWIN);
    assert_eq!(edges(gzip(gzip("a b 1\nb c 2\n"))), TWIN);
}

#[test]
fn encodings_leave_labels_intact() {
    let text = "source,target,time\nZoë,Šárka,1\n";
    let marked = format!("\u{feff}{text}");
    let little = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let big = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect::<Vec<_>>()
    };
    let western = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let decomposed = text.replace('ë', "e\u{308}").into_bytes();
    for file in [
        marked.clone().into_bytes(),
        little(&marked),
        big(&marked),
        little(text),
        big(text),
        gzip(little(&marked)),
        western.clone(),
        decomposed,
    ] {
        assert_eq!(edges(file), "Zoë>Šárka@1");
    }
    assert!(read(western).1.warnings()[0].contains("--encoding"));
}

#[test]
fn spellings_of_one_label_are_one_vertex() {
    let file = ["Zoë a 1\nZoe\u{308} b 2\n".as_bytes(), b"Zo\xeb c 3\n"].concat();
    assert_eq!(edges(file), "Zoë>a@1 Zoë>b@2 Zoë>c@3");
}

#[test]
fn other_code_pages_need_their_name() {
    for (name, label) in [
        ("windows-1251", "Москва"),
        ("gbk", "北京"),
        ("cp932", "東京タワー"),
        ("cp949", "서울"),
    ] {
        let encoding: tgraph_core::io::Encoding = name.parse().unwrap();
        let codec = encoding_rs::Encoding::for_label(encoding.to_string().as_bytes()).unwrap();
        let file = codec
            .encode(&format!("a,b,1\na,{label},2\n"))
            .0
            .into_owned();
        let error = refusal(&file);
        assert_eq!(
            (error.flag(), error.line(), error.column()),
            (Some("--encoding"), Some(2), Some(2))
        );
        assert_eq!(
            edges_with(&Reader::new().with_encoding(encoding), &file),
            format!("a>b@1 a>{label}@2")
        );
    }
}

#[test]
fn labels_are_text() {
    assert_eq!(
        read("a 07 1\n7 b 2\n")
            .0
            .labels()
            .iter()
            .collect::<Vec<_>>(),
        ["7", "07", "a", "b"]
    );
    assert_eq!(edges("Ann Lee\tBo Ray\t1\n"), "Ann Lee>Bo Ray@1");
    assert_eq!(edges("Lee, Ann\tRay, Bo\t1\n"), "Lee, Ann>Ray, Bo@1");
    assert_eq!(edges("Lee, Ann;Ray, Bo;1,5\n"), "Lee, Ann>Ray, Bo@1.5");
    assert_eq!(edges("User 1,User 2,5\n"), "User 1>User 2@5");
    assert_eq!(edges("\"Ann Lee\" \"Bo\" 1\n"), "Ann Lee>Bo@1");
    assert_eq!(
        edges("\"a,\"\"b\"\"\",\"two\nlines\",1\n6\" nail,O'Neil,2\n"),
        "a,\"b\">two\nlines@1 6\" nail>O'Neil@2"
    );
    assert_eq!(edges("[a] {b} 1\n"), "[a]>{b}@1");
    assert_eq!(
        edges("99999999 100000000 1\n18446744073709551616 -1 2\n"),
        "99999999>100000000@1 18446744073709551616>-1@2"
    );
    assert_eq!(
        edges_with(
            &Reader::new().with_delimiter(Delimiter::Space),
            "1,2,3 4,5 6\n"
        ),
        "1,2,3>4,5@6"
    );
}

#[test]
fn vertices_are_numbered_in_the_order_of_their_labels() {
    let (network, _) = read("v10 v2 1\n10 9 1\nb a 1\n");
    assert_eq!(
        network.labels().iter().collect::<Vec<_>>(),
        ["9", "10", "a", "b", "v2", "v10"]
    );
}

#[test]
fn disorder_repeats_and_loops_are_mended_and_counted() {
    let (network, report) = read("b c 2\na b 1\na b 1\nb a 1\nd d 3\n");
    assert_eq!(crate::arcs(&network), ["a>b@1", "b>a@1", "b>c@2"]);
    assert_eq!(network.labels().len(), 3);
    assert_eq!(
        report.to_string(),
        "read file: space-separated; columns u,v,t (by their values); \
         5 rows, 1 self-loop dropped, 2 repeats merged, sorted by time"
    );
}

#[test]
fn rows_that_look_like_comments_are_never_lost_in_silence() {
    let tags = "a,#rust,1\n#rust,#go,2\n";
    assert_eq!(refusal(tags).flag(), Some("--no-comments"));
    assert_eq!(refusal("#rust,a,2\n").flag(), Some("--no-comments"));
    assert_eq!(
        edges_with(&Reader::new().with_comments(false), tags),
        "a>#rust@1 #rust>#go@2"
    );
    assert!(read("a,b,1\n#b,c,2\n").1.warnings()[0].contains("line 2"));
}

#[test]
fn likely_slips_are_warned_of() {
    for (file, quoted) in [
        ("Bob a 1\nbob c 2\n", "`Bob` and `bob`"),
        ("1 2 5\n2.0 3 6\n", "`2` and `2.0`"),
        ("u,v,t\n1,2,5\n2,NA,6\n", "`NA`"),
        ("1 2 5\n2E+00 3 6\n", "`2` and `2E+00`"),
        ("1,2,5\n3,#DIV/0!,6\n", "`#DIV/0!`"),
        ("u,v,date\na,b,45322.5\n", "not as dates"),
        ("a\tb\t6.000\n", "--decimal comma"),
        ("u,v,timestamp,t\na,b,1,2\n", "`t` was not used"),
        ("u,v,t\na,b,1.7E+12\n", "`1.7E+12`"),
        ("u,v,t,note\na,b,1,x\nb,c,2\n", "line 3"),
        ("% bip unweighted\n1 1 1 5\n1 2 1 6\n", "bipartite"),
    ] {
        let warnings = read(file).1.warnings().join("\n");
        assert!(warnings.contains(quoted), "{file:?} gave {warnings:?}");
    }
    assert_eq!(
        refusal(lines(5, |i| format!("{i},{},7", i + 1)) + "Total,15,35\n").kind(),
        ErrorKind::Row
    );
}
