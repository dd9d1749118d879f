//! Journeys across long windows, for any metric and any longest wait, without expanding them.
//!
//! Each vertex has an [`Envelope`]: for every time, the best journey that could then leave it. A
//! stretch that improves is passed along the ways that are open during it. Stretches are taken best
//! first, and a way never improves a journey, so each time of a vertex is passed on at most twice:
//! once by journeys that never waited, and once by others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::departures::{Departures, Way};
use super::envelope::{Envelope, Worth};
use super::laps::{self, Frontier};
use super::trail::{Finish, Link, LinkId, Trails};
use super::{Metric, Query, connection_search};
use crate::work::Meter;
use crate::{Budget, Error, Time, Vertex, Window};

/// With a longest wait, a journey can pass time only by going round, and each lap is a link. These
/// many links are always allowed, which takes about a second, and so many more for each way.
const FREE_LINKS: usize = 1 << 22;
const LINKS_PER_WAY: usize = 64;
/// A look ahead costs about as much as a link for each way. The first comes after so many links for
/// each way, and another whenever the links have doubled.
const LINKS_PER_WAY_BEFORE_LOOKING: usize = 2;
/// Laps are refused ahead of time if their estimate is this many times what is allowed.
const ESTIMATE_MARGIN: u128 = 2;

/// An envelope, its first tree node, and a finish.
const BYTES_PER_VERTEX: u128 = 24 + 368 + 64;
const BYTES_PER_STRETCH: u128 = 64;

pub(super) fn run(
    departures: &Departures,
    query: &Query,
    budget: &Budget,
) -> Result<Trails, Error> {
    Search::finished(departures, query, budget).map(|search| search.trails)
}

/// A window that starts at one of `times` needs this many steps to hold a journey to a vertex.
/// Where none leaves any more, it needs one step more than is left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Delay {
    pub(crate) to: Vertex,
    pub(crate) times: Window,
    pub(crate) length: u64,
}

/// The delays of strict journeys from `source`, on the departures of intervals. Between those listed
/// for a vertex, its delay falls by one at each step.
pub(crate) fn delays(
    departures: &Departures,
    source: Vertex,
    budget: &Budget,
) -> Result<Vec<Delay>, Error> {
    let query = Query::from_sources([source]).with_metric(Metric::Latest);
    let search = Search::finished(departures, &query, budget)?;
    let (window, mut delays) = (departures.window, Vec::new());
    let vertices = (0..departures.vertex_count()).map(Vertex::from_index);
    for to in vertices.filter(|&to| to != source) {
        let mut add = |first, last, length| {
            let times = Window::new(first, last);
            delays.push(Delay { to, times, length });
        };
        // The first start of a window that no journey so far serves.
        let mut unserved = window.start;
        for (ready, worth) in search.envelopes[to.index()].within(window) {
            let (first, last) = (worth.departure(ready.start), worth.departure(ready.end));
            if unserved <= first {
                add(unserved, unserved, ready.start.abs_diff(unserved));
            }
            if first < last {
                add(first, last, ready.start.abs_diff(first));
            }
            unserved = last + 1;
        }
        // A journey that arrives at the very end is ready for nothing, and so in no envelope.
        let last = search.trails.value(to).map(|departure| departure as Time);
        if let Some(last) = last.filter(|&last| unserved <= last) {
            add(
                unserved,
                unserved,
                Window::new(unserved, window.end).steps(),
            );
            unserved = last + 1;
        }
        add(
            unserved,
            unserved,
            Window::new(unserved, window.end).steps() + 1,
        );
    }
    Ok(delays)
}

/// A stretch that has improved, and is yet to be passed on.
type Pending = Reverse<(Worth, Window, LinkId)>;

struct Search<'a> {
    departures: &'a Departures,
    query: &'a Query,
    meter: Meter<'a>,
    envelopes: Vec<Envelope>,
    stretch_count: usize,
    queue: BinaryHeap<Pending>,
    won: Vec<Window>,
    trails: Trails,
    /// How many vertices lack a journey, yet have one if they may wait at will.
    unreached: usize,
    /// Once none does, a score that no vertex's is worse than.
    worst: Option<i128>,
    /// No stretch that starts after this time can better a journey any more.
    last_useful: Time,
    /// The number of links at which to look ahead next.
    next_look: usize,
}

