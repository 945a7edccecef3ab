//! Programs that depend on what differs between platforms: word size, memory, clock and frames.

use std::time::Duration;

use fourc::{Engine, OptLevel};
use fourc_testkit::cases::Case;
use fourc_testkit::{Language, Setup};

use crate::{Tally, conformance};

const FILES: [(Language, &str); 2] = [
    (Language::Carlos, include_str!("../cases/carlos.toml")),
    (Language::CarlosClassic, include_str!("../cases/carlos-classic.toml")),
];

/// Only a case that expects a timeout gets this limit, so a slow machine fails none.
const SHORT_TIME: Duration = Duration::from_millis(200);

pub(crate) fn check(tally: &mut Tally) {
    let mut cases = Vec::new();
    for (language, text) in FILES {
        cases.extend(Case::from_toml(language, text, "edges").expect("the file is well formed"));
    }
    for case in cases {
        let kind = case.expected.error.as_ref().and_then(|error| error.kind.as_deref());
        for mut setup in [Setup::new(Engine::Interpreter, OptLevel::O0), Setup::default()] {
            if kind == Some("timeout") {
                setup = setup.time_limit(SHORT_TIME);
            }
            conformance::run(&case, setup, tally);
        }
    }
    tally.end_part("edges of the platform");
}
