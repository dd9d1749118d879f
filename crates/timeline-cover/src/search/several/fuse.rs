//! The best mixture of two covers with several spells.
//!
//! Each stretch in which just one of the covers has a vertex active is taken from one or the other.
//! Where the first covers a row only by `u` and the second only by `v`, `u` may switch only if `v`
//! does. A switch that adds a spell must go with one that removes another. The best choice under
//! such implications is a closure of greatest weight.

use tgraph_core::Budget;
use tgraph_core::work::Meter;
use tgraph_search::heaviest_closure;

use crate::rows::{Rows, Spell, Spells};
use crate::search::needs::join;

/// A stretch of one vertex, in half ticks, so that spells which merely touch stay apart.
#[derive(Clone, Copy)]
struct Difference {
    start: u128,
    /// Excluded.
    end: u128,
    /// Whether it is the first cover that has the vertex active here.
    is_first: bool,
    /// The spells that a switch to the second cover adds: -1, 0 or 1.
    added: i8,
}

impl Difference {
    /// The whole ticks in it, which may be none.
    fn ticks(self) -> Spell {
        Spell::new(self.start.div_ceil(2) as u64, ((self.end - 1) / 2) as u64)
    }

    fn saving(self) -> i128 {
        let steps = (self.end.div_ceil(2) - self.start.div_ceil(2)) as i128;
        if self.is_first { steps } else { -steps }
    }
}

/// The half ticks at which activity goes on or off.
fn flips(spells: &[Spell]) -> impl Iterator<Item = u128> {
    spells
        .iter()
        .flat_map(|spell| [2 * u128::from(spell.start), 2 * u128::from(spell.end) + 1])
}

fn push_differences(first: &[Spell], second: &[Spell], differences: &mut Vec<Difference>) {
    let (mut a, mut b) = (flips(first).peekable(), flips(second).peekable());
    let mut in_a = false;
    let mut in_b = false;
    let mut start = 0;
    let mut was_active = false;
    while let Some(&at) = a.peek().into_iter().chain(b.peek()).min() {
        let is_first = in_a;
        let did_differ = in_a != in_b;
        in_a ^= a.next_if_eq(&at).is_some();
        in_b ^= b.next_if_eq(&at).is_some();
        if did_differ {
            let filled = 1 - i8::from(was_active) - i8::from(in_a);
            let added = if is_first { -filled } else { filled };
            differences.push(Difference {
                start,
                end: at,
                is_first,
                added,
            });
        } else {
            (start, was_active) = (at, is_first);
        }
    }
}

/// A cover with no more active ticks than either of these. `None` on a stop.
pub(super) fn best_mixture(
    rows: &Rows,
    first: &Spells,
    second: &Spells,
    budget: &Budget,
) -> Option<Spells> {
    let mut differences = Vec::new();
    let mut offsets = vec![0];
    for (a, b) in first.iter().zip(second) {
        if a != b {
            push_differences(a, b, &mut differences);
        }
        offsets.push(differences.len());
    }
    let nodes = |vertex: u32| offsets[vertex as usize]..offsets[vertex as usize + 1];

    let mut implications = Vec::new();
    for vertex in rows.vertices() {
        let with = |added| {
            let differences = &differences;
            nodes(vertex)
                .filter(move |&node| differences[node].added == added)
                .map(|node| node as u32)
        };
        // The second cover is within the limit, so the additions that find no partner are too.
        implications.extend(with(1).zip(with(-1)));
        let own = rows.of(vertex);
        for node in nodes(vertex).filter(|&node| differences[node].is_first) {
            own.visit(differences[node].ticks(), |index, shared| {
                let theirs = nodes(own.others[index]);
                let passed = differences[theirs.clone()]
                    .partition_point(|one| one.end <= 2 * u128::from(shared.start));
                let met = theirs
                    .skip(passed)
                    .take_while(|&other| differences[other].start <= 2 * u128::from(shared.end));
                let needed = met.filter(|&other| !differences[other].is_first);
                implications.extend(needed.map(|other| (node as u32, other as u32)));
            });
        }
    }
    implications.sort_unstable();
    implications.dedup();

    let savings = differences.iter().map(|one| one.saving()).collect();
    let meter = &mut Meter::unlimited(budget);
    let switches = heaviest_closure(savings, &implications, meter).ok()?;
    let mixed = rows.vertices().map(|vertex| {
        let switched = nodes(vertex)
            .filter(|&node| switches[node])
            .map(|node| differences[node]);
        with_switches(&first[vertex as usize], switched)
    });
    Some(mixed.collect())
}

fn with_switches(spells: &[Spell], switched: impl Iterator<Item = Difference>) -> Vec<Spell> {
    let mut all: Vec<_> = flips(spells)
        .chain(switched.flat_map(|one| [one.start, one.end]))
        .collect();
    all.sort_unstable();
    // Two flips at one place cancel.
    let single = all
        .chunk_by(|a, b| a == b)
        .filter(|same| same.len() % 2 == 1);
    let ticks: Vec<_> = single.map(|same| (same[0] / 2) as u64).collect();
    let mut spells = ticks
        .chunks(2)
        .map(|pair| Spell::new(pair[0], pair[1]))
        .collect();
    join(&mut spells, |_, earlier, later| {
        later.start == earlier.end + 1
    });
    spells
}

#[test]
fn a_mixture_covers_within_the_limit_and_often_beats_both() {
    use rand::RngExt;
    use tgraph_core::Interval;

    use crate::search::needs::{Needs, respond};

    let steps = |cover: &Spells| {
        cover
            .iter()
            .flatten()
            .map(|spell| spell.steps())
            .sum::<u64>()
    };
    let mut wins = 0;
    for seed in 0..1000 {
        let mut random = tgraph_core::random::stream(seed, 0);
        let windows = (0..24u32).map(|row| {
            let start = random.random_range(0..40);
            let end = start + random.random_range(0..=seed as i64 % 2 * 5);
            Interval::new(row % 6, (row + random.random_range(1..6)) % 6, start, end)
        });
        let rows = Rows::new(6, &windows.collect::<Vec<_>>(), 1 + seed as usize % 3);
        let [first, second] = [(); 2].map(|()| {
            let spells = (0..6).map(|_| {
                vec![Spell::new(
                    random.random_range(0..20),
                    random.random_range(20..40),
                )]
            });
            let mut cover = spells.collect();
            respond(&rows, &mut cover);
            cover
        });
        let mixed = best_mixture(&rows, &first, &second, &Budget::new()).unwrap();
        for (vertex, spells) in (0..).zip(&mixed) {
            let is_active = |tick| {
                spells
                    .iter()
                    .any(|spell| (spell.start..=spell.end).contains(&tick))
            };
            let is_needed = |tick| {
                Needs::new(&rows, &mixed, vertex)
                    .first(Spell::new(tick, tick))
                    .is_some()
            };
            assert!(
                spells.len() <= rows.limit
                    && (0..50).all(|tick| is_active(tick) || !is_needed(tick))
            );
        }
        let least = steps(&first).min(steps(&second));
        assert!(steps(&mixed) <= least);
        wins += usize::from(steps(&mixed) < least);
    }
    assert!(wins > 100, "{wins}");
}
