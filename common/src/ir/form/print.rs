//! From a document to the text form.

use super::document::{self as doc, Document};
use crate::ir::module::{quote, quote_unless_plain as name};
use crate::ir::{Op, Style};

pub(super) fn document(document: &Document) -> String {
    let mut lines = vec![format!("fourc-ir {}", document.version), String::new()];
    if document.style != Style::default() {
        lines.push(format!("style {}", style(&document.style)));
    }
    for def in &document.structs {
        let opaque = if def.opaque { " opaque" } else { "" };
        lines.push(format!("struct %{}{opaque} {{{}}}", name(&def.name), typed(&def.fields)));
    }
    for def in &document.enums {
        let members: Vec<_> = def.members.iter().map(|member| name(member)).collect();
        lines.push(format!("enum %{} {{{}}}", name(&def.name), members.join(", ")));
    }
    lines
        .extend(document.globals.iter().map(|it| format!("global @{}: {}", name(&it.name), it.ty)));
    for import in &document.imports {
        let params = import.params.join(", ");
        lines.push(format!("import @{}({params}){}", name(&import.name), result(&import.result)));
    }
    for export in &document.exports {
        lines.push(format!("export {} = @{}", name(&export.name), name(&export.function)));
    }
    lines.extend(document.entry.iter().map(|entry| format!("entry @{}", name(entry))));
    for it in &document.functions {
        function(it, &mut lines);
    }
    for source in &document.sources {
        let quoted: Vec<String> = source.lines.iter().map(|line| quote(line)).collect();
        let (name, quoted) = (quote(&source.name), quoted.join(",\n    "));
        lines.push(format!("\nsource {name} [\n    {quoted}\n]"));
    }
    lines.join("\n") + "\n"
}

/// The settings that differ from the defaults.
fn style(style: &Style) -> serde_json::Value {
    let (mut settings, defaults) = (serde_json::json!(style), serde_json::json!(Style::default()));
    if let Some(settings) = settings.as_object_mut() {
        settings.retain(|key, value| *value != defaults[key]);
    }
    settings
}

fn function(function: &doc::Function, lines: &mut Vec<String>) {
    let hidden = if function.hidden { "hidden " } else { "" };
    let params = typed(function.blocks.first().map_or(&[], |entry| &entry.params));
    let (own_name, result) = (name(&function.name), result(&function.result));
    lines.push(format!("\n{hidden}func @{own_name}({params}){result} {{"));
    for inlined in &function.inlined {
        let callee = inlined.callee.as_ref().map(|callee| format!(" @{}", name(callee)));
        lines.push(format!("    inlined{} !{}", callee.unwrap_or_default(), inlined.at));
    }
    for (index, block) in function.blocks.iter().enumerate() {
        let params = if index == 0 { String::new() } else { typed(&block.params) };
        lines.push(format!("{}{}:", block.name, parenthesized(&params)));
        lines.extend(block.instructions.iter().map(|inst| match &inst.at {
            Some(position) => format!("    {:<47} !{position}", instruction(inst)),
            None => format!("    {}", instruction(inst)),
        }));
    }
    lines.push("}".to_owned());
}

pub(super) fn instruction(inst: &doc::Instruction) -> String {
    let mut words = Vec::new();
    if let (Some(dest), Some(ty)) = (&inst.dest, &inst.ty) {
        words.push(format!("{dest}: {ty} ="));
    }
    words.push(inst.op.clone());
    words.extend(inst.name.as_ref().map(|named| match Op::named(&inst.op) {
        Some(Op::Fail(_)) => named.clone(),
        Some(Op::FieldGet(_) | Op::FieldSet(_)) => format!(".{}", name(named)),
        _ => format!("@{}", name(named)),
    }));
    words.extend(inst.value.as_ref().map(ToString::to_string));
    words.extend((!inst.args.is_empty()).then(|| inst.args.join(", ")));
    let target = |to: &doc::Target| format!("{}{}", to.block, parenthesized(&to.args.join(", ")));
    let targets: Vec<String> = inst.targets.iter().map(target).collect();
    words.extend((!targets.is_empty()).then(|| format!("-> {}", targets.join(", "))));
    words.join(" ")
}

fn typed(list: &[doc::Typed]) -> String {
    list.iter().map(|it| format!("{}: {}", name(&it.name), it.ty)).collect::<Vec<_>>().join(", ")
}

fn parenthesized(list: &str) -> String {
    if list.is_empty() { String::new() } else { format!("({list})") }
}

fn result(ty: &str) -> String {
    if ty == "unit" { String::new() } else { format!(" -> {ty}") }
}
