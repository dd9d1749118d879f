//! ION's contact plans.

use std::collections::BTreeSet;
use std::fmt::Write;

use rand::RngExt;
use tgraph_core::io::stored_rows;
use tgraph_formats::Opener;

use crate::support::*;

#[test]
fn each_second_of_a_contact_has_the_range_that_holds_then() {
    for seed in 0..200 {
        let mut random = tgraph_core::random::stream(seed, 0);
        let mut plan =
            String::from("# a plan\n1 1 ''\na contact +0 +1 8 9 1\na range +0 +1 8 9 0\n");
        let mut reference = 0;
        let mut contacts = Vec::new();
        let mut ranges = Vec::new();
        for _ in 0..10 {
            let shift = random.random_range(0..3);
            reference += shift;
            let from = random.random_range(1..4);
            let to = 1 + (from + random.random_range(0..2)) % 3;
            let start = random.random_range(0..9);
            let end = start + random.random_range(1..9);
            let value: u64 = random.random_range(0..4);
            let is_range = random.random_bool(0.5);
            let kind = if is_range { "range" } else { "contact" };
            writeln!(
                plan,
                "@ +{shift}\na {kind} +{start} +{end} {from} {to} {value}"
            )
            .unwrap();
            let list = if is_range { &mut ranges } else { &mut contacts };
            list.push(((from, to), reference + start..reference + end, value));
        }
        let mut expected = BTreeSet::from([((8, 9), 0, 0)]);
        for ((from, to), times, _) in contacts {
            for time in times {
                let first = |pair| {
                    ranges
                        .iter()
                        .find(|it| it.0 == pair && it.1.contains(&time))
                };
                let range = first((from, to)).or(first((to, from)));
                expected.extend(range.map(|range| ((from, to), time, range.2)));
            }
        }
        let dataset = read(&plan);
        let node = |vertex| {
            dataset
                .labels()
                .get(vertex)
                .unwrap()
                .parse::<i32>()
                .unwrap()
        };
        let seconds = stored_rows(&dataset).flat_map(|row| {
            let pair = (node(row.edge.u), node(row.edge.v));
            (row.edge.start..=row.edge.end).map(move |time| (pair, time, row.travel))
        });
        assert_eq!(seconds.collect::<BTreeSet<_>>(), expected, "{plan}");
    }
}

#[test]
fn dates_and_deletions_are_obeyed() {
    let plan = "@ 2024/05/01-09:00:00\na range +0 2024/05/02-00:00:00 1 2 3\n\
                a contact +0 +60 2 1 1000\na contact +90 +99 2 1 1000\nd contact +90 2 1\n";
    let twin = "u,v,start,end,travel\n2,1,2024-05-01 09:00:00Z,2024-05-01 09:00:59Z,3";
    assert_eq!(read(plan), read(twin));
}

#[test]
fn what_is_guessed_or_left_out_is_said() {
    let said = |plan: &str| read_with(&Opener::default(), plan).unwrap().1;
    assert_says(&said("a contact +0 +9 1 2 1"), &["has no range"]);
    assert_says(
        &said("a contact +0 +9 1 2 1\na range +0 +5 1 2 1"),
        &["left out"],
    );
    for (line, words) in [
        (
            "a contact 2024/05/01-09:00:00 +9 1 2 1",
            "start it with `@`",
        ),
        ("a contact +5 +2 1 2 1", "does not come after"),
        ("a range +0 +9 1 2", "lacks some of its fields"),
        ("a range +0 +9 1 mars 1", "`mars`"),
    ] {
        let error = refusal(&Opener::default(), format!("a contact +0 +9 1 2 1\n{line}"));
        assert_says(&error, &["line 2", words]);
    }
    // These are edges between the vertices `a` and `contact`.
    assert_eq!(read("a contact 5\na range 6").labels().len(), 3);
}
