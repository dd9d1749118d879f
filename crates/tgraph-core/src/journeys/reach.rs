//! How many vertices each source reaches, for hundreds of sources in each pass.

use std::array;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::departures::Departures;
use super::lane_program::{self, Operation, Program};
use super::{Query, connection_search, expanded_if_short, interval_search, search, window_search};
use crate::{
    AnyGraphRef, Budget, ConnectionGraph, ContactGraph, Error, GraphRef, IntervalGraph, Progress,
    Rules, Vertex,
};

const WORDS: usize = 8;
const LANES: usize = 64 * WORDS;
const BYTES_PER_COUNT: u128 = size_of::<usize>() as u128;

/// A set of one pass's sources. It fills one cache line, the unit that a contact costs anyway.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
struct Lanes([u64; WORDS]);

impl Lanes {
    #[inline]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(array::from_fn(|word| combine(self.0[word], other.0[word])))
    }
}

/// For each vertex, how many others it reaches: [`count_reached`] with no longest wait.
///
/// # Errors
///
/// [`Error::Stopped`] if the budget runs out, and [`Error::OverLimit`] if the 64 bytes per vertex
/// do not fit. Each thread needs as much, so a low limit leaves some threads idle.
///
/// # Complexity
///
/// `O(n + m)` for each 512 sources, on rayon's threads. Intervals too long for that to pay are
/// searched from one source at a time.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Budget, ContactGraph, Rules, journeys};
///
/// let graph = ContactGraph::from_triples([(0, 1, 1), (1, 2, 2)])?;
/// assert_eq!(journeys::reach_counts(&graph, Rules::new(), &Budget::new())?, [2, 2, 1]);
/// # Ok::<(), tgraph_core::Error>(())
/// ```
pub fn reach_counts<'a>(
    graph: impl Into<GraphRef<'a>>,
    rules: Rules,
    budget: &Budget,
) -> Result<Vec<usize>, Error> {
    count_reached(graph.into(), rules, None, budget)
}

/// For each vertex of a graph of any kind, how many others it reaches, waiting at most `max_wait`
/// between an arrival and the next departure.
///
/// # Errors
///
/// As for [`search`].
///
/// # Complexity
///
/// That of [`reach_counts`], on timetables too. With a longest wait, or on windows with travel
/// times, a search from each source, on rayon's threads.
pub fn count_reached<'a>(
    graph: impl Into<AnyGraphRef<'a>>,
    rules: Rules,
    max_wait: Option<u64>,
    budget: &Budget,
) -> Result<Vec<usize>, Error> {
    let graph = graph.into();
    let query = |source| (Query::from_sources([source]).with_rules(rules)).with_max_wait(max_wait);
    let on_windows = |departures: Departures| {
        let budget = budget.holding(departures.bytes());
        one_by_one(graph.vertex_count(), &budget, |source, budget| {
            if max_wait.is_none() {
                budget.check_memory(connection_search::bytes(&departures))?;
                return Ok(connection_search::foremost(&departures, &[source]).count());
            }
            let trails = window_search::run(&departures, &query(source), budget)?;
            Ok(trails.finishes.iter().flatten().count())
        })
    };
    match (graph, max_wait) {
        (AnyGraphRef::Temporal(GraphRef::Contacts(graph)), None) => in_lanes(graph, rules, budget),
        (AnyGraphRef::Temporal(GraphRef::Intervals(graph)), None) => {
            on_intervals(graph, rules, budget)
        }
        (AnyGraphRef::Temporal(GraphRef::Intervals(graph)), _) => {
            match expanded_if_short(graph, rules, budget) {
                Some(contacts) => {
                    let budget = budget.holding(AnyGraphRef::from(&contacts).bytes());
                    count_reached(&contacts, rules, max_wait, &budget)
                }
                None => on_windows(Departures::of_intervals(graph, rules, budget)?),
            }
        }
        (AnyGraphRef::Connections(graph), _) if graph.has_windows() => {
            on_windows(Departures::of_connections(graph, rules.window, budget)?)
        }
        (AnyGraphRef::Connections(graph), None) => timetable_in_lanes(graph, rules, budget),
        _ => one_by_one(graph.vertex_count(), budget, |source, budget| {
            Ok(search(graph, &query(source), budget)?.values().count())
        }),
    }
}

/// Gives each thread its share of the memory.
fn one_by_one(
    vertex_count: usize,
    budget: &Budget,
    count: impl Fn(Vertex, &Budget) -> Result<usize, Error> + Sync,
) -> Result<Vec<usize>, Error> {
    let share = budget
        .holding(BYTES_PER_COUNT * vertex_count as u128)
        .for_each_thread();
    let threads = rayon::current_num_threads();
    in_batches(
        vertex_count,
        1,
        threads,
        budget,
        |(): &mut (), source, counts| {
            counts[0] = count(Vertex::from_index(source), &share)?;
            Ok(())
        },
    )
}

fn on_intervals(graph: &IntervalGraph, rules: Rules, budget: &Budget) -> Result<Vec<usize>, Error> {
    let lanes = graph.vertex_count().min(LANES) as u128;
    let expansion_pays = graph.contact_count() <= lanes * graph.edges().len() as u128;
    if expansion_pays && let Ok(contacts) = graph.expand(rules.window, budget) {
        let budget = budget.holding(AnyGraphRef::from(&contacts).bytes());
        return in_lanes(&contacts, rules, &budget);
    }
    one_by_one(graph.vertex_count(), budget, |source, budget| {
        budget.check_memory(interval_search::bytes(graph))?;
        let journeys = interval_search::foremost(graph, &[source], rules);
        Ok(journeys.reached().count())
    })
}

