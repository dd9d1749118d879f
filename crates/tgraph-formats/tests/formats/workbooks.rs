//! Sheets of `.xlsx`, `.ods` and `.xls` files.

use tgraph_core::io::{ErrorKind, Reader};
use tgraph_formats::Opener;

use crate::support::*;

fn sheet(rows: &str) -> Vec<u8> {
    workbook(&[("S", &sheet_rows(rows))])
}

#[test]
fn other_programs_workbooks_equal_their_text() {
    let expected = read(fixture("calls.csv"));
    for name in ["openpyxl.xlsx", "xlsxwriter.xlsx", "odfpy.ods", "xlwt.xls"] {
        let (dataset, report) = Opener::default().read_path(fixture_path(name)).unwrap();
        assert_eq!(dataset, expected, "{name}");
        assert_says(&report, &["workbook", "150 rows"]);
        assert_eq!(read(fixture(name)), expected, "{name}");
    }
}

#[test]
fn several_sheets_are_listed_and_any_can_be_chosen() {
    let file = workbook(&[
        ("May", &sheet_rows("1|2|3")),
        ("Blank", "<row><c/></row>"),
        ("A/B", &sheet_rows("1|2|4")),
    ]);
    let error = refusal(&Opener::default(), &file);
    assert_eq!(
        (error.kind(), error.flag()),
        (ErrorKind::Ambiguous, Some("--table"))
    );
    assert_says(&error, &["2 sheets: `May`, `A/B`"]);
    let chosen = |name, file: &[u8]| read_with(&Opener::default().with_table(name), file);
    assert_eq!(chosen("may", &file).unwrap().0, read("1 2 3"));
    assert_eq!(chosen("A/B", &file).unwrap().0, read("1 2 4"));
    assert_says(
        &chosen("July", &file).unwrap_err(),
        &["`July`", "`May`, `Blank`, `A/B`"],
    );
    assert_eq!(chosen("Blank", &file).unwrap_err().kind(), ErrorKind::Empty);

    assert_eq!(
        chosen("Hidden", &fixture("xlsxwriter.xlsx")).unwrap().0,
        read("x y 1")
    );
    let numbers = read("u v t\n1 2 -3\n2 3 1.25\n3 4 1099511627777");
    assert_eq!(chosen("Numbers", &fixture("xlwt.xls")).unwrap().0, numbers);
}

#[test]
fn a_number_means_what_its_format_shows() {
    for (cells, text) in [
        (
            "1:45351;'b|'c|1:45351.5",
            "2024-02-29\nb,c,2024-02-29 12:00",
        ),
        ("1:59;'b|'c|1:61", "1900-02-28\nb,c,1900-03-01"),
        ("1:45351.999999999", "2024-03-01"),
        ("2:0.5447337962962963", "13:04:25"),
        ("2:45351.25", "2024-02-29 06:00"),
        ("3:0.75", "18:00:00"),
        ("4:2.5", "2.5"),
        ("1.1000000000000001", "1.1"),
        ("1.7E+9", "1700000000"),
        ("9007199254740993", "9007199254740993"),
    ] {
        let file = sheet(&format!("'u|'v|'t;'a|'b|{cells}"));
        assert_eq!(read(file), read(format!("u,v,t\na,b,{text}")), "{cells}");
    }
    let split = sheet("'from|'to|'date|'time;'a|'b|1:45351|2:0.25");
    assert_eq!(read(split), read("u,v,t\na,b,2024-02-29 06:00"));
}

#[test]
fn text_comes_whole_from_runs_escapes_and_formulas() {
    let strings = "<si><r><t>Zo</t></r><r><t>&#235; &amp; co</t></r><rPh><t>zoe</t></rPh></si><si/>\
                   <si><t><![CDATA[<b>]]>_x005F_x0041__x0041_</t></si>";
    let rows = r##"<row><c t="s"><v>0</v></c><c t="s"><v>2</v></c><c><f>A9+1</f><v>5</v></c></row>
        <x:row><x:c t="str"><x:f>LOWER("#A")</x:f><x:v>#a</x:v></x:c><x:c t="b"><x:v>1</x:v></x:c><x:c><x:v>6</x:v></x:c></x:row>"##;
    let file = zipped(&workbook_parts(&[("S", rows)], strings));
    assert_eq!(read(file), read("Zoë & co,<b>_x0041_A,5\n\"#a\",TRUE,6"));
}

