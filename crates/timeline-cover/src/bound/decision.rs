//! What to branch on.

use super::subproblem::{Anchor, Duty, Subproblem};

/// Where a member's interval lies relative to a tick.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Before,
    Across,
    After,
}

#[derive(Clone, Copy)]
pub(super) struct Decision {
    member: u32,
    tick: u64,
    side: Side,
}

impl Decision {
    /// The member is active at the tick, or its neighbours take all that it gives up.
    pub(super) fn duties(self, problem: &Subproblem) -> Vec<Duty> {
        let given_up = match self.side {
            Side::Across => return vec![(self.member, self.tick)],
            Side::Before => self.tick..=u64::MAX,
            Side::After => 0..=self.tick,
        };
        let contacts = problem
            .contacts
            .iter()
            .filter(|contact| given_up.contains(&contact.tick));
        let duties = contacts.filter_map(|contact| {
            let end = contact.ends.iter().position(|&end| end == self.member)?;
            Some((contact.ends[1 - end], contact.tick))
        });
        duties.collect()
    }
}

/// Decisions of which one must hold, the most promising last.
///
/// A contact is in doubt for a member whose margin on it is small beside `width`. The search takes
/// the member with the most priced doubt, and splits that in half.
pub(super) fn branching_decisions(
    problem: &Subproblem,
    margins: &[[f64; 2]],
    width: f64,
) -> impl Iterator<Item = Decision> + use<> {
    let doubts = || {
        problem
            .contacts
            .iter()
            .zip(margins)
            .flat_map(|(contact, margins)| {
                [0, 1].map(|end| {
                    let doubt = (contact.price + width) / (1.0 + (margins[end] / width).powi(2));
                    (contact.ends[end], contact.tick, margins[end], doubt)
                })
            })
    };
    let mut totals = vec![0.0; problem.members.len()];
    for (member, _, _, doubt) in doubts() {
        totals[member as usize] += doubt;
    }
    let member = (0..totals.len())
        .max_by(|&a, &b| totals[a].total_cmp(&totals[b]))
        .unwrap_or(0);

    let anchor = problem.members[member].anchor;
    let mut tick = 0;
    let mut margin = 0.0;
    let mut passed = 0.0;
    for (_, at, its_margin, doubt) in doubts().filter(|doubt| doubt.0 as usize == member) {
        (tick, margin, passed) = (at, its_margin, passed + doubt);
        if passed >= totals[member] / 2.0 {
            break;
        }
    }
    let sides = if margin > 0.0 {
        [Side::Before, Side::After, Side::Across]
    } else {
        [Side::Across, Side::Before, Side::After]
    };
    let is_possible = move |side: &Side| {
        !matches!(
            (anchor, side),
            (Anchor::Before(_), Side::After) | (Anchor::After(_), Side::Before)
        )
    };
    let member = member as u32;
    sides
        .into_iter()
        .filter(is_possible)
        .map(move |side| Decision { member, tick, side })
}
