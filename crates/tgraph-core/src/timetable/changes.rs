//! Resolves the stated rules into the time of each change and each walk.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use hashbrown::HashMap;

use super::nearby::Grid;
use super::parts::Parts;
use super::slots::{Class, Classes, Gate, Gates, places_of};
use super::{Place, Scope, StopId, Transfer, TransferKind};
use crate::groups::Groups;

/// A passenger who has alighted may board through `gate` after `time`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub(super) gate: Gate,
    /// Whether the gate lies in another station.
    pub(super) is_walk: bool,
    pub(super) time: u64,
}

/// What one rule says about a change. Of several, the least holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ruling {
    specificity: Reverse<u8>,
    is_forbidden: bool,
    time: u64,
}

impl Ruling {
    /// What holds where no transfer does.
    fn fallback(time: u64) -> Self {
        Self {
            specificity: Reverse(0),
            is_forbidden: false,
            time,
        }
    }

    fn of(transfer: &Transfer, change_time: u64) -> Self {
        // One trip outweighs two routes, as in the GTFS reference.
        let weight = |scope| match scope {
            Scope::Any => 0,
            Scope::Route(_) => 1,
            Scope::Trip(_) => 3,
        };
        let vehicles = weight(transfer.from_scope) + weight(transfer.to_scope);
        let is_stop = |place| u8::from(matches!(place, Place::Stop(_)));
        let stops = is_stop(transfer.from) + is_stop(transfer.to);
        Self {
            specificity: Reverse(1 + 3 * vehicles + stops),
            is_forbidden: transfer.kind == TransferKind::Forbidden,
            time: match transfer.kind {
                TransferKind::Minimum(time) => time.unwrap_or(change_time),
                TransferKind::Timed | TransferKind::Forbidden => 0,
            },
        }
    }
}

/// A ruling on some departure slots of one platform. Two such ranges are nested or disjoint.
struct Claim {
    stop: StopId,
    slots: Range<usize>,
    ruling: Ruling,
}

