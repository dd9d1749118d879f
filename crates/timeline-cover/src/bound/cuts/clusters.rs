//! Clusters of literals with many conflicts, of which a small search proves that few can hold.
//!
//! A cluster grows by every literal that does not let more of it hold. When there is none, it takes
//! one that does. This finds wheels, webs and the like, without knowing their shapes.

use rand::RngExt;
use tgraph_core::random::Stream;
use tgraph_core::work::Meter;

use super::conflicts::{Conflicts, Literal};
use super::inequalities::Inequalities;
use super::levels::{Level, Levels};
use crate::tuning::cuts::{CLUSTERS_PER_POOL, GREATEST_RANK, LEAST_VIOLATION, NOISE};
use crate::tuning::work::LOOKUP_WORK;

/// Members of a pool.
type Set = u128;

fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(set), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// Levels that lie close together, with the conflicts among them.
struct Pool {
    levels: Vec<Level>,
    rivals: Vec<Set>,
}

/// Gathers a pool around each of `seeds` in turn, and keeps its clusters that the values violate.
pub(super) fn find_clusters(
    conflicts: &Conflicts,
    levels: &Levels,
    seeds: &[usize],
    random: &mut Stream,
    meter: &mut Meter<'_>,
    found: &mut Inequalities,
) {
    let mut pulls = vec![0.0; levels.list.len()];
    for &seed in seeds
        .iter()
        .filter(|&&seed| levels.list[seed].is_undecided())
    {
        if meter.is_over() {
            return;
        }
        let pool = Pool::around(seed, conflicts, levels, &mut pulls, meter);
        for first in (0..pool.levels.len()).step_by(3).take(CLUSTERS_PER_POOL) {
            let Some((cluster, rank)) = pool.cluster(first, random, meter) else {
                continue;
            };
            let mut literals: Vec<Literal> = members(cluster)
                .map(|member| pool.levels[member].literal)
                .collect();
            let ids: Vec<usize> = members(cluster).collect();
            let place = |member: usize| (cluster & ((1 << member) - 1)).count_ones() as usize;
            conflicts.deepen(&mut literals, |index| {
                members(pool.rivals[ids[index]] & cluster).map(place)
            });
            meter.charge(LOOKUP_WORK * (ids.len() * ids.len() / 2) as u64);
            found.push(&literals, rank);
        }
    }
}

impl Pool {
    /// Adds, of a new chain each time, the level that has the most value in conflict with it.
    /// `pulls` is all 0, before and after.
    fn around(
        seed: usize,
        conflicts: &Conflicts,
        levels: &Levels,
        pulls: &mut [f32],
        meter: &mut Meter<'_>,
    ) -> Self {
        let mut pool = Self {
            levels: Vec::new(),
            rivals: Vec::new(),
        };
        let mut near = Vec::new();
        let mut touched = Vec::new();
        let mut next = Some(seed);
        let mut taken: Vec<usize> = Vec::new();
        while pool.levels.len() < Set::BITS as usize
            && let Some(index) = next
        {
            let level = levels.list[index];
            let id = pool.levels.len();
            let mut rivals = 0;
            for other in levels.up_to(Literal {
                depth: u32::MAX,
                ..level.literal
            }) {
                pulls[other] = f32::MIN;
                touched.push(other);
            }
            levels.rivals(conflicts, level.literal, |others| {
                if pulls[others.start] < 0.0
                    && let Some(member) = taken.iter().position(|one| others.contains(one))
                {
                    rivals |= 1 << member;
                    pool.rivals[member] |= 1 << id;
                }
                for other in others.filter(|&other| levels.list[other].is_undecided()) {
                    if pulls[other] == 0.0 {
                        near.push(other);
                    }
                    pulls[other] += level.value;
                }
            });
            pool.levels.push(level);
            pool.rivals.push(rivals);
            taken.push(index);
            meter.charge(
                2 * LOOKUP_WORK * conflicts.meetings(level.literal.chain).len() as u64
                    + near.len() as u64,
            );
            let merit =
                |&other: &usize| (pulls[other] * levels.list[other].value).max(0.0).to_bits();
            next = near
                .iter()
                .copied()
                .max_by_key(merit)
                .filter(|&other| pulls[other] > 0.0);
        }
        for level in near.into_iter().chain(touched) {
            pulls[level] = 0.0;
        }
        pool
    }

    /// The most violated of the clusters that grow from `first`, and how many of it can hold.
    fn cluster(
        &self,
        first: usize,
        random: &mut Stream,
        meter: &mut Meter<'_>,
    ) -> Option<(Set, usize)> {
        let lucks: Vec<f32> = self
            .levels
            .iter()
            .map(|level| level.value * (1.0 - NOISE * random.random::<f32>()))
            .collect();
        let all = Set::MAX >> (Set::BITS as usize - self.levels.len());
        let mut pulls = vec![0.0f32; self.levels.len()];
        let mut cluster = 0;
        let mut sum = 0.0;
        let mut best = (LEAST_VIOLATION, None);
        for rank in 1..=GREATEST_RANK {
            let mut untried = all & !cluster;
            let mut is_first = true;
            while let Some(member) =
                members(untried).max_by_key(|&member| (lucks[member] * pulls[member]).to_bits())
            {
                let member = if cluster == 0 { first } else { member };
                meter.charge(2 * u64::from(untried.count_ones()));
                untried &= !(1 << member);
                if std::mem::take(&mut is_first)
                    || !self.can_hold(cluster & !self.rivals[member], rank, meter)
                {
                    cluster |= 1 << member;
                    sum += self.levels[member].value;
                    for rival in members(self.rivals[member]) {
                        pulls[rival] += self.levels[member].value;
                    }
                }
            }
            let depth = (sum - rank as f32) / (rank as f32).sqrt();
            if depth > best.0 {
                best = (depth, Some((cluster, rank)));
            }
            if cluster == all || meter.is_over() {
                break;
            }
        }
        best.1
    }

    /// Whether `count` members of `set` have no conflict. The recursion is `count` deep.
    fn can_hold(&self, mut set: Set, count: usize, meter: &mut Meter<'_>) -> bool {
        if count <= 1 {
            return count == 0 || set != 0;
        }
        meter.charge(LOOKUP_WORK + 2 * u64::from(set.count_ones()));
        // Fewer cliques than `count` cannot hold them all, so one of them lies outside those.
        let mut outside = set;
        for _ in 1..count {
            let mut common = outside;
            while common != 0 {
                let member = common.trailing_zeros() as usize;
                outside &= !(1 << member);
                common &= self.rivals[member];
            }
        }
        members(outside).any(|member| {
            set &= !(1 << member);
            self.can_hold(set & !self.rivals[member], count - 1, meter)
        })
    }
}
