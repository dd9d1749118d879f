//! Beam search in order of time, for a walk that collects the most prizes.
//!
//! It acts as a scan of every contact would, but looks at an opening only when that starts or the
//! beam at its tail has changed. So the length of an opening costs nothing.

use std::collections::BTreeMap;

use tgraph_core::work::Meter;
use tgraph_core::{Connection, Leg, Time, Vertex, Window};

use super::beam::{Beams, Label, Prize};
use crate::reduce::instance::Deadlines;
use crate::reduce::network::Network;
use crate::tuning::MOST_SWEEP_MEMORY;
use crate::walking::router::Arcs;

/// How many openings share one entry of the index of their ends.
const BLOCK: usize = 64;

/// A walk to look for.
pub(super) struct Quest<'a> {
    /// Where it starts, unless anywhere will do.
    pub(super) from: Option<Vertex>,
    /// Where it must be at the end of the window, if anywhere.
    pub(super) to: Option<Vertex>,
    pub(super) window: Window,
    pub(super) deadlines: &'a Deadlines,
    /// For each vertex. That of `from` is nothing.
    pub(super) prizes: &'a [Prize],
    /// How many bits the prizes use.
    pub(super) bits: usize,
    /// How many walks to keep at each vertex.
    pub(super) width: usize,
}

/// The walk found.
pub(super) struct Haul {
    pub(super) start: Vertex,
    pub(super) legs: Vec<Leg>,
    pub(super) score: u64,
    /// Whether nothing was left untried, so that no walk scores more, or as much sooner.
    pub(super) is_exhaustive: bool,
}

/// A walk on its way to a vertex, and when it left.
type Move = (Label, Vertex, Time);

pub(super) struct Sweep<'a> {
    timeline: &'a [Connection],
    /// Whether this is only part of the network's timeline.
    is_partial: bool,
    is_two_way: bool,
    pause: Time,
    longest_travel: u64,
    /// The latest end in each block of the timeline.
    block_ends: Vec<Time>,
    memory: usize,
    useful_bits: usize,
    beams: Beams,
    /// For each vertex, the head, the last time and the travel of openings that have started.
    open: Vec<Vec<(Vertex, Time, u64)>>,
    with_open: Vec<Vertex>,
    /// The vertices whose beams changed at the last arrivals.
    changed: Vec<Vertex>,
    /// The moves that end at the present time, and those that end later with their number.
    moves: Vec<Move>,
    travelling: (BTreeMap<Time, Vec<Move>>, usize),
}

impl<'a> Sweep<'a> {
    /// A search within `memory` bytes, for walks not far beyond `visited` vertices. It uses only the
    /// one-way crossings of `part`, if that is given.
    pub(super) fn new(
        network: &'a Network,
        part: Option<&'a [Connection]>,
        memory: u64,
        visited: usize,
    ) -> Self {
        let timeline = part.unwrap_or(&network.timeline);
        let latest = |block: &[Connection]| block.iter().map(|c| c.end).fold(Time::MIN, Time::max);
        Self {
            timeline,
            is_partial: part.is_some(),
            is_two_way: part.is_none() && network.is_two_way(),
            pause: network.pause(),
            longest_travel: timeline.iter().map(|c| c.travel).fold(0, u64::max),
            block_ends: timeline.chunks(BLOCK).map(latest).collect(),
            memory: memory.min(MOST_SWEEP_MEMORY) as usize,
            // So many that few vertices of one walk share a bit.
            useful_bits: visited.saturating_mul(16).max(2048),
            beams: Beams::default(),
            open: vec![Vec::new(); network.vertex_count()],
            with_open: Vec::new(),
            changed: Vec::new(),
            moves: Vec::new(),
            travelling: Default::default(),
        }
    }

    /// How many bits the prizes should use at most, with beams of this width.
    pub(super) fn most_bits(&self, width: usize) -> usize {
        let words = self.memory / 4 / size_of::<u64>() / self.open.len() / width;
        self.useful_bits.min(64 * words.max(1))
    }

    /// The best walk found, which is the best so far if the meter runs out.
    pub(super) fn run(&mut self, quest: &Quest<'_>, meter: &mut Meter<'_>) -> Option<Haul> {
        let mut time = quest.window.start;
        let mut next = self.open_earlier_parts(time, meter);
        let nowhere = self.beams.reset(self.open.len(), quest.width, quest.bits);
        self.changed.clear();
        self.travelling = Default::default();
        let starts = quest
            .from
            .map_or(0..self.open.len(), |from| from.index()..from.index() + 1);
        self.moves.clear();
        self.moves
            .extend(starts.map(|start| (nowhere, Vertex::from_index(start), time)));
        let mut best = None;
        self.land(time - self.pause, quest, &mut best, meter);
        let all_prizes: u64 = quest
            .prizes
            .iter()
            .map(|prize| u64::from(prize.value))
            .sum();

        let mut is_finished = true;
        while time <= quest.window.end && best.is_none_or(|best| best.score < all_prizes) {
            if meter.is_over() || self.is_full() {
                is_finished = false;
                break;
            }
            let mut work = self.move_changed_beams(time, quest);
            while let Some(&part) = self.timeline.get(next).filter(|part| part.start == time) {
                work += self.queue_moves(part.from, (part.to, part.travel), time, Time::MIN, quest);
                if self.is_two_way {
                    work += self.queue_moves(part.to, (part.from, 0), time, Time::MIN, quest);
                }
                if part.end >= time + self.pause {
                    self.mark_open(part);
                }
                next += 1;
            }
            meter.charge(work);
            if let Some(due) = self
                .travelling
                .0
                .first_entry()
                .filter(|due| *due.key() == time)
            {
                self.travelling.1 -= due.get().len();
                self.moves.extend(due.remove());
            }
            self.land(time, quest, &mut best, meter);
            let soon = (!self.changed.is_empty()).then_some(time + self.pause);
            let start = self.timeline.get(next).map(|part| part.start);
            let arrival = self.travelling.0.first_key_value().map(|due| *due.0);
            match [soon, start, arrival].into_iter().flatten().min() {
                Some(later) => time = later,
                None => break,
            }
        }
        let (start, legs) = self.beams.walk(&best?);
        let is_whole = !(self.is_partial || self.beams.overflowed || meter.is_stopped());
        Some(Haul {
            start,
            legs,
            score: best?.score,
            is_exhaustive: is_finished && is_whole,
        })
    }

