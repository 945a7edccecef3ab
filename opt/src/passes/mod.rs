//! The passes. Each finds its functions with every block reachable and in reverse postorder, so a
//! definition always comes before its uses, and a jump to an earlier block closes a loop.
//!
//! As a course, they read well in this order:
//!
//! | Topic | Passes |
//! |---|---|
//! | One instruction at a time | `simplify` |
//! | Reachability | `prune`, `dead_code`, `control_flow` |
//! | Facts that flow through a function | `constants`, `value_numbering`, `ranges` |
//! | Loops | `hoist`, `peel`, `loop_globals`, `select` |
//! | Memory | `globals`, `escape`, `unbox` |
//! | Text | `strings`, `characters`, `slices`, `literals` |
//! | Calls | `inline`, `arguments` |
//! | For the engine's sake | `meter`, `split`, `version` |
//!
//! `opt/tests/passes/` has an example of each, and `opt/tests/rules/` shows for each of their
//! rules where it applies and where it must not.

pub(crate) mod arguments;
pub(crate) mod characters;
pub(crate) mod constants;
pub(crate) mod control_flow;
pub(crate) mod dead_code;
pub(crate) mod escape;
pub(crate) mod globals;
pub(crate) mod hoist;
pub(crate) mod inline;
pub(crate) mod literals;
pub(crate) mod loop_globals;
pub(crate) mod meter;
pub(crate) mod peel;
pub(crate) mod prune;
pub(crate) mod ranges;
pub(crate) mod select;
pub(crate) mod simplify;
pub(crate) mod slices;
pub(crate) mod split;
pub(crate) mod strings;
pub(crate) mod unbox;
pub(crate) mod value_numbering;
pub(crate) mod version;

use fourc_common::ir::{Function, Inst, Module};

use crate::analysis::{Effects, Purity};
use crate::edit::Constants;

/// What a pass over one function may know of the rest of the program.
pub(crate) struct Context<'a> {
    /// The module without its functions, which other threads may be changing.
    pub(crate) module: &'a Module,
    pub(crate) effects: &'a Effects,
    /// Compile time matters more than usual.
    pub(crate) is_large_program: bool,
    /// The function at hand may be called often.
    pub(crate) is_hot: bool,
}

impl Context<'_> {
    /// `constants` are those of `function`.
    fn purity(&self, function: &Function, inst: &Inst, constants: &Constants) -> Purity {
        self.effects.purity(function, inst, |value| constants.get(value))
    }
}
