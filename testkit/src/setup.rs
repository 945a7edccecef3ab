//! The ways in which fourc itself can run a program.

use std::any::Any;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fourc::diagnostic::Stage as Phase;
use fourc::{Analysis, Compiler, Engine, Error, Goal, Language, Limits, OptLevel, Program, Script};

use crate::{Failure, Job, Outcome, Stage};

const LEVELS: [OptLevel; 3] = [OptLevel::O0, OptLevel::O1, OptLevel::O2];

/// The reference's fuel: many times what a generated program needs, for any size.
const BASE_FUEL: u64 = 2_000_000;
const FUEL_PER_BYTE: u64 = 500;
const MEMORY: usize = 1 << 30;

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
    check_proofs: bool,
    route: Route,
    time_limit: Option<Duration>,
    fuelled: bool,
    more_fuel: u64,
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
            check_proofs: false,
            route: Route::Direct,
            time_limit: None,
            fuelled: false,
            more_fuel: 0,
        }
    }

    /// Sets whether garbage is collected at every allocation.
    pub fn gc_stress(self, gc_stress: bool) -> Setup {
        Setup { gc_stress, ..self }
    }

    /// Sets whether the program [checks the compiler's proofs](Compiler::check_proofs).
    pub fn check_proofs(self, check_proofs: bool) -> Setup {
        Setup { check_proofs, ..self }
    }

    /// Sets how the program gets to the engine.
    pub fn route(self, route: Route) -> Setup {
        Setup { route, ..self }
    }

    /// Stops a program after this long.
    pub fn time_limit(self, limit: Duration) -> Setup {
        Setup { time_limit: Some(limit), ..self }
    }

    /// Gives the reference fuel for a program that does more than a generated one.
    pub(crate) fn more_fuel(self, more_fuel: u64) -> Setup {
        Setup { more_fuel, ..self }
    }

    /// Compiles and runs a job. A panic of the compiler is an outcome too.
    pub fn run(self, job: &Job) -> Outcome {
        self.run_counting(job).0
    }

    /// Also gives the fuel that the run used, if it had a limit.
    pub(crate) fn run_counting(self, job: &Job) -> (Outcome, u64) {
        match self.compile(job) {
            Ok(compiled) => self.execute(&compiled, job),
            Err(refusal) => (refusal, 0),
        }
    }

    /// Native code at each level, without and then with collector stress.
    pub(crate) fn all_native() -> Vec<Setup> {
        let mut setups = Vec::new();
        for level in LEVELS {
            let setup = Setup::new(Engine::default(), level);
            setups.push(setup);
            setups.push(setup.gc_stress(true));
        }
        setups
    }

    /// Hands the outcome of each of [`all_native`](Self::all_native) to `goes_on`, for as long as
    /// that says so. Unless `may_stress`, the runs that would be under stress are ordinary ones.
    pub(crate) fn run_all_native(
        job: &Job,
        may_stress: bool,
        check_proofs: bool,
        mut goes_on: impl FnMut(Outcome) -> bool,
    ) {
        for level in LEVELS {
            let setup = Setup::new(Engine::default(), level).check_proofs(check_proofs);
            let compiled = setup.compile(job);
            for gc_stress in [false, may_stress] {
                let outcome = match &compiled {
                    Ok(compiled) => setup.gc_stress(gc_stress).execute(compiled, job).0,
                    Err(refusal) => refusal.clone(),
                };
                if !goes_on(outcome) {
                    return;
                }
            }
        }
    }

    fn compile(self, job: &Job) -> Result<Compiled, Outcome> {
        guarded(|| self.compile_unguarded(job))
            .map_err(|error| Outcome { error: Some(error), ..Outcome::default() })
    }

    fn compile_unguarded(self, job: &Job) -> fourc::Result<Compiled> {
        let compiler = compiler(job)
            .engine(self.engine)
            .opt_level(self.level)
            .metered(self.fuelled || self.time_limit.is_some())
            .check_proofs(self.check_proofs);
        let mut script = Script::file(job.file_name(), job.source.as_bytes());
        if self.route != Route::Detected {
            script = script.language(job.language);
        }
        let analysis = compiler.analyze(&script, Goal::Ir)?;
        let (module, warnings) = analysis.into_ir().map_err(Error::Refused)?;
        let program = match self.route {
            Route::IrText => compiler.compile(&Script::new(Language::Ir, module.to_text()))?,
            Route::IrJson => compiler.compile(&Script::new(Language::Ir, module.to_json()))?,
            Route::Direct | Route::Detected => compiler.compile_ir(module)?,
        };
        Ok(Compiled { program, warned: !warnings.is_empty() })
    }

    /// Gives the outcome, and the fuel that was used.
    fn execute(self, compiled: &Compiled, job: &Job) -> (Outcome, u64) {
        let mut instance = compiled.program.instance();
        instance.set_input(job.stdin.as_bytes()).set_gc_stress(self.gc_stress).set_seed(0);
        let result = guarded(|| instance.set_limits(self.limits(job))?.run());
        let outcome = Outcome {
            stdout: instance.take_output(),
            status: *result.as_ref().unwrap_or(&0),
            error: result.err(),
            warned: compiled.warned,
        };
        (outcome, instance.fuel_used())
    }

    fn limits(self, job: &Job) -> Limits {
        let mut limits = Limits::new().memory(MEMORY);
        if self.fuelled {
            limits =
                limits.fuel(BASE_FUEL + self.more_fuel + FUEL_PER_BYTE * job.source.len() as u64);
        }
        if let Some(time_limit) = self.time_limit {
            limits = limits.timeout(time_limit);
        }
        limits
    }
}