impl<'a> Search<'a> {
    fn finished(
        departures: &'a Departures,
        query: &'a Query,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let vertex_count = departures.vertex_count();
        budget.check_memory(BYTES_PER_VERTEX * vertex_count as u128)?;
        let unreached = match query.max_wait {
            Some(_) => {
                budget.check_memory(connection_search::bytes(departures))?;
                connection_search::foremost(departures, &query.anchors).count()
            }
            None => usize::MAX,
        };
        let mut search = Self {
            departures,
            query,
            meter: Meter::unlimited(budget),
            envelopes: vec![Envelope::default(); vertex_count],
            stretch_count: 0,
            queue: BinaryHeap::new(),
            won: Vec::new(),
            trails: Trails {
                links: Vec::new(),
                finishes: vec![None; vertex_count],
                source_count: query.anchors.len(),
                is_negated: query.metric == Metric::Latest,
            },
            unreached,
            worst: None,
            last_useful: Time::MAX,
            next_look: match query.max_wait {
                Some(_) => LINKS_PER_WAY_BEFORE_LOOKING * (departures.way_count() + vertex_count),
                None => usize::MAX,
            },
        };
        search.run()?;
        Ok(search)
    }

    fn run(&mut self) -> Result<(), Error> {
        let (departures, window) = (self.departures, self.departures.window);
        let worth = if self.query.metric.needs_departure() {
            Worth::Elapsed(0)
        } else {
            Worth::Fixed(0)
        };
        for (&to, parent) in self.query.anchors.iter().zip(0..) {
            let link = Link {
                parent,
                to,
                departures: window,
                travel: 0,
                patience: 0,
            };
            if !self.spread(link, window, worth) {
                self.trails.links.push(link);
            }
        }
        let mut held = Vec::new();
        while let Some(Reverse((worth, times, link))) = self.queue.pop()
            && !self.is_past_use(worth, times)
        {
            let from = self.trails.links[link as usize].to;
            if self.trails.links.len() >= self.next_look {
                self.look_ahead(from, times, worth)?;
            }
            if times.start > self.last_useful {
                continue;
            }
            self.check_budget()?;
            let stretches = self.envelopes[from.index()].within(times);
            held.extend(stretches.filter_map(|(part, holder)| (holder == worth).then_some(part)));
            for part in held.drain(..) {
                departures.for_each_open(from, part, |way| self.cross(link, worth, way));
            }
        }
        Ok(())
    }

    /// Whether neither this stretch nor any after it can better a journey. It ends the laps that a
    /// longest wait would otherwise run until the windows close.
    fn is_past_use(&mut self, worth: Worth, times: Window) -> bool {
        if self.unreached > 0 {
            return false;
        }
        let scores = self.trails.finishes.iter().flatten().map(|end| end.rank.0);
        let worst = *(self.worst).get_or_insert_with(|| scores.max().unwrap_or(i128::MIN));
        match (self.query.metric, worth) {
            (Metric::Foremost, _) => i128::from(times.start) >= worst,
            (Metric::Hops, Worth::Fixed(hops)) => i128::from(hops) >= worst,
            (Metric::Latest, Worth::Fixed(cost)) => -i128::from(!cost) >= worst,
            _ => false,
        }
    }

    /// Finds the time after which laps are of no use, and refuses if too many come before it. The
    /// arguments are the stretch that is about to be passed on.
    fn look_ahead(&mut self, from: Vertex, times: Window, worth: Worth) -> Result<(), Error> {
        // Journeys that have never waited make no laps.
        let Worth::Fixed(cost) = worth else {
            return Ok(());
        };
        let links = &self.trails.links;
        self.next_look = 2 * links.len();
        let bytes = self.bytes() + laps::bytes(self.departures, self.queue.len());
        if self.meter.budget().check_memory(bytes).is_err() {
            return Ok(());
        }
        let queued = self.queue.iter();
        let queued = queued.map(|&Reverse((_, times, link))| (times, links[link as usize].to));
        let frontier = Frontier {
            departures: self.departures,
            query: self.query,
            trails: &self.trails,
            envelopes: &self.envelopes,
            stretches: queued.chain([(times, from)]).collect(),
            now: times.start,
            cost,
        };
        let prospect = frontier.prospect();
        self.last_useful = self.last_useful.min(prospect.last_useful);
        let allowed = self.allowed_links();
        if frontier.links_until(prospect.soonest_end) > ESTIMATE_MARGIN * allowed as u128 {
            return Err(Error::TooManyLaps {
                limit: allowed as u64,
            });
        }
        Ok(())
    }

