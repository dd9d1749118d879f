//! The table that `cargo xtask bench` prints.

mod measure;
mod page;

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use tgraph_benches::{Agreement, Case, PeerCall, PeerEnvironment};

use measure::Measurement;
use page::{ALIGNMENTS, HEADINGS, Page};

const THREAD_GAIN_RUNS: usize = 3;

/// Prints the time, peak memory, growth and answer quality of every benchmark.
#[derive(Parser)]
#[command(name = "cargo xtask bench")]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag of its own")]
struct Arguments {
    /// Run only the cases whose names hold this text
    #[arg(default_value = "")]
    filter: String,
    /// Also run the slow cases
    #[arg(long)]
    full: bool,
    /// Install the rivals under target/, run them on the same inputs, and print ratios
    #[arg(long)]
    peers: bool,
    /// List the cases without running them
    #[arg(long)]
    list: bool,
    /// Put each row into docs/results.md, in place of its last measurement
    #[arg(long)]
    record: bool,
    #[arg(long, hide = true)]
    child_scale: Option<usize>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let mut cases = tgraph_benches::cases();
    if let Some(scale) = arguments.child_scale {
        let case = cases
            .iter()
            .find(|case| case.name == arguments.filter)
            .context("no such case")?;
        println!("\n{}", serde_json::to_string(&measure::here(case, scale)?)?);
        return Ok(());
    }
    let names: Vec<_> = cases.iter().map(|case| case.name.clone()).collect();
    let mut page = arguments.record.then(|| Page::open(names)).transpose()?;
    cases.retain(|case| {
        let wanted = !case.slow || arguments.full || (arguments.peers && case.peer.is_some());
        wanted && case.name.contains(&arguments.filter)
    });
    ensure!(
        !cases.is_empty(),
        "no case's name holds {:?}; --full adds the slow ones",
        arguments.filter
    );
    if arguments.list {
        for case in &cases {
            println!("{}", case.name);
        }
        return Ok(());
    }
    let peers = arguments.peers.then(PeerEnvironment::install).transpose()?;
    let (skipped, cases): (Vec<_>, Vec<_>) = cases.into_iter().partition(Case::lacks_data);
    let failures = print_table(&cases, peers.as_ref(), page.as_mut());
    if !skipped.is_empty() {
        println!(
            "\n{} cases were skipped: set TGRAPH_DATA to a folder with the data sets of corpus/README.md",
            skipped.len()
        );
    }
    ensure!(failures == 0, "{failures} cases failed");
    Ok(())
}

/// Prints each row as soon as it is measured. Returns how many failed.
fn print_table(
    cases: &[Case],
    peers: Option<&PeerEnvironment>,
    mut page: Option<&mut Page>,
) -> usize {
    let width = cases.iter().map(|case| case.name.len()).fold(4, usize::max);
    let print = |name: &str, [time, memory, growth, gain, answer]: [&str; 5]| {
        println!(
            "| {name:width$} | {time:>9} | {memory:>9} | {growth:>22} | {gain:>11} | {answer} |"
        );
    };
    print("Case", HEADINGS);
    print("---", ALIGNMENTS);
    let mut seconds_by_name = HashMap::new();
    let mut failures = 0;
    for case in cases {
        let done = row(case, peers, &mut seconds_by_name).and_then(|cells| {
            let cells = cells.each_ref().map(String::as_str);
            print(&case.name, cells);
            page.as_mut()
                .map_or(Ok(()), |page| page.record(&case.name, cells))
        });
        if let Err(error) = done {
            print(&case.name, ["", "", "", "", "FAILED"]);
            eprintln!("{}: {error:#}", case.name);
            failures += 1;
        }
    }
    failures
}

fn row(
    case: &Case,
    peers: Option<&PeerEnvironment>,
    seconds_by_name: &mut HashMap<String, f64>,
) -> Result<[String; 5]> {
    let ours = measure::in_child(case, 1, None)?;
    seconds_by_name.insert(case.name.clone(), ours.seconds);
    let larger = case
        .growth
        .then(|| measure::in_child(case, 10, None))
        .transpose()?;
    let growth = larger.map(|larger| {
        let memory = larger
            .peak_bytes
            .zip(ours.peak_bytes)
            .map(|(large, small)| ratio(large as f64, small as f64));
        format!(
            "{}, {}",
            ratio(larger.seconds, ours.seconds),
            memory.unwrap_or_default()
        )
    });
    let gain = case
        .thread_gain
        .then(|| thread_gain(case, ours.seconds))
        .transpose()?;
    let mut answer = vec![ours.outcome.quality.clone()];
    if let Some((name, &seconds)) = case
        .baseline
        .as_ref()
        .and_then(|name| seconds_by_name.get_key_value(name))
    {
        answer.push(format!(
            "{} as fast as {name}",
            ratio(seconds, ours.seconds)
        ));
    }
    if let (Some(peers), Some(call)) = (peers, &case.peer) {
        answer.push(compare(&ours, peers, &call()?)?);
    }
    Ok([
        duration(ours.seconds),
        ours.peak_bytes.map(mebibytes).unwrap_or_default(),
        growth.unwrap_or_default(),
        gain.unwrap_or_default(),
        answer.join("; "),
    ])
}

/// The best of several runs on each side, taken in turn, since other load only ever slows a run.
fn thread_gain(case: &Case, first_seconds: f64) -> Result<String> {
    let mut alone = measure::in_child(case, 1, Some(1))?.seconds;
    let mut together = first_seconds;
    for _ in 1..THREAD_GAIN_RUNS {
        together = together.min(measure::in_child(case, 1, None)?.seconds);
        alone = alone.min(measure::in_child(case, 1, Some(1))?.seconds);
    }
    Ok(ratio(alone, together))
}

fn compare(ours: &Measurement, peers: &PeerEnvironment, call: &PeerCall) -> Result<String> {
    let theirs = peers.run(call)?;
    ensure!(
        call.agreement.holds(&ours.outcome, &theirs),
        "{} disagrees: {theirs:?} against {:?}",
        call.name,
        ours.outcome
    );
    let mut parts = vec![format!(
        "{} as fast as {} ({})",
        ratio(theirs.seconds, ours.seconds),
        call.name,
        duration(theirs.seconds)
    )];
    if let Some((ours, theirs)) = ours.peak_bytes.zip(theirs.peak_bytes) {
        parts.push(format!(
            "{:.0}% of its {}",
            100.0 * ours as f64 / theirs as f64,
            mebibytes(theirs)
        ));
    }
    parts.push(match call.agreement {
        Agreement::Within(_) => "same answer".to_owned(),
        Agreement::SpeedOnly => "answers not compared".to_owned(),
        _ => format!(
            "{:.2}% of its {}",
            100.0 * ours.outcome.value / theirs.value,
            theirs.value
        ),
    });
    Ok(parts.join(", "))
}

fn ratio(numerator: f64, denominator: f64) -> String {
    let ratio = numerator / denominator;
    format!("{ratio:.*}×", if ratio < 3.0 { 2 } else { 1 })
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{:.1} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

fn mebibytes(bytes: u64) -> String {
    format!("{} MiB", bytes.div_ceil(1 << 20))
}
