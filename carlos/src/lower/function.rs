//! Lowers functions: their declarations, their values and their calls.

use fourc_common::ir::{FuncId, Op, Type, Value};
use fourc_common::lowering::Place;
use fourc_common::syntax::Name;
use fourc_common::{Id, Span, recurse};

use super::Lowerer;
use crate::ast::{Expr, ExprId, Function};
use crate::check::{Meaning, Role, VariableId};
use crate::library;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn function(&mut self, id: VariableId<'a>, source: &Function) {
        let (variable, span) = (&self.checked.variables[id], source.name.span);
        let needs_closure = variable.is_read && !variable.is_top_level;
        // A closure cannot capture itself, so it captures a cell that it is then put in.
        let own_cell = (needs_closure && variable.mentions_itself).then(|| {
            let optional = self.b.types().optional(variable.ty);
            let empty = self.b.typed(Op::None, optional, &[], span);
            Place::cell(&mut self.b, empty, span)
        });
        own_cell.into_iter().for_each(|cell| self.places.insert(id, cell));

        let captures = self.checked.captures.of(id);
        let function = self.places.declare(&mut self.b, &source.name, captures, variable.ty);
        self.functions.insert(id, function);
        if variable.is_top_level {
            self.b.export(&source.name.text, function);
        }
        self.body(id, function, source);

        if needs_closure {
            let captured = self.places.arguments(&mut self.b, captures, span);
            let closure = self.b.op(Op::ClosureNew(function), &captured, span);
            let Some(cell) = own_cell else { return self.define(id, closure) };
            let closure = self.b.op(Op::Some, &[closure], span);
            cell.store(&mut self.b, closure, span);
        }
    }

    fn body(&mut self, id: VariableId<'a>, function: FuncId, source: &Function) {
        let (arguments, outside) = self.places.begin(
            &mut self.b,
            function,
            self.checked.captures.of(id),
            source.name.span,
        );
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
        let span = name.span;
        let function = match self.checked.meanings[id] {
            Meaning::Pi => return self.b.float(Type::F64, std::f64::consts::PI, span),
            Meaning::Variable(id) => match (&self.checked.variables[id], self.literals.get(id)) {
                (_, Some(&literal)) => return self.operand(literal, span),
                (variable, _)
                    if variable.is_top_level && matches!(variable.role, Role::Function(_)) =>
                {
                    self.functions[id]
                }
                (variable, _) => {
                    let value = self.places.get(id).load(&mut self.b, span);
                    return if variable.mentions_itself {
                        self.b.op(Op::Unwrap, &[value], span)
                    } else {
                        value
                    };
                }
            },
            meaning => self.wrapper(name, meaning, self.checked.expression_types[id]),
        };
        self.b.op(Op::Function(function), &[], span)
    }

    /// An IR function that does what one of the library or of the host does.
    fn wrapper(&mut self, name: &'a Name, meaning: Meaning<'a>, ty: Type) -> FuncId {
        if let Some(&known) = self.wrappers.get(&*name.text) {
            return known;
        }
        let (parameters, result) = self.signature(ty);
        let function = self.b.declare_hidden(&name.text, &parameters, result);
        let arguments = self.b.begin(function, name.span);
        let value = self.call_outside(name, meaning, &arguments, name.span);
        self.b.ret(Some(value), name.span);
        self.b.end();
        self.wrappers.insert(&name.text, function);
        function
    }

    fn call_outside(
        &mut self,
        name: &Name,
        meaning: Meaning<'a>,
        arguments: &[Value],
        span: Span,
    ) -> Value {
        match meaning {
            Meaning::Library(op, _) => library::call(&mut self.b, op, arguments, span),
            Meaning::Host(ty) => {
                let (parameters, result) = self.signature(ty);
                let import = self.b.declare_import(&name.text, &parameters, result);
                self.b.op(Op::CallImport(import), arguments, span)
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
        let (ty, meaning) = (self.checked.expression_types[callee], self.checked.meanings[callee]);
        match meaning {
            Meaning::Variable(id)
                if matches!(self.checked.variables[id].role, Role::Function(_)) =>
            {
                let mut all =
                    self.places.arguments(&mut self.b, self.checked.captures.of(id), span);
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
                self.call_outside(name, meaning, &[value], span)
            }
            Meaning::Library(..) | Meaning::Host(_) => {
                let arguments = self.arguments(ty, arguments);
                self.call_outside(name, meaning, &arguments, span)
            }
        }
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
        arguments
            .iter()
            .zip(parameters)
            .map(|(&argument, ty)| self.expression_as(argument, ty))
            .collect()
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
        let ((takes, _), (given, result)) = (self.signature(from), self.signature(to));
        let adapter = self.b.declare_hidden("adapter", &[&[from], &given[..]].concat(), result);
        let mut arguments = self.b.begin(adapter, span);
        for (argument, ty) in arguments[1..].iter_mut().zip(takes) {
            *argument = self.coerce(*argument, ty, span);
        }
        let value = self.b.op(Op::CallClosure, &arguments, span);
        let value = self.coerce(value, result, span);
        self.b.ret(Some(value), span);
        self.b.end();
        self.adapters.insert((from, to), adapter);
        adapter
    }
}
