//! Declares names. A block's structs and functions come first, so that all of it can see them.

use fourc_common::diagnostic::quote;
use fourc_common::ir::Type;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Code, Diagnostic, Span};

use super::{Body, Checker, Function, FunctionId, Meaning, Variable, VariableId};
use crate::check::UNKNOWN;
use crate::classic::ast::{self, Block, Statement, Typed};

const SAME_SIGNATURE: Code = Code::warning("W0401");

impl<'a> Checker<'a> {
    pub(super) fn hoist(&mut self, block: &Block) {
        let nodes = self.nodes;
        let statements = || block.kind.iter().map(|&id| (id, &nodes.statements[id].kind));
        let mut structs = Vec::new();
        for (_, statement) in statements() {
            if let Statement::Struct { name, fields } = statement {
                let object = self.checked.types.declare_struct(&name.text);
                let ty = self.checked.types.optional(object);
                self.checked.structs.insert(ty, (name, fields));
                self.bind(name, Meaning::Struct(ty));
                structs.push((object, ty, fields));
            }
        }
        for (object, ty, fields) in structs {
            self.declare_fields(object, ty, fields);
        }

        // All the signatures are read before any of the names can hide a type.
        let mut functions = Vec::new();
        for (id, statement) in statements() {
            if let Statement::Function(source) = statement {
                let parameters = source
                    .parameters
                    .iter()
                    .map(|parameter| self.written_type(&parameter.ty))
                    .collect();
                let result = source.result.as_ref().map_or(Type::UNIT, |ty| self.written_type(ty));
                let function = Function {
                    name: &source.name.text,
                    parameters,
                    result,
                    body: Body::Source(source),
                    previous_overload: None,
                };
                let function = self.checked.functions.add(function);
                self.checked.declared_functions.insert(id, function);
                functions.push((function, &source.name));
            }
        }
        functions.into_iter().for_each(|(function, name)| self.overload(function, name));
    }

    fn declare_fields(&mut self, object: Type, owner: Type, fields: &'a [Typed]) {
        for Typed { ty, name } in fields {
            let ty = self.written_type(ty);
            let number = self.checked.types.add_field(object, &name.text, ty);
            if let Some((first, _)) = self.checked.fields.insert((owner, &name.text), (number, ty))
            {
                self.diagnostics
                    .push(messages::redeclared(name, Some(fields[first as usize].name.span)));
            }
        }
    }

    fn overload(&mut self, id: FunctionId<'a>, name: &'a Name) {
        let Some(&Meaning::Functions(previous)) = self.scopes.get_local(&name.text) else {
            self.bind(name, Meaning::Functions(id));
            return;
        };
        self.checked.functions[id].previous_overload = Some(previous);
        self.scopes.declare(&name.text, Meaning::Functions(id));
        let parameters = &self.checked.functions[id].parameters;
        let twin = self
            .overloads(previous)
            .find(|&other| self.checked.functions[other].parameters == *parameters);
        if let Some(first) = twin.and_then(|twin| self.definition(Meaning::Functions(twin))) {
            let message = format!(
                "there is another {} with the same parameters, so neither can be called",
                quote(&name.text)
            );
            self.diagnostics.push(
                Diagnostic::new(SAME_SIGNATURE, name.span, message)
                    .with_related(first, "the other one"),
            );
        }
    }

    pub(super) fn definition(&self, meaning: Meaning<'a>) -> Option<Span> {
        match meaning {
            Meaning::Struct(ty) => Some(self.checked.structs[&ty].0.span),
            Meaning::Variable(id) => Some(self.checked.variables[id].declaration.name.span),
            Meaning::Functions(id) => match self.checked.functions[id].body {
                Body::Source(source) => Some(source.name.span),
                _ => None,
            },
        }
    }

    /// Makes a name visible, and says whether the block had no other of it.
    fn bind(&mut self, name: &'a Name, meaning: Meaning<'a>) -> bool {
        let other = self.scopes.get_local(&name.text).and_then(|&other| self.definition(other));
        if let Some(other) = other {
            // What is hoisted is declared first, but may be written second.
            let mut second = name.clone();
            second.span = name.span.max(other);
            self.diagnostics.push(messages::redeclared(&second, Some(name.span.min(other))));
        }
        self.scopes.declare(&name.text, meaning);
        other.is_none()
    }

    pub(super) fn declare(&mut self, declaration: &'a Typed, ty: Type) -> VariableId<'a> {
        let is_free =
            self.bind(&declaration.name, Meaning::Variable(self.checked.variables.next_id()));
        self.checked.variables.add(Variable {
            declaration,
            // Later uses may mean either declaration.
            ty: if is_free { ty } else { UNKNOWN },
            is_top_level: self.blocks == 1,
            is_shared: false,
            is_assigned_inside: false,
            is_constant: self.blocks == 1 && !self.has_called,
            is_read: false,
            depth: self.checked.captures.depth(),
        })
    }

    pub(super) fn function_body(&mut self, id: FunctionId<'a>, source: &'a ast::Function) {
        let (parameters, result) =
            (self.checked.functions[id].parameters.clone(), self.checked.functions[id].result);
        let outer = (self.function.replace((source, result)), std::mem::take(&mut self.loops));
        self.checked.captures.enter(id);
        self.checked.first_parameters.insert(id, self.checked.variables.next_id());
        let completes = self.block(&source.body, |this| {
            for (parameter, ty) in source.parameters.iter().zip(parameters) {
                let variable = this.declare(parameter, ty);
                // A signature may be there for the caller's sake, so this gets no warning.
                this.checked.variables[variable].is_read = true;
            }
        });
        self.checked.captures.leave();
        (self.function, self.loops) = outer;
        if completes && ![Type::UNIT, UNKNOWN].contains(&result) {
            self.diagnostics.push(messages::may_not_return(&source.name));
        }
    }
}
