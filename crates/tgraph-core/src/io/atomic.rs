//! Files that are written whole or not at all.

use std::fs::{self, OpenOptions, Permissions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf, is_separator};

const BUFFER_BYTES: usize = 1 << 16;
const MOST_LINKS: usize = 40;

/// Lets `write` fill a new file beside `path`, then renames that file to `path`.
///
/// If `write` fails or panics, or the process dies, whatever was at `path` is untouched. A replaced
/// file keeps its permissions, and a symbolic link keeps pointing at it. The file and its folder are
/// synced. A device, a pipe, or a name for an open descriptor such as `/dev/stdout`, cannot be
/// replaced, and is appended to.
///
/// # Errors
///
/// What `write` returns, or the system's error. A read-only file is not replaced.
///
/// # Examples
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("answer.txt");
/// tgraph_core::io::write_atomically(&path, |out| writeln!(out, "42"))?;
/// assert_eq!(std::fs::read_to_string(&path)?, "42\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn write_atomically(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let path = path.as_ref();
    let Some(Replacement {
        target,
        permissions,
    }) = Replacement::of(path)?
    else {
        return write_buffered(OpenOptions::new().append(true).open(path)?, write);
    };
    let folder = folder_of(&target);
    // Opened here so that a new file gets the usual permissions, not a temporary file's.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let draft = tempfile::Builder::new()
        .prefix(".tgraph-")
        .make_in(folder, create)?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    write_buffered(draft.as_file(), write)?;
    draft.as_file().sync_all()?;
    draft.persist(&target)?;
    // The file is in place by now, and not every system lets a folder be opened or synced.
    let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Checks that [`write_atomically`] can start on `path`, and changes nothing. A device or a pipe
/// passes untried, since opening one has effects.
///
/// # Errors
///
/// The system's, such as for a folder that takes no new file, or for a read-only file.
pub fn check_writable(path: impl AsRef<Path>) -> io::Result<()> {
    match Replacement::of(path.as_ref())? {
        // The system removes this file, which has no name, however the process ends.
        Some(replacement) => tempfile::tempfile_in(folder_of(&replacement.target)).map(drop),
        None => Ok(()),
    }
}

/// The file that a draft is to become, with the permissions of any that is there.
struct Replacement {
    target: PathBuf,
    permissions: Option<Permissions>,
}

impl Replacement {
    /// There is none for what can only be appended to.
    fn of(path: &Path) -> io::Result<Option<Self>> {
        let target = link_target(path)?;
        let permissions = match fs::metadata(path) {
            Ok(existing) if !existing.is_file() || is_descriptor(&target) => return Ok(None),
            Ok(existing) => Some(existing.permissions()),
            // A name that is too long, or is a folder's, would fail only at the renaming.
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            Err(error) if target.to_string_lossy().ends_with(is_separator) => return Err(error),
            Err(_) => None,
        };
        if permissions.as_ref().is_some_and(Permissions::readonly) {
            let cause = "the file is read-only";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, cause));
        }
        Ok(Some(Self {
            target,
            permissions,
        }))
    }
}

fn folder_of(path: &Path) -> &Path {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    folder.unwrap_or(Path::new("."))
}

/// Whoever opened the descriptor chose whether to truncate its file.
fn is_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.is_some_and(|folder| {
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
    })
}

fn write_buffered(
    file: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
    write(&mut out)?;
    out.flush()
}

/// Unlike `canonicalize`, this follows a link to a file that does not exist yet.
#[doc(hidden)]
pub fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Some(next) = (fs::read_link(&target).ok()).filter(|_| !is_descriptor(&target)) else {
            return Ok(target);
        };
        target.pop();
        target.push(next);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
