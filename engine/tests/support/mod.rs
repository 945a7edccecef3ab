use fourc_engine::{CallError, Engine, Settings};
use fourc_opt::OptLevel;

/// The reference comes first.
pub(crate) fn every_setting() -> impl Iterator<Item = Settings> {
    [Engine::Interpreter, Engine::default()].into_iter().flat_map(|engine| {
        [OptLevel::O0, OptLevel::O1, OptLevel::O2].map(|level| {
            let mut settings = Settings::default();
            (settings.engine, settings.level) = (engine, level);
            settings
        })
    })
}

/// The kind and message of a run-time error.
pub(crate) fn describe(error: CallError) -> (&'static str, String) {
    let CallError::Failed(report, _) = error else { panic!("{error:?}") };
    (report.diagnostic().code().kind().unwrap(), report.to_string())
}
