//! The rules that several languages share, in tables that each dialect picks from.

mod calls;
mod failures;
mod input;
mod loops;
mod statements;
mod tight_loops;
mod types;
mod values;

pub(super) use self::{
    calls::*, failures::*, input::*, loops::*, statements::*, tight_loops::*, types::*, values::*,
};
