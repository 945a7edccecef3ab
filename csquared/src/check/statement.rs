//! Statements and blocks, and whether control can reach their end.

use fourc_common::diagnostic::codes;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span, recurse};

use super::Checker;
use super::names::Entity;
use super::tree::{Block, ExprId, ExprKind, StmtKind, VarId};
use super::types::{BOOL, ERROR, Kind, STRING, Ty};
use crate::ast::{self, BinaryOp, Operator, StmtKind as Syntax};

/// One of several ways that control can take, once it is checked.
pub(super) struct Arm {
    pub(super) block: Block,
    /// Whether control can come out at its end.
    completes: bool,
}

impl<'a> Checker<'a> {
    /// Checks a block in the current scope, which may already hold parameters or loop variables.
    pub(super) fn statements(&mut self, written: &ast::Block) -> Block {
        let mut block = Vec::with_capacity(written.statements.len());
        for &id in &written.statements {
            recurse(|| self.statement(id, &mut block));
        }
        self.warn_of_unused_variables(&block);
        block
    }

    fn warn_of_unused_variables(&mut self, block: &Block) {
        for &statement in block {
            let StmtKind::Let(declared) = &self.checked.statements[statement].kind else {
                continue;
            };
            for &(id, value) in declared {
                let variable = &self.checked.variables[id];
                let is_meant = variable.name.starts_with('_')
                    || matches!(
                        self.checked.expressions[value].kind,
                        ExprKind::Closure(_) | ExprKind::Spawn(_)
                    );
                if !self.used[id.index()] && !is_meant {
                    self.diagnostics.push(messages::unused_variable(&variable.name, variable.span));
                }
            }
        }
    }

    /// Checks a block in a scope of its own.
    pub(super) fn arm(&mut self, block: &ast::Block) -> Arm {
        self.arm_with(&[], block)
    }

