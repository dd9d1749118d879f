//! Mends a list that is in time order but for a few short stretches, as a log in local time is
//! around each change of the clocks.

use crate::Contact;

/// The stretches may hold one contact in this many. Past that, a whole sort is about as quick.
const CONTACTS_PER_MENDED: usize = 128;

/// Sorts the stretches that are out of order, and says whether that was all. If not, `contacts`
/// are left in some order.
pub(super) fn mend(contacts: &mut [Contact]) -> bool {
    let mut allowance = contacts.len() / CONTACTS_PER_MENDED;
    // The contacts before this one are in order.
    let mut next = 1;
    while next < contacts.len() {
        let latest = contacts[next - 1].time;
        if contacts[next].time >= latest {
            next += 1;
            continue;
        }
        let early =
            || (contacts[next..].iter().take(allowance + 1)).take_while(|c| c.time < latest);
        let earliest = early().map(|contact| contact.time).min().unwrap_or(latest);
        let start = contacts[..next].partition_point(|contact| contact.time <= earliest);
        next += early().count();
        let Some(left) = allowance.checked_sub(next - start) else {
            return false;
        };
        allowance = left;
        contacts[start..next].sort_unstable_by_key(|contact| contact.time);
    }
    true
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn a_few_early_stretches_are_mended_and_many_are_left_to_the_sort() {
        let mut random = crate::random::stream(1, 0);
        for (stretches, is_mended) in [(0, true), (1, true), (3, true), (500, false)] {
            let contact = |index: u32| Contact::new(index, 0, i64::from(index / 2));
            let mut contacts: Vec<_> = (0..20_000).map(contact).collect();
            for stretch in 0..stretches {
                let start = [19_990, 0].get(stretch).copied();
                let start = start.unwrap_or_else(|| random.random_range(0..19_990));
                for contact in &mut contacts[start..start + 10] {
                    contact.time -= random.random_range(0..8);
                }
            }
            let mut expected = contacts.clone();
            assert_eq!(mend(&mut contacts), is_mended);
            assert_eq!(contacts.is_sorted_by_key(|contact| contact.time), is_mended);
            for list in [&mut contacts, &mut expected] {
                list.sort_unstable_by_key(|contact| contact.u);
            }
            assert_eq!(contacts, expected);
        }
    }
}
