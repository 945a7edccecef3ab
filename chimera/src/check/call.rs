//! Checks calls.

use fourc_common::diagnostic::quote;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Id};

use super::{Body, Checker, Found, Procedure};
use crate::ast::{Expr, ExprId};

/// Only so many procedures are searched for one that is called above its declaration.
const MOST_SEARCHED: usize = 10_000;

impl<'a> Checker<'a> {
    pub(super) fn call_statement(&mut self, call: ExprId) {
        let callee = self.call(call).map(|callee| &self.checked.procedures[callee]);
        if let Some(Procedure { name, result: Some(_), .. }) = callee {
            self.diagnostics.push(messages::unused_result(self.span(call), name));
        }
    }

    /// Checks a call's arguments, and gives the procedure unless the call is beyond saving.
    pub(super) fn call(&mut self, id: ExprId) -> Option<Id<Procedure<'a>>> {
        let Expr::Call { procedure: name, arguments } = &self.nodes.expressions[id].kind else {
            return None;
        };
        let Some(callee) = self.callee(id, name, arguments.len()) else {
            // The arguments may have mistakes of their own.
            for &argument in arguments {
                self.expression(argument);
            }
            return None;
        };
        for (position, &argument) in arguments.iter().enumerate() {
            let parameter = self.checked.procedures[callee].parameters[position];
            let reason = match parameter.written {
                Some(written) => (written, "the parameter is declared as"),
                None => (name.span, "this takes"),
            };
            self.expect(argument, Found::Is(parameter.ty), Some(reason));
        }
        self.checked.callees.insert(id, callee);
        Some(callee)
    }

    /// The procedure of that name, if it can be called with `given` arguments.
    fn callee(&mut self, call: ExprId, name: &Name, given: usize) -> Option<Id<Procedure<'a>>> {
        let Some(&callee) = self.procedures.resolve(name) else {
            let error = self.undeclared_procedure(name)?;
            self.diagnostics.push(error);
            return None;
        };
        let procedure = &self.checked.procedures[callee];
        let takes = procedure.parameters.len();
        let error = match procedure.body {
            Body::Inexpressible => messages::inexpressible(name),
            _ if takes == given => return Some(callee),
            _ => messages::argument_count(
                self.span(call),
                &name.text,
                (takes, given),
                &procedure.signature(),
            ),
        };
        self.diagnostics.push(error);
        None
    }

    fn undeclared_procedure(&mut self, name: &Name) -> Option<Diagnostic> {
        let error = self.procedures.undeclared(name, "procedure")?;
        let mut all = self.program.procedures.iter().take(MOST_SEARCHED);
        if let Some(later) = all.find(|later| later.name.text == name.text) {
            let help = format!("move {} above the procedure that calls it", quote(&name.text));
            return Some(
                error.with_related(later.name.span, "it is declared further down").with_help(help),
            );
        }
        if matches!(&*name.text.to_lowercase(), "print" | "println" | "write" | "writeln") {
            return Some(
                error.with_help("output is written with `WrInt`, `WrStr`, `WrBool` and `WrLn`"),
            );
        }
        Some(error)
    }
}
