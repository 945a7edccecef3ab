//! A module made ready to run.

use std::sync::Arc;

use fourc_common::ir::{Module, VerifyError, verify};
use fourc_opt::OptLevel;

use crate::heap::{MAX_FIELDS, Word};
use crate::image::{Image, Place};
use crate::interpreter;
use crate::room::Rooms;

/// What runs a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Machine code, made by Cranelift. The default, where the `native` feature is on.
    #[cfg(feature = "native")]
    #[default]
    Native,
    /// The reference interpreter: slower, but it runs anywhere and can count instructions.
    #[cfg_attr(not(feature = "native"), default)]
    Interpreter,
}

/// How a module is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// What runs it.
    pub engine: Engine,
    /// How hard it is optimized.
    pub level: OptLevel,
    /// Whether it counts fuel and call depth, and polls for a timeout and for cancellation.
    pub metered: bool,
    /// Whether it tests, as it runs, all that the compiler proved in order to leave out a check,
    /// and verifies the heap after each collection. A proof that is false is a bug in fourc, and
    /// makes the call panic. This is slow, and is for testing fourc itself.
    pub checks_proofs: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            engine: Engine::default(),
            level: OptLevel::default(),
            metered: true,
            checks_proofs: false,
        }
    }
}

/// Why a module cannot be run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildError {
    /// The verifier refused it.
    Invalid(VerifyError),
    /// Machine code could not be made, for the reason given.
    Backend(String),
}

impl std::fmt::Display for BuildError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            BuildError::Invalid(error) => write!(f, "the IR is not valid: {error}"),
            BuildError::Backend(reason) => write!(f, "cannot make machine code: {reason}"),
        }
    }
}

impl std::error::Error for BuildError {}

/// Verified, optimized and compiled code. Clones share it, and the last one frees it.
#[derive(Clone, Debug)]
pub struct Executable(pub(crate) Arc<Compiled>);

#[derive(Debug)]
pub(crate) struct Compiled {
    pub(crate) image: Arc<Image>,
    pub(crate) settings: Settings,
    pub(crate) rooms: Rooms,
    pub(crate) decoded: interpreter::Decoded,
    #[cfg(feature = "native")]
    pub(crate) code: Option<crate::native::Code>,
}

impl Compiled {
    /// Runs the interpreter, where its host functions have the room that they are promised.
    #[inline]
    pub(crate) fn with_host_room<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.image.module.imports.is_empty() { work() } else { self.rooms.run(work) }
    }
}

impl Executable {
    /// Verifies, meters, optimizes and compiles a module.
    pub fn new(module: Module, settings: Settings) -> Result<Executable, BuildError> {
        let mut image = prepare(module, settings)?;
        #[cfg(feature = "native")]
        let mut code = None;
        match settings.engine {
            #[cfg(feature = "native")]
            Engine::Native => code = Some(crate::native::Code::new(&mut image, settings)?),
            Engine::Interpreter => link_for_interpreter(&mut image),
        }
        Ok(Executable(Arc::new(Compiled {
            image: Arc::new(image),
            settings,
            rooms: Rooms::default(),
            decoded: interpreter::Decoded::default(),
            #[cfg(feature = "native")]
            code,
        })))
    }

    /// The IR that runs: metered, optimized, and without its unreachable functions.
    #[inline]
    pub fn module(&self) -> &Module {
        &self.0.image.module
    }

    /// How it was compiled.
    pub fn settings(&self) -> Settings {
        self.0.settings
    }

    /// The frames in a snapshot that this program's engine took, innermost first.
    pub(crate) fn places<'a>(
        &'a self,
        snapshot: &'a [Word],
    ) -> Box<dyn Iterator<Item = Place> + 'a> {
        #[cfg(feature = "native")]
        if let Some(code) = &self.0.code {
            return Box::new(code.places(snapshot));
        }
        Box::new(interpreter::places(self.module(), snapshot))
    }
}

/// Everything before code generation.
pub(crate) fn prepare(mut module: Module, settings: Settings) -> Result<Image, BuildError> {
    verify(&module).map_err(BuildError::Invalid)?;
    fourc_opt::prune(&mut module);
    if settings.metered {
        fourc_opt::meter(&mut module);
    }
    if settings.engine != Engine::Interpreter {
        fourc_opt::split(&mut module);
    }
    fourc_opt::optimize(&mut module, settings.level);
    if settings.engine != Engine::Interpreter && settings.level == OptLevel::O2 {
        fourc_opt::version(&mut module);
    }
    // Memory safety must not rest on the passes being right.
    verify(&module).map_err(BuildError::Invalid)?;
    require_fields_to_fit(&module)?;
    Ok(Image::new(module))
}

fn require_fields_to_fit(module: &Module) -> Result<(), BuildError> {
    let structs = module.types.iter().filter_map(|(ty, _)| module.types.fields(ty));
    let captures = module.functions.iter().map(|function| function.params.len());
    if structs.map(<[_]>::len).chain(captures).any(|count| count > MAX_FIELDS) {
        let reason =
            format!("a struct or function has more than {MAX_FIELDS} fields or parameters");
        return Err(BuildError::Backend(reason));
    }
    Ok(())
}

/// Tells closures and the runtime what the interpreter takes for a function's code.
fn link_for_interpreter(image: &mut Image) {
    image.constants.set_code(interpreter::code_of);
    for id in image.module.function_ids() {
        image.closure_functions.insert(interpreter::code_of(id), id);
    }
}
