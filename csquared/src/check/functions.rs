//! Declaring functions and checking their bodies: parameters, defaults, decorators and closures.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span};

use super::names::Entity;
use super::{BAD_PARAMETERS, Checker, REACHES_END};
use crate::ast;
use crate::checked::{
    Block, Call, Callee, ExprId, ExprKind, FuncId, Function, Place, StmtKind, VarId,
};
use crate::types::{ERROR, Kind, Ty, VOID};

/// A function, and the variable that holds it if calls must go through one: that of a nested or
/// a decorated function.
#[derive(Clone, Copy)]
pub(super) struct Code {
    pub(super) function: FuncId,
    pub(super) holder: Option<(VarId, usize)>,
}

/// An index into the checker's signatures.
pub(super) type SignatureId = usize;

/// What a call by name needs to know.
pub(super) struct Signature<'a> {
    name: &'a Name,
    pub(super) code: Code,
    pub(super) parameters: &'a [ast::Parameter],
    /// For each parameter, the function that computes its default.
    pub(super) defaults: Vec<Option<Code>>,
    /// None for a constructor.
    syntax: Option<&'a ast::Function>,
}

/// The function whose body is being checked.
#[derive(Default)]
pub(super) struct Frame {
    pub(super) function: Option<FuncId>,
    /// Its name and its written result type, if `return` is allowed in it.
    pub(super) header: Option<(Name, Option<ast::TypeId>)>,
    /// For each loop around this place, whether it has a `break`.
    pub(super) loops: Vec<bool>,
    pub(super) in_defer: bool,
    /// The statement that control cannot get past, if this place cannot be reached.
    pub(super) stopped_by: Option<Span>,
    /// Whether any of the program's functions may have run by now.
    pub(super) has_called: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn new_function(
        &mut self,
        name: &str,
        span: Span,
        parameters: Vec<VarId>,
        result: Ty,
    ) -> FuncId {
        let (name, body) = (name.to_owned(), Vec::new());
        self.out.functions.add(Function { name, span, parameters, result, body, defers: false })
    }

    /// Fills in a function's body, in a scope of its own.
    pub(super) fn in_function(
        &mut self,
        function: FuncId,
        header: Option<(Name, Option<ast::TypeId>)>,
        body: impl FnOnce(&mut Self) -> Block,
    ) {
        let frame = Frame { function: Some(function), header, ..Frame::default() };
        let outer = std::mem::replace(&mut self.here.frame, frame);
        self.out.captures.enter(function);
        self.here.locals.enter();
        self.out.functions[function].body = body(self);
        self.here.locals.leave();
        self.out.captures.leave();
        self.here.frame = outer;
    }

    pub(super) fn function_type(&mut self, function: FuncId) -> Ty {
        let Function { parameters, result, span, .. } = &self.out.functions[function];
        let parameters = parameters.iter().map(|&id| self.out.variables[id].ty).collect();
        self.make_type(Kind::Function(parameters, *result), *span)
    }

    /// Declares a function, or a member of the struct `owner`.
    pub(super) fn declare_function(
        &mut self,
        name: &'a Name,
        syntax: &'a ast::Function,
        owner: Option<Ty>,
    ) -> SignatureId {
        let result = syntax.result.map_or(VOID, |result| self.result_type(result));
        let id = self.declare_signature(name, &syntax.parameters, owner, result);
        self.signatures[id].syntax = Some(syntax);
        let ty = self.function_type(self.signatures[id].code.function);
        self.annotations.types.push((name.span, ty));
        id
    }

    pub(super) fn declare_signature(
        &mut self,
        name: &'a Name,
        parameters: &'a [ast::Parameter],
        owner: Option<Ty>,
        result: Ty,
    ) -> SignatureId {
        let (mut variables, mut defaults) = (Vec::new(), Vec::new());
        for (index, parameter) in parameters.iter().enumerate() {
            let ty = self.parameter_type(parameter, owner.filter(|_| index == 0));
            let constant = parameter.ty.is_none() || self.is_constant_type(parameter.ty);
            variables.push(self.variable(&parameter.name.text, parameter.name.span, ty, constant));
            let after_default = matches!(defaults.last(), Some(Some(_)));
            if parameter.rest && index + 1 < parameters.len() {
                let message = "only the last parameter can take the remaining arguments";
                self.report(Diagnostic::new(BAD_PARAMETERS, parameter.name.span, message));
            } else if after_default && !parameter.rest && parameter.default.is_none() {
                let message = "this parameter needs a default, because the one before it has one";
                self.report(Diagnostic::new(BAD_PARAMETERS, parameter.name.span, message));
            }
            defaults.push(parameter.default.map(|_| {
                let function = self.new_function("default", parameter.name.span, Vec::new(), ty);
                Code { function, holder: None }
            }));
        }
        let code = Code {
            function: self.new_function(&name.text, name.span, variables, result),
            holder: None,
        };
        self.signatures.push(Signature { name, code, parameters, defaults, syntax: None });
        self.signatures.len() - 1
    }

