//! Statements and blocks, and whether control can reach their end.

use fourc_common::diagnostic::codes;
use fourc_common::semantics::messages;
use fourc_common::{Diagnostic, Span, recurse};

use super::Checker;
use super::names::Entity;
use crate::ast::{self, BinaryOp, Operator, StmtKind as Syntax};
use crate::checked::{Block, ExprId, ExprKind, StmtKind, VarId};
use crate::types::{BOOL, ERROR, Kind, STRING, Ty};

impl<'a> Checker<'a> {
    /// Checks a block in the current scope, which may already hold parameters or loop variables.
    pub(super) fn statements(&mut self, block: &ast::Block) -> Block {
        let mut checked = Vec::with_capacity(block.statements.len());
        block.statements.iter().for_each(|&id| recurse(|| self.statement(id, &mut checked)));
        for &id in &checked {
            let StmtKind::Let(declared) = &self.out.statements[id].kind else { continue };
            for &(id, value) in declared {
                let (variable, kind) = (&self.out.variables[id], &self.out.expressions[value].kind);
                let is_meant = variable.name.starts_with('_')
                    || matches!(kind, ExprKind::Closure(_) | ExprKind::Spawn(_));
                if !self.used[id.index()] && !is_meant {
                    self.diagnostics.push(messages::unused_variable(&variable.name, variable.span));
                }
            }
        }
        checked
    }

    /// Checks one of several ways that control can take. `declare` fills the new scope first.
    /// Also says whether control can come out at its end.
    pub(super) fn arm<T>(
        &mut self,
        block: &ast::Block,
        declare: impl FnOnce(&mut Self) -> T,
    ) -> (T, Block, bool) {
        let before = self.here.frame.stopped_by.take();
        self.here.locals.enter();
        let (declared, checked) = (declare(self), self.statements(block));
        self.here.locals.leave();
        let completes = std::mem::replace(&mut self.here.frame.stopped_by, before).is_none();
        (declared, checked, completes)
    }

    pub(super) fn statement(&mut self, id: ast::StmtId, block: &mut Block) {
        let statement = &self.ast().statements[id];
        let span = statement.span;
        if let Some(private) = statement.private {
            let message =
                "`private` can only stand before a top-level declaration or a struct's member";
            self.report(Diagnostic::new(codes::MISPLACED, private, message));
        }
        let previous = block.last().map(|&last| self.out.statements[last].span);
        if let Some(cause) = self.here.frame.stopped_by.filter(|&cause| Some(cause) == previous) {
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
            Syntax::Try(body, name, handler) => {
                let ((), body, body_completes) = self.arm(body, |_| ());
                let (message, handler, completes) =
                    self.arm(handler, |c| c.declare_variable(name, STRING, false));
                (StmtKind::Try(body, message, handler), body_completes || completes)
            }
            Syntax::Defer(body) => (self.defer(body), true),
            Syntax::Throw(value) => (StmtKind::Throw(self.value(*value, None)), false),
            Syntax::Return(value) => (self.return_statement(*value, span), false),
            Syntax::Break => (self.jump(StmtKind::Break, span), false),
            Syntax::Continue => (self.jump(StmtKind::Continue, span), false),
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
        let declared =
            self.declare_variable(&variable.name, ty.unwrap_or(self.type_of(value)), constant);
        StmtKind::Let(vec![(declared, value)])
    }

    fn choice<'s>(
        &mut self,
        arms: impl Iterator<Item = (&'s [ast::ExprId], &'s ast::Block)>,
        otherwise: Option<&ast::Block>,
        test: impl Fn(&mut Self, ast::ExprId) -> ExprId,
    ) -> (StmtKind, bool) {
        let (mut checked, mut any_completes) = (Vec::new(), false);
        for (tests, body) in arms {
            let tests = tests.iter().map(|&id| test(self, id)).collect();
            let ((), body, completes) = self.arm(body, |_| ());
            checked.push((tests, body));
            any_completes |= completes;
        }
        let ((), otherwise, completes) =
            otherwise.map_or(((), Vec::new(), true), |body| self.arm(body, |_| ()));
        (StmtKind::If(checked, otherwise), any_completes || completes)
    }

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
        let subject = self.read(subject, self.out.variables[subject].span);
        let (ty, span) = (self.type_of(subject), self.syntax(label).span);
        let ast::ExprKind::Binary(_, Operator { op: BinaryOp::Range, .. }, _) =
            self.syntax(label).kind
        else {
            let value = self.following(label, ty);
            return self.operation(subject, Operator { op: BinaryOp::Equal, span }, value);
        };
        let content = self.out.types.content(ty);
        let context = self.out.types.intern(Kind::Array(content));
        let range = self.value(label, Some(context));
        let ExprKind::Binary(low, _, high) = self.out.expressions[range].kind else { return range };
        let common = self.out.types.meet(content, self.type_of(low));
        let Some(common) = common.filter(|&common| self.out.types.is_integer(common)) else {
            return self.bad_operands(
                (span, "case"),
                &[subject, range],
                "a range of its subject's integer type",
            );
        };
        let widened = self.common_type(ty, common).unwrap_or(common);
        let [subject, low, high] = [(subject, widened), (low, common), (high, common)]
            .map(|(value, ty)| self.coerce(value, ty, None));
        self.expr(ExprKind::Within(subject, low, high), BOOL, span)
    }

    fn defer(&mut self, body: &ast::Block) -> StmtKind {
        let frame = &mut self.here.frame;
        frame.function.inspect(|&function| self.out.functions[function].defers = true);
        let outer =
            (std::mem::take(&mut frame.loops), std::mem::replace(&mut frame.in_defer, true));
        let ((), body, _) = self.arm(body, |_| ());
        (self.here.frame.loops, self.here.frame.in_defer) = outer;
        StmtKind::Defer(body)
    }
}
