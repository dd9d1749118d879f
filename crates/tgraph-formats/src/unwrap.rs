//! Takes off a file's layers, from the outside in, until a table or a feed is left.

use std::io::{Cursor, Read};
use std::path::Path;

use tgraph_core::io::{Error, ErrorKind};

#[cfg(feature = "zip")]
use crate::archive::Archive;
use crate::choice::Wish;
use crate::decompress::Stream;
#[cfg(feature = "gtfs")]
use crate::gtfs::Files;
use crate::opened::{Content, Opened, Origin};
use crate::signature::{HEAD_BYTES, Indexed, Signature};
use crate::storage::Storage;
#[cfg(feature = "workbook")]
use crate::workbook::Workbook;

/// An archive can be made to hold itself.
const MOST_LAYERS: usize = 4;

/// A file whose outer layers are off.
pub(crate) struct Layers {
    pub origin: Origin,
    pub wish: Wish,
}

impl Layers {
    fn here<T>(&self, outcome: Result<T, Error>) -> Result<T, Error> {
        outcome.map_err(|error| error.in_file(&self.origin.name))
    }

    fn enter(&mut self, wrapping: &'static str) -> Result<(), Error> {
        if self.origin.wrappings.len() == MOST_LAYERS {
            let cause = format!("the file is packed over {MOST_LAYERS} times; unpack it first");
            return self.here(Err(Error::new(ErrorKind::Limit, cause)));
        }
        self.origin.wrappings.push(wrapping);
        Ok(())
    }

    fn finish(self, content: Content<'_>) -> Result<Opened<'_>, Error> {
        self.here(self.wish.check_granted())?;
        Ok(Opened {
            content,
            origin: self.origin,
        })
    }

    pub(crate) fn plain_file(self, path: &Path) -> Result<Opened<'static>, Error> {
        let input = self.origin.reader.open_path(path)?;
        self.finish(Content::Core(Box::new(input)))
    }

    pub(crate) fn folder(self, path: &Path) -> Result<Opened<'static>, Error> {
        #[cfg(feature = "gtfs")]
        if let Some(files) = Files::in_folder(path) {
            return self.finish(Content::Feed(files));
        }
        let cause =
            "is a folder, not a file; only a GTFS feed, with stop_times.txt, is read as one";
        self.here(Err(Error::new(ErrorKind::Io, cause)))
    }

    pub(crate) fn stream(mut self, mut stream: Stream<'_>) -> Result<Opened<'_>, Error> {
        let mut head = Vec::new();
        self.here((stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)).map_err(Error::from))?;
        let signature = Signature::of(&head);
        // A terminal would wait for its end of input a second time.
        if (head.len() as u64) < HEAD_BYTES {
            stream = Box::new(std::io::empty());
        }
        let mut stream: Stream<'_> = Box::new(Cursor::new(head).chain(stream));
        let budget = self.origin.reader.budget().clone();
        match signature {
            None => {
                let input = self.origin.reader.open(stream, &self.origin.name)?;
                self.finish(Content::Core(Box::new(input)))
            }
            Some(Signature::Compressed(codec)) => {
                self.enter(codec.name())?;
                let decoded = self.here(codec.decode(stream, &budget))?;
                self.stream(decoded)
            }
            Some(Signature::Indexed(format)) => {
                let storage = self.here(Storage::hold(&mut stream, &budget))?;
                drop(stream);
                self.hold(storage.len());
                self.indexed(format, storage)
            }
        }
    }

    fn hold(&mut self, bytes: u64) {
        let budget = self.origin.reader.budget().holding(bytes.into());
        self.origin.reader = self.origin.reader.clone().with_budget(budget);
    }

    pub(crate) fn indexed(
        self,
        format: Indexed,
        storage: Storage,
    ) -> Result<Opened<'static>, Error> {
        let budget = self.origin.reader.budget();
        match format {
            #[cfg(feature = "zip")]
            Indexed::Zip => {
                let archive = self.here(Archive::open(storage, budget))?;
                self.archive(archive)
            }
            #[cfg(feature = "parquet")]
            Indexed::Parquet => self.finish(Content::Parquet(storage)),
            #[cfg(feature = "workbook")]
            Indexed::CompoundFile => {
                let workbook = self.here(Workbook::in_compound_file(&storage, budget))?;
                self.workbook(&workbook)
            }
            #[cfg(not(feature = "zip"))]
            Indexed::Zip => self.here(Err(crate::fault::left_out("zip"))),
            #[cfg(not(feature = "parquet"))]
            Indexed::Parquet => self.here(Err(crate::fault::left_out("parquet"))),
            #[cfg(not(feature = "workbook"))]
            Indexed::CompoundFile => self.here(Err(crate::fault::left_out("workbook"))),
        }
    }

    #[cfg(feature = "zip")]
    fn archive(mut self, archive: Archive) -> Result<Opened<'static>, Error> {
        if archive.is_document() {
            #[cfg(feature = "workbook")]
            {
                let workbook =
                    self.here(Workbook::in_archive(archive, self.origin.reader.budget()))?;
                return self.workbook(&workbook);
            }
            #[cfg(not(feature = "workbook"))]
            return self.here(Err(crate::fault::left_out("workbook")));
        }
        self.enter("zip")?;
        #[cfg(feature = "gtfs")]
        {
            let folder = Files::choose_folder(&archive, &mut self.wish);
            if let Some(folder) = self.here(folder)? {
                return self.finish(Content::Feed(Files::Archive(Box::new(archive), folder)));
            }
        }
        let member = archive.choose(&mut self.wish);
        let member = self.here(member)?;
        let stream = self.here(archive.member(&member))?;
        self.origin.name = format!("{}/{member}", self.origin.name);
        self.stream(stream.unwrap_or_else(|| Box::new(std::io::empty())))
    }

    #[cfg(feature = "workbook")]
    fn workbook(mut self, workbook: &Workbook) -> Result<Opened<'static>, Error> {
        let sheet = workbook.choose(&mut self.wish);
        let (sheet, csv) = self.here(sheet)?;
        self.origin.name = format!("{}/{sheet}", self.origin.name);
        self.hold(workbook.held());
        let reader = self.origin.reader.clone();
        let input = reader
            .with_delimiter(tgraph_core::io::Delimiter::Comma)
            .open(csv, &self.origin.name)?;
        self.finish(Content::Sheet(Box::new(input)))
    }
}
