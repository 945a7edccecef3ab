//! The program's run on the interpreter, bounded by fuel, and how often each line ran.

use fourc::ir::{FuncId, Function, Module, Op};
use fourc::source::{FileId, Source};
use fourc::{Diagnostics, Engine, Limits, OptLevel, Profile};
use serde::Serialize;

use super::Settings;
use crate::input;

const MOST_OUTPUT: usize = 256 << 10;
const MOST_MEMORY: usize = 256 << 20;

#[derive(Serialize)]
pub(super) struct Run {
    output: String,
    /// The exit status, unless an error stopped the program.
    status: Option<u8>,
    instructions: u64,
    /// For each line that has code, how often its busiest instruction ran.
    counts: Vec<Option<u64>>,
    #[serde(skip)]
    pub(super) error: Option<Diagnostics>,
}

pub(super) fn run(module: &Module, source: &Source, settings: Settings) -> fourc::Result<Run> {
    let compiler = input::compiler()
        .engine(Engine::Interpreter)
        .opt_level(OptLevel::O0)
        .metered(true)
        .exports(true);
    let program = compiler.compile_ir(module.clone())?;
    let mut instance = program.instance();
    let limits = Limits::new().fuel(settings.fuel).memory(MOST_MEMORY).output(MOST_OUTPUT);
    instance.set_limits(limits)?.set_input(settings.input).set_seed(0).start_profile()?;
    let outcome = instance.run();

    let mut run = Run {
        output: instance.take_output(),
        error: outcome.as_ref().err().and_then(fourc::Error::diagnostics),
        status: outcome.ok(),
        instructions: 0,
        counts: vec![None; source.line_count() as usize],
    };
    if let Some(profile) = instance.profile() {
        for id in program.ir().function_ids() {
            run.count(&program.ir()[id], id, profile, source);
        }
    }
    Ok(run)
}

impl Run {
    /// Adds how often each instruction of a function ran.
    fn count(&mut self, function: &Function, id: FuncId, profile: &Profile, source: &Source) {
        for block in function.block_ids() {
            for (inst, &count) in function[block].insts().zip(profile.block(id, block)) {
                if let Op::Fuel(_) = inst.op {
                    continue;
                }
                self.instructions += count;
                // A library routine stands at the place of its first call, but serves them all.
                let span = inst.origin.span;
                if span.file == FileId::MAIN && !function.hidden {
                    let line = source.position(span.start).line as usize;
                    let most = &mut self.counts[line - 1];
                    *most = Some(count.max(most.unwrap_or(0)));
                }
            }
        }
    }
}
