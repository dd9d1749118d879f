//! The windows of Algorithm 1, and what the contacts beside each can block in it.

use std::collections::HashMap;
use std::ops::Range;

use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Budget, Contact, Time};

use super::vertex_cover::{Edge, matching_size, minimum_cover};
use crate::conflicts::{Conflicts, Picker};
use crate::tuning::{NEGLIGIBLE_BYTES, STATIC_BYTES_PER_CONTACT};
use crate::{Error, blossom};

/// One Δ-window.
pub(super) struct Frame {
    pub(super) start: Time,
    /// The indices of its contacts.
    pub(super) contacts: Range<usize>,
    /// The size of a maximum matching in the window before, in this one and in the one after. None
    /// exceeds ν, for which they stand.
    pub(super) matching_numbers: [usize; 3],
}

/// The steps of a window, counted from 1, at which contacts outside it can block a vertex.
#[derive(Clone, Copy)]
pub(super) struct Exposure {
    /// Earlier contacts can block the steps from 1 up to this.
    pub(super) until: u64,
    /// Later contacts can block the steps from this up to Δ.
    pub(super) from: u64,
}

/// What can stand in the way of a window's matchings.
pub(super) struct Surroundings {
    pub(super) exposures: Vec<Exposure>,
    /// Whether each vertex is outside one minimum vertex cover of the window.
    pub(super) is_outer: Vec<bool>,
    /// The most such vertices that a matching of the window before, and of the one after, can block.
    pub(super) outer_quotas: [usize; 2],
}

impl Frame {
    /// The surroundings of `window`, which was picked from this frame of `contacts`.
    pub(super) fn surroundings(
        &self,
        contacts: &[Contact],
        window: &Conflicts,
        meter: &mut Meter,
    ) -> Result<Surroundings, Halt> {
        let [before, own, after] = self.matching_numbers;
        let edges = distinct(
            window
                .contacts
                .iter()
                .map(|c| [c.u.id(), c.v.id()])
                .collect(),
        );
        // The ends of a maximum matching are a cover, so one is found.
        let cover = minimum_cover(&edges, 2 * own, 0, meter)?.ok_or(Halt::OutOfWork)?;
        let mut is_outer = vec![true; window.track_count()];
        for vertex in cover {
            is_outer[vertex as usize] = false;
        }
        let mut outer_quotas = [before, after];
        let delta = window.rests.greatest();
        let mut track_of = HashMap::new();
        for index in 0..window.len() {
            let contact = contacts[window.origin(index)];
            track_of.extend([contact.u, contact.v].into_iter().zip(window.tracks(index)));
        }
        let unexposed = Exposure {
            until: 0,
            from: delta + 1,
        };
        let mut exposures = vec![unexposed; window.track_count()];
        for (shift, quota) in [-i128::from(delta), delta.into()]
            .into_iter()
            .zip(&mut outer_quotas)
        {
            let mut between_outer = Vec::new();
            for contact in &contacts[contacts_from(contacts, i128::from(self.start) + shift, delta)]
            {
                if let (Some(&u), Some(&v)) = (track_of.get(&contact.u), track_of.get(&contact.v))
                    && is_outer[u]
                    && is_outer[v]
                {
                    between_outer.push([u as u32, v as u32]);
                }
                let distance = contact.time.abs_diff(self.start);
                for &track in [contact.u, contact.v]
                    .iter()
                    .filter_map(|v| track_of.get(v))
                {
                    let Exposure { until, from } = &mut exposures[track];
                    if shift < 0 {
                        *until = (delta - distance).max(*until);
                    } else {
                        *from = (distance - delta + 2).min(*from);
                    }
                }
            }
            // Only such contacts block two, and no matching of them is over twice a maximal one.
            *quota += (2 * matching_size(&distinct(between_outer))).min(*quota);
        }
        Ok(Surroundings {
            exposures,
            is_outer,
            outer_quotas,
        })
    }

    /// The window's contacts, less those with more partners at one step than could all be blocked.
    pub(super) fn pick(&self, picker: &mut Picker, meter: &mut Meter) -> Result<Conflicts, Halt> {
        let all = picker.pick_range(self.contacts.clone(), meter)?;
        let enough = 2 * self.matching_numbers.iter().sum::<usize>() - 1;
        let mut partners = vec![(Time::MIN, 0); all.track_count()];
        let mut kept = Vec::new();
        for (index, contact) in all.contacts.iter().enumerate() {
            let ends = all.tracks(index);
            let counts = ends.map(|end| match partners[end] {
                (time, count) if time == contact.time => count,
                _ => 0,
            });
            if counts.iter().all(|&count| count < enough) {
                kept.push(index as u32);
                for (end, count) in ends.into_iter().zip(counts) {
                    partners[end] = (contact.time, count + 1);
                }
            }
        }
        picker.pick(all.origins(&kept), meter)
    }
}

fn distinct(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// The indices of the contacts at the `delta` steps from `start`, which may lie outside all times.
pub(super) fn contacts_from(contacts: &[Contact], start: i128, delta: u64) -> Range<usize> {
    let before = |time: i128| contacts.partition_point(|contact| i128::from(contact.time) < time);
    before(start)..before(start + i128::from(delta))
}

/// A maximum matching of contacts that all lie in one window.
pub(super) fn static_matching(
    picker: &mut Picker,
    contacts: Range<usize>,
    budget: &Budget,
) -> Result<Vec<u32>, Error> {
    let needed = STATIC_BYTES_PER_CONTACT * contacts.len() as u128;
    budget.check_memory(needed.saturating_sub(NEGLIGIBLE_BYTES))?;
    let meter = &mut Meter::unlimited(budget);
    let window = picker.pick_range(contacts, meter);
    window
        .and_then(|window| Ok(window.origins(&blossom::maximum_matching(&window, meter)?)))
        .map_err(|_| Error::Stopped)
}

/// Splits contacts wherever none comes for Δ or longer, so that no conflict crosses a split.
pub(super) fn split_at_gaps(
    contacts: &[Contact],
    delta: u64,
) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    contacts
        .chunk_by(move |a, b| a.time.abs_diff(b.time) < delta)
        .map(move |run| {
            end += run.len();
            end - run.len()..end
        })
}
