//! Every search against the list of all journeys.

use std::collections::{BTreeMap, BTreeSet};

use rand::RngExt;
use rayon::prelude::*;
use tgraph_core::timetable::{Metric, Query, Timetable};
use tgraph_core::{Budget, Rules, Time, Vertex, Window, generate, journeys, random};

use super::brute_force::{self, Outcome};
use super::draw;

const METRICS: [Metric; 5] = [
    Metric::Foremost,
    Metric::Latest,
    Metric::Fastest,
    Metric::Hops,
    Metric::Changes,
];

/// Less is better.
fn cost(outcome: &Outcome, metric: Metric) -> i128 {
    match metric {
        Metric::Foremost => outcome.arrival,
        Metric::Latest => -outcome.departure,
        Metric::Fastest => outcome.arrival - outcome.departure,
        Metric::Hops => outcome.hops as i128,
        _ => outcome.changes() as i128,
    }
}

fn best_values(
    ends: impl Iterator<Item = (Vertex, Outcome)>,
    metric: Metric,
) -> Vec<(Vertex, i128)> {
    let mut best = BTreeMap::new();
    for (station, outcome) in ends {
        let least = best.entry(station).or_insert(i128::MAX);
        *least = cost(&outcome, metric).min(*least);
    }
    let sign = if metric == Metric::Latest { -1 } else { 1 };
    best.into_iter()
        .map(|(at, cost)| (at, sign * cost))
        .collect()
}

/// The departure, arrival and changes of what a profile should list.
fn unbeaten(outcomes: &[Outcome]) -> Vec<(i128, i128, usize)> {
    let key = |it: &Outcome| (it.departure, it.arrival, it.changes());
    let all: BTreeSet<_> = outcomes.iter().map(key).collect();
    let on_foot: BTreeSet<_> = outcomes
        .iter()
        .filter(|it| it.rides == 0)
        .map(key)
        .collect();
    let is_beaten = |a: &(i128, i128, usize)| {
        (all.iter()).any(|b| b != a && b.0 >= a.0 && b.1 <= a.1 && b.2 <= a.2)
    };
    let mut has_walk = false;
    (all.iter().copied())
        .filter(|it| !is_beaten(it))
        .filter(|it| !on_foot.contains(it) || !std::mem::replace(&mut has_walk, true))
        .collect()
}

/// Returns the most changes of a best journey.
fn compare_with_brute_force(seed: u64) -> usize {
    let rng = &mut random::stream(seed, 0);
    let origin = [-5, 0, Time::MIN + 1, Time::MAX - 1 - draw::SPAN][(seed % 4) as usize];
    let timetable = draw::timetable(rng, origin);
    let window = if rng.random() {
        draw::window(rng, origin)
    } else {
        Window::ALL
    };
    let max_wait = rng
        .random_bool(0.4)
        .then(|| [0, 1, 3, u64::MAX][rng.random_range(0..4)]);
    let max_changes = rng.random_bool(0.3).then(|| rng.random_range(0..3));
    let rules = brute_force::Rules::new(&timetable, window, max_wait);
    let mut outcomes = rules.outcomes();
    outcomes.retain(|it| max_changes.is_none_or(|most| it.changes() <= most));

    let budget = Budget::new();
    let stations: Vec<_> = (0..timetable.station_count() as u32)
        .map(Vertex::new)
        .collect();
    let mut station = || stations[rng.random_range(0..stations.len())];
    let sources = &[station(), station()][..=usize::from(seed.is_multiple_of(3))];
    let target = station();
    let limited = |query: Query| {
        (query.with_window(window).with_max_wait(max_wait)).with_max_changes(max_changes)
    };
    let from = |sources: &[Vertex]| -> Vec<_> {
        let leaving = outcomes
            .iter()
            .filter(|it| sources.contains(&it.from) && !sources.contains(&it.to));
        leaving.map(|&it| (it.to, it)).collect()
    };
    let arriving = outcomes
        .iter()
        .filter(|it| it.to == target)
        .map(|&it| (it.from, it));
    let questions = [
        (
            limited(Query::from_sources(sources.to_vec())),
            from(sources),
            sources,
        ),
        (
            limited(Query::to_target(target)),
            arriving.collect(),
            &[target],
        ),
    ];
    let mut most_changes = 0;
    for (query, ends, anchors) in questions {
        for metric in METRICS {
            let found = timetable
                .search(&query.clone().with_metric(metric), &budget)
                .unwrap();
            let expected = best_values(ends.iter().copied(), metric);
            assert_eq!(found, expected, "seed {seed}, {metric:?}, {query:?}");
        }
        for &other in stations.iter().filter(|it| !anchors.contains(it)) {
            let between: Vec<_> = ends
                .iter()
                .filter(|it| it.0 == other)
                .map(|it| it.1)
                .collect();
            let changes = compare_journeys(&timetable, &rules, &query, other, &between, seed);
            most_changes = most_changes.max(changes);
        }
    }
    for metric in [Metric::Foremost, METRICS[(seed % 5) as usize]] {
        let query = limited(Query::from_sources(stations.clone())).with_metric(metric);
        let expected =
            (stations.iter()).map(|&it| (it, best_values(from(&[it]).into_iter(), metric)));
        assert_eq!(
            all_pairs(&timetable, &query),
            expected.collect::<Vec<_>>(),
            "seed {seed}"
        );
    }
    most_changes
}

