//! Declares names. A block's structs and functions come first, so that all of it can see them.

use fourc_common::diagnostic::quote;
use fourc_common::ir::Type;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Code, Diagnostic, Span};

use super::{Body, Checker, Field, Function, FunctionId, Meaning, Struct, Variable, VariableId};
use crate::check::UNKNOWN;
use crate::classic::ast::{self, Block, Statement, Typed};

const SAME_SIGNATURE: Code = Code::warning("W0401");

impl<'a> Checker<'a> {
    pub(super) fn hoist(&mut self, block: &Block) {
        self.hoist_structs(block);
        self.hoist_functions(block);
    }

    /// All the names are declared before any fields are read, since those may mention them.
    fn hoist_structs(&mut self, block: &Block) {
        let mut declared = Vec::new();
        for &id in &block.kind {
            if let Statement::Struct { name, fields } = &self.nodes.statements[id].kind {
                let object = self.checked.types.declare_struct(&name.text);
                let ty = self.checked.types.optional(object);
                self.checked.structs.insert(ty, Struct { name, fields });
                self.bind(name, Meaning::Struct(ty));
                declared.push((object, ty));
            }
        }
        for (object, ty) in declared {
            self.declare_fields(object, ty);
        }
    }

    /// All the signatures are read before any of the names can hide a type.
    fn hoist_functions(&mut self, block: &Block) {
        let mut declared = Vec::new();
        for &id in &block.kind {
            if let Statement::Function(source) = &self.nodes.statements[id].kind {
                let function = self.read_signature(source);
                self.checked.declared_functions.insert(id, function);
                declared.push((function, &source.name));
            }
        }
        for (function, name) in declared {
            self.overload(function, name);
        }
    }

    fn read_signature(&mut self, source: &'a ast::Function) -> FunctionId<'a> {
        let parameters = source.parameters.iter().map(|it| self.written_type(&it.ty)).collect();
        let result = source.result.as_ref().map_or(Type::UNIT, |ty| self.written_type(ty));
        self.checked.functions.add(Function {
            name: &source.name.text,
            parameters,
            result,
            body: Body::Source(source),
            is_top_level: self.blocks == 1,
            previous_overload: None,
        })
    }

    /// `object` is the IR's struct, and `owner` the optional of it that variables have.
    fn declare_fields(&mut self, object: Type, owner: Type) {
        for Typed { ty, name } in self.checked.structs[&owner].fields {
            self.scopes.record_declaration(name);
            let ty = self.written_type(ty);
            let number = self.checked.types.add_field(object, &name.text, ty);
            let field = Field { number, ty, span: Some(name.span) };
            if let Some(first) = self.checked.fields.insert((owner, &name.text), field) {
                self.diagnostics.push(messages::redeclared(name, first.span));
            }
        }
    }

    fn overload(&mut self, id: FunctionId<'a>, name: &'a Name) {
        let Some(&Meaning::Functions(previous)) = self.scopes.get_local(&name.text) else {
            self.bind(name, Meaning::Functions(id));
            return;
        };
        self.checked.functions[id].previous_overload = Some(previous);
        self.scopes.declare_name(name, Meaning::Functions(id));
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
            Meaning::Struct(ty) => Some(self.checked.structs[&ty].name.span),
            Meaning::Variable(id) => Some(self.checked.variables[id].declaration.name.span),
            Meaning::Functions(id) => match self.checked.functions[id].body {
                Body::Source(source) => Some(source.name.span),
                _ => None,
            },
            Meaning::HostType(_) | Meaning::Constant(_) => None,
        }
    }

    /// Makes a name visible, and says whether the block had no other of it.
    fn bind(&mut self, name: &'a Name, meaning: Meaning<'a>) -> bool {
        let other = self.scopes.get_local(&name.text).and_then(|&other| self.definition(other));
        if let Some(other) = other {
            // What is hoisted is declared first, but may be written second.
            self.diagnostics.push(messages::declared_twice(name, other));
        }
        self.scopes.declare_name(name, meaning);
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
            is_constant: self.blocks == 1 && !self.has_called && !self.checked.exposes_globals,
            is_read: false,
            depth: self.checked.captures.depth(),
        })
    }

    pub(super) fn function_body(&mut self, id: FunctionId<'a>, source: &'a ast::Function) {
        let parameters = self.checked.functions[id].parameters.clone();
        let result = self.checked.functions[id].result;
        let outer_function = self.function.replace((source, result));
        let outer_loops = std::mem::take(&mut self.loops);
        self.checked.captures.enter(id);
        self.enter_block();

        self.checked.first_parameters.insert(id, self.checked.variables.next_id());
        for (parameter, ty) in source.parameters.iter().zip(parameters) {
            let variable = self.declare(parameter, ty);
            // A signature may be there for the caller's sake, so this gets no warning.
            self.checked.variables[variable].is_read = true;
        }
        let completes = self.statements(&source.body);

        self.leave_block();
        self.checked.captures.leave();
        self.loops = outer_loops;
        self.function = outer_function;
        if completes && !matches!(result, Type::UNIT | UNKNOWN) {
            self.diagnostics.push(messages::may_not_return(&source.name));
        }
    }
}