#[test]
fn a_table_may_stand_anywhere_on_its_sheet() {
    let expected = read("a b 1\nb c 2");
    for rows in [
        "'Calls;;'from|'to|'time|'note;'a|'b|1;;'b|'c|2|'late",
        "'# made by hand, in May;'a|'b|1;'b|'c|2",
        ";||'from|'to|'time;||'a|'b|1;||'b|'c|2",
        "'from|'to|'time;'a|'b|1|||'a note;'b|'c|2",
        "|'a|'b|1;|'b|'c|2",
    ] {
        assert_eq!(read(sheet(rows)), expected, "{rows}");
    }
    let late_note = format!("'u|'v|'t;{}'b|'c|2||'a note", "'a|'b|1;".repeat(1100));
    assert_eq!(read(sheet(&late_note)), expected);
}

#[test]
fn reading_options_apply_and_errors_name_the_row() {
    let file = sheet("'x|'y|'z|'w;7|'a|'b|8");
    assert_eq!(
        read_with(&with_columns("t=w,u=y,v=z"), &file).unwrap().0,
        read("a b 8")
    );

    let rows = sheet_rows("'u|'v|'t;'a|'b|1")
        + &sheet_rows("'b|'c|'soon").replace("<row>", r#"<row r="9000">"#);
    let file = workbook(&[("May", &rows)]);
    let error = refusal(&Opener::default(), &file);
    assert_eq!(
        (error.file(), error.line(), error.column()),
        ("file/May", Some(9000), Some(3))
    );
    let lenient = Opener::new(Reader::new().with_skip_bad_rows(true));
    assert_eq!(read_with(&lenient, file).unwrap().0, read("a b 1"));
}

#[test]
fn open_document_repeats_and_values_are_read() {
    let (dataset, report) =
        read_with(&Opener::default(), zipped(&open_document(OPEN_ROWS))).unwrap();
    assert_eq!((dataset, report.rows()), (read("a  b,7,13:04:05.5"), 2));
}

#[test]
fn what_is_no_sound_workbook_is_named() {
    let opener = Opener::default();
    let letter = zipped(&[
        ("[Content_Types].xml", "<Types/>"),
        ("word/document.xml", "<d/>"),
    ]);
    assert_says(&refusal(&opener, letter), &["no .xlsx workbook"]);
    for rows in [
        r#"<row><c t="s"><v>0</v></c></row>"#,
        r#"<row><c r="ZZZZ1"><v>1</v></c></row>"#,
        r#"<row r="4000000000"><c><v>1</v></c></row>"#,
        "<row><c><v>&bomb;</v></c></row>",
        &"<row>".repeat(100),
    ] {
        assert_eq!(
            refusal(&opener, workbook(&[("S", rows)])).kind(),
            ErrorKind::Corrupt,
            "{rows}"
        );
    }
    let old = fixture("xlwt.xls");
    assert_eq!(
        refusal(&opener, &old[..old.len() / 2]).kind(),
        ErrorKind::Truncated
    );

    let long = sheet(&format!("'{}", "x".repeat(2 << 20)));
    assert_eq!(refusal(&opener, long).kind(), ErrorKind::Limit);
    let strings = format!("<si><t>{}</t></si>", "x".repeat(1000)).repeat(2000);
    let many = zipped(&workbook_parts(&[("S", &sheet_rows("1|2|3"))], &strings));
    assert_eq!(
        refusal(&limited(1 << 20), many).flag(),
        Some("--memory-limit")
    );
}

fn with_merges(rows: &str, blocks: &[&str]) -> Vec<u8> {
    let merges = blocks
        .iter()
        .map(|block| format!(r#"<mergeCell ref="{block}"/>"#));
    workbook(&[("S", &(sheet_rows(rows) + &merges.collect::<String>()))])
}

#[test]
fn a_merged_cell_holds_for_its_rows_and_a_number_for_its_columns_too() {
    let rows = "'2024 calls;'source|'target|'when|;||'start|'end;'a|'b|1|2;|'c|3|;'d|'e|5|6";
    let file = with_merges(
        rows,
        &["A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:A5", "C5:D5"],
    );
    let opener = Opener::new(tgraph_core::io::Reader::new().with_skipped_lines(2));
    assert_eq!(
        read_with(&opener, file).unwrap().0,
        read("source,target,start,end\na,b,1,2\na,c,3,3\nd,e,5,6")
    );
    let titled = with_merges("'2024 calls;'u|'v|'t;'a|'b|1", &["A1:C1"]);
    assert_eq!(read(titled), read("a b 1"));
    let widened = with_merges("'u||'v|'t;'a||'b|1", &["A1:B1", "A2:B2"]);
    assert_eq!(read(widened), read("a b 1"));
}

fn open_cell(attributes: &str, text: &str) -> String {
    let paragraph = if text.is_empty() {
        String::new()
    } else {
        format!("<text:p>{text}</text:p>")
    };
    format!("<table:table-cell {attributes}>{paragraph}</table:table-cell>")
}

fn open_row(cells: &[&str], last: &str) -> String {
    let cells: String = cells.iter().map(|text| open_cell("", text)).collect();
    format!("<table:table-row>{cells}{last}</table:table-row>")
}

#[test]
fn an_open_document_has_merged_cells_formulas_and_hidden_sheets_too() {
    let header = open_row(&["u", "v", "start", "end"], "");
    let spanning = open_cell(r#"table:number-rows-spanned="2""#, "4");
    let rows = [
        &*header,
        &open_row(&["a", "b", "1"], &spanning),
        &open_row(&["b", "c", "2"], "<table:covered-table-cell/>"),
        &open_row(&["c", "d", "8", "9"], ""),
    ]
    .concat();
    let expected = read("u,v,start,end\na,b,1,4\nb,c,2,4\nc,d,8,9");
    let mut parts = open_document(&rows);
    let hidden = format!(
        r#"<style:style style:name="h"><style:table-properties table:display="false"/></style:style>
           <table:table table:name="Old" table:style-name="h">{}</table:table><table:table "#,
        open_row(&["x", "y", "1"], "")
    );
    parts[1].1 = parts[1].1.replacen("<table:table ", &hidden, 1);
    assert_eq!(read(zipped(&parts)), expected);
    let old = read_with(&Opener::default().with_table("Old"), zipped(&parts));
    assert_eq!(old.unwrap().0, read("x y 1"));

    let formula = open_cell(r#"table:formula="of:=[.C2]+1""#, "");
    let file = zipped(&open_document(
        &(header + &open_row(&["a", "b", "1"], &formula)),
    ));
    assert_says(
        &refusal(&Opener::default(), file),
        &["D2", "never calculated"],
    );
}

#[test]
fn a_formula_without_a_value_is_refused_only_where_it_counts() {
    let book = |header: &str, formula: &str| {
        let row = sheet_rows("'a|'b|1").replace("</row>", &format!("{formula}</row>"));
        workbook(&[("S", &(sheet_rows(header) + &row))])
    };
    let (opener, uncalculated) = (Opener::default(), "<c><f>C2+1</f></c>");
    for header in ["'u|'v|'start|'end", "'note|'u|'t|'v"] {
        let error = refusal(&opener, book(header, uncalculated));
        assert_says(&error, &["D2", "never calculated"]);
    }
    let (dataset, report) = read_with(&opener, book("'u|'v|'t|'note", uncalculated)).unwrap();
    assert_eq!(dataset, read("a b 1"));
    assert_says(&report, &["warning", "D2"]);

    // A result that is an empty text was calculated, and so was a zero beside another value.
    for formulas in [
        r#"<c t="str"><f>""</f><v></v></c>"#,
        "<c><f>1</f><v>1</v></c><c><f>0</f><v>0</v></c>",
    ] {
        let (_, report) = read_with(&opener, book("'u|'v|'start|'end|'x", formulas)).unwrap();
        assert_eq!(report.warnings(), [""; 0]);
    }
}

#[test]
fn parts_are_found_through_their_relationships() {
    let rows = sheet_rows("'u|'v|'t;'a|'b|1").replace("<c>", r#"<c s="">"#);
    let mut parts = workbook_parts(&[("S", &rows)], "");
    for (name, xml) in &mut parts {
        match name.as_str() {
            "xl/workbook.xml" => *name = "book/main.xml".into(),
            "xl/s0.xml" => *name = "my sheets/s0.xml".into(),
            "xl/styles.xml" => *name = "book/styles.xml".into(),
            "xl/_rels/workbook.xml.rels" => {
                *name = "book/_rels/main.xml.rels".into();
                *xml = xml.replace("s0.xml", r"..\my%20sheets/./s0.xml");
            }
            "[Content_Types].xml" => {
                *name = "_rels/.rels".into();
                *xml = r#"<Relationship Id="1" Type="a/officeDocument" Target="/book/main.xml"/>"#
                    .into();
            }
            _ => {}
        }
    }
    assert_eq!(read(zipped(&parts)), read("a b 1"));
}
