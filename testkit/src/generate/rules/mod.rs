//! The rules that several languages share, in tables that each dialect picks from.

mod calls;
mod failures;
mod loops;
mod statements;
mod tight_loops;
mod types;
mod values;

pub(super) use self::{
    calls::*, failures::*, loops::*, statements::*, tight_loops::*, types::*, values::*,
};
