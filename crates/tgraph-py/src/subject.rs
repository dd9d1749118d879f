//! What questions are about: a graph, a model or a policy.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tgraph_api::load::{Graph, Model, Reading, Source, read_policy};
use tgraph_api::request::{Generate, Generated};
use tgraph_api::save::{self, Format, Store};
use tgraph_api::stochastic_journeys::Policy;
use tgraph_api::tgraph_core::{Labels, io as files};
use tgraph_api::{Budget, Error, ErrorKind, Result, check};

use crate::edges::{self, Column};
use crate::error::{in_keywords, options};
use crate::work::Limits;

#[allow(clippy::large_enum_variant, reason = "it is only ever behind an Arc")]
enum Content {
    Graph(Graph),
    Model(Model),
    Policy(Policy),
}

/// It never changes, so threads share it.
#[pyclass(frozen, module = "pytgraph._native")]
#[derive(Clone)]
pub(crate) struct Subject(Arc<Content>);

/// A file's content with a name for it, or its path.
#[derive(FromPyObject)]
pub(crate) enum Origin {
    Bytes(PyBackedBytes, String),
    Path(PathBuf),
}

impl Origin {
    pub(crate) fn source(&self) -> Source<'_> {
        match self {
            Self::Bytes(bytes, name) => Source::stream(&bytes[..], name),
            Self::Path(path) => path.into(),
        }
    }
}

impl From<Graph> for Subject {
    fn from(graph: Graph) -> Self {
        Self(Arc::new(Content::Graph(graph)))
    }
}

impl From<Model> for Subject {
    fn from(model: Model) -> Self {
        Self(Arc::new(Content::Model(model)))
    }
}

impl From<Policy> for Subject {
    fn from(policy: Policy) -> Self {
        Self(Arc::new(Content::Policy(policy)))
    }
}

impl Subject {
    pub(crate) fn view(&self) -> check::Subject<'_> {
        match &*self.0 {
            Content::Graph(graph) => check::Subject::Graph(graph),
            Content::Model(model) => check::Subject::Model(model),
            Content::Policy(policy) => check::Subject::Policy(policy),
        }
    }

    fn graph(&self) -> Result<&Graph> {
        match &*self.0 {
            Content::Graph(graph) => Ok(graph),
            _ => Err(Error::usage("this needs a graph")),
        }
    }

    fn store(&self) -> &dyn Store {
        match &*self.0 {
            Content::Graph(graph) => graph,
            Content::Model(model) => model.model(),
            Content::Policy(policy) => policy,
        }
    }

    fn all_labels(&self) -> &Labels {
        match &*self.0 {
            Content::Graph(graph) => graph.dataset().labels(),
            Content::Model(model) => model.model().labels(),
            Content::Policy(policy) => policy.model().labels(),
        }
    }

    fn report(&self) -> Option<&files::Report> {
        match &*self.0 {
            Content::Graph(graph) => graph.report(),
            Content::Model(model) => model.report(),
            Content::Policy(_) => None,
        }
    }

    fn format_of(&self, path: &Path, stated: Option<&str>) -> Result<Format> {
        // Each format has an extension, so the names need no second table.
        let extension = match stated {
            None => {
                let offered = match *self.0 {
                    Content::Graph(_) => Format::OF_GRAPHS,
                    Content::Model(_) => Format::OF_RESULTS,
                    Content::Policy(_) => Format::OF_POLICIES,
                };
                return Format::for_output(path, offered);
            }
            Some("text") if save::ends_in(path, "tsv") => "tsv",
            Some("text") => "csv",
            Some("binary") => "tgb",
            Some(name) => name,
        };
        Format::from_name(&Path::new("file").with_extension(extension))
            .ok_or_else(|| Error::usage("`format` is text, json, binary, parquet or gexf"))
    }
}

/// Writes a file whole or not at all, and never over `input`.
pub(crate) fn save_file(
    path: &Path,
    input: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    save::check_destinations(input.as_slice(), &[path])?;
    save::file(path, write)
}

