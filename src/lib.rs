//! Embed Carlos, Chimera, Carthage and C² scripts in a Rust program, and run them as native code.

mod compiler;
mod convert;
mod error;
mod host;
mod instance;
mod ir_frontend;
mod language;
mod program;
mod script;
mod through_serde;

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
pub use fourc_engine::{CancelHandle, Engine, HostError, Limits, Profile, Value};
#[cfg(feature = "native")]
pub use fourc_engine::{Listing, ListingLine};
pub use fourc_opt as opt;
pub use fourc_opt::OptLevel;

pub use crate::compiler::Compiler;
pub use crate::convert::{Arguments, FromScript, IntoScript, ScriptType};
pub use crate::error::{Error, Result, RuntimeError};
pub use crate::host::{HostFn, HostResult, StatefulHostFn};
pub use crate::instance::Instance;
pub use crate::language::Language;
pub use crate::program::{Function, Program};
pub use crate::script::Script;
pub use crate::through_serde::Serde;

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
