//! Checks what is assigned, which must be a `let` variable or be reached from one.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::{codes, quote};
use fourc_common::ir::Type;
use fourc_common::semantics::host::{Access, HostName, messages};
use fourc_common::syntax::Name;

use super::{Checker, Meaning, Role, UNKNOWN};
use crate::ast::{Expr, ExprId};

impl Checker<'_> {
    /// The type of what is assigned.
    pub(super) fn target(&mut self, target: ExprId, access: Access) -> Type {
        let ty = match &self.nodes.expressions[target].kind {
            Expr::Name(name) => self.assigned_name(target, name),
            _ => self.expression_for(target, access),
        };
        if ty != UNKNOWN
            && let Some(error) = self.why_read_only(target)
        {
            return self.refuse(error);
        }
        ty
    }

    /// Unlike any other use of a name, this does not count as reading it.
    fn assigned_name(&mut self, target: ExprId, name: &Name) -> Type {
        match self.scopes.resolve(name) {
            Some(&Meaning::Variable(id)) => {
                self.note_use(id);
                self.checked.variables[id].is_assigned = true;
                self.checked.meanings.insert(target, Meaning::Variable(id));
                let ty = self.checked.variables[id].ty;
                self.checked.expression_types.insert(target, ty);
                ty
            }
            Some(_) => self.expression(target),
            None => {
                let Some(mut error) = self.scopes.undeclared(name, "variable") else {
                    return UNKNOWN;
                };
                if error.help().is_none() {
                    error =
                        error.with_help(format!("to declare it, write `let {} = …;`", name.text));
                }
                self.refuse(error)
            }
        }
    }

    /// Follows a target such as `a.b[i]` down to the name that it starts from.
    fn why_read_only(&self, target: ExprId) -> Option<Diagnostic> {
        let mut part = target;
        let (message, help) = loop {
            match &self.nodes.expressions[part].kind {
                // A setter is a call of the host, so it does not matter how the object was reached.
                Expr::Field { field, is_optional: false, .. }
                    if let Some(property) = self.checked.properties.get(part) =>
                {
                    return match property.setter {
                        Some(_) => None,
                        None => Some(messages::copy_assigned(self.span(target), field)),
                    };
                }
                Expr::Name(name) => return self.why_name_is_read_only(target, part, name),
                &Expr::Parenthesized(inner)
                | &Expr::Index { array: inner, is_optional: false, .. }
                | &Expr::Field { object: inner, is_optional: false, .. } => part = inner,
                Expr::Index { .. } | Expr::Field { .. } => {
                    break (
                        "what is reached through `?.` or `?[` cannot be changed",
                        "unwrap the optional into a `let` variable with `??` first",
                    );
                }
                _ => {
                    break (
                        "only what is reached from a `let` variable can be changed",
                        "give it a name first, as in `let b = …;`",
                    );
                }
            }
        };
        Some(Diagnostic::new(codes::NOT_ASSIGNABLE, self.span(target), message).with_help(help))
    }

    /// `root` is the expression of `name`, from which `target` is reached.
    fn why_name_is_read_only(
        &self,
        target: ExprId,
        root: ExprId,
        name: &Name,
    ) -> Option<Diagnostic> {
        let error =
            |message: String| Diagnostic::new(codes::NOT_ASSIGNABLE, self.span(target), message);
        if let Meaning::Host(HostName::Constant(_)) = self.checked.meanings[root] {
            return Some(messages::constant_assigned(name));
        }
        let name = &name.text;
        let Meaning::Variable(id) = self.checked.meanings[root] else {
            let message =
                format!("{} belongs to the library, so it cannot be changed", quote(name));
            return Some(error(message));
        };
        let variable = &self.checked.variables[id];
        let what = match variable.role {
            Role::Let => return None,
            Role::Const => "a constant",
            Role::Parameter => "a parameter",
            Role::Iterator => "a loop's iterator",
            Role::Function(_) => "a function",
        };
        let so = if root == target {
            "it cannot be changed"
        } else {
            "nothing can be changed through it"
        };
        let help = if root != target {
            format!("after `let b = {name};`, `b` is the same object and can change it")
        } else if let Role::Const = variable.role {
            "declare it with `let` instead of `const`".to_owned()
        } else {
            format!("copy it with `let b = {name};` and change `b`")
        };
        let error = error(format!("{} is {what}, so {so}", quote(name)));
        Some(error.with_related(variable.name.span, "declared here").with_help(help))
    }
}
