//! Builds files in memory, and reads them.

use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;

use tgraph_core::io::{Error, Reader, Report};
use tgraph_core::{Budget, Dataset};
use tgraph_formats::Opener;

pub(crate) fn fixture_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/fixtures", name]
        .iter()
        .collect()
}

pub(crate) fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(fixture_path(name)).unwrap()
}

/// An input that was once refused or misread.
pub(crate) fn case_path(name: &str) -> PathBuf {
    fixture_path("../cases").join(name)
}

pub(crate) fn read_with(
    opener: &Opener,
    file: impl AsRef<[u8]>,
) -> Result<(Dataset, Report), Error> {
    opener.read(file.as_ref(), "file")
}

pub(crate) fn read(file: impl AsRef<[u8]>) -> Dataset {
    read_with(&Opener::default(), file).unwrap().0
}

pub(crate) fn refusal(opener: &Opener, file: impl AsRef<[u8]>) -> Error {
    read_with(opener, file)
        .map(|(_, report)| report)
        .unwrap_err()
}

pub(crate) fn limited(bytes: u64) -> Opener {
    Opener::new(Reader::new().with_budget(Budget::new().with_memory_limit(bytes)))
}

pub(crate) fn with_columns(columns: &str) -> Opener {
    Opener::new(Reader::new().with_columns(columns.parse().unwrap()))
}

#[track_caller]
pub(crate) fn assert_says(message: &dyn std::fmt::Display, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "`{part}` is not in: {message}");
    }
}

pub(crate) fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zipped(members: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut file);
    for (name, content) in members {
        let member = archive.new_file(name.as_ref());
        let (mut entry, config) = member
            .compression_method(rawzip::CompressionMethod::DEFLATE)
            .start()
            .unwrap();
        let mut writer = config.wrap(flate2::write::DeflateEncoder::new(
            &mut entry,
            flate2::Compression::fast(),
        ));
        writer.write_all(content.as_ref()).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    file
}

/// In GNU's form, which gives a long name a header of its own.
pub(crate) fn tarred(members: &[(&str, &str)]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut add = |name: &str, kind: u8, content: &str| {
        let mut header = [0; 512];
        let mut put =
            |at: usize, text: &str| header[at..][..text.len()].copy_from_slice(text.as_bytes());
        put(0, &name[..name.len().min(100)]);
        put(124, &format!("{:011o}", content.len()));
        put(148, "        ");
        put(257, "ustar  ");
        header[156] = kind;
        let sum: u32 = header.iter().map(|&byte| u32::from(byte)).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
        file.extend(header.iter().chain(content.as_bytes()));
        file.resize(file.len().next_multiple_of(512), 0);
    };
    for (name, content) in members {
        if name.len() > 100 {
            add("././@LongLink", b'L', name);
        }
        add(name, b'0', content);
    }
    file.extend([0; 1024]);
    file
}

