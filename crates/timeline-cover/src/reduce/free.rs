//! Vertices that have an interval to spare for each of their times, and so cost nothing.

use std::collections::VecDeque;

use tgraph_core::Vertex;

use crate::Activity;
use crate::rows::{Rows, Spell};
use crate::tuning::work::MOST_SCANS;

/// Removes such vertices, with their rows, until none is left. Returns which vertices are gone,
/// and their intervals.
pub(crate) fn peel_free(rows: &Rows) -> (Vec<bool>, Vec<Activity>) {
    let mut is_gone = vec![false; rows.vertex_count()];
    let mut is_pending = vec![true; rows.vertex_count()];
    let mut pending: VecDeque<u32> = rows.vertices().collect();
    let mut activities = Vec::new();
    let mut runs = Vec::new();
    // A hub can be looked at again for each neighbour that goes.
    let mut work_left = MOST_SCANS * rows.count();
    while work_left > 0
        && let Some(vertex) = pending.pop_front()
    {
        is_pending[vertex as usize] = false;
        runs.clear();
        let mut steps = 0;
        let mut unseen = 0;
        let is_free = rows.of(vertex).all().all(|(other, window)| {
            work_left = work_left.saturating_sub(1);
            if !is_gone[other as usize] && window.end >= unseen {
                let run = Spell::new(window.start.max(unseen), window.end);
                (steps, unseen) = (steps + run.steps(), run.end + 1);
                runs.push(run);
            }
            steps <= rows.limit as u64
        });
        if !is_free {
            continue;
        }
        is_gone[vertex as usize] = true;
        let times = runs
            .iter()
            .flat_map(|run| run.start..=run.end)
            .map(|tick| rows.time(tick));
        activities.extend(times.map(|time| Activity::new(Vertex::new(vertex), time, time)));
        for &other in rows.of(vertex).others {
            if !is_gone[other as usize] && !std::mem::replace(&mut is_pending[other as usize], true)
            {
                pending.push_back(other);
            }
        }
    }
    (is_gone, activities)
}
