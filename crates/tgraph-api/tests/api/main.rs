//! The library, used as a front end uses it.

mod errors;
mod statistics;
mod table;

use tgraph_api::Budget;
use tgraph_api::load::{Graph, Reading, Source};
use tgraph_api::request::Question;

fn read(rows: &str, reading: &Reading) -> tgraph_api::Result<Graph> {
    Graph::read(
        Source::stream(rows.as_bytes(), "--file"),
        reading,
        &Budget::new(),
    )
}

fn graph(rows: &str) -> Graph {
    read(rows, &Reading::default()).unwrap()
}

fn question(json: &str) -> Question {
    serde_json::from_str(json).unwrap()
}
