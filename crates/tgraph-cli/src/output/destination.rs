//! Standard output and files.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use same_file::Handle;
use tgraph_api::save::{self, Format, Harmless, Store};
use tgraph_api::{Error, ErrorKind, Result};

use crate::input::is_standard_stream;
use crate::{interrupt, progress};

/// Refuses, before any work is done, outputs that would replace an input or each other, or that
/// cannot be written.
pub(crate) fn check_destinations(inputs: &[&Path], outputs: &[Option<&Path>]) -> Result<()> {
    let mut files: Vec<&Path> = outputs.iter().flatten().copied().collect();
    files.retain(|path| !is_standard_stream(path));
    let reads_standard_input = inputs.iter().any(|path| is_standard_stream(path));
    let mut inputs = inputs.to_vec();
    inputs.retain(|path| !is_standard_stream(path));
    if reads_standard_input {
        inputs.extend(
            files
                .iter()
                .find(|path| is_file_behind(Handle::stdin(), path)),
        );
    }
    save::check_destinations(&inputs, &files)?;
    files.retain(|path| !is_standard_output(path) && !is_file_behind(Handle::stderr(), path));
    files.into_iter().try_for_each(save::check_writable)
}

/// Opening a named pipe to compare it would block, or eat its content.
fn is_file_behind(stream: io::Result<Handle>, path: &Path) -> bool {
    path.is_file()
        && stream.is_ok_and(|stream| Handle::from_path(path).is_ok_and(|file| file == stream))
}

/// Whether this names standard output, by `-`, by its device or by the file that it leads to.
pub(super) fn is_standard_output(path: &Path) -> bool {
    let names = ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];
    names.iter().any(|name| path == Path::new(name)) || is_file_behind(Handle::stdout(), path)
}

/// Writes a file whole or not at all. A file that the shell has opened for us, perhaps to append
/// to it, is written through that stream.
pub(super) fn save(
    path: &Path,
    format: Format,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if is_standard_output(path) {
        if !format.is_text() && io::stdout().is_terminal() {
            return Err(Error::usage(
                "a terminal cannot show this format: name a file",
            ));
        }
        return print(|out| save::compressed_by_name(path, out, write));
    }
    if is_file_behind(Handle::stderr(), path) {
        let write = |out: &mut dyn Write| save::compressed_by_name(path, out, write);
        return write_stream(io::stderr().lock(), "standard error", write);
    }
    interrupt::while_saving(path, write)?;
    progress::note(format_args!("wrote {}", path.display()));
    Ok(())
}

pub(crate) fn store(path: &Path, format: Format, content: &dyn Store) -> Result<()> {
    content.check_format(format)?;
    if let Some(loss) = content.loss(format) {
        progress::note(format_args!("warning: {loss}"));
    }
    save(path, format, |out| content.write(out, format))
}

pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let out = io::stdout().lock();
    if out.is_terminal() {
        write_stream(Harmless::text(out), "standard output", write)
    } else {
        write_stream(out, "standard output", write)
    }
}

/// A reader that has gone away is no failure.
fn write_stream(
    stream: impl Write,
    name: &str,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    progress::clear();
    let mut out = BufWriter::with_capacity(1 << 16, stream);
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(
            ErrorKind::File,
            format!("cannot write to {name}: {error}"),
        )),
        _ => Ok(()),
    }
}
