//! The Chimera front end of fourc.
//!
//! Chimera is a small language in the manner of Pascal, with checked 32-bit integers, strings,
//! lists and procedures.
//!
//! ```
//! use fourc_common::{Analysis, Goal, Options};
//!
//! let source = b"program WrInt(6 * 7); end;";
//! let analysis = Analysis::new(&fourc_chimera::Chimera, "a.chimera", source, &Options::default(), Goal::Ir);
//! assert!(analysis.ir().is_some());
//! ```

pub mod ast;
mod check;
mod library;
mod lower;
mod mistakes;
mod outline;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar
);

use fourc_common::{Compilation, FileId, Frontend};

/// The language.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chimera;

impl Frontend for Chimera {
    fn name(&self) -> &str {
        "chimera"
    }

    fn extensions(&self) -> &[&str] {
        &["chimera"]
    }

    fn compile(&self, compilation: &mut Compilation<'_>) {
        if let Some(program) = parse(compilation) {
            compilation.check_and_lower(&program, outline::tree, check::check, lower::lower);
        }
    }

    fn explanations(&self) -> &str {
        include_str!("explanations.md")
    }
}

/// Parses the main file into Chimera's own tree. See [`Compilation::of`].
pub fn parse(compilation: &mut Compilation<'_>) -> Option<ast::Program> {
    compilation.parse(FileId::MAIN, |reader, tokens| {
        grammar::ProgramParser::new().parse(reader, &mut ast::Nodes::default(), tokens).ok()
    })
}
