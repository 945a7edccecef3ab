//! The files that commands write.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::terminal::{Failure, Outcome};

/// Writes a file so that it is never there in part.
pub(crate) fn write_whole(path: &Path, contents: &str) -> Outcome<()> {
    write_and_rename(path, contents).map_err(|error| {
        Failure::Usage(format!("cannot write {}: {}", path.display(), error.kind()))
    })
}

fn write_and_rename(path: &Path, contents: &str) -> io::Result<()> {
    // A rename would replace a device, a pipe or a link, instead of writing to it.
    if path.symlink_metadata().is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, contents);
    }
    let folder = match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    // `create_new` gives the usual permissions, where a temporary file would be private.
    let mut draft = match tempfile::Builder::new().make_in(folder, |path| File::create_new(path)) {
        Ok(draft) => draft,
        // A file may be writable in a folder that is not.
        Err(_) if path.is_file() => return fs::write(path, contents),
        Err(error) => return Err(error),
    };
    draft.write_all(contents.as_bytes())?;
    draft.persist(path)?;
    Ok(())
}
