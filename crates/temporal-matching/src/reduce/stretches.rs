//! Reduces a long graph piece by piece, on threads.

use std::ops::Range;

use rayon::prelude::*;
use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Budget, Contact};

use super::rules::reduce_stretch;
use super::settled::Settled;
use crate::conflicts::Picker;
use crate::instance::{Instance, Values};
use crate::tuning::{STRETCH_CONTACTS, STRETCH_RESTS};

/// Reduces stretches of time apart. Returns what that settles, the contacts left, and the new weights.
pub(crate) fn reduce_in_stretches(
    instance: Instance,
    budget: &Budget,
) -> Result<(Settled, Vec<u32>, Values), Halt> {
    let (mut settled, mut weights) = (Settled::default(), instance.weights.clone());
    let stretches = stretches(instance.contacts, instance.rests.greatest());
    if stretches.len() < 2 {
        let all = (0..instance.contacts.len() as u32).collect();
        return Ok((settled, all, weights));
    }
    let picker = || Picker::new(instance);
    let reduced = stretches.into_par_iter().map_init(picker, |picker, range| {
        let meter = &mut Meter::unlimited(budget);
        let stretch = picker.pick_range(range, meter)?;
        let kernel = reduce_stretch(&stretch, meter)?;
        let mut settled = Settled::default();
        settled.extend(&kernel.settled, &stretch);
        let left: Vec<u32> = (0..stretch.len() as u32)
            .filter(|&contact| kernel.is_live[contact as usize])
            .collect();
        Ok((settled, stretch.origins(&left), kernel.weights.pick(&left)))
    });
    let mut all_left = Vec::new();
    for (of_stretch, left, new_weights) in reduced.collect::<Result<Vec<_>, Halt>>()? {
        settled.append(of_stretch);
        for (place, &contact) in left.iter().enumerate() {
            weights.set(contact as usize, new_weights.get(place));
        }
        all_left.extend(left);
    }
    Ok((settled, all_left, weights))
}

fn stretches(contacts: &[Contact], rest: u64) -> Vec<Range<usize>> {
    let length = rest.saturating_mul(STRETCH_RESTS);
    let mut stretches = Vec::new();
    let mut start = 0;
    while let Some(first) = contacts.get(start) {
        let rest = &contacts[start..];
        let within = rest.partition_point(|contact| contact.time.abs_diff(first.time) < length);
        let end = start + within.max(STRETCH_CONTACTS).min(rest.len());
        stretches.push(start..end);
        start = end;
    }
    stretches
}
