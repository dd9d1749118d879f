//! Benchmarks of minimum arrival, best policy and fitting.

use std::num::NonZeroU64;

use anyhow::{Context, Result};
use stochastic_journeys::{Estimate, Model, ModelBuilder, arrival, fit, generate, paper, policy};
use tgraph_core::io::Reader;
use tgraph_core::{Budget, Network, Vertex};

use crate::{Agreement, Case, Outcome, PeerCall, cached_input, data_file};

/// A model, a source and a target.
type Question = (Model, Vertex, Vertex);

const BURSTY: [f64; 2] = [0.2, 0.7];
const PRECISION: f64 = 1e-6;
const WORKPLACE: &str = "workplace_InVS15_tij.dat.gz";

pub(super) fn cases() -> Vec<Case> {
    let mut cases = policy_cases();
    cases.extend(series_parallel_cases());
    cases.extend(sampling_cases());
    cases.extend(workplace_cases().map(|case| case.needs_data(WORKPLACE)));
    cases
}

fn question(instance: generate::Instance) -> Question {
    (instance.model, instance.source, instance.target)
}

fn grid(rows: usize, columns: usize, table: &[f64]) -> Result<Question> {
    Ok(question(generate::grid(rows, columns, table)?))
}

fn outcome(algorithm: &str, estimate: &Estimate) -> Outcome {
    let (value, lower, upper) = (estimate.expected(), estimate.lower(), estimate.upper());
    let quality = match estimate.samples() {
        0 => format!(
            "{algorithm}: {value:.6}, bounds {:.0e} apart",
            upper / lower - 1.0
        ),
        samples => {
            format!("{algorithm}: {value:.1} in [{lower:.1}, {upper:.1}], {samples} samples")
        }
    };
    Outcome::new(value, quality)
}

fn arrival_case(
    name: &str,
    algorithm: arrival::Algorithm,
    make: impl Fn(usize) -> Result<Question> + 'static,
) -> Case {
    Case::new(format!("arrival/{name}"), move |scale| {
        let (model, source, target) = make(scale)?;
        let options = arrival::Options::new().with_algorithm(algorithm);
        Ok(move || {
            let answer = arrival::solve(&model, source, target, &options)?;
            let samples = answer.estimate().samples();
            let items = if algorithm == arrival::Algorithm::Sampling {
                samples
            } else {
                1
            };
            Ok(outcome(answer.algorithm().name(), answer.estimate()).per_item(items))
        })
    })
}

fn policy_case(
    name: &str,
    algorithm: policy::Algorithm,
    make: impl Fn(usize) -> Result<Question> + 'static,
) -> Case {
    Case::new(format!("policy/{name}"), move |scale| {
        let (model, source, target) = make(scale)?;
        let options = policy::Options::new().with_algorithm(algorithm);
        Ok(move || {
            let answer = policy::solve(&model, source, target, &options)?;
            Ok(outcome(answer.algorithm().name(), answer.estimate()))
        })
    })
}

fn storm(rows: usize, columns: usize) -> Result<PeerCall> {
    let (model, source, target) = grid(rows, columns, &BURSTY)?;
    let name = format!("grid-{rows}x{columns}.json");
    let path = cached_input(&name, |file| Ok(serde_json::to_writer(file, &model)?))?;
    let rest = [
        source.to_string(),
        target.to_string(),
        PRECISION.to_string(),
    ];
    Ok(PeerCall {
        name: "Storm",
        script: "storm.py",
        arguments: [path.into()]
            .into_iter()
            .chain(rest.map(Into::into))
            .collect(),
        agreement: Agreement::Within(2.0 * PRECISION),
    })
}

fn policy_cases() -> Vec<Case> {
    use policy::Algorithm::{Auto, Lp, PolicyIteration, Ranking};
    let on_grid = |name: &str, algorithm, rows, columns| {
        let name = format!("{name}-{rows}x{columns}");
        policy_case(&name, algorithm, move |_| grid(rows, columns, &BURSTY))
    };
    let beside_storm = |rows, columns| {
        let case = on_grid("grid", Auto, rows, columns);
        case.with_thread_gain()
            .with_peer(move || storm(rows, columns))
    };
    let memoryless = |scale| {
        let instance = generate::random(20_000 * scale, 100_000 * scale, &[0.01], 1)?;
        Ok(question(instance))
    };
    vec![
        beside_storm(2, 6),
        beside_storm(3, 4),
        on_grid("grid", Auto, 4, 4).slow(),
        on_grid("ranking", Ranking, 3, 4),
        on_grid("policy-iteration", PolicyIteration, 2, 3),
        on_grid("lp", Lp, 2, 3),
        policy_case("rare-edges-3x3", Auto, |_| grid(3, 3, &[1e-4, 0.7])),
        policy_case("memoryless", Auto, memoryless).with_growth(),
    ]
}

