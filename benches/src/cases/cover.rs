//! Timeline cover: quality on public data, growth, and the reach of the exact methods.

use std::io::Write;
use std::time::Duration;

use anyhow::{Result, ensure};
use tgraph_core::generate::uniform_contacts;
use tgraph_core::io::Reader;
use tgraph_core::{Budget, ContactGraph, StopFlag};
use timeline_cover::generate::{Accuracy, planted, small_span};
use timeline_cover::{Algorithm, Cover, Objective, Options, solve};

use crate::{Agreement, Case, Outcome, PeerCall, cached_input, data_file};

/// A public data set, and the figures that results are set against. See docs/cover.md.
#[derive(Clone, Copy)]
struct DataSet {
    name: &'static str,
    file: &'static str,
    /// The better of Inner and Baseline, by Rozenshtein, Tatti and Gionis.
    published: Option<u64>,
    /// From long runs of plain simulated annealing.
    reference_span: u64,
    /// From 4,000 subgradient steps on the price bound.
    reference_bound: u64,
    least_maximum: Option<u64>,
}

const DATA_SETS: [DataSet; 6] = [
    DataSet {
        name: "college",
        file: "CollegeMsg.txt.gz",
        published: Some(2_815_190_124),
        reference_span: 1_946_472_855,
        reference_bound: 1_771_544_238,
        least_maximum: Some(13_000_772),
    },
    DataSet {
        name: "hospital",
        file: "hospital_lyon_contacts.dat.gz",
        published: Some(9_651_480),
        reference_span: 8_059_920,
        reference_bound: 5_055_373,
        least_maximum: Some(342_620),
    },
    DataSet {
        name: "ht2009",
        file: "ht2009_contact_list.dat.gz",
        published: Some(13_492_900),
        reference_span: 11_311_160,
        reference_bound: 6_306_152,
        least_maximum: Some(207_060),
    },
    DataSet {
        name: "forum",
        file: "fb-forum.edges",
        published: None,
        reference_span: 2_358_631_702,
        reference_bound: 2_034_469_389,
        least_maximum: None,
    },
    DataSet {
        name: "workplace",
        file: "workplace_InVS15_tij.dat.gz",
        published: None,
        reference_span: 119_737_200,
        reference_bound: 62_577_474,
        least_maximum: None,
    },
    DataSet {
        name: "email",
        file: "email-Eu-core-temporal.txt.gz",
        published: None,
        reference_span: 21_811_214_915,
        reference_bound: 15_725_187_671,
        least_maximum: None,
    },
];

const STEPS: i64 = 1_000_000;
const PEER_SECONDS: &str = "20";

pub(super) fn cases() -> Vec<Case> {
    let exact = || Options::new().with_algorithm(Algorithm::Exact);
    let random = |vertices: usize, contacts: usize| {
        move |scale: usize| {
            Ok(uniform_contacts(
                vertices * scale,
                contacts * scale,
                STEPS,
                1,
            )?)
        }
    };
    let sparse = |scale: usize| Ok(small_span(100_000 * scale, 100, 1)?.into_graph());
    let mut cases = vec![
        first_round("auto-round", |_| 20_000),
        first_round("auto-round-more-vertices", |scale| 20_000 * scale),
        generated("auto-random", Options::new(), random(200_000, 5_000_000)).slow(),
        generated(
            "max-random",
            Options::new().with_objective(Objective::Max),
            random(20_000, 500_000),
        )
        .with_growth(),
        generated(
            "kernel-span-100",
            Options::new().with_algorithm(Algorithm::Kernel),
            sparse,
        )
        .with_growth(),
        generated(
            "feedback-span-100",
            Options::new().with_algorithm(Algorithm::Feedback),
            sparse,
        )
        .with_growth(),
        generated(
            "rounding-random",
            Options::new().with_algorithm(Algorithm::Rounding),
            random(1_000, 3_000),
        ),
        recovery(),
    ];
    for (vertices, contacts) in [(15, 300), (40, 200), (200, 450)] {
        let name = format!("exact-{vertices}x{contacts}");
        let graph = random(vertices, contacts);
        cases.push(generated(&name, exact(), graph).with_peer(move || highs(&name, &graph(1)?)));
    }
    for (vertices, contacts) in [(25, 600), (80, 400), (300, 680)] {
        let name = format!("exact-{vertices}x{contacts}");
        cases.push(generated(&name, exact(), random(vertices, contacts)).slow());
    }
    for data in DATA_SETS {
        cases.extend(data.cases());
    }
    cases
}

