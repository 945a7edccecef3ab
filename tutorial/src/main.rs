//! Abacus, a tiny language on fourc's public API. Step 6: the front end, and a command to run it.

mod ast;
mod check;
mod lower;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar
);

use fourc::{Compiler, Script};
use fourc_common::{Compilation, FileId, Frontend};

struct Abacus;

impl Frontend for Abacus {
    fn name(&self) -> &str {
        "abacus"
    }

    fn extensions(&self) -> &[&str] {
        &["abacus"]
    }

    fn compile(&self, compilation: &mut Compilation<'_>) {
        let mut expressions = ast::Expressions::default();
        let program = compilation.parse(FileId::MAIN, |reader, tokens| {
            grammar::ProgramParser::new().parse(reader, &mut expressions, tokens).ok()
        });
        let Some(program) = program else { return };
        check::check(&program, &expressions, compilation);
        compilation.lower(|builder| lower::lower(&program, &expressions, builder));
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the name of a .abacus file")?;
    let script = Script::file(&path, std::fs::read(&path)?);
    let program = Compiler::new().frontend(Abacus).compile(&script)?;
    program.instance().write_to(std::io::stdout()).run()?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_runs_and_a_host_calls_it() -> fourc::Result<()> {
        let script = Script::file("numbers.abacus", include_str!("../numbers.abacus"));
        let mut instance = Compiler::new().frontend(Abacus).compile(&script)?.instance();
        instance.run()?;
        assert_eq!(instance.take_output(), "21\n265252859812191058636308480000000\n");
        assert_eq!(instance.call::<i64>("gcd", (12, 18))?, 6);
        Ok(())
    }

    #[test]
    fn an_editor_finds_each_declaration() -> fourc::Result<()> {
        let source = "let twice(n) = 2 * n; print twice(3);";
        let script = Script::file("a.abacus", source);
        let analysis =
            Compiler::new().frontend(Abacus).analyze(&script, fourc::Goal::Everything)?;
        let uses = analysis.references().unwrap().uses();
        let declared: Vec<_> = uses.iter().map(|it| it.declaration.unwrap().range()).collect();
        assert_eq!(declared, [10..11, 4..9]);
        Ok(())
    }

    #[test]
    fn every_mistake_is_reported() {
        let script = Script::file("a.abacus", "let twice(n) = 2 * n;\nprint 1\nprint twise(3);");
        let error = Compiler::new().frontend(Abacus).compile(&script).unwrap_err();
        let reports = error.diagnostics().unwrap();
        let messages: Vec<String> = reports.iter().map(ToString::to_string).collect();
        assert_eq!(
            messages,
            ["`;` is missing at the end of this line", "there is no function called `twise` here"]
        );
    }
}
