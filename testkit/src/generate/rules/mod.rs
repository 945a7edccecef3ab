//! The rules that several languages share, in tables that each dialect picks from.

mod calls;
mod failures;
mod loops;
mod statements;
mod types;
mod values;

pub(super) use self::{calls::*, failures::*, loops::*, statements::*, types::*, values::*};
