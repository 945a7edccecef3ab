//! Which operations may fail or have effects, as JSON. The answers are the optimizer's own.
//!
//! A row gives the worst case. Where the types of an instruction make it safe to remove, as those
//! of a division of floats do, the row lists them.

use fourc::ir::{Op, Type};
use fourc::opt::analysis::{CallGraph, Conduct, Effects};
use fourc::{Compiler, Goal, Language, Script};
use serde::Serialize;

const SCALARS: [Type; 14] = [
    Type::BOOL,
    Type::I8,
    Type::I16,
    Type::I32,
    Type::I64,
    Type::U8,
    Type::U16,
    Type::U32,
    Type::U64,
    Type::BIG,
    Type::F32,
    Type::F64,
    Type::CHAR,
    Type::STR,
];

const EMPTY_PROGRAM: &str = "fourc-ir 1\nfunc @main() {\nstart:\nreturn\n}\n";

#[derive(Serialize)]
struct Row {
    may_fail: bool,
    has_effect: bool,
    reads_memory: bool,
    writes_memory: bool,
    removable: bool,
    reusable: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pure_if_result_is: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pure_if_operand_is: Vec<String>,
}

/// An instruction that is asked about.
struct Sample {
    operands: Type,
    result: Type,
    conduct: Conduct,
}

fn verified(text: String) -> Option<fourc::ir::Module> {
    let analysis = Compiler::new().analyze(&Script::new(Language::Ir, text), Goal::Ir).ok()?;
    analysis.into_ir().ok().map(|(module, _)| module)
}

/// The table, with one operation to a line.
pub fn operations() -> String {
    let module = verified(EMPTY_PROGRAM.to_owned()).expect("the empty program is valid");
    let effects = Effects::new(&module, &CallGraph::new(&module));
    let mut lines = Vec::new();
    for &op in Op::ALL {
        let row = row_of(op, &effects, &|ty| module.types.spell(ty));
        let row = serde_json::to_string(&row).expect("a row is plain data");
        lines.push(format!("    \"{}\": {row}", op.name()));
    }
    format!("{{\n  \"version\": 1,\n  \"operations\": {{\n{}\n  }}\n}}\n", lines.join(",\n"))
}

fn row_of(op: Op, effects: &Effects, spell: &dyn Fn(Type) -> String) -> Row {
    let mut samples = Vec::new();
    for operands in SCALARS {
        for result in SCALARS {
            samples.push(Sample {
                operands,
                result,
                conduct: effects.conduct(op, operands, result),
            });
        }
    }
    let worst = samples.iter().find(|it| !it.conduct.removable).unwrap_or(&samples[0]).conduct;
    let mut row = Row {
        may_fail: worst.may_fail,
        has_effect: worst.has_effect,
        reads_memory: worst.reads_memory,
        writes_memory: worst.writes_memory,
        removable: worst.removable,
        reusable: worst.reusable,
        pure_if_result_is: Vec::new(),
        pure_if_operand_is: Vec::new(),
    };
    if samples.iter().all(|sample| sample.conduct == worst) {
        return row;
    }
    samples.retain(|sample| is_well_typed(op, &spell(sample.operands), &spell(sample.result)));
    let pure_types = |type_of: fn(&Sample) -> Type| {
        let mut types = Vec::new();
        for ty in SCALARS {
            let mut alike = samples.iter().filter(|sample| type_of(sample) == ty).peekable();
            if alike.peek().is_some() && alike.all(|sample| sample.conduct.removable) {
                types.push(spell(ty));
            }
        }
        types
    };
    // A pass has the result's type at hand, so that is the better way to tell.
    row.pure_if_result_is = pure_types(|sample| sample.result);
    if row.pure_if_result_is.is_empty() {
        row.pure_if_operand_is = pure_types(|sample| sample.operands);
    }
    row
}

/// Whether the verifier takes an operation with one or two operands of a type.
fn is_well_typed(op: Op, operands: &str, result: &str) -> bool {
    ["a", "a, a"].into_iter().any(|args| {
        let inst = format!("r: {result} = {} {args}", op.name());
        let function = format!("func @f(a: {operands}) {{\nstart:\n{inst}\nreturn\n}}\n");
        verified(format!("{EMPTY_PROGRAM}{function}")).is_some()
    })
}