fn in_lanes(graph: &ContactGraph, rules: Rules, budget: &Budget) -> Result<Vec<usize>, Error> {
    let (vertex_count, window) = (graph.vertex_count(), rules.window);
    let (contacts, simultaneous) = (graph.range(window).len(), graph.largest_snapshot(window));
    budget.check_memory(lane_program::bytes(vertex_count, contacts, simultaneous))?;
    run_in_lanes(&lane_program::compile(graph, rules), vertex_count, budget)
}

fn timetable_in_lanes(
    graph: &ConnectionGraph,
    rules: Rules,
    budget: &Budget,
) -> Result<Vec<usize>, Error> {
    let (vertex_count, connections) = (graph.vertex_count(), graph.connections());
    let instants = connections.chunk_by(|a, b| a.start == b.start);
    let simultaneous = instants.map(<[_]>::len).max().unwrap_or(0);
    budget.check_memory(lane_program::bytes(
        vertex_count,
        connections.len(),
        simultaneous,
    ))?;
    let program = lane_program::compile_timetable(graph, rules.window);
    run_in_lanes(&program, vertex_count, budget)
}

fn run_in_lanes(
    program: &Program,
    vertex_count: usize,
    budget: &Budget,
) -> Result<Vec<usize>, Error> {
    let operations = (size_of::<Operation>() * program.operations.capacity()) as u128;
    let budget = budget.holding(operations + BYTES_PER_COUNT * vertex_count as u128);
    let bytes_per_thread = (program.slot_count as u128 * size_of::<Lanes>() as u128).max(1);
    budget.check_memory(bytes_per_thread)?;
    let affordable = (u128::from(budget.memory_limit()) / bytes_per_thread) as usize;
    let threads = rayon::current_num_threads().min(affordable);
    let count = |slots: &mut Vec<Lanes>, first: usize, counts: &mut [usize]| {
        slots.clear();
        slots.resize(program.slot_count, Lanes::default());
        for lane in 0..counts.len() {
            slots[first + lane].0[lane / 64] = 1 << (lane % 64);
        }
        run(program, slots);
        for (count, with_itself) in counts.iter_mut().zip(count_lanes(&slots[..vertex_count])) {
            *count = with_itself - 1;
        }
        Ok(())
    };
    in_batches(vertex_count, LANES, threads, &budget, count)
}

/// Has `count` fill in the counts of each batch of sources, given the first source.
///
/// Each thread keeps one scratch space throughout. With a new one for each of rayon's jobs, the
/// allocator retains those that were freed, and the process takes several times the estimate.
fn in_batches<Scratch: Default>(
    vertex_count: usize,
    batch_size: usize,
    threads: usize,
    budget: &Budget,
    count: impl Fn(&mut Scratch, usize, &mut [usize]) -> Result<(), Error> + Sync,
) -> Result<Vec<usize>, Error> {
    let mut counts = vec![0; vertex_count];
    let batches = Mutex::new(counts.chunks_mut(batch_size).enumerate());
    let batches = || batches.lock().unwrap_or_else(PoisonError::into_inner);
    let next_batch = || batches().next();
    let done = AtomicU64::new(0);
    let work = || {
        let mut scratch = Scratch::default();
        while let Some((index, counts)) = next_batch() {
            if budget.is_exhausted() {
                return Err(Error::Stopped);
            }
            count(&mut scratch, index * batch_size, counts)?;
            let added = counts.len() as u64;
            let done = done.fetch_add(added, Ordering::Relaxed) + added;
            budget.report(Progress::new("sources", done, Some(vertex_count as u64)));
        }
        Ok(())
    };
    // A thread that fails leaves the others no batch to take.
    (0..threads)
        .into_par_iter()
        .try_for_each(|_| work().inspect_err(|_| batches().by_ref().for_each(drop)))?;
    Ok(counts)
}

fn run(program: &Program, slots: &mut [Lanes]) {
    let union =
        |slots: &[Lanes], a: u32, b: u32| slots[a as usize].zip(slots[b as usize], |a, b| a | b);
    for &operation in &program.operations {
        match operation {
            Operation::Share(a, b) => {
                let both = union(slots, a, b);
                slots[a as usize] = both;
                slots[b as usize] = both;
            }
            Operation::Add { from, to } => slots[to as usize] = union(slots, from, to),
            Operation::Copy { from, to } => slots[to as usize] = slots[from as usize],
        }
    }
}

/// How many sets hold each lane. The counters are bit-sliced, so that all lanes add at once.
fn count_lanes(sets: &[Lanes]) -> impl Iterator<Item = usize> + use<> {
    let mut digits = [Lanes::default(); 32];
    for &set in sets {
        let mut carry = set;
        for digit in &mut digits {
            if carry.0.iter().fold(0, |any, word| any | word) == 0 {
                break;
            }
            (*digit, carry) = (
                digit.zip(carry, |a, b| a ^ b),
                digit.zip(carry, |a, b| a & b),
            );
        }
    }
    (0..LANES).map(move |lane| {
        digits.iter().rev().fold(0, |count, digit| {
            2 * count + (digit.0[lane / 64] >> (lane % 64) & 1) as usize
        })
    })
}
