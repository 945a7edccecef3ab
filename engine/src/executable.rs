//! A module made ready to run.

use std::sync::Arc;

use fourc_common::ir::{Module, Op, VerifyError, verify};
use fourc_opt::OptLevel;

use crate::runtime::Image;
use crate::runtime::constants::Constants;
use crate::runtime::layout::Layouts;
use crate::runtime::object::Word;

/// What runs a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Machine code, made by Cranelift. The default, where the `native` feature is on.
    #[cfg(feature = "native")]
    #[default]
    Native,
    /// The reference interpreter: slow, and the statement of what the IR means.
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
}

impl Default for Settings {
    fn default() -> Self {
        Settings { engine: Engine::default(), level: OptLevel::default(), metered: true }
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
    pub(crate) image: Image,
    pub(crate) settings: Settings,
    #[cfg(feature = "native")]
    pub(crate) code: Option<crate::native::Code>,
}

impl Executable {
    /// Verifies, meters, optimizes and compiles a module.
    pub fn new(module: Module, settings: Settings) -> Result<Executable, BuildError> {
        let mut image = prepare(module, settings)?;
        #[cfg(feature = "native")]
        if settings.engine == Engine::Native {
            let code = Some(crate::native::Code::new(&mut image, settings)?);
            return Ok(Executable(Arc::new(Compiled { image, settings, code })));
        }
        image.constants.set_code(|id| id.index() as Word);
        let closures = image.module.functions.iter().flat_map(|function| function.insts());
        let closures = closures.filter(|inst| !matches!(inst.op, Op::Call(_)));
        let functions = closures.filter_map(|inst| inst.op.function());
        image.closure_functions = functions.map(|id| (id.index() as Word, id)).collect();
        Ok(Executable(Arc::new(Compiled {
            image,
            settings,
            #[cfg(feature = "native")]
            code: None,
        })))
    }

    /// The IR that runs: metered, optimized, and without its unreachable functions.
    pub fn module(&self) -> &Module {
        &self.0.image.module
    }

    /// How it was compiled.
    pub fn settings(&self) -> Settings {
        self.0.settings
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
    // Memory safety rests on the verifier alone, not on the optimizer being right.
    verify(&module).map_err(BuildError::Invalid)?;
    let (layouts, constants) = (Layouts::new(&module), Constants::new(&module));
    let is_reference = |&index: &usize| layouts.is_reference(module.globals[index].ty);
    let reference_globals = (0..module.globals.len()).filter(is_reference).collect();
    Ok(Image {
        module,
        layouts,
        constants,
        reference_globals,
        closure_functions: Default::default(),
    })
}
