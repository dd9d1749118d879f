//! Families on which every walk is slow.

use tgraph_core::require;
use tgraph_core::{Interval, IntervalGraph, Time};

use super::{check_size, check_steps};
use crate::Error;

/// The Ω(n log k) family for Theorem 5.1 of Erlebach and Spooner, with k = 2(`rail` − 1).
///
/// Two rails of `rail` vertices, a power of two, are joined at one end by a fixed path through
/// the other vertices. Position `i` of the rails is the vertices `2i` and `2i + 1`, and the path
/// runs from 0 to 1. Successive positions are joined by two straight edges or two crossing ones.
/// A round lasts as many steps as the path has vertices, and in round q, from 0, the edges into
/// multiples of `rail` / 2^q cross. Each doubling of `rail` costs one more walk along the path.
///
/// # Errors
///
/// Unless `rail` is a power of two below `vertices` / 2 and `steps` is positive.
pub fn crossing_rails(vertices: usize, rail: usize, steps: Time) -> Result<IntervalGraph, Error> {
    check_steps(steps)?;
    let fits = rail.is_power_of_two() && rail < vertices.div_ceil(2);
    require(
        fits,
        "rail length",
        rail,
        "a power of two, below half the vertices",
    )?;
    check_size(2 * vertices as u128)?;
    let (n, rail) = (vertices as u32, rail as u32);
    let path: Vec<u32> = [0].into_iter().chain(2 * rail..n).chain([1]).collect();
    let mut intervals: Vec<_> = path
        .windows(2)
        .map(|hop| Interval::new(hop[0], hop[1], 0, steps - 1))
        .collect();
    for position in 1..rail {
        let round = rail.trailing_zeros() - position.trailing_zeros();
        let crosses_from = Time::from(round) * Time::from(n - 2 * rail);
        for to in [2 * position, 2 * position + 1] {
            intervals.push(Interval::new(to - 2, to, 0, crosses_from.min(steps) - 1));
            if crosses_from < steps {
                intervals.push(Interval::new((to - 2) ^ 1, to, crosses_from, steps - 1));
            }
        }
    }
    Ok(IntervalGraph::new(vertices, intervals)?)
}

/// The Ω(n²) family of Erlebach, Hoffmann and Kammer: each snapshot is a star, and the first
/// c = `vertices` / 2 vertices take turns as its centre. Passing between two others takes c steps.
///
/// # Errors
///
/// If there are fewer than two vertices, no steps, or too many intervals.
pub fn rotating_stars(vertices: usize, steps: Time) -> Result<IntervalGraph, Error> {
    check_steps(steps)?;
    require(vertices >= 2, "number of vertices", vertices, "at least 2")?;
    check_size(vertices as u128 * steps as u128)?;
    let n = vertices as u32;
    let star = |time| {
        let centre = (time % Time::from(n / 2)) as u32;
        (0..n)
            .filter(move |&v| v != centre)
            .map(move |v| Interval::new(centre, v, time, time))
    };
    Ok(IntervalGraph::new(
        vertices,
        (0..steps).flat_map(star).collect(),
    )?)
}
