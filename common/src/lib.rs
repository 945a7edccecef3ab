//! Sources, diagnostics, the IR and the front-end kit of fourc.

pub mod arena;
pub mod diagnostic;
pub mod frontend;
pub mod ir;
pub mod lowering;
pub mod semantics;
pub mod source;
pub mod syntax;

pub use arena::{Arena, Id, Table, left_chain, recurse};
pub use diagnostic::{Code, Diagnostic, Diagnostics, Report};
pub use frontend::{Analysis, Compilation, Frontend, Goal, Options};
pub use source::{FileId, Position, Source, Sources, Span};
