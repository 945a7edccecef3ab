//! What the targets assert of any bytes at all.

use fourc::diagnostic::Format;
use fourc::ir::{self, Module};
use fourc::source::Source;
use fourc::{Compiler, Goal, Language, Script};

/// The front end gives valid IR or an error, and each diagnostic lies inside its file and can be
/// drawn.
pub fn front_end(language: Language, bytes: &[u8]) {
    let script = Script::new(language, bytes);
    let analysis = Compiler::new().analyze(&script, Goal::Everything).expect("a known language");
    for label in analysis.diagnostics().iter().flat_map(|report| report.diagnostic().labels()) {
        let source = analysis.sources().get(label.span.file).expect("a file of the program");
        assert!(source.text().get(label.span.range()).is_some(), "{label:?}");
    }
    analysis.diagnostics().render(Format::Human);
    let is_refused = analysis.diagnostics().has_errors();
    assert_eq!(analysis.ir().map(ir::verify), (!is_refused).then_some(Ok(())));
}

/// What the reader accepts can be written, and then reads back as the same module.
pub fn ir_reader(bytes: &[u8], write: fn(&Module) -> String) {
    let read = |text: &str| ir::read(&Source::new("a.fir", text));
    if let Ok(module) = read(&String::from_utf8_lossy(bytes)) {
        let written = write(&module);
        assert_eq!(write(&read(&written).expect("what was written can be read")), written);
    }
}
