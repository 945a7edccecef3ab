//! Finds the type of each expression.

use fourc_common::diagnostic::codes;
use fourc_common::semantics::host::{self, HostTypes};
use fourc_common::semantics::messages;
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Diagnostic, Id, Span, left_to_right, recurse};

use super::{BOOLEAN, Checker, Found, INTEGER, Meaning, STRING, Variable};
use crate::ast::{BinaryOp, Expr, ExprId, Type, UnaryOp};

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, id: ExprId) -> Found<'a> {
        let expressions = &self.nodes.expressions;
        for part in left_to_right(id, |link| expressions[link].kind.left_operand()) {
            let ty = recurse(|| self.part(part));
            self.checked.types.insert(part, ty);
        }
        self.checked.types[id]
    }

    /// Checks an expression that must have a type. `reason` points at what demands that.
    pub(super) fn expect(&mut self, id: ExprId, expected: Found<'a>, reason: Option<(Span, &str)>) {
        self.expression(id);
        self.require(id, expected, reason);
    }

    /// Like `expect`, for an expression that is already checked.
    pub(super) fn require(
        &mut self,
        id: ExprId,
        expected: Found<'a>,
        reason: Option<(Span, &str)>,
    ) {
        let found = self.checked.types[id];
        let fits = match expected {
            Found::Is(ty) => found.fits(ty),
            Found::Object(_) => found == expected || found == Found::Unknown,
            _ => true,
        };
        if !fits {
            let error = messages::mismatch(
                self.span(id),
                &expected.to_string(),
                &found.to_string(),
                reason,
            );
            self.diagnostics.push(match (expected, found) {
                (Found::Is(STRING), Found::Is(INTEGER)) => {
                    error.with_help("`IntToStr(…)` turns an integer into a string")
                }
                (Found::Is(INTEGER), Found::Is(STRING)) => {
                    error.with_help("`StrToInt(…)` reads an integer from a string")
                }
                (Found::Is(BOOLEAN), Found::Is(INTEGER)) => {
                    error.with_help("compare it with something, as in `… <> 0`")
                }
                (Found::Is(_), Found::Object(_)) => error.with_help(
                    "Chimera has no type for the host's objects; hand it straight to the host",
                ),
                _ => error,
            });
        }
    }

    /// The type of an expression whose left operand, if it has one, is already checked.
    fn part(&mut self, id: ExprId) -> Found<'a> {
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
            Expr::Name(name)
                if let Some(&Meaning::HostConstant(constant)) = self.variables.get(&name.text) =>
            {
                self.variables.record_use(name, None);
                self.checked.constants.insert(id, constant);
                match self.host_constant(name, constant) {
                    Ok(ty) => ty.unwrap_or(Found::Unknown),
                    Err(error) => self.refuse(error),
                }
            }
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
                    Some(result) => result,
                    None => self.refuse(messages::no_result(*span, &procedure.text)),
                }
            }
            &Expr::Unary { op, operand } => self.unary(op, operand),
            &Expr::Binary { left, op, right } => self.binary(left, op, right),
        }
    }

    fn unary(&mut self, op: Spanned<UnaryOp>, operand: ExprId) -> Found<'a> {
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
        let variable = match self.variables.resolve(name) {
            Some(&Meaning::Variable(variable)) => variable,
            // One that is read does not get here.
            Some(Meaning::HostConstant(_)) => {
                self.diagnostics.push(host::messages::constant_assigned(name));
                return None;
            }
            None => {
                let error = self.undeclared_variable(name)?;
                self.diagnostics.push(error);
                return None;
            }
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

    fn list(&mut self, elements: &[ExprId]) -> Found<'a> {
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

    fn index(&mut self, list: ExprId, index: ExprId) -> Found<'a> {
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
            other => error(format!("only a list can be indexed, but this has type `{other}`")),
        };
        self.refuse(error)
    }

    fn binary(&mut self, left: ExprId, op: Spanned<BinaryOp>, right: ExprId) -> Found<'a> {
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
