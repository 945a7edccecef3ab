//! Runs IR on the interpreter, to see what it does and how many instructions that takes.

use std::time::Duration;

use fourc::diagnostic::Format;
use fourc::ir::Module;
use fourc::{Compiler, Engine, Error, ErrorKind, Goal, Limits, OptLevel, Profile, Script};

use crate::Job;
use crate::outcome::diff;
use crate::setup::compiler;

const MEMORY: usize = 1 << 30;
const MOST_OUTPUT: usize = 16 << 20;

/// A changed program that needs so many times the fuel, and this much more, is taken for endless.
const MOST_SLOWDOWN: u64 = 100;
const SPARE_FUEL: u64 = 10_000_000;

/// Optimization may move these errors, or remove them.
const LIMITS: [ErrorKind; 5] = [
    ErrorKind::StackOverflow,
    ErrorKind::OutOfMemory,
    ErrorKind::OutOfFuel,
    ErrorKind::Timeout,
    ErrorKind::OutputLimit,
];

/// What a pass must keep. It may drop positions, so an error's line is no part of it.
#[derive(PartialEq)]
struct Behaviour {
    stdout: String,
    /// The status, or the kind of the error.
    ending: Result<u8, ErrorKind>,
}

impl Behaviour {
    fn ending_in_words(&self) -> String {
        match self.ending {
            Ok(status) => format!("status {status}"),
            Err(ErrorKind::OutOfFuel) => format!("no end in {MOST_SLOWDOWN} times the work"),
            Err(kind) => format!("the error `{}`", kind.name()),
        }
    }

    fn difference_from(&self, expected: &Behaviour) -> String {
        let mut faults = Vec::new();
        if self.ending != expected.ending {
            let expected = expected.ending_in_words();
            faults.push(format!("expected {expected}, but found {}", self.ending_in_words()));
        }
        if self.stdout != expected.stdout {
            faults.push(diff(&expected.stdout, &self.stdout));
        }
        faults.join("\n")
    }
}

/// A program as its front end made it.
pub(super) struct Baseline<'a> {
    pub(super) module: Module,
    pub(super) count: u64,
    job: &'a Job,
    behaviour: Behaviour,
    /// For what is made of it.
    limits: Limits,
}

impl<'a> Baseline<'a> {
    /// None if the program meets a limit, or else why it does not run at all.
    pub(super) fn of(job: &'a Job, time_limit: Duration) -> Result<Option<Baseline<'a>>, String> {
        let script = Script::file(job.file_name(), job.source.as_bytes()).language(job.language);
        let module = module_of(&script, job)?;
        let limits = roomy().timeout(time_limit);
        let (behaviour, fuel) =
            observe(module.clone(), job, OptLevel::O0, limits.fuel(u64::MAX >> 1))?;
        if behaviour.ending.is_err_and(|kind| LIMITS.contains(&kind)) {
            return Ok(None);
        }
        let count = count(module.clone(), job, OptLevel::O0)?;
        // Fuel and not time, so that the verdict is the same on every machine.
        let limits = roomy().fuel(fuel.saturating_mul(MOST_SLOWDOWN).saturating_add(SPARE_FUEL));
        Ok(Some(Baseline { module, count, job, behaviour, limits }))
    }

    /// How many instructions another form of the program runs, or else how it behaves differently.
    pub(super) fn count_after(&self, module: Module, level: OptLevel) -> Result<u64, String> {
        let (behaviour, _) = observe(module.clone(), self.job, level, self.limits.clone())?;
        if behaviour != self.behaviour {
            return Err(behaviour.difference_from(&self.behaviour));
        }
        count(module, self.job, level)
    }
}

/// The verified IR of a script that may import the job's files, or else its errors.
pub(super) fn module_of(script: &Script, job: &Job) -> Result<Module, String> {
    let analysis = compiler(job).analyze(script, Goal::Ir).map_err(|error| error.to_string())?;
    match analysis.into_ir() {
        Ok((module, _warnings)) => Ok(module),
        Err(errors) => Err(errors.render(Format::Short)),
    }
}

fn roomy() -> Limits {
    Limits::new().memory(MEMORY).output(MOST_OUTPUT)
}

fn instance(
    module: Module,
    job: &Job,
    level: OptLevel,
    is_metered: bool,
) -> Result<fourc::Instance, Error> {
    let compiler = Compiler::new().engine(Engine::Interpreter).exports(false);
    let mut instance = compiler.opt_level(level).metered(is_metered).compile_ir(module)?.instance();
    instance.set_input(job.stdin.as_bytes()).set_seed(0);
    Ok(instance)
}

/// Also gives the fuel that the run used.
fn observe(
    module: Module,
    job: &Job,
    level: OptLevel,
    limits: Limits,
) -> Result<(Behaviour, u64), String> {
    let mut instance = instance(module, job, level, true).map_err(|error| error.to_string())?;
    let ending = match instance.set_limits(limits).and_then(|instance| instance.run()) {
        Ok(status) => Ok(status),
        Err(error) => Err(error.kind().ok_or_else(|| error.to_string())?),
    };
    Ok((Behaviour { stdout: instance.take_output(), ending }, instance.fuel_used()))
}

/// Metering adds instructions, so this is a run of its own, of a program that is known to end.
fn count(module: Module, job: &Job, level: OptLevel) -> Result<u64, String> {
    let run = || {
        let mut instance = instance(module, job, level, false)?;
        instance.set_limits(roomy())?.start_profile()?;
        // How it ends has been seen already.
        _ = instance.run();
        Ok(instance.profile().map_or(0, Profile::total))
    };
    run().map_err(|error: Error| error.to_string())
}
