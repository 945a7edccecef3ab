//! What every lowering needs on top of the IR builder: structured control flow with [`Emit`], and
//! somewhere for each variable to live with [`Places`].

mod emit;
mod host;
mod place;
mod places;

pub use emit::Emit;
pub use place::{Place, TopLevel};
pub use places::{Literal, Outside, Places, Storage};
