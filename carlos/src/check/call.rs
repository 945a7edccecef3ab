//! Checks calls, of functions and of the names of structs.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::frontend::Shape;
use fourc_common::ir::Type;
use fourc_common::semantics::host::HostName;
use fourc_common::semantics::messages;
use fourc_common::{Diagnostic, Span};

use super::{Checker, Meaning, Role, UNKNOWN};
use crate::ast::{Expr, ExprId, Typed};

/// What is called, with what messages say about it.
struct Callee<'a> {
    name: &'a str,
    span: Span,
    ty: Type,
    /// Its parameters as the program writes them; empty if they are not known.
    written: &'a [Typed],
}

impl Checker<'_> {
    /// A call of a name, which may be a struct's, or a function's that then needs no closure.
    pub(super) fn call_by_name(
        &mut self,
        call: ExprId,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> Type {
        let Expr::Name(name) = &self.nodes.expressions[callee].kind else { return UNKNOWN };
        let mut written: &[Typed] = &[];
        let ty = match self.scopes.resolve(name).copied() {
            Some(Meaning::Type(owner)) if self.checked.structs.contains_key(&owner) => {
                self.checked.meanings.insert(callee, Meaning::Type(owner));
                written = self.checked.structs[&owner].fields;
                self.constructor_type(owner)
            }
            Some(Meaning::Host(HostName::Type(shape @ Shape::Struct(_)))) => {
                let owner = self.host_written_type(name, shape);
                self.checked.meanings.insert(callee, Meaning::Type(owner));
                self.constructor_type(owner)
            }
            Some(Meaning::Variable(id))
                if let Role::Function(function) = self.checked.variables[id].role =>
            {
                self.checked.meanings.insert(callee, Meaning::Variable(id));
                self.checked.captures.note_call(id);
                written = &function.parameters;
                self.checked.variables[id].ty
            }
            _ => self.value(callee, name),
        };
        self.checked.expression_types.insert(callee, ty);
        self.check_enum_arguments(callee, arguments);
        self.apply(call, &Callee { name: &name.text, span: name.span, ty, written }, arguments)
    }

    /// A struct's name acts as a function from its fields to the struct.
    fn constructor_type(&mut self, owner: Type) -> Type {
        let fields = self.checked.types.fields(owner).unwrap_or_default();
        let parameters: Vec<Type> = fields.iter().map(|field| field.ty).collect();
        self.function_of(&parameters, owner)
    }

    /// A call of a value, whose type is `ty`.
    pub(super) fn call(
        &mut self,
        call: ExprId,
        callee: ExprId,
        ty: Type,
        arguments: &[ExprId],
    ) -> Type {
        let name = match &self.nodes.expressions[callee].kind {
            Expr::Name(name) | Expr::Field { field: name, .. } => &name.text,
            _ => "function",
        };
        self.check_enum_arguments(callee, arguments);
        self.apply(call, &Callee { name, span: self.span(callee), ty, written: &[] }, arguments)
    }

    /// Checks the arguments, and gives the type of the result.
    fn apply(&mut self, call: ExprId, callee: &Callee<'_>, arguments: &[ExprId]) -> Type {
        let Some((parameters, result)) = self.signature(call, callee, arguments.len()) else {
            // The arguments may have mistakes of their own.
            for &argument in arguments {
                self.expression(argument);
            }
            return UNKNOWN;
        };
        for (position, &argument) in arguments.iter().enumerate() {
            let reason = match callee.written.get(position) {
                Some(&(_, ty)) => (self.nodes.types[ty].span, "it is declared as"),
                None => (callee.span, "this takes"),
            };
            self.expect(argument, parameters[position], Some(reason));
        }
        result
    }

    /// The callee's parameters and result, if it is a function that takes `given` arguments.
    fn signature(
        &mut self,
        call: ExprId,
        callee: &Callee<'_>,
        given: usize,
    ) -> Option<(Vec<Type>, Type)> {
        let Callee { name, span, ty, .. } = *callee;
        let error = match self.checked.types.signature(ty) {
            Some((parameters, result)) if parameters.len() == given => {
                return Some((parameters.to_vec(), result));
            }
            Some((parameters, _)) => {
                let counts = (parameters.len(), given);
                let usage = format!("{name}: {}", self.spell(ty));
                let error = messages::argument_count(self.span(call), name, counts, &usage);
                let help =
                    "`print` writes one value and ends the line; use one call for each value";
                if name == "print" { error.with_help(help) } else { error }
            }
            None if ty == UNKNOWN => return None,
            None => {
                let ty = quote(&self.spell(ty));
                let message = format!("only a function can be called, but this has type {ty}");
                Diagnostic::new(codes::BAD_OPERAND, span, message)
            }
        };
        self.diagnostics.push(error);
        None
    }
}
