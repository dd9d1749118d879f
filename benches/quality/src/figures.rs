//! The stored answers and bounds that CI holds the solvers to.
//!
//! A figure is the worst of a few seeds, so that a change which only moves the random streams passes.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::{Instance, Run, Score};

/// A stored figure is the worst of this many seeds.
const SEEDS: u64 = 5;
/// An answer or a bound may fall behind its figure by this share.
pub const MARGIN: f64 = 0.002;

fn path(problem: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("figures/{problem}.tsv"))
}

/// Measures the figures of `instances`, which are all those of `problem`, and stores them.
///
/// # Errors
///
/// If a run fails, or the file cannot be written.
pub fn record(problem: &str, instances: &[&Instance]) -> Result<()> {
    let mut text = "instance\tanswer\tbound\n".to_owned();
    for instance in instances {
        let mut worst = instance.solve(&Run::default())?;
        for seed in 1..SEEDS {
            let score = instance.solve(&Run {
                seed,
                ..Run::default()
            })?;
            let [answer_loss, bound_loss] = instance.losses(&score, &worst);
            if answer_loss > 0.0 {
                worst.answer = score.answer;
            }
            if bound_loss > 0.0 {
                worst.bound = score.bound;
            }
        }
        writeln!(text, "{}\t{}\t{}", instance.name, worst.answer, worst.bound)?;
    }
    Ok(fs::write(path(problem), text)?)
}

/// Solves `instance`, and says how it falls behind its figures by more than the margin, if it does.
///
/// # Errors
///
/// If the run fails, or the instance has no figures.
pub fn shortfall(instance: &Instance, run: &Run) -> Result<Option<String>> {
    let text = fs::read_to_string(path(instance.problem()))?;
    let rows = text.lines().filter_map(|line| line.split_once('\t'));
    let mut named = rows.filter(|&(name, _)| name == instance.name);
    let (answer, bound) = (named.next())
        .and_then(|(_, figures)| figures.split_once('\t'))
        .with_context(|| format!("{} has no stored figures", instance.name))?;
    let stored = Score::new(answer.parse()?, bound.parse()?, &[]);
    let score = instance.solve(run)?;
    let is_behind = instance
        .losses(&score, &stored)
        .iter()
        .any(|&loss| loss > MARGIN);
    Ok(is_behind.then(|| {
        format!(
            "{} gives {} with a bound of {}, and its figures are {answer} and {bound}",
            instance.name, score.answer, score.bound
        )
    }))
}
