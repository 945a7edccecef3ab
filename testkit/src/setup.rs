//! The ways in which fourc itself can run a program.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fourc::diagnostic::Stage as Phase;
use fourc::{Compiler, Engine, Error, Goal, Limits, OptLevel, Program, Script};

use crate::{Failure, Job, Outcome, Stage};

const LEVELS: [OptLevel; 3] = [OptLevel::O0, OptLevel::O1, OptLevel::O2];

/// The reference's fuel: many times what a generated program needs, for any size.
const BASE_FUEL: u64 = 2_000_000;
const FUEL_PER_BYTE: u64 = 500;

/// How a program gets from its source to the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// Through the front end of its language.
    Direct,
    /// Through the front end that its file's extension and its text suggest.
    Detected,
    /// Written as IR text and read back.
    IrText,
    /// Written as IR in JSON and read back.
    IrJson,
}

/// One way to run a program in this process. The default is that of `fourc run`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Setup {
    engine: Engine,
    level: OptLevel,
    gc_stress: bool,
    route: Route,
    time_limit: Option<Duration>,
    fuelled: bool,
}

impl Default for Setup {
    fn default() -> Setup {
        Setup::new(Engine::default(), OptLevel::O2)
    }
}

impl Setup {
    /// What others are compared with: the interpreter, on IR as the front end made it. It has
    /// enough fuel for any generated program, so it ends even where a reduced one would not.
    pub const REFERENCE: Setup =
        Setup { fuelled: true, ..Setup::new(Engine::Interpreter, OptLevel::O0) };

    /// An engine at a level of optimization, with no limit on time.
    pub const fn new(engine: Engine, level: OptLevel) -> Setup {
        Setup {
            engine,
            level,
            gc_stress: false,
            route: Route::Direct,
            time_limit: None,
            fuelled: false,
        }
    }

    /// Sets whether garbage is collected at every allocation.
    pub fn gc_stress(self, gc_stress: bool) -> Setup {
        Setup { gc_stress, ..self }
    }

    /// Sets how the program gets to the engine.
    pub fn route(self, route: Route) -> Setup {
        Setup { route, ..self }
    }

    /// Stops a program after this long.
    pub fn time_limit(self, limit: Duration) -> Setup {
        Setup { time_limit: Some(limit), ..self }
    }

    /// Compiles and runs a job. A panic of the compiler is an outcome too.
    pub fn run(self, job: &Job) -> Outcome {
        self.run_counting(job).0
    }

    /// Also gives the fuel that the run used, if it had a limit.
    pub(crate) fn run_counting(self, job: &Job) -> (Outcome, u64) {
        self.compile(job)
            .map_or_else(|refusal| (refusal, 0), |compiled| self.execute(&compiled, job))
    }

    /// Native code at each level, without and with collector stress.
    pub(crate) fn all_native() -> impl Iterator<Item = Setup> {
        let both = |level| {
            [false, true].map(|stress| Setup::new(Engine::default(), level).gc_stress(stress))
        };
        LEVELS.into_iter().flat_map(both)
    }

    /// The outcomes of [`all_native`](Self::all_native), with one compilation for each level.
    /// Unless `may_stress`, the runs that would be under stress are ordinary ones.
    pub(crate) fn run_all_native(job: &Job, may_stress: bool) -> impl Iterator<Item = Outcome> {
        let mut latest = None;
        Setup::all_native().map(move |setup| {
            latest.take_if(|_| !setup.gc_stress);
            match latest.get_or_insert_with(|| setup.compile(job)) {
                Ok(compiled) => {
                    setup.gc_stress(setup.gc_stress && may_stress).execute(compiled, job).0
                }
                Err(refusal) => refusal.clone(),
            }
        })
    }

    /// Gives the program, and whether the front end warned.
    fn compile(self, job: &Job) -> Result<(Program, bool), Outcome> {
        let compiler = compiler(job).engine(self.engine).opt_level(self.level);
        let compiler = compiler.metered(self.fuelled || self.time_limit.is_some());
        let compiled = guarded(|| {
            let script = Script::file(job.file_name(), job.source.as_bytes());
            let script =
                if self.route == Route::Detected { script } else { script.language(job.language) };
            let (module, warnings) =
                compiler.analyze(&script, Goal::Ir)?.into_ir().map_err(Error::Refused)?;
            let program = match self.route {
                Route::IrText => {
                    compiler.compile(&Script::new(fourc::Language::Ir, module.to_text()))
                }
                Route::IrJson => {
                    compiler.compile(&Script::new(fourc::Language::Ir, module.to_json()))
                }
                Route::Direct | Route::Detected => compiler.compile_ir(module),
            };
            Ok((program?, !warnings.is_empty()))
        });
        compiled.map_err(|error| Outcome { error: Some(error), ..Outcome::default() })
    }

    fn execute(self, (program, warned): &(Program, bool), job: &Job) -> (Outcome, u64) {
        let fuel = self.fuelled.then(|| BASE_FUEL + FUEL_PER_BYTE * job.source.len() as u64);
        let limits = fuel.into_iter().fold(Limits::new().memory(1 << 30), Limits::fuel);
        let limits = self.time_limit.into_iter().fold(limits, Limits::timeout);
        let mut instance = program.instance();
        instance.set_input(job.stdin.as_bytes()).set_gc_stress(self.gc_stress).set_seed(0);
        let result = guarded(|| instance.set_limits(limits)?.run());
        let status = *result.as_ref().unwrap_or(&0);
        let stdout = instance.take_output();
        (Outcome { stdout, status, error: result.err(), warned: *warned }, instance.fuel_used())
    }
}

/// A compiler that can import the job's files and no others.
fn compiler(job: &Job) -> Compiler {
    let files = job.files.clone();
    let main = (job.file_name(), job.source.clone());
    Compiler::new().exports(false).loader(move |path: &str| {
        let text = files.get(path).or((path == main.0).then_some(&main.1));
        text.map(|text| text.clone().into_bytes()).ok_or_else(|| "there is no such file".to_owned())
    })
}

/// Whether the checker finds an error in a job.
pub(crate) fn is_refused(job: &Job) -> bool {
    let script = Script::new(job.language, job.source.as_str());
    guarded(|| Ok(compiler(job).analyze(&script, Goal::Check)?.diagnostics().has_errors()))
        == Ok(true)
}

fn guarded<T>(work: impl FnOnce() -> fourc::Result<T>) -> Result<T, Failure> {
    let internal =
        |cause: String| Failure { stage: Stage::Internal, kind: Some(cause), line: None };
    let result = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        internal(format!("panic: {}", message.unwrap_or("no message")))
    });
    result?.map_err(|error| {
        let diagnostics = error.diagnostics().unwrap_or_default();
        let Some(first) = diagnostics.errors().next() else { return internal(error.to_string()) };
        let code = first.diagnostic().code();
        let stage = match code.stage() {
            Phase::Syntax => Stage::Syntax,
            Phase::Runtime => Stage::Runtime,
            _ => Stage::Semantic,
        };
        Failure { stage, kind: code.kind().map(str::to_owned), line: Some(first.position().line) }
    })
}

impl fmt::Display for Setup {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let engine =
            if self.engine == Engine::Interpreter { "the interpreter" } else { "native code" };
        let stress = if self.gc_stress { " under collector stress" } else { "" };
        write!(formatter, "{engine} at -{:?}{stress}", self.level)
    }
}
