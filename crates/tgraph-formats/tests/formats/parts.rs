//! Folders and archives of like tables.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use tgraph_core::io::ErrorKind;
use tgraph_formats::Opener;

use crate::parquet::as_parquet;
use crate::support::*;

#[test]
fn text_files_join_however_each_is_laid_out() {
    let labels = [
        "a",
        "7",
        "\"b c\"",
        "\"x,;\ty\"",
        "\"two\nlines\"",
        "\"#q\"\"\"",
    ];
    for seed in 0..150 {
        let mut random = tgraph_core::random::stream(seed, 0);
        let delimiter = *[",", ";", "\t", " "].choose(&mut random).unwrap();
        let is_partitioned = random.random_bool(0.5);
        let mut whole = String::from("source,target,time\n");
        let mut files = Vec::new();
        for day in 0..random.random_range(2..5) {
            let mut order = vec![0, 1, 2];
            order.truncate(if is_partitioned { 2 } else { 3 });
            order.shuffle(&mut random);
            let end = *["\n", "\r\n"].choose(&mut random).unwrap();
            let line = |cells: [&str; 3]| {
                order
                    .iter()
                    .map(|&at| cells[at])
                    .collect::<Vec<_>>()
                    .join(delimiter)
                    + end
            };
            let mut text = (*["", "\u{feff}", "# made in 2024\n\n"]
                .choose(&mut random)
                .unwrap())
            .to_owned();
            text += &line(["source", "target", "time"]);
            // A file may have no row, but the first has some.
            for _ in 0..random.random_range(usize::from(day == 0)..4) {
                let ends: Vec<_> = labels.sample(&mut random, 2).collect();
                let cells = [*ends[0], *ends[1], &day.to_string()];
                text += &line(cells);
                whole += &(cells.join(",") + "\n");
            }
            let text = if random.random_bool(0.5) {
                text.trim_end()
            } else {
                &text
            };
            let bytes = if random.random_bool(0.3) {
                gzipped(text.as_bytes())
            } else {
                text.into()
            };
            let folder = if is_partitioned { "time=" } else { "day" };
            files.push((format!("{folder}{day}/part.csv"), bytes));
        }
        let joined = read_with(&Opener::default(), zipped(&files));
        let joined = joined.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(joined.0, read(whole), "seed {seed}");
    }
}

#[test]
fn files_without_a_header_join_only_if_their_names_are_alike() {
    let days = [
        ("day-1.txt", "a b 1"),
        ("day-2.txt", ""),
        ("day-3.txt", "b c 2"),
        ("_SUCCESS", ""),
    ];
    let (dataset, report) = read_with(&Opener::default(), zipped(&days)).unwrap();
    assert_eq!(dataset, read("a b 1\nb c 2"));
    assert_says(&report, &["zip, 3 files joined"]);
    for other in [
        ("nodes.txt", "a b 2"),
        ("day-2.txt", "a b 1 2"),
        ("day-2.txt", "% bip\na b 2"),
        ("day-2.txt", "{}"),
    ] {
        let error = refusal(&Opener::default(), zipped(&[days[0], other]));
        assert_says(&error, &["is not like `day-1.txt`", "--table"]);
    }
}

#[test]
fn a_fault_names_its_own_file_and_line() {
    let text = zipped(&[
        ("a.csv", "u,v,t\na,b,1\nb,c,2"),
        ("b.csv", "u,v,t\na,b,3\nb,c,soon"),
    ]);
    let error = refusal(&Opener::default(), text);
    assert_eq!((error.file(), error.line()), ("file/b.csv", Some(3)));

    let typed = [
        ("a.parquet", as_parquet(&read("a b 1\nb c 2"))),
        ("b.parquet", as_parquet(&read("a b 2024-05-01"))),
    ];
    let error = refusal(&Opener::default(), zipped(&typed));
    assert_eq!((error.file(), error.line()), ("file/b.parquet", Some(1)));
}

#[test]
fn typed_files_and_sheets_join() {
    let expected = read("a b 1\nb c 2.5");
    let typed = [
        ("1.parquet", as_parquet(&read("a b 1"))),
        ("2.parquet", as_parquet(&read("b c 2.5"))),
    ];
    assert_eq!(read(zipped(&typed)), expected);
    let book = |rows| {
        workbook(&[
            ("Notes", &sheet_rows("'none")),
            ("Calls", &sheet_rows(rows)),
        ])
    };
    let books = zipped(&[
        ("1.xlsx", book("'u|'v|'t;'a|'b|1")),
        ("2.xlsx", book("'t|'u|'v;2.5|'b|'c")),
    ]);
    assert_eq!(
        read_with(&Opener::default().with_table("Calls"), books)
            .unwrap()
            .0,
        expected
    );

    let json = r#"{"contacts": [["a", "b", 1]]}"#;
    assert_eq!(read(zipped(&[("run=1/graph.json", json)])), read(json));

    let steps = as_parquet(&read("b c 20").coarsened(5.try_into().unwrap()).unwrap());
    let error = refusal(
        &Opener::default(),
        zipped(&[typed[0].clone(), ("2.parquet", steps)]),
    );
    assert_says(&error, &["2.parquet", "another step"]);
}

#[test]
fn a_folders_date_counts_only_where_the_rows_lack_one() {
    let moment = "2024-05-01 09:30";
    let typed = as_parquet(&read(format!("u,v,t\na,b,{moment}")));
    for (file, time) in [
        (format!("u,v,created_at\na,b,{moment}").into_bytes(), moment),
        ("u,v,created_at\na,b,1714555800".into(), "1714555800"),
        ("u,v,time\na,b,09:30".into(), moment),
        (typed, moment),
    ] {
        let archive = zipped(&[("date=2024-05-01/part", file)]);
        let (dataset, report) = read_with(&Opener::default(), &archive).unwrap();
        assert_eq!(dataset, read(format!("u,v,t\na,b,{time}")));
        assert_eq!(report.warnings(), [""; 0]);
        let by_day = read_with(&with_columns("u,v,_,t"), &archive).unwrap().0;
        assert_eq!(by_day, read("a b 2024-05-01"));
    }
}

#[test]
fn a_folder_is_an_archive() {
    let root = tempfile::tempdir().unwrap();
    let open = |opener: Opener| opener.read_path(root.path()).map(|read| read.0);
    assert_eq!(open(Opener::default()).unwrap_err().kind(), ErrorKind::Io);
    let write = |name: &str, text: &str| {
        let path = root.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    };
    write("calls/time=2024-05-01 09%3A30/p.csv", "u,v\na,b");
    write("calls/_temporary/p.csv", "u,v\nx,y");
    write(".git/config", "[core]");
    let expected = read("u,v,t\na,b,2024-05-01 09:30");
    assert_eq!(open(Opener::default()).unwrap(), expected);

    write("people.csv", "id,name\n1,ann");
    assert_says(
        &open(Opener::default()).unwrap_err(),
        &["`people.csv` is not like"],
    );
    assert_eq!(
        open(Opener::default().with_table("calls")).unwrap(),
        expected
    );

    write("calls/_delta_log/0.json", "{}");
    assert_says(
        &open(Opener::default().with_table("calls")).unwrap_err(),
        &["Delta Lake"],
    );
}
