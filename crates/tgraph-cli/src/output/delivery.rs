//! Answers a question, and sends the answer to standard output and to its files.

use std::error::Error as _;
use std::io;
use std::path::Path;

use tgraph_api::check::Subject;
use tgraph_api::load::Graph;
use tgraph_api::plot::GeoJson;
use tgraph_api::report::{Answer, Report};
use tgraph_api::request::{Question, Reach};
use tgraph_api::save::{Format, as_table, write_report};
use tgraph_api::{Budget, Result};

use super::destination::{check_destinations, is_standard_output, print, save, store};
use crate::limits::Limits;
use crate::progress;

/// Everywhere that one answer goes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Destinations<'a> {
    pub(crate) json: bool,
    /// For the result, or for the model of a fit.
    pub(crate) output: Option<&'a Path>,
    pub(crate) plot: Option<&'a Path>,
    pub(crate) policy: Option<&'a Path>,
    /// The formats that this command's result has beside those of every result.
    pub(crate) further_formats: &'static [Format],
}

impl<'a> Destinations<'a> {
    /// Refuses, before any work is done, files that cannot or must not be written.
    pub(crate) fn check(self, inputs: &[&Path], limits: &'a Limits) -> Result<Delivery<'a>> {
        check_destinations(inputs, &[self.output, self.plot, self.policy])?;
        let offered = [Format::OF_RESULTS, self.further_formats].concat();
        let named = |path: Option<&Path>, offered| {
            path.map_or(Ok(Format::Json), |path| Format::for_output(path, offered))
        };
        Ok(Delivery {
            to: self,
            format: named(self.output, &offered)?,
            policy_format: named(self.policy, Format::OF_POLICIES)?,
            limits,
        })
    }
}

/// Destinations that have been checked. Only this answers a question, so no command skips the check.
pub(crate) struct Delivery<'a> {
    to: Destinations<'a>,
    format: Format,
    policy_format: Format,
    limits: &'a Limits,
}

impl Delivery<'_> {
    /// Answers by a search, which the time limit and Ctrl-C cut short.
    pub(crate) fn solve(&self, question: &Question, subject: Subject<'_>) -> Result<()> {
        self.answer(question, subject, &self.limits.solver_budget())
    }

    /// Answers by work that has no partial answer.
    pub(crate) fn compute(&self, question: &Question, subject: Subject<'_>) -> Result<()> {
        self.answer(question, subject, &self.limits.untimed_budget())
    }

    /// Writes the table of pairs as it is computed, unless a format needs the whole result.
    pub(crate) fn stream_pairs(&self, request: &Reach, graph: &Graph) -> Result<()> {
        let question = Question::Reach(request.clone());
        let (path, format) = match self.to.output {
            Some(path) => (path, self.format),
            None => (Path::new("-"), Format::Text),
        };
        if self.to.json || !matches!(format, Format::Text | Format::Tsv) {
            return self.solve(&question, Subject::Graph(graph));
        }
        warn(&question, Subject::Graph(graph));
        let budget = self.limits.solver_budget();
        let mut refusal = None;
        let saved = save(path, format, |out| {
            let written = as_table(out, format, |table| {
                request.write_pairs(graph, &budget, table)
            });
            written.map_err(|error| {
                if let Some(cause) = error.source().and_then(|it| it.downcast_ref::<io::Error>()) {
                    return io::Error::new(cause.kind(), cause.to_string());
                }
                // The search failed, not the file, which is given up all the same.
                refusal = Some(error);
                io::ErrorKind::Other.into()
            })
        });
        refusal.map_or(saved, Err)
    }

    fn answer(&self, question: &Question, subject: Subject<'_>, budget: &Budget) -> Result<()> {
        warn(question, subject);
        if let (Format::GeoJson, Subject::Graph(graph)) = (self.format, subject) {
            GeoJson::check(graph)?;
        }
        let answer = question.run(subject, budget)?;
        // The search may have been long, so one output that fails does not stop the others.
        let saved = self.save_result(&answer, subject);
        let shown = self.show(&answer, saved.is_err());
        let outcomes = [
            saved,
            shown,
            self.save_picture(&answer, subject),
            self.save_policy(&answer),
        ];
        let mut failures: Vec<_> = outcomes.into_iter().filter_map(Result::err).collect();
        let last = failures.pop();
        failures.iter().for_each(progress::note_error);
        last.map_or(Ok(()), Err)
    }

    fn save_result(&self, answer: &Answer, subject: Subject<'_>) -> Result<()> {
        let Some(path) = self.to.output else {
            return Ok(());
        };
        if let Answer::Fit(fit) = answer
            && let Some(model) = &fit.model
        {
            return store(path, self.format, model);
        }
        let format = self.format;
        if let (Format::GeoJson, Subject::Graph(graph)) = (format, subject) {
            let map = GeoJson::of(answer, graph)?;
            return save(path, format, |out| map.write(out));
        }
        save(path, format, |out| write_report(out, answer, format))
    }

    fn show(&self, answer: &Answer, is_unsaved: bool) -> Result<()> {
        if self.to.output.is_some_and(is_standard_output) {
            return Ok(());
        }
        show(answer, self.to.json)?;
        if is_unsaved && !self.to.json {
            // A summary shows only the start of a list.
            show(answer, true)?;
        }
        Ok(())
    }

    fn save_picture(&self, answer: &Answer, subject: Subject<'_>) -> Result<()> {
        if let Some(path) = self.to.plot
            && let Some(chart) = answer.picture(Some(subject), &self.limits.untimed_budget())?
        {
            save(path, Format::Text, |out| write!(out, "{chart}"))?;
        }
        Ok(())
    }

    fn save_policy(&self, answer: &Answer) -> Result<()> {
        if let Some(path) = self.to.policy
            && let Answer::Expectation(expectation) = answer
            && let Some(policy) = &expectation.policy
        {
            store(path, self.policy_format, policy)?;
        }
        Ok(())
    }
}

fn warn(question: &Question, subject: Subject<'_>) {
    for hint in question.hints(subject) {
        progress::note(format_args!("warning: {hint}"));
    }
}

pub(crate) fn show(answer: &Answer, json: bool) -> Result<()> {
    print(|out| {
        if json {
            write_report(out, answer, Format::Json)
        } else {
            write!(out, "{}", answer.summary())
        }
    })
}
