//! The host's own objects, which scripts hold by a handle.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use fourc_engine::HostObject;

use crate::convert::from_other;
use crate::frontend::Definition;
use crate::{AsCaller, Error, FromScript, IntoScript, Result, ScriptType, Shape, Value};

/// A Rust type whose values scripts can hold, but not look into. Derive this.
///
/// A value that is handed to a script moves into the instance. Host functions borrow it as `&T` or
/// `&mut T`, and the host can keep a [`Handle`]. It is dropped at a collection after both have let
/// go, or with the instance.
///
/// ```
/// use fourc::{Compiler, HostType, Language, Script};
///
/// /// A line of text that grows.
/// #[derive(HostType)]
/// #[fourc(size = |line| line.0.capacity())]
/// struct Line(String);
///
/// let compiler = Compiler::new()
///     .function("line", || Line(String::new()))
///     .method("add", |line: &mut Line, text: &str| line.0.push_str(text))
///     .property("text", |line: &Line| line.0.clone());
/// let source = r#"let l = line(); l.add("four"); l.add("c"); print(l.text);"#;
/// let mut instance = compiler.compile(&Script::new(Language::Carlos, source))?.instance();
/// instance.run()?;
/// assert_eq!(instance.take_output(), "fourc\n");
/// # Ok::<(), fourc::Error>(())
/// ```
#[diagnostic::on_unimplemented(note = "add `#[derive(fourc::HostType)]` to `{Self}`")]
pub trait HostType: IntoScript + Any + Send + Sized {
    /// What scripts call the type: its own name, or `#[fourc(name = "…")]`.
    const NAME: &'static str;

    /// The bytes that it owns beyond its own size: what `#[fourc(size = …)]` says. They count
    /// against the instance's memory, and are asked for again after each change.
    const OWNED_BYTES: Option<fn(&Self) -> usize> = None;
}

#[doc(hidden)]
pub fn object_shape<T: HostType>(doc: &str) -> Option<Shape> {
    Some(Shape::Object(Arc::new(Definition::new(T::NAME, doc, Vec::new()))))
}

#[doc(hidden)]
pub fn new_object<T: HostType>(value: T) -> HostObject {
    fn owned_bytes<T: HostType>(value: &dyn Any) -> usize {
        T::OWNED_BYTES.zip(value.downcast_ref()).map_or(0, |(measure, value)| measure(value))
    }
    HostObject::new(T::NAME, value, T::OWNED_BYTES.map(|_| owned_bytes::<T> as _))
}

/// The host's hold on an object that lies in an instance, and keeps it alive. It lasts across runs
/// and reloads. With another instance it is an error.
///
/// ```
/// use fourc::{Compiler, Handle, HostType, Language, Script};
///
/// #[derive(HostType)]
/// struct Counter(u32);
///
/// let compiler = Compiler::new().method("bump", |counter: &mut Counter| counter.0 += 1);
/// let script = Script::new(Language::Carlos, "function twice(c: Counter) { c.bump(); c.bump(); }");
/// let mut instance = compiler.compile(&script)?.instance();
/// let counter = Handle::new(&mut instance, Counter(40));
/// instance.call::<()>("twice", (&counter,))?;
/// assert_eq!(counter.borrow(&mut instance)?.0, 42);
/// # Ok::<(), fourc::Error>(())
/// ```
pub struct Handle<T> {
    object: HostObject,
    content: PhantomData<fn() -> T>,
}

impl<T: HostType> Handle<T> {
    /// Moves an object into an instance.
    pub fn new(into: &mut (impl AsCaller + ?Sized), value: T) -> Handle<T> {
        let object = into.as_caller().instance.machine.adopt(new_object(value));
        Handle { object, content: PhantomData }
    }

    /// Reads the object.
    pub fn borrow<'a, On: AsCaller + ?Sized>(
        &self,
        from: &'a mut On,
    ) -> Result<impl Deref<Target = T> + use<'a, T, On>> {
        let machine = &from.as_caller().instance.machine;
        machine.lent(None).object::<T>(&self.object).map_err(Error::Mismatch)
    }

    /// Changes the object.
    pub fn borrow_mut<'a, On: AsCaller + ?Sized>(
        &self,
        from: &'a mut On,
    ) -> Result<impl DerefMut<Target = T> + use<'a, T, On>> {
        let machine = &from.as_caller().instance.machine;
        machine.lent(None).change_object::<T>(&self.object).map_err(Error::Mismatch)
    }
}

impl<T: HostType> ScriptType for Handle<T> {
    fn shape() -> Option<Shape> {
        T::shape()
    }
}

impl<T: HostType> FromScript for Handle<T> {
    fn from_script(value: Value) -> Result<Self> {
        match value {
            Value::Object(object) => Ok(Handle { object, content: PhantomData }),
            other => from_other(other),
        }
    }
}

impl<T: HostType> IntoScript for Handle<T> {
    fn into_script(self) -> Result<Value> {
        Ok(Value::Object(self.object))
    }
}

impl<T: HostType> ScriptType for &Handle<T> {
    fn shape() -> Option<Shape> {
        T::shape()
    }
}

impl<T: HostType> IntoScript for &Handle<T> {
    fn into_script(self) -> Result<Value> {
        self.clone().into_script()
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Handle { object: self.object.clone(), content: PhantomData }
    }
}

/// Two handles are equal if they hold the same object.
impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        self.object == other.object
    }
}

impl<T> std::fmt::Debug for Handle<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Handle<{}>", std::any::type_name::<T>())
    }
}
