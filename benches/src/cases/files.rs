//! From a file to an answer, and the comparisons with `TGLib` on the same file.

use std::fs::File;
use std::hint::black_box;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use rand::RngExt;
use tgraph_core::io::{Format, Reader, write_network};
use tgraph_core::{Budget, Network, Rules, Vertex, journeys, random};

use crate::{Agreement, Case, Outcome, PeerCall, cached_input};

const ROWS: usize = 5_000_000;
const VERTICES: usize = 200_000;
const LAST_TIME: usize = 1_000_000;
/// `TGLib` would take hours over all sources, so it is timed and checked on the first few.
const PEER_SOURCES: usize = 32;

/// How the same uniform random contacts are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Sorted,
    Unsorted,
    /// Sorted, with labels such as `user17`.
    Named,
    /// Sorted, with labels such as `17@home`, each of which must be looked up.
    Addressed,
    /// Sorted, with commas and times such as `2024-01-05 13:04:05`.
    Dated,
    Binary,
}

impl Form {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Sorted => "sorted",
            Self::Unsorted => "unsorted",
            Self::Named => "named",
            Self::Addressed => "addressed",
            Self::Dated => "dated",
            Self::Binary => "binary",
        }
    }
}

pub(super) fn cases() -> Vec<Case> {
    let answer = |form: Form| {
        Case::new(format!("files/{}-5m", form.name()), move |scale| {
            from_file_to_answer(form, scale)
        })
    };
    let open = |form: Form| {
        Case::new(format!("files/open-{}-5m", form.name()), move |scale| {
            Ok(opening(input(form, scale)?, Reader::new()))
        })
    };
    let open_local = Case::new("files/open-local-5m", |scale| {
        let reader = Reader::new().with_timezone("America/New_York".parse()?);
        Ok(opening(input(Form::Dated, scale)?, reader))
    });
    let query = Case::new("files/foremost-5m", |_| {
        let network = loaded()?;
        // The sum that is compared is left out of the time, as it is for TGLib.
        let (outcome, source) = (foremost(&network)?, source(&network)?);
        Ok(move || {
            black_box(journeys::foremost(network.graph(), source, Rules::new())?);
            Ok(outcome.clone())
        })
    });
    let all_sources = Case::new("files/all-sources-5m", |_| {
        let network = loaded()?;
        Ok(move || {
            let counts = journeys::reach_counts(network.graph(), Rules::new(), &Budget::new())?;
            let checked: usize = counts[..PEER_SOURCES].iter().sum();
            let quality = format!("{} pairs", counts.iter().sum::<usize>());
            Ok(Outcome::new(checked as f64, quality).per_item(counts.len() as u64))
        })
    });
    let growth = Case::new("files/growth-5m-to-50m", |scale| {
        from_file_to_answer(Form::Unsorted, scale)
    });
    vec![
        answer(Form::Sorted)
            .with_thread_gain()
            .with_peer(|| tglib("file", Form::Sorted)),
        answer(Form::Unsorted).with_peer(|| tglib("file", Form::Unsorted)),
        open(Form::Sorted),
        open(Form::Named).with_baseline("files/open-sorted-5m"),
        open(Form::Addressed).with_baseline("files/open-sorted-5m"),
        open(Form::Dated).with_baseline("files/open-sorted-5m"),
        open_local.with_baseline("files/open-dated-5m"),
        open(Form::Binary).with_baseline("files/open-sorted-5m"),
        query.with_peer(|| tglib("query", Form::Sorted)),
        all_sources
            .slow()
            .with_peer(|| tglib("sources", Form::Sorted)),
        growth.slow().with_growth(),
    ]
}

fn opening(path: PathBuf, reader: Reader) -> impl FnMut() -> Result<Outcome> {
    move || {
        let (network, _) = reader.read_path(&path)?;
        let contacts = network.graph().view().contact_count();
        Ok(Outcome::new(
            contacts as f64,
            format!("{contacts} contacts"),
        ))
    }
}

fn from_file_to_answer(
    form: Form,
    scale: usize,
) -> Result<impl FnMut() -> Result<Outcome> + use<>> {
    let path = input(form, scale)?;
    Ok(move || foremost(&Reader::new().read_path(&path)?.0))
}

/// The sum of the arrivals from the first vertex.
fn foremost(network: &Network) -> Result<Outcome> {
    let journeys = journeys::foremost(network.graph(), source(network)?, Rules::new())?;
    let arrivals = || {
        journeys
            .reached()
            .filter_map(|vertex| journeys.arrival(vertex))
    };
    let quality = format!("{} reached", arrivals().count());
    Ok(Outcome::new(arrivals().sum::<i64>() as f64, quality))
}

fn source(network: &Network) -> Result<Vertex> {
    network
        .labels()
        .vertex("0")
        .context("the source is missing")
}

pub(super) fn tglib(job: &str, form: Form) -> Result<PeerCall> {
    let sources = format!("--sources={PEER_SOURCES}");
    Ok(PeerCall {
        name: "TGLib",
        script: "tglib.py",
        arguments: vec![job.into(), input(form, 1)?.into(), sources.into()],
        agreement: Agreement::Within(0.0),
    })
}

fn loaded() -> Result<Network> {
    Ok(Reader::new().read_path(input(Form::Sorted, 1)?)?.0)
}

/// Rows `u v t`, with `scale` times the rows and the vertices.
pub(super) fn input(form: Form, scale: usize) -> Result<PathBuf> {
    let path = cached_input(&format!("contacts-{}-{scale}", form.name()), |file| {
        if form == Form::Binary {
            let (network, _) = Reader::new().read_path(input(Form::Sorted, scale)?)?;
            return Ok(write_network(file, &network, Format::Binary)?);
        }
        let mut rng = random::stream(1, 0);
        let limits = [LAST_TIME + 1, VERTICES * scale, VERTICES * scale];
        let mut rows: Vec<[u32; 3]> = (0..ROWS * scale)
            .map(|_| limits.map(|limit| rng.random_range(0..limit as u32)))
            .collect();
        if form != Form::Unsorted {
            rows.sort_by_key(|&[time, ..]| time);
        }
        let prefix = if form == Form::Named { "user" } else { "" };
        let suffix = if form == Form::Addressed { "@home" } else { "" };
        for [time, u, v] in rows {
            if form == Form::Dated {
                let (day, hour) = (1 + time / 86_400, time / 3600 % 24);
                let (minute, second) = (time / 60 % 60, time % 60);
                writeln!(
                    file,
                    "{u},{v},2024-01-{day:02} {hour:02}:{minute:02}:{second:02}"
                )?;
            } else {
                writeln!(file, "{prefix}{u}{suffix} {prefix}{v}{suffix} {time}")?;
            }
        }
        Ok(())
    })?;
    // The cases time reading, not the disk.
    io::copy(&mut File::open(&path)?, &mut io::sink())?;
    Ok(path)
}