/// Three 4-cycles in series, so rare that Algorithm 2 sums about 100,000 terms.
fn diamonds() -> Result<(Question, usize)> {
    const P: f64 = 0.001_39;
    let mut builder = ModelBuilder::new();
    for pair in [
        "ab", "bd", "ac", "cd", "de", "eg", "df", "fg", "gh", "hj", "gi", "ij",
    ] {
        builder.memoryless(&pair[..1], &pair[1..], P)?;
    }
    let (source, target) = (builder.vertex("a"), builder.vertex("j"));
    let horizon = paper::horizon(6.0 / P, PRECISION) as usize;
    Ok(((builder.build(), source, target), horizon))
}

fn series_parallel_cases() -> [Case; 4] {
    use arrival::Algorithm::{Exact, SeriesParallel};
    let quadratic = Case::new("arrival/quadratic-recurrence", |_| {
        let ((model, source, target), horizon) = diamonds()?;
        Ok(move || {
            let tail =
                paper::series_parallel_tail(&model, source, target, horizon, &Budget::new())?;
            let sum: f64 = tail.iter().sum();
            Ok(Outcome::new(sum, format!("{sum:.6}, from {horizon} terms")))
        })
    });
    let large = |scale| {
        Ok(question(generate::series_parallel(
            10_000 * scale,
            0.1..=0.9,
            1,
        )?))
    };
    [
        quadratic.slow(),
        arrival_case("series-parallel", SeriesParallel, |_| Ok(diamonds()?.0))
            .with_baseline("arrival/quadratic-recurrence"),
        arrival_case("series-parallel-large", SeriesParallel, large).with_growth(),
        arrival_case("exact-2x4", Exact, |_| grid(2, 4, &BURSTY)),
    ]
}

fn sampling_cases() -> Vec<Case> {
    const STEPPED_SAMPLES: u64 = 40;
    let pair = |name: &str, make: fn(usize) -> Result<Question>| {
        let baseline = format!("arrival/stepping-{name}");
        let stepping = Case::new(&baseline, move |scale| {
            let (model, source, target) = make(scale)?;
            Ok(move || {
                let mut total = 0;
                for seed in 0..STEPPED_SAMPLES {
                    let time = paper::experiment(&model, source, target, u64::MAX, seed)?;
                    total += time.context("the flood did not arrive")?;
                }
                let mean = total as f64 / STEPPED_SAMPLES as f64;
                let quality = format!("{mean:.1}, {STEPPED_SAMPLES} samples");
                Ok(Outcome::new(mean, quality).per_item(STEPPED_SAMPLES))
            })
        });
        let sampling = arrival_case(
            &format!("sampling-{name}"),
            arrival::Algorithm::Sampling,
            make,
        );
        [
            stepping,
            sampling.with_baseline(baseline).with_thread_gain(),
        ]
    };
    let random = |_| Ok(question(generate::random(1000, 3000, &[0.01], 1)?));
    let pairs = [
        pair("grid", |_| grid(25, 40, &[0.01])),
        pair("random", random),
    ];
    pairs.into_iter().flatten().collect()
}

fn workplace_log() -> Result<Network> {
    const STEP: NonZeroU64 = NonZeroU64::new(20).unwrap();
    let (network, _) = Reader::new().read_path(data_file(WORKPLACE)?)?;
    Ok(network.coarsened(STEP)?)
}

/// From the first person in the log to the last.
fn workplace(_scale: usize) -> Result<Question> {
    let model = fit(&workplace_log()?, 1, &Budget::new())?;
    let last = Vertex::from_index(model.vertex_count() - 1);
    Ok((model, Vertex::new(0), last))
}

fn workplace_cases() -> [Case; 3] {
    let fitting = Case::new("fit/workplace", |_| {
        let log = workplace_log()?;
        Ok(move || {
            let edges = fit(&log, 1, &Budget::new())?.edges().len();
            Ok(Outcome::new(edges as f64, format!("{edges} edges")))
        })
    });
    [
        fitting,
        arrival_case("workplace", arrival::Algorithm::Auto, workplace).with_thread_gain(),
        policy_case("workplace", policy::Algorithm::Auto, workplace),
    ]
}
