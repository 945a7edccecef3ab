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
    for global in &document.globals {
        lines.push(format!("global @{}: {}", name(&global.name), global.ty));
    }
    for import in &document.imports {
        let params = import.params.join(", ");
        lines.push(format!("import @{}({params}){}", name(&import.name), result(&import.result)));
    }
    for export in &document.exports {
        lines.push(format!("export {} = @{}", name(&export.name), name(&export.function)));
    }
    if let Some(entry) = &document.entry {
        lines.push(format!("entry @{}", name(entry)));
    }
    for it in &document.functions {
        function(it, &mut lines);
    }
    for source in &document.sources {
        let quoted: Vec<String> = source.lines.iter().map(|line| quote(line)).collect();
        lines.push(String::new());
        lines.push(format!("source {} [", quote(&source.name)));
        lines.push(format!("    {}", quoted.join(",\n    ")));
        lines.push("]".to_owned());
    }
    lines.join("\n") + "\n"
}

/// The settings that differ from the defaults.
fn style(style: &Style) -> serde_json::Value {
    let mut settings = serde_json::json!(style);
    let defaults = serde_json::json!(Style::default());
    if let Some(settings) = settings.as_object_mut() {
        settings.retain(|key, value| *value != defaults[key]);
    }
    settings
}

fn function(function: &doc::Function, lines: &mut Vec<String>) {
    let hidden = if function.hidden { "hidden " } else { "" };
    let params = typed(function.blocks.first().map_or(&[], |entry| &entry.params));
    let result = result(&function.result);
    lines.push(String::new());
    lines.push(format!("{hidden}func @{}({params}){result} {{", name(&function.name)));
    for inlined in &function.inlined {
        lines.push(match &inlined.callee {
            Some(callee) => format!("    inlined @{} !{}", name(callee), inlined.at),
            None => format!("    inlined !{}", inlined.at),
        });
    }
    for (index, block) in function.blocks.iter().enumerate() {
        let params = if index == 0 { String::new() } else { typed(&block.params) };
        lines.push(format!("{}{}:", block.name, parenthesized(&params)));
        for inst in &block.instructions {
            lines.push(match &inst.at {
                Some(position) => format!("    {:<47} !{position}", instruction(inst)),
                None => format!("    {}", instruction(inst)),
            });
        }
    }
    lines.push("}".to_owned());
}

pub(super) fn instruction(inst: &doc::Instruction) -> String {
    let mut words = Vec::new();
    if let (Some(dest), Some(ty)) = (&inst.dest, &inst.ty) {
        words.push(format!("{dest}: {ty} ="));
    }
    words.push(inst.op.clone());
    if let Some(named) = &inst.name {
        words.push(match Op::named(&inst.op) {
            Some(Op::Fail(_)) => named.clone(),
            Some(Op::FieldGet(_) | Op::FieldSet(_)) => format!(".{}", name(named)),
            _ => format!("@{}", name(named)),
        });
    }
    if let Some(value) = &inst.value {
        words.push(value.to_string());
    }
    if !inst.args.is_empty() {
        words.push(inst.args.join(", "));
    }
    if !inst.targets.is_empty() {
        let targets: Vec<String> = inst.targets.iter().map(target).collect();
        words.push(format!("-> {}", targets.join(", ")));
    }
    words.join(" ")
}

fn target(target: &doc::Target) -> String {
    format!("{}{}", target.block, parenthesized(&target.args.join(", ")))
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
