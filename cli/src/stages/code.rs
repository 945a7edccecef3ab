//! Code as lines that know their source: the IR, Cranelift's IR, and assembly.

use std::fmt::Write;

use fourc::ir::{BlockId, FuncId, Inst, Module, Type, Value};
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
    let mut clif = Vec::new();
    let mut assembly = Vec::new();
    for listing in input::compiler().exports(true).opt_level(level).listing(module)? {
        clif.push(listed(&listing.name, listing.clif));
        assembly.push(listed(&listing.name, listing.assembly));
    }
    Ok((clif, assembly))
}

fn listed(name: &str, lines: Vec<ListingLine>) -> Code {
    let lines = lines.into_iter().map(|line| Line { text: line.text, span: line.span });
    Code { name: name.to_owned(), lines: lines.collect() }
}

/// Each function of a module, under its signature.
pub(crate) fn ir(module: &Module) -> Vec<Code> {
    let mut functions = Vec::new();
    for id in module.function_ids() {
        let function = &module[id];
        let parameters = typed(module, id, &function[BlockId::ENTRY].params);
        let mut name = format!("{}({parameters})", function.name);
        if function.result != Type::UNIT {
            name += &format!(" -> {}", module.types.spell(function.result));
        }
        let lines = function.block_ids().flat_map(|block| block_lines(module, id, block));
        functions.push(Code { name, lines: lines.collect() });
    }
    functions
}

/// As in `v1: i32, v2: str`.
fn typed(module: &Module, function: FuncId, values: &[Value]) -> String {
    let mut each = Vec::new();
    for &value in values {
        each.push(format!("{value}: {}", module.types.spell(module[function].type_of(value))));
    }
    each.join(", ")
}

/// A block's name, with a list in parentheses unless that is empty.
fn with_list(block: BlockId, list: &str) -> String {
    if list.is_empty() { block.to_string() } else { format!("{block}({list})") }
}

/// A block's label, and then its instructions.
pub(super) fn block_lines(module: &Module, function: FuncId, id: BlockId) -> Vec<Line> {
    let block = &module[function][id];
    // The entry's parameters are shown in the function's signature.
    let parameters = if id == BlockId::ENTRY { &[][..] } else { &block.params };
    let label = with_list(id, &typed(module, function, parameters));
    let line = |inst: &Inst| Line {
        text: format!("    {}", brief(&module.spell(function, inst))),
        span: Some(inst.origin.span),
    };
    let mut lines = vec![Line { text: label + ":", span: None }];
    lines.extend(block.body.iter().map(line));

    let mut last = line(&block.end);
    for (index, target) in block.targets.iter().enumerate() {
        let arguments: Vec<String> = target.args.iter().map(Value::to_string).collect();
        last.text += if index == 0 { " -> " } else { ", " };
        last.text += &with_list(target.block, &arguments.join(", "));
    }
    lines.push(last);
    lines
}

/// The code, with each source line as a comment above what it became.
pub(crate) fn text(functions: &[Code], sources: &Sources) -> String {
    let each: Vec<String> = functions.iter().map(|code| function_text(code, sources)).collect();
    each.join("\n")
}

fn function_text(code: &Code, sources: &Sources) -> String {
    let mut text = format!("; function {}\n", brief(&code.name));
    let mut last_shown = None;
    for line in &code.lines {
        if let Some(span) = line.span
            && let Some(source) = sources.get(span.file)
        {
            let number = source.position(span.start).line;
            if last_shown != Some((span.file, number)) {
                last_shown = Some((span.file, number));
                let written = source.text()[source.line_range(number).unwrap_or_default()].trim();
                _ = writeln!(text, "    ; {}:{number}: {}", brief(source.name()), brief(written));
            }
        }
        _ = writeln!(text, "{}", line.text);
    }
    text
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
