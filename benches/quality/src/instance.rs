//! An input for one of the solvers, and what a run on it gives.

use std::path::PathBuf;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result};
use tgraph_core::Budget;
use tgraph_search::{Settings, TacticStatistics};

/// Where an instance comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// This public data set, in the folder `TGRAPH_DATA`.
    Public(&'static str),
    /// This input that once trapped a solver, in the folder `TGRAPH_CASES`.
    Case(&'static str),
    /// A seeded family.
    Generated,
    /// A seeded instance that is small enough for the check in CI. The ablation leaves it out.
    Checked,
}

impl Source {
    /// The path of the file.
    ///
    /// # Errors
    ///
    /// If it has none, or its folder's variable is not set.
    pub fn path(self) -> Result<PathBuf> {
        let (variable, file) = match self {
            Self::Public(file) => ("TGRAPH_DATA", file),
            Self::Case(file) => ("TGRAPH_CASES", file),
            Self::Generated | Self::Checked => anyhow::bail!("a generated instance has no file"),
        };
        let folder = env::var_os(variable).with_context(|| format!("{variable} is not set"))?;
        Ok(PathBuf::from(folder).join(file))
    }

    /// Whether it needs no file, or its file is there.
    pub fn is_available(self) -> bool {
        matches!(self, Self::Generated | Self::Checked)
            || self.path().is_ok_and(|path| path.exists())
    }
}

/// Which way the answer improves. The bound improves the other way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// A greater answer is better.
    Most,
    /// A smaller answer is better.
    Least,
}

/// How to run a solver.
#[derive(Clone, Debug, Default)]
pub struct Run {
    /// The seed of the search.
    pub seed: u64,
    /// Its effort and tactics.
    pub settings: Settings,
    /// A limit that takes the place of fixed work.
    pub time_limit: Option<Duration>,
}

impl Run {
    /// The budget for a solver that starts now.
    pub fn budget(&self) -> Budget {
        match self.time_limit {
            Some(limit) => Budget::new().with_time_limit(limit),
            None => Budget::new(),
        }
    }
}

/// What a run gave.
#[derive(Clone, Debug, Default)]
pub struct Score {
    /// The value of the answer, which has passed the solver's check.
    pub answer: f64,
    /// The proved bound.
    pub bound: f64,
    /// The ledger of the search.
    pub statistics: Vec<TacticStatistics>,
    /// The CPU time of all threads, with reading or making the input. It is 0 except on Linux.
    pub cpu_seconds: f64,
}

impl Score {
    /// The score of a solver's result.
    pub fn new(answer: f64, bound: f64, statistics: &[TacticStatistics]) -> Self {
        Self {
            answer,
            bound,
            statistics: statistics.to_vec(),
            cpu_seconds: 0.0,
        }
    }
}

type Solver = dyn Fn(&Run) -> Result<Score>;

/// One input, with the question that is asked of it.
pub struct Instance {
    /// `problem/what`, unique among all instances.
    pub name: String,
    /// Where it comes from.
    pub source: Source,
    /// Which way its answer improves.
    pub sense: Sense,
    solver: Box<Solver>,
}

impl Instance {
    /// `solver` reads or makes the input, solves it, and checks the answer.
    pub fn new(
        name: impl Into<String>,
        source: Source,
        sense: Sense,
        solver: impl Fn(&Run) -> Result<Score> + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            source,
            sense,
            solver: Box::new(solver),
        }
    }

    /// The first part of the name.
    pub fn problem(&self) -> &str {
        self.name.split('/').next().unwrap_or_default()
    }

    /// Runs the solver once.
    ///
    /// # Errors
    ///
    /// If the input cannot be had, the solver refuses, its answer is invalid or it beats its bound.
    pub fn solve(&self, run: &Run) -> Result<Score> {
        let before = cpu_seconds();
        let mut score = (self.solver)(run).with_context(|| self.name.clone())?;
        score.cpu_seconds = cpu_seconds() - before;
        let is_sound = match self.sense {
            Sense::Most => score.answer <= score.bound,
            Sense::Least => score.answer >= score.bound,
        };
        anyhow::ensure!(is_sound, "{}: the answer beats the bound", self.name);
        Ok(score)
    }

    /// By how much the answer and the bound of `score` are worse than those of `reference`, as shares
    /// of the greater of its two figures.
    pub fn losses(&self, score: &Score, reference: &Score) -> [f64; 2] {
        let scale = reference.answer.max(reference.bound).max(1.0);
        let sign = match self.sense {
            Sense::Most => 1.0,
            Sense::Least => -1.0,
        };
        [
            reference.answer - score.answer,
            score.bound - reference.bound,
        ]
        .map(|loss| sign * loss / scale + 0.0)
    }
}

/// The user and system time of this process, which Linux gives in hundredths of a second.
fn cpu_seconds() -> f64 {
    let status = fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let after_name = status.rsplit(')').next().unwrap_or_default();
    let ticks = after_name.split_whitespace().skip(11).take(2);
    ticks
        .filter_map(|field| field.parse::<f64>().ok())
        .sum::<f64>()
        / 100.0
}
