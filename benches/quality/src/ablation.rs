//! Leaves out one tactic at a time, and sums up what that loses.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::Result;

use crate::{Instance, Run, Score};

/// Shorter times are mostly noise.
const LEAST_SECONDS: f64 = 0.1;

/// What one instance loses without one tactic.
struct Loss {
    instance: String,
    /// Of the answer and of the bound, beside the mean of the runs with every tactic.
    shares: [f64; 2],
    /// Whether each is worse than in every run with all the tactics.
    is_beyond_spread: [bool; 2],
    time_ratio: f64,
}

/// The losses without each tactic, on the instances of one problem.
#[derive(Default)]
pub struct Ablation {
    losses: BTreeMap<&'static str, Vec<Loss>>,
}

impl Ablation {
    /// Runs `instance` with this many seeds, and then once without each tactic that had a turn.
    /// Returns a line for each of those runs.
    ///
    /// # Errors
    ///
    /// If a run fails.
    pub fn add(&mut self, instance: &Instance, run: &Run, seeds: u64) -> Result<String> {
        let solve = |seed| {
            instance.solve(&Run {
                seed,
                ..run.clone()
            })
        };
        let whole: Vec<Score> = (0..seeds).map(solve).collect::<Result<_>>()?;
        let mean = |figure: fn(&Score) -> f64| whole.iter().map(figure).sum::<f64>() / seeds as f64;
        let reference = Score::new(mean(|score| score.answer), mean(|score| score.bound), &[]);
        let seconds = mean(|score| score.cpu_seconds);
        let name = instance.name.split_once('/').map_or("", |(_, name)| name);
        let mut lines = format!(
            "{}: {:.1}, bound {:.1}, {seconds:.2} s\n",
            instance.name, reference.answer, reference.bound
        );
        for entry in whole.iter().take(1).flat_map(|score| &score.statistics) {
            let settings = run.settings.clone().without(entry.tactic);
            let score = instance.solve(&Run {
                settings,
                ..run.clone()
            })?;
            let is_worse = |side: usize| {
                whole
                    .iter()
                    .all(|other| instance.losses(&score, other)[side] > 0.0)
            };
            let loss = Loss {
                instance: name.to_owned(),
                shares: instance.losses(&score, &reference),
                is_beyond_spread: [0, 1].map(is_worse),
                time_ratio: score.cpu_seconds.max(LEAST_SECONDS) / seconds.max(LEAST_SECONDS),
            };
            let mark = |side: usize| {
                if loss.is_beyond_spread[side] {
                    '*'
                } else {
                    ' '
                }
            };
            writeln!(
                lines,
                "  without {:22} answer {:+8.3}%{} bound {:+8.3}%{} time {:5.2}×",
                entry.tactic,
                100.0 * loss.shares[0],
                mark(0),
                100.0 * loss.shares[1],
                mark(1),
                loss.time_ratio
            )?;
            self.losses.entry(entry.tactic).or_default().push(loss);
        }
        Ok(lines)
    }

    /// A Markdown table with a row for each tactic.
    pub fn table(&self) -> String {
        let mut lines = vec![
            "| Without | Ran on | Worse answers | Greatest loss | Worse bounds | Greatest loss | Greatest slowdown |".to_owned(),
            "|---|--:|--:|---|--:|---|---|".to_owned(),
        ];
        for (tactic, losses) in &self.losses {
            let slowest = losses
                .iter()
                .max_by(|a, b| a.time_ratio.total_cmp(&b.time_ratio));
            let slowdown = slowest
                .filter(|loss| loss.time_ratio >= 2.0)
                .map(|loss| format!("{:.1}×, {}", loss.time_ratio, loss.instance));
            lines.push(format!(
                "| `{tactic}` | {} | {} | {} | {} |",
                losses.len(),
                side_cells(losses, 0),
                side_cells(losses, 1),
                slowdown.unwrap_or_default()
            ));
        }
        lines.join("\n")
    }
}

/// On how many instances one side is worse beyond the seeds' spread, and where it is worst.
fn side_cells(losses: &[Loss], side: usize) -> String {
    let worse = || losses.iter().filter(|loss| loss.is_beyond_spread[side]);
    let worst = worse().max_by(|a, b| a.shares[side].total_cmp(&b.shares[side]));
    let cell = worst.map(|loss| format!("{:.2}%, {}", 100.0 * loss.shares[side], loss.instance));
    format!("{} | {}", worse().count(), cell.unwrap_or_default())
}
