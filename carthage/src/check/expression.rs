//! Finds the type of each value.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::{messages, nearest};
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Diagnostic, left_chain, recurse};

use super::{Checker, described};
use crate::ast::{BinaryOp, Expr, ExprId, Type, UnaryOp};
use crate::filter::stem;

/// Only so many declarations are read for a name like one that is unknown.
const MOST_COMPARED: usize = 1000;

impl Checker<'_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Option<Type> {
        let expressions = &self.nodes.expressions;
        let (first, links) = left_chain(id, |link| expressions[link].kind.left_operand());
        for part in std::iter::once(first).chain(links) {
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
        if let Some(&number) = self.scopes.get(&name.text) {
            self.checked.variables.insert(id, number);
            return Type::of(&name.text);
        }
        self.scopes.undeclared(name, "variable")?;
        let error = Diagnostic::new(
            codes::UNDECLARED,
            name.span,
            format!("there is no variable called {} yet", quote(&name.text)),
        );
        let known = self
            .program
            .declarations
            .iter()
            .take(MOST_COMPARED)
            .map(|known| &*known.kind.name.text);
        let like = nearest(stem(&name.text), known.clone().map(stem));
        let meant = known
            .clone()
            .find(|known| stem(known) == stem(&name.text))
            .or_else(|| known.clone().find(|known| Some(stem(known)) == like));
        self.refuse(match meant {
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
        let symbol = op.kind.symbol();
        let types = (self.number(left, symbol)?, self.number(right, symbol)?);
        let error = |message: String| {
            Diagnostic::new(codes::BAD_OPERAND, op.span, message)
                .with_related(self.span(left), types.0.word())
                .with_related(self.span(right), types.1.word())
        };
        match (op.kind, types) {
            (Or | And, _) => None,
            (Equal | NotEqual | Less | Greater | LessEqual | GreaterEqual, (a, b)) if a != b => {
                let error = error("a test needs two ints or two decs, not one of each".to_owned());
                let whole = if a == Type::Int { left } else { right };
                let guesses = [(whole, Type::Dec), (right, a)]
                    .map(|(side, ty)| Some((self.span(side), self.literal_as(side, ty)?)));
                let guess = guesses.into_iter().flatten().next();
                self.refuse(
                    guess
                        .into_iter()
                        .fold(error, |error, (span, literal)| error.with_guess(span, literal)),
                )
            }
            (Equal | NotEqual | Less | Greater | LessEqual | GreaterEqual, _) => None,
            (_, (Type::Int, Type::Int)) => {
                if let (Divide | Remainder, Expr::Int(0)) =
                    (op.kind, &self.nodes.expressions[right].kind)
                {
                    self.diagnostics.push(messages::divides_by_zero(self.span(right)));
                }
                Some(Type::Int)
            }
            (Remainder, _) => self.refuse(error("`%` only works with whole numbers".to_owned())),
            _ => Some(Type::Dec),
        }
    }
}
