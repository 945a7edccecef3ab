//! The passes, one to a file. Each finds its functions with every block reachable and in reverse
//! postorder, so a definition always comes before its uses.

pub(crate) mod constants;
pub(crate) mod control_flow;
pub(crate) mod dead_code;
pub(crate) mod escape;
pub(crate) mod globals;
pub(crate) mod hoist;
pub(crate) mod inline;
pub(crate) mod loop_globals;
pub(crate) mod meter;
pub(crate) mod peel;
pub(crate) mod prune;
pub(crate) mod ranges;
pub(crate) mod select;
pub(crate) mod simplify;
pub(crate) mod split;
pub(crate) mod unbox;
pub(crate) mod value_numbering;

use fourc_common::ir::Module;

use crate::analysis::Effects;

/// What a pass over one function may know of the rest of the program.
pub(crate) struct Context<'a> {
    /// The module without its functions, which other threads may be changing.
    pub(crate) module: &'a Module,
    pub(crate) effects: &'a Effects,
}