    fn allowed_links(&self) -> usize {
        FREE_LINKS + LINKS_PER_WAY * self.departures.way_count()
    }

    fn bytes(&self) -> u128 {
        BYTES_PER_VERTEX * self.envelopes.len() as u128
            + BYTES_PER_STRETCH * self.stretch_count as u128
            + size_of_val(self.trails.links.as_slice()) as u128
            + (self.queue.len() * size_of::<Pending>()) as u128
    }

    fn check_budget(&mut self) -> Result<(), Error> {
        self.meter.spend(1).or(Err(Error::Stopped))?;
        let links = self.trails.links.len();
        if self.query.max_wait.is_some() && links > self.allowed_links() {
            let limit = self.allowed_links() as u64;
            return Err(Error::TooManyLaps { limit });
        }
        crate::graph::elements::check_counts(0, links)?;
        Ok(self.meter.budget().check_memory(self.bytes())?)
    }

    /// Takes the journeys of `parent` along a way, at each time of its window.
    fn cross(&mut self, parent: LinkId, worth: Worth, way: Way) {
        let Way { window, travel, to } = way;
        if self.query.is_source(to) {
            return;
        }
        self.finish(parent, worth, way);
        let (rest, patience) = (self.departures.rest, self.query.patience());
        if patience < rest {
            return;
        }
        let after =
            |time: Time, wait| (time.saturating_add_unsigned(travel)).saturating_add_unsigned(wait);
        let counts_hops = i64::from(self.query.metric == Metric::Hops);
        let mut onward = |departures: Window, patience, worth| {
            let link = Link {
                parent,
                to,
                departures,
                travel,
                patience,
            };
            let (first, last) = (departures.start, departures.end);
            let ready = Window::new(after(first, rest), after(last, patience));
            self.spread(link, ready, worth);
        };
        match worth {
            Worth::Elapsed(elapsed) => {
                // Of these journeys, only the last gains by waiting. It goes first, so that without
                // a longest wait no envelope is ever worse later than earlier.
                let last = Window::new(window.end, window.end);
                onward(last, patience, Worth::Fixed(!worth.departure(window.end)));
                if window.start < window.end {
                    onward(window, rest, Worth::Elapsed(elapsed + travel + rest));
                }
            }
            Worth::Fixed(cost) => {
                onward(window, patience, Worth::Fixed(cost + counts_hops));
            }
        }
    }

    /// Keeps the best of the journeys that end with this way, if it beats the vertex's own.
    fn finish(&mut self, parent: LinkId, worth: Worth, way: Way) {
        let departure = match (self.query.metric, worth) {
            (Metric::Latest, Worth::Elapsed(_)) => way.window.end,
            _ => way.window.start,
        };
        let arrival = departure.saturating_add_unsigned(way.travel);
        let score = match (self.query.metric, worth) {
            (Metric::Foremost, _) => arrival.into(),
            (Metric::Hops, Worth::Fixed(hops)) => i128::from(hops) + 1,
            (Metric::Fastest, _) => arrival.abs_diff(worth.departure(departure)).into(),
            _ => -i128::from(worth.departure(departure)),
        };
        let (rank, best) = ((score, arrival), &mut self.trails.finishes[way.to.index()]);
        self.unreached -= usize::from(best.is_none());
        if best.is_none_or(|best| rank < best.rank) {
            *best = Some(Finish {
                rank,
                parent,
                departure,
            });
        }
    }

    /// Offers the journeys that end with `link`, and keeps it if they are the best at any time.
    fn spread(&mut self, link: Link, ready: Window, worth: Worth) -> bool {
        let Some(ready) = ready.intersection(self.departures.window) else {
            return false;
        };
        let envelope = &mut self.envelopes[link.to.index()];
        let only_improves = self.query.max_wait.is_none();
        self.stretch_count -= envelope.len();
        let looks = envelope.offer(ready, worth, only_improves, &mut self.won);
        self.stretch_count += envelope.len();
        self.meter.charge(looks);
        if self.won.is_empty() {
            return false;
        }
        let id = self.trails.links.len() as LinkId;
        self.trails.links.push(link);
        (self.queue).extend(self.won.iter().map(|&part| Reverse((worth, part, id))));
        true
    }
}
