//! Tables that are not graphs.

use tgraph_core::io::{Error, ErrorKind, Reader, write_table_row};

fn model(file: impl AsRef<[u8]>) -> Result<Vec<(String, String, f64)>, Error> {
    let (table, _) = Reader::new().open(file.as_ref(), "model")?.table()?;
    let ((u, v), p) = (table.ends()?, table.column(&["p", "probability"])?);
    (table.rows())
        .map(|row| {
            Ok((
                row.label(u)?.to_owned(),
                row.label(v)?.to_owned(),
                row.number(p)?,
            ))
        })
        .collect()
}

#[test]
fn each_form_reads_as_its_clean_twin() {
    let twin = vec![
        ("Zoë".into(), "07".into(), 0.125),
        ("07".into(), "c".into(), 1.0),
    ];
    for file in [
        "source,target,p\nZoë,07,0.125\n07,c,1\n".as_bytes(),
        "\u{feff}Links in 2024\r\n\r\nProbability;To;From;\r\n0,125;07;Zoë;\r\n;;;\r\n1,000;c;07;"
            .as_bytes(),
        "# model\nu v p(%)\nZoe\u{308}\t07 12.5%\n07 c 1e0\n".as_bytes(),
        "source target p\n\"1\" Zoë 07 0.125\n\"2\" 07 c 1\n".as_bytes(),
        b",node1,node2,p,note\n0,Zo\xeb,07,\"0,125\",x\n1,07,c,1\n",
        &crate::gzip("source,target,p\nZoë,07,0.125\nsource,target,p\n07,c,1\n"),
    ] {
        assert_eq!(model(file).unwrap(), twin, "from {}", crate::start_of(file));
    }
}

#[test]
fn faults_have_their_place() {
    for (file, kind, line, column) in [
        (
            "source,target,p\na,b,NaN\n",
            ErrorKind::Value,
            Some(2),
            Some(3),
        ),
        (
            "source,target,p\na,b,1\nb,c\n",
            ErrorKind::Value,
            Some(3),
            Some(3),
        ),
        (
            "source,target,p\n,b,1\n",
            ErrorKind::Value,
            Some(2),
            Some(1),
        ),
        (
            "source,target,p\na,b,0,5\n",
            ErrorKind::Row,
            Some(2),
            Some(4),
        ),
        (
            "source,target,time\na,b,1\n",
            ErrorKind::Columns,
            Some(1),
            None,
        ),
        ("a,b,0.5\n", ErrorKind::Columns, Some(1), None),
        ("source,target,p\n", ErrorKind::Empty, None, None),
        ("", ErrorKind::Empty, None, None),
    ] {
        let error = model(file).unwrap_err();
        assert_eq!(
            (error.kind(), error.line(), error.column(), error.file()),
            (kind, line, column, "model"),
            "{file:?}: {error}"
        );
    }
}

#[test]
fn written_rows_read_back() {
    let mut file = Vec::new();
    write_table_row(&mut file, &["source", "target", "p"]).unwrap();
    write_table_row(&mut file, &["#a", " b,\"c\"\n", "0.5"]).unwrap();
    assert_eq!(
        model(file).unwrap(),
        [("#a".into(), " b,\"c\"\n".into(), 0.5)]
    );
}
