//! Benchmarks of temporal matching: public data beside a MIP solver, scale, and the paper's reach.

use std::io::Write;
use std::time::Duration;

use anyhow::Result;
use temporal_matching::{Algorithm, Matching, Options, generate::hubs, solve};
use tgraph_core::io::Reader;
use tgraph_core::{Budget, ContactGraph, Time, generate};

use crate::{Agreement, Case, Outcome, PeerCall, cached_input, data_file};

/// A short name, a file and Δ.
type DataRow = (&'static str, &'static str, Time);

const EASY_ROWS: [DataRow; 2] = [
    ("college", "CollegeMsg.txt.gz", 3_600),
    ("email", "email-Eu-core-temporal.txt.gz", 3_600),
];
const HARD_ROWS: [DataRow; 5] = [
    ("college", "CollegeMsg.txt.gz", 86_400),
    ("ht2009", "ht2009_contact_list.dat.gz", 300),
    ("forum", "fb-forum.edges", 86_400),
    ("hospital", "hospital_lyon_contacts.dat.gz", 300),
    ("workplace", "workplace_InVS15_tij.dat.gz", 600),
];

pub(super) fn cases() -> Vec<Case> {
    let mut cases = Vec::from(EASY_ROWS.map(default_run));
    cases.extend(HARD_ROWS.map(|row| default_run(row).with_thread_gain()));
    cases.extend(HARD_ROWS.map(bound_in_ten_seconds));
    cases.extend(at_scale());
    cases.extend(reach_of_representative());
    cases
}

fn default_run(row @ (name, file, delta): DataRow) -> Case {
    let name = format!("matching/auto-{name}-{delta}");
    solving(name, Algorithm::Auto, delta, move |_| read(file))
        .needs_data(file)
        .with_peer(move || highs(row, false))
}

/// Its value is the bound, so that the table gives that as a share of the LP's optimum.
fn bound_in_ten_seconds(row @ (name, file, delta): DataRow) -> Case {
    let prepare = move |_| {
        let graph = read(file)?;
        Ok(move || {
            let budget = Budget::new().with_time_limit(Duration::from_secs(10));
            let found = solve(&graph, delta, &Options::new().with_budget(budget))?;
            Ok(Outcome::new(found.upper_bound() as f64, quality(&found)))
        })
    };
    Case::new(format!("matching/bound-10s-{name}-{delta}"), prepare)
        .slow()
        .needs_data(file)
        .with_peer(move || highs(row, true))
}

fn at_scale() -> [Case; 4] {
    let bursty = |scale: usize| {
        generate::bursty_contacts(20_000 * scale, 500_000 * scale, 1_000_000, 1).map_err(Into::into)
    };
    // So many conflicts at random that the reductions remove next to nothing.
    let irreducible = |scale: usize| {
        generate::uniform_contacts(2_000 * scale, 60_000 * scale, 200, 1).map_err(Into::into)
    };
    let one_layer = |scale: usize| {
        generate::uniform_contacts(100_000 * scale, 200_000 * scale, 1, 1).map_err(Into::into)
    };
    [
        solving("matching/greedy-500k", Algorithm::Greedy, 3_600, bursty).with_growth(),
        solving("matching/bursty-500k", Algorithm::Auto, 3_600, bursty).with_growth(),
        solving("matching/static-200k", Algorithm::Auto, 1, one_layer).with_growth(),
        (solving("matching/uniform-60k", Algorithm::Auto, 10, irreducible).with_growth()).slow(),
    ]
}

fn reach_of_representative() -> Vec<Case> {
    let case = |nu: usize, delta: Time, draws: usize, steps: Time| {
        let name = format!("matching/representative-nu{nu}-delta{delta}-draws{draws}-steps{steps}");
        solving(name, Algorithm::Representative, delta, move |scale| {
            Ok(hubs(nu, 20 * draws, draws, steps * scale as Time, 1)?)
        })
    };
    vec![
        case(1, 64, 1, 100_000).with_growth(),
        case(2, 8, 1, 100_000).with_thread_gain(),
        case(2, 8, 10, 1_000),
        case(1, 16_384, 1, 100_000).slow(),
        case(2, 256, 1, 1_000).slow(),
        case(3, 32, 1, 200).slow(),
        case(5, 8, 1, 32).slow(),
    ]
}

fn solving(
    name: impl Into<String>,
    algorithm: Algorithm,
    delta: Time,
    graph_at: impl Fn(usize) -> Result<ContactGraph> + 'static,
) -> Case {
    Case::new(name, move |scale| {
        let graph = graph_at(scale)?;
        let options = Options::new().with_algorithm(algorithm);
        Ok(move || {
            let found = solve(&graph, delta, &options)?;
            let outcome = Outcome::new(found.size() as f64, quality(&found));
            Ok(outcome.with_bound(found.upper_bound() as f64))
        })
    })
}

fn quality(found: &Matching) -> String {
    let size = found.size();
    match found.families() {
        Some(report) => format!(
            "{size}, optimal; families of up to {}, {} kept of {}",
            report.sizes().iter().max().unwrap_or(&0),
            report.sizes().iter().sum::<usize>(),
            report.candidates()
        ),
        None if found.is_optimal() => format!("{size}, optimal"),
        None => format!("{size}, at most {}", found.upper_bound()),
    }
}

fn read(file: &str) -> Result<ContactGraph> {
    let (network, _) = Reader::new().read_path(data_file(file)?)?;
    Ok((network.graph().view().to_contacts(&Budget::new())?).into_owned())
}

fn highs((name, file, delta): DataRow, relax: bool) -> Result<PeerCall> {
    let contacts = cached_input(&format!("matching-{name}.txt"), |output| {
        for contact in read(file)?.contacts() {
            writeln!(output, "{} {} {}", contact.u, contact.v, contact.time)?;
        }
        Ok(())
    })?;
    let mut arguments = vec![contacts.into(), delta.to_string().into()];
    arguments.extend(relax.then(|| "--relax".into()));
    Ok(PeerCall {
        name: if relax { "the LP in HiGHS" } else { "HiGHS" },
        script: "highs_matching.py",
        arguments,
        agreement: Agreement::Maximum,
    })
}
