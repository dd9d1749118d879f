//! A result: its keys, its table, its picture and its check.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyList;
use tgraph_api::plot::GeoJson;
use tgraph_api::report::{Answer, Cell, Report as _, Saved, Table};
use tgraph_api::request::Question;
use tgraph_api::save::{Format, write_report};
use tgraph_api::{Error, check};

use crate::error::{in_keywords, options, raised};
use crate::objects::Conversions;
use crate::subject::{Origin, Subject, save_file};
use crate::work::Limits;

#[pyclass(frozen, module = "pytgraph._native")]
pub(crate) struct Report {
    answer: Arc<Answer>,
    /// The text that it was read from, in which a key that is absent makes no claim.
    saved: Option<Arc<Saved>>,
}

impl From<Answer> for Report {
    fn from(answer: Answer) -> Self {
        Self {
            answer: Arc::new(answer),
            saved: None,
        }
    }
}

/// Each column's name, what it holds, and its values.
type Columns<'py> = Vec<(String, &'static str, Bound<'py, PyList>)>;

struct ColumnLists<'a, 'py> {
    conversions: &'a Conversions<'py>,
    columns: Columns<'py>,
}

impl Table for ColumnLists<'_, '_> {
    fn header(&mut self, names: &[&str]) -> io::Result<()> {
        let column = |&name: &&str| {
            (
                name.to_owned(),
                "other",
                PyList::empty(self.conversions.py()),
            )
        };
        self.columns = names.iter().map(column).collect();
        Ok(())
    }

    fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        for ((_, holds, values), cell) in self.columns.iter_mut().zip(cells) {
            let value;
            (*holds, value) = match cell {
                Cell::Label(label) => ("label", self.conversions.object(label)),
                Cell::Moment(moment) => ("moment", self.conversions.object(moment)),
                Cell::Length(length) => ("length", self.conversions.object(length)),
                Cell::Number(number) => ("other", self.conversions.object(number)),
                Cell::Float(number) => ("other", self.conversions.object(number)),
                other => ("other", self.conversions.object(&other.to_string())),
            };
            values.append(value?)?;
        }
        Ok(())
    }
}

impl Report {
    /// Gives the JSON, on whichever thread calls it.
    fn saver(&self) -> impl FnOnce() -> tgraph_api::Result<Arc<Saved>> + Send + use<> {
        let (answer, saved) = (Arc::clone(&self.answer), self.saved.clone());
        move || match saved {
            Some(saved) => Ok(saved),
            None => Saved::of(&*answer).map(Arc::new),
        }
    }
}

#[pymethods]
impl Report {
    /// If it is interrupted, the exception's `_report` is the best answer so far.
    #[staticmethod]
    fn ask(
        py: Python<'_>,
        subject: &Subject,
        question: &str,
        warn: &Bound<'_, PyAny>,
        limits: Limits,
    ) -> PyResult<Self> {
        let work = limits.start(py)?;
        let question: Question = options(question).map_err(|error| raised(py, &error))?;
        for hint in py.detach(|| question.hints(subject.view())) {
            warn.call1((in_keywords(&hint),))?;
        }
        let subject = subject.clone();
        work.run_keeping(
            py,
            move |budget| question.run(subject.view(), budget).map(Self::from),
            |interruption, report| interruption.value(py).setattr("_report", report),
        )
    }

    #[staticmethod]
    fn read(py: Python<'_>, origin: Origin, limits: Limits) -> PyResult<Self> {
        limits.run(py, move |budget| {
            let saved = Saved::read(origin.source(), budget)?;
            Ok(Self {
                answer: Arc::new(Answer::parse(&saved)?),
                saved: Some(Arc::new(saved)),
            })
        })
    }

    fn class_name(&self) -> &'static str {
        self.answer.type_name()
    }

    fn headline(&self) -> String {
        self.answer.summary().headline().to_owned()
    }

    fn summary(&self) -> String {
        // No keyword stands for `--json`: the result itself has the rest of a list.
        self.answer.summary().worded(|advice| {
            let applies = advice.options().all(|option| option != "json");
            applies.then(|| in_keywords(advice))
        })
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        let saved = py
            .detach(self.saver())
            .map_err(|error| raised(py, &error))?;
        Ok(saved.json().to_owned())
    }

    /// The JSON object, in the caller's types.
    fn keys<'py>(&self, conversions: Conversions<'py>) -> PyResult<Bound<'py, PyAny>> {
        conversions.object(&self.answer.versioned())
    }

    fn table<'py>(&self, conversions: Conversions<'py>) -> PyResult<Columns<'py>> {
        let mut lists = ColumnLists {
            conversions: &conversions,
            columns: Vec::new(),
        };
        self.answer.write_table(&mut lists)?;
        Ok(lists.columns)
    }

    /// The model of a fit, or the policy that was found.
    fn product(&self) -> Option<Subject> {
        match &*self.answer {
            Answer::Fit(fit) => Some(tgraph_api::load::Model::from(fit.model.clone()?).into()),
            Answer::Expectation(expectation) => Some(expectation.policy.clone()?.into()),
            _ => None,
        }
    }

    fn picture(
        &self,
        py: Python<'_>,
        subject: Option<PyRef<'_, Subject>>,
        limits: Limits,
    ) -> PyResult<Option<String>> {
        let (answer, subject) = (Arc::clone(&self.answer), subject.as_deref().cloned());
        limits.run(py, move |budget| {
            let chart = answer.picture(subject.as_ref().map(Subject::view), budget)?;
            Ok(chart.map(|chart| chart.to_string()))
        })
    }

    fn geojson(&self, py: Python<'_>, subject: &Subject, limits: Limits) -> PyResult<String> {
        let answer = Arc::clone(&self.answer);
        let subject = subject.clone();
        limits.run(py, move |_| {
            let check::Subject::Graph(graph) = subject.view() else {
                return Err(Error::usage("only a result on a graph has GeoJSON"));
            };
            let mut text = Vec::new();
            GeoJson::of(&answer, graph)?
                .write(&mut text)
                .map_err(Error::usage)?;
            String::from_utf8(text).map_err(Error::usage)
        })
    }

    fn verify(&self, py: Python<'_>, subject: &Subject, limits: Limits) -> PyResult<Self> {
        let (saver, subject) = (self.saver(), subject.clone());
        limits.run(py, move |budget| {
            let verification = check::verify(&*saver()?, subject.view(), budget)?;
            Ok(Answer::Verification(verification).into())
        })
    }

    fn verify_file(
        &self,
        py: Python<'_>,
        origin: Origin,
        reading: String,
        limits: Limits,
    ) -> PyResult<Self> {
        let saver = self.saver();
        limits.run(py, move |budget| {
            let (saved, reading) = (saver()?, options(&reading)?);
            let verification =
                check::verify_file(&saved, origin.source(), &reading, budget, |_| ())?;
            Ok(Answer::Verification(verification).into())
        })
    }

    /// Writes `content` if it is given, and else the result, in the format that the name asks for.
    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        content: Option<String>,
        input: Option<PathBuf>,
        limits: Limits,
    ) -> PyResult<()> {
        let answer = Arc::clone(&self.answer);
        limits.run(py, move |_| {
            let input = input.as_deref();
            if let Some(content) = content {
                return save_file(&path, input, |out| out.write_all(content.as_bytes()));
            }
            let format = Format::for_output(&path, Format::OF_RESULTS)?;
            save_file(&path, input, |out| write_report(out, &*answer, format))
        })
    }
}