    fn parameter_type(&mut self, parameter: &ast::Parameter, receiver: Option<Ty>) -> Ty {
        let span = parameter.name.span;
        match parameter.ty.map(|ty| self.value_type(ty)) {
            Some(element) if parameter.rest => self.make_type(Kind::Array(element), span),
            Some(ty) => ty,
            None => receiver.unwrap_or_else(|| {
                let message = "`self` can only be the first parameter of a struct's function";
                self.report(Diagnostic::new(codes::MISPLACED, span, message));
                ERROR
            }),
        }
    }

    pub(super) fn define_defaults(&mut self, id: SignatureId) {
        let Signature { parameters, defaults, .. } = &self.signatures[id];
        for (parameter, default) in parameters.iter().zip(defaults.clone()) {
            let (Some(value), Some(Code { function, .. })) = (parameter.default, default) else {
                continue;
            };
            self.in_function(function, None, |checker| {
                let reason = (parameter.name.span, "the parameter is");
                let value =
                    checker.expect(value, checker.out.functions[function].result, Some(reason));
                vec![checker.stmt(StmtKind::Return(Some(value)), parameter.name.span)]
            });
        }
    }

    pub(super) fn bind_parameters(&mut self, id: SignatureId) {
        let Signature { code, parameters, .. } = self.signatures[id];
        for (parameter, variable) in
            parameters.iter().zip(self.out.functions[code.function].parameters.clone())
        {
            self.bind_variable(&parameter.name, variable);
        }
    }

    pub(super) fn define_function(&mut self, id: SignatureId) {
        let Signature { name, code: Code { function, .. }, syntax: Some(syntax), .. } =
            self.signatures[id]
        else {
            return;
        };
        self.define_defaults(id);
        let result = self.out.functions[function].result;
        self.in_function(function, Some((name.clone(), syntax.result)), |checker| {
            checker.bind_parameters(id);
            let body = checker.statements(&syntax.body);
            if checker.here.frame.stopped_by.is_none() && result != VOID && result != ERROR {
                let message =
                    format!("{} can reach its end without returning a value", quote(&name.text));
                let end =
                    Span { start: syntax.body.span.end.saturating_sub(1), ..syntax.body.span };
                let error = Diagnostic::new(REACHES_END, name.span, message)
                    .with_related(end, "it can get here");
                checker
                    .report(error.with_help("end every path through it with `return` or `throw`"));
            }
            body
        });
    }

    pub(super) fn anonymous_function(
        &mut self,
        keyword: &'a Name,
        syntax: &'a ast::Function,
    ) -> ExprId {
        let id = self.declare_function(keyword, syntax, None);
        self.define_function(id);
        self.closure(self.signatures[id].code.function)
    }

    /// The type of an expression that is an anonymous function, found without a look at its body.
    pub(super) fn header_type(&mut self, value: ast::ExprId) -> Option<Ty> {
        let ast::ExprKind::Function(keyword, syntax) = &self.syntax(value).kind else {
            return None;
        };
        let reported = self.diagnostics.len();
        let id = self.declare_function(keyword, syntax, None);
        let ty = self.function_type(self.signatures[id].code.function);
        // An unknown name is reported only once; all else is said again with the body.
        let said = self.diagnostics.split_off(reported).into_iter();
        self.diagnostics.extend(said.filter(|error| error.code() == codes::UNDECLARED));
        Some(ty)
    }

    fn closure(&mut self, function: FuncId) -> ExprId {
        let ty = self.function_type(function);
        self.expr(ExprKind::Closure(function), ty, self.out.functions[function].span)
    }

    /// Makes a variable for calls of a function to go through.
    fn hold(&mut self, code: &mut Code) -> VarId {
        let ty = self.function_type(code.function);
        let Function { name, span, .. } = &self.out.functions[code.function];
        let variable = self.variable(&name.clone(), *span, ty, true);
        code.holder = Some((variable, self.out.captures.depth()));
        variable
    }

