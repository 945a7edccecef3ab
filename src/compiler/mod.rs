//! The settings that scripts are compiled with.

mod offer;

use std::sync::Arc;

use fourc_common::diagnostic::enumerate;
use fourc_common::frontend::Options;
use fourc_engine::{Executable, Settings};

pub use self::offer::Api;
use crate::host::Catalog;
use crate::ir::Module;
use crate::language::FRONTENDS;
use crate::{
    Analysis, Diagnostics, Engine, Error, Frontend, Goal, Loader, OptLevel, Program, Result,
    Script, link,
};

/// Turns scripts into [`Program`]s. It holds the host's functions, loader and front ends.
///
/// ```
/// use fourc::{Compiler, Language, Script};
///
/// let compiler = Compiler::new().function("double", |n: i32| n * 2);
/// let script = Script::new(Language::Chimera, "program WrInt(double(21)); end;");
/// let mut instance = compiler.compile(&script)?.instance();
/// instance.run()?;
/// assert_eq!(instance.take_output(), "42");
/// # Ok::<(), fourc::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Compiler {
    settings: Settings,
    options: Options,
    catalog: Catalog,
    frontends: Vec<Arc<dyn Frontend>>,
    exports: bool,
}

impl Default for Compiler {
    fn default() -> Self {
        Compiler {
            settings: Settings::default(),
            options: Options::default(),
            catalog: Catalog::default(),
            frontends: Vec::new(),
            exports: true,
        }
    }
}

impl std::fmt::Debug for Compiler {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compiler")
            .field("settings", &self.settings)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

/// Settings.
impl Compiler {
    /// Fully optimized and metered native code, with no host function and no imports.
    pub fn new() -> Compiler {
        Compiler::default()
    }

    /// Chooses what runs the programs.
    pub fn engine(mut self, engine: Engine) -> Compiler {
        self.settings.engine = engine;
        self
    }

    /// Chooses how hard programs are optimized.
    pub fn opt_level(mut self, level: OptLevel) -> Compiler {
        self.settings.level = level;
        self
    }

    /// Whether programs can obey fuel, a timeout, a call depth and cancellation. Turning this off
    /// makes trusted scripts a little faster.
    pub fn metered(mut self, metered: bool) -> Compiler {
        self.settings.metered = metered;
        self
    }

    /// Whether programs test, as they run, all that the compiler proved in order to leave out a
    /// check, and verify their heap after each collection. A proof that is false is a bug in fourc,
    /// and makes the call panic. This is slow, and is for testing fourc itself.
    pub fn check_proofs(mut self, checks_proofs: bool) -> Compiler {
        self.settings.checks_proofs = checks_proofs;
        self
    }

    /// Whether the host can call a script's top-level functions. Turning this off makes compiling
    /// quicker, since only what a [run](crate::Instance::run) can reach is compiled.
    pub fn exports(mut self, exports: bool) -> Compiler {
        self.exports = exports;
        self
    }

    /// Whether the host can [read](crate::Instance::global) and write a script's globals, and
    /// [reload](crate::Instance::reload) it. This is off by default, because the optimizer can then
    /// assume nothing of any variable at the top of a script.
    pub fn expose_globals(mut self, exposes_globals: bool) -> Compiler {
        self.options.exposes_globals = exposes_globals;
        self
    }

    /// The most bytes that one source file may have; 64 MB by default.
    pub fn max_source_size(mut self, bytes: usize) -> Compiler {
        self.options.max_source_size = bytes;
        self
    }

    /// How deeply brackets, blocks, prefix operators, types and imports may nest; 1,000 by default.
    pub fn max_nesting(mut self, levels: usize) -> Compiler {
        self.options.max_nesting = levels;
        self
    }

    /// Supplies the files that scripts import. Without a loader every import is an error.
    pub fn loader(mut self, loader: impl Loader + 'static) -> Compiler {
        self.options.loader = Some(Arc::new(loader));
        self
    }

    /// Adds a language. It takes precedence over a built-in one of the same name or extension.
    pub fn frontend(mut self, frontend: impl Frontend + 'static) -> Compiler {
        self.frontends.insert(0, Arc::new(frontend));
        self
    }
}

/// Work.
impl Compiler {
    /// Checks, optimizes and compiles a script.
    pub fn compile(&self, script: &Script) -> Result<Program> {
        let (module, warnings) =
            self.analyze(script, Goal::Ir)?.into_ir().map_err(Error::Refused)?;
        self.build(module, warnings)
    }

    /// Verifies, optimizes and compiles a module of IR.
    pub fn compile_ir(&self, module: Module) -> Result<Program> {
        self.build(module, Diagnostics::default())
    }

    /// Compiles a module of IR to machine code, and gives each function as text instead.
    #[cfg(feature = "native")]
    pub fn listing(&self, mut module: Module) -> Result<Vec<crate::Listing>> {
        self.choose_exports(&mut module);
        Ok(fourc_engine::listing(module, self.settings)?)
    }

    /// Runs only the front end. Mistakes in the source are part of the answer, not an `Err`.
    ///
    /// ```
    /// use fourc::{Compiler, Goal, Language, Position, Script};
    ///
    /// let script = Script::new(Language::Chimera, "var n: integer;\nprogram n := 1; end;");
    /// let analysis = Compiler::new().analyze(&script, Goal::Everything)?;
    /// let name = analysis.node_at(Position { line: 2, column: 9 }).unwrap();
    /// assert_eq!(name.ty.as_deref(), Some("integer"));
    /// assert_eq!(name.definition.unwrap().start, 4);
    /// # Ok::<(), fourc::Error>(())
    /// ```
    pub fn analyze(&self, script: &Script, goal: Goal) -> Result<Analysis> {
        let mut options = self.options.clone();
        options.set_host(self.describe()?);
        Ok(Analysis::new(self.frontend_for(script)?, script.name(), &script.bytes, &options, goal))
    }

    /// Every front end, in the order in which they are tried.
    pub fn frontends(&self) -> impl Iterator<Item = &dyn Frontend> {
        self.frontends.iter().map(|frontend| &**frontend).chain(FRONTENDS.iter().copied())
    }

    fn frontend_for(&self, script: &Script) -> Result<&dyn Frontend> {
        if let Some(name) = &script.language {
            let unknown = || Error::UnknownLanguage(format!("there is no front end for `{name}`"));
            return self.frontends().find(|frontend| frontend.name() == name).ok_or_else(unknown);
        }
        let extension = script.name().rsplit_once('.').map_or("", |(_, extension)| extension);
        let mut known = Vec::new();
        for frontend in self.frontends() {
            for claimed in frontend.extensions() {
                if claimed.eq_ignore_ascii_case(extension) {
                    return Ok(frontend);
                }
                known.push(format!(".{claimed}"));
            }
        }
        let name = script.name();
        let known = enumerate(&known, "or");
        Err(Error::UnknownLanguage(format!(
            "cannot tell the language of {name}: it does not end in {known}"
        )))
    }

    fn build(&self, mut module: Module, warnings: Diagnostics) -> Result<Program> {
        let host_functions = link::link_imports(&mut module, &self.catalog)?;
        self.choose_exports(&mut module);
        link::add_invokers(&mut module);
        let executable = Executable::new(module, self.settings)?;
        Ok(Program::new(executable, host_functions, warnings, self.options.exposes_globals))
    }

    fn choose_exports(&self, module: &mut Module) {
        if !self.exports {
            module.exports.clear();
        }
    }
}
