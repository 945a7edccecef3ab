//! The C² front end of fourc.
//!
//! C² is a statically typed scripting language in the family of C and Go, with sized numbers,
//! optionals, maps, closures, structs, exceptions, `defer`, tasks and imports.
//!
//! ```
//! use fourc_common::{Analysis, Goal, Options};
//!
//! let source = b"for n in 1..3 { puts(\"${n} squared is ${n ^ 2}\") }";
//! let analysis = Analysis::new(&fourc_csquared::CSquared, "a.c2p", source, &Options::default(), Goal::Ir);
//! assert!(analysis.ir().is_some());
//! ```

pub mod ast;
mod check;
mod filter;
mod imports;
mod library;
mod literal;
mod lower;
mod mistakes;
mod outline;

mod strings;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar
);

use fourc_common::{Compilation, FileId, Frontend};

/// The language.
#[derive(Clone, Copy, Debug, Default)]
pub struct CSquared;

impl Frontend for CSquared {
    fn name(&self) -> &str {
        "csquared"
    }

    fn extensions(&self) -> &[&str] {
        &["c2p"]
    }

    fn compile(&self, compilation: &mut Compilation<'_>) {
        let files = imports::load(compilation);
        let Some(main) = files.last() else { return };
        compilation.check_and_lower(
            &files[..],
            |_, checked| outline::tree(&main.ast, checked),
            check::check,
            // The checker has made a tree of its own, so the files are no longer needed.
            |_, checked, builder| lower::lower(checked, builder),
        );
    }

    fn explanations(&self) -> &str {
        include_str!("explanations.md")
    }

    fn allows_legacy_encoding(&self) -> bool {
        true
    }
}

/// Parses the main file into C²'s own tree. See [`Compilation::of`].
pub fn parse(compilation: &mut Compilation<'_>) -> Option<ast::Program> {
    parse_file(compilation, FileId::MAIN)
}

fn parse_file(compilation: &mut Compilation<'_>, file: FileId) -> Option<ast::Program> {
    compilation.parse(file, |reader, tokens| {
        let mut program = ast::Program::default();
        program.body = grammar::ProgramParser::new().parse(reader, &mut program, tokens).ok()?;
        Some(program)
    })
}
