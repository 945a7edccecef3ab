//! What all instances of a program share, and none of them writes.

use fourc_common::frontend::{THROWN_IMPORT, TRY_PREFIX};
use fourc_common::ir::{FuncId, Import, Module, Origin, Type};
use rustc_hash::FxHashMap;

use crate::heap::{Constants, Layouts, Word};

#[derive(Debug)]
pub(crate) struct Image {
    pub(crate) module: Module,
    pub(crate) layouts: Layouts,
    pub(crate) constants: Constants,
    /// The function behind each word that a closure may hold as its code. The engine fills it in.
    pub(crate) closure_functions: FxHashMap<Word, FuncId>,
    /// The globals that the collector must see.
    pub(crate) reference_globals: Vec<usize>,
    /// By import.
    pub(crate) import_kinds: Vec<ImportKind>,
    /// By type: the host's name for it, if it is one of the host's objects.
    object_names: Vec<Option<Box<str>>>,
}

/// What the result of an import stands for, as [`TRY_PREFIX`] and [`THROWN_IMPORT`] say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImportKind {
    Plain,
    Try,
    Thrown,
}

impl ImportKind {
    fn of(import: &Import) -> ImportKind {
        match import.name.as_str() {
            THROWN_IMPORT => ImportKind::Thrown,
            name if name.starts_with(TRY_PREFIX) => ImportKind::Try,
            _ => ImportKind::Plain,
        }
    }
}

/// One frame of machine or interpreter: its function, and how far it has got.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) function: FuncId,
    pub(crate) origin: Origin,
}

impl Image {
    /// Lays out a module that has been verified.
    pub(crate) fn new(module: Module) -> Image {
        let layouts = Layouts::new(&module);
        let constants = Constants::new(&module);
        let mut reference_globals = Vec::new();
        for (index, global) in module.globals.iter().enumerate() {
            if layouts.is_reference(global.ty) {
                reference_globals.push(index);
            }
        }
        let closure_functions = FxHashMap::default();
        let import_kinds = module.imports.iter().map(ImportKind::of).collect();
        let object_name = |(ty, _)| module.types.host_object(ty).map(Box::from);
        let object_names = module.types.iter().map(object_name).collect();
        Image {
            module,
            layouts,
            constants,
            closure_functions,
            reference_globals,
            import_kinds,
            object_names,
        }
    }

    #[inline(always)]
    pub(crate) fn object_name(&self, ty: Type) -> Option<&str> {
        self.object_names[ty.index()].as_deref()
    }
}