    /// A nested function and its defaults are closures, kept in constants.
    pub(super) fn nested_function(
        &mut self,
        name: &'a Name,
        syntax: &'a ast::Function,
    ) -> StmtKind {
        self.refuse_decorators(syntax);
        let id = self.declare_function(name, syntax, None);
        let (mut code, mut defaults) =
            (self.signatures[id].code, self.signatures[id].defaults.clone());
        let codes = defaults.iter_mut().flatten().chain([&mut code]);
        let held: Vec<_> = codes.map(|code| (self.hold(code), code.function)).collect();
        (self.signatures[id].code, self.signatures[id].defaults) = (code, defaults);
        self.declare_local(name, Entity::Function(id));
        self.unfinished.extend(held.iter().map(|&(variable, _)| variable));
        self.define_function(id);
        self.unfinished.truncate(self.unfinished.len() - held.len());
        StmtKind::Let(
            held.into_iter()
                .map(|(variable, function)| (variable, self.closure(function)))
                .collect(),
        )
    }

    pub(super) fn refuse_decorators(&mut self, syntax: &ast::Function) {
        if let Some(decorator) = syntax.decorators.first() {
            self.misplaced_decorator(decorator);
        }
    }

    pub(super) fn misplaced_decorator(&mut self, name: &Name) {
        let message = "a decorator can only stand before a top-level function";
        let help = "a `#` that starts a statement is a decorator; for a length, write `(#x)`";
        self.report(Diagnostic::new(codes::MISPLACED, name.span, message).with_help(help));
    }

    /// Gives each decorated function a global, and then replaces its value by each decorator's result.
    pub(super) fn apply_decorators(&mut self, functions: &[SignatureId]) -> Block {
        let (mut block, mut decorated) = (Vec::new(), Vec::new());
        for &id in functions {
            let Signature { mut code, syntax: Some(syntax), .. } = self.signatures[id] else {
                continue;
            };
            if !syntax.decorators.is_empty() {
                let span = self.out.functions[code.function].span;
                let (plain, global) = (self.function_as_value(code, span), self.hold(&mut code));
                self.out.variables[global].global = true;
                self.signatures[id].code = code;
                block.push(self.stmt(StmtKind::Let(vec![(global, plain)]), span));
                decorated.extend(syntax.decorators.iter().rev().map(|name| (global, name)));
            }
        }
        for (global, name) in decorated {
            let ty = self.out.variables[global].ty;
            let wanted = self.make_type(Kind::Function(vec![ty], ty), name.span);
            let decorator = self.name_as_value(name);
            let reason = (self.out.variables[global].span, "a decorator of this function must be");
            let callee = Callee::Value(self.coerce(decorator, wanted, Some(reason)));
            let arguments = vec![self.read(global, name.span)];
            let call = self.make_call(Call { callee, arguments }, ty, name.span);
            let replace = self.expr(ExprKind::Assign(Place::Variable(global), call), ty, name.span);
            block.push(self.stmt(StmtKind::Expression(replace), name.span));
        }
        block
    }

    pub(super) fn function_as_value(&mut self, code: Code, span: Span) -> ExprId {
        let Some((holder, depth)) = code.holder else {
            let ty = self.function_type(code.function);
            return self.expr(ExprKind::Function(code.function), ty, span);
        };
        if !self.out.variables[holder].global {
            self.variable_of(Entity::Local(holder, depth), span);
        }
        self.read(holder, span)
    }

    pub(super) fn callee(&mut self, code: Code, span: Span) -> Callee {
        let is_nested = code.holder.is_some_and(|(holder, _)| !self.out.variables[holder].global);
        if code.holder.is_none() || is_nested && self.here.frame.function == Some(code.function) {
            return Callee::Function(code.function);
        }
        Callee::Value(self.function_as_value(code, span))
    }

    pub(super) fn return_statement(&mut self, value: Option<ast::ExprId>, span: Span) -> StmtKind {
        let frame = &self.here.frame;
        let (Some(function), Some((name, written))) = (frame.function, frame.header.clone()) else {
            self.report(messages::misplaced(span, "return", "a function"));
            return StmtKind::Return(None);
        };
        if frame.in_defer {
            self.report(Diagnostic::new(codes::MISPLACED, span, "`return` cannot leave a `defer`"));
        }
        let result = self.out.functions[function].result;
        let written = written.map_or(name.span, |ty| self.ast().types[ty].span);
        match value {
            Some(value) if result != VOID => {
                return StmtKind::Return(Some(self.expect(
                    value,
                    result,
                    Some((written, "the result is")),
                )));
            }
            Some(value) => self.report(messages::return_has_value(self.syntax(value).span, &name)),
            None if result == VOID || result == ERROR => {}
            None => {
                self.report(messages::return_needs_value(span, &self.type_name(result), written))
            }
        }
        StmtKind::Return(None)
    }
}
