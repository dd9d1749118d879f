//! The routes, and what passengers call them: routes.txt.

use tgraph_core::io::Error;
use tgraph_core::timetable::Route;

use super::Ids;
use super::files::Feed;
use super::rows::{Column, Rows, decode};
use super::tally::Tally;

/// A `route_id`, counted from 0.
pub(super) type RouteRow = u32;

/// Those of routes.txt, and any others that a trip names.
#[derive(Default)]
pub(super) struct Routes {
    by_id: Ids<RouteRow>,
    routes: Vec<Route>,
}

impl Routes {
    /// The route with this id, which may be new; `None` for an empty id.
    pub(super) fn enlist(
        &mut self,
        id: &[u8],
        tally: &mut Tally<'_>,
    ) -> Result<Option<RouteRow>, Error> {
        if !id.is_empty() && !self.by_id.contains_key(id) {
            tally.hold_id::<Route>(id)?;
            self.by_id.insert(id.into(), self.routes.len() as RouteRow);
            self.routes.push(Route::new(decode(id).into_owned()));
        }
        Ok(self.by_id.get(id).copied())
    }

    pub(super) fn read_names(
        &mut self,
        feed: &Feed<'_>,
        tally: &mut Tally<'_>,
    ) -> Result<(), Error> {
        let Some(mut rows) = feed.optional("routes.txt")? else {
            return Ok(());
        };
        let id = rows.optional("route_id");
        let short_name = rows.optional("route_short_name");
        let long_name = rows.optional("route_long_name");
        tally.each_row(&mut rows, |row, tally| {
            let name = match row.cell(short_name) {
                [] => row.text(long_name),
                _ => row.text(short_name),
            };
            tally.hold::<u8>(name.len() as u128)?;
            if let Some(route) = self.enlist(row.cell(id), tally)? {
                self.routes[route as usize].name = name;
            }
            Ok(())
        })
    }

    /// The route that a cell names.
    pub(super) fn named(&self, row: &Rows, column: Column) -> Result<RouteRow, Error> {
        let route = self.by_id.get(row.cell(column)).copied();
        route.ok_or_else(|| row.fault(column, "is not a route of routes.txt"))
    }

    pub(super) fn all(&self) -> &[Route] {
        &self.routes
    }
}
