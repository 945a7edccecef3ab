//! The host's names and types, as one language sees them.
//!
//! A host describes itself in [`Shape`]s, which belong to no language. A checker implements
//! [`HostTypes`] by naming its own type for each kind of shape, and then asks for whole signatures,
//! properties and constants. Each answer is either in its own types, or an error to report:
//!
//! ```text
//! the host's               Carlos          C²                 Chimera
//! fn(Entity) -> [u8]       (Entity)->[int] (Entity) [uint8]   (Entity): list of integer
//! fn() -> {str: u8}        an error        () {string, uint8} an error
//! ```

pub mod messages;

use rustc_hash::FxHashMap;

use crate::Diagnostic;
use crate::frontend::{
    Definition, HostConstant, HostFunction, HostMember, Layer, Literal, MemberKind, Options, Shape,
};
use crate::syntax::Name;

/// What one of the host's names stands for.
#[derive(Clone, Copy, Debug)]
pub enum HostName<'a> {
    /// An object, a struct or an enum.
    Type(&'a Shape),
    /// A constant.
    Constant(&'a HostConstant),
    /// A function.
    Function(&'a HostFunction),
}

/// What a script does with a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// `object.name`
    Read,
    /// `object.name = value`
    Write,
    /// `object.name++` and its like.
    Update,
}

/// One use of a property. It has the members that its [`Access`] needs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Property<'a, T> {
    /// What reads it.
    pub getter: Option<&'a HostMember>,
    /// What writes it.
    pub setter: Option<&'a HostMember>,
    /// The type of its value.
    pub ty: T,
}

/// A language's type for a shape, or else the part of the shape that it has no type for.
pub type Translated<'a, T> = Result<T, &'a Shape>;

/// All that the host offers, for a checker whose types are `T`.
#[derive(Debug)]
pub struct Host<'a, T> {
    options: &'a Options,
    /// The members of each type of object.
    members: FxHashMap<&'a str, Vec<&'a HostMember>>,
    /// The named types that were asked for, so that each is declared once.
    named: FxHashMap<&'a str, Translated<'a, T>>,
}

impl<'a, T> Host<'a, T> {
    /// The host that these options describe.
    pub fn new(options: &'a Options) -> Self {
        let mut members: FxHashMap<&str, Vec<&HostMember>> = FxHashMap::default();
        for member in &options.host_members {
            if let Some(owner) = member.owner()
                && member.is_well_formed()
            {
                members.entry(owner).or_default().push(member);
            }
        }
        Host { options, members, named: FxHashMap::default() }
    }

    /// Its types, constants and functions, in that order. A script's own names must hide them.
    pub fn names(&self) -> Vec<(&'a str, HostName<'a>)> {
        let mut names: Vec<(&str, HostName<'_>)> = Vec::new();
        for shape in &self.options.host_types {
            if let Some(definition) = shape.definition() {
                names.push((&definition.name, HostName::Type(shape)));
            }
        }
        for constant in &self.options.host_constants {
            names.push((&constant.name, HostName::Constant(constant)));
        }
        for function in &self.options.host_functions {
            names.push((&function.name, HostName::Function(function)));
        }
        names
    }

    /// The members of all of its objects.
    pub fn members(&self) -> impl Iterator<Item = &'a HostMember> + use<'a, T> {
        self.options.host_members.iter().filter(|member| member.is_well_formed())
    }

    /// The type of that name. A function may have the name too, as one that makes such objects does.
    pub fn type_named(&self, name: &str) -> Option<&'a Shape> {
        let has_name = |shape: &&Shape| shape.definition().is_some_and(|it| it.name == name);
        self.options.host_types.iter().find(has_name)
    }

    /// The method of that name of the objects called `owner`.
    pub fn method(&self, owner: &str, name: &str) -> Option<&'a HostMember> {
        self.member(owner, name, MemberKind::Method)
    }

    fn members_of(&self, owner: &str) -> &[&'a HostMember] {
        self.members.get(owner).map_or(&[], Vec::as_slice)
    }

    fn member(&self, owner: &str, name: &str, kind: MemberKind) -> Option<&'a HostMember> {
        let mut members = self.members_of(owner).iter().copied();
        members.find(|member| member.kind == kind && member.function.name == name)
    }

    fn accessor(
        &self,
        owner: &str,
        name: &Name,
        kind: MemberKind,
    ) -> Result<&'a HostMember, Diagnostic> {
        let missing = || messages::no_accessor(name, owner, kind, self.members_of(owner));
        self.member(owner, &name.text, kind).ok_or_else(missing)
    }

    /// One warning for all the names, those of members and fields too, that `is_name` refuses.
    pub fn warn_of_unspellable(&self, is_name: impl Fn(&str) -> bool) -> Option<Diagnostic> {
        let mut names: Vec<&str> = self.names().into_iter().map(|(name, _)| name).collect();
        names.extend(self.members().map(|member| &*member.function.name));
        for shape in &self.options.host_types {
            if let Shape::Struct(definition) = shape {
                names.extend(definition.parts.iter().map(|field| &*field.name));
            }
        }
        names.retain(|name| !is_name(name));
        names.sort_unstable();
        names.dedup();
        if names.is_empty() { None } else { Some(messages::unspellable(&names)) }
    }
}

