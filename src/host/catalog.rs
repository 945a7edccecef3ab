//! All that a host has registered, and its description for the checkers.

use fourc_common::frontend::{
    HostApi, HostConstant, HostFunction, HostMember, Literal, MemberKind,
};

use super::Registered;
use crate::{Error, Result, Shape, Value};

#[derive(Clone, Debug, Default)]
pub(crate) struct Catalog {
    /// Each function and member, under the name that IR imports it by.
    functions: Vec<(String, Registered)>,
    /// What has no code behind it: constants, types, and the descriptions that were handed in.
    declared: HostApi,
    /// What a doc is for.
    last: Option<Entry>,
    /// The first registration that was wrong. A builder's methods cannot fail, so this waits.
    mistake: Option<String>,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Function,
    Constant,
}

/// Registering. Each addition replaces one of the same name.
impl Catalog {
    pub(crate) fn add_function(&mut self, function: Registered) {
        let import_name = match (function.kind, declaration(&function)) {
            (Some(kind), Ok(declared)) => HostMember::new(kind, declared).import_name(),
            _ => function.name.clone(),
        };
        self.functions.retain(|(other, _)| *other != import_name);
        self.functions.push((import_name, function));
        self.last = Some(Entry::Function);
    }

    pub(crate) fn add_constant(&mut self, name: &str, shape: Option<Shape>, value: Result<Value>) {
        self.last = None;
        let (Some(shape), Some(literal)) = (shape, value.ok().and_then(literal)) else {
            let rule =
                "a number of at most 128 bits, a `bool`, a `char`, a string or a member of an enum";
            self.mistake.get_or_insert(format!("the constant `{name}` must be {rule}"));
            return;
        };
        self.declared.constants.retain(|other| other.name != name);
        self.declared.constants.push(HostConstant::new(name, shape, literal));
        self.last = Some(Entry::Constant);
    }

    pub(crate) fn add_type(&mut self, rust_name: &str, shape: Option<Shape>) {
        self.last = None;
        match shape {
            Some(shape) => self.declared.types.push(shape),
            None => _ = self.mistake.get_or_insert(format!("`{rust_name}` {UNCHECKABLE}")),
        }
    }

    pub(crate) fn add_description(&mut self, api: HostApi) {
        self.last = None;
        self.declared.functions.extend(api.functions);
        self.declared.types.extend(api.types);
        self.declared.members.extend(api.members);
        self.declared.constants.extend(api.constants);
    }

    pub(crate) fn add_doc(&mut self, text: &str) {
        let doc = match self.last {
            Some(Entry::Function) => self.functions.last_mut().map(|(_, it)| &mut it.doc),
            Some(Entry::Constant) => self.declared.constants.last_mut().map(|it| &mut it.doc),
            None => None,
        };
        match doc {
            Some(doc) => text.clone_into(doc),
            None => {
                _ = self
                    .mistake
                    .get_or_insert("`doc` must follow a function, a member or a constant".into())
            }
        }
    }

    pub(crate) fn function(&self, import_name: &str) -> Option<&Registered> {
        let (_, function) = self.functions.iter().find(|(name, _)| name == import_name)?;
        Some(function)
    }
}

/// Describing.
impl Catalog {
    pub(crate) fn describe(&self) -> Result<HostApi> {
        if let Some(mistake) = &self.mistake {
            return Err(Error::Mismatch(mistake.clone()));
        }
        let mut api = self.declared.clone();
        api.functions.retain(|described| self.function(&described.name).is_none());
        api.members.retain(|described| self.function(&described.import_name()).is_none());
        for (_, function) in &self.functions {
            let declared = declaration(function)?;
            match function.kind {
                None => api.functions.push(declared),
                Some(kind) => api.members.push(member(kind, declared)?),
            }
        }
        api.types = named_types(&api)?;
        Ok(api)
    }
}

const UNCHECKABLE: &str = "uses a type that scripts cannot be checked against, such as `Value` or \
    `Serde`; for a struct or an enum, derive `fourc::Data`";

/// What the checkers are told of a host function.
fn declaration(function: &Registered) -> Result<HostFunction> {
    let name = &function.name;
    let parameters: Option<Vec<Shape>> = function.parameters.iter().cloned().collect();
    let (Some(parameters), Some(result)) = (parameters, function.result.clone()) else {
        return Err(Error::Mismatch(format!("host function `{name}` {UNCHECKABLE}")));
    };
    let mut declared = HostFunction::new(name, parameters, result);
    declared.doc = function.doc.clone();
    declared.may_throw = function.may_throw;
    Ok(declared)
}

fn member(kind: MemberKind, function: HostFunction) -> Result<HostMember> {
    let member = HostMember::new(kind, function);
    let HostFunction { name, parameters, result, .. } = &member.function;
    let rule = match kind {
        _ if member.owner().is_none() => {
            "take an object first: `&T`, `&mut T` or `Handle<T>` of a `HostType`"
        }
        MemberKind::Getter if parameters.len() != 1 || *result == Shape::Unit => {
            "take only its object, and return a value"
        }
        MemberKind::Setter if parameters.len() != 2 || *result != Shape::Unit => {
            "take its object and a value, and return nothing"
        }
        _ => return Ok(member),
    };
    Err(Error::Mismatch(format!("the host's member `{name}` must {rule}")))
}

fn literal(value: Value) -> Option<Literal> {
    match value {
        Value::Bool(truth) => Some(Literal::Bool(truth)),
        Value::Int(number) => Some(Literal::Int(number)),
        Value::Float(number) => Some(Literal::Float(number)),
        Value::Char(c) => Some(Literal::Char(c)),
        Value::String(text) => Some(Literal::String(text)),
        _ => None,
    }
}

/// Each object, struct and enum that anything mentions, after those that it mentions itself.
fn named_types(api: &HostApi) -> Result<Vec<Shape>> {
    let mut mentioned: Vec<&Shape> = api.types.iter().collect();
    for function in api.functions.iter().chain(api.members.iter().map(|member| &member.function)) {
        mentioned.extend(&function.parameters);
        mentioned.push(&function.result);
    }
    mentioned.extend(api.constants.iter().map(|constant| &constant.shape));

    let mut found = Vec::new();
    for shape in mentioned {
        add_named_types(shape, &mut found)?;
    }
    Ok(found)
}

fn add_named_types(shape: &Shape, found: &mut Vec<Shape>) -> Result<()> {
    if found.contains(shape) {
        return Ok(());
    }
    for part in shape.parts() {
        add_named_types(part, found)?;
    }
    let Some(definition) = shape.definition() else { return Ok(()) };
    let name = &definition.name;
    if found.iter().filter_map(Shape::definition).any(|other| other.name == *name) {
        let advice = "give one another with `#[fourc(name = \"…\")]`";
        return Err(Error::Mismatch(format!(
            "two of the host's types have the name `{name}`; {advice}"
        )));
    }
    found.push(shape.clone());
    Ok(())
}
