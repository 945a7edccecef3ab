//! Loops, and the jumps out of them.

use fourc_common::diagnostic::codes;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span};

use super::Checker;
use crate::ast::{self, BinaryOp, UnaryOp};
use crate::checked::{Block, ExprKind, Sequence, StmtKind};
use crate::types::{BOOL, ERROR, INT, Kind, STRING};

impl<'a> Checker<'a> {
    /// Also says whether the body has a `break`.
    fn loop_body<T>(
        &mut self,
        body: &ast::Block,
        declare: impl FnOnce(&mut Self) -> T,
    ) -> (T, Block, bool) {
        self.here.frame.loops.push(false);
        let (declared, body, _) = self.arm(body, declare);
        (declared, body, self.here.frame.loops.pop() == Some(true))
    }

    /// Also says whether the loop can end.
    pub(super) fn while_loop(
        &mut self,
        condition: Option<ast::ExprId>,
        until: bool,
        body: &ast::Block,
    ) -> (StmtKind, bool) {
        let condition = condition.map(|condition| {
            let condition = self.condition(condition);
            let opposite = ExprKind::Unary(UnaryOp::Not, condition);
            if until { self.expr(opposite, BOOL, self.span_of(condition)) } else { condition }
        });
        let ((), body, breaks) = self.loop_body(body, |_| ());
        (StmtKind::While(condition, body), condition.is_some() || breaks)
    }

    pub(super) fn repeat_loop(&mut self, count: ast::ExprId, body: &ast::Block) -> StmtKind {
        StmtKind::Repeat(self.integer(count), self.loop_body(body, |_| ()).1)
    }

    pub(super) fn for_loop(
        &mut self,
        names: &'a [Name],
        subject: ast::ExprId,
        body: &ast::Block,
    ) -> StmtKind {
        let span = self.syntax(subject).span;
        let subject = self.value(subject, None);
        let subject = self.unwrapped(subject);
        let (sequence, types) =
            match (&self.out.expressions[subject].kind, self.kind(self.type_of(subject))) {
                (&ExprKind::Binary(low, BinaryOp::Range, high), _) => {
                    (Sequence::Range(low, high), [INT, self.type_of(low)])
                }
                (_, &Kind::Array(element)) => (Sequence::Elements(subject), [INT, element]),
                (_, Kind::String) => (Sequence::Elements(subject), [INT, STRING]),
                (_, &Kind::Map(key, value)) => (Sequence::Map(subject), [key, value]),
                _ => {
                    let takes = "an array, a string, a map, or a range such as `1..n`";
                    (
                        Sequence::Elements(self.bad_operands((span, "for"), &[subject], takes)),
                        [ERROR; 2],
                    )
                }
            };
        if let Some(third) = names.get(2) {
            self.report(Diagnostic::new(
                codes::MISPLACED,
                third.span,
                "a `for` has at most two variables",
            ));
        }
        // A lone variable takes a map's keys, but the elements of anything else.
        let skipped = usize::from(names.len() == 1 && !matches!(sequence, Sequence::Map(_)));
        let (variables, body, _) = self.loop_body(body, |checker| {
            let typed =
                names.iter().zip(types.into_iter().skip(skipped).chain(std::iter::repeat(ERROR)));
            let declared = typed.map(|(name, ty)| Some(checker.declare_variable(name, ty, true)));
            std::iter::repeat_n(None, skipped).chain(declared).chain([None]).collect::<Vec<_>>()
        });
        StmtKind::For(variables[0], variables[1], sequence, body)
    }

    pub(super) fn jump(&mut self, kind: StmtKind, span: Span) -> StmtKind {
        let is_break = matches!(kind, StmtKind::Break);
        let keyword = if is_break { "break" } else { "continue" };
        match self.here.frame.loops.last_mut() {
            Some(breaks) => *breaks |= is_break,
            None if self.here.frame.in_defer => {
                self.report(Diagnostic::new(
                    codes::MISPLACED,
                    span,
                    format!("`{keyword}` cannot leave a `defer`"),
                ));
            }
            None => self.report(messages::misplaced(span, keyword, "a loop")),
        }
        kind
    }
}
