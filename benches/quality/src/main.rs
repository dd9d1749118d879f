//! The program behind `cargo xtask bench --ablate` and `--quality`.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use tgraph_quality::ablation::Ablation;
use tgraph_quality::{Instance, Run, Source, figures};
use tgraph_search::Settings;

/// Measures the answers and bounds of the default solvers, and the worth of each tactic.
#[derive(Parser)]
#[command(name = "cargo xtask bench")]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag of its own")]
struct Arguments {
    /// Run only the instances whose names hold one of these texts
    filters: Vec<String>,
    /// Leave out one tactic at a time, and print what that loses
    #[arg(long, required_unless_present = "quality")]
    ablate: bool,
    /// Print the answer and the bound of each instance and seed
    #[arg(long, conflicts_with = "ablate")]
    quality: bool,
    /// With --ablate, put the tables into docs/search.md. With --quality, store the figures for CI
    #[arg(long, conflicts_with_all = ["effort", "time_limit", "without"])]
    record: bool,
    /// How many seeds to run with every tactic
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// Multiply the fixed work by this
    #[arg(long, default_value_t = 1.0)]
    effort: f64,
    /// Run for this many seconds, in place of fixed work
    #[arg(long, conflicts_with = "effort")]
    time_limit: Option<f64>,
    /// Leave out this tactic from every run. May be repeated
    #[arg(long)]
    without: Vec<String>,
    /// With --quality, print what each tactic spent and gained
    #[arg(long, conflicts_with = "ablate")]
    stats: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let settings = Settings::new().with_effort(arguments.effort);
    let run = Run {
        seed: 0,
        settings: arguments.without.iter().fold(settings, Settings::without),
        time_limit: arguments
            .time_limit
            .map(Duration::try_from_secs_f64)
            .transpose()?,
    };
    let is_chosen = |instance: &Instance| {
        arguments.filters.is_empty()
            || arguments
                .filters
                .iter()
                .any(|text| instance.name.contains(text))
    };
    let instances = tgraph_quality::instances();
    ensure!(
        instances.iter().any(is_chosen),
        "no instance's name holds any of {:?}",
        arguments.filters
    );
    for group in instances.chunk_by(|a, b| a.problem() == b.problem()) {
        if !group.iter().any(is_chosen) {
            continue;
        }
        let problem = group[0].problem();
        ensure!(
            !arguments.record || group.iter().all(is_chosen),
            "--record needs all the instances of a problem, such as {problem}/"
        );
        let mut chosen: Vec<_> = group
            .iter()
            .filter(|instance| is_chosen(instance))
            .collect();
        if arguments.quality && arguments.record {
            chosen.retain(|instance| instance.source == Source::Checked);
            figures::record(problem, &chosen)?;
            continue;
        }
        let missing = chosen
            .extract_if(.., |instance| !instance.source.is_available())
            .count();
        if missing > 0 {
            let note = format!(
                "{missing} instances of {problem} need files in TGRAPH_DATA or TGRAPH_CASES"
            );
            ensure!(!arguments.record, note);
            println!("{note}, and are skipped");
        }
        if arguments.quality {
            print_scores(&chosen, &run, &arguments)?;
        } else {
            chosen.retain(|instance| instance.source != Source::Checked);
            ablate(problem, &chosen, &run, &arguments)?;
        }
    }
    Ok(())
}

fn print_scores(instances: &[&Instance], run: &Run, arguments: &Arguments) -> Result<()> {
    for instance in instances {
        for seed in 0..arguments.seeds {
            let score = instance.solve(&Run {
                seed,
                ..run.clone()
            })?;
            println!(
                "{:44} seed {seed} {:>14} bound {:>14} {:6.2} s",
                instance.name, score.answer, score.bound, score.cpu_seconds
            );
            for entry in score.statistics.iter().filter(|_| arguments.stats) {
                println!(
                    "    {:24} work {:>13}, answer gains {:>4}, bound gains {:>4}",
                    entry.tactic, entry.work, entry.answer_gains, entry.bound_gains
                );
            }
        }
    }
    Ok(())
}

fn ablate(problem: &str, instances: &[&Instance], run: &Run, arguments: &Arguments) -> Result<()> {
    let mut ablation = Ablation::default();
    for instance in instances {
        print!("{}", ablation.add(instance, run, arguments.seeds)?);
    }
    let table = ablation.table();
    println!("\n{table}\n");
    if arguments.record {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/search.md");
        let page = fs::read_to_string(&path)?;
        let marker = format!("<!-- ablation of {problem} -->\n");
        let (before, rest) = page
            .split_once(&marker)
            .context("the page has no place for this table")?;
        let after = rest.split_once("\n\n").map_or("", |(_, after)| after);
        let page = format!("{before}{marker}{table}\n\n{after}");
        fs::write(path, format!("{}\n", page.trim_end()))?;
    }
    Ok(())
}
