//! The host's functions, constants, types and members.

use fourc_common::frontend::{
    Definition, HostConstant, HostFunction, HostMember, Layer, Literal, Shape,
};
use fourc_common::semantics::host::{Access, Host, HostTypes, messages};
use fourc_common::syntax::Name;
use fourc_common::{Goal, Id, Span};

use super::structs::StructInfo;
use super::tree::{Enum, ExprId, ExprKind, Import, Place, Struct};
use super::types::{ERROR, Kind, Ty, VOID};
use super::{Checker, EnumMember};
use crate::{ast, library};

impl<'a> HostTypes<'a> for Checker<'a> {
    type Type = Ty;

    fn host(&mut self) -> &mut Host<'a, Ty> {
        &mut self.host
    }

    fn nearest(&mut self, layer: Layer<Ty>) -> Option<Ty> {
        library::host_type(&mut self.checked.types, layer)
    }

    fn nearest_object(&mut self, _: &'a Shape, name: &'a str) -> Option<Ty> {
        Some(self.checked.types.intern(Kind::Object(name.into())))
    }

    fn nearest_struct(&mut self, host: &'a Definition, fields: &[Ty]) -> Option<Ty> {
        let names = host.parts.iter().map(|field| Box::from(&*field.name));
        let fields = names.zip(fields.iter().copied()).collect();
        let id = self.checked.structs.add(Struct { fields });
        self.structs.push(StructInfo { is_of_host: true, ..StructInfo::default() });
        Some(self.checked.types.intern(Kind::Struct(id, Box::from(&*host.name))))
    }

    fn nearest_enum(&mut self, host: &'a Definition) -> Option<Ty> {
        let members = host.parts.iter().map(|member| Box::from(&*member.name)).collect();
        let id = self.checked.enums.add(Enum { members });
        for (number, member) in host.parts.iter().enumerate() {
            self.enum_members.insert((id, &member.name), EnumMember { number, declared: None });
        }
        Some(self.checked.types.intern(Kind::Enum(id, Box::from(&*host.name))))
    }

    fn nearest_function(&mut self, _: &'a Shape, takes: Vec<Ty>, gives: Ty) -> Option<Ty> {
        self.has_callbacks = true;
        Some(self.checked.types.intern(Kind::Function(takes, gives)))
    }

    fn range_of(&self, ty: Ty) -> Option<(i128, i128)> {
        self.checked.types.range(ty)
    }
}

/// A call of the host, as it is written.
pub(super) struct HostCall<'c> {
    pub(super) name: &'c Name,
    /// All that stands before the `(`.
    pub(super) callee: Span,
    pub(super) arguments: &'c [ast::ExprId],
    pub(super) span: Span,
}

impl<'a> Checker<'a> {
    pub(super) fn host_written_type(&mut self, name: &Name, shape: &'a Shape) -> Ty {
        self.host_named_type(name, shape).unwrap_or_else(|error| {
            self.report(error);
            ERROR
        })
    }

    /// A constant becomes its literal.
    pub(super) fn host_value(&mut self, name: &Name, constant: &'a HostConstant) -> ExprId {
        let ty = match self.host_constant(name, constant) {
            Ok(ty) => ty,
            Err(error) => return self.refuse(error),
        };
        let kind = match (&constant.value, self.kind(ty)) {
            (&Literal::Bool(truth), _) => ExprKind::Scalar(truth.into()),
            (&Literal::Int(number), _) => ExprKind::Scalar(number),
            (&Literal::Float(number), _) => ExprKind::Float(number),
            (Literal::Char(character), _) => ExprKind::Text(character.to_string()),
            (Literal::String(member), &Kind::Enum(id, _)) => {
                ExprKind::Scalar(self.enum_members[&(id, &**member)].number as i128)
            }
            (Literal::String(text), _) => ExprKind::Text(text.clone()),
            _ => return self.refuse(messages::lacks_type(name, "constant", &constant.shape)),
        };
        self.expr(kind, ty, name.span)
    }

    /// A call of a function, or of a method of `receiver`. `import` is the IR's name for it.
    pub(super) fn host_call(
        &mut self,
        function: &'a HostFunction,
        import: String,
        receiver: Option<ExprId>,
        HostCall { name, callee, arguments, span }: HostCall<'_>,
    ) -> ExprId {
        let (parameters, result) = match self.host_signature(function) {
            Ok(signature) => signature,
            Err(lacked) => {
                self.report(messages::lacks_type(name, "function", lacked));
                return self.skip(arguments, span);
            }
        };
        let written = &parameters[usize::from(receiver.is_some())..];
        if self.goal == Goal::Everything {
            let ty = self.checked.types.intern(Kind::Function(written.to_vec(), result));
            self.note_type(callee, ty);
        }
        if written.len() != arguments.len() {
            let ty = self.checked.types.intern(Kind::Function(written.to_vec(), result));
            let usage = format!("{}{}", name.text, self.type_name(ty));
            return self.wrong_count(&name.text, written.len(), arguments, &usage, span);
        }
        let mut values = Vec::from_iter(receiver);
        values.extend(self.fixed_arguments(written, arguments));
        let import = self.import(function, import, result);
        self.expr(ExprKind::Host(import, values), result, span)
    }

    fn import(&mut self, function: &HostFunction, name: String, result: Ty) -> Id<Import> {
        // A function that the host is handed, even inside another value, may be called at once.
        self.here.frame.has_called |= self.has_callbacks;
        self.checked.imports.add(Import { name, result, may_throw: function.may_throw })
    }

    /// `object.name`, where `object` is one of those that the host calls `owner`.
    pub(super) fn property(
        &mut self,
        object: ExprId,
        owner: &str,
        name: &Name,
        access: Access,
    ) -> ExprId {
        let property = match self.host_property(owner, name, access) {
            Ok(property) => property,
            Err(error) => return self.refuse(error),
        };
        self.note_use(name, None);
        let mut import =
            |it: &HostMember, result| self.import(&it.function, it.import_name(), result);
        let getter = property.getter.map(|getter| import(getter, property.ty));
        let setter = property.setter.map(|setter| import(setter, VOID));
        self.expr(
            ExprKind::Read(Place::Property { object, getter, setter }),
            property.ty,
            name.span,
        )
    }

    /// The types of a struct's fields, if it is the host's.
    pub(super) fn host_fields(&self, ty: Ty) -> Option<&[(Box<str>, Ty)]> {
        let &Kind::Struct(id, _) = self.kind(ty) else { return None };
        if self.structs[id.index()].is_of_host {
            Some(&self.checked.structs[id].fields)
        } else {
            None
        }
    }

    /// `new Name(…)` for one of the host's structs, which takes a value for each field.
    pub(super) fn new_host_struct(
        &mut self,
        ty: Ty,
        arguments: &[ast::ExprId],
        span: Span,
    ) -> ExprId {
        let name = self.type_name(ty);
        let mut types = Vec::new();
        let mut described = Vec::new();
        for (field, ty) in self.host_fields(ty).unwrap_or_default() {
            types.push(*ty);
            described.push(format!("{field}: {}", self.type_name(*ty)));
        }
        if types.len() != arguments.len() {
            let usage = format!("{name}({})", described.join(", "));
            return self.wrong_count(&name, types.len(), arguments, &usage, span);
        }
        let values = self.fixed_arguments(&types, arguments);
        self.expr(ExprKind::Struct(values), ty, span)
    }
}
