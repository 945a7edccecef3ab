//! Lowers a checked program to IR. A function is lowered once something refers to it.

mod call;
mod exits;
mod expression;
mod host_calls;
mod loops;
mod statement;
mod tasks;
mod variable;

use fourc_common::ir::{Builder, FuncId as IrFunction, Module, Op, Type};
use fourc_common::lowering::{Emit, Places};
use fourc_common::{Span, Table};

use self::exits::Exits;
use self::tasks::Scheduler;

use crate::check::tree::{Callee, Checked, ExprId, FuncId, Function, Variable};
use crate::check::types::{Kind, Ty};

struct Lowerer<'a> {
    checked: &'a Checked,
    b: Builder,
    types: Table<Kind, Type>,
    functions: Table<Function, IrFunction>,
    /// The functions that are declared but have no body yet.
    waiting: Vec<FuncId>,
    places: Places<'a, Variable>,
    /// Only a program with tasks gets one.
    scheduler: Option<Scheduler>,
    /// The ways out of the function that is being lowered.
    exits: Exits<'a>,
}

impl Emit for Lowerer<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.b
    }
}

pub(crate) fn lower(checked: &Checked, mut b: Builder) -> Module {
    b.style().none = "nil".into();
    b.style().function = "func".into();
    let mut lowerer = Lowerer {
        checked,
        b,
        types: Table::default(),
        functions: Table::default(),
        waiting: Vec::new(),
        places: Places::default(),
        scheduler: None,
        exits: Exits::default(),
    };
    lowerer.declare_types();
    lowerer.declare_globals();
    let entry = lowerer.entry();
    lowerer.exports();
    while let Some(function) = lowerer.waiting.pop() {
        lowerer.define(function);
    }
    lowerer.b.finish(entry)
}

impl Lowerer<'_> {
    fn ty(&self, ty: Ty) -> Type {
        self.types[ty]
    }

    /// A type's parts come before it in the table, but a struct's fields need not.
    fn declare_types(&mut self) {
        let kinds = &self.checked.types.kinds;
        for (id, kind) in kinds.iter() {
            let ty = self.declare_type(kind);
            self.types.insert(id, ty);
        }
        for (id, kind) in kinds.iter() {
            let Kind::Struct(declared, _) = kind else { continue };
            for (name, field) in &self.checked.structs[*declared].fields {
                self.b.types().add_field(self.types[id], name, self.types[*field]);
            }
        }
    }

    fn declare_type(&mut self, kind: &Kind) -> Type {
        let known = &self.types;
        let types = self.b.types();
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
            Kind::Object(name) => types.declare_host_object(name),
            Kind::Enum(id, name) => {
                let ty = types.declare_enum(name);
                for member in &self.checked.enums[*id].members {
                    types.add_member(ty, member);
                }
                ty
            }
            // An enum needs a member. Without any tag no value has this type, so any will do.
            Kind::Tag if self.checked.tags.is_empty() => Type::BOOL,
            // All tags are known by now, so they are the members of one enum.
            Kind::Tag => {
                let ty = types.declare_enum("tag");
                for tag in &self.checked.tags {
                    types.add_member(ty, &format!("@{tag}"));
                }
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
        let function = &self.checked.functions[id];
        let captures = self.checked.captures.of(id);
        let parameters: Vec<Type> =
            function.parameters.iter().map(|&id| self.ty(self.checked.variables[id].ty)).collect();
        let result = self.ty(function.result);
        let declared = self.places.declare_function(
            &mut self.b,
            &function.name,
            captures,
            &parameters,
            result,
        );
        self.functions.insert(id, declared);
        self.waiting.push(id);
        declared
    }

    fn define(&mut self, id: FuncId) {
        let function = &self.checked.functions[id];
        let captures = self.checked.captures.of(id);
        let (arguments, outside) =
            self.places.begin(&mut self.b, self.functions[id], captures, function.span);
        for (&parameter, argument) in function.parameters.iter().zip(arguments) {
            self.declare(parameter, argument, function.span);
        }
        self.begin_exits(function);
        self.block(&function.body);
        self.places.end(&mut self.b, outside);
    }

    /// Runs each file, then `main`, then the tasks that nobody waited for.
    fn entry(&mut self) -> IrFunction {
        let checked = self.checked;
        let span = checked.main.map_or(Span::default(), |main| checked.expressions[main].span);
        let entry = self.b.declare_hidden("start", &[], Type::UNIT);
        self.b.begin(entry, span);
        for &file in &checked.files {
            let top_level = self.function(file);
            self.b.effect(Op::Call(top_level), &[], checked.functions[file].span);
        }
        let status = checked.main.map(|main| self.expression(main));
        self.run_remaining_tasks(span);
        if let Some(status) = status
            && self.b.type_of(status) == Type::I32
        {
            self.b.exit(status, span);
        }
        self.b.end();
        entry
    }

    fn exports(&mut self) {
        let hooks = self.define_hooks();
        for &(id, callee) in &self.checked.exports {
            let function = &self.checked.functions[id];
            let mut exported = self.function(id);
            if let Callee::Value(decorated) = callee {
                exported = self.through_decorators(function, exported, decorated);
            }
            if let Some(hooks) = hooks {
                exported = self.between_hooks(function, exported, hooks);
            }
            self.b.export(&function.name, exported);
        }
    }

    /// A function like `plain` that calls the decorated value, as the host too must do.
    fn through_decorators(
        &mut self,
        function: &Function,
        plain: IrFunction,
        decorated: ExprId,
    ) -> IrFunction {
        let parameters = self.b.module()[plain].params.clone();
        let wrapper = self.b.declare_hidden(&function.name, &parameters, self.ty(function.result));
        self.define_function(wrapper, function.span, |this, mut operands| {
            operands.insert(0, this.expression(decorated));
            this.b.op(Op::CallClosure, &operands, function.span)
        });
        wrapper
    }
}
