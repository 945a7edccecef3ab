//! From a module to a document.

use super::document::{self as doc, At, Document};
use super::{VERSION, constant};
use crate::FileId;
use crate::ir::{Function, Inst, Module, Op, Origin, Target, Type, TypeKind, Value};

pub(super) fn document(module: &Module, with_positions: bool) -> Document {
    let spell = |ty: Type| module.types.spell(ty);
    let typed = |name: &str, ty| doc::Typed { name: name.to_owned(), ty: spell(ty) };
    let mut document =
        Document { version: VERSION, style: module.style.clone(), ..Document::default() };
    for (_, kind) in module.types.iter() {
        match kind {
            TypeKind::Struct(def) => document.structs.push(At::from(doc::Struct {
                name: def.name.clone(),
                opaque: def.opaque,
                fields: def.fields.iter().map(|field| typed(&field.name, field.ty)).collect(),
            })),
            TypeKind::Enum(def) => document
                .enums
                .push(doc::Enum { name: def.name.clone(), members: def.members.clone() }.into()),
            _ => {}
        }
    }
    document.globals = module.globals.iter().map(|it| typed(&it.name, it.ty).into()).collect();
    for import in &module.imports {
        let params = import.params.iter().copied().map(spell).collect();
        let (name, result) = (import.name.clone(), spell(import.result));
        document.imports.push(doc::Import { name, params, result }.into());
    }
    for export in &module.exports {
        let function = module[export.function].name.to_string();
        document.exports.push(doc::Export { name: export.name.clone(), function }.into());
    }
    document.entry = Some(module[module.entry].name.to_string().into());
    document.functions =
        module.functions.iter().map(|it| function(module, it, with_positions).into()).collect();
    for (_, source) in module.sources.iter().filter(|_| with_positions) {
        let lines = source.text().split('\n').map(str::to_owned).collect();
        document.sources.push(doc::SourceText { name: source.name().to_owned(), lines });
    }
    document
}

fn function(module: &Module, function: &Function, with_positions: bool) -> doc::Function {
    let param = |value: &Value| doc::Typed {
        name: value.to_string(),
        ty: module.types.spell(function.type_of(*value)),
    };
    let blocks = function.block_ids().map(|id| {
        let block = &function[id];
        let body = block.body.iter().map(|inst| (inst, &[][..]));
        let instructions = body
            .chain([(&block.end, &block.targets[..])])
            .map(|(inst, to)| instruction(module, function, inst, to, with_positions).into())
            .collect();
        let params = block.params.iter().map(param).collect();
        doc::Block { name: id.to_string(), params, instructions }.into()
    });
    let inlined = function.inlined.iter().filter(|_| with_positions).filter_map(|inlined| {
        let callee = inlined.callee.as_deref().map(str::to_owned);
        Some(doc::Inlined { callee, at: position(module, inlined.call)? }.into())
    });
    doc::Function {
        name: function.name.to_string(),
        result: module.types.spell(function.result),
        hidden: function.hidden,
        inlined: inlined.collect(),
        blocks: blocks.collect(),
    }
}

pub(super) fn instruction(
    module: &Module,
    function: &Function,
    inst: &Inst,
    targets: &[Target],
    with_position: bool,
) -> doc::Instruction {
    let names = |values: &[Value]| values.iter().map(Value::to_string).collect();
    let ty = inst.result.map(|result| function.type_of(result));
    let name = match inst.op {
        Op::GlobalGet(id) | Op::GlobalSet(id) => Some(module[id].name.clone()),
        Op::CallImport(id) => Some(module[id].name.clone()),
        Op::FieldGet(number) | Op::FieldSet(number) => {
            let fields = module.types.fields(function.type_of(inst.args[0]));
            fields.map(|fields| fields[number as usize].name.clone())
        }
        Op::Fail(kind) => Some(kind.name().to_owned()),
        op => op.function().map(|id| module[id].name.to_string()),
    };
    let value = match inst.op {
        Op::Const(bits) => ty.map(|ty| constant::write(ty, bits)),
        Op::Text(id) => Some(module[id].into()),
        Op::Fuel(amount) => Some(amount.into()),
        _ => None,
    };
    let target = |to: &Target| doc::Target { block: to.block.to_string(), args: names(&to.args) };
    doc::Instruction {
        dest: inst.result.map(|result| result.to_string()),
        ty: ty.map(|ty| module.types.spell(ty)),
        op: inst.op.name().to_owned(),
        name,
        value,
        args: names(&inst.args),
        targets: targets.iter().map(target).collect(),
        at: with_position.then(|| position(module, inst.origin)).flatten(),
    }
}

/// `[file/]line:column-line:column[^inlined]`.
fn position(module: &Module, origin: Origin) -> Option<String> {
    let span = origin.span;
    let source = module.sources.get(span.file)?;
    let (start, end) = (source.position(span.start), source.position(span.end));
    let file = if span.file == FileId::MAIN { String::new() } else { format!("{}/", span.file.0) };
    let inlined = origin.inlined.map(|index| format!("^{index}")).unwrap_or_default();
    Some(format!("{file}{}:{}-{}:{}{inlined}", start.line, start.column, end.line, end.column))
}
