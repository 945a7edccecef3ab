//! Loops, and the jumps out of them.

use fourc_common::diagnostic::codes;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span};

use super::Checker;
use super::tree::{ExprKind, LoopVariables, Sequence, StmtKind};
use super::types::{BOOL, ERROR, INT, Kind, STRING, Ty};
use crate::ast::{self, BinaryOp, UnaryOp};

/// What a `for` goes through, and the types that its two variables get.
struct Subject {
    sequence: Sequence,
    key: Ty,
    element: Ty,
}

impl<'a> Checker<'a> {
    /// Also says whether the loop can end.
    pub(super) fn while_loop(
        &mut self,
        written: Option<ast::ExprId>,
        until: bool,
        body: &ast::Block,
    ) -> (StmtKind, bool) {
        let mut condition = written.map(|written| self.condition(written));
        if until && let Some(stops) = condition {
            condition =
                Some(self.expr(ExprKind::Unary(UnaryOp::Not, stops), BOOL, self.span_of(stops)));
        }
        self.here.frame.loops.enter();
        let body = self.arm(body).block;
        let has_break = self.here.frame.loops.leave();
        (StmtKind::While(condition, body), condition.is_some() || has_break)
    }

    pub(super) fn repeat_loop(&mut self, count: ast::ExprId, body: &ast::Block) -> StmtKind {
        let count = self.integer(count);
        self.here.frame.loops.enter();
        let body = self.arm(body).block;
        self.here.frame.loops.leave();
        StmtKind::Repeat(count, body)
    }

    pub(super) fn for_loop(
        &mut self,
        names: &'a [Name],
        subject: ast::ExprId,
        body: &ast::Block,
    ) -> StmtKind {
        let Subject { sequence, key, element } = self.subject(subject);
        if let Some(third) = names.get(2) {
            let message = "a `for` has at most two variables";
            self.report(Diagnostic::new(codes::MISPLACED, third.span, message));
        }
        // A lone variable takes a map's keys, but the elements of anything else.
        let takes_only_elements = names.len() == 1 && !matches!(sequence, Sequence::Map(_));
        let types: &[Ty] = if takes_only_elements { &[element] } else { &[key, element] };
        let mut declared = Vec::new();
        for (position, name) in names.iter().enumerate() {
            let ty = types.get(position).copied().unwrap_or(ERROR);
            declared.push((name, self.variable(&name.text, name.span, ty, true)));
        }
        let variable = |position: usize| declared.get(position).map(|&(_, id)| id);
        let variables = if takes_only_elements {
            LoopVariables { key: None, element: variable(0) }
        } else {
            LoopVariables { key: variable(0), element: variable(1) }
        };

        self.here.frame.loops.enter();
        let body = self.arm_with(&declared, body).block;
        self.here.frame.loops.leave();
        StmtKind::For(variables, sequence, body)
    }

    fn subject(&mut self, written: ast::ExprId) -> Subject {
        let value = self.value(written, None);
        let value = self.unwrapped(value);
        if let ExprKind::Binary(low, BinaryOp::Range, high) = self.checked.expressions[value].kind {
            return Subject {
                sequence: Sequence::Range(low, high),
                key: INT,
                element: self.type_of(low),
            };
        }
        let sequence = Sequence::Elements(value);
        match *self.kind(self.type_of(value)) {
            Kind::Array(element) => Subject { sequence, key: INT, element },
            Kind::String => Subject { sequence, key: INT, element: STRING },
            Kind::Map(key, element) => Subject { sequence: Sequence::Map(value), key, element },
            _ => {
                let takes = "an array, a string, a map, or a range such as `1..n`";
                self.bad_operands((self.syntax(written).span, "for"), &[value], takes);
                Subject { sequence, key: ERROR, element: ERROR }
            }
        }
    }

    pub(super) fn break_statement(&mut self, span: Span) -> StmtKind {
        if !self.here.frame.loops.note_break() {
            self.misplaced_jump("break", span);
        }
        StmtKind::Break
    }

    pub(super) fn continue_statement(&mut self, span: Span) -> StmtKind {
        if !self.here.frame.loops.is_inside() {
            self.misplaced_jump("continue", span);
        }
        StmtKind::Continue
    }

    fn misplaced_jump(&mut self, keyword: &str, span: Span) {
        self.report(if self.here.frame.in_defer {
            Diagnostic::new(codes::MISPLACED, span, format!("`{keyword}` cannot leave a `defer`"))
        } else {
            messages::misplaced(span, keyword, "a loop")
        });
    }
}
