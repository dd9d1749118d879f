//! `follow`.

use serde::Deserialize;
use stochastic_journeys::{Edge, Model, Policy};
use tgraph_core::io::OptionName;
use tgraph_core::{Budget, Time};

use super::report::Move;
use crate::error::usage;
use crate::load::{Label, find_vertex};
use crate::question::Request;
use crate::{Error, Result};

/// Where does a policy go next?
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Follow {
    /// Where the traveller is.
    pub from: String,
    /// An edge's ends and its last steps as 0 and 1, oldest first and ending with now. All other
    /// edges were absent.
    pub seen: Vec<(Label, Label, String)>,
    /// The step that is now. It matters only to a model with a period.
    pub start: Time,
}

impl Follow {
    /// A number for each edge of the model.
    fn histories(&self, model: &Model) -> Result<Vec<u32>> {
        let mut histories = vec![0; model.edges().len()];
        for (u, v, steps) in &self.seen {
            let (u, v) = (u.as_str(), v.as_str());
            let ends = (
                find_vertex(model.labels(), u)?,
                find_vertex(model.labels(), v)?,
            );
            let joins = |edge: &Edge| {
                (edge.u(), edge.v()) == ends
                    || (!model.is_directed() && (edge.v(), edge.u()) == ends)
            };
            let edge = model.edges().iter().position(joins).ok_or_else(|| {
                usage!(
                    "{}: the model has no edge from {u:?} to {v:?}",
                    OptionName("seen")
                )
            })?;
            histories[edge] = u32::from_str_radix(steps, 2).map_err(|_| {
                usage!(
                    "{} {u} {v} {steps}: write up to 32 steps as 0 and 1",
                    OptionName("seen")
                )
            })?;
        }
        Ok(histories)
    }
}

impl Request for Follow {
    type Subject = Policy;
    type Report = Move;

    fn run(&self, policy: &Policy, _: &Budget) -> Result<Move> {
        let model = policy.model();
        let at = find_vertex(model.labels(), &self.from)?;
        let next = (policy.next_move_at(at, self.start, &self.histories(model)?))
            .map_err(Error::described(model.names()))?;
        let label = |vertex| Label::of(model.labels(), vertex);
        Ok(Move {
            from: label(at),
            next: label(next),
            to: label(policy.target()),
            seen: self.seen.clone(),
            start: self.start,
        })
    }
}
