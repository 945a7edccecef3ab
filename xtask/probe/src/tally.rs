//! Counts the trials that pass and fail.

use crate::system;

#[derive(Default)]
pub(crate) struct Tally {
    /// In the part that is under way.
    passed: usize,
    failed: usize,
    has_failed_before: bool,
}

impl Tally {
    /// Runs a trial, which gives its faults.
    pub(crate) fn trial(&mut self, name: &str, run: impl FnOnce() -> Vec<String>) {
        system::print(name);
        let faults = run();
        if faults.is_empty() {
            self.passed += 1;
        } else {
            self.failed += 1;
            system::report(&format!("FAIL {name}\n{}", faults.join("\n")));
        }
    }

    /// Reports on the trials since the last part. A part without any has failed.
    pub(crate) fn end_part(&mut self, title: &str) {
        system::report(&format!("  {title}: {} passed, {} failed", self.passed, self.failed));
        self.has_failed_before |= self.failed > 0 || self.passed == 0;
        self.passed = 0;
        self.failed = 0;
    }

    pub(crate) fn all_passed(&self) -> bool {
        !self.has_failed_before && self.failed == 0
    }
}
