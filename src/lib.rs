//! Embed Carlos, Chimera, Carthage and C² scripts in a Rust program, and run them as native code.
//!
//! # Run a script
//!
//! Compile once into a [`Program`], and make any number of [`Instance`]s of it. For a one-off
//! there is also [`run`].
//!
//! ```
//! let program = fourc::compile(fourc::Language::Carlos, "print(2 ** 100);")?;
//! let mut instance = program.instance();
//! instance.run()?;
//! assert_eq!(instance.take_output(), "1267650600228229401496703205376\n");
//! # Ok::<(), fourc::Error>(())
//! ```
//!
//! # Call in, and call out
//!
//! A [`Compiler`] holds the host's functions. Numbers, booleans, strings, `Option`, `Vec` and maps
//! cross directly, and structs and enums that derive [`Data`]. [`Program::function`] gives a typed handle.
//!
//! ```
//! use fourc::{Compiler, Language, Script};
//!
//! let source = "
//!     func total(items: [string]) -> int {
//!         let sum = 0
//!         for (item in items) { sum += price(item) }
//!         return sum
//!     }";
//! let compiler = Compiler::new().function("price", |item: String| item.len() as i32 * 100);
//! let mut instance = compiler.compile(&Script::new(Language::CSquared, source))?.instance();
//! assert_eq!(instance.call::<i32>("total", (vec!["tea", "milk"],))?, 700);
//! # Ok::<(), fourc::Error>(())
//! ```
//!
//! # In an application
//!
//! | To | See |
//! |---|---|
//! | lend your state to a call | [`HostState`](trait@HostState) |
//! | let scripts hold your objects | [`HostType`](trait@HostType), [`Handle`], [`#[fourc::api]`](api) |
//! | keep a script's closure, and call it | [`Callback`], [`WithCaller`] |
//! | let a script wait, or run it a slice at a time | [`Task`], [`Wait`] |
//! | use async | [`Compiler::async_function`], [`Instance::call_async`] |
//! | throw what a script can catch | [`Throw`] |
//! | reach globals, and load a new version | [`Instance::global`], [`Instance::reload`] |
//! | tell script authors what there is | [`Compiler::describe`] |
//!
//! # Scripts that you don't trust
//!
//! A script reaches nothing that the host did not hand in, and its memory is bounded. Give it
//! [`Limits`] on fuel or time too; an instance stays usable after any [`Error`].
//!
//! ```
//! use fourc::{ErrorKind, Language, Limits};
//!
//! let mut instance = fourc::compile(Language::Carlos, "print(9 ** 9 ** 9);")?.instance();
//! instance.set_limits(Limits::new().fuel(1_000_000).memory(16 << 20))?;
//! assert_eq!(instance.run().unwrap_err().kind(), Some(ErrorKind::OutOfMemory));
//! # Ok::<(), fourc::Error>(())
//! ```
//!
//! # Only a front end
//!
//! [`Compiler::analyze`] gives tokens, a syntax tree with a [visitor](frontend::Visitor), types,
//! diagnostics and [IR](ir), which the passes of [`opt`] work on. To leave Cranelift out of the
//! build, use `default-features = false` and name the languages that you want as features:
//! `carlos`, `chimera`, `carthage`, `csquared`. A [`Frontend`] of your own gets both engines.
//!
//! ```
//! use fourc::{Compiler, Goal, Script};
//!
//! let script = Script::file("hello.carlos", "print(greeting);");
//! let analysis = Compiler::new().analyze(&script, Goal::Everything)?;
//! assert_eq!(analysis.tokens().unwrap().len(), 5);
//! assert!(analysis.diagnostics().to_string().starts_with("hello.carlos:1:7: error"));
//! # Ok::<(), fourc::Error>(())
//! ```

mod caller;
mod compiler;
mod convert;
mod error;
mod fit;
mod function;
mod globals;
mod host;
mod instance;
mod ir_frontend;
mod language;
mod link;
mod object;
mod program;
mod script;
mod task;

#[cfg(feature = "carlos")]
pub use fourc_carlos as carlos;
#[cfg(feature = "carthage")]
pub use fourc_carthage as carthage;
#[cfg(feature = "chimera")]
pub use fourc_chimera as chimera;
pub use fourc_common::frontend::{Analysis, Frontend, Goal, Loader, Shape};
pub use fourc_common::ir::ErrorKind;
pub use fourc_common::{Diagnostics, Position, Report, Span, diagnostic, frontend, ir, source};
#[cfg(feature = "csquared")]
pub use fourc_csquared as csquared;
pub use fourc_derive::{Data, HostState, HostType, api};
pub use fourc_engine::{
    BigInt, CancelHandle, Collection, CollectionKind, Engine, HostError, HostObject, Limits, Loss,
    Profile, ScriptFunction, Value,
};
#[cfg(feature = "native")]
pub use fourc_engine::{Listing, ListingLine};
pub use fourc_opt as opt;
pub use fourc_opt::OptLevel;

pub use crate::caller::{AsCaller, Caller, HostState};
pub use crate::compiler::{Api, Compiler};
pub use crate::convert::{Arguments, FromScript, IntoScript, ScriptType, Serde};
pub use crate::error::{Error, Result, RuntimeError};
pub use crate::function::{Callback, Function};
pub use crate::globals::Reloaded;
pub use crate::host::{
    Answer, AsyncHostFn, HostFn, HostResult, Parameter, Reply, StatefulHostFn, Throw, Wait,
    WithCaller,
};
pub use crate::instance::Instance;
pub use crate::language::Language;
pub use crate::object::{Handle, HostType};
pub use crate::program::{Program, Signature};
pub use crate::script::Script;
pub use crate::task::{Progress, Task};

/// What the code that the macros write needs. It may change in any release.
#[doc(hidden)]
pub mod __derived {
    pub use fourc_engine::Lent;

    pub use crate::convert::data::{Fields, enum_shape, member_number, struct_shape};
    pub use crate::host::{Role, lent_object, lent_object_mut, lent_state};
    pub use crate::object::{new_object, object_shape};
}

/// Compiles source text with the default [`Compiler`].
pub fn compile(language: Language, source: &str) -> Result<Program> {
    Compiler::new().compile(&Script::new(language, source))
}

/// Compiles and runs source text under the default [`Limits`], and gives what it printed.
///
/// ```
/// let output = fourc::run(fourc::Language::Chimera, "program WrInt(6 * 7); end;")?;
/// assert_eq!(output, "42");
/// # Ok::<(), fourc::Error>(())
/// ```
pub fn run(language: Language, source: &str) -> Result<String> {
    let mut instance = compile(language, source)?.instance();
    instance.run()?;
    Ok(instance.take_output())
}
