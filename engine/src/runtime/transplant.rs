//! Copies values from the heap of one version of a program to that of the next.
//!
//! The two programs number their types and lay them out in their own ways, so types are matched by
//! their names and parts. What is shared in the old heap is shared in the new one, and cycles stay
//! cycles: each container is first made *vacant*, and filled in later from a list, so nothing recurses
//! but along a type.

use fourc_common::ir::{Type, TypeKind, Types, shown_name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Runtime;
use super::marshal::misfit;
use crate::heap::{Handle, Val, Word};
use crate::trap::Trapped;

/// Optionals are copied by recursion, so no more of them than this may lie in one another.
const MOST_OPTIONALS: usize = 16;

/// Why the values of a type cannot go on to the next version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Misfit {
    Changed,
    /// A closure's code is gone with the old version, and an `any` may hold one.
    HoldsCode,
}

/// Whether every value of the type `from` can be one of `to`.
pub(crate) fn compare_types(old: &Types, from: Type, new: &Types, to: Type) -> Result<(), Misfit> {
    let mut seen = FxHashSet::default();
    let mut pending = vec![(from, to, 0)];
    while let Some((from, to, optionals)) = pending.pop() {
        if !seen.insert((from, to, optionals)) {
            continue;
        }
        match (old.kind(from), new.kind(to)) {
            (TypeKind::Closure(..), TypeKind::Closure(..)) => return Err(Misfit::HoldsCode),
            _ if from == to && matches!(from, Type::ANY | Type::EXCEPTION) => {
                return Err(Misfit::HoldsCode);
            }
            (TypeKind::BuiltIn, TypeKind::BuiltIn) if from == to => {}
            (&TypeKind::Array(a), &TypeKind::Array(b)) => pending.push((a, b, 0)),
            (&TypeKind::Optional(a), &TypeKind::Optional(b)) if optionals < MOST_OPTIONALS => {
                pending.push((a, b, optionals + 1));
            }
            (&TypeKind::Map(a, x), &TypeKind::Map(b, y)) => pending.extend([(a, b, 0), (x, y, 0)]),
            (TypeKind::Enum(a), TypeKind::Enum(b))
                if shown_name(&a.name) == shown_name(&b.name)
                    && a.members.iter().all(|member| b.members.contains(member)) => {}
            (TypeKind::Struct(a), TypeKind::Struct(b))
                if shown_name(&a.name) == shown_name(&b.name)
                    && a.fields.len() == b.fields.len() =>
            {
                for field in &b.fields {
                    let before = a.fields.iter().find(|it| it.name == field.name);
                    pending.push((before.ok_or(Misfit::Changed)?.ty, field.ty, 0));
                }
            }
            _ => return Err(Misfit::Changed),
        }
    }
    Ok(())
}

/// `'h` is the borrow of the old heap, in which nothing moves.
#[derive(Default)]
pub(crate) struct Transplant<'h> {
    /// By address in the old heap, and type in the new.
    copies: FxHashMap<(Word, Type), Handle>,
    /// The containers that are still vacant, each with its original.
    vacant: Vec<(Val<'h>, Handle)>,
}

impl<'h> Transplant<'h> {
    /// Copies a value and all that it leads to. `compare_types` must have accepted its type for `ty`.
    pub(crate) fn copy(
        &mut self,
        new: &mut Runtime<'_>,
        value: Val<'h>,
        ty: Type,
    ) -> Trapped<Handle> {
        let copy = self.start(new, value, ty)?;
        while let Some((original, container)) = self.vacant.pop() {
            self.fill(new, original, container)?;
        }
        Ok(copy)
    }

    /// Copies a value, but leaves any container vacant.
    fn start(&mut self, new: &mut Runtime<'_>, value: Val<'h>, ty: Type) -> Trapped<Handle> {
        let types = &new.image.module.types;
        if let Some(content) = types.content(ty) {
            let Some(inner) = value.as_optional() else { return Ok(new.heap.none(ty).hold()) };
            let inner = self.start(new, inner, content)?;
            return Ok(new.heap.new_some(ty, inner)?.hold());
        }
        if let Some(members) = types.members(ty) {
            let old_members = value.heap().image().module.types.members(value.ty());
            let name = &old_members.unwrap_or_default()[value.word() as usize];
            let number = members.iter().position(|it| it == name).expect("the types were compared");
            return Ok(new.heap.scalar(ty, number as Word).hold());
        }
        if !new.image.layouts.is_reference(ty) {
            return Ok(new.heap.scalar(ty, value.word()).hold());
        }
        if let Some(&copy) = self.copies.get(&(value.word(), ty)) {
            return Ok(copy);
        }
        let copy = self.new_object(new, value, ty)?;
        self.copies.insert((value.word(), ty), copy);
        Ok(copy)
    }

    fn new_object(&mut self, new: &mut Runtime<'_>, value: Val<'h>, ty: Type) -> Trapped<Handle> {
        let types = &new.image.module.types;
        if ty == Type::STR {
            return Ok(new.heap.new_string(&String::from_iter(value.as_str().chars()))?.hold());
        }
        if ty == Type::BIG {
            return Ok(new.heap.new_big_from_library(&value.as_big().to_library())?.hold());
        }
        if types.host_object(ty).is_some() {
            let index = value.as_lent_object(&new.heap);
            let index = index.ok_or_else(|| misfit("the value is no object of the host".into()))?;
            return Ok(new.heap.host_object(ty, index)?.hold());
        }
        let container = match types.kind(ty) {
            TypeKind::Array(_) => new.heap.vacant_array(ty, value.length())?,
            TypeKind::Map(..) => new.heap.new_map(ty)?.hold(),
            _ => new.heap.vacant_struct(ty)?,
        };
        self.vacant.push((value, container));
        Ok(container)
    }

    fn fill(&mut self, new: &mut Runtime<'_>, original: Val<'h>, container: Handle) -> Trapped<()> {
        match new.image.module.types.kind(new.heap.get(container).ty()) {
            &TypeKind::Array(element) => {
                for index in 0..original.length() {
                    let part = self.start(new, original.as_array().get(index), element)?;
                    new.heap.get(container).as_array().set(index, new.heap.get(part));
                }
            }
            &TypeKind::Map(key, value) => {
                let mut next = 0;
                while let Some(entry) = original.as_map().entry_from(next) {
                    let key = self.start(new, entry.key, key)?;
                    let value = self.start(new, entry.value, value)?;
                    new.heap.map_set(container, key, value)?;
                    next = entry.number + 1;
                }
            }
            TypeKind::Struct(def) => {
                let old_types = &original.heap().image().module.types;
                let old_fields = old_types.fields(original.ty()).unwrap_or_default();
                for (number, field) in def.fields.iter().enumerate() {
                    let before = old_fields.iter().position(|it| it.name == field.name);
                    let value =
                        original.as_struct().field(before.expect("the types were compared"));
                    let part = self.start(new, value, field.ty)?;
                    new.heap.get(container).as_struct().set_field(number, new.heap.get(part));
                }
            }
            _ => unreachable!("only a container is vacant"),
        }
        Ok(())
    }
}
