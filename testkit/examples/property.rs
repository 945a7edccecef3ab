//! Tests a Chimera compiler with proptest. Put your own in place of `my_compiler`.
//!
//! The one here has a bug, so `cargo run -p fourc-testkit --example property` shows what a failure
//! looks like: a program of a few lines.

use fourc_testkit::{Job, Language, Setup, program};
use proptest::prelude::*;

/// Gives what a program prints. It takes `<=` for `<`.
fn my_compiler(source: &str) -> String {
    Setup::REFERENCE.run(&Job::new(Language::Chimera, source.replace("<=", "<"))).stdout
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    // In a test suite, put `#[test]` here.
    fn agrees(p in program(Language::Chimera)) {
        prop_assert_eq!(my_compiler(p.source()), Setup::REFERENCE.run(&p.job()).stdout);
    }
}

fn main() {
    agrees();
}

#[test]
#[should_panic(expected = "minimal failing input")]
fn the_bug_is_found() {
    agrees();
}