pub(super) struct Resolver<'a> {
    parts: &'a Parts,
    platforms: &'a Groups<StopId>,
    transfers: HashMap<(Place, Scope), Vec<&'a Transfer>>,
    pathways: Groups<(StopId, u64)>,
    grid: Option<Grid>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(parts: &'a Parts, platforms: &'a Groups<StopId>) -> Self {
        let mut transfers = HashMap::<_, Vec<_>>::new();
        for transfer in &parts.transfers {
            let start = (transfer.from, transfer.from_scope);
            transfers.entry(start).or_default().push(transfer);
        }
        let pathways = (parts.pathways.iter()).map(|way| (way.from.index(), (way.to, way.time)));
        Self {
            parts,
            platforms,
            transfers,
            pathways: Groups::new(parts.stops.len(), pathways),
            grid: (parts.walking).map(|walking| Grid::new(&parts.stops, walking.radius)),
        }
    }

    /// The time from the platform `from` to each other that needs no transfer: by pathways, within
    /// the station, or on foot.
    pub(super) fn fallbacks(&self, from: StopId) -> Vec<(StopId, u64)> {
        let change_time = self.parts.change_time;
        let platforms = self.platforms.get(self.parts.station_of(from).index());
        let distances = self.through_pathways(from, platforms.len());
        let time_to = |to| distances.get(&to).copied().filter(|_| to != from);
        let mut times: Vec<_> = (platforms.iter())
            .map(|&to| (to, time_to(to).unwrap_or(change_time)))
            .collect();
        if let (Some(grid), Some(walking)) = (&self.grid, self.parts.walking) {
            grid.for_each_near(from, &self.parts.stops[from.index()], |to, metres| {
                times.push((to, walking.seconds(metres).max(change_time)));
            });
        }
        times
    }

    /// Dijkstra's algorithm, until it has settled all the platforms of `from`'s station.
    fn through_pathways(&self, from: StopId, mut platforms_left: usize) -> HashMap<StopId, u64> {
        let mut settled = HashMap::new();
        if self.pathways.get(from.index()).is_empty() {
            return settled;
        }
        let station = self.parts.station_of(from);
        let mut queue = BinaryHeap::from([Reverse((0_u64, from))]);
        while platforms_left > 0
            && let Some(Reverse((time, at))) = queue.pop()
        {
            if settled.try_insert(at, time).is_err() {
                continue;
            }
            let stop = &self.parts.stops[at.index()];
            platforms_left -= usize::from(stop.is_platform && stop.station == station);
            for &(to, length) in self.pathways.get(at.index()) {
                queue.push(Reverse((time.saturating_add(length), to)));
            }
        }
        settled
    }

    /// Visits each transfer for a vehicle of `class` at `from`, once for each platform that it leads to.
    fn for_each_transfer(
        &self,
        from: StopId,
        class: Class,
        mut visit: impl FnMut(StopId, &Transfer),
    ) {
        for place in places_of(self.parts, from) {
            let lists = (class.scopes()).filter_map(|scope| self.transfers.get(&(place, scope)));
            for transfer in lists.flatten() {
                match transfer.to {
                    Place::Stop(to) if self.parts.stops[to.index()].is_platform => {
                        visit(to, transfer);
                    }
                    Place::Stop(_) => {}
                    Place::Station(station) => {
                        for &to in self.platforms.get(station.index()) {
                            visit(to, transfer);
                        }
                    }
                }
            }
        }
    }

    /// The walks from `from` to other stations that need no ride before or after them.
    pub(super) fn walks(&self, from: StopId, fallbacks: &[(StopId, u64)]) -> Vec<(StopId, u64)> {
        let mut rulings: Vec<_> = (fallbacks.iter())
            .map(|&(to, time)| (to, Ruling::fallback(time)))
            .collect();
        self.for_each_transfer(from, Class::default(), |to, transfer| {
            if transfer.to_scope == Scope::Any && matches!(transfer.kind, TransferKind::Minimum(_))
            {
                rulings.push((to, Ruling::of(transfer, self.parts.change_time)));
            }
        });
        rulings.retain(|&(to, _)| self.parts.station_of(to) != self.parts.station_of(from));
        rulings.sort_unstable();
        rulings.dedup_by_key(|&mut (to, _)| to);
        (rulings.into_iter())
            .map(|(to, ruling)| (to, ruling.time / self.parts.step))
            .collect()
    }

    /// The changes of a passenger who alights at `from`, from a vehicle of `class`.
    pub(super) fn changes(
        &self,
        from: StopId,
        class: Class,
        fallbacks: &[(StopId, u64)],
        departures: &Classes<'_>,
        gates: &Gates,
    ) -> Vec<Change> {
        let claim = |stop, scope, ruling| Claim {
            stop,
            slots: departures.within(stop, scope),
            ruling,
        };
        let mut claims: Vec<_> = (fallbacks.iter())
            .map(|&(to, time)| claim(to, Scope::Any, Ruling::fallback(time)))
            .collect();
        self.for_each_transfer(from, class, |to, transfer| {
            let ruling = Ruling::of(transfer, self.parts.change_time);
            claims.push(claim(to, transfer.to_scope, ruling));
        });
        claims.retain(|claim| !claim.slots.is_empty());
        claims.sort_unstable_by_key(|it| (it.stop, it.slots.start, Reverse(it.slots.end)));

        let mut changes = Vec::new();
        for claims in claims.chunk_by(|a, b| a.stop == b.stop) {
            let to = claims[0].stop;
            let is_walk = self.parts.station_of(to) != self.parts.station_of(from);
            for (slots, ruling) in settle(claims) {
                let time = ruling.time / self.parts.step;
                if !ruling.is_forbidden {
                    gates.cover(to, slots, |gate| {
                        changes.push(Change {
                            gate,
                            is_walk,
                            time,
                        });
                    });
                }
            }
        }
        changes
    }
}

/// The ruling that holds for each stretch of slots, given claims on one platform with the outer first.
fn settle(claims: &[Claim]) -> Vec<(Range<usize>, Ruling)> {
    let mut stretches = Vec::new();
    // The claims around the current slot: where each ends, and the ruling that holds within it.
    let mut around: Vec<(usize, Ruling)> = Vec::new();
    let mut slot = 0;
    for next in claims.iter().map(Some).chain([None]) {
        let until = next.map_or(usize::MAX, |claim| claim.slots.start);
        while let Some(&(end, ruling)) = around.last() {
            if slot < end.min(until) {
                stretches.push((slot..end.min(until), ruling));
                slot = end.min(until);
            }
            if end > until {
                break;
            }
            around.pop();
        }
        if let Some(claim) = next {
            let outer = around.last().map_or(claim.ruling, |&(_, ruling)| ruling);
            around.push((claim.slots.end, outer.min(claim.ruling)));
            slot = until;
        }
    }
    stretches
}