/// A checker that has types of its own for the host's.
///
/// Implement the `nearest…` methods, which give `None` for what the language lacks, and call the
/// `host_…` ones. Each named type is asked for once at most.
pub trait HostTypes<'a> {
    /// The checker's types.
    type Type: Copy + PartialEq;

    /// Whether a parameter or a field can have the type of no value.
    const HAS_UNIT_VALUE: bool = false;

    /// Where the checker keeps its view of the host.
    fn host(&mut self) -> &mut Host<'a, Self::Type>;

    /// The type for a shape that has no name and is no function.
    fn nearest(&mut self, layer: Layer<Self::Type>) -> Option<Self::Type>;

    /// Declares a type for `shape`, which is that of the objects called `name`.
    fn nearest_object(&mut self, shape: &'a Shape, name: &'a str) -> Option<Self::Type>;

    /// Declares a struct, whose fields have these types.
    fn nearest_struct(&mut self, host: &'a Definition, fields: &[Self::Type])
    -> Option<Self::Type>;

    /// Declares an enum. By default its members are strings.
    fn nearest_enum(&mut self, _host: &'a Definition) -> Option<Self::Type> {
        self.nearest(Layer::String)
    }

    /// The type for `shape`, which is that of functions with these parameters and this result.
    fn nearest_function(
        &mut self,
        shape: &'a Shape,
        parameters: Vec<Self::Type>,
        result: Self::Type,
    ) -> Option<Self::Type>;

    /// The least and the greatest value of an integer type, if it has limits.
    fn range_of(&self, ty: Self::Type) -> Option<(i128, i128)>;

    /// The type for any shape.
    fn host_type(&mut self, shape: &'a Shape) -> Translated<'a, Self::Type> {
        let Some(definition) = shape.definition() else { return translate(self, shape) };
        if let Some(&known) = self.host().named.get(&*definition.name) {
            return known;
        }
        let ty = translate(self, shape);
        self.host().named.insert(&definition.name, ty);
        ty
    }

    /// The type for a shape that a script has called by its `name`.
    fn host_named_type(&mut self, name: &Name, shape: &'a Shape) -> Result<Self::Type, Diagnostic> {
        self.host_type(shape).map_err(|lacked| messages::lacks_type(name, "type", lacked))
    }

    /// The types of a function's parameters and of its result.
    fn host_signature(
        &mut self,
        function: &'a HostFunction,
    ) -> Translated<'a, (Vec<Self::Type>, Self::Type)> {
        Ok((value_types(self, &function.parameters)?, self.host_type(&function.result)?))
    }

    /// The type of a constant that is used as `name`.
    fn host_constant(
        &mut self,
        name: &Name,
        constant: &'a HostConstant,
    ) -> Result<Self::Type, Diagnostic> {
        let ty = if constant.is_well_formed() {
            self.host_type(&constant.shape)
        } else {
            Err(&constant.shape)
        };
        let ty = ty.map_err(|lacked| messages::lacks_type(name, "constant", lacked))?;
        if let Literal::Int(number) = constant.value
            && let Some((least, greatest)) = self.range_of(ty)
            && !(least..=greatest).contains(&number)
        {
            return Err(messages::constant_out_of_range(name, number, (least, greatest)));
        }
        Ok(ty)
    }

    /// The property `name` of the objects called `owner`.
    fn host_property(
        &mut self,
        owner: &str,
        name: &Name,
        access: Access,
    ) -> Result<Property<'a, Self::Type>, Diagnostic> {
        let lacks = |lacked| messages::lacks_type(name, "property", lacked);
        if access == Access::Read {
            let getter = self.host().accessor(owner, name, MemberKind::Getter)?;
            let ty = self.host_type(&getter.function.result).map_err(lacks)?;
            return Ok(Property { getter: Some(getter), setter: None, ty });
        }
        let setter = self.host().accessor(owner, name, MemberKind::Setter)?;
        let (parameters, _) = self.host_signature(&setter.function).map_err(lacks)?;
        let mut property = Property { getter: None, setter: Some(setter), ty: parameters[1] };
        if access == Access::Update {
            let read = self.host_property(owner, name, Access::Read)?;
            if read.ty != property.ty {
                return Err(messages::two_typed_property(name));
            }
            property.getter = read.getter;
        }
        Ok(property)
    }
}

/// Turns a shape into a language's type, from the inside out.
fn translate<'a, L: HostTypes<'a> + ?Sized>(
    language: &mut L,
    shape: &'a Shape,
) -> Translated<'a, L::Type> {
    let ty = match shape {
        // The widest that there is. Each value is checked as it crosses.
        Shape::Big => language.nearest(Layer::Int { bits: 64, signed: true }),
        Shape::Object(definition) => language.nearest_object(shape, &definition.name),
        Shape::Struct(definition) => {
            let fields = value_types(language, shape.parts())?;
            language.nearest_struct(definition, &fields)
        }
        Shape::Enum(definition) if definition.parts.is_empty() => None,
        Shape::Enum(definition) => language.nearest_enum(definition),
        Shape::Function(parameters, result) => {
            let parameters = value_types(language, parameters)?;
            let result = language.host_type(result)?;
            language.nearest_function(shape, parameters, result)
        }
        _ => {
            let layer = shape.layer(|part| language.host_type(part))?;
            language.nearest(layer)
        }
    };
    ty.ok_or(shape)
}

/// The types of parameters or of fields.
fn value_types<'a, L: HostTypes<'a> + ?Sized>(
    language: &mut L,
    shapes: impl IntoIterator<Item = &'a Shape>,
) -> Translated<'a, Vec<L::Type>> {
    let mut types = Vec::new();
    for shape in shapes {
        if *shape == Shape::Unit && !L::HAS_UNIT_VALUE {
            return Err(shape);
        }
        types.push(language.host_type(shape)?);
    }
    Ok(types)
}
