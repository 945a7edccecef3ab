//! The commands that are under way, so that an interrupt can end them all.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::group::{self, Group};

/// The folder of each command, by the id of its group.
fn running() -> MutexGuard<'static, BTreeMap<u32, PathBuf>> {
    static RUNNING: Mutex<BTreeMap<u32, PathBuf>> = Mutex::new(BTreeMap::new());
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn start(command: Command, folder: &Path) -> io::Result<Group> {
    // The lock comes first, so that no command is running but not yet listed.
    let mut running = running();
    let group = Group::start(command)?;
    running.insert(group.id(), folder.to_owned());
    Ok(group)
}

pub(super) fn end(group: Group) -> io::Result<()> {
    let id = group.id();
    let ended = group.end();
    running().remove(&id);
    ended
}

/// The lock is never given back, so no thread starts a command, or takes one's end for a crash.
pub(super) fn end_all_and_exit(status: i32) -> ! {
    let running = running();
    for (&id, folder) in running.iter() {
        group::kill(id);
        let _ = std::fs::remove_dir_all(folder);
    }
    std::process::exit(status)
}