struct Compiled {
    program: Program,
    /// Whether the front end warned.
    warned: bool,
}

/// A compiler that can import the job's files and no others.
pub(crate) fn compiler(job: &Job) -> Compiler {
    let mut files = job.files.clone();
    files.entry(job.file_name()).or_insert_with(|| job.source.clone());
    Compiler::new().exports(false).loader(move |path: &str| match files.get(path) {
        Some(text) => Ok(text.clone().into_bytes()),
        None => Err("there is no such file".to_owned()),
    })
}

/// All that the front end makes of a job, unless it panics.
pub(crate) fn analyze(job: &Job) -> Option<Analysis> {
    let script = Script::file(job.file_name(), job.source.as_bytes()).language(job.language);
    guarded(|| compiler(job).analyze(&script, Goal::Everything)).ok()
}

/// Does some work, and turns its error or its panic into a failure.
fn guarded<T>(work: impl FnOnce() -> fourc::Result<T>) -> Result<T, Failure> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) => Err(failure_of(&error)),
        Err(panic) => Err(internal_failure(format!("panic: {}", panic_message(&*panic)))),
    }
}

fn panic_message(panic: &dyn Any) -> &str {
    if let Some(text) = panic.downcast_ref::<String>() {
        return text;
    }
    panic.downcast_ref::<&str>().copied().unwrap_or("no message")
}

fn internal_failure(cause: String) -> Failure {
    Failure { stage: Stage::Internal, kind: Some(cause), line: None }
}

fn failure_of(error: &Error) -> Failure {
    let diagnostics = error.diagnostics().unwrap_or_default();
    let Some(first) = diagnostics.errors().next() else {
        return internal_failure(error.to_string());
    };
    let code = first.diagnostic().code();
    let stage = match code.stage() {
        Phase::Syntax => Stage::Syntax,
        Phase::Runtime => Stage::Runtime,
        _ => Stage::Semantic,
    };
    Failure { stage, kind: code.kind().map(str::to_owned), line: Some(first.position().line) }
}

impl fmt::Display for Setup {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let engine =
            if self.engine == Engine::Interpreter { "the interpreter" } else { "native code" };
        let stress = if self.gc_stress { " under collector stress" } else { "" };
        let proofs = if self.check_proofs { " with its proofs checked" } else { "" };
        write!(formatter, "{engine} at -{:?}{stress}{proofs}", self.level)
    }
}
