//! Declaring functions and checking their bodies: parameters, defaults, decorators and closures.

use fourc_common::diagnostic::codes;
use fourc_common::semantics::{Loops, messages};
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span};

use super::names::Entity;
use super::tree::{
    Block, Call, Callee, ExprId, ExprKind, FuncId, Function, Place, StmtKind, VarId,
};
use super::types::{ERROR, Kind, Ty, VOID};
use super::{BAD_PARAMETERS, Checker, REACHES_END};
use crate::ast;

/// A function, and the variable that holds it if calls must go through one: that of a nested or
/// a decorated function.
#[derive(Clone, Copy)]
pub(super) struct Code {
    pub(super) function: FuncId,
    pub(super) holder: Option<Holder>,
}

#[derive(Clone, Copy)]
pub(super) struct Holder {
    variable: VarId,
    /// The number of functions around its declaration.
    depth: usize,
}

/// What a message about a `return` points at.
#[derive(Clone, Copy)]
pub(super) struct Header<'a> {
    name: &'a Name,
    result: Option<ast::TypeId>,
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
pub(super) struct Frame<'a> {
    pub(super) function: Option<FuncId>,
    /// It has none unless `return` is allowed in it.
    header: Option<Header<'a>>,
    pub(super) loops: Loops,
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
        self.checked.functions.add(Function {
            name: name.to_owned(),
            span,
            parameters,
            result,
            body: Vec::new(),
            defers: false,
        })
    }

    /// Fills in a function's body, in a scope of its own.
    pub(super) fn in_function(
        &mut self,
        function: FuncId,
        header: Option<Header<'a>>,
        body: impl FnOnce(&mut Self) -> Block,
    ) {
        let frame = Frame { function: Some(function), header, ..Frame::default() };
        let outer = std::mem::replace(&mut self.here.frame, frame);
        self.checked.captures.enter(function);
        self.here.locals.enter();
        self.checked.functions[function].body = body(self);
        self.here.locals.leave();
        self.checked.captures.leave();
        self.here.frame = outer;
    }

    pub(super) fn function_type(&mut self, function: FuncId) -> Ty {
        let Function { parameters, result, span, .. } = &self.checked.functions[function];
        let parameters = parameters.iter().map(|&id| self.checked.variables[id].ty).collect();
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
        self.note_type(name.span, ty);
        id
    }

    pub(super) fn declare_signature(
        &mut self,
        name: &'a Name,
        parameters: &'a [ast::Parameter],
        owner: Option<Ty>,
        result: Ty,
    ) -> SignatureId {
        let mut variables = Vec::new();
        let mut defaults = Vec::new();
        for (index, parameter) in parameters.iter().enumerate() {
            let span = parameter.name.span;
            let receiver = if index == 0 { owner } else { None };
            let ty = self.parameter_type(parameter, receiver);
            let is_self = parameter.ty.is_none();
            let constant = is_self || self.is_constant_type(parameter.ty);
            variables.push(self.variable(&parameter.name.text, span, ty, constant));
            if let Some(message) = why_out_of_order(parameters, index) {
                self.report(Diagnostic::new(BAD_PARAMETERS, span, message));
            }
            let mut default = None;
            if parameter.default.is_some() {
                let function = self.new_function("default", span, Vec::new(), ty);
                default = Some(Code { function, holder: None });
            }
            defaults.push(default);
        }
        let function = self.new_function(&name.text, name.span, variables, result);
        let code = Code { function, holder: None };
        self.signatures.push(Signature { name, code, parameters, defaults, syntax: None });
        self.signatures.len() - 1
    }

    /// `receiver` is the type that `self` would have in this position, if it may stand there.
    fn parameter_type(&mut self, parameter: &ast::Parameter, receiver: Option<Ty>) -> Ty {
        let span = parameter.name.span;
        match (parameter.ty, receiver) {
            (Some(written), _) => {
                let ty = self.value_type(written);
                if parameter.rest { self.make_type(Kind::Array(ty), span) } else { ty }
            }
            (None, Some(receiver)) => receiver,
            (None, None) => {
                let message = "`self` can only be the first parameter of a struct's function";
                self.report(Diagnostic::new(codes::MISPLACED, span, message));
                ERROR
            }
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
                    checker.expect(value, checker.checked.functions[function].result, Some(reason));
                vec![checker.stmt(StmtKind::Return(Some(value)), parameter.name.span)]
            });
        }
    }

    pub(super) fn bind_parameters(&mut self, id: SignatureId) {
        let Signature { code, parameters, .. } = self.signatures[id];
        for (parameter, variable) in
            parameters.iter().zip(self.checked.functions[code.function].parameters.clone())
        {
            self.bind_variable(&parameter.name, variable);
        }
    }

    pub(super) fn define_function(&mut self, id: SignatureId) {
        let Signature { name, code, syntax: Some(syntax), .. } = self.signatures[id] else {
            return;
        };
        self.define_defaults(id);
        let result = self.checked.functions[code.function].result;
        self.in_function(code.function, Some(Header { name, result: syntax.result }), |checker| {
            checker.bind_parameters(id);
            let body = checker.statements(&syntax.body);
            if checker.here.frame.stopped_by.is_none() && result != VOID && result != ERROR {
                checker.report(reaches_end(name, syntax.body.span));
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
        for error in self.diagnostics.split_off(reported) {
            if error.code() == codes::UNDECLARED {
                self.report(error);
            }
        }
        Some(ty)
    }

    fn closure(&mut self, function: FuncId) -> ExprId {
        let ty = self.function_type(function);
        self.expr(ExprKind::Closure(function), ty, self.checked.functions[function].span)
    }

    /// Makes a variable for calls of a function to go through.
    fn hold(&mut self, code: &mut Code) -> VarId {
        let ty = self.function_type(code.function);
        let Function { name, span, .. } = &self.checked.functions[code.function];
        let variable = self.variable(&name.clone(), *span, ty, true);
        code.holder = Some(Holder { variable, depth: self.checked.captures.depth() });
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
        let held = self.hold_with_defaults(id);
        self.declare_local(name, Entity::Function(id));

        let outer_count = self.unfinished.len();
        self.unfinished.extend(held.iter().map(|&(variable, _)| variable));
        self.define_function(id);
        self.unfinished.truncate(outer_count);

        let mut declared = Vec::new();
        for (variable, function) in held {
            declared.push((variable, self.closure(function)));
        }
        StmtKind::Let(declared)
    }

    /// Gives each new variable, with the function that it is to hold.
    fn hold_with_defaults(&mut self, id: SignatureId) -> Vec<(VarId, FuncId)> {
        let mut held = Vec::new();
        let mut defaults = std::mem::take(&mut self.signatures[id].defaults);
        for default in defaults.iter_mut().flatten() {
            held.push((self.hold(default), default.function));
        }
        self.signatures[id].defaults = defaults;

        let mut code = self.signatures[id].code;
        held.push((self.hold(&mut code), code.function));
        self.signatures[id].code = code;
        held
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

    /// Gives each decorated function a global, and then replaces its value by each decorator's
    /// result. For `#a #b func f()` that is `let f = the plain f; f = b(f); f = a(f)`.
    pub(super) fn apply_decorators(&mut self, functions: &[SignatureId]) -> Block {
        let mut block = Vec::new();
        let mut decorated = Vec::new();
        for &id in functions {
            if let Some(syntax) = self.signatures[id].syntax
                && !syntax.decorators.is_empty()
            {
                let mut code = self.signatures[id].code;
                let span = self.checked.functions[code.function].span;
                let plain = self.function_as_value(code, span);
                let global = self.hold(&mut code);
                self.checked.variables[global].global = true;
                self.signatures[id].code = code;
                block.push(self.stmt(StmtKind::Let(vec![(global, plain)]), span));
                decorated.push((global, &syntax.decorators));
            }
        }
        // A decorator may be decorated itself, so all the globals are set before any is called.
        for (global, decorators) in decorated {
            for name in decorators.iter().rev() {
                let replace = self.decorate(global, name);
                block.push(self.stmt(StmtKind::Expression(replace), name.span));
            }
        }
        block
    }

    /// `global = decorator(global)`.
    fn decorate(&mut self, global: VarId, name: &Name) -> ExprId {
        let ty = self.checked.variables[global].ty;
        let wanted = self.make_type(Kind::Function(vec![ty], ty), name.span);
        let decorator = self.name_as_value(name);
        let reason = (self.checked.variables[global].span, "a decorator of this function must be");
        let callee = Callee::Value(self.coerce(decorator, wanted, Some(reason)));
        let arguments = vec![self.read(global, name.span)];
        let call = self.make_call(Call { callee, arguments }, ty, name.span);
        self.expr(ExprKind::Assign(Place::Variable(global), call), ty, name.span)
    }

    pub(super) fn function_as_value(&mut self, code: Code, span: Span) -> ExprId {
        let Some(Holder { variable, depth }) = code.holder else {
            let ty = self.function_type(code.function);
            return self.expr(ExprKind::Function(code.function), ty, span);
        };
        if !self.checked.variables[variable].global {
            self.note_capture(variable, depth);
        }
        self.read(variable, span)
    }

    pub(super) fn callee(&mut self, code: Code, span: Span) -> Callee {
        let Some(holder) = code.holder else { return Callee::Function(code.function) };
        // A nested function that calls itself has its captures at hand, and needs no closure.
        let is_nested = !self.checked.variables[holder.variable].global;
        if is_nested && self.here.frame.function == Some(code.function) {
            return Callee::Function(code.function);
        }
        Callee::Value(self.function_as_value(code, span))
    }

    pub(super) fn return_statement(&mut self, value: Option<ast::ExprId>, span: Span) -> StmtKind {
        let frame = &self.here.frame;
        let (Some(function), Some(header)) = (frame.function, frame.header) else {
            self.report(messages::misplaced(span, "return", "a function"));
            return StmtKind::Return(None);
        };
        if frame.in_defer {
            self.report(Diagnostic::new(codes::MISPLACED, span, "`return` cannot leave a `defer`"));
        }
        let result = self.checked.functions[function].result;
        let written = header.result.map_or(header.name.span, |ty| self.ast().types[ty].span);
        match value {
            Some(value) if result != VOID => {
                let value = self.expect(value, result, Some((written, "the result is")));
                return StmtKind::Return(Some(value));
            }
            Some(value) => {
                self.report(messages::return_has_value(self.syntax(value).span, header.name))
            }
            None if result == VOID || result == ERROR => {}
            None => {
                self.report(messages::return_needs_value(span, &self.type_name(result), written))
            }
        }
        StmtKind::Return(None)
    }
}

fn why_out_of_order(parameters: &[ast::Parameter], index: usize) -> Option<&'static str> {
    let parameter = &parameters[index];
    let follows_default = index > 0 && parameters[index - 1].default.is_some();
    if parameter.rest && index + 1 < parameters.len() {
        Some("only the last parameter can take the remaining arguments")
    } else if follows_default && !parameter.rest && parameter.default.is_none() {
        Some("this parameter needs a default, because the one before it has one")
    } else {
        None
    }
}

/// What is only a warning in the other languages is an error in C².
fn reaches_end(function: &Name, body: Span) -> Diagnostic {
    let closing_brace = Span { start: body.end.saturating_sub(1), ..body };
    Diagnostic::new(REACHES_END, function.span, messages::may_not_return(function).message())
        .with_related(closing_brace, "it can get here")
        .with_help("end every path through it with `return` or `throw`")
}
