//! From a module to a document: every index becomes a name.

use super::document::{self as doc, At, Document};
use super::{VERSION, constant, position};
use crate::ir::{BlockId, Function, Inst, Module, Op, Target, Type, TypeKind, Value};

pub(super) struct Exporter<'a> {
    pub(super) module: &'a Module,
    /// Whether positions are written, and with them the sources and the inlined calls.
    pub(super) with_positions: bool,
}

impl Exporter<'_> {
    pub(super) fn document(&self) -> Document {
        let module = self.module;
        let mut document =
            Document { version: VERSION, style: module.style.clone(), ..Document::default() };
        self.add_types(&mut document);
        for global in &module.globals {
            document.globals.push(At::from(self.typed(&global.name, global.ty)));
        }
        for import in &module.imports {
            document.imports.push(At::from(doc::Import {
                name: import.name.clone(),
                params: import.params.iter().map(|&ty| module.types.spell(ty)).collect(),
                result: module.types.spell(import.result),
            }));
        }
        for export in &module.exports {
            let function = module[export.function].name.to_string();
            document.exports.push(At::from(doc::Export { name: export.name.clone(), function }));
        }
        document.entry = Some(At::from(module[module.entry].name.to_string()));
        for function in &module.functions {
            document.functions.push(At::from(self.function(function)));
        }
        if self.with_positions {
            for (_, source) in module.sources.iter() {
                let lines = source.text().split('\n').map(str::to_owned).collect();
                document.sources.push(doc::SourceText { name: source.name().to_owned(), lines });
            }
        }
        document
    }

    /// Only structs and enums are declared. Any other type is spelt out where it is used.
    fn add_types(&self, document: &mut Document) {
        for (_, kind) in self.module.types.iter() {
            match kind {
                TypeKind::Struct(def) => document.structs.push(At::from(doc::Struct {
                    name: def.name.clone(),
                    opaque: def.opaque,
                    fields: def.fields.iter().map(|it| self.typed(&it.name, it.ty)).collect(),
                })),
                TypeKind::Enum(def) => document.enums.push(At::from(doc::Enum {
                    name: def.name.clone(),
                    members: def.members.clone(),
                })),
                _ => {}
            }
        }
    }

    fn typed(&self, name: &str, ty: Type) -> doc::Typed {
        doc::Typed { name: name.to_owned(), ty: self.module.types.spell(ty) }
    }

    fn function(&self, function: &Function) -> doc::Function {
        let mut inlined = Vec::new();
        for call in &function.inlined {
            if self.with_positions
                && let Some(at) = position::write(call.call, &self.module.sources)
            {
                let callee = call.callee.as_deref().map(str::to_owned);
                inlined.push(At::from(doc::Inlined { callee, at }));
            }
        }
        doc::Function {
            name: function.name.to_string(),
            result: self.module.types.spell(function.result),
            hidden: function.hidden,
            inlined,
            blocks: function.block_ids().map(|id| At::from(self.block(function, id))).collect(),
        }
    }

    fn block(&self, function: &Function, id: BlockId) -> doc::Block {
        let block = &function[id];
        let mut params = Vec::new();
        for &param in &block.params {
            params.push(self.typed(&param.to_string(), function.type_of(param)));
        }
        let mut instructions = Vec::with_capacity(block.body.len() + 1);
        for inst in &block.body {
            instructions.push(At::from(self.instruction(function, inst, &[])));
        }
        instructions.push(At::from(self.instruction(function, &block.end, &block.targets)));
        doc::Block { name: id.to_string(), params, instructions }
    }

    pub(super) fn instruction(
        &self,
        function: &Function,
        inst: &Inst,
        targets: &[Target],
    ) -> doc::Instruction {
        let module = self.module;
        let ty = inst.result.map(|result| function.type_of(result));
        let value = match inst.op {
            Op::Const(bits) => ty.map(|ty| constant::write(ty, bits)),
            Op::Text(id) => Some(module[id].into()),
            Op::Fuel(amount) => Some(amount.into()),
            _ => None,
        };
        let target =
            |to: &Target| doc::Target { block: to.block.to_string(), args: names(&to.args) };
        doc::Instruction {
            dest: inst.result.map(|result| result.to_string()),
            ty: ty.map(|ty| module.types.spell(ty)),
            op: inst.op.name().to_owned(),
            name: self.named_by(function, inst),
            value,
            args: names(&inst.args),
            targets: targets.iter().map(target).collect(),
            at: if self.with_positions {
                position::write(inst.origin, &module.sources)
            } else {
                None
            },
        }
    }

    /// The function, global, import, field or kind of error that an instruction names.
    fn named_by(&self, function: &Function, inst: &Inst) -> Option<String> {
        let module = self.module;
        let name: &str = match inst.op {
            Op::GlobalGet(id) | Op::GlobalSet(id) => &module[id].name,
            Op::CallImport(id) => &module[id].name,
            Op::FieldGet(number) | Op::FieldSet(number) => {
                let fields = module.types.fields(function.type_of(inst.args[0]))?;
                &fields[number as usize].name
            }
            Op::Fail(kind) => kind.name(),
            op => &module[op.function()?].name,
        };
        Some(name.to_owned())
    }
}

fn names(values: &[Value]) -> Vec<String> {
    values.iter().map(Value::to_string).collect()
}
