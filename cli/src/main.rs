//! The `fourc` command.

mod commands;
mod explorer;
mod input;
mod interrupt;
mod output;
mod progress;
mod stages;
mod terminal;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::terminal::{ErrorFormat, Terminal};

const EXAMPLES: &str = "\
Examples:
  fourc run hello.carlos                   Compile to machine code and run
  fourc run --timeout 2 homework.chimera   Run with a time limit
  fourc check *.c2p                        Report every mistake, run nothing
  fourc emit ir hello.carlos               Show a stage of the compiler
  fourc explain E0101                      Explain a diagnostic

Exit status: 0 success, 1 refused source or failed test, 2 wrong usage, 70 run-time error.";

/// Compiles and runs Carlos, Chimera, Carthage and C².
#[derive(Parser)]
#[command(name = "fourc", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How diagnostics are written to standard error
    #[arg(long, global = true, value_enum, default_value_t, value_name = "FORMAT")]
    error_format: ErrorFormat,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a program and run it
    Run(commands::run::Args),
    /// Report every error and warning, and run nothing
    Check(commands::check::Args),
    /// Show one stage of the compiler's work
    Emit(commands::emit::Args),
    /// Run optimization passes on IR
    Opt(commands::opt::Args),
    /// Write a page that shows every stage beside the source
    Explore(commands::explore::Args),
    /// Explain a diagnostic's code, with a wrong and a right example
    Explain(commands::explain::Args),
    /// Check an optimization pass of your own, and count the instructions that it saves
    Score(commands::score::Args),
    /// Run test cases, with fourc or to grade another compiler
    Test(commands::test::Args),
    /// Print a random program that is valid and ends, or one with a static error
    Gen(commands::generate::Args),
    /// Look for wrong code in fourc or in another compiler, and reduce what is found
    Fuzz(commands::fuzz::Args),
    /// Shrink a program for as long as another compiler gets it wrong
    Reduce(commands::reduce::Args),
    /// Print a script that makes your shell complete fourc's commands
    Completions(commands::completions::Args),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let terminal = &Terminal::new(cli.error_format);
    let outcome = match cli.command {
        Command::Run(args) => args.run(terminal),
        Command::Check(args) => args.run(terminal),
        Command::Emit(args) => args.run(terminal),
        Command::Opt(args) => args.run(terminal),
        Command::Explore(args) => args.run(terminal),
        Command::Explain(args) => args.run(terminal),
        Command::Score(args) => args.run(terminal),
        Command::Test(args) => args.run(terminal),
        Command::Gen(args) => args.run(terminal),
        Command::Fuzz(args) => args.run(terminal),
        Command::Reduce(args) => args.run(terminal),
        Command::Completions(args) => args.run(terminal),
    };
    ExitCode::from(outcome.unwrap_or_else(|failure| terminal.fail(failure)))
}
