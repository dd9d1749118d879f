//! Parquet or Arrow files as one table.

use std::collections::HashSet;

use tgraph_core::Dataset;
use tgraph_core::io::{Error, ErrorKind, Report};

use super::{Parts, Places, is_dated};
use crate::columnar::{Filling, Part};
use crate::unwrap::Inner;

pub(crate) struct TypedParts {
    parts: Parts,
    /// The file that has every column, from which the roles are told.
    lead: usize,
    rows: u64,
}

impl Parts {
    fn typed(&self, index: usize) -> Result<Part, Error> {
        let mut part = match self.open(index) {
            Ok(Inner::Typed(part)) => part,
            Err(error) if error.kind() != ErrorKind::Unsupported => return Err(error),
            _ => return Err(self.unlike(index, 0)),
        };
        for (name, value) in self.added(index) {
            part.add_constant(name, &value);
        }
        Ok(*part)
    }
}

impl TypedParts {
    /// Files are alike if one of them has the columns of all, as when a column was added later.
    pub(super) fn survey(mut parts: Parts) -> Result<Self, Error> {
        let mut all_names = HashSet::new();
        let mut rows = 0_u64;
        let mut lead = 0;
        // Of the files with the most columns, the longest makes the best sample.
        let mut lead_size = (0, 0);
        for index in 0..parts.files.len() {
            let part = parts.typed(index)?;
            let names: HashSet<String> = part.names().map(str::to_owned).collect();
            if !names.is_subset(&all_names) && !names.is_superset(&all_names) {
                return Err(parts.unlike(index, lead));
            }
            if (names.len(), part.rows()) > lead_size {
                lead = index;
                lead_size = (names.len(), part.rows());
            }
            all_names.extend(names);
            rows = rows.saturating_add(part.rows());
        }
        if parts.is_cut_by_calendar(lead) {
            // The file is tried as it would then be read: without those columns.
            parts.is_dated = true;
            let sample = Filling::first_rows(&parts.typed(lead)?, &parts.layers.origin.reader);
            parts.is_dated = sample.as_ref().is_some_and(is_dated);
        }
        Ok(Self { parts, lead, rows })
    }

    pub(crate) fn read(&self, places: &Places) -> Result<(Dataset, Report), Error> {
        let origin = &self.parts.layers.origin;
        let lead = self.parts.typed(self.lead)?;
        let filling = Filling::new(&lead, &origin.name, &origin.reader);
        let mut filling = filling.map_err(|error| error.in_file(&self.parts.path(self.lead)))?;
        drop(lead);
        let mut rows = 0;
        for index in 0..self.parts.files.len() {
            let part = self.parts.typed(index)?;
            let path = self.parts.path(index);
            places.start(path.clone(), rows);
            let added = filling.add(&part, self.rows, origin.reader.budget());
            added.map_err(|error| error.in_file(&path))?;
            rows += part.rows();
        }
        filling
            .finish()
            .map_err(|error| error.in_file(&origin.name))
    }
}
