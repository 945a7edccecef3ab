//! The Carlos front ends of fourc.
//!
//! [`Carlos`] is today's edition, with unbounded integers, closures and optionals.
//! [`ClassicCarlos`] is the earlier, C-like one. Both use the extension `.carlos`, and
//! [`AnyCarlos`] tells them apart by their tokens.
//!
//! ```
//! use fourc_common::{Analysis, Goal, Options};
//!
//! for source in ["let n = 2 ** 100; print(n);", "int n = 1 << 10; print n;"] {
//!     let options = Options::default();
//!     let analysis = Analysis::new(&fourc_carlos::AnyCarlos, "a.carlos", source.as_bytes(), &options, Goal::Ir);
//!     assert!(analysis.ir().is_some());
//! }
//! ```

pub mod ast;
mod check;
pub mod classic;
mod edition;
mod filter;
mod library;
mod literal;
mod lower;
mod mistakes;
mod operator;
mod outline;

mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar
);

pub use classic::ClassicCarlos;
pub use edition::AnyCarlos;
use fourc_common::{Compilation, FileId, Frontend};

/// The current edition. It claims no extension, which is left to [`AnyCarlos`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Carlos;

impl Frontend for Carlos {
    fn name(&self) -> &str {
        "carlos"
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

/// Parses the main file into the current edition's own tree. See [`Compilation::of`].
pub fn parse(compilation: &mut Compilation<'_>) -> Option<ast::Program> {
    compilation.parse(FileId::MAIN, |reader, tokens| {
        grammar::ProgramParser::new().parse(reader, &mut ast::Nodes::default(), tokens).ok()
    })
}