/// Compares the best journeys and the profile with all those `between` the two ends.
fn compare_journeys(
    timetable: &Timetable,
    rules: &brute_force::Rules<'_>,
    query: &Query,
    other: Vertex,
    between: &[Outcome],
    seed: u64,
) -> usize {
    let budget = Budget::new();
    let checked = |journey| {
        let outcome = rules.check(&journey);
        assert!(between.contains(&outcome), "seed {seed}: {journey:?}");
        outcome
    };
    let mut most_changes = 0;
    for metric in METRICS {
        let rank = |it: &Outcome| {
            let departure = if metric == Metric::Hops {
                0
            } else {
                it.departure
            };
            (cost(it, metric), it.changes(), it.arrival, -departure)
        };
        let found = timetable.journey(&query.clone().with_metric(metric), other, &budget);
        let found = found.unwrap().map(checked);
        let expected = between.iter().map(rank).min();
        assert_eq!(
            found.as_ref().map(rank),
            expected,
            "seed {seed}, {metric:?}"
        );
        most_changes = most_changes.max(found.map_or(0, |it| it.changes()));
    }
    let profile = timetable
        .profile(query, other, &budget)
        .unwrap()
        .into_iter();
    let profile = profile
        .map(checked)
        .map(|it| (it.departure, it.arrival, it.changes()));
    assert_eq!(
        profile.collect::<Vec<_>>(),
        unbeaten(between),
        "seed {seed}"
    );
    most_changes
}

fn all_pairs(timetable: &Timetable, query: &Query) -> Vec<(Vertex, Vec<(Vertex, i128)>)> {
    let mut rows = Vec::new();
    let keep = |source, row: &[_]| {
        rows.push((source, row.to_vec()));
        true
    };
    timetable.search_each(query, &Budget::new(), keep).unwrap();
    rows
}

#[test]
fn every_search_agrees_with_brute_force() {
    let changes: Vec<_> = (0..3000)
        .into_par_iter()
        .map(compare_with_brute_force)
        .collect();
    // The timetables must be rich enough to need changes.
    let needing = |least| changes.iter().filter(|&&most| most >= least).count();
    let counts = [1, 2, 3].map(needing);
    assert!(
        counts[0] > 400 && counts[1] > 40 && counts[2] > 2,
        "{counts:?}"
    );
}

#[test]
fn with_no_rule_all_pairs_are_those_of_the_plain_graph() {
    // More stations than share one pass, and a quarter of the rides take no time.
    let graph = generate::timetable(600, 9000, 300, 1).unwrap();
    let timetable = Timetable::from_connections(&graph, 0, &Budget::new()).unwrap();
    let stations = (0..600).map(Vertex::new);
    let window = Window::new(20, 250);
    let plain = journeys::Query::from_sources(stations.clone())
        .with_rules(Rules::new().with_window(window));
    let mut expected = Vec::new();
    let keep = |source, row: &[_]| {
        expected.push((source, row.to_vec()));
        true
    };
    journeys::search_each(&graph, &plain, &Budget::new(), keep).unwrap();
    assert!(expected.iter().map(|(_, row)| row.len()).sum::<usize>() > 100_000);
    let query = Query::from_sources(stations).with_window(window);
    assert_eq!(all_pairs(&timetable, &query), expected);
    for (source, row) in expected.iter().step_by(20) {
        let alone = Query::from_sources([*source]).with_window(window);
        assert_eq!(&timetable.search(&alone, &Budget::new()).unwrap(), row);
    }
}
