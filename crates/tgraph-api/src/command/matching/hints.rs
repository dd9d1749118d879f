//! Warnings that a rest is probably not the length that was meant.

use crate::load::{Graph, hints};
use crate::quantity::grouped;

/// What is doubtful in the length `text` of `flag`, which is of runs if `is_gamma`.
pub(super) fn hints(graph: &Graph, flag: &str, text: &str, is_gamma: bool) -> Vec<String> {
    let (Ok(_), Ok(ticks)) = (
        graph.temporal("match"),
        graph.scale().least_distance(flag, text),
    ) else {
        return Vec::new();
    };
    let is_real_time = text.ends_with(char::is_alphabetic);
    let mut hints = Vec::from_iter(hints::unit(graph.dataset(), flag, text));
    if is_real_time && !is_gamma && graph.has_rounded_times() {
        hints.push(format!(
            "rests are in whole steps: {flag} {text} is {} of them, so two pairings may be up to a \
             step closer than {text}. Leave out --step for exact rests",
            grouped(ticks)
        ));
    }
    if is_gamma && ticks > 1 {
        hints.extend(hints::evident_step(graph.dataset()).map(|step| {
            format!(
                "no edge lasts two times in a row, so {flag} {text} finds nothing: give --step {step} if \
                 each row stands for that long"
            )
        }));
    }
    hints
}