    /// The same, with some variables declared in that scope first.
    pub(super) fn arm_with(&mut self, variables: &[(&'a Name, VarId)], block: &ast::Block) -> Arm {
        let outer = self.here.frame.stopped_by.take();
        self.here.locals.enter();
        for &(name, variable) in variables {
            self.bind_variable(name, variable);
        }
        let block = self.statements(block);
        self.here.locals.leave();
        let completes = self.here.frame.stopped_by.is_none();
        self.here.frame.stopped_by = outer;
        Arm { block, completes }
    }

    /// Checks a statement, and adds it to `block`.
    pub(super) fn statement(&mut self, id: ast::StmtId, block: &mut Block) {
        let statement = &self.ast().statements[id];
        let span = statement.span;
        if let Some(private) = statement.private {
            let message =
                "`private` can only stand before a top-level declaration or a struct's member";
            self.report(Diagnostic::new(codes::MISPLACED, private, message));
        }
        // Of the statements that cannot be reached, only the first gets a warning.
        let previous = block.last().map(|&last| self.checked.statements[last].span);
        if let Some(cause) = self.here.frame.stopped_by
            && previous == Some(cause)
        {
            self.report(messages::unreachable(span, cause));
        }
        let (kind, completes) = match &statement.kind {
            Syntax::Variable(variable) => (self.local_variable(variable), true),
            Syntax::Function(name, function) => (self.nested_function(name, function), true),
            Syntax::Expression(value) => {
                (StmtKind::Expression(self.expression(*value, None)), true)
            }
            Syntax::If(arms, otherwise) => {
                let arms =
                    arms.iter().map(|(condition, body)| (std::slice::from_ref(condition), body));
                self.choice(arms, otherwise.as_ref(), Self::condition)
            }
            Syntax::Switch(subject, cases, default) => {
                self.switch(*subject, cases, default.as_ref(), span)
            }
            Syntax::While(condition, body) => self.while_loop(*condition, false, body),
            Syntax::Until(condition, body) => self.while_loop(Some(*condition), true, body),
            Syntax::Repeat(count, body) => (self.repeat_loop(*count, body), true),
            Syntax::For(names, subject, body) => (self.for_loop(names, *subject, body), true),
            Syntax::Try(body, name, handler) => self.try_catch(body, name, handler),
            Syntax::Defer(body) => (self.defer(body), true),
            Syntax::Throw(value) => (StmtKind::Throw(self.value(*value, None)), false),
            Syntax::Return(value) => (self.return_statement(*value, span), false),
            Syntax::Break => (self.break_statement(span), false),
            Syntax::Continue => (self.continue_statement(span), false),
            Syntax::Struct(name, ..) | Syntax::Enum(name, _) => {
                self.declare_local(name, Entity::Type(ERROR));
                return self.misplaced_declaration(statement);
            }
            Syntax::Import(_) if statement.private.is_some() => return,
            Syntax::Import(_) | Syntax::Decorator(_) => {
                return self.misplaced_declaration(statement);
            }
        };
        if !completes {
            self.here.frame.stopped_by.get_or_insert(span);
        }
        block.push(self.stmt(kind, span));
    }

    /// A declaration's initializer, converted to the declared type if there is one.
    pub(super) fn first_value(&mut self, variable: &ast::Variable, ty: Option<Ty>) -> ExprId {
        let reason =
            variable.ty.map(|written| (self.ast().types[written].span, "it is declared as"));
        match (variable.value, ty) {
            (Some(value), Some(ty)) => self.expect(value, ty, reason),
            (Some(value), None) => self.value(value, None),
            (None, _) => self.error(variable.name.span),
        }
    }

    fn local_variable(&mut self, variable: &'a ast::Variable) -> StmtKind {
        let ty = variable.ty.map(|ty| self.value_type(ty));
        let value = self.first_value(variable, ty);
        let constant = variable.constant || self.is_constant_type(variable.ty);
        let name = &variable.name;
        let declared =
            self.variable(&name.text, name.span, ty.unwrap_or(self.type_of(value)), constant);
        self.bind_variable(name, declared);
        StmtKind::Let(vec![(declared, value)])
    }

    /// Also says whether control can get past it, as the next two do.
    fn try_catch(
        &mut self,
        body: &ast::Block,
        name: &'a Name,
        handler: &ast::Block,
    ) -> (StmtKind, bool) {
        let body = self.arm(body);
        let message = self.variable(&name.text, name.span, STRING, false);
        let handler = self.arm_with(&[(name, message)], handler);
        let completes = body.completes || handler.completes;
        (StmtKind::Try { body: body.block, message, handler: handler.block }, completes)
    }

    /// The arms of an `if` or a `switch`. `test` makes a condition of each expression before an arm.
    fn choice<'s>(
        &mut self,
        arms: impl Iterator<Item = (&'s [ast::ExprId], &'s ast::Block)>,
        otherwise: Option<&ast::Block>,
        test: impl Fn(&mut Self, ast::ExprId) -> ExprId,
    ) -> (StmtKind, bool) {
        let mut checked = Vec::new();
        let mut completes = false;
        for (tests, body) in arms {
            let tests = tests.iter().map(|&id| test(self, id)).collect();
            let arm = self.arm(body);
            checked.push((tests, arm.block));
            completes |= arm.completes;
        }
        let last = match otherwise {
            Some(body) => self.arm(body),
            None => Arm { block: Vec::new(), completes: true },
        };
        (StmtKind::If(checked, last.block), completes || last.completes)
    }

    /// A `switch` becomes a variable that keeps its subject, and an `if` that tests that.
    fn switch(
        &mut self,
        subject: ast::ExprId,
        cases: &[(Vec<ast::ExprId>, ast::Block)],
        default: Option<&ast::Block>,
        span: Span,
    ) -> (StmtKind, bool) {
        let value = self.value(subject, None);
        let kept = self.variable("subject", self.syntax(subject).span, self.type_of(value), true);
        let cases = cases.iter().map(|(labels, body)| (&labels[..], body));
        let (choice, completes) =
            self.choice(cases, default, |checker, label| checker.case_test(kept, label));
        let block =
            vec![self.stmt(StmtKind::Let(vec![(kept, value)]), span), self.stmt(choice, span)];
        (StmtKind::Block(block), completes)
    }

    fn case_test(&mut self, subject: VarId, label: ast::ExprId) -> ExprId {
        let subject = self.read(subject, self.checked.variables[subject].span);
        let syntax = self.syntax(label);
        if let ast::ExprKind::Binary(_, Operator { op: BinaryOp::Range, .. }, _) = syntax.kind {
            return self.range_test(subject, label);
        }
        let value = self.following(label, self.type_of(subject));
        self.operation(subject, Operator { op: BinaryOp::Equal, span: syntax.span }, value)
    }

    /// `case (low..high)`, which makes no array.
    fn range_test(&mut self, subject: ExprId, label: ast::ExprId) -> ExprId {
        let span = self.syntax(label).span;
        let ty = self.type_of(subject);
        let content = self.checked.types.content(ty);
        let context = self.checked.types.intern(Kind::Array(content));
        let range = self.value(label, Some(context));
        let ExprKind::Binary(low, _, high) = self.checked.expressions[range].kind else {
            return range;
        };

        let common = self.checked.types.meet(content, self.type_of(low));
        let Some(common) = common.filter(|&common| self.checked.types.is_integer(common)) else {
            let takes = "a range of its subject's integer type";
            return self.bad_operands((span, "case"), &[subject, range], takes);
        };
        // An optional subject stays optional.
        let widened = self.common_type(ty, common).unwrap_or(common);
        let subject = self.coerce(subject, widened, None);
        let low = self.coerce(low, common, None);
        let high = self.coerce(high, common, None);
        self.expr(ExprKind::Within(subject, low, high), BOOL, span)
    }

    fn defer(&mut self, body: &ast::Block) -> StmtKind {
        if let Some(function) = self.here.frame.function {
            self.checked.functions[function].defers = true;
        }
        // No jump may leave a deferred block, so the loops around it do not count.
        let outer_loops = std::mem::take(&mut self.here.frame.loops);
        let was_in_defer = std::mem::replace(&mut self.here.frame.in_defer, true);
        let body = self.arm(body).block;
        self.here.frame.in_defer = was_in_defer;
        self.here.frame.loops = outer_loops;
        StmtKind::Defer(body)
    }
}
