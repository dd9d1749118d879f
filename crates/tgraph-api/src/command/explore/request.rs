//! `explore`.

use std::path::Path;

use explore_kdef::paper::AgentChoice;
use explore_kdef::{Algorithm, Options, Round};
use serde::Deserialize;
use tgraph_core::io::{OptionName, Table};
use tgraph_core::{Budget, Vertex, message};

use super::report::Exploration;
use crate::load::{Graph, Reading, Source, VERTEX_NAMES, vertex_table};
use crate::question::{Request, by_name};
use crate::result::{Leg, Step, TacticStatistics};
use crate::{Error, ErrorKind, Result};

/// Which walk visits every vertex soonest?
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag")]
pub struct Explore {
    /// Where the walk starts. Without it, the best start is chosen too.
    pub from: Option<String>,
    /// Only these vertices count. Others may be passed.
    pub visit: Option<Vec<String>>,
    /// The walk must end at its start.
    #[serde(rename = "return", alias = "returns")]
    pub returns: bool,
    /// Crosses an edge only as it was written.
    pub directed: bool,
    /// How to search.
    #[serde(deserialize_with = "by_name")]
    pub algorithm: Algorithm,
    /// Seeds the random choices.
    pub seed: u64,
    /// Whether the result says what each tactic spent and gained.
    pub stats: bool,
    /// For the roundabout: how many edges of a spanning tree a snapshot may lack.
    pub k: Option<usize>,
    /// For the roundabout: the time in which any vertex can reach any other.
    pub delta: Option<String>,
    /// For the roundabout: chooses agents at random, as the paper does, instead of greedily.
    pub las_vegas: bool,
}

impl Explore {
    /// The labels in a file for [`visit`](Self::visit), one to a line, in any encoding or compression
    /// that a graph may have. Blank lines and the space round a label are left out.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is too large for the memory limit, or lists nothing.
    pub fn read_visits(path: impl AsRef<Path>, budget: &Budget) -> Result<Vec<String>> {
        let input = Source::from(&path).open(&Reading::default(), budget)?;
        // Without the graph, any line may be a label.
        let (table, _) = input.vertex_table(&[], |_| true)?;
        visits_in(&table, path.as_ref())
    }

    /// As [`read_visits`](Self::read_visits), with `graph` to tell labels from titles, comments and a
    /// header `vertex`, under which the file may have further columns.
    ///
    /// # Errors
    ///
    /// As for `read_visits`; and if the table gives times for the visits, which no round obeys.
    pub fn read_visits_to(
        graph: &Graph,
        path: impl AsRef<Path>,
        budget: &Budget,
    ) -> Result<Vec<String>> {
        const TIMES: &[&str] = &["dwell", "open", "close"];
        let table = vertex_table(&path, graph, TIMES, budget)?;
        if let Ok(column) = table.column(TIMES) {
            let name = &table.names()[column];
            let cause = format!("a round cannot obey the column `{name}`: remove it");
            return Err(visits_fault(path.as_ref(), &cause));
        }
        visits_in(&table, path.as_ref())
    }

    /// The vertices to visit, in order and once each, if they are listed.
    pub(crate) fn listed(&self, graph: &Graph) -> Result<Option<Vec<Vertex>>> {
        let find = |labels: &Vec<String>| {
            let vertices = labels.iter().map(|label| graph.vertex(label));
            let mut vertices = vertices.collect::<Result<Vec<_>>>()?;
            vertices.sort_unstable();
            vertices.dedup();
            Ok(vertices)
        };
        self.visit.as_ref().map(find).transpose()
    }

    pub(crate) fn round(&self, graph: &Graph) -> Result<Round> {
        let mut round = Round::new()
            .with_return(self.returns)
            .with_directed(self.directed);
        if let Some(from) = &self.from {
            round = round.with_start(graph.vertex(from)?);
        }
        if let Some(listed) = self.listed(graph)? {
            round = round.with_visits(listed);
        }
        Ok(round)
    }

