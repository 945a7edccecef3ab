//! Lowers a checked program to IR. A function is lowered once something refers to it.

mod calls;
mod exits;
mod expressions;
mod loops;
mod statements;
mod tasks;
mod variables;

use fourc_common::ir::{Builder, FuncId as IrFunction, GlobalId, Module, Op, Type};
use fourc_common::lowering::Emit;
use fourc_common::{Span, Table};
use rustc_hash::FxHashMap;

use self::exits::Exits;
use self::tasks::Scheduler;
use self::variables::Home;
use crate::checked::{Callee, Checked, FuncId, Function, VarId, Variable};
use crate::types::{Kind, Ty};

struct Lowering<'a> {
    program: &'a Checked,
    b: Builder,
    types: Table<Kind, Type>,
    functions: Table<Function, IrFunction>,
    /// The functions that are declared but have no body yet.
    waiting: Vec<FuncId>,
    globals: Table<Variable, GlobalId>,
    scheduler: Option<Scheduler>,
    /// The variables and the ways out of the function that is being lowered.
    homes: FxHashMap<VarId, Home>,
    exits: Exits<'a>,
}

impl Emit for Lowering<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.b
    }
}

pub(crate) fn lower(program: &Checked, mut b: Builder) -> Module {
    b.style().none = "nil".into();
    b.style().function = "func".into();
    let mut lowering = Lowering {
        program,
        b,
        types: Table::default(),
        functions: Table::default(),
        waiting: Vec::new(),
        globals: Table::default(),
        scheduler: None,
        homes: FxHashMap::default(),
        exits: Exits::default(),
    };
    lowering.declare_types();
    lowering.declare_globals();
    let entry = lowering.entry();
    lowering.exports();
    while let Some(function) = lowering.waiting.pop() {
        lowering.define(function);
    }
    lowering.b.finish(entry)
}

impl Lowering<'_> {
    fn ty(&self, ty: Ty) -> Type {
        self.types[ty]
    }

    /// A type's parts come before it in the table, but a struct's fields need not.
    fn declare_types(&mut self) {
        let kinds = &self.program.types.kinds;
        for (id, kind) in kinds.iter() {
            let ty = self.declare_type(kind);
            self.types.insert(id, ty);
        }
        for (id, kind) in kinds.iter() {
            let Kind::Struct(declared, _) = kind else { continue };
            for (name, field) in &self.program.structs[*declared].fields {
                self.b.types().add_field(self.types[id], name, self.types[*field]);
            }
        }
    }

    fn declare_type(&mut self, kind: &Kind) -> Type {
        let (known, types) = (&self.types, self.b.types());
        match kind {
            Kind::Error | Kind::Void => Type::UNIT,
            Kind::Bool => Type::BOOL,
            Kind::String => Type::STR,
            &Kind::Int { bits, signed } => {
                Type::integer(bits, signed).expect("a width that the IR has")
            }
            Kind::Float { bits: 32 } => Type::F32,
            Kind::Float { .. } => Type::F64,
            Kind::Array(element) => types.array(known[*element]),
            Kind::Map(key, value) => types.map(known[*key], known[*value]),
            Kind::Optional(content) => types.optional(known[*content]),
            Kind::Function(parameters, result) => {
                let parameters: Vec<Type> = parameters.iter().map(|&ty| known[ty]).collect();
                types.closure(&parameters, known[*result])
            }
            Kind::Struct(_, name) => types.declare_struct(name),
            Kind::Enum(id, name) => {
                let ty = types.declare_enum(name);
                self.program.enums[*id]
                    .members
                    .iter()
                    .for_each(|member| _ = types.add_member(ty, member));
                ty
            }
            // All tags are known by now, so they are the members of one enum.
            Kind::Tag if self.program.tags.is_empty() => Type::BOOL,
            Kind::Tag => {
                let ty = types.declare_enum("tag");
                self.program
                    .tags
                    .iter()
                    .for_each(|tag| _ = types.add_member(ty, &format!("@{tag}")));
                ty
            }
            Kind::Task(result) => self.task_type(known[*result]),
        }
    }

    /// The IR function of one of the program's. What it captures are its first parameters.
    fn function(&mut self, id: FuncId) -> IrFunction {
        if let Some(&declared) = self.functions.get(id) {
            return declared;
        }
        let (program, function) = (self.program, &self.program.functions[id]);
        let mut types: Vec<Type> =
            program.captures.of(id).iter().map(|&id| self.capture_type(id)).collect();
        types.extend(function.parameters.iter().map(|&id| self.ty(program.variables[id].ty)));
        let declared = self.b.declare_function(&function.name, &types, self.ty(function.result));
        self.functions.insert(id, declared);
        self.waiting.push(id);
        declared
    }

    fn define(&mut self, id: FuncId) {
        let (function, captures) = (&self.program.functions[id], self.program.captures.of(id));
        let values = self.b.begin(self.functions[id], function.span);
        self.homes = FxHashMap::default();
        for (&variable, &value) in captures.iter().zip(&values) {
            self.receive_capture(variable, value);
        }
        for (&variable, &value) in function.parameters.iter().zip(&values[captures.len()..]) {
            self.declare(variable, value, function.span);
        }
        self.begin_exits(function);
        self.block(&function.body);
        self.b.end();
    }

    /// Runs each file, then `main`, then the tasks that nobody waited for.
    fn entry(&mut self) -> IrFunction {
        let program = self.program;
        let span = program.main.map_or(Span::default(), |main| program.expressions[main].span);
        let entry = self.b.declare_hidden("start", &[], Type::UNIT);
        self.b.begin(entry, span);
        for &file in &program.files {
            let top_level = self.function(file);
            self.b.effect(Op::Call(top_level), &[], program.functions[file].span);
        }
        let status = program.main.map(|main| self.expression(main));
        self.run_remaining_tasks(span);
        if let Some(status) = status.filter(|&status| self.b.type_of(status) == Type::I32) {
            self.b.exit(status, span);
        }
        self.b.end();
        entry
    }

    fn exports(&mut self) {
        for &(id, callee) in &self.program.exports {
            let (function, mut exported) = (&self.program.functions[id], self.function(id));
            // The host, too, calls a decorated function through its decorators.
            if let Callee::Value(decorated) = callee {
                let parameters = self.b.module()[exported].params.clone();
                exported =
                    self.b.declare_hidden(&function.name, &parameters, self.ty(function.result));
                let mut operands = self.b.begin(exported, function.span);
                operands.insert(0, self.expression(decorated));
                let result = self.b.op(Op::CallClosure, &operands, function.span);
                self.b.ret(Some(result), function.span);
                self.b.end();
            }
            self.b.export(&function.name, exported);
        }
    }
}
