//! Generated programs, which must be those of the host and do what they did there.

use fourc_testkit::{Generator, Language, Outcome, Setup};
use serde::{Deserialize, Serialize};

use crate::Tally;

const PROGRAMS_PER_LANGUAGE: u64 = 200;

/// A program as the host generated and ran it.
#[derive(Serialize, Deserialize)]
struct Recorded {
    language: String,
    seed: u64,
    source: String,
    outcome: Outcome,
    is_light: bool,
}

pub(crate) fn record() -> String {
    let mut record = Vec::new();
    for &language in Language::ALL {
        for seed in 0..PROGRAMS_PER_LANGUAGE {
            let job = Generator::new(language).program(seed).job();
            record.push(Recorded {
                language: language.name().to_owned(),
                seed,
                outcome: Setup::REFERENCE.run(&job),
                is_light: job.is_light(),
                source: job.source,
            });
        }
    }
    serde_json::to_string(&record).expect("the record is plain data")
}

pub(crate) fn check(record: &str, tally: &mut Tally) {
    let record: Vec<Recorded> = serde_json::from_str(record).expect("the input is a record");
    for recorded in &record {
        let name = format!("{}, seed {}", recorded.language, recorded.seed);
        tally.trial(&name, || faults_of(recorded));
    }
    tally.end_part("generated programs");
}

fn faults_of(recorded: &Recorded) -> Vec<String> {
    let language: Language = recorded.language.parse().expect("the host knows the same languages");
    let job = Generator::new(language).program(recorded.seed).job();
    if job.source != recorded.source {
        return vec!["the seed gives another program than on the host".to_owned()];
    }
    if !recorded.outcome.is_defined() {
        return vec![format!("the host could not run it: {:?}", recorded.outcome.error)];
    }
    // Compiling is dear under emulation, so half of the programs get stress in place of a plain run.
    let is_stressed = recorded.is_light && recorded.seed % 2 == 1;
    let outcome = Setup::default().gc_stress(is_stressed).run(&job);
    if outcome != recorded.outcome {
        return vec![format!("on the host: {:?}\nhere: {outcome:?}", recorded.outcome)];
    }
    Vec::new()
}
