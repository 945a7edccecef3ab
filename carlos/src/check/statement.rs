//! Checks statements. Each check says whether control can get past its statement.

use fourc_common::diagnostic::quote;
use fourc_common::ir::Type;
use fourc_common::semantics::host::Access;
use fourc_common::semantics::{Reach, messages};
use fourc_common::syntax::Name;
use fourc_common::{Code, Diagnostic, Span, recurse};

use super::{Checker, Meaning, OpenFunction, Role, Struct, UNKNOWN};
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

    fn enter_block(&mut self) {
        self.scopes.enter();
        self.blocks += 1;
    }

    fn leave_block(&mut self) {
        self.blocks -= 1;
        self.scopes.leave();
    }

    /// Checks a block in a scope of its own.
    fn block(&mut self, block: &Block) -> bool {
        self.enter_block();
        let completes = self.statements(block);
        self.leave_block();
        completes
    }

    fn statement(&mut self, id: StatementId) -> bool {
        let span = self.nodes.statements[id].span;
        match &self.nodes.statements[id].kind {
            Statement::Variable { name, value, is_constant } => {
                let ty = self.expression(*value);
                let role = if *is_constant { Role::Const } else { Role::Let };
                let variable = self.declare(name, ty, role);
                self.checked.declared.insert(id, variable);
            }
            Statement::Struct { name, fields } => self.declare_struct(name, fields),
            Statement::Function(function) => self.function(id, function),
            &Statement::Assign { target, value } => {
                let ty = self.target(target, Access::Write);
                self.expect(value, ty, Some((self.span(target), "this holds")));
            }
            &Statement::Bump { target, step } => {
                if !matches!(self.target(target, Access::Update), Type::BIG | UNKNOWN) {
                    let symbol = if step > 0 { "++" } else { "--" };
                    self.bad_operands((span, symbol), &[target], "an int");
                }
            }
            &Statement::Call(call) => {
                self.expression(call);
            }
            Statement::Break => {
                if self.loops.note_break() {
                    return false;
                }
                self.diagnostics.push(messages::misplaced(span, "break", "a loop"));
            }
            &Statement::Return(value) => return self.return_statement(value, span),
            Statement::If { arms, otherwise } => {
                let mut completes = false;
                for (condition, body) in arms {
                    self.expect(*condition, Type::BOOL, None);
                    completes |= self.block(body);
                }
                completes |= match otherwise {
                    Some(body) => self.block(body),
                    None => true,
                };
                return completes;
            }
            Statement::While { condition, body } => {
                self.expect(*condition, Type::BOOL, None);
                let is_endless =
                    matches!(self.nodes.expressions[*condition].kind, Expr::Boolean(true));
                let has_break = self.loop_body(body);
                return has_break || !is_endless;
            }
            Statement::Repeat { count, body } => {
                self.expect(*count, Type::BIG, None);
                self.loop_body(body);
            }
            Statement::ForRange { iterator, first, bound, body, .. } => {
                self.expect(*first, Type::BIG, None);
                self.expect(*bound, Type::BIG, None);
                self.for_body(id, iterator, Type::BIG, body);
            }
            Statement::ForEach { iterator, array, body } => {
                let ty = self.expression(*array);
                let element = self.element_of(*array, ty, "`for … in`");
                self.for_body(id, iterator, element, body);
            }
        }
        true
    }

    /// Says whether the loop has a `break`.
    fn loop_body(&mut self, body: &Block) -> bool {
        self.loops.enter();
        self.block(body);
        self.loops.leave()
    }

    /// The iterator is declared in the body's own scope.
    fn for_body(&mut self, statement: StatementId, iterator: &'a Name, ty: Type, body: &Block) {
        self.loops.enter();
        self.enter_block();
        let variable = self.declare(iterator, ty, Role::Iterator);
        self.checked.declared.insert(statement, variable);
        self.statements(body);
        self.leave_block();
        self.loops.leave();
    }

    fn declare_struct(&mut self, name: &'a Name, fields: &'a [Typed]) {
        let owner = self.checked.types.declare_struct(&name.text);
        self.checked.structs.insert(owner, Struct { name, fields });
        // If the name is taken, later uses may mean either declaration.
        let is_taken = self.holder_of(name).is_some();
        self.bind(name, Meaning::Type(if is_taken { UNKNOWN } else { owner }));

        for (field, written) in fields {
            self.scopes.record_declaration(field);
            let mut ty = self.written_type(*written);
            if ty == owner {
                ty = self.refuse(endless_struct(name, self.nodes.types[*written].span));
            }
            let number = self.checked.types.add_field(owner, &field.text, ty);
            if let Some(earlier) = self.checked.fields.insert((owner, &field.text), number) {
                let (first, _) = &fields[earlier as usize];
                self.diagnostics.push(messages::redeclared(field, Some(first.span)));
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
        self.functions.push(OpenFunction { id, source: function, result });
        self.checked.captures.enter(id);
        self.enter_block();
        for ((name, _), ty) in function.parameters.iter().zip(parameters) {
            self.declare(name, ty, Role::Parameter);
        }
        let completes = self.statements(&function.body);
        self.leave_block();
        self.checked.captures.leave();
        self.functions.pop();
        self.loops = outer_loops;
        if completes && !matches!(result, Type::UNIT | UNKNOWN) {
            self.diagnostics.push(messages::may_not_return(&function.name));
        }
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) -> bool {
        let Some(&OpenFunction { source, result, .. }) = self.functions.last() else {
            self.diagnostics.push(messages::misplaced(span, "return", "a function"));
            return true;
        };
        let declared = source.result.map_or(source.name.span, |ty| self.nodes.types[ty].span);
        match (value, result) {
            (None, Type::UNIT | UNKNOWN) => {}
            (None, _) => {
                let error = messages::return_needs_value(span, &self.spell(result), declared);
                self.diagnostics.push(error);
            }
            (Some(value), Type::UNIT) => {
                let ty = self.expression(value);
                let mut error = messages::return_has_value(self.span(value), &source.name);
                if !matches!(ty, Type::UNIT | UNKNOWN) {
                    let ty = self.spell(ty);
                    error = error.with_help(format!(
                        "to give a result, write `: {ty}` after the parameters"
                    ));
                }
                self.diagnostics.push(error);
            }
            (Some(value), _) => {
                self.expect(value, result, Some((declared, "the result is declared as")));
            }
        }
        false
    }
}

fn endless_struct(name: &Name, field_type: Span) -> Diagnostic {
    let message = format!("{} cannot have a field of its own type", quote(&name.text));
    let help = format!("make it optional, as `{}?`, so that the chain can end", name.text);
    Diagnostic::new(ENDLESS_STRUCT, field_type, message).with_help(help)
}
