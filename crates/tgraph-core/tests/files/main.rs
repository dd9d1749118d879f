//! Reading and writing files.

mod cases;
mod columns;
mod datasets;
mod faults;
mod forms;
mod json;
mod large;
mod meaning;
mod mutation;
mod properties;
mod published;
mod signs;
mod sink;
mod sorting;
mod spells;
mod storage;
mod tables;
mod times;
mod trips;
mod vertex_tables;
mod zones;

use std::io::Write;

use tgraph_core::io::{Error, Format, Reader, Report, write_network};
use tgraph_core::{Dataset, Interval, Network, TemporalGraph};

fn read_with(reader: &Reader, file: impl AsRef<[u8]>) -> (Network, Report) {
    let outcome = reader.read(file.as_ref(), "file");
    outcome.unwrap_or_else(|error| panic!("{error}\nin {}", start_of(file.as_ref())))
}

fn read(file: impl AsRef<[u8]>) -> (Network, Report) {
    read_with(&Reader::new(), file)
}

fn refusal_with(reader: &Reader, file: impl AsRef<[u8]>) -> Error {
    match reader.read(file.as_ref(), "file") {
        Ok((_, report)) => panic!("{report}\nfrom {}", start_of(file.as_ref())),
        Err(error) => error,
    }
}

fn refusal(file: impl AsRef<[u8]>) -> Error {
    refusal_with(&Reader::new(), file)
}

fn start_of(file: &[u8]) -> String {
    format!(
        "{:?}",
        String::from_utf8_lossy(&file[..file.len().min(300)])
    )
}

/// Each edge as `u>v@time` or `u>v@start..end`, in the graph's order.
fn arcs(network: &Network) -> Vec<String> {
    let names = network.names();
    let show = |arc: Interval| {
        format!(
            "{}>{}@{}",
            names.vertex(arc.u),
            names.vertex(arc.v),
            names.time(arc.start)
        )
    };
    match network.graph() {
        TemporalGraph::Contacts(graph) => graph.arcs().map(|arc| show(arc.into())).collect(),
        TemporalGraph::Intervals(graph) => graph
            .arcs()
            .map(|arc| format!("{}..{}", show(arc), names.time(arc.end)))
            .collect(),
    }
}

fn edges_with(reader: &Reader, file: impl AsRef<[u8]>) -> String {
    arcs(&read_with(reader, file).0).join(" ")
}

fn edges(file: impl AsRef<[u8]>) -> String {
    edges_with(&Reader::new(), file)
}

#[track_caller]
fn assert_all_read_as(expected: &str, files: &[&str]) {
    for file in files {
        assert_eq!(edges(file), expected, "from {file:?}");
    }
}

fn with_columns(columns: &str) -> Reader {
    Reader::new().with_columns(columns.parse().unwrap())
}

fn written(network: &Network, format: Format) -> Vec<u8> {
    let mut file = Vec::new();
    write_network(&mut file, network, format).unwrap();
    file
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn try_dataset(reader: &Reader, file: impl AsRef<[u8]>) -> Result<(Dataset, Report), Error> {
    reader.open(file.as_ref(), "file")?.dataset()
}

fn dataset_with(reader: &Reader, file: impl AsRef<[u8]>) -> (Dataset, Report) {
    try_dataset(reader, &file)
        .unwrap_or_else(|error| panic!("{error}\nin {}", start_of(file.as_ref())))
}

/// As `arcs`, with `+travel` after each connection.
fn shown(dataset: &Dataset) -> String {
    let Some(graph) = dataset.graph().connections() else {
        return arcs(&dataset.clone().into_network().unwrap()).join(" ");
    };
    let names = dataset.names();
    let show = |c: &tgraph_core::Connection| {
        let end = (c.end > c.start).then(|| format!("..{}", names.time(c.end)));
        format!(
            "{}>{}@{}{}+{}",
            names.vertex(c.from),
            names.vertex(c.to),
            names.time(c.start),
            end.unwrap_or_default(),
            dataset.unit().format(c.travel.into())
        )
    };
    graph
        .connections()
        .iter()
        .map(show)
        .collect::<Vec<_>>()
        .join(" ")
}

/// Checks the edges, and that there is a warning with these words or, without words, none.
#[track_caller]
fn assert_reads(reader: &Reader, file: impl AsRef<[u8]>, edges: &str, warning: &str) {
    let (dataset, report) = dataset_with(reader, &file);
    let (warnings, start) = (report.warnings().join("\n"), start_of(file.as_ref()));
    assert_eq!(shown(&dataset), edges, "from {start}\n{report}");
    assert!(
        warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
        "from {start}\n{report}"
    );
}

#[track_caller]
fn assert_refused(reader: &Reader, file: impl AsRef<[u8]>, words: &str) -> Error {
    match try_dataset(reader, &file) {
        Ok((_, report)) => panic!("{report}\nfrom {}", start_of(file.as_ref())),
        Err(error) => {
            assert!(error.to_string().contains(words), "{error}");
            error
        }
    }
}

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count).map(line).map(|line| line + "\n").collect()
}
