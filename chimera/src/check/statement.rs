//! Checks statements. Each check says whether control can get past its statement.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::{Reach, messages};
use fourc_common::{Diagnostic, Span, recurse};

use super::{BOOLEAN, Checker, Found, Role};
use crate::ast::{Block, Expr, ExprId, Statement, StatementId, Type};

impl<'a> Checker<'a> {
    pub(super) fn block(&mut self, block: &Block) -> bool {
        let mut reach = Reach::default();
        for &statement in block {
            let completes = recurse(|| self.statement(statement));
            self.diagnostics.extend(reach.step(self.nodes.statements[statement].span, completes));
        }
        reach.completes()
    }

    fn statement(&mut self, id: StatementId) -> bool {
        let statement = &self.nodes.statements[id];
        match &statement.kind {
            &Statement::Assign { target, value } => {
                let ty = self.target(target);
                self.expect(value, ty, Some((self.span(target), "this holds")));
            }
            &Statement::Call(call) => self.call_statement(call),
            Statement::If { arms, otherwise } => {
                let mut completes = false;
                for (condition, body) in arms {
                    self.expect(*condition, Found::Is(BOOLEAN), None);
                    completes |= self.block(body);
                }
                completes |= self.block(otherwise);
                return completes;
            }
            Statement::Loop(body) => return self.loop_body(body),
            Statement::For { variable, list, body } => {
                self.for_header(*variable, *list);
                self.loop_body(body);
            }
            &Statement::Return(value) => {
                self.return_statement(value, statement.span);
                return false;
            }
            Statement::Exit => {
                if self.loops.note_break() {
                    return false;
                }
                let error = messages::misplaced(statement.span, "exit", "a `loop` or a `for`")
                    .with_help("to leave a procedure or the program, use `return;`");
                self.diagnostics.push(error);
            }
        }
        true
    }

    /// Says whether the loop has an `exit`.
    fn loop_body(&mut self, body: &Block) -> bool {
        self.loops.enter();
        self.block(body);
        self.loops.leave()
    }

    fn target(&mut self, target: ExprId) -> Found<'a> {
        let Expr::Name(name) = &self.nodes.expressions[target].kind else {
            return self.expression(target);
        };
        let Some(id) = self.resolve(target, name) else { return Found::Unknown };
        let variable = &self.checked.variables[id];
        if let Role::Constant(_) = variable.role {
            let message = format!("{} is a constant, so it cannot be assigned", quote(&name.text));
            let error = Diagnostic::new(codes::NOT_ASSIGNABLE, name.span, message);
            return self
                .refuse(error.with_related(variable.name.span, "declared under `const` here"));
        }
        self.checked.types.insert(target, variable.ty);
        variable.ty
    }

    fn for_header(&mut self, variable: ExprId, list: ExprId) {
        let ty = self.target(variable);
        if let Some(&id) = self.checked.names.get(variable) {
            self.checked.variables[id].is_read = true;
        }
        let variable_span = self.span(variable);
        let list_span = self.span(list);
        let error = match (ty, self.expression(list)) {
            (_, found @ (Found::Is(Type::Scalar(_)) | Found::Object(_))) => {
                let message = format!("`for` goes through a list, but this has type `{found}`");
                Diagnostic::new(codes::BAD_OPERAND, list_span, message)
            }
            (_, Found::Is(Type::List(element))) if !ty.fits(Type::Scalar(element)) => {
                let reason = Some((list_span, "each element of this is"));
                messages::mismatch(
                    variable_span,
                    &Type::Scalar(element).to_string(),
                    &ty.to_string(),
                    reason,
                )
            }
            (Found::Is(Type::List(_)), Found::EmptyList) => Diagnostic::new(
                codes::TYPE_MISMATCH,
                variable_span,
                "this is a list, and no list holds lists",
            ),
            _ => return,
        };
        self.diagnostics.push(error);
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let result = self.current.and_then(|(_, procedure)| procedure.result);
        match (value, result) {
            (None, None) => {}
            (Some(value), Some(result)) => {
                let reason = (result.span, "the result is declared as");
                self.expect(value, Found::Is(result.kind), Some(reason));
            }
            (None, Some(result)) => {
                let error =
                    messages::return_needs_value(span, &result.kind.to_string(), result.span);
                self.diagnostics.push(error);
            }
            (Some(value), None) => self.unwanted_result(value),
        }
    }

    fn unwanted_result(&mut self, value: ExprId) {
        if self.expression(value) == Found::Unknown {
            return;
        }
        let span = self.span(value);
        self.diagnostics.push(match self.current {
            Some((_, procedure)) => messages::return_has_value(span, &procedure.name),
            None => {
                let message = "`return` in the `program` section cannot give a value";
                Diagnostic::new(codes::RESULT_MISMATCH, span, message).with_help("write `return;`")
            }
        });
    }
}
