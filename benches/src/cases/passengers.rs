//! Journeys by a feed's rules, beside the same searches of its bare reading.

use anyhow::{Context, Result};
use tgraph_core::timetable::{Metric, Query, Timetable};
use tgraph_core::{Budget, Dataset, Rules, Vertex, journeys};
use tgraph_formats::Opener;

use super::feeds::{FEED, FROM_EIGHT, SERVICE_DAY, TIMES_SQUARE, minotor};
use crate::{Case, Outcome, data_file};

const FLUSHING: &str = "701";

pub(super) fn cases() -> Vec<Case> {
    let bare = Case::new("passengers/nyc-query-bare", |_| {
        let dataset = read(true)?;
        let query = journeys::Query::from_sources([station(&dataset, TIMES_SQUARE)?])
            .with_rules(Rules::new().with_window(FROM_EIGHT));
        Ok(move || {
            let routes = journeys::search(dataset.graph(), &query, &Budget::new())?;
            Ok(summed(&routes.values().collect::<Vec<_>>()))
        })
    });
    let profile = Case::new("passengers/nyc-profile", |_| {
        let dataset = read(false)?;
        let query = from_times_square(&dataset)?;
        let target = station(&dataset, FLUSHING)?;
        Ok(move || {
            let count = timetable(&dataset)?
                .profile(&query, target, &Budget::new())?
                .len();
            Ok(Outcome::new(count as f64, format!("{count} journeys")))
        })
    });
    let pairs = Case::new("passengers/nyc-all-pairs", |_| {
        let dataset = read(false)?;
        let stations = (0..dataset.labels().len() as u32).map(Vertex::new);
        let query = Query::from_sources(stations).with_window(FROM_EIGHT);
        Ok(move || {
            let mut count = 0;
            timetable(&dataset)?.search_each(&query, &Budget::new(), |_, row| {
                count += row.len();
                true
            })?;
            Ok(Outcome::new(count as f64, format!("{count} pairs")))
        })
    });
    let cases = [
        bare,
        searched("query", |query| query)
            .with_baseline("passengers/nyc-query-bare")
            .with_peer(|| minotor("query")),
        searched("changes", |query| query.with_metric(Metric::Changes)),
        searched("fastest", |query| query.with_metric(Metric::Fastest)),
        searched("max-wait", |query| query.with_max_wait(300)),
        profile,
        (pairs.with_thread_gain()).with_baseline("passengers/nyc-query"),
    ];
    cases.map(|case| case.needs_data(FEED)).into()
}

fn searched(name: &str, adjust: fn(Query) -> Query) -> Case {
    Case::new(format!("passengers/nyc-{name}"), move |_| {
        let dataset = read(false)?;
        let query = adjust(from_times_square(&dataset)?);
        Ok(move || {
            Ok(summed(
                &timetable(&dataset)?.search(&query, &Budget::new())?,
            ))
        })
    })
}

fn read(is_bare: bool) -> Result<Dataset> {
    let opener = Opener::default().with_date(SERVICE_DAY.parse()?);
    Ok(opener.with_bare(is_bare).read_path(data_file(FEED)?)?.0)
}

fn timetable(dataset: &Dataset) -> Result<&Timetable> {
    dataset.timetable().context("the feed has no timetable")
}

fn station(dataset: &Dataset, label: &str) -> Result<Vertex> {
    (dataset.labels().vertex(label)).with_context(|| format!("there is no station {label}"))
}

fn from_times_square(dataset: &Dataset) -> Result<Query> {
    Ok(Query::from_sources([station(dataset, TIMES_SQUARE)?]).with_window(FROM_EIGHT))
}

fn summed(values: &[(Vertex, i128)]) -> Outcome {
    let sum: i128 = values.iter().map(|&(_, value)| value).sum();
    Outcome::new(sum as f64, format!("{} stations reached", values.len()))
}
