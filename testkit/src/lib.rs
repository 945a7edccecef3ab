//! Generates programs, finds wrong code in any compiler, shrinks it, and grades compilers.
//!
//! - A [`Generator`] makes well-typed programs that end and print what they computed, from a seed
//!   or as the proptest strategy [`program`]. It can also plant one static error in each.
//! - A [`Fuzzer`](fuzz::Fuzzer) compares fourc's engines with each other or with another
//!   compiler, and [`reduce`]s what it finds.
//! - [`cases`] reads test cases, holds the conformance suites, and grades against them.
//!
//! ```
//! use fourc_testkit::{Generator, Language, Setup};
//!
//! let program = Generator::new(Language::Carlos).program(1);
//! let expected = Setup::REFERENCE.run(&program.job());
//! assert_eq!(Setup::default().run(&program.job()), expected);
//! ```

pub mod cases;
mod command;
pub mod fuzz;
mod generate;
mod outcome;
mod outline;
mod parallel;
mod program;
mod random;
mod reduce;
#[doc(hidden)]
pub mod scoring;
mod setup;
#[cfg(not(target_family = "wasm"))]
mod strategy;
mod tree;
mod vocabulary;

pub use fourc::Language;

pub use command::{Command, CommandError};
pub use generate::{Feature, Generator, Mistake};
pub use outcome::{Failure, Job, Outcome, Stage};
pub use program::Program;
pub use reduce::reduce;
pub use setup::{Route, Setup};
#[cfg(not(target_family = "wasm"))]
pub use strategy::{Shrinking, invalid_program, program};
