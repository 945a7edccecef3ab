//! Calls of the program's functions, of the library and of the host.

use fourc_common::Span;
use fourc_common::ir::{Op, Type, Value};

use super::Lowerer;
use crate::check::tree::{Call, Callee, ExprId, FuncId};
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

    pub(super) fn host_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        result: Type,
        span: Span,
    ) -> Value {
        let arguments = self.expressions(arguments);
        let parameters: Vec<Type> = arguments.iter().map(|&value| self.b.type_of(value)).collect();
        let import = self.b.declare_import(name, &parameters, result);
        self.b.op(Op::CallImport(import), &arguments, span)
    }
}
