//! The intermediate representation that every language lowers into.
//!
//! A [`Module`] holds functions in typed SSA form with block parameters. Make one with a
//! [`Builder`], or [`read`] it from its text or JSON form; [`verify`] says whether it is well
//! formed. IR that passes the verifier is memory-safe on every engine.

mod builder;
mod cfg;
mod dominators;
mod error_kind;
mod form;
mod function;
mod maths;
mod module;
mod op;
pub mod scalar;
mod ssa;
mod style;
mod types;
mod typing;
mod verify;

pub use builder::Builder;
pub use cfg::Cfg;
pub use dominators::Dominators;
pub use error_kind::ErrorKind;
pub use form::{JSON_SCHEMA, ReadError, read};
pub use function::{Args, Block, BlockId, Function, InlinedCall, Inst, Origin, Target, Value};
pub use module::{
    Export, ExposedGlobal, FuncId, Global, GlobalId, Import, ImportId, Module, TextId, shown_name,
};
pub use op::Op;
#[doc(hidden)]
pub use op::OpKind;
pub use ssa::{Variable, Variables};
pub use style::{FloatStyle, ObjectStyle, Style};
pub use types::{EnumDef, Field, IntType, StructDef, Type, TypeKind, Types};
pub use verify::{VerifyError, verify};

/// Declares a dense `u32` index into one of the IR's tables.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The id of the table's entry at `index`.
            #[inline]
            pub const fn from_index(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position in the table.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
use index_type;
