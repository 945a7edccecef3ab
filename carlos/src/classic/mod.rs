//! The classic edition: C-like, with overloading, hoisted declarations and `null`.

pub mod ast;
mod check;
mod library;
mod lower;
mod mistakes;
mod outline;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/classic/grammar.rs"
);

use fourc_common::{Compilation, FileId, Frontend};
pub(crate) use token::token_spans;

/// The classic edition. It claims no extension, which is left to [`AnyCarlos`](crate::AnyCarlos).
#[derive(Clone, Copy, Debug, Default)]
pub struct ClassicCarlos;

impl Frontend for ClassicCarlos {
    fn name(&self) -> &str {
        "carlos-classic"
    }

    fn extensions(&self) -> &[&str] {
        &[]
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

/// Parses the main file into the classic edition's own tree. See [`Compilation::of`].
pub fn parse(compilation: &mut Compilation<'_>) -> Option<ast::Program> {
    compilation.parse(FileId::MAIN, |reader, tokens| {
        grammar::ProgramParser::new().parse(reader, &mut ast::Nodes::default(), tokens).ok()
    })
}
