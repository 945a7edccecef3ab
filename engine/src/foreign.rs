//! What crosses between a host and a script without being copied.

use std::any::Any;
use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use fourc_common::ir::Type;

/// The host's hold on an entry of one of a heap's tables. Its address tells which heap's.
#[derive(Debug)]
pub(crate) struct Token {
    pub(crate) index: u32,
}

/// An object of the host's, with what the engine needs to know of it.
pub(crate) struct Content {
    pub(crate) name: &'static str,
    pub(crate) value: Box<RefCell<dyn Any + Send>>,
    /// None if it owns nothing that is counted, so that its size never changes.
    pub(crate) owned_bytes: Option<fn(&dyn Any) -> usize>,
}

impl Content {
    /// A size that cannot be had is taken to be small: the error is not the script's.
    pub(crate) fn size(&self) -> u64 {
        let Ok(value) = self.value.try_borrow() else { return 0 };
        let ask = |owned_bytes: fn(&dyn Any) -> usize| {
            catch_unwind(AssertUnwindSafe(|| owned_bytes(&*value))).ok()
        };
        size_of_val(&*value).saturating_add(self.owned_bytes.and_then(ask).unwrap_or(0)) as u64
    }

    /// Drops it during a call. No panic may unwind through generated code, and nobody could be told.
    pub(crate) fn discard(self) {
        _ = catch_unwind(AssertUnwindSafe(|| drop(self)));
    }
}

/// One of the host's own objects, as a [`Value`](crate::Value).
#[derive(Clone)]
pub struct HostObject(pub(crate) Hold);

#[derive(Clone)]
pub(crate) enum Hold {
    /// No instance has it yet. The first to be given it takes it out.
    New(Arc<Mutex<Option<Content>>>),
    Kept(Arc<Token>),
    /// The entry of an argument, for just the length of one call of a host function.
    Argument(u32),
}

impl HostObject {
    /// An object of the type that scripts know as `name`.
    #[doc(hidden)]
    pub fn new<T: Any + Send>(
        name: &'static str,
        value: T,
        owned_bytes: Option<fn(&dyn Any) -> usize>,
    ) -> Self {
        let content = Content { name, value: Box::new(RefCell::new(value)), owned_bytes };
        HostObject(Hold::New(Arc::new(Mutex::new(Some(content)))))
    }

    /// The object itself, if no instance has been given it yet.
    pub(crate) fn take_new(&self) -> Option<Content> {
        let Hold::New(content) = &self.0 else { return None };
        content.lock().ok()?.take()
    }
}

impl PartialEq for HostObject {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Hold::New(a), Hold::New(b)) => Arc::ptr_eq(a, b),
            (Hold::Kept(a), Hold::Kept(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl fmt::Debug for HostObject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("HostObject")
    }
}

/// One of a script's functions or closures, as a [`Value`](crate::Value). It keeps that alive.
#[derive(Clone, Debug)]
pub struct ScriptFunction {
    pub(crate) token: Arc<Token>,
    pub(crate) ty: Type,
}

impl ScriptFunction {
    #[doc(hidden)]
    pub const STALE: &str = "the function belongs to another instance, or to this one before it was run again or reloaded";

    /// Its type, among those of the module that it came from.
    #[doc(hidden)]
    pub fn ty(&self) -> Type {
        self.ty
    }
}

impl PartialEq for ScriptFunction {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.token, &other.token)
    }
}