    fn is_full(&self) -> bool {
        self.beams.bytes() + (self.moves.len() + self.travelling.1) * size_of::<Move>()
            > self.memory
    }

    /// Ends the present moves at `time`, and keeps the `best` walk that ends where it may.
    fn land(
        &mut self,
        time: Time,
        quest: &Quest<'_>,
        best: &mut Option<Label>,
        meter: &mut Meter<'_>,
    ) {
        for (label, to, departure) in self.moves.drain(..) {
            let (prize, mut work) = (quest.prizes[to.index()], 1);
            if let Some(new) = self
                .beams
                .offer(&label, to, (departure, time), prize, &mut work)
            {
                self.changed.push(to);
                if quest.to.is_none_or(|end| end == to) && best.is_none_or(|b| new.score > b.score)
                {
                    *best = Some(new);
                }
            }
            meter.charge(work);
            if meter.is_stopped() || self.beams.bytes() > self.memory {
                self.beams.overflowed = true;
                break;
            }
        }
        self.beams
            .recycle(time.saturating_sub_unsigned(self.longest_travel.saturating_add(1)));
        self.changed.sort_unstable();
        self.changed.dedup();
    }

    /// Opens the parts that start before `time` and last until it. Returns how many start before.
    fn open_earlier_parts(&mut self, time: Time, meter: &mut Meter<'_>) -> usize {
        for vertex in self.with_open.drain(..) {
            self.open[vertex.index()].clear();
        }
        let earlier = self.timeline.partition_point(|part| part.start < time);
        for (index, block) in self.timeline[..earlier].chunks(BLOCK).enumerate() {
            if self.block_ends[index] >= time {
                let lasting = block.iter().filter(|part| part.end >= time);
                lasting.for_each(|&part| self.mark_open(part));
                meter.charge(BLOCK as u64);
            }
        }
        meter.charge((earlier / BLOCK + self.open.len()) as u64 / 2);
        earlier
    }

    fn mark_open(&mut self, part: Connection) {
        let ways = [(part.from, part.to), (part.to, part.from)];
        for (from, to) in ways.into_iter().take(1 + usize::from(self.is_two_way)) {
            if self.open[from.index()].is_empty() {
                self.with_open.push(from);
            }
            self.open[from.index()].push((to, part.end, part.travel));
        }
    }

    /// Sends the walks that have just arrived over the parts that were already open.
    fn move_changed_beams(&mut self, time: Time, quest: &Quest<'_>) -> u64 {
        let mut work = 4;
        while let Some(from) = self.changed.pop() {
            self.open[from.index()].retain(|&(_, end, _)| end >= time);
            for index in 0..self.open[from.index()].len() {
                let (to, _, travel) = self.open[from.index()][index];
                work += self.queue_moves(from, (to, travel), time, time - self.pause, quest);
            }
            work += 4;
        }
        work
    }

    /// Queues the walks that reached `from` at `since` or later, and could find room at `to` if
    /// they left at `time`. They move only once all are queued, since a strict walk crosses one edge
    /// in a step.
    #[inline]
    fn queue_moves(
        &mut self,
        from: Vertex,
        (to, travel): (Vertex, u64),
        time: Time,
        since: Time,
        quest: &Quest<'_>,
    ) -> u64 {
        let arrival = time.wrapping_add_unsigned(travel);
        if self.beams.at(from).is_empty() || arrival > quest.deadlines.at(to) {
            return 2;
        }
        let (prize, threshold) = (quest.prizes[to.index()], self.beams.threshold(to));
        let (mut work, mut refused) = (2, false);
        for label in self.beams.at(from) {
            work += 1;
            if threshold >= Some(label.score + u64::from(prize.value))
                || self.moves.len() * size_of::<Move>() > self.memory
            {
                refused = true;
                break;
            }
            if label.arrival < since {
                continue;
            }
            if travel == 0 {
                self.moves.push((*label, to, time));
            } else {
                self.travelling
                    .0
                    .entry(arrival)
                    .or_default()
                    .push((*label, to, time));
                self.travelling.1 += 1;
                work += 8;
            }
        }
        self.beams.overflowed |= refused;
        work
    }
}
