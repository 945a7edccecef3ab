//! `fourc emit`.

use clap::ValueEnum;
use fourc::{Analysis, Goal, OptLevel};

use crate::input::{self, Input};
use crate::stages::{code, graph, tokens, tree};
use crate::terminal::{FAILED, Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc emit tokens hello.carlos
  fourc emit typed --format json hello.carlos
  fourc emit cfg --format dot hello.carlos | dot -Tsvg > hello.svg
  fourc emit asm -O2 hello.carlos

A stage that the file reaches is shown even if a later one fails; the status is then 1.")]
pub(crate) struct Args {
    /// What to show
    #[arg(value_enum)]
    stage: Stage,
    #[command(flatten)]
    input: Input,
    /// How to write it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// How hard to optimize first: 0, 1 or 2
    #[arg(short = 'O', value_name = "LEVEL", value_parser = input::parse_level, default_value = "0")]
    level: OptLevel,
}

// In the order in which the compiler gets to them.
#[derive(Clone, Copy, PartialEq, PartialOrd, ValueEnum)]
enum Stage {
    /// The tokens, comments included
    Tokens,
    /// The syntax tree
    Ast,
    /// The syntax tree with types, and where each name is declared
    Typed,
    /// The IR, which `fourc run` and `fourc opt` read back
    Ir,
    /// Each function's control-flow graph, with dominators and loops
    Cfg,
    /// Cranelift's IR
    Clif,
    /// The machine code
    Asm,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// For reading
    Text,
    /// For programs, with the place in the source of each part
    Json,
    /// For Graphviz; trees and graphs only
    Dot,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        if self.format == Format::Dot
            && matches!(self.stage, Stage::Tokens | Stage::Clif | Stage::Asm)
        {
            return Err(Failure::Usage(
                "only ast, typed, ir and cfg can be drawn with --format dot".into(),
            ));
        }
        let is_early = self.stage < Stage::Ir;
        let goal = if is_early { Goal::Everything } else { Goal::Ir };
        let analysis = input::compiler().analyze(&self.input.script()?, goal)?;
        let is_refused = analysis.diagnostics().has_errors();
        terminal.report(analysis.diagnostics());
        let text = if is_early { self.early_stage(&analysis) } else { self.late_stage(analysis)? };
        match text {
            Some(text) => terminal.print(&text)?,
            None if is_refused => {}
            None => {
                return Err(Failure::Usage(
                    "this language has no such stage; try `fourc emit ir`".into(),
                ));
            }
        }
        Ok(if is_refused { FAILED } else { 0 })
    }

    fn early_stage(&self, analysis: &Analysis) -> Option<String> {
        let sources = analysis.sources();
        if self.stage == Stage::Tokens {
            let all = analysis.tokens()?;
            return Some(match self.format {
                Format::Json => tokens::json(all, sources),
                _ => tokens::text(all, sources),
            });
        }
        let shown =
            if self.stage == Stage::Ast { analysis.tree()? } else { analysis.typed_tree()? };
        Some(match self.format {
            Format::Text => tree::text(shown, sources),
            Format::Json => tree::json(shown, sources),
            Format::Dot => tree::dot(shown),
        })
    }

    fn late_stage(&self, analysis: Analysis) -> Outcome<Option<String>> {
        let Ok((mut module, _)) = analysis.into_ir() else { return Ok(None) };
        if self.stage >= Stage::Clif {
            let sources = module.sources.clone();
            let (clif, assembly) = code::native(module, self.level)?;
            let functions = if self.stage == Stage::Clif { clif } else { assembly };
            return Ok(Some(match self.format {
                Format::Json => code::json(&functions, &sources),
                _ => code::text(&functions, &sources),
            }));
        }
        fourc::opt::optimize(&mut module, self.level);
        Ok(Some(match (self.stage, self.format) {
            (_, Format::Dot) => graph::dot(&graph::all(&module)),
            (Stage::Ir, Format::Text) => module.to_text(),
            (Stage::Ir, Format::Json) => module.to_json(),
            (_, Format::Text) => graph::text(&graph::all(&module)),
            (_, Format::Json) => graph::json(&graph::all(&module), &module.sources),
        }))
    }
}
