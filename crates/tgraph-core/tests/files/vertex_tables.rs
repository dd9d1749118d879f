//! Tables about vertices, and lists of them.

use tgraph_core::io::{Reader, Table};

const VERTICES: [&str; 8] = [
    "a",
    "b",
    "node",
    "#5",
    "Bus stop",
    "Central, station",
    "[x]",
    "Zoë",
];

fn table(file: impl AsRef<[u8]>) -> Table {
    let input = Reader::new().open(file.as_ref(), "file").unwrap();
    let read = input.vertex_table(&["delta", "rest"], |label| VERTICES.contains(&label));
    read.unwrap().0
}

fn cells(table: &Table, names: &[&str]) -> Vec<String> {
    let column = table.column(names).unwrap();
    table
        .rows()
        .map(|row| row.text(column).to_owned())
        .collect()
}

#[test]
fn a_header_is_found_under_any_title_and_delimiter() {
    for file in [
        "vertex,delta\na,5\n#5,7\n",
        "Rest periods\n\nvertex,delta\na,5\n# checked\n#5,7",
        "```csv\nvertex,delta\na,5\n#5,7\n```\n",
        "Rest by vertex\nvertex delta\na 5\n#5 7\n",
        "Rests, by vertex, in 2024;;\n;;\nNote;Delta;Vertex\nx, y;5;a\n;7;#5\n",
        "sep=|\nid|rest\na|5\nid|rest\n\"#5\"|7\n",
        "\"vertex\",\"delta\"\n\"1\",\"a\",5\n\"2\",\"#5\",7\n",
    ] {
        let table = table(file);
        assert_eq!(cells(&table, Table::VERTEX_NAMES), ["a", "#5"], "{file}");
        assert_eq!(cells(&table, &["delta", "rest"]), ["5", "7"], "{file}");
    }
}

#[test]
fn each_line_of_a_list_is_one_label() {
    for first in VERTICES {
        for file in [
            format!("{first}\n b \n"),
            format!("vertex\r\n{first}\r\n\r\nb"),
            format!("My stops\n\nVertex;\n\"{first}\";\n;\nb;\n"),
            format!("```\n{first}\nb\n```"),
            format!("# To see\n{first}\nb,,\n"),
            format!("name,vertex\nx,\"{first}\"\ny,b\n").replace("\"node\"", "node"),
        ] {
            assert_eq!(
                cells(&table(&file), Table::VERTEX_NAMES),
                [first, "b"],
                "{file}"
            );
        }
    }
    assert_eq!(cells(&table(b"Zo\xeb\n"), Table::VERTEX_NAMES), ["Zoë"]);
    // What is no vertex stays, for the caller to refuse.
    assert_eq!(
        cells(&table("a\nstop\n#6\n"), Table::VERTEX_NAMES),
        ["a", "stop", "#6"]
    );
}

#[test]
fn a_length_is_read_in_the_conventions_of_its_table() {
    let table = table("vertex;delta\na;2,5\na;2.5\na;0:05:00\na;5m\na;1.000\n");
    let lengths: Vec<_> = table
        .rows()
        .map(|row| row.length(1).unwrap_or_default())
        .collect();
    assert_eq!(lengths, ["2.5", "2.5", "300s", "5m", ""]);
}
