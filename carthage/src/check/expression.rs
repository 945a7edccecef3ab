//! Finds the type of each value.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::{messages, nearest};
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Diagnostic, Span, left_to_right, recurse};

use super::{Checker, described};
use crate::ast::{BinaryOp, Expr, ExprId, Type, UnaryOp};
use crate::filter::stem;

/// Only so many declarations are read for a name like one that is unknown.
const MOST_COMPARED: usize = 1000;

impl<'a> Checker<'a> {
    /// A test has no type, and nor has what is wrong.
    pub(super) fn expression(&mut self, id: ExprId) -> Option<Type> {
        let expressions = &self.nodes.expressions;
        for part in left_to_right(id, |link| expressions[link].kind.left_operand()) {
            if let Some(ty) = recurse(|| self.part(part)) {
                self.checked.types.insert(part, ty);
            }
        }
        self.checked.types.get(id).copied()
    }

    fn refuse(&mut self, error: Diagnostic) -> Option<Type> {
        self.diagnostics.push(error);
        None
    }

    /// The type of an expression whose left side, if it has one, is already checked.
    fn part(&mut self, id: ExprId) -> Option<Type> {
        match &self.nodes.expressions[id].kind {
            &Expr::Int(number) if number > i32::MAX as u64 => self.refuse(
                messages::too_large(self.span(id), "int", i32::MAX)
                    .with_help("a dec can be bigger"),
            ),
            Expr::Int(_) => Some(Type::Int),
            Expr::Dec(_) => Some(Type::Dec),
            Expr::Char(_) => Some(Type::Char),
            Expr::Text(_) | Expr::ReadLine => Some(Type::Text),
            Expr::Variable(name) => {
                let ty = self.variable(id, name)?;
                self.is_used[self.checked.variables[id]] = true;
                Some(ty)
            }
            &Expr::Parenthesized(inner) => self.expression(inner),
            &Expr::Unary { op, operand } => {
                self.expression(operand);
                if op.kind == UnaryOp::Not { None } else { self.number(operand, op.kind.symbol()) }
            }
            &Expr::Binary { left, op, right } => self.binary(left, op, right),
        }
    }

    pub(super) fn variable(&mut self, id: ExprId, name: &Name) -> Option<Type> {
        if let Some(&number) = self.scopes.resolve(name) {
            self.checked.variables.insert(id, number);
            return Type::of(&name.text);
        }
        // The scopes say whether to complain at all, but the words are Carthage's own.
        self.scopes.undeclared(name, "variable")?;
        let message = format!("there is no variable called {} yet", quote(&name.text));
        let error = Diagnostic::new(codes::UNDECLARED, name.span, message);
        self.refuse(match self.meant_variable(&name.text) {
            Some(meant) if *meant == *name.text => {
                error.with_help("make it higher up, before it is used")
            }
            Some(meant) => error
                .with_help(format!("did you mean {}?", quote(meant)))
                .with_guess(name.span, meant),
            None => error
                .with_help(format!("make it first, with the line `{};` under `#VAR#`", name.text)),
        })
    }

    /// A declared variable with the same name between its marks, or else with the nearest one.
    fn meant_variable(&self, written: &str) -> Option<&'a str> {
        let declarations = self.program.declarations.iter().take(MOST_COMPARED);
        let known: Vec<&str> = declarations.map(|it| &*it.kind.name.text).collect();
        let with_stem = |wanted: &str| known.iter().copied().find(|name| stem(name) == wanted);
        if let Some(same) = with_stem(stem(written)) {
            return Some(same);
        }
        with_stem(nearest(stem(written), known.iter().map(|name| stem(name)))?)
    }

    /// The type of a checked operand of `symbol`, which must be a number.
    fn number(&mut self, operand: ExprId, symbol: &str) -> Option<Type> {
        let ty = *self.checked.types.get(operand)?;
        if matches!(ty, Type::Int | Type::Dec) {
            return Some(ty);
        }
        let message = format!("`{symbol}` only works with numbers, but this is {}", described(ty));
        let error = Diagnostic::new(codes::BAD_OPERAND, self.span(operand), message);
        self.refuse(if symbol == "+" {
            error.with_help("in `#output#`, put `<` or `<<` between things to show them together")
        } else {
            error
        })
    }

    fn binary(&mut self, left: ExprId, op: Spanned<BinaryOp>, right: ExprId) -> Option<Type> {
        use BinaryOp::*;
        self.expression(right);
        let left_type = self.number(left, op.kind.symbol())?;
        let right_type = self.number(right, op.kind.symbol())?;
        let error = |message: &str| {
            Diagnostic::new(codes::BAD_OPERAND, op.span, message)
                .with_related(self.span(left), left_type.word())
                .with_related(self.span(right), right_type.word())
        };
        match op.kind {
            Or | And => None,
            Equal | NotEqual | Less | Greater | LessEqual | GreaterEqual => {
                if left_type == right_type {
                    return None;
                }
                let mut error = error("a test needs two ints or two decs, not one of each");
                if let Some((span, literal)) = self.make_alike(left, left_type, right) {
                    error = error.with_guess(span, literal);
                }
                self.refuse(error)
            }
            _ if left_type == Type::Int && right_type == Type::Int => {
                if matches!(op.kind, Divide | Remainder)
                    && let Expr::Int(0) = self.nodes.expressions[right].kind
                {
                    self.diagnostics.push(messages::divides_by_zero(self.span(right)));
                }
                Some(Type::Int)
            }
            Remainder => self.refuse(error("`%` only works with whole numbers")),
            _ => Some(Type::Dec),
        }
    }

    /// For a test between an int and a dec: a literal to write another way, and how.
    fn make_alike(&self, left: ExprId, left_type: Type, right: ExprId) -> Option<(Span, String)> {
        let whole = if left_type == Type::Int { left } else { right };
        if let Some(with_point) = self.literal_as(whole, Type::Dec) {
            return Some((self.span(whole), with_point));
        }
        Some((self.span(right), self.literal_as(right, left_type)?))
    }
}
