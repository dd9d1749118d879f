//! `search` and `count_reached` against an exhaustive list of journeys.

use std::collections::BTreeMap;

use rand::RngExt;
use tgraph_core::journeys::{Metric, Query, count_reached, search};
use tgraph_core::{
    AnyGraph, Budget, Connection, ConnectionGraph, ContactGraph, Error, Interval, IntervalGraph,
    Itinerary, Leg, Rules, StopFlag, Vertex, WalkViolation, Window, generate, random,
};

use crate::small_graph;

/// A graph, and every single crossing in it.
struct Case {
    graph: AnyGraph,
    legs: Vec<Leg>,
    rules: Rules,
    /// The least time between two legs.
    rest: i128,
}

/// The fewest hops for each source, departure, end and arrival of a walk.
type Walks = BTreeMap<(Vertex, i64, Vertex, i64), i128>;

fn all_walks(case: &Case, max_wait: Option<u64>) -> Walks {
    let mut walks = Walks::new();
    let mut frontier: Vec<_> = (case.legs.iter())
        .map(|leg| (leg.from, leg.departure, leg.to, leg.arrival))
        .collect();
    for hops in 1.. {
        frontier.retain(|walk| !walks.contains_key(walk) && walks.insert(*walk, hops).is_none());
        if frontier.is_empty() {
            break;
        }
        let mut longer = Vec::new();
        for &(source, departure, at, arrival) in &frontier {
            for leg in case.legs.iter().filter(|leg| leg.from == at) {
                let wait = i128::from(leg.departure) - i128::from(arrival);
                if wait >= case.rest && max_wait.is_none_or(|most| wait <= most.into()) {
                    longer.push((source, departure, leg.to, leg.arrival));
                }
            }
        }
        frontier = longer;
    }
    walks
}

fn value(metric: Metric, departure: i64, arrival: i64, hops: i128) -> i128 {
    match metric {
        Metric::Foremost => arrival.into(),
        Metric::Latest => departure.into(),
        Metric::Fastest => i128::from(arrival) - i128::from(departure),
        _ => hops,
    }
}

fn check_query(case: &Case, walks: &Walks, anchors: &[Vertex], backward: bool, wait: Option<u64>) {
    let query = if backward {
        Query::to_target(anchors[0])
    } else {
        Query::from_sources(anchors.iter().copied())
    };
    let oriented = |start, end| if backward { (end, start) } else { (start, end) };
    for &metric in Metric::ALL {
        let query = (query.clone().with_metric(metric).with_rules(case.rules)).with_max_wait(wait);
        let routes = search(&case.graph, &query, &Budget::new()).unwrap();
        for vertex in (0..case.graph.view().vertex_count()).map(Vertex::from_index) {
            if anchors.contains(&vertex) {
                assert_eq!(routes.value(vertex), None);
                assert_eq!(
                    routes.itinerary(vertex),
                    Some(Itinerary::new(vertex, vec![]))
                );
                continue;
            }
            let values = walks
                .iter()
                .filter_map(|(&(start, left, end, came), &hops)| {
                    let (anchor, other) = oriented(start, end);
                    (other == vertex && anchors.contains(&anchor))
                        .then(|| value(metric, left, came, hops))
                });
            let best = if metric == Metric::Latest {
                values.max()
            } else {
                values.min()
            };
            assert_eq!(
                routes.value(vertex),
                best,
                "{vertex} {query:?} {:?}",
                case.graph
            );
            let walked = routes.itinerary(vertex).map(|walk| {
                walk.verify(&case.graph, case.rules).unwrap();
                walk.verify_waits(wait.unwrap_or(u64::MAX)).unwrap();
                let (anchor, other) = oriented(walk.start(), walk.end());
                assert!(other == vertex && anchors.contains(&anchor));
                let hops = walk.legs().len() as i128;
                value(
                    metric,
                    walk.departure().unwrap(),
                    walk.arrival().unwrap(),
                    hops,
                )
            });
            assert_eq!(walked, best, "{vertex} {query:?} {:?}", case.graph);
        }
    }
}

