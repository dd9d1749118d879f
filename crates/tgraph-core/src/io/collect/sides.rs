//! Keeps the two columns of a bipartite file apart.

use super::numbering::natural_key;
use crate::io::error::{counted, shortened};
use crate::io::infer::Sides;
use crate::io::{OptionName, Report};
use crate::{Contact, Labels, Vertex, message};

const PREFIXES: [&str; 2] = ["u:", "v:"];

/// The labels of two sides, if the file is to have two. The contacts are then renumbered.
pub(super) fn separate(
    sides: Sides,
    labels: &Labels,
    contacts: &mut [Contact],
    report: &mut Report,
) -> Option<Labels> {
    if sides == Sides::One {
        return None;
    }
    let mut is_on = vec![[false; 2]; labels.len()];
    for contact in &*contacts {
        is_on[contact.u.index()][0] = true;
        is_on[contact.v.index()][1] = true;
    }
    if sides != Sides::Two {
        let mut shared = labels.iter().zip(&is_on).filter(|(_, on)| on[0] && on[1]);
        let example = shortened(shared.next()?.0);
        let count = counted(1 + shared.count() as u64, "label");
        let fact =
            format!("the file looks bipartite, and both columns have {count} such as `{example}`");
        if sides == Sides::OneInDoubt {
            report.warnings.push(message!(
                "{fact}, each read as one vertex; to keep the sides apart, give {}",
                OptionName("bipartite")
            ));
            return None;
        }
        report.warnings.push(message!(
            "{fact}, so the sides were kept apart as `u:{example}` and `v:{example}`; give {} \
             to confirm that, or {} to join them",
            OptionName("bipartite"),
            OptionName("no-bipartite")
        ));
    }
    report.choices.push("two sides, u: and v:".to_owned());

    // A prefix keeps the order of names, but moves the numbers in among them.
    let mut order: Vec<_> = labels.iter().enumerate().collect();
    order.sort_by_key(|&(_, label)| natural_key(label));
    let mut separated = Labels::new();
    let mut vertices = vec![[Vertex::default(); 2]; labels.len()];
    for (side, prefix) in PREFIXES.into_iter().enumerate() {
        for &(index, label) in &order {
            // A listed vertex without edges shows no side.
            if is_on[index][side] || (side == 0 && !is_on[index][1]) {
                vertices[index][side] = separated.push_distinct(&format!("{prefix}{label}"));
            }
        }
    }
    for contact in contacts {
        contact.u = vertices[contact.u.index()][0];
        contact.v = vertices[contact.v.index()][1];
    }
    Some(separated)
}

/// The labels that `label` has in a graph, with or without sides.
pub(super) fn spellings(label: &str, has_sides: bool) -> impl Iterator<Item = String> {
    let prefixes = PREFIXES.into_iter().filter(move |_| has_sides);
    [""].into_iter()
        .chain(prefixes)
        .map(move |prefix| format!("{prefix}{label}"))
}
