//! One module for each command: its arguments, and a `run` that gives the exit status.

pub(crate) mod check;
pub(crate) mod completions;
pub(crate) mod emit;
pub(crate) mod explain;
pub(crate) mod explore;
pub(crate) mod fuzz;
pub(crate) mod generate;
pub(crate) mod opt;
pub(crate) mod reduce;
pub(crate) mod run;
pub(crate) mod score;
pub(crate) mod test;