fn generated(
    name: &str,
    options: Options,
    graph: impl Fn(usize) -> Result<ContactGraph> + 'static,
) -> Case {
    Case::new(format!("cover/{name}"), move |scale| {
        let (graph, options) = (graph(scale)?, options.clone());
        Ok(move || Ok(outcome(&solve(&graph, &options)?, "")))
    })
}

fn outcome(cover: &Cover, more: &str) -> Outcome {
    let gap = if cover.is_optimal() {
        "optimal".to_owned()
    } else {
        format!("gap {:.1}%", 100.0 * cover.gap())
    };
    Outcome::new(
        cover.span() as f64,
        format!("span {}, {gap}{more}", cover.span()),
    )
    .with_bound(cover.lower_bound() as f64)
}

/// The reductions and one round of search: the same work per contact at any size.
fn first_round(name: &str, vertices: fn(usize) -> usize) -> Case {
    let case = Case::new(format!("cover/{name}"), move |scale| {
        let graph = uniform_contacts(vertices(scale), 500_000 * scale, STEPS, 1)?;
        Ok(move || {
            let flag = StopFlag::new();
            let budget = Budget::new()
                .with_stop(flag.clone())
                .with_progress(move |progress| {
                    if progress.done > 0 {
                        flag.stop();
                    }
                });
            Ok(outcome(
                &solve(&graph, &Options::new().with_budget(budget))?,
                "",
            ))
        })
    });
    case.with_growth()
}

fn recovery() -> Case {
    Case::new("cover/auto-planted", |_| {
        let truth = planted(10_000, 100_000, STEPS as u64, 50_000, 1)?;
        Ok(move || {
            let cover = solve(truth.graph(), &Options::new())?;
            let accuracy = Accuracy::new(cover.timeline(), truth.timeline());
            let (precision, recall) = (accuracy.precision(), accuracy.recall());
            Ok(outcome(
                &cover,
                &format!(", precision {precision:.3}, recall {recall:.3}"),
            ))
        })
    })
}

impl DataSet {
    fn cases(self) -> Vec<Case> {
        let mut fixed = self.total("fixed", None);
        if self.name == "college" {
            fixed = fixed.with_thread_gain();
        }
        if self.name == "ht2009" {
            fixed = fixed.with_peer(move || highs(self.name, &self.read()?));
        }
        let mut cases = vec![fixed, self.total("10s", Some(10)).slow()];
        cases.extend(self.published.map(|_| self.total("1s", Some(1))));
        cases.extend(self.least_maximum.map(|least| self.maximum(least)));
        cases
            .into_iter()
            .map(|case| case.needs_data(self.file))
            .collect()
    }

    fn read(self) -> Result<ContactGraph> {
        let (network, _) = Reader::new().read_path(data_file(self.file)?)?;
        Ok(network
            .graph()
            .view()
            .to_contacts(&Budget::new())?
            .into_owned())
    }

    fn total(self, label: &str, seconds: Option<u64>) -> Case {
        Case::new(format!("cover/{}-{label}", self.name), move |_| {
            let graph = self.read()?;
            Ok(move || {
                let limited = |seconds| Budget::new().with_time_limit(Duration::from_secs(seconds));
                let cover = solve(
                    &graph,
                    &Options::new().with_budget(seconds.map_or_else(Budget::new, limited)),
                )?;
                cover.verify(&graph)?;
                let percent = |value: u128, of: u64| 100.0 * value as f64 / of as f64;
                let published = self
                    .published
                    .map(|span| format!(", {:.1}% of published", percent(cover.span(), span)));
                let shares = format!(
                    "; {:.2}% of reference{}; bound {:.2}% of reference",
                    percent(cover.span(), self.reference_span),
                    published.unwrap_or_default(),
                    percent(cover.lower_bound(), self.reference_bound),
                );
                Ok(outcome(&cover, &shares))
            })
        })
    }

    fn maximum(self, least: u64) -> Case {
        Case::new(format!("cover/{}-max", self.name), move |_| {
            let graph = self.read()?;
            Ok(move || {
                let cover = solve(&graph, &Options::new().with_objective(Objective::Max))?;
                ensure!(
                    cover.span() == least.into(),
                    "the least maximum is {least}, not {}",
                    cover.span()
                );
                Ok(outcome(&cover, ""))
            })
        })
    }
}

fn highs(name: &str, graph: &ContactGraph) -> Result<PeerCall> {
    let path = cached_input(&format!("cover-{name}.txt"), |file| {
        for contact in graph.contacts() {
            writeln!(file, "{} {} {}", contact.u, contact.v, contact.time)?;
        }
        Ok(())
    })?;
    Ok(PeerCall {
        name: "HiGHS",
        script: "highs_cover.py",
        arguments: vec![path.into(), PEER_SECONDS.into()],
        agreement: Agreement::Minimum,
    })
}
