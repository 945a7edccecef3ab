//! Takes another compiler's processes along when this one is told to end.

/// After this, Ctrl-C or `kill` ends the commands under test too.
pub(crate) fn reach_commands() {
    reach_commands_after(|| ());
}

/// Like [`reach_commands`], but `last_words` comes first.
#[cfg(unix)]
pub(crate) fn reach_commands_after(last_words: impl FnOnce() + Send + 'static) {
    use signal_hook::consts::{SIGINT, SIGTERM};
    // Without the handler, the signals still end this process.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            last_words();
            fourc_testkit::Command::end_all_and_exit(128 + signal);
        }
    });
}

#[cfg(not(unix))]
pub(crate) fn reach_commands_after(_last_words: impl FnOnce() + Send + 'static) {}
