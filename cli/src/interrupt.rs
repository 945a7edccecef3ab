//! Takes another compiler's processes along when this one is told to end.

/// After this, Ctrl-C or `kill` ends the commands under test too.
#[cfg(unix)]
pub(crate) fn reach_commands() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    // Without the handler, the signals still end this process.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            fourc_testkit::Command::end_all_and_exit(128 + signal);
        }
    });
}

#[cfg(not(unix))]
pub(crate) fn reach_commands() {}
