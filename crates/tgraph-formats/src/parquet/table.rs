//! A Parquet file as a table, with a group of rows for each of its row groups.

use tgraph_core::Budget;
use tgraph_core::io::Error;

use super::bytes::broken;
use super::column::ChunkReader;
use super::footer::Footer;
use crate::columnar::{Column, Field, Room, Table};
use crate::storage::Storage;

pub(crate) struct Parquet {
    storage: Storage,
    footer: Footer,
}

impl Parquet {
    pub(crate) fn open(storage: Storage, budget: &Budget) -> Result<Self, Error> {
        let footer = Footer::read(&storage, budget)?;
        Ok(Self { storage, footer })
    }
}

impl Table for Parquet {
    fn form(&self) -> &'static str {
        "Parquet"
    }

    fn fields(&self) -> Vec<Field> {
        let fields = self.footer.fields.iter().map(|field| Field {
            name: field.name.clone(),
            unreadable: field.layout.err(),
        });
        fields.collect()
    }

    fn groups(&self) -> Vec<u64> {
        self.footer.groups.iter().map(|group| group.rows).collect()
    }

    fn metadata(&self, key: &str) -> Option<&[u8]> {
        self.footer.metadata.get(key).map(Vec::as_slice)
    }

    fn column<'a>(
        &'a self,
        group: usize,
        field: usize,
        room: Room<'a>,
    ) -> Result<Box<dyn Column + 'a>, Error> {
        let layout = self.footer.fields[field].layout.map_err(broken)?;
        let group = &self.footer.groups[group];
        Ok(Box::new(ChunkReader::new(
            &self.storage,
            group,
            layout,
            room,
        )))
    }
}
