//! Checks statements. Each check says whether control can get past its statement.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::ir::Type;
use fourc_common::semantics::{Reach, messages};
use fourc_common::syntax::Name;
use fourc_common::{Code, Diagnostic, Span, recurse};

use super::{Checker, Meaning, Role, UNKNOWN};
use crate::ast::{Block, Expr, ExprId, Function, Statement, StatementId, Typed};

const ENDLESS_STRUCT: Code = Code::semantic("E0303");

impl<'a> Checker<'a> {
    pub(super) fn statements(&mut self, block: &Block) -> bool {
        let mut reach = Reach::default();
        for &statement in &block.kind {
            let completes = recurse(|| self.statement(statement));
            self.diagnostics.extend(reach.step(self.nodes.statements[statement].span, completes));
        }
        reach.completes()
    }

    /// Checks a block in a scope of its own, in which `prepare` may declare names first.
    fn block(&mut self, block: &Block, prepare: impl FnOnce(&mut Self)) -> bool {
        self.scopes.enter();
        self.blocks += 1;
        prepare(self);
        let completes = self.statements(block);
        self.blocks -= 1;
        self.scopes.leave();
        completes
    }

    fn statement(&mut self, id: StatementId) -> bool {
        let span = self.nodes.statements[id].span;
        match &self.nodes.statements[id].kind {
            Statement::Variable { name, value, is_constant } => {
                let ty = self.expression(*value);
                let variable =
                    self.declare(name, ty, if *is_constant { Role::Const } else { Role::Let });
                self.checked.declared.insert(id, variable);
            }
            Statement::Struct { name, fields } => self.declare_struct(name, fields),
            Statement::Function(function) => self.function(id, function),
            &Statement::Assign { target, value } => {
                let ty = self.target(target);
                self.expect(value, ty, Some((self.span(target), "this holds")));
            }
            &Statement::Bump { target, step } => {
                if ![Type::BIG, UNKNOWN].contains(&self.target(target)) {
                    self.bad_operands(
                        (span, if step > 0 { "++" } else { "--" }),
                        &[target],
                        "an int",
                    );
                }
            }
            &Statement::Call(call) => _ = self.expression(call),
            Statement::Break => match self.loops.last_mut() {
                Some(has_break) => {
                    *has_break = true;
                    return false;
                }
                None => self.diagnostics.push(messages::misplaced(span, "break", "a loop")),
            },
            &Statement::Return(value) => return self.return_statement(value, span),
            Statement::If { arms, otherwise } => {
                let mut completes = false;
                for (condition, body) in arms {
                    self.expect(*condition, Type::BOOL, None);
                    completes |= self.block(body, |_| {});
                }
                return otherwise.as_ref().is_none_or(|body| self.block(body, |_| {})) || completes;
            }
            Statement::While { condition, body } => {
                self.expect(*condition, Type::BOOL, None);
                let is_endless =
                    matches!(self.nodes.expressions[*condition].kind, Expr::Boolean(true));
                return self.loop_body(body, None) || !is_endless;
            }
            Statement::Repeat { count, body } => {
                self.expect(*count, Type::BIG, None);
                self.loop_body(body, None);
            }
            Statement::ForRange { iterator, first, bound, body, .. } => {
                self.expect(*first, Type::BIG, None);
                self.expect(*bound, Type::BIG, None);
                self.loop_body(body, Some((id, iterator, Type::BIG)));
            }
            Statement::ForEach { iterator, array, body } => {
                let ty = self.expression(*array);
                let element = self.element_of(*array, ty, "`for … in`");
                self.loop_body(body, Some((id, iterator, element)));
            }
        }
        true
    }