#[pymethods]
impl Subject {
    /// With `is_pickle`, `reading` was applied before the content was stored, and is only recorded.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        kind: String,
        origin: Origin,
        reading: String,
        is_pickle: bool,
        iso_times: bool,
        limits: Limits,
    ) -> PyResult<Self> {
        limits.run(py, move |budget: &Budget| {
            let (recorded, plain): (Reading, _) = (options(&reading)?, Reading::default());
            let applied = if is_pickle { &plain } else { &recorded };
            Ok(match kind.as_str() {
                "graph" => {
                    let graph = Graph::read(origin.source(), applied, budget)?;
                    let graph = graph.with_iso_times(iso_times);
                    if is_pickle {
                        graph.with_reading(recorded)
                    } else {
                        graph
                    }
                    .into()
                }
                "model" => {
                    let model = Model::read(origin.source(), applied, budget)?;
                    model.with_reading(recorded).into()
                }
                _ => read_policy(origin.source(), budget)?.into(),
            })
        })
    }

    /// The graph or model, and a model's source and target.
    #[staticmethod]
    fn generate(
        py: Python<'_>,
        request: String,
        base: Option<PyRef<'_, Self>>,
        limits: Limits,
    ) -> PyResult<(Self, Option<[String; 2]>)> {
        let base = base.as_deref().cloned();
        limits.run(py, move |budget| {
            let mut request: Generate<'_> = options(&request)?;
            match base.as_ref().map(|base| &*base.0) {
                Some(Content::Graph(graph)) => request.graph = Some(graph),
                Some(Content::Model(model)) => request.model = Some(model),
                _ => {}
            }
            Ok(match request.run(budget)? {
                Generated::Graph(graph) => ((*graph).into(), None),
                Generated::Model(model, ends) => {
                    let ends = ends.map(|end| end.as_str().to_owned());
                    ((*model).into(), Some(ends))
                }
            })
        })
    }

    /// Returns a warning of what the format left out, if anything.
    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<String>,
        input: Option<PathBuf>,
        limits: Limits,
    ) -> PyResult<Option<&'static str>> {
        let subject = self.clone();
        limits.run(py, move |budget| {
            let format = subject.format_of(&path, format.as_deref())?;
            subject.store().check_memory(format, budget)?;
            subject.store().check_format(format)?;
            save_file(&path, input.as_deref(), |out| {
                subject.store().write(out, format)
            })?;
            Ok(subject.store().loss(format))
        })
    }

    fn to_binary(&self, py: Python<'_>, limits: Limits) -> PyResult<Vec<u8>> {
        let subject = self.clone();
        limits.run(py, move |_| {
            let mut bytes = Vec::new();
            let written = subject.store().write(&mut bytes, Format::Binary);
            written.map_err(|error| Error::new(ErrorKind::File, error))?;
            Ok(bytes)
        })
    }

    fn within(
        &self,
        py: Python<'_>,
        start: Option<String>,
        end: Option<String>,
        limits: Limits,
    ) -> PyResult<Self> {
        let subject = self.clone();
        limits.run(py, move |_| {
            Ok((subject.graph()?.within(start.as_deref(), end.as_deref()))?.into())
        })
    }

    /// What is doubtful in a window of a graph.
    fn window_warnings(&self, start: Option<&str>, end: Option<&str>) -> Vec<String> {
        let hints = self.graph().map(|graph| graph.window_hints(start, end));
        hints.iter().flatten().map(in_keywords).collect()
    }

    /// The columns of a graph's rows, by ids and ticks.
    fn edges(&self, py: Python<'_>, limits: Limits) -> PyResult<Vec<(&'static str, Column)>> {
        let subject = self.clone();
        limits.run(py, move |budget| {
            edges::columns(subject.graph()?.dataset(), budget)
        })
    }

    fn labels(&self) -> Vec<&str> {
        self.all_labels().iter().collect()
    }

    fn first_label(&self) -> Option<&str> {
        self.all_labels().iter().next()
    }

    fn vertex_count(&self) -> usize {
        self.all_labels().len()
    }

    fn has_weights(&self) -> bool {
        self.graph()
            .is_ok_and(|graph| graph.dataset().weights().is_some())
    }

    /// A graph's display names, one for each vertex.
    fn titles(&self) -> Vec<Option<&str>> {
        self.graph()
            .map(|graph| edges::titles(graph.dataset()))
            .unwrap_or_default()
    }

    /// A graph's decimal places, step, clock and zone.
    fn scale(&self) -> (u8, Option<u64>, String, &'static str) {
        let dataset = self.graph().ok().map(Graph::dataset);
        let (unit, clock) = dataset
            .map(|it| (it.unit(), it.clock()))
            .unwrap_or_default();
        (
            unit.decimals(),
            unit.step().map(u64::from),
            clock.to_string(),
            dataset
                .map(tgraph_api::tgraph_core::Dataset::zone)
                .unwrap_or_default()
                .name(),
        )
    }

    /// The JSON of the options with which it was read.
    fn reading(&self) -> String {
        let json = match &*self.0 {
            Content::Graph(graph) => serde_json::to_string(graph.reading()).ok(),
            Content::Model(model) => serde_json::to_string(model.reading()).ok(),
            Content::Policy(_) => None,
        };
        json.unwrap_or_else(|| "{}".to_owned())
    }

    /// How it was read, in words.
    fn remarks(&self) -> Option<String> {
        self.report().map(ToString::to_string)
    }

    /// The role of each column, as in `u,v,_,t`.
    fn roles(&self) -> Option<String> {
        self.report()?.columns().map(ToString::to_string)
    }

    fn warnings(&self) -> Vec<String> {
        let hints = self.report().into_iter().flat_map(files::Report::hints);
        hints.map(in_keywords).collect()
    }
}
