use fourc_engine::{CallError, Engine, Settings};
use fourc_opt::OptLevel;

/// The reference comes first.
pub(crate) fn every_setting() -> impl Iterator<Item = Settings> {
    let mut all = Vec::new();
    for engine in [Engine::Interpreter, Engine::default()] {
        for level in [OptLevel::O0, OptLevel::O1, OptLevel::O2] {
            let mut settings = Settings::default();
            settings.engine = engine;
            settings.level = level;
            all.push(settings);
        }
    }
    let mut checking_proofs = Settings::default();
    checking_proofs.checks_proofs = true;
    all.push(checking_proofs);
    all.into_iter()
}

/// The kind and message of a run-time error.
pub(crate) fn describe(error: CallError) -> (&'static str, String) {
    let CallError::Failed(report, _) = error else { panic!("{error:?}") };
    (report.diagnostic().code().kind().unwrap(), report.to_string())
}
