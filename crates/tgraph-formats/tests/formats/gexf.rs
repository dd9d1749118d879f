//! Dynamic GEXF.

use tgraph_core::io::Reader;
use tgraph_core::{Dataset, Vertex};
use tgraph_formats::{Opener, write_gexf};

use crate::support::*;

pub(crate) fn as_gexf(dataset: &Dataset) -> Vec<u8> {
    let mut file = Vec::new();
    write_gexf(&mut file, dataset).unwrap();
    file
}

fn graph(attributes: &str, content: &str) -> String {
    format!(
        "<?xml version='1.0'?><!-- a note --><gexf><graph {attributes}>{content}</graph></gexf>"
    )
}

#[test]
fn every_way_to_state_a_time_is_read() {
    let expected = read(
        "source,target,start,end\n#tgraph:vertex \"alone\"\na,b,1,2\nb,a,5,5\nb,a,7,7\na,c,1,2\n\
         a,c,8,9\nb,c,4,4\nc,b,4,4\nc,d,3,4\nc,d,6,6\na,d,8,9",
    );
    assert_eq!(read(RICH_GEXF), expected);
    assert_eq!(read(gzipped(RICH_GEXF.as_bytes())), expected);
    let slice = graph(
        r#"mode="slice" timestamp="7""#,
        r#"<edge source="a" target="b"/>"#,
    );
    assert_eq!(read(slice), read("a b 7"));
}

#[test]
fn dates_are_in_the_graphs_zone() {
    let edge = r#"<edge source="a" target="b" timestamp="2024-05-01T09:00:00"/>"#;
    let dataset = read(graph(
        r#"timeformat="dateTime" timezone="Asia/Tokyo""#,
        edge,
    ));
    let expected = read("a b 2024-05-01T00:00:00Z").with_zone("Asia/Tokyo".parse().unwrap());
    assert_eq!(dataset, expected);
}

#[test]
fn nodes_that_share_a_label_stay_apart() {
    let nodes = r#"<node id="1" label="Ann"/><node id="2" label="Ann"/>"#;
    let dataset = read(graph(
        "",
        &format!(r#"{nodes}<edge source="1" target="2" timestamp="3"/>"#),
    ));
    assert_eq!(dataset.labels().iter().collect::<Vec<_>>(), ["1", "2"]);
    assert_eq!(dataset.title(Vertex::from_index(1)), Some("Ann"));
}

#[test]
fn a_static_graph_needs_an_attribute_that_is_a_time() {
    let with_attribute = |title: &str, value: &str| {
        let content = format!(
            r#"<attributes class="edge"><attribute id="0" title="{title}"/></attributes>
               <edge source="a" target="b"><attvalues><attvalue for="0" value="{value}"/></attvalues></edge>"#
        );
        graph("", &content)
    };
    assert_eq!(read(with_attribute("time", "4")), read("a b 4"));
    assert_says(
        &refusal(&Opener::default(), with_attribute("colour", "red")),
        &["static"],
    );
}

#[test]
fn faults_name_their_edge() {
    for (times, words) in [
        (r#"start="soon""#, "`soon`"),
        (r#"start="2" end="1""#, "after its end"),
    ] {
        let file = graph("", &format!(r#"<edge source="a" target="b" {times}/>"#));
        assert_says(
            &refusal(&Opener::default(), file),
            &[words, "from `a` to `b`"],
        );
    }
    let changing = graph(
        "",
        r#"<edge source="a" target="b" start="1" end="2"><attvalue for="weight" value="3" start="1"/></edge>"#,
    );
    assert_eq!(read(&changing), read("u,v,start,end\na,b,1,2"));
    let weighted = Opener::new(Reader::new().with_weights(true));
    assert_says(
        &refusal(&weighted, changing),
        &["`weight` changes over time"],
    );
    assert!(write_gexf(Vec::new(), &read(r#"{"contacts": [["a\u0001", "b", 1]]}"#)).is_err());
}
