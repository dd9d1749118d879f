//! The practical search behind `auto`.

mod meter;
mod nearest;

use tgraph_core::random;

use self::meter::Meter;
use crate::bounds::Bounds;
use crate::instance::Instance;
use crate::trail::Route;
use crate::{Algorithm, Options, exact};

/// Up to this many reachable vertices, the start among them, the search is exact.
const EXACT_VERTICES: usize = 20;

pub(crate) fn first_route(instance: &Instance<'_>, options: &Options) -> Route {
    let mut meter = Meter::new(&options.budget);
    nearest::nearest_first(instance, &mut random::stream(options.seed, 0), &mut meter)
}

/// A walk better than `route`, if one is found, and the algorithm that found it.
pub(crate) fn improve(
    instance: &Instance<'_>,
    route: &Route,
    bounds: &mut Bounds,
    options: &Options,
) -> Option<(Route, Algorithm)> {
    if bounds.are_met_by(route) {
        return None;
    }
    let reachable = instance.reachable_vertices();
    if reachable.len() < EXACT_VERTICES
        && let Ok(best) =
            exact::explore(instance.graph, instance.start, &reachable, &options.budget)
    {
        bounds.close_on(&best);
        return Some((best, Algorithm::Exact));
    }
    bounds.tighten(
        instance,
        &reachable[reachable.len().saturating_sub(8)..],
        &options.budget,
        1 << 24,
    );
    None
}
