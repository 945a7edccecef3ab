//! Tables with typed indices, and the two ways to walk deep trees that live in them.
//!
//! A tree in an arena is flat in memory, so dropping, cloning and serializing it never recurse.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use serde::{Serialize, Serializer};
use smallvec::SmallVec;

/// The index of a `T` in an [`Arena`].
pub struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    /// The id of the item that was, or will be, added after `index` others.
    pub const fn new(index: usize) -> Self {
        Id(index as u32, PhantomData)
    }

    /// How many items were added before this one.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

// Deriving these would demand the same of `T`.
impl<T> Copy for Id<T> {}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Eq for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

impl<T> Serialize for Id<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(self.0)
    }
}

/// A table that only grows, indexed by [`Id`].
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Arena<T>(Vec<T>);

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Arena(Vec::new())
    }
}

impl<T> Arena<T> {
    /// Adds an item.
    pub fn add(&mut self, item: T) -> Id<T> {
        self.0.push(item);
        Id::new(self.0.len() - 1)
    }

    /// The id that the next item will get.
    pub fn next_id(&self) -> Id<T> {
        Id::new(self.0.len())
    }

    /// Every item, in the order of adding.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id<T>, &T)> + ExactSizeIterator {
        self.0.iter().enumerate().map(|(index, item)| (Id::new(index), item))
    }
}

impl<T> Index<Id<T>> for Arena<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.index()]
    }
}

impl<T> IndexMut<Id<T>> for Arena<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// What a later phase has learnt about the items of an [`Arena`], such as their types.
#[derive(Clone, Debug)]
pub struct Table<K, V>(Vec<Option<V>>, PhantomData<fn() -> K>);

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table(Vec::new(), PhantomData)
    }
}

impl<K, V> Table<K, V> {
    /// Records the value for an item.
    pub fn insert(&mut self, id: Id<K>, value: V) {
        if self.0.len() <= id.index() {
            self.0.resize_with(id.index() + 1, || None);
        }
        self.0[id.index()] = Some(value);
    }

    /// The value for an item, if one was recorded.
    pub fn get(&self, id: Id<K>) -> Option<&V> {
        self.0.get(id.index())?.as_ref()
    }
}

impl<K, V> Index<Id<K>> for Table<K, V> {
    type Output = V;

    fn index(&self, id: Id<K>) -> &V {
        self.get(id).expect("the phase before records a value for this item")
    }
}

/// Runs one step of a recursion, on a new piece of stack if the current one is running out.
pub fn recurse<R>(step: impl FnOnce() -> R) -> R {
    /// One step may use this much stack.
    const RESERVE: usize = 128 << 10;
    const NEW_PIECE: usize = 2 << 20;
    stacker::maybe_grow(RESERVE, NEW_PIECE, step)
}

/// Unrolls a chain that leans left, such as `a + b + c` or `a.b.c`, to walk it in a loop.
///
/// `left` gives a link's left operand, and `None` for anything that is not a link. The result is
/// the leftmost operand and the links from the innermost outwards, ending with `top`.
pub fn left_chain<T: Copy, F: Fn(T) -> Option<T>>(
    top: T,
    left: F,
) -> (T, impl Iterator<Item = T> + use<T, F>) {
    let mut links = SmallVec::<[T; 8]>::new();
    let mut first = top;
    while let Some(operand) = left(first) {
        links.push(first);
        first = operand;
    }
    (first, links.into_iter().rev())
}

/// The operand that [`left_chain`] starts from and then its links, for a walk that treats them alike.
///
/// For `a + b - c` that is `a`, then `a + b`, then `a + b - c`.
pub fn left_to_right<T: Copy, F: Fn(T) -> Option<T>>(
    top: T,
    left: F,
) -> impl Iterator<Item = T> + use<T, F> {
    let (first, links) = left_chain(top, left);
    std::iter::once(first).chain(links)
}
