//! `fourc run`.

use std::io::{self, IsTerminal};
use std::time::Duration;

use fourc::{Collection, CollectionKind, Engine, Limits, OptLevel};

use crate::input::{self, Input};
use crate::terminal::{Failure, Outcome, Stdout, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc run hello.carlos
  fourc run --fuel 1000000 --max-memory 64M homework.chimera < input.txt
  fourc emit ir --format json p.chimera | python3 my_pass.py | fourc run --lang ir --count -

FOURC_GC_STRESS=1 makes the program collect garbage at every allocation.")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// What runs the program [default: native]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    /// How hard to optimize: 0, 1 or 2 [default: 2, or 0 with --count]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = input::parse_level)]
    level: Option<OptLevel>,
    /// Make the program's random choices repeatable
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after this much work, in units of about one IR instruction
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// The most memory that the program may use, such as 64M
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "4G")]
    max_memory: usize,
    /// How deeply calls may nest [default: 250000]
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
    /// The most output that the program may write, such as 1M
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<usize>,
    /// Report on standard error how many IR instructions ran; this uses the interpreter
    #[arg(long)]
    count: bool,
    /// Report each garbage collection on standard error
    #[arg(long)]
    log_gc: bool,
    /// Test, as the program runs, all that fourc proved in order to leave out a check
    #[arg(long)]
    check_proofs: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum EngineName {
    Native,
    Interpreter,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let limits = self.limits();
        let is_interpreted = self.count || self.engine == Some(EngineName::Interpreter);
        // A count is for judging the IR as it was given, such as the work of a student's pass.
        let default_level = if self.count { OptLevel::O0 } else { OptLevel::O2 };
        let program = input::compiler()
            .engine(if is_interpreted { Engine::Interpreter } else { Engine::default() })
            .opt_level(self.level.unwrap_or(default_level))
            .metered(limits.needs_metering())
            .check_proofs(self.check_proofs)
            .compile(&self.input.script()?)?;
        terminal.report(program.warnings());

        let mut instance = program.instance();
        // The process ends with the run, so trimming the heap then would be wasted.
        instance.keep_memory(true);
        instance.set_limits(limits)?.read_from(io::stdin());
        if io::stdout().is_terminal() {
            instance.write_lines_to(Stdout);
        } else {
            instance.write_to(Stdout);
        }
        instance.set_gc_stress(std::env::var_os("FOURC_GC_STRESS").is_some_and(|it| it == "1"));
        if let Some(seed) = self.seed {
            instance.set_seed(seed);
        }
        if self.log_gc {
            let terminal = terminal.clone();
            instance.log_collections(move |collection| report_collection(&terminal, collection));
        }
        if self.count {
            instance.start_profile()?;
        }
        let status = instance.run().unwrap_or_else(|error| terminal.fail(Failure::Library(error)));
        if let Some(count) = instance.profile().map(fourc::Profile::total) {
            let json = serde_json::json!({ "severity": "note", "instructions": count });
            terminal.remark(&format!("{count} instructions executed"), json);
        }
        // The process is about to end, which frees a large heap faster than dropping it would.
        std::mem::forget(instance);
        Ok(status)
    }

    fn limits(&self) -> Limits {
        let mut limits = Limits::new().memory(self.max_memory);
        if let Some(fuel) = self.fuel {
            limits = limits.fuel(fuel);
        }
        if let Some(timeout) = self.timeout {
            limits = limits.timeout(timeout);
        }
        if let Some(depth) = self.max_depth {
            limits = limits.call_depth(depth);
        }
        if let Some(bytes) = self.max_output {
            limits = limits.output(bytes);
        }
        limits
    }
}

fn report_collection(terminal: &Terminal, collection: &Collection) {
    let json = serde_json::json!({
        "severity": "note",
        "collection": collection.number,
        "major": collection.kind == CollectionKind::Major,
        "roots": collection.roots,
        "remembered": collection.remembered,
        "bytes_before": collection.bytes_before,
        "bytes_copied": collection.bytes_copied,
        "bytes_after": collection.bytes_after,
    });
    terminal.remark(&collection.to_string(), json);
}

pub(crate) fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 2 or 0.5")
}

fn parse_size(text: &str) -> Result<usize, &'static str> {
    let digit_count = text.bytes().take_while(u8::is_ascii_digit).count();
    let (digits, unit) = text.split_at(digit_count);
    let scale = match &*unit.to_ascii_uppercase() {
        "" | "B" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let size = scale.and_then(|scale| digits.parse::<usize>().ok()?.checked_mul(scale));
    size.ok_or("expected a size, such as 500K, 64M or 2G")
}
