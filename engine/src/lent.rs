//! What a host function may borrow: the state that the host has lent for the call, and its objects.

use std::any::{Any, type_name};
use std::cell::{Cell, Ref, RefCell, RefMut};
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use crate::foreign::{Hold, HostObject};
use crate::heap::Objects;

/// The host's state, on its way past generated code.
#[derive(Default)]
pub(crate) struct LentState(Option<NonNull<dyn Any>>);

// SAFETY: it holds a pointer only while a call runs, and that is on the thread that lent it.
unsafe impl Send for LentState {}

impl LentState {
    /// # Safety
    /// The state must stay borrowed until this is called again, and all uses be on this thread.
    #[inline]
    pub(crate) unsafe fn set(&mut self, state: Option<&mut dyn Any>) {
        self.0 = state.map(NonNull::from);
    }

    #[inline]
    pub(crate) fn get(&mut self) -> Option<&mut dyn Any> {
        // SAFETY: the promise that `set` was given; `self` is borrowed for as long as the result.
        self.0.map(|mut state| unsafe { state.as_mut() })
    }
}

/// What one call of a host function may borrow. Each method says in words why it could not.
#[doc(hidden)]
pub struct Lent<'a> {
    objects: &'a Objects,
    state: RefCell<Option<&'a mut dyn Any>>,
    /// Some object may have changed its size.
    pub(crate) has_resized_objects: Cell<bool>,
}

impl<'a> Lent<'a> {
    #[inline]
    pub(crate) fn new(objects: &'a Objects, state: Option<&'a mut dyn Any>) -> Lent<'a> {
        Lent { objects, state: RefCell::new(state), has_resized_objects: Cell::new(false) }
    }

    #[inline]
    pub fn state<T: Any>(&self) -> Result<RefMut<'_, T>, String> {
        let state = self.state.try_borrow_mut().map_err(|_| in_use::<T>())?;
        let typed = RefMut::filter_map(state, |state| state.as_mut()?.downcast_mut());
        typed.map_err(|_| format!("no `{}` was lent for this call", type_name::<T>()))
    }

    #[inline(always)]
    pub fn object<T: Any>(&self, object: &HostObject) -> Result<Ref<'a, T>, String> {
        let index = self.index_of(object)?;
        let value = self.objects.content(index).value.try_borrow().map_err(|_| in_use::<T>())?;
        Ref::filter_map(value, |value| value.downcast_ref())
            .map_err(|_| self.other_type::<T>(index))
    }

    #[inline(always)]
    pub fn object_mut<T: Any>(&self, object: &HostObject) -> Result<RefMut<'a, T>, String> {
        let index = self.index_of(object)?;
        let content = self.objects.content(index);
        let value = content.value.try_borrow_mut().map_err(|_| in_use::<T>())?;
        if content.owned_bytes.is_some() {
            self.has_resized_objects.set(true);
        }
        let typed = RefMut::filter_map(value, |value| value.downcast_mut());
        typed.map_err(|_| self.other_type::<T>(index))
    }

    /// Like `object_mut`, outside any host function: the object is measured when it is given back.
    pub fn change_object<T: Any>(
        &self,
        object: &HostObject,
    ) -> Result<impl DerefMut<Target = T> + use<'a, T>, String> {
        let value = self.object_mut(object)?;
        Ok(Changed {
            value,
            _measure: Measure { objects: self.objects, index: self.index_of(object)? },
        })
    }

    #[inline(always)]
    fn index_of(&self, object: &HostObject) -> Result<u32, String> {
        let index = match &object.0 {
            &Hold::Argument(index) => Some(index),
            Hold::Kept(token) => self.objects.index_of(token),
            Hold::New(_) => None,
        };
        index.ok_or_else(|| OTHER_INSTANCE.to_owned())
    }

    #[cold]
    fn other_type<T>(&self, index: u32) -> String {
        format!("the object is a `{}`, not a `{}`", self.objects.name(index), type_name::<T>())
    }
}

/// The fields are dropped in this order, so the borrow has ended when the object is measured.
struct Changed<'a, T> {
    value: RefMut<'a, T>,
    _measure: Measure<'a>,
}

struct Measure<'a> {
    objects: &'a Objects,
    index: u32,
}

impl Drop for Measure<'_> {
    fn drop(&mut self) {
        self.objects.measure(self.index);
    }
}

impl<T> Deref for Changed<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Changed<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

pub(crate) const OTHER_INSTANCE: &str = "the object belongs to another instance";

#[cold]
fn in_use<T>() -> String {
    format!("one `{}` is borrowed twice, and once to be changed", type_name::<T>())
}
