//! Lowers functions: their declarations, their values and their calls.
//!
//! A call of a function by its name goes straight to it, and passes its captures along. A closure
//! is made only for a nested function that is also used as a value.

use fourc_common::ir::{FuncId, Op, Type, Value};
use fourc_common::lowering::{Emit, Place};
use fourc_common::semantics::host::HostName;
use fourc_common::syntax::Name;
use fourc_common::{Id, Span, recurse};

use super::Lowerer;
use crate::ast::{Expr, ExprId, Function};
use crate::check::{Meaning, Role, VariableId};
use crate::library;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn function(&mut self, id: VariableId<'a>, source: &Function) {
        let variable = &self.checked.variables[id];
        let name = &source.name;
        let span = name.span;
        let needs_closure = variable.is_read && !variable.is_top_level;
        // A closure cannot capture itself, so it captures a cell that it is then put in.
        let needs_own_cell = needs_closure && variable.mentions_itself;
        if needs_own_cell {
            let optional = self.b.types().optional(variable.ty);
            let empty = self.b.typed(Op::None, optional, &[], span);
            self.places.insert(id, Place::cell(&mut self.b, empty, span));
        }

        let captures = self.checked.captures.of(id);
        let (parameters, result) = self.signature(variable.ty);
        let function =
            self.places.declare_function(&mut self.b, &name.text, captures, &parameters, result);
        self.functions.insert(id, function);
        if variable.is_top_level {
            self.b.export(&name.text, function);
        }
        self.body(id, function, source);

        if needs_closure {
            let captured = self.places.pass(&mut self.b, captures, span);
            let closure = self.b.op(Op::ClosureNew(function), &captured, span);
            if needs_own_cell {
                let full = self.b.op(Op::Some, &[closure], span);
                self.places.get(id).store(&mut self.b, full, span);
            } else {
                self.define(id, closure);
            }
        }
    }

    fn body(&mut self, id: VariableId<'a>, function: FuncId, source: &Function) {
        let captures = self.checked.captures.of(id);
        let (arguments, outside) =
            self.places.begin(&mut self.b, function, captures, source.name.span);
        // The checker numbers a function's parameters right after the function.
        for (position, argument) in arguments.into_iter().enumerate() {
            self.define(Id::new(id.index() + 1 + position), argument);
        }
        let outer_result = std::mem::replace(&mut self.result, self.b.module()[function].result);
        self.block(&source.body);
        self.result = outer_result;
        self.places.end(&mut self.b, outside);
    }

    /// The value of a name.
    pub(super) fn name(&mut self, id: ExprId, name: &'a Name) -> Value {
        match self.checked.meanings[id] {
            Meaning::Pi => self.b.float(Type::F64, std::f64::consts::PI, name.span),
            Meaning::Variable(variable) => self.read(variable, name.span),
            Meaning::Host(HostName::Constant(constant)) => {
                self.b.host_constant(constant, self.checked.expression_types[id], name.span)
            }
            meaning => {
                let wrapper = self.wrapper(name, meaning, self.checked.expression_types[id]);
                self.b.op(Op::Function(wrapper), &[], name.span)
            }
        }
    }

    fn read(&mut self, id: VariableId<'a>, span: Span) -> Value {
        let variable = &self.checked.variables[id];
        if variable.is_top_level && matches!(variable.role, Role::Function(_)) {
            return self.b.op(Op::Function(self.functions[id]), &[], span);
        }
        let value = self.places.load(&mut self.b, id, span);
        if variable.mentions_itself { self.b.op(Op::Unwrap, &[value], span) } else { value }
    }

    /// An IR function that does what one of the library or of the host does.
    fn wrapper(&mut self, name: &'a Name, meaning: Meaning<'a>, ty: Type) -> FuncId {
        if let Some(&known) = self.wrappers.get(&*name.text) {
            return known;
        }
        let (parameters, result) = self.signature(ty);
        let function = self.b.declare_hidden(&name.text, &parameters, result);
        self.define_function(function, name.span, |this, arguments| {
            this.call_outside(name, meaning, ty, &arguments, name.span)
        });
        self.wrappers.insert(&name.text, function);
        function
    }

    /// A call of a function of the library or of the host.
    fn call_outside(
        &mut self,
        name: &Name,
        meaning: Meaning<'a>,
        ty: Type,
        arguments: &[Value],
        span: Span,
    ) -> Value {
        match meaning {
            Meaning::Library(op, _) => library::call(&mut self.b, op, arguments, span),
            Meaning::Host(_) => {
                let (_, result) = self.signature(ty);
                self.b.call_host(&name.text, arguments, result, span)
            }
            _ => unreachable!("the program declares this name"),
        }
    }

    /// A call of a name, which goes through a closure only if the name is a variable's.
    pub(super) fn call_by_name(
        &mut self,
        callee: ExprId,
        arguments: &[ExprId],
        span: Span,
    ) -> Value {
        let Expr::Name(name) = &self.nodes.expressions[callee].kind else {
            unreachable!("the callee is a name")
        };
        let ty = self.checked.expression_types[callee];
        let meaning = self.checked.meanings[callee];
        match meaning {
            Meaning::Variable(id)
                if matches!(self.checked.variables[id].role, Role::Function(_)) =>
            {
                let mut all = self.places.pass(&mut self.b, self.checked.captures.of(id), span);
                all.extend(self.arguments(ty, arguments));
                self.b.op(Op::Call(self.functions[id]), &all, span)
            }
            Meaning::Variable(_) | Meaning::Pi => {
                let closure = self.name(callee, name);
                self.call_closure(closure, arguments, span)
            }
            Meaning::Type(owner) => {
                let fields = self.arguments(ty, arguments);
                self.b.typed(Op::StructNew, owner, &fields, span)
            }
            // Any value can be printed as it is, without first making it an `any`.
            Meaning::Library(Op::Print, _) => {
                let value = self.expression(arguments[0]);
                self.call_outside(name, meaning, ty, &[value], span)
            }
            Meaning::Library(..) | Meaning::Host(_) => {
                let arguments = self.arguments(ty, arguments);
                self.call_outside(name, meaning, ty, &arguments, span)
            }
        }
    }

    pub(super) fn call_method(
        &mut self,
        object: Value,
        callee: ExprId,
        arguments: &[ExprId],
        span: Span,
    ) -> Value {
        let ty = self.checked.expression_types[callee];
        let mut all = vec![object];
        all.extend(self.arguments(ty, arguments));
        let (_, result) = self.signature(ty);
        self.b.call_host(&self.checked.methods[callee].import_name(), &all, result, span)
    }

    pub(super) fn call_closure(
        &mut self,
        closure: Value,
        arguments: &[ExprId],
        span: Span,
    ) -> Value {
        let mut all = vec![closure];
        all.extend(self.arguments(self.b.type_of(closure), arguments));
        self.b.op(Op::CallClosure, &all, span)
    }

    fn arguments(&mut self, function: Type, arguments: &[ExprId]) -> Vec<Value> {
        let (parameters, _) = self.signature(function);
        let mut values = Vec::with_capacity(arguments.len());
        for (&argument, ty) in arguments.iter().zip(parameters) {
            values.push(self.expression_as(argument, ty));
        }
        values
    }

    /// Converts a value to a type that it is assignable to.
    pub(super) fn coerce(&mut self, value: Value, to: Type, span: Span) -> Value {
        let op = match self.b.type_of(value) {
            from if from == to => return value,
            _ if to == Type::ANY => Op::AnyNew,
            from => Op::ClosureAdapt(recurse(|| self.adapter(from, to, span))),
        };
        self.b.op(op, &[value], span)
    }

    /// A function that takes a closure of type `from`, and then acts as one of type `to`.
    fn adapter(&mut self, from: Type, to: Type, span: Span) -> FuncId {
        if let Some(&known) = self.adapters.get(&(from, to)) {
            return known;
        }
        let (inner_parameters, _) = self.signature(from);
        let (mut parameters, result) = self.signature(to);
        parameters.insert(0, from);
        let adapter = self.b.declare_hidden("adapter", &parameters, result);
        self.define_function(adapter, span, |this, received| {
            let closure = received[0];
            let mut operands = vec![closure];
            for (&argument, ty) in received[1..].iter().zip(inner_parameters) {
                operands.push(this.coerce(argument, ty, span));
            }
            let value = this.b.op(Op::CallClosure, &operands, span);
            this.coerce(value, result, span)
        });
        self.adapters.insert((from, to), adapter);
        adapter
    }
}