/// The files of an `.xlsx` workbook. Each sheet is a name and the XML of its rows. Styles 1 to 4 are
/// a date, a time of day, an elapsed time, and a number with letters in its format.
pub(crate) fn workbook_parts(sheets: &[(&str, &str)], strings: &str) -> Vec<(String, String)> {
    let mut relations = String::from(
        r#"<Relationship Id="s" Type="a/sharedStrings" Target="/xl/strings.xml"/>
           <Relationship Id="f" Type="a/styles" Target="styles.xml"/>"#,
    );
    let (mut parts, mut tabs) = (Vec::new(), String::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        write!(
            relations,
            r#"<Relationship Id="r{id}" Type="a/worksheet" Target="s{id}.xml"/>"#
        )
        .unwrap();
        write!(tabs, r#"<sheet name="{name}" sheetId="9" r:id="r{id}"/>"#).unwrap();
        parts.push((
            format!("xl/s{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]0.0 &quot;days&quot;\h"/></numFmts>
        <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
        <cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="20"/><xf numFmtId="46"/><xf numFmtId="164"/></cellXfs></styleSheet>"#;
    let others = [
        ("[Content_Types].xml", "<Types/>".to_owned()),
        (
            "xl/workbook.xml",
            format!("<workbook><sheets>{tabs}</sheets></workbook>"),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            format!("<Relationships>{relations}</Relationships>"),
        ),
        ("xl/strings.xml", format!("<sst>{strings}</sst>")),
        ("xl/styles.xml", styles.to_owned()),
    ];
    parts.extend(others.map(|(name, xml)| (name.to_owned(), xml)));
    parts
}

pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    zipped(&workbook_parts(sheets, ""))
}

/// A row of a sheet. A cell is a number, a number with a style such as `1:45000`, `'text`, or empty.
pub(crate) fn sheet_row(cells: &[&str]) -> String {
    let cell = |text: &&str| match (text.strip_prefix('\''), text.split_once(':')) {
        (Some(text), _) => {
            let text = text.replace('&', "&amp;").replace('<', "&lt;");
            format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#)
        }
        (None, Some((style, number))) => format!(r#"<c s="{style}"><v>{number}</v></c>"#),
        (None, None) if text.is_empty() => "<c/>".to_owned(),
        (None, None) => format!("<c><v>{text}</v></c>"),
    };
    format!("<row>{}</row>", cells.iter().map(cell).collect::<String>())
}

/// Rows are separated by `;` and cells by `|`.
pub(crate) fn sheet_rows(rows: &str) -> String {
    rows.split(';')
        .map(|row| sheet_row(&row.split('|').collect::<Vec<_>>()))
        .collect()
}

pub(crate) fn open_document(rows: &str) -> Vec<(String, String)> {
    let content = format!(
        r#"<office:document-content><table:table table:name="S">{rows}</table:table></office:document-content>"#
    );
    vec![
        ("META-INF/manifest.xml".into(), "<manifest/>".into()),
        ("content.xml".into(), content),
    ]
}

pub(crate) const OPEN_ROWS: &str = r#"<table:table-row table:number-rows-repeated="3"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>
    <table:table-row table:number-rows-repeated="2">
      <table:table-cell office:value-type="string"><office:annotation><text:p>hm</text:p></office:annotation><text:p>a<text:s text:c="2"/><text:span>b</text:span></text:p></table:table-cell>
      <table:table-cell office:value-type="float" office:value="7"><text:p>7,00</text:p></table:table-cell>
      <table:table-cell office:value-type="time" office:time-value="PT13H04M05.5S"><text:p>1 PM</text:p></table:table-cell>
      <table:table-cell table:number-columns-repeated="16381"/></table:table-row>
    <table:table-row table:number-rows-repeated="1048571"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>"#;

/// One zstd frame that states a window of 256 MiB, as `zstd --long=28` does for a pipe.
pub(crate) fn with_long_window(bytes: &[u8]) -> Vec<u8> {
    let level = ruzstd::encoding::CompressionLevel::Fastest;
    let mut frame = ruzstd::encoding::compress_to_vec(bytes, level);
    frame[5] = (28 - 10) << 3;
    frame
}

/// Every way in which GEXF states a time.
pub(crate) const RICH_GEXF: &str = r#"<gexf version="1.3"><graph mode="dynamic" timeformat="double">
  <attributes class="edge"><attribute id="0" title="kind"><default>x</default></attribute></attributes>
  <nodes><node id="a"/><node id="b"/><node id="c" start="3" end="6"/><node id="alone"/>
    <node id="d"><spells><spell end="4"/><spell start="6"/></spells></node></nodes>
  <edges><edge source="a" target="b" startopen="0" endopen="3" weight="2"/>
    <edge source="b" target="a" timestamps="&lt;[5.0, 7.0]&gt;"><attvalues><attvalue for="0" value="y"/></attvalues></edge>
    <edge source="a" target="c" intervals="&lt;[1, 2]; [8, 9]&gt;"/>
    <edge source="b" target="c" type="mutual"><spells><spell timestamp="4"/></spells></edge>
    <edge source="c" target="d"/><edge source="a" target="d" start="8"/></edges></graph></gexf>"#;
