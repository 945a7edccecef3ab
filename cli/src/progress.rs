//! Shows that a long command is at work: as a bar on a terminal, and elsewhere as a line now and then.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::terminal::Terminal;

/// The time between two lines in a log.
const PAUSE: Duration = Duration::from_secs(10);

pub(crate) struct Meter {
    bar: ProgressBar,
    terminal: Terminal,
    last_line: Mutex<Instant>,
}

impl Meter {
    /// `total` is the count at the end, where that is known.
    pub(crate) fn new(total: Option<u64>, terminal: &Terminal) -> Meter {
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total), "{bar:30} {pos}/{len} {msg}"),
            None => (ProgressBar::no_length(), "{elapsed} {pos} {msg}"),
        };
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        let last_line = Mutex::new(Instant::now());
        Meter { bar: bar.with_style(style), terminal: terminal.clone(), last_line }
    }

    /// The message follows the count.
    pub(crate) fn show(&self, count: u64, message: &str) {
        self.bar.set_position(count);
        self.bar.set_message(message.to_owned());
        let mut last_line = self.last_line.lock().unwrap_or_else(PoisonError::into_inner);
        if self.bar.is_hidden() && last_line.elapsed() >= PAUSE {
            *last_line = Instant::now();
            let line = format!("{} s: {count} {message}", self.bar.elapsed().as_secs());
            self.terminal.remark(&line, serde_json::json!({ "progress": line }));
        }
    }

    pub(crate) fn finish(&self) {
        self.bar.finish_and_clear();
    }
}