fn check(case: &Case, seed: u64) {
    let mut rng = random::stream(seed, 1);
    let vertex_count = case.graph.view().vertex_count();
    for wait in [None, Some(rng.random_range(0..4))] {
        let walks = all_walks(case, wait);
        let mut any = || Vertex::from_index(rng.random_range(0..vertex_count));
        check_query(case, &walks, &[any()], false, wait);
        check_query(case, &walks, &[any(), any()], false, wait);
        check_query(case, &walks, &[any()], true, wait);

        let mut pairs: Vec<_> = walks.keys().map(|walk| (walk.0, walk.2)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut counts = vec![0; vertex_count];
        for (source, end) in pairs {
            counts[source.index()] += usize::from(source != end);
        }
        let found = count_reached(&case.graph, case.rules, wait, &Budget::new());
        assert_eq!(found.unwrap(), counts, "{wait:?} {:?}", case.graph);
    }
}

fn some_window(lifetime: Option<Window>, seed: u64) -> Window {
    match lifetime {
        Some(life) if seed.is_multiple_of(2) => Window::new(life.start + 1, life.end - 1),
        _ => Window::ALL,
    }
}

/// Few times and many connections that take none, so that ties and cycles are the rule.
fn timetable(seed: u64, lengths: &[i64]) -> Case {
    let mut rng = random::stream(seed, 0);
    let n = rng.random_range(1..=6u32);
    let offset = [-3, i64::MIN + 1, i64::MAX - 21][(seed % 3) as usize];
    let rows: Vec<_> = (0..rng.random_range(0..=16))
        .map(|_| {
            let start = offset + rng.random_range(0..8);
            let window = Window::new(start, start + lengths[rng.random_range(0..lengths.len())]);
            let travel = [0, 0, 1, 2, 4][rng.random_range(0..5)];
            Connection::new(
                rng.random_range(0..n),
                rng.random_range(0..n),
                window,
                travel,
            )
        })
        .collect();
    let mut graph = ConnectionGraph::new(n as usize, rows.clone()).unwrap();
    let window = some_window(graph.lifetime(), seed);
    let mut legs: Vec<_> = (rows.iter().filter(|c| c.from != c.to))
        .flat_map(|c| (c.start..=c.end).map(|t| Leg::new(c.from, c.to, t, t + c.travel as i64)))
        .filter(|leg| window.contains(leg.departure) && window.contains(leg.arrival))
        .collect();
    if seed.is_multiple_of(5) {
        graph = graph.undirected();
        let back = |leg: Leg| Leg::new(leg.to, leg.from, leg.departure, leg.arrival);
        legs.extend(legs.clone().into_iter().map(back));
    }
    Case {
        graph: graph.into(),
        legs,
        rules: Rules::new().with_window(window),
        rest: 0,
    }
}

#[test]
fn timetables_agree_with_brute_force() {
    (0..3000).for_each(|seed| check(&timetable(seed, &[0]), seed));
}

#[test]
fn contact_plans_agree_with_brute_force() {
    (0..2000).for_each(|seed| check(&timetable(seed, &[0, 1, 3, 9]), seed));
}

#[test]
fn contacts_and_intervals_agree_with_brute_force() {
    for seed in 0..1200 {
        let (intervals, written) = small_graph(seed, 9);
        let (strict, directed) = (seed / 6 % 2 == 0, seed / 12 % 2 == 0);
        let window = some_window(intervals.lifetime(), seed);
        let rules = (Rules::new().with_window(window).with_strict(strict)).with_directed(directed);
        let mut legs = Vec::new();
        for contact in written.iter().filter(|c| window.contains(c.time)) {
            legs.push(Leg::new(contact.u, contact.v, contact.time, contact.time));
            if !directed {
                legs.push(Leg::new(contact.v, contact.u, contact.time, contact.time));
            }
        }
        let n = intervals.vertex_count();
        let mut case = Case {
            graph: ContactGraph::new(n, written).unwrap().into(),
            legs,
            rules,
            rest: strict.into(),
        };
        check(&case, seed);
        case.graph = intervals.into();
        check(&case, seed);
    }
}

/// Intervals of this length are searched as windows, and contacts are scanned.
#[test]
fn long_intervals_give_the_values_of_their_contacts() {
    for seed in 0..90 {
        let intervals = generate::uniform_intervals(7, 12, 900, 200, seed).unwrap();
        let contacts = intervals.to_contacts(&Budget::new()).unwrap();
        let rules = (Rules::new().with_strict(seed % 2 == 0)).with_directed(seed % 3 == 0);
        let wait = [None, Some(0), Some(1), Some(2), Some(40)][seed as usize % 5];
        let anchor = Vertex::new(0);
        for query in [Query::from_sources([anchor]), Query::to_target(anchor)] {
            for &metric in Metric::ALL {
                let query =
                    (query.clone().with_metric(metric).with_rules(rules)).with_max_wait(wait);
                let searched = search(&intervals, &query, &Budget::new()).unwrap();
                let scanned = search(&contacts, &query, &Budget::new()).unwrap();
                assert!(searched.values().eq(scanned.values()), "{seed} {query:?}");
                for (vertex, _) in searched.values() {
                    let walk = searched.itinerary(vertex).unwrap();
                    walk.verify(&contacts, rules).unwrap();
                    walk.verify_waits(wait.unwrap_or(u64::MAX)).unwrap();
                }
            }
        }
    }
}

/// The scan sieves blocks of a thousand connections, which the small cases never fill.
#[test]
fn large_timetables_agree_with_relaxation_until_nothing_changes() {
    for seed in 0..60 {
        let mut rng = random::stream(seed, 0);
        let n = [40, 700, 3000][seed as usize % 3];
        let (steps, slowest) = (
            [3, 60, 5000, 5000][seed as usize % 4],
            [1, 2, 9, 900, 4000][seed as usize % 5],
        );
        let mut row = |_| {
            let (from, to) = (rng.random_range(0..n), rng.random_range(0..n));
            Connection::at(
                from,
                to,
                rng.random_range(0..steps),
                rng.random_range(0..slowest),
            )
        };
        let graph = ConnectionGraph::new(n as usize, (0..20_000).map(&mut row).collect()).unwrap();
        let (mut arrivals, mut before) = (vec![i64::MAX; n as usize], Vec::new());
        arrivals[0] = i64::MIN;
        while arrivals != before {
            before.clone_from(&arrivals);
            for c in graph.connections() {
                if arrivals[c.from.index()] <= c.start {
                    arrivals[c.to.index()] = arrivals[c.to.index()].min(c.arrival(c.start));
                }
            }
        }
        let routes = search(
            &graph,
            &Query::from_sources([Vertex::new(0)]),
            &Budget::new(),
        )
        .unwrap();
        for vertex in (1..n).map(Vertex::new) {
            let expected = Some(arrivals[vertex.index()]).filter(|&time| time < i64::MAX);
            assert_eq!(routes.value(vertex), expected.map(i128::from), "{seed}");
        }
        for (vertex, arrival) in routes.values().step_by(20) {
            let walk = routes.itinerary(vertex).unwrap();
            walk.verify(&graph, Rules::new()).unwrap();
            assert_eq!(
                (walk.start().id(), walk.arrival()),
                (0, Some(arrival as i64))
            );
        }
    }
}

#[test]
fn contacts_as_connections_of_one_step_give_the_same_journeys() {
    for seed in 0..50 {
        let contacts = generate::bursty_contacts(30, 300, 60, seed).unwrap();
        let rows = contacts.arcs().map(|c| Connection::at(c.u, c.v, c.time, 1));
        let connections = ConnectionGraph::new(30, rows.collect())
            .unwrap()
            .undirected();
        for (&metric, shift) in Metric::ALL.iter().zip([1, 0, 1, 0]) {
            let query = Query::from_sources([Vertex::new(3)]).with_metric(metric);
            let instant = search(&contacts, &query, &Budget::new()).unwrap();
            let travelled = search(&connections, &query, &Budget::new()).unwrap();
            let shifted = instant.values().map(|(to, value)| (to, value + shift));
            assert!(shifted.eq(travelled.values()));
        }
    }
}

#[test]
fn windows_as_long_as_time_itself_are_not_expanded() {
    let all = Window::new(Window::ALL.start, Window::ALL.end - 7);
    let rows = vec![Connection::new(0, 1, all, 5), Connection::new(1, 2, all, 7)];
    let graph = ConnectionGraph::new(3, rows).unwrap().undirected();
    let expected = [all.start + 12, all.end - 5, 12, 2];
    for wait in [None, Some(0), Some(3)] {
        for (&metric, value) in Metric::ALL.iter().zip(expected) {
            let query = Query::from_sources([Vertex::new(0)]).with_metric(metric);
            let routes = search(&graph, &query.with_max_wait(wait), &Budget::new()).unwrap();
            assert_eq!(routes.value(Vertex::new(2)), Some(value.into()));
        }
    }
}

/// The hub is 0. The source 1 meets it at time 0, and the other leaves in these windows.
fn star(windows: impl Iterator<Item = (i64, i64)>) -> IntervalGraph {
    let leaves = windows.zip(2..);
    let mut intervals = vec![Interval::new(0, 1, 0, 0)];
    intervals.extend(leaves.map(|((start, end), leaf)| Interval::new(0, leaf, start, end)));
    IntervalGraph::new(intervals.len() + 1, intervals).unwrap()
}

/// The memory limit counts the work: it holds a tenth of the links that are allowed.
#[test]
fn laps_are_refused_by_an_estimate() {
    let budget = Budget::new().with_memory_limit(24 << 20);
    let million = 1_000_000;
    let stars = [
        // Open all at once but for the last, one after another, and a hundred at a time.
        star((0..1000).map(|leaf| (leaf / 999 * million, 2 * million))),
        star((0..1000).map(|leaf| (leaf * million, (leaf + 1) * million))),
        star((0..1000).map(|leaf| (leaf * 10_000, leaf * 10_000 + million))),
    ];
    for (graph, wait) in stars.iter().flat_map(|graph| [(graph, 1), (graph, 5)]) {
        for &metric in Metric::ALL {
            let query = Query::from_sources([Vertex::new(1)]).with_max_wait(wait);
            let fault = search(graph, &query.with_metric(metric), &budget).unwrap_err();
            assert!(
                matches!(fault, Error::TooManyLaps { .. }),
                "{metric}: {fault}"
            );
        }
    }
}

#[test]
fn laps_that_can_better_nothing_are_not_followed() {
    let budget = Budget::new().with_memory_limit(24 << 20);
    let far = 1 << 50;
    // The hub is busy at time 0, so its last leaf is out of reach.
    let graph = star((0..1000).map(|leaf| (leaf, far)).chain([(0, 0)]));
    for &metric in Metric::ALL {
        let query = Query::from_sources([Vertex::new(1)]).with_max_wait(500);
        let routes = search(&graph, &query.with_metric(metric), &budget).unwrap();
        assert_eq!(routes.values().count(), 1001, "{metric}");
    }
}

/// In each graph, laps run long enough for an estimate, on windows that would take far too many.
#[test]
fn laps_that_end_early_are_not_refused() {
    let far = 1 << 40;
    let soon = 500_000;
    let lapping = [(0, 1, 0, 0), (1, 2, 0, far), (2, 1, 0, far)];
    let graphs = [
        // The last vertex is reached.
        [&lapping[..], &[(2, 3, soon, far)]].concat(),
        // The source comes back for good, by a detour.
        [
            &lapping[..],
            &[(0, 4, soon, far), (4, 1, 0, far), (2, 3, far - 9, far)],
        ]
        .concat(),
        // The cycle breaks, though one of its ways stays open.
        vec![
            (0, 1, 0, 0),
            (1, 2, 0, far),
            (2, 1, 0, soon),
            (2, 3, far, far),
        ],
    ];
    for (rows, reached) in graphs.into_iter().zip([3, 4, 2]) {
        let intervals = rows
            .iter()
            .map(|&(u, v, start, end)| Interval::new(u, v, start, end));
        let graph = IntervalGraph::new(5, intervals.collect()).unwrap();
        let query = Query::from_sources([Vertex::new(0)]).with_max_wait(2);
        let query = query.with_rules(Rules::new().with_directed(true));
        for &metric in Metric::ALL {
            let routes = search(&graph, &query.clone().with_metric(metric), &Budget::new());
            assert_eq!(
                routes.unwrap().values().count(),
                reached,
                "{metric} {rows:?}"
            );
        }
    }
}

#[test]
fn endless_laps_and_other_excesses_are_refused() {
    let far = 1 << 50;
    let intervals = [(0, 1, 0, 0), (1, 2, 0, far), (2, 3, far, far)];
    let intervals = intervals.map(|(u, v, start, end)| Interval::new(u, v, start, end));
    let graph = IntervalGraph::new(4, intervals.to_vec()).unwrap();
    let query = Query::from_sources([Vertex::new(0)]).with_max_wait(1);
    let fault = |query: &Query, budget| search(&graph, query, &budget).unwrap_err();
    let tight = Budget::new().with_memory_limit(1 << 20);
    assert!(matches!(fault(&query, tight), Error::OverLimit(_)));
    let flag = StopFlag::new();
    flag.stop();
    assert_eq!(fault(&query, Budget::new().with_stop(flag)), Error::Stopped);
    assert!(matches!(
        fault(&query, Budget::new()),
        Error::TooManyLaps { .. }
    ));
    let unknown = Query::to_target(Vertex::new(4));
    assert!(matches!(
        fault(&unknown, Budget::new()),
        Error::UnknownVertex { .. }
    ));
    let nobody = Query::from_sources([]);
    assert!(matches!(
        fault(&nobody, Budget::new()),
        Error::InvalidArgument { .. }
    ));
}

#[test]
fn the_check_accepts_exactly_the_legs_of_the_graph() {
    for seed in (1..400).step_by(6) {
        let case = timetable(seed * 3, &[0, 1, 3, 9]);
        for (from, to, time, travel) in
            (0..3 * 3 * 20 * 6).map(|i| (i % 3, i / 3 % 3, i / 9 % 20, i / 180))
        {
            let departure = i64::from(time) - 4;
            let leg = Leg::new(from, to, departure, departure + i64::from(travel) - 1);
            let verdict = Itinerary::new(leg.from, vec![leg]).verify(&case.graph, case.rules);
            assert_eq!(verdict.is_ok(), case.legs.contains(&leg), "{leg:?}");
        }
    }
}

#[test]
fn the_check_names_each_fault_between_legs() {
    let rows = [(0, 1, 5, 4), (1, 2, 8, 1), (1, 2, 20, 1), (2, 0, 30, 1)];
    let graph = rows.map(|(from, to, time, travel)| Connection::at(from, to, time, travel));
    let graph = ConnectionGraph::new(3, graph.to_vec()).unwrap();
    let legs = rows.map(|(from, to, time, travel)| Leg::new(from, to, time, time + travel as i64));
    let walk = |second: usize| Itinerary::new(Vertex::new(0), vec![legs[0], legs[second]]);
    let fault = |second, rules| walk(second).verify(&graph, rules).unwrap_err();
    let (free, early) = (Rules::new(), Rules::new().with_window(Window::new(0, 20)));
    assert!(matches!(
        fault(1, free),
        WalkViolation::OutOfOrder { index: 1, .. }
    ));
    assert!(matches!(
        fault(3, free),
        WalkViolation::Jump { index: 1, .. }
    ));
    assert!(matches!(
        fault(2, early),
        WalkViolation::OutsideWindow { index: 1, .. }
    ));
    assert_eq!(walk(2).verify_waits(11), Ok(()));
    let long = walk(2).verify_waits(10).unwrap_err();
    assert_eq!(
        long.to_string(),
        "step 2: the wait at 1 from 9 to 20 is too long"
    );
}

#[test]
fn generated_timetables_and_plans_keep_their_bounds() {
    for (size, steps) in [(2, 1), (2, 3), (14, 100), (300, 86_400), (9, i64::MAX)] {
        let buses = generate::timetable(size, 4000, steps, 1).unwrap();
        let plan = generate::contact_plan(size, 4000, steps, steps, 1).unwrap();
        assert_eq!(buses, generate::timetable(size, 4000, steps, 1).unwrap());
        for graph in [&buses, &plan] {
            let lifetime = graph.lifetime().unwrap();
            assert!(lifetime.start >= 0 && lifetime.end < steps);
            assert!(graph.connections().len() <= 4000);
        }
        assert!(!buses.has_windows() && (plan.has_windows() || steps == 1));
    }
    let buses = generate::timetable(300, 20_000, 86_400, 2).unwrap();
    let instant = buses.connections().iter().filter(|c| c.travel == 0).count();
    assert!((4000..6000).contains(&instant), "{instant}");
    let counts = count_reached(&buses, Rules::new(), None, &Budget::new()).unwrap();
    assert_eq!(counts, [299; 300]);
}
