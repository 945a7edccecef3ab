//! The commands that are under way, each in a process group that can be ended as a whole.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The folder of each command, by the id of its process.
fn running() -> MutexGuard<'static, BTreeMap<u32, PathBuf>> {
    static RUNNING: Mutex<BTreeMap<u32, PathBuf>> = Mutex::new(BTreeMap::new());
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn start(command: &mut Command, folder: &Path) -> io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut running = running();
    command.spawn().inspect(|child| _ = running.insert(child.id(), folder.to_owned()))
}

/// Ends a command and the processes in its group. That none is left to end is no error.
pub(super) fn end(child: &mut Child) {
    end_group(child.id());
    let _ = child.kill();
    running().remove(&child.id());
}

/// The lock is never given back, so no thread starts a command, or takes one's end for a crash.
pub(super) fn end_all_and_exit(status: i32) -> ! {
    let running = running();
    for (&id, folder) in running.iter() {
        end_group(id);
        let _ = std::fs::remove_dir_all(folder);
    }
    std::process::exit(status)
}

#[cfg(unix)]
fn end_group(leader: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    let _ = Pid::from_raw(leader.cast_signed()).map(|pid| kill_process_group(pid, Signal::KILL));
}

/// Elsewhere a command shares the console, and with it Ctrl-C.
#[cfg(not(unix))]
fn end_group(_: u32) {}