    fn options(&self, graph: &Graph, budget: &Budget) -> Result<Options> {
        let mut options = Options::new()
            .with_algorithm(self.algorithm)
            .with_seed(self.seed)
            .with_budget(graph.beside(budget));
        if let Some(k) = self.k {
            options = options.with_tree_deficiency(k);
        }
        if let Some(delta) = &self.delta {
            let delta = graph.scale().least_distance(OptionName("delta"), delta)?;
            options = options.with_delta(delta.unsigned_abs());
        }
        if self.las_vegas {
            options = options.with_agent_choice(AgentChoice::LasVegas);
        }
        Ok(options)
    }

    /// The walk by ids and ticks, which has passed its check.
    fn plan(&self, graph: &Graph, budget: &Budget) -> Result<explore_kdef::Exploration> {
        let edges = graph.dataset().graph();
        let timetable = graph.dataset().timetable();
        let round = self.round(graph)?;
        let options = self.options(graph, budget)?;
        let planned = match timetable {
            Some(timetable) => explore_kdef::plan_on_timetable(timetable, &round, &options),
            None => explore_kdef::plan(edges, &round, &options),
        };
        let exploration = planned.map_err(Error::described(graph.names()))?;
        let verdict = match timetable {
            Some(timetable) => exploration.verify_on_timetable(timetable),
            None => exploration.verify_on(edges),
        };
        verdict.map_err(Error::failed_check(graph.names()))?;
        Ok(exploration)
    }
}

fn visits_in(table: &Table, path: &Path) -> Result<Vec<String>> {
    if table.rows().len() == 0 {
        return Err(visits_fault(
            path,
            "it lists no vertex: give one label to a line",
        ));
    }
    let column = table.column(VERTEX_NAMES)?;
    table
        .rows()
        .map(|row| Ok(row.label(column)?.to_owned()))
        .collect()
}

fn visits_fault(path: &Path, cause: &str) -> Error {
    let path = path.display();
    let message = message!("{} {path}: {cause}", OptionName("visit"));
    Error::from_message(ErrorKind::File, message)
}

impl Request for Explore {
    type Subject = Graph;
    type Report = Exploration;

    fn hints(&self, _: &Graph) -> Vec<tgraph_core::io::Message> {
        if matches!(self.algorithm, Algorithm::Auto | Algorithm::Roundabout) {
            return Vec::new();
        }
        let options = [
            ("k", self.k.is_some()),
            ("delta", self.delta.is_some()),
            ("las-vegas", self.las_vegas),
        ];
        crate::load::unused::among(&options, "it is a setting of the roundabout")
    }

    fn run(&self, graph: &Graph, budget: &Budget) -> Result<Exploration> {
        let exploration = self.plan(graph, budget)?;
        let journey = exploration.journey().zip(graph.dataset().timetable());
        let listed = self.listed(graph)?;
        let unvisited = exploration.unvisited();
        let rows = unvisited.len() + listed.as_ref().map_or(0, Vec::len);
        graph.afford_rows(exploration.walk().steps().len() + rows, budget)?;
        let labels =
            |vertices: &[Vertex]| vertices.iter().map(|&v| graph.label(v)).collect::<Vec<_>>();
        let moment = |time| graph.scale().moment(time);
        Ok(Exploration {
            algorithm: exploration.algorithm().to_string(),
            from: graph.label(exploration.walk().start()),
            any_start: self.from.is_none(),
            returns: self.returns,
            directed: self.directed,
            complete: exploration.is_complete(),
            visited: exploration.visited(),
            visited_bound: exploration.visited_bound(),
            arrival_time: exploration.arrival_time().map(moment),
            lower_bound: exploration.lower_bound().map(moment),
            optimal: exploration.is_optimal(),
            gap: exploration.gap(),
            guarantee: exploration.guarantee().map(moment),
            statistics: self
                .stats
                .then(|| TacticStatistics::totals(exploration.statistics())),
            input: graph.reading().clone(),
            visit: listed.as_deref().map(labels),
            unvisited: labels(&unvisited),
            walk: Step::all(exploration.itinerary(), graph),
            legs: journey.map(|(journey, timetable)| Leg::all(journey, timetable, graph)),
        })
    }
}
