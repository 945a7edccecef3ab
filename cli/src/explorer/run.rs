//! The program's run on the interpreter, bounded by fuel, and how often each line ran.

use fourc::ir::{Module, Op};
use fourc::source::{FileId, Source};
use fourc::{Diagnostics, Engine, Limits, OptLevel};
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

    let module = program.ir();
    let mut counts = vec![None; source.line_count() as usize];
    let mut instructions = 0;
    for (id, profile) in module.function_ids().zip(instance.profile().into_iter().cycle()) {
        let function = &module[id];
        let counted = function
            .block_ids()
            .flat_map(|block| function[block].insts().zip(profile.block(id, block)));
        for (inst, &count) in counted.filter(|(inst, _)| !matches!(inst.op, Op::Fuel(_))) {
            instructions += count;
            // A library routine stands at the place of its first call, but serves them all.
            if inst.origin.span.file == FileId::MAIN && !function.hidden {
                let line = &mut counts[source.position(inst.origin.span.start).line as usize - 1];
                *line = Some(count).max(*line);
            }
        }
    }
    let error = outcome.as_ref().err().and_then(fourc::Error::diagnostics);
    Ok(Run { output: instance.take_output(), status: outcome.ok(), instructions, counts, error })
}
