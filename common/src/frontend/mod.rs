//! What a language implements, and what a tool gets from it.

mod compilation;
mod decode;
mod host;
mod host_api;
mod host_json;
mod options;
mod references;
mod tree;

use serde::Serialize;

pub use compilation::Compilation;
pub use host::{HostFunction, Layer, Shape};
pub use host_api::{Definition, HostApi, HostConstant, HostMember, Literal, MemberKind, Part};
#[doc(hidden)]
pub use host_api::{ENTER_HOOK, LEAVE_HOOK, THROWN_IMPORT, TRY_PREFIX};
pub use host_json::DescriptionError;
pub use options::{Loader, Options};
pub use references::{References, Use};
pub use tree::{Node, Outline, Tree, Visitor};

use crate::ir::Module;
pub use crate::syntax::TokenClass;
use crate::{Diagnostics, FileId, Position, Sources, Span};

/// One language, from source to IR.
pub trait Frontend: Send + Sync {
    /// The name that chooses this language, in lower case.
    fn name(&self) -> &str;

    /// The extensions of its files, in lower case and without the dot.
    fn extensions(&self) -> &[&str];

    /// Takes the compilation's main file as far as it can go, and reports what is wrong with it.
    fn compile(&self, compilation: &mut Compilation<'_>);

    /// Markdown that [`Explanation::read_all`](crate::diagnostic::Explanation::read_all) reads: the
    /// language's own codes, and its examples for the shared ones.
    fn explanations(&self) -> &str {
        ""
    }

    /// Whether Windows-1252 is a proper encoding for this language, and so needs no warning.
    fn allows_legacy_encoding(&self) -> bool {
        false
    }
}

/// How much of a front end's work is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Only the diagnostics.
    Check,
    /// The diagnostics and the IR.
    Ir,
    /// The tokens, the trees and the references as well.
    Everything,
}

/// One token of any language.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Token {
    /// The language's name for it.
    pub kind: String,
    /// What sort of token it is.
    pub class: TokenClass,
    /// Its source.
    pub span: Span,
}

/// The stages that a program reached, of those that the [`Goal`] asked for.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    sources: Sources,
    diagnostics: Diagnostics,
    tokens: Option<Vec<Token>>,
    tree: Option<Tree>,
    typed_tree: Option<Tree>,
    references: Option<References>,
    ir: Option<Module>,
}

impl Analysis {
    /// Runs a front end on the bytes of a file called `name`.
    pub fn new(
        frontend: &dyn Frontend,
        name: &str,
        bytes: &[u8],
        options: &Options,
        goal: Goal,
    ) -> Analysis {
        let mut compilation = Compilation::new(options, goal, frontend.allows_legacy_encoding());
        if compilation.add_file(name, bytes).is_some() {
            frontend.compile(&mut compilation);
        }
        compilation.finish()
    }

    /// The main file and those that it imports.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The errors and warnings.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The tokens of the main file, comments included.
    pub fn tokens(&self) -> Option<&[Token]> {
        self.tokens.as_deref()
    }

    /// The syntax tree. After a syntax error it is the tree of the mended program.
    pub fn tree(&self) -> Option<&Tree> {
        self.tree.as_ref()
    }

    /// The syntax tree with types, and with each name's definition.
    pub fn typed_tree(&self) -> Option<&Tree> {
        self.typed_tree.as_ref()
    }

    /// Every declaration and use of a name. After a syntax error, those of the mended program.
    ///
    /// ```
    /// # use fourc_common::{Analysis, FileId, Span};
    /// /// What an editor changes to rename the name at an offset.
    /// fn to_rename(analysis: &Analysis, offset: u32) -> Option<Vec<Span>> {
    ///     let references = analysis.references()?;
    ///     let declaration = references.declaration_at(FileId::MAIN, offset)?;
    ///     Some(references.uses_of(declaration).chain([declaration]).collect())
    /// }
    /// ```
    pub fn references(&self) -> Option<&References> {
        self.references.as_ref()
    }

    /// The IR of a program without errors.
    pub fn ir(&self) -> Option<&Module> {
        self.ir.as_ref()
    }

    /// The IR and the warnings, or else all the diagnostics.
    pub fn into_ir(self) -> Result<(Module, Diagnostics), Diagnostics> {
        match self.ir {
            Some(module) => Ok((module, self.diagnostics)),
            None => Err(self.diagnostics),
        }
    }

    /// The innermost node of the typed tree at a position in the main file. For a name, that gives
    /// its type and its definition.
    pub fn node_at(&self, position: Position) -> Option<&Node> {
        let offset = self.sources.get(FileId::MAIN)?.offset(position)? as usize;
        self.typed_tree()?.node_at(Span::new(FileId::MAIN, offset, offset + 1))
    }
}
