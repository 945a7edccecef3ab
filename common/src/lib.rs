//! Sources, diagnostics, the IR and the front-end kit of fourc.
//!
//! - To read what a front end found, use [`Analysis`] and the rest of [`frontend`], with
//!   [`diagnostic`] and [`source`].
//! - To write a pass or a back end, use [`ir`].
//! - To write a front end, implement [`Frontend`]. Use [`syntax`] to parse, [`arena`] for the tree,
//!   [`semantics`] to check it and [`lowering`] to make IR.
//!
//! Everything in these pages is for users, and keeps working in later releases. What is marked
//! `#[doc(hidden)]` in the source is only for fourc's own crates, and may change: the exhaustive
//! twin of [`ir::Op`], the parser tables that `fourc-grammar` fills in, and a few helpers.

pub mod arena;
pub mod diagnostic;
pub mod frontend;
pub mod ir;
pub mod lowering;
pub mod semantics;
pub mod source;
pub mod syntax;

pub use arena::{Arena, Id, Table, left_chain, left_to_right, recurse};
pub use diagnostic::{Code, Diagnostic, Diagnostics, Report};
pub use frontend::{Analysis, Compilation, Frontend, Goal, Options};
pub use source::{FileId, Position, Source, Sources, Span};
