//! Takes off a file's layers, from the outside in, until a table or a feed is left.

use std::io::{Cursor, Read};
use std::path::Path;

use tgraph_core::io::{Delimiter, Error, ErrorKind};

use crate::archive::{Archive, File};
use crate::choice::Wish;
#[cfg(feature = "arrow")]
use crate::columnar::{Part, Table};
use crate::decompress::{Codec, Stream};
#[cfg(feature = "gtfs")]
use crate::gtfs::Files;
use crate::opened::{Content, Opened, Origin};
use crate::parts::{Parts, partitions};
use crate::signature::{GZIP_MAGIC, HEAD_BYTES, Indexed, Signature};
use crate::storage::Storage;
#[cfg(feature = "workbook")]
use crate::workbook::Workbook;

/// An archive can be made to hold itself.
const MOST_LAYERS: usize = 4;

/// A file whose outer layers are off.
#[derive(Clone)]
pub(crate) struct Layers {
    pub origin: Origin,
    pub wish: Wish,
    /// Whether it is one of several files that are being joined.
    pub is_part: bool,
}

/// What is left when all layers are off.
pub(crate) enum Inner<'a> {
    /// Whatever the core reads or refuses by itself.
    Text(Stream<'a>),
    /// As CSV.
    Sheet(Stream<'a>),
    ContactPlan(Stream<'a>),
    #[cfg(feature = "gexf")]
    Gexf(Stream<'a>),
    #[cfg(feature = "arrow")]
    Typed(Box<Part>),
    #[cfg(feature = "arrow")]
    TypedParts(Box<crate::parts::TypedParts>),
    #[cfg(feature = "gtfs")]
    Feed(Files),
}

/// The first bytes of a stream, and the stream with those put back.
fn peek(mut stream: Stream<'_>, bytes: u64) -> Result<(Vec<u8>, Stream<'_>), Error> {
    let mut head = Vec::new();
    stream.by_ref().take(bytes).read_to_end(&mut head)?;
    // A terminal would wait for its end of input a second time.
    if (head.len() as u64) < bytes {
        stream = Box::new(std::io::empty());
    }
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

impl Layers {
    fn here<T>(&self, outcome: Result<T, Error>) -> Result<T, Error> {
        outcome.map_err(|error| error.in_file(&self.origin.name))
    }

    fn enter(&mut self, wrapping: &str) -> Result<(), Error> {
        if self.origin.wrappings.len() >= MOST_LAYERS {
            let cause = format!("the file is packed over {MOST_LAYERS} times; unpack it first");
            return self.here(Err(Error::new(ErrorKind::Limit, cause)));
        }
        self.origin.wrappings.push(wrapping.to_owned());
        Ok(())
    }

    pub(crate) fn finish(self, inner: Inner<'_>) -> Result<Opened<'_>, Error> {
        self.here(self.wish.check_granted())?;
        let Origin { reader, name, .. } = &self.origin;
        let located = |error| self.origin.places.locate(error);
        let content = match inner {
            Inner::Text(stream) => {
                Content::Core(Box::new(reader.open(stream, name).map_err(located)?))
            }
            Inner::Sheet(csv) => {
                let reader = reader.clone().with_delimiter(Delimiter::Comma);
                Content::Sheet(Box::new(reader.open(csv, name)?))
            }
            other => Content::Other(other),
        };
        let origin = self.origin;
        Ok(Opened { content, origin })
    }

    pub(crate) fn plain_file(self, path: &Path) -> Result<Opened<'static>, Error> {
        let content = Content::Core(Box::new(self.origin.reader.open_path(path)?));
        self.here(self.wish.check_granted())?;
        let origin = self.origin;
        Ok(Opened { content, origin })
    }

    pub(crate) fn folder(&mut self, path: &Path) -> Result<Inner<'static>, Error> {
        #[cfg(feature = "gtfs")]
        if let Some(files) = Files::in_folder(path) {
            return Ok(Inner::Feed(files));
        }
        let folder = self.here(Archive::of_folder(path, self.origin.reader.budget()))?;
        self.origin.name = self.origin.name.trim_end_matches('/').to_owned();
        self.archive(folder)
    }

    pub(crate) fn stream<'a>(&mut self, stream: Stream<'a>) -> Result<Inner<'a>, Error> {
        let (head, mut stream) = self.here(peek(stream, HEAD_BYTES))?;
        let budget = self.origin.reader.budget().clone();
        match Signature::of(&head) {
            None => Ok(Inner::Text(stream)),
            Some(Signature::ContactPlan) => Ok(Inner::ContactPlan(stream)),
            #[cfg(feature = "gexf")]
            Some(Signature::Gexf) => Ok(Inner::Gexf(stream)),
            #[cfg(not(feature = "gexf"))]
            Some(Signature::Gexf) => self.here(Err(crate::fault::left_out("gexf"))),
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

    /// `signature` is that of the storage's first bytes.
    pub(crate) fn stored(
        &mut self,
        signature: Option<Signature>,
        storage: Storage,
    ) -> Result<Inner<'static>, Error> {
        match signature {
            Some(Signature::Indexed(format)) => self.indexed(format, storage),
            _ => self.stream(Box::new(storage.section(0..storage.len()))),
        }
    }

    /// The core takes gzip off a text by itself, but texts can be joined only without it.
    pub(crate) fn without_gzip<'a>(&self, stream: Stream<'a>) -> Result<Stream<'a>, Error> {
        match peek(stream, GZIP_MAGIC.len() as u64)? {
            (head, stream) if head == GZIP_MAGIC => {
                Codec::Gzip.decode(stream, self.origin.reader.budget())
            }
            (_, stream) => Ok(stream),
        }
    }

    fn hold(&mut self, bytes: u64) {
        let budget = self.origin.reader.budget().holding(bytes.into());
        self.origin.reader = self.origin.reader.clone().with_budget(budget);
    }

    fn indexed(&mut self, format: Indexed, storage: Storage) -> Result<Inner<'static>, Error> {
        let budget = self.origin.reader.budget();
        match format {
            Indexed::Tar => {
                let archive = self.here(Archive::of_tar(storage, budget))?;
                self.enter("tar")?;
                self.archive(archive)
            }
            #[cfg(feature = "zip")]
            Indexed::Zip => {
                let archive = self.here(Archive::of_zip(storage, budget))?;
                if archive.is_document() {
                    return self.document(archive);
                }
                self.enter("zip")?;
                self.archive(archive)
            }
            #[cfg(feature = "parquet")]
            Indexed::Parquet => self.typed(crate::parquet::Parquet::open(storage, budget)),
            #[cfg(feature = "arrow")]
            Indexed::Arrow => self.typed(crate::arrow::Arrow::open(storage, budget)),
            #[cfg(feature = "workbook")]
            Indexed::CompoundFile => {
                let workbook = self.here(Workbook::in_compound_file(&storage, budget))?;
                self.workbook(&workbook)
            }
            #[allow(unreachable_patterns, reason = "it depends on the features")]
            _ => self.here(Err(crate::fault::left_out(format.feature()))),
        }
    }

    #[cfg(feature = "arrow")]
    fn typed(&self, table: Result<impl Table + 'static, Error>) -> Result<Inner<'static>, Error> {
        let part = self.here(table.and_then(|table| Part::new(Box::new(table))))?;
        Ok(Inner::Typed(Box::new(part)))
    }

    fn archive(&mut self, archive: Archive) -> Result<Inner<'static>, Error> {
        #[cfg(feature = "gtfs")]
        {
            let folder = Files::choose_folder(&archive, &mut self.wish);
            if let Some(folder) = self.here(folder)? {
                return Ok(Inner::Feed(Files::Archive(Box::new(archive), folder)));
            }
        }
        let files = archive.choose(&mut self.wish);
        let files = self.here(files)?;
        if let [only] = files[..]
            && partitions(archive.name(only)).is_empty()
        {
            return self.member(&archive, only);
        }
        if self.is_part {
            let cause = "holds several tables, and cannot be joined to other files";
            return self.here(Err(crate::fault::unsupported(cause)));
        }
        let parts = Parts::new(archive, files.clone(), self.clone());
        // Each file has used what was left of the wish.
        self.wish = Wish::default();
        if files.len() > 1 {
            self.origin
                .wrappings
                .push(format!("{} files joined", files.len()));
        }
        parts.join(&self.origin.places)
    }

    pub(crate) fn member(
        &mut self,
        archive: &Archive,
        index: usize,
    ) -> Result<Inner<'static>, Error> {
        self.origin.name = format!("{}/{}", self.origin.name, archive.name(index));
        match self.here(archive.file(index))? {
            File::Stored(storage) => {
                let signature = self.here(Signature::of_storage(&storage))?;
                self.stored(signature, storage)
            }
            #[cfg(feature = "zip")]
            File::Packed(stream) => self.stream(stream),
        }
    }

    #[cfg(feature = "workbook")]
    fn document(&mut self, archive: Archive) -> Result<Inner<'static>, Error> {
        let workbook = self.here(Workbook::in_archive(archive, self.origin.reader.budget()))?;
        self.workbook(&workbook)
    }

    #[cfg(all(feature = "zip", not(feature = "workbook")))]
    fn document(&self, _: Archive) -> Result<Inner<'static>, Error> {
        self.here(Err(crate::fault::left_out("workbook")))
    }

    #[cfg(feature = "workbook")]
    fn workbook(&mut self, workbook: &Workbook) -> Result<Inner<'static>, Error> {
        let sheet = workbook.choose(&mut self.wish);
        let (index, sheet) = self.here(sheet)?;
        self.origin.name = format!("{}/{sheet}", self.origin.name);
        let csv = self.here(workbook.csv(index, &self.origin.name, &self.origin.formulas))?;
        self.hold(workbook.held());
        Ok(Inner::Sheet(csv))
    }
}
