//! Sources, diagnostics, the IR and the front-end kit of fourc.

pub mod source;

pub use source::{FileId, Position, Source, Sources, Span};
