//! The operations on maps that can fail or use fuel. `heap::view::map` has how a map works.

use fourc_common::ir::{ErrorKind, Type};

use super::{Runtime, format};
use crate::heap::{Handle, Val};
use crate::meter::Meter;
use crate::trap::{Trap, Trapped};

/// Lets the deadline strike, since hashing and comparing a long key takes time.
#[inline(always)]
pub(crate) fn note_lookup(meter: &Meter, key: Val<'_>) -> Trapped<()> {
    if key.ty() == Type::STR { meter.note_bytes(key.as_str().len() as u64) } else { Ok(()) }
}

pub(super) fn get<'h>(meter: &Meter, map: Val<'h>, key: Val<'_>) -> Trapped<Val<'h>> {
    note_lookup(meter, key)?;
    map.as_map().get(key).ok_or_else(|| {
        let key = format::describe_key(meter, key);
        Trap::new(ErrorKind::KeyNotFound, format!("the map has no key {key}"))
    })
}

/// The key of a walk at an index that is in bounds.
#[inline]
pub(crate) fn walk_to<'h>(meter: &Meter, walk: Val<'h>, index: usize) -> Trapped<Val<'h>> {
    let (key, steps) = walk.as_walk().key(index);
    meter.note_bytes(8 * steps as u64)?;
    Ok(key)
}

impl Runtime<'_> {
    /// `ty` is that of the array to make. It uses no fuel, since a walk may stand in for it at one
    /// level and not at another.
    pub(super) fn map_keys(&mut self, map: Handle, ty: Type) -> Trapped<Val<'_>> {
        let view = self.heap.get(map).as_map();
        let length = view.len();
        self.meter.note_bytes(64 * length as u64)?;
        let mut next = 0;
        self.heap.new_array(ty, length, |heap, _| {
            let entry = heap.get(map).as_map().entry_from(next).expect("the length counts them");
            next = entry.number + 1;
            entry.key
        })
    }
}
