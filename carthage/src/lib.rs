//! The Carthage front end of fourc.
//!
//! Carthage is a language for young children: one program, four types, and a mark on each variable
//! that shows its type. Its messages use short everyday words, and show the mended line.
//!
//! ```
//! use fourc_common::{Analysis, Goal, Options};
//!
//! let source = b"#prime#{ #VAR# !n# = 6; #RUN# #output#(!n# * 7); #YIELD# }";
//! let analysis = Analysis::new(&fourc_carthage::Carthage, "a.car", source, &Options::default(), Goal::Ir);
//! assert!(analysis.ir().is_some());
//! ```

pub mod ast;
mod check;
mod filter;
mod library;
mod literal;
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
pub struct Carthage;

impl Frontend for Carthage {
    fn name(&self) -> &str {
        "carthage"
    }

    fn extensions(&self) -> &[&str] {
        &["car"]
    }

    fn compile(&self, compilation: &mut Compilation<'_>) {
        if let Some(program) = parse(compilation) {
            compilation.check_and_lower(&program, outline::tree, check::check, lower::lower);
        }
        let source = compilation.source(FileId::MAIN);
        compilation.revise(|diagnostic| match diagnostic.mended_line(&source) {
            Some(line) => diagnostic.with_note(format!("try this line: {line}")),
            None => diagnostic,
        });
    }

    fn explanations(&self) -> &str {
        include_str!("explanations.md")
    }
}

/// Parses the main file into Carthage's own tree. See [`Compilation::of`].
pub fn parse(compilation: &mut Compilation<'_>) -> Option<ast::Program> {
    compilation.parse(FileId::MAIN, |reader, tokens| {
        grammar::ProgramParser::new().parse(reader, &mut ast::Nodes::default(), tokens).ok()
    })
}
