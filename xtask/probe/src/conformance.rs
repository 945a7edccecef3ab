//! The built-in cases, as this build holds them.

use fourc_testkit::cases::{self, Case};
use fourc_testkit::{Language, Setup};

use crate::Tally;

pub(crate) fn check(tally: &mut Tally) {
    let cases: Vec<Case> = Language::ALL.iter().copied().flat_map(cases::suite).collect();
    for case in &cases {
        run(case, Setup::default(), tally);
    }
    tally.end_part("conformance cases");

    for case in &cases {
        if case.job.is_light() {
            run(case, Setup::default().gc_stress(true), tally);
        }
    }
    tally.end_part("light cases under collector stress");
}

pub(crate) fn run(case: &Case, setup: Setup, tally: &mut Tally) {
    let name = format!("{}: {}, with {setup}", case.suite, case.name);
    tally.trial(&name, || case.judge(&setup.run(&case.job)));
}
