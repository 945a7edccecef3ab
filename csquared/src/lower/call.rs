//! Calls of the program's functions, of the library and of the host.

use fourc_common::frontend::{THROWN_IMPORT, TRY_PREFIX};
use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::Emit;
use fourc_common::{Id, Span};

use super::Lowerer;
use crate::check::tree::{Call, Callee, ExprId, FuncId, Import};
use crate::library::Builtin;

impl Lowerer<'_> {
    pub(super) fn captures(&mut self, function: FuncId, span: Span) -> Vec<Value> {
        self.places.pass(&mut self.b, self.checked.captures.of(function), span)
    }

    /// Evaluates a call's parts, and gives the instruction that would make it.
    pub(super) fn prepare(&mut self, call: &Call, span: Span) -> (Op, Vec<Value>) {
        let (op, mut operands) = match call.callee {
            Callee::Function(id) => (Op::Call(self.function(id)), self.captures(id, span)),
            Callee::Value(callee) => (Op::CallClosure, vec![self.expression(callee)]),
        };
        operands.extend(self.expressions(&call.arguments));
        (op, operands)
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[ExprId], span: Span) -> Value {
        let mut arguments = self.expressions(arguments);
        let op = match builtin {
            Builtin::Puts | Builtin::Print => {
                let value = arguments.remove(0);
                self.b.effect(Op::Print, &[value], span);
                if arguments.is_empty() {
                    arguments.push(self.b.string("\n", span));
                }
                Op::Print
            }
            Builtin::Exit => {
                self.b.exit(arguments[0], span);
                return self.b.unit();
            }
            Builtin::Gets => Op::ReadLine,
            Builtin::Push => Op::ArrayPush,
            Builtin::Pop => Op::ArrayPop,
            Builtin::Has => Op::MapHas,
            Builtin::Remove => Op::MapRemove,
            Builtin::Sqrt => Op::Sqrt,
        };
        self.b.op(op, &arguments, span)
    }

    /// A function that may throw is called through the import that gives an optional instead.
    pub(super) fn host_call(&mut self, id: Id<Import>, arguments: &[Value], span: Span) -> Value {
        let import = &self.checked.imports[id];
        let result = self.ty(import.result);
        if !import.may_throw {
            return self.call_import(&import.name, arguments, result, span);
        }
        let content = if result == Type::UNIT { Type::BOOL } else { result };
        let optional = self.b.types().optional(content);
        let name = format!("{TRY_PREFIX}{}", import.name);
        let outcome = self.call_import(&name, arguments, optional, span);
        let value = self.unwrap_or_fail(outcome, span, |this| {
            let message = this.b.call_host(THROWN_IMPORT, &[], Type::STR, span);
            let exception = this.b.op(Op::ExceptionNew, &[message], span);
            this.b.throw(exception, span);
        });
        if result == Type::UNIT { self.b.unit() } else { value }
    }

    fn call_import(&mut self, name: &str, arguments: &[Value], result: Type, span: Span) -> Value {
        self.keeping_queue(span, |b| b.call_host(name, arguments, result, span))
    }
}
