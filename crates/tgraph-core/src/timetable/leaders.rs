//! Finds the runs that a passenger who may wait at will never needs.
//!
//! A run leads another if both have the same slots in the same order, and it is nowhere later.
//! Whoever can board the leader gains nothing from the other, unless that has an in-seat transfer.
//! RAPTOR and trip-based routing group trips into routes for the same reason.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::DefaultHashBuilder;

use super::network::{Hop, Network};
use crate::Time;

/// The most memory that [`departures`] needs.
pub(super) fn bytes(network: &Network) -> u128 {
    (8 * (network.boardings.items().len() + network.hops.len()) + 32 * network.run_count()) as u128
}

/// For each boarding, when its run's leader leaves there. It is `Time::MIN` if there is no leader.
pub(super) fn departures(network: &Network) -> Vec<Time> {
    let hashes = DefaultHashBuilder::default();
    let pattern = |run: &[Hop]| {
        let mut hasher = hashes.build_hasher();
        for hop in run {
            (hop.gate, hop.exit).hash(&mut hasher);
        }
        hasher.finish()
    };
    let runs = network.hops.split_inclusive(Hop::leads_nowhere);
    let mut runs: Vec<_> = runs
        .map(|run| (pattern(run), run[0].departure, run))
        .collect();
    runs.sort_unstable_by_key(|&(pattern, departure, run)| (pattern, departure, run[0].id));
    let mut by_hop = vec![Time::MIN; network.hops.len()];
    for [(_, _, leader), (_, _, run)] in runs.array_windows() {
        let leads = |(first, second): (&Hop, &Hop)| {
            (first.gate, first.exit) == (second.gate, second.exit)
                && first.departure <= second.departure
                && first.arrival <= second.arrival
        };
        if leader.len() == run.len()
            && leader.iter().zip(*run).all(leads)
            && network.next_trips(run[0].run).next().is_none()
        {
            for (first, second) in leader.iter().zip(*run) {
                by_hop[second.id as usize] = first.departure;
            }
        }
    }
    let boardings = network.boardings.items().iter();
    boardings.map(|it| by_hop[it.hop as usize]).collect()
}
