//! One column of a row group, decoded a page at a time and handed out in batches.

use std::sync::Arc;

use tgraph_core::io::Error;

use super::bytes::broken;
use super::codes::encoding;
use super::footer::RowGroup;
use super::packing::{is_run_of_ones, read_hybrid};
use super::page::{Page, Pages};
use super::schema::Layout;
use super::values;
use crate::columnar::{Batch, Column, Room, Run, Values};
use crate::storage::Storage;

/// A decoded value or its index into a dictionary, and its level of presence.
const BYTES_PER_VALUE: u128 = 8 + 4;

pub(super) struct ChunkReader<'a> {
    pages: Pages<'a>,
    layout: Layout,
    rows_left: u64,
    dictionary: Option<Arc<Values>>,
    /// With the dictionary paid for.
    room: Room<'a>,
    run: Run,
}

impl<'a> ChunkReader<'a> {
    pub(super) fn new(
        storage: &'a Storage,
        group: &RowGroup,
        layout: Layout,
        room: Room<'a>,
    ) -> Self {
        Self {
            pages: Pages::new(storage, group.chunks[layout.leaf].clone()),
            layout,
            rows_left: group.rows,
            dictionary: None,
            room,
            run: Run::new(Arc::new(values::empty(layout)), None, None),
        }
    }

    fn read_page(&mut self, held: usize) -> Result<(), Error> {
        let mut room = self.room;
        room.take(held as u128)?;
        let page = self.pages.next(self.layout.is_optional, &mut room)?;
        if !page.is_dictionary {
            self.rows_left = (self.rows_left.checked_sub(page.count as u64))
                .ok_or_else(|| broken("a column has more values than there are rows"))?;
        }
        room.take(BYTES_PER_VALUE * page.count as u128)?;
        if page.is_dictionary {
            let values = values::decode(
                page.values,
                encoding::PLAIN,
                page.count,
                self.layout,
                &mut room,
            )?;
            self.room.take(values.bytes() as u128)?;
            self.dictionary = Some(Arc::new(values));
            return Ok(());
        }

        let present = presence(&page)?;
        let count = present.as_ref().map_or(page.count, |present| {
            present.iter().filter(|&&is| is).count()
        });
        let mut input = page.values;
        self.run = match page.encoding {
            encoding::PLAIN_DICTIONARY | encoding::RLE_DICTIONARY if count > 0 => {
                let width = input.byte()?;
                let keys = read_hybrid(input, width, count)?;
                let last = keys.iter().copied().max().unwrap_or(0) as usize;
                let dictionary = self
                    .dictionary
                    .as_ref()
                    .filter(|values| last < values.len());
                let dictionary =
                    dictionary.ok_or_else(|| broken("an index lies outside its dictionary"))?;
                Run::new(Arc::clone(dictionary), Some(keys), present)
            }
            code => {
                let values = values::decode(input, code, count, self.layout, &mut room)?;
                Run::new(Arc::new(values), None, present)
            }
        };
        Ok(())
    }
}

impl Column for ChunkReader<'_> {
    fn next(&mut self, rows: usize) -> Result<Batch, Error> {
        let mut batch = Batch::new(self.layout.counting, &values::empty(self.layout));
        loop {
            batch.take_from(&mut self.run, rows - batch.len());
            if batch.len() == rows {
                return Ok(batch);
            }
            self.read_page(batch.borrowed_bytes())?;
        }
    }
}

/// Which rows have a value; `None` if all do.
fn presence(page: &Page<'_>) -> Result<Option<Vec<bool>>, Error> {
    let Some(levels) = page
        .presence
        .filter(|&levels| !is_run_of_ones(levels, page.count))
    else {
        return Ok(None);
    };
    let levels = read_hybrid(levels, 1, page.count)?;
    if levels.iter().any(|&level| level > 1) {
        return Err(broken("a value is neither there nor null"));
    }
    Ok(levels
        .contains(&0)
        .then(|| levels.iter().map(|&level| level == 1).collect()))
}