    /// Says whether the loop has a `break`.
    fn loop_body(&mut self, body: &Block, iterator: Option<(StatementId, &'a Name, Type)>) -> bool {
        self.loops.push(false);
        self.block(body, |this| {
            if let Some((statement, name, ty)) = iterator {
                let variable = this.declare(name, ty, Role::Iterator);
                this.checked.declared.insert(statement, variable);
            }
        });
        self.loops.pop() == Some(true)
    }

    fn declare_struct(&mut self, name: &'a Name, fields: &'a [Typed]) {
        let owner = self.checked.types.declare_struct(&name.text);
        self.checked.structs.insert(owner, (name, fields));
        self.bind(
            name,
            Meaning::Type(if self.scopes.get(&name.text).is_some() { UNKNOWN } else { owner }),
        );
        for (field, written) in fields {
            let mut ty = self.written_type(*written);
            if ty == owner {
                let message = format!("{} cannot have a field of its own type", quote(&name.text));
                let error =
                    Diagnostic::new(ENDLESS_STRUCT, self.nodes.types[*written].span, message);
                ty = self.refuse(error.with_help(format!(
                    "make it optional, as `{}?`, so that the chain can end",
                    name.text
                )));
            }
            let number = self.checked.types.add_field(owner, &field.text, ty);
            if let Some(first) = self.checked.fields.insert((owner, &field.text), number) {
                self.diagnostics
                    .push(messages::redeclared(field, Some(fields[first as usize].0.span)));
            }
        }
    }

    fn function(&mut self, statement: StatementId, function: &'a Function) {
        let parameters: Vec<Type> =
            function.parameters.iter().map(|&(_, ty)| self.written_type(ty)).collect();
        let result = function.result.map_or(Type::UNIT, |ty| self.written_type(ty));
        let ty = self.function_of(&parameters, result);
        let id = self.declare(&function.name, ty, Role::Function(function));
        self.checked.declared.insert(statement, id);

        let outer_loops = std::mem::take(&mut self.loops);
        self.functions.push((id, function, result));
        self.checked.captures.enter(id);
        let completes = self.block(&function.body, |this| {
            for ((name, _), ty) in function.parameters.iter().zip(parameters) {
                this.declare(name, ty, Role::Parameter);
            }
        });
        self.checked.captures.leave();
        self.functions.pop();
        self.loops = outer_loops;
        if completes && ![Type::UNIT, UNKNOWN].contains(&result) {
            self.diagnostics.push(messages::may_not_return(&function.name));
        }
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) -> bool {
        let Some(&(_, function, result)) = self.functions.last() else {
            self.diagnostics.push(messages::misplaced(span, "return", "a function"));
            return true;
        };
        let declared = function.result.map_or(function.name.span, |ty| self.nodes.types[ty].span);
        match (value, result) {
            (None, Type::UNIT | UNKNOWN) => {}
            (None, _) => self.diagnostics.push(messages::return_needs_value(
                span,
                &self.spell(result),
                declared,
            )),
            (Some(value), Type::UNIT) => {
                let ty = self.expression(value);
                let error = messages::return_has_value(self.span(value), &function.name);
                let help =
                    format!("to give a result, write `: {}` after the parameters", self.spell(ty));
                self.diagnostics.push(if matches!(ty, Type::UNIT | UNKNOWN) {
                    error
                } else {
                    error.with_help(help)
                });
            }
            (Some(value), _) => {
                self.expect(value, result, Some((declared, "the result is declared as")))
            }
        }
        false
    }

    /// The type of what is assigned, which must be a `let` variable or be reached from one.
    fn target(&mut self, target: ExprId) -> Type {
        if let Expr::Name(name) = &self.nodes.expressions[target].kind {
            match self.scopes.get(&name.text) {
                Some(&Meaning::Variable(id)) => {
                    self.note_use(id);
                    self.checked.variables[id].is_assigned = true;
                    self.checked.meanings.insert(target, Meaning::Variable(id));
                    self.checked.expression_types.insert(target, self.checked.variables[id].ty);
                }
                Some(_) => _ = self.expression(target),
                None => {
                    let error = self.scopes.undeclared(name, "variable");
                    let declare = format!("to declare it, write `let {} = …;`", name.text);
                    self.diagnostics.extend(
                        error.map(|e| if e.help().is_none() { e.with_help(declare) } else { e }),
                    );
                    return UNKNOWN;
                }
            }
        } else {
            self.expression(target);
        }
        match self.checked.expression_types[target] {
            UNKNOWN => UNKNOWN,
            ty => self.why_read_only(target).map_or(ty, |error| self.refuse(error)),
        }
    }

    fn why_read_only(&self, target: ExprId) -> Option<Diagnostic> {
        let error =
            |message: String| Diagnostic::new(codes::NOT_ASSIGNABLE, self.span(target), message);
        let mut root = target;
        let name = loop {
            root = match &self.nodes.expressions[root].kind {
                Expr::Name(name) => break name,
                &Expr::Parenthesized(inner)
                | &Expr::Index { array: inner, is_optional: false, .. }
                | &Expr::Field { object: inner, is_optional: false, .. } => inner,
                Expr::Index { .. } | Expr::Field { .. } => {
                    let help = "unwrap the optional into a `let` variable with `??` first";
                    return Some(
                        error("what is reached through `?.` or `?[` cannot be changed".to_owned())
                            .with_help(help),
                    );
                }
                _ => {
                    let help = "give it a name first, as in `let b = …;`";
                    return Some(
                        error(
                            "only what is reached from a `let` variable can be changed".to_owned(),
                        )
                        .with_help(help),
                    );
                }
            };
        };
        let text = quote(&name.text);
        let Meaning::Variable(id) = self.checked.meanings[root] else {
            return Some(error(format!("{text} belongs to the library, so it cannot be changed")));
        };
        let variable = &self.checked.variables[id];
        let what = match variable.role {
            Role::Let => return None,
            Role::Const => "a constant",
            Role::Parameter => "a parameter",
            Role::Iterator => "a loop's iterator",
            Role::Function(_) => "a function",
        };
        let (message, help) = match (root == target, variable.role) {
            (true, Role::Const) => {
                ("it cannot be changed", "declare it with `let` instead of `const`".to_owned())
            }
            (true, _) => (
                "it cannot be changed",
                format!("copy it with `let b = {};` and change `b`", name.text),
            ),
            (false, _) => (
                "nothing can be changed through it",
                format!("after `let b = {};`, `b` is the same object and can change it", name.text),
            ),
        };
        Some(
            error(format!("{text} is {what}, so {message}"))
                .with_related(variable.name.span, "declared here")
                .with_help(help),
        )
    }
}
