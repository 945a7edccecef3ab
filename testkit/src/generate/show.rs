//! Printing a value, so that a wrong one shows.
//!
//! Few of the languages' definitions say how a float or an array is printed, so another compiler
//! may rightly do it otherwise. For such a compiler, a value is taken apart until only integers,
//! truths and text are left:
//!
//! ```text
//! print(v);    =>    print(#v); print(v[0] < 2.5); print(v[2] < 0.1);
//! ```

use super::builder::Builder;
use super::model::{SHORTEST_ARRAY, Type};
use crate::tree::{Node, code};

impl Builder {
    pub(super) fn show(&mut self, ty: &Type, value: impl Into<Node>) -> Node {
        let value = value.into();
        if self.prints_only_defined {
            self.show_parts(ty, value)
        } else {
            (self.dialect.show)(self, ty, value)
        }
    }

    fn show_parts(&mut self, ty: &Type, value: Node) -> Node {
        match ty {
            Type::Float | Type::Float32 if !self.prints_floats => {
                let threshold = self.float_literal();
                self.show_truth(self.infix(value, "<", threshold))
            }
            Type::Optional(content)
                if self.dialect.operator("??").is_some() && content.is_simple() =>
            {
                let fallback = self.constant(content);
                self.show_parts(content, self.infix(value, "??", fallback))
            }
            Type::Tag | Type::Enum { .. } | Type::Optional(_) => {
                let simplest = self.simplest(ty);
                self.show_truth(self.infix(value, "==", simplest))
            }
            Type::Array(element) => {
                let length = (self.dialect.length)(ty, value.clone());
                let mut parts = vec![self.show_parts(&Type::Int, length)];
                let count = if element.is_simple() { SHORTEST_ARRAY } else { 1 };
                for index in 0..count {
                    parts.push(self.show_parts(element, code!("§[§]", &value, index)));
                }
                Node::block(parts)
            }
            Type::Map(key, content) => {
                let length = (self.dialect.length)(ty, value.clone());
                let entry = code!("§[§]", value, self.simplest(key));
                Node::block([self.show_parts(&Type::Int, length), self.show_parts(content, entry)])
            }
            Type::Struct(index) => {
                let fields = self.structs[*index].fields.clone();
                let show =
                    |(name, ty): &(String, Type)| self.show_parts(ty, code!("§.§", &value, name));
                Node::block(Vec::from_iter(fields.iter().map(show)))
            }
            Type::Task(result) => self.show_parts(result, code!("§.wait()", value)),
            Type::Any | Type::Function(_) => Node::block([]),
            _ => (self.dialect.show)(self, ty, value),
        }
    }

    fn show_truth(&mut self, condition: Node) -> Node {
        // Not every language can print a condition.
        if self.types.contains(&Type::Bool) {
            return self.show_parts(&Type::Bool, condition);
        }
        let shown = self.show_parts(&Type::Int, 1.into());
        self.when(condition, shown)
    }
}
