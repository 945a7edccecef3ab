//! The IR for a host's functions, constants and properties.

use super::Place;
use crate::Span;
use crate::frontend::{HostConstant, Literal};
use crate::ir::{Builder, Op, Type, Value};
use crate::semantics::host::Property;

impl Builder {
    /// Calls the import of that name, whose parameters have the types of these arguments.
    pub fn call_host(
        &mut self,
        name: &str,
        arguments: &[Value],
        result: Type,
        span: Span,
    ) -> Value {
        let parameters: Vec<Type> = arguments.iter().map(|&value| self.type_of(value)).collect();
        let import = self.declare_import(name, &parameters, result);
        self.op(Op::CallImport(import), arguments, span)
    }

    /// A constant of the host, as the type that the checker found for it. An enum's member is a string.
    pub fn host_constant(&mut self, constant: &HostConstant, ty: Type, span: Span) -> Value {
        if let Some(content) = self.types().content(ty) {
            let value = self.host_constant(constant, content, span);
            return self.op(Op::Some, &[value], span);
        }
        match constant.value {
            Literal::Bool(truth) => self.bool(truth, span),
            Literal::Int(number) => self.int(ty, number, span),
            Literal::Float(number) => self.float(ty, number, span),
            Literal::Char(c) if ty == Type::CHAR => self.int(ty, u32::from(c).into(), span),
            Literal::Char(c) => self.string(&c.to_string(), span),
            Literal::String(ref text) => self.string(text, span),
        }
    }
}

impl Place {
    /// A property of one of the host's objects.
    pub fn property(b: &mut Builder, object: Value, property: &Property<'_, Type>) -> Place {
        let owner = b.type_of(object);
        let Property { getter, setter, ty } = *property;
        let getter = getter.map(|it| b.declare_import(&it.import_name(), &[owner], ty));
        let setter = setter.map(|it| b.declare_import(&it.import_name(), &[owner, ty], Type::UNIT));
        Place::Property { object, getter, setter }
    }
}
