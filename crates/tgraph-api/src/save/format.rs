//! The formats that are written, and which of them a file's name asks for.

use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// How a file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CSV with a header.
    Text,
    /// JSON.
    Json,
    /// The project's own format: compact, checksummed, and the fastest to open.
    Binary,
    /// Parquet, which holds only graphs.
    Parquet,
    /// As [`Text`](Self::Text), with tabs between the fields.
    Tsv,
    /// Dynamic GEXF, which holds only graphs.
    Gexf,
    /// A result's [map](crate::plot::GeoJson), which its own method writes.
    GeoJson,
}

/// Each format, its name and its extensions, of which the first is the one to recommend.
const WRITTEN: &[(Format, &str, &[&str])] = &[
    (Format::Text, "CSV", &["csv"]),
    (Format::Tsv, "TSV", &["tsv", "tab"]),
    (Format::Json, "JSON", &["json"]),
    (
        Format::Binary,
        "the binary format",
        &["tgb", "tg", "tgraph", "bin"],
    ),
    (Format::Parquet, "Parquet", &["parquet", "pq"]),
    (Format::Gexf, "GEXF", &["gexf"]),
    (Format::GeoJson, "GeoJSON", &["geojson"]),
];

/// Formats that no output has, each with its extensions. Any other extension promises nothing.
const UNWRITTEN: &[(&str, &[&str])] = &[
    ("GraphML", &["graphml", "graphmlz"]),
    ("GML", &["gml"]),
    ("GDF", &["gdf"]),
    ("DOT", &["dot", "gv"]),
    ("Pajek's format", &["net", "paj"]),
    ("Matrix Market", &["mtx"]),
    ("an ION contact plan", &["ionrc"]),
    ("the LP format", &["lp"]),
    ("MPS", &["mps"]),
    ("DIMACS", &["cnf", "wcnf", "dimacs"]),
    ("PRISM's language", &["prism"]),
    ("Arrow", &["arrow", "arrows", "feather", "ipc"]),
    ("ORC", &["orc"]),
    ("Avro", &["avro"]),
    ("HDF5", &["h5", "hdf5"]),
    ("NumPy's format", &["npy", "npz"]),
    ("a pickle", &["pkl", "pickle", "gpickle"]),
    ("R's format", &["rds", "rda", "rdata"]),
    ("MATLAB's format", &["mat"]),
    ("a database", &["db", "sqlite", "sqlite3", "duckdb"]),
    ("a workbook", &["xlsx", "xlsm", "xlsb", "xls", "ods"]),
    ("XML", &["xml"]),
    ("YAML", &["yaml", "yml"]),
    ("TOML", &["toml"]),
    ("a map layer", &["kml", "kmz", "gpx", "shp", "gpkg"]),
    ("a document", &["html", "htm", "md", "tex", "docx", "pdf"]),
    ("SVG", &["svg", "svgz"]),
    ("a picture", &["png", "jpg", "jpeg", "gif", "webp", "eps"]),
    ("an archive", &["zip", "tar", "tgz", "7z"]),
    ("zstd", &["zst", "zstd"]),
    ("xz", &["xz", "lzma"]),
    ("bzip2", &["bz2"]),
    ("LZ4", &["lz4"]),
    ("Brotli", &["br"]),
    (JSON_LINES, &["jsonl", "ndjson"]),
];
const JSON_LINES: &str = "JSON Lines";

impl Format {
    /// The formats of a graph.
    pub const OF_GRAPHS: &[Self] = &[
        Self::Text,
        Self::Tsv,
        Self::Json,
        Self::Binary,
        Self::Parquet,
        Self::Gexf,
    ];
    /// The formats that every result has. They are also those of a model, if a table can hold it.
    pub const OF_RESULTS: &[Self] = &[Self::Json, Self::Text, Self::Tsv, Self::Binary];
    /// The formats of a policy.
    pub const OF_POLICIES: &[Self] = &[Self::Json, Self::Binary];

    /// The one of `offered` that a name asks for. A name that promises no format, such as `a.txt`,
    /// gets the first.
    ///
    /// # Errors
    ///
    /// If the name promises a format that is not offered.
    pub fn for_output(path: &Path, offered: &[Self]) -> Result<Self> {
        let default = offered.first().copied().unwrap_or(Self::Json);
        let Some((name, format)) = promise(path) else {
            return Ok(default);
        };
        // What is JSON by default is written on one line.
        if name == JSON_LINES && default == Self::Json {
            return Ok(default);
        }
        (format.filter(|format| offered.contains(format))).ok_or_else(|| {
            let rows = WRITTEN.iter().filter(|row| offered.contains(&row.0));
            let extensions: Vec<_> = rows.map(|row| format!(".{}", row.2[0])).collect();
            Error::usage(format!(
                "cannot write {}: this output is not available as {name}; end its name in one of {}",
                path.display(),
                extensions.join(", ")
            ))
        })
    }

    /// The other format that a name promises, if it would mislead about a file in this one.
    pub fn contradicted_by(self, path: &Path) -> Option<&'static str> {
        let (name, _) = promise(path)?;
        Self::for_output(path, &[self]).is_err().then_some(name)
    }

    /// The format that a name asks for, if any. A final `.gz` only asks for compression.
    pub fn from_name(path: &Path) -> Option<Self> {
        match promise(path) {
            Some((_, format)) => format,
            None => tgraph_core::io::Format::from_extension(uncompressed(path)).map(|_| Self::Text),
        }
    }

    /// The format of a result with this name, or JSON where [`for_output`](Self::for_output) refuses.
    pub fn of_result(path: &Path) -> Self {
        Self::for_output(path, Self::OF_RESULTS).unwrap_or(Self::Json)
    }

    /// The format of a model or a policy with this name: binary for `.tgb`, and else JSON.
    pub fn of_value(path: &Path) -> Self {
        Self::for_output(path, Self::OF_POLICIES).unwrap_or(Self::Json)
    }

    /// Whether a terminal can show it.
    pub fn is_text(self) -> bool {
        !matches!(self, Self::Binary | Self::Parquet)
    }

    pub(super) fn name(self) -> &'static str {
        let row = WRITTEN.iter().find(|row| row.0 == self);
        row.map_or("this format", |row| row.1)
    }
}

/// The name of the format that a file's name promises, and that format if it is written.
fn promise(path: &Path) -> Option<(&'static str, Option<Format>)> {
    let has = |extensions: &[&str]| extensions.iter().any(|extension| ends_in(path, extension));
    let written = WRITTEN.iter().find(|row| has(row.2));
    (written.map(|&(format, name, _)| (name, Some(format))))
        .or_else(|| Some((UNWRITTEN.iter().find(|row| has(row.1))?.0, None)))
}

/// Whether the name has this extension, in any letter case, before any `.gz`.
pub fn ends_in(path: &Path, extension: &str) -> bool {
    has_extension(&uncompressed(path), extension)
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    (path.extension()).is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn uncompressed(path: &Path) -> PathBuf {
    if has_extension(path, "gz") {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}
