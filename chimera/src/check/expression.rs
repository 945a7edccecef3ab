//! Finds the type of each expression.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::messages;
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Diagnostic, Id, Span, left_chain, recurse};

use super::{BOOLEAN, Body, Checker, Found, INTEGER, Procedure, STRING, Variable};
use crate::ast::{BinaryOp, Expr, ExprId, Type, UnaryOp};

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, id: ExprId) -> Found {
        let expressions = &self.nodes.expressions;
        let (first, links) = left_chain(id, |link| expressions[link].kind.left_operand());
        for part in std::iter::once(first).chain(links) {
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
            Expr::Name(name) => self.resolve(id, name).map_or(Found::Unknown, |variable| {
                self.checked.variables[variable].is_read = true;
                self.checked.variables[variable].ty
            }),
            &Expr::Parenthesized(inner) => self.expression(inner),
            &Expr::Index { list, index } => self.index(list, index),
            Expr::Call { procedure, .. } => {
                match self.call(id).map(|callee| self.checked.procedures[callee].result) {
                    Some(Some(result)) => Found::Is(result),
                    Some(None) => self.refuse(messages::no_result(*span, &procedure.text)),
                    None => Found::Unknown,
                }
            }
            &Expr::Unary { op, operand } => {
                let (ty, takes) = if op.kind == UnaryOp::Not {
                    (BOOLEAN, "a boolean")
                } else {
                    (INTEGER, "an integer")
                };
                match self.expression(operand) {
                    Found::Unknown => Found::Unknown,
                    found if found.fits(ty) => found,
                    _ => self.refuse(self.bad_operands(
                        (op.span, op.kind.symbol()),
                        &[operand],
                        takes,
                    )),
                }
            }
            &Expr::Binary { left, op, right } => self.binary(left, op, right),
        }
    }

    fn refuse(&mut self, error: Diagnostic) -> Found {
        self.diagnostics.push(error);
        Found::Unknown
    }

    pub(super) fn resolve(&mut self, id: ExprId, name: &Name) -> Option<Id<Variable<'a>>> {
        let Some(&variable) = self.variables.get(&name.text) else {
            let error = self.variables.undeclared(name, "variable")?;
            self.diagnostics.push(match &*name.text {
                _ if self.procedures.get(&name.text).is_some() => {
                    error.with_help(format!("to call the procedure, write `{}(…)`", name.text))
                }
                "True" | "False" | "TRUE" | "FALSE" => {
                    error.with_help("`true` and `false` are written in lower case")
                }
                _ if error.help().is_none() => error
                    .with_help(format!("declare it under `var`, as in `{}: integer;`", name.text)),
                _ => error,
            });
            return None;
        };
        self.checked.names.insert(id, variable);
        let entry = &mut self.checked.variables[variable];
        entry.is_shared |= entry.owner.is_none() && self.current.is_some();
        Some(variable)
    }

    fn list(&mut self, elements: &[ExprId]) -> Found {
        let Some((&first, rest)) = elements.split_first() else { return Found::EmptyList };
        let ty = self.expression(first);
        let reported = self.diagnostics.len();
        for &element in rest {
            if self.diagnostics.len() == reported {
                self.expect(element, ty, Some((self.span(first), "the first element is")));
            }
        }
        match ty {
            Found::Is(Type::Scalar(element)) if self.diagnostics.len() == reported => {
                Found::Is(Type::List(element))
            }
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
        let (left_type, right_type) = (self.checked.types[left], self.expression(right));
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
            let error = self.bad_operands((op.span, op.kind.symbol()), &[left, right], takes);
            return self.refuse(match (left_type == Found::Is(STRING), op.kind) {
                (true, Add) => error.with_help("`CatStr(a, b)` joins two strings"),
                (true, _) if result == BOOLEAN => {
                    error.with_help("`CmpStr(a, b)` compares strings, and gives -1, 0 or 1")
                }
                _ => error,
            });
        }
        if let (Divide | Remainder, Expr::Integer(0)) =
            (op.kind, &self.nodes.expressions[right].kind)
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

    pub(super) fn call_statement(&mut self, call: ExprId) {
        let callee = self.call(call).map(|callee| &self.checked.procedures[callee]);
        if let Some(Procedure { name, result: Some(_), .. }) = callee {
            self.diagnostics.push(messages::unused_result(self.span(call), name));
        }
    }

    /// Checks a call's arguments, and gives the procedure unless the call is beyond saving.
    fn call(&mut self, id: ExprId) -> Option<Id<Procedure<'a>>> {
        let Expr::Call { procedure: name, arguments } = &self.nodes.expressions[id].kind else {
            return None;
        };
        let callee = self.callee(name).filter(|&callee| {
            let procedure = &self.checked.procedures[callee];
            let counts = (procedure.parameters.len(), arguments.len());
            if counts.0 != counts.1 {
                self.diagnostics.push(messages::argument_count(
                    self.span(id),
                    &name.text,
                    counts,
                    &procedure.signature(),
                ));
            }
            counts.0 == counts.1
        });
        for (position, &argument) in arguments.iter().enumerate() {
            let parameter =
                callee.map(|callee| self.checked.procedures[callee].parameters[position]);
            let reason = match parameter {
                Some((_, Some(declared))) => (declared, "the parameter is declared as"),
                _ => (name.span, "this takes"),
            };
            self.expect(
                argument,
                parameter.map_or(Found::Unknown, |(ty, _)| Found::Is(ty)),
                Some(reason),
            );
        }
        self.checked.callees.insert(id, callee?);
        callee
    }

    fn callee(&mut self, name: &Name) -> Option<Id<Procedure<'a>>> {
        let error = match self.procedures.get(&name.text) {
            Some(&callee) => match self.checked.procedures[callee].body {
                Body::Inexpressible => messages::inexpressible(name),
                _ => return Some(callee),
            },
            None => {
                let error = self.procedures.undeclared(name, "procedure")?;
                let mut all = self.program.procedures.iter().take(10_000);
                match (all.find(|later| later.name.text == name.text), &*name.text.to_lowercase()) {
                    (Some(later), _) => error
                        .with_related(later.name.span, "it is declared further down")
                        .with_help(format!(
                            "move {} above the procedure that calls it",
                            quote(&name.text)
                        )),
                    (_, "print" | "println" | "write" | "writeln") => error
                        .with_help("output is written with `WrInt`, `WrStr`, `WrBool` and `WrLn`"),
                    _ => error,
                }
            }
        };
        self.diagnostics.push(error);
        None
    }
}
