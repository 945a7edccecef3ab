//! Finds the type of each expression.

use fourc_common::diagnostic::codes;
use fourc_common::semantics::messages;
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Diagnostic, Id, Span, left_to_right, recurse};

use super::{BOOLEAN, Checker, Found, INTEGER, STRING, Variable};
use crate::ast::{BinaryOp, Expr, ExprId, Type, UnaryOp};

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, id: ExprId) -> Found {
        let expressions = &self.nodes.expressions;
        for part in left_to_right(id, |link| expressions[link].kind.left_operand()) {
            let ty = recurse(|| self.part(part));
            self.checked.types.insert(part, ty);
        }
        self.checked.types[id]
    }

    /// Checks an expression that must have a type. `reason` points at what demands that.
    pub(super) fn expect(&mut self, id: ExprId, expected: Found, reason: Option<(Span, &str)>) {
        let found = self.expression(id);
        if let Found::Is(expected) = expected
            && !found.fits(expected)
        {
            let error = messages::mismatch(
                self.span(id),
                &expected.to_string(),
                &found.to_string(),
                reason,
            );
            self.diagnostics.push(match (expected, found) {
                (STRING, Found::Is(INTEGER)) => {
                    error.with_help("`IntToStr(…)` turns an integer into a string")
                }
                (INTEGER, Found::Is(STRING)) => {
                    error.with_help("`StrToInt(…)` reads an integer from a string")
                }
                (BOOLEAN, Found::Is(INTEGER)) => {
                    error.with_help("compare it with something, as in `… <> 0`")
                }
                _ => error,
            });
        }
    }

    /// The type of an expression whose left operand, if it has one, is already checked.
    fn part(&mut self, id: ExprId) -> Found {
        let Spanned { kind, span, .. } = &self.nodes.expressions[id];
        match kind {
            &Expr::Integer(number) => {
                if number > i32::MAX as u64 {
                    let help = "the smallest integer is written `-2147483647 - 1`";
                    self.diagnostics
                        .push(messages::too_large(*span, "integer", i32::MAX).with_help(help));
                }
                Found::Is(INTEGER)
            }
            Expr::String(_) => Found::Is(STRING),
            Expr::Boolean(_) => Found::Is(BOOLEAN),
            Expr::List(elements) => self.list(elements),
            Expr::Name(name) => {
                let Some(variable) = self.resolve(id, name) else { return Found::Unknown };
                self.checked.variables[variable].is_read = true;
                self.checked.variables[variable].ty
            }
            &Expr::Parenthesized(inner) => self.expression(inner),
            &Expr::Index { list, index } => self.index(list, index),
            Expr::Call { procedure, .. } => {
                let Some(callee) = self.call(id) else { return Found::Unknown };
                match self.checked.procedures[callee].result {
                    Some(result) => Found::Is(result),
                    None => self.refuse(messages::no_result(*span, &procedure.text)),
                }
            }
            &Expr::Unary { op, operand } => self.unary(op, operand),
            &Expr::Binary { left, op, right } => self.binary(left, op, right),
        }
    }

    fn unary(&mut self, op: Spanned<UnaryOp>, operand: ExprId) -> Found {
        let (needed, takes) = match op.kind {
            UnaryOp::Not => (BOOLEAN, "a boolean"),
            UnaryOp::Negate => (INTEGER, "an integer"),
        };
        let found = self.expression(operand);
        if found.fits(needed) {
            return found;
        }
        self.refuse(self.bad_operands((op.span, op.kind.symbol()), &[operand], takes))
    }

    /// The variable that the expression `id`, which is this name, stands for.
    pub(super) fn resolve(&mut self, id: ExprId, name: &Name) -> Option<Id<Variable<'a>>> {
        let Some(&variable) = self.variables.resolve(name) else {
            let error = self.undeclared_variable(name)?;
            self.diagnostics.push(error);
            return None;
        };
        self.checked.names.insert(id, variable);
        let entry = &mut self.checked.variables[variable];
        entry.is_shared |= entry.owner.is_none() && self.current.is_some();
        Some(variable)
    }

    fn undeclared_variable(&mut self, name: &Name) -> Option<Diagnostic> {
        let error = self.variables.undeclared(name, "variable")?;
        let name = &*name.text;
        Some(if self.procedures.get(name).is_some() {
            error.with_help(format!("to call the procedure, write `{name}(…)`"))
        } else if matches!(name, "True" | "False" | "TRUE" | "FALSE") {
            error.with_help("`true` and `false` are written in lower case")
        } else if error.help().is_none() {
            error.with_help(format!("declare it under `var`, as in `{name}: integer;`"))
        } else {
            error
        })
    }

    fn list(&mut self, elements: &[ExprId]) -> Found {
        let Some((&first, rest)) = elements.split_first() else { return Found::EmptyList };
        let ty = self.expression(first);
        let errors_before = self.diagnostics.len();
        for &element in rest {
            self.expect(element, ty, Some((self.span(first), "the first element is")));
            // If the first element is the odd one, all the others would be reported.
            if self.diagnostics.len() > errors_before {
                return Found::Unknown;
            }
        }
        match ty {
            Found::Is(Type::Scalar(element)) => Found::Is(Type::List(element)),
            _ => Found::Unknown,
        }
    }

    fn index(&mut self, list: ExprId, index: ExprId) -> Found {
        let ty = self.expression(list);
        self.expect(index, Found::Is(INTEGER), None);
        if let Expr::Unary { operand, .. } = self.nodes.expressions[index].kind
            && let Expr::Integer(1..) = self.nodes.expressions[operand].kind
        {
            self.diagnostics.push(messages::negative_index(self.span(index)));
        }
        let error = |message: String| Diagnostic::new(codes::BAD_OPERAND, self.span(list), message);
        let error = match ty {
            Found::Is(Type::List(element)) => return Found::Is(Type::Scalar(element)),
            Found::Unknown => return Found::Unknown,
            Found::EmptyList => error("an empty list has no elements to index".to_owned()),
            Found::Is(STRING) => {
                error("a string cannot be indexed".to_owned()).with_help("use `AtStr(s, i)`")
            }
            Found::Is(other) => {
                error(format!("only a list can be indexed, but this has type `{other}`"))
            }
        };
        self.refuse(error)
    }

    fn binary(&mut self, left: ExprId, op: Spanned<BinaryOp>, right: ExprId) -> Found {
        use BinaryOp::*;
        let left_type = self.checked.types[left];
        let right_type = self.expression(right);
        // The types that it works on, the type that it gives, and the former in words.
        let (operands, result, takes): (&[Type], _, _) = match op.kind {
            And | Or | Xor => (&[BOOLEAN], BOOLEAN, "two booleans"),
            Equal | NotEqual => (&[INTEGER, BOOLEAN], BOOLEAN, "two integers or two booleans"),
            Less | LessEqual | Greater | GreaterEqual => (&[INTEGER], BOOLEAN, "two integers"),
            Add | Subtract | Multiply | Divide | Remainder => (&[INTEGER], INTEGER, "two integers"),
        };
        if left_type == Found::Unknown || right_type == Found::Unknown {
            return Found::Unknown;
        }
        if !operands.iter().any(|&ty| left_type.fits(ty) && right_type.fits(ty)) {
            let mut error = self.bad_operands((op.span, op.kind.symbol()), &[left, right], takes);
            if left_type == Found::Is(STRING) && op.kind == Add {
                error = error.with_help("`CatStr(a, b)` joins two strings");
            } else if left_type == Found::Is(STRING) && result == BOOLEAN {
                error = error.with_help("`CmpStr(a, b)` compares strings, and gives -1, 0 or 1");
            }
            return self.refuse(error);
        }
        if matches!(op.kind, Divide | Remainder)
            && let Expr::Integer(0) = self.nodes.expressions[right].kind
        {
            self.diagnostics.push(messages::divides_by_zero(self.span(right)));
        }
        Found::Is(result)
    }

    fn bad_operands(&self, operator: (Span, &str), operands: &[ExprId], takes: &str) -> Diagnostic {
        let operands: Vec<_> = operands
            .iter()
            .map(|&id| (self.span(id), self.checked.types[id].to_string()))
            .collect();
        messages::bad_operands(operator, &operands, takes)
    }
}
