//! Matching in a static graph, in which each track can be used once.

mod cardinality;
mod nesting;
mod weighted;

use tgraph_core::work::{Halt, Meter};

use crate::conflicts::Conflicts;

/// A heaviest set of contacts that uses no track twice.
pub(crate) fn maximum_matching(graph: &Conflicts, meter: &mut Meter) -> Result<Vec<u32>, Halt> {
    let mates = match graph.weights.uniform() {
        Some(_) => cardinality::mates(graph, meter)?,
        None => weighted::mates(graph, meter)?,
    };
    let heaviest_to_mate = |(track, &mate): (usize, &usize)| {
        let slots = graph.slots[graph.track(track)].iter().rev();
        let to_mate = slots.filter(|slot| slot.partner() == mate && track < mate);
        let contacts = to_mate.map(|slot| slot.contact);
        contacts.max_by_key(|&contact| graph.weights.get(contact as usize))
    };
    let chosen = mates.iter().enumerate().filter_map(heaviest_to_mate);
    Ok(chosen.collect())
}
