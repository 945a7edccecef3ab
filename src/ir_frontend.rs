//! The IR as a language, so that it is read and reported on like any other.

use fourc_common::diagnostic::codes;
use fourc_common::{Compilation, Diagnostic, FileId, Frontend, Span, ir};

pub(crate) struct IrFrontend;

impl Frontend for IrFrontend {
    fn name(&self) -> &str {
        "ir"
    }

    fn extensions(&self) -> &[&str] {
        &["fir"]
    }

    fn explanations(&self) -> &str {
        include_str!("ir_explanations.md")
    }

    fn compile(&self, compilation: &mut Compilation<'_>) {
        match ir::read(&compilation.source(FileId::MAIN)) {
            Ok(module) => compilation.lower(|_| module),
            Err(error) => {
                let code = if error.is_syntax() { codes::MALFORMED_IR } else { codes::INVALID_IR };
                let span = Span::new(FileId::MAIN, error.range().start, error.range().end);
                compilation.report(Diagnostic::new(code, span, error.to_string()));
            }
        }
    }
}
