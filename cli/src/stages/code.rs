//! Code as lines that know their source: the IR, Cranelift's IR, and assembly.

use std::fmt::Write;

use fourc::ir::{BlockId, FuncId, Module, Type, Value};
use fourc::source::Sources;
use fourc::{ListingLine, OptLevel, Span};
use serde_json::json;

use super::{Place, brief, json_list};
use crate::input;

/// The code of one function.
#[derive(Clone, PartialEq)]
pub(crate) struct Code {
    pub(crate) name: String,
    pub(crate) lines: Vec<Line>,
}

/// Instructions are indented, and labels are not.
#[derive(Clone, PartialEq)]
pub(crate) struct Line {
    pub(crate) text: String,
    pub(crate) span: Option<Span>,
}

/// Each function as Cranelift's IR, and as assembly.
pub(crate) fn native(module: Module, level: OptLevel) -> fourc::Result<(Vec<Code>, Vec<Code>)> {
    let code = |name: &str, lines: Vec<ListingLine>| Code {
        name: name.to_owned(),
        lines: lines.into_iter().map(|line| Line { text: line.text, span: line.span }).collect(),
    };
    let listings = input::compiler().exports(true).opt_level(level).listing(module)?;
    Ok(listings
        .into_iter()
        .map(|it| (code(&it.name, it.clif), code(&it.name, it.assembly)))
        .unzip())
}

/// Each function of a module, under its signature.
pub(crate) fn ir(module: &Module) -> Vec<Code> {
    let code = |id: FuncId| {
        let function = &module[id];
        let result = Some(function.result)
            .filter(|&ty| ty != Type::UNIT)
            .map(|ty| format!(" -> {}", module.types.spell(ty)));
        let parameters = typed(module, id, &function[BlockId::ENTRY].params);
        let name = format!("{}({parameters}){}", function.name, result.unwrap_or_default());
        Code {
            name,
            lines: function.block_ids().flat_map(|block| block_lines(module, id, block)).collect(),
        }
    };
    module.function_ids().map(code).collect()
}

fn typed(module: &Module, function: FuncId, values: &[Value]) -> String {
    let each = values
        .iter()
        .map(|&value| format!("{value}: {}", module.types.spell(module[function].type_of(value))));
    each.collect::<Vec<_>>().join(", ")
}

/// A block's label, and then its instructions.
pub(super) fn block_lines(module: &Module, function: FuncId, id: BlockId) -> Vec<Line> {
    let with = |block: BlockId, list: String| {
        if list.is_empty() { block.to_string() } else { format!("{block}({list})") }
    };
    let block = &module[function][id];
    let parameters =
        if id == BlockId::ENTRY { String::new() } else { typed(module, function, &block.params) };
    let mut lines = vec![Line { text: with(id, parameters) + ":", span: None }];
    lines.extend(block.insts().map(|inst| Line {
        text: format!("    {}", brief(&module.spell(function, inst))),
        span: Some(inst.origin.span),
    }));
    let arguments =
        |values: &[Value]| values.iter().map(Value::to_string).collect::<Vec<_>>().join(", ");
    let targets: Vec<String> =
        block.targets.iter().map(|target| with(target.block, arguments(&target.args))).collect();
    if let (Some(last), false) = (lines.last_mut(), targets.is_empty()) {
        _ = write!(last.text, " -> {}", targets.join(", "));
    }
    lines
}

/// The code, with each source line as a comment above what it became.
pub(crate) fn text(functions: &[Code], sources: &Sources) -> String {
    let function = |Code { name, lines }: &Code| {
        let mut text = format!("; function {}\n", brief(name));
        let mut shown = None;
        for line in lines {
            let place = line.span.and_then(|span| {
                Some((span.file, sources.get(span.file)?, Place::new(span, sources)?.line))
            });
            if let Some((file, source, number)) =
                place.filter(|&(file, _, number)| shown != Some((file, number)))
            {
                shown = Some((file, number));
                let source_line = &source.text()[source.line_range(number).unwrap_or_default()];
                _ = writeln!(
                    text,
                    "    ; {}:{number}: {}",
                    brief(source.name()),
                    brief(source_line.trim())
                );
            }
            _ = writeln!(text, "{}", line.text);
        }
        text
    };
    functions.iter().map(function).collect::<Vec<_>>().join("\n")
}

pub(super) fn json_lines(lines: &[Line], sources: &Sources) -> Vec<serde_json::Value> {
    let span = |line: &Line| line.span.and_then(|span| Place::new(span, sources));
    lines.iter().map(|line| json!({ "text": line.text.trim_start(), "span": span(line) })).collect()
}

pub(crate) fn json(functions: &[Code], sources: &Sources) -> String {
    json_list(
        "functions",
        functions
            .iter()
            .map(|code| json!({ "name": code.name, "lines": json_lines(&code.lines, sources) })),
    )
}
