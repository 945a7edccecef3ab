//! What the host can do with a machine between calls: reach its globals and objects, give memory
//! back, and move on to the next version of its program.

use std::any::Any;

use fourc_common::ir::{ExposedGlobal, GlobalId};

use super::{CallError, Machine};
use crate::Value;
use crate::foreign::{Hold, HostObject};
use crate::heap::{NoFrames, Shape};
use crate::lent::Lent;
use crate::meter::Meter;
use crate::runtime::Runtime;
use crate::runtime::marshal::export;
use crate::runtime::transplant::{Misfit, Transplant, compare_types};
use crate::trap::Trapped;

/// Why a global did not keep its value when its program was reloaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// The new version has no variable of its name.
    Removed,
    /// Its type is another now, or has other fields or fewer members.
    TypeChanged,
    /// Its type can hold functions, whose code went with the old version.
    HoldsFunctions,
}

impl Machine {
    /// Gives the globals their zero values if they have none, and finishes an interrupted collection.
    #[inline]
    pub(super) fn make_heap_ready(&mut self) -> Trapped<()> {
        if !self.has_globals {
            self.start_afresh()?;
        }
        let state = &mut self.context.state;
        state.heap.resume_collection(&state.meter)
    }

    #[inline(never)]
    fn start_afresh(&mut self) -> Trapped<()> {
        // The closures and paused calls that the host has kept belong to the old globals.
        self.life = None;
        let state = &mut self.context.state;
        state.heap.start_afresh();
        start_globals(&mut state.runtime(&self.executable.0.image, &mut NoFrames))?;
        self.has_globals = true;
        Ok(())
    }

    /// Does work on the heap that uses no fuel, and leaves the meter as it was.
    fn unmetered<T>(
        &mut self,
        work: impl FnOnce(&mut Runtime<'_>) -> Trapped<T>,
    ) -> Result<T, CallError> {
        let meter = std::mem::replace(&mut self.context.state.meter, Meter::unlimited());
        let mut outcome = self.make_heap_ready().map(|()| None);
        if outcome.is_ok() {
            let image = &*self.executable.0.image;
            outcome = work(&mut self.context.state.runtime(image, &mut NoFrames)).map(Some);
        }
        self.context.state.meter = meter;
        match outcome {
            Ok(result) => Ok(result.expect("the work was done")),
            Err(trap) => Err(self.boundary_error(trap)),
        }
    }

    /// A copy of what an [exposed](fourc_common::ir::Module::exposed) global holds.
    #[doc(hidden)]
    pub fn global(&mut self, id: GlobalId) -> Result<Value, CallError> {
        self.require_free()?;
        self.unmetered(|runtime| export(runtime.meter, runtime.heap.global(id)))
    }

    /// # Panics
    /// Unless the global is exposed and not constant. The optimizer may have relied on any other.
    #[doc(hidden)]
    pub fn set_global(&mut self, id: GlobalId, value: &Value) -> Result<(), CallError> {
        let exposed = &self.executable.module().exposed;
        assert!(exposed.iter().any(|it| it.global == id && !it.is_constant));
        self.require_free()?;
        self.unmetered(|runtime| {
            let copy = runtime.import(runtime.image.module[id].ty, value)?;
            runtime.heap.set_global(id, runtime.heap.get(copy));
            Ok(())
        })
    }

    /// The host's objects, and `state`, for borrowing.
    #[doc(hidden)]
    pub fn lent<'a>(&'a self, state: Option<&'a mut dyn Any>) -> Lent<'a> {
        Lent::new(self.context.state.heap.objects(), state)
    }

    /// Takes in a new object, and gives the host's hold on it.
    #[doc(hidden)]
    pub fn adopt(&mut self, object: HostObject) -> HostObject {
        match object.take_new() {
            Some(content) => HostObject(Hold::Kept(self.context.state.heap.adopt(content))),
            None => object,
        }
    }

    /// Collects all garbage now, and gives back the memory that an idle machine does not need.
    pub fn trim(&mut self) -> Result<(), CallError> {
        self.require_free()?;
        self.unmetered(|runtime| runtime.heap.trim(true))?;
        self.context.state.world.shrink();
        self.release_stack();
        Ok(())
    }

    /// The bytes that the heap has taken, for live objects, for garbage and for objects to come.
    pub fn memory_held(&self) -> usize {
        self.context.state.heap.footprint() as usize
    }

    /// Whether the heap keeps its size when a call ends, for the next call to use. By default a
    /// large one is trimmed.
    pub fn set_keeps_memory(&mut self, keeps_memory: bool) {
        self.keeps_memory = keeps_memory;
    }

    /// Comes after each turn of a call that lies in no other.
    #[inline]
    pub(super) fn rest(&mut self) {
        if self.context.state.heap.comes_to_rest() && !self.keeps_memory && !self.is_busy() {
            self.trim_after_call();
        }
    }

    #[cold]
    fn trim_after_call(&mut self) {
        // If the system refuses the memory to collect in, the heap just stays as it is.
        _ = self.unmetered(|runtime| runtime.heap.trim(false));
    }
}

/// Gives each global its type's zero value.
fn start_globals(runtime: &mut Runtime<'_>) -> Trapped<()> {
    let image = runtime.image;
    for (index, global) in image.module.globals.iter().enumerate() {
        let no_elements = runtime.heap.last_held(0);
        let zero = match image.layouts.shape(global.ty) {
            Shape::Str => runtime.heap.empty_string(),
            Shape::Big => runtime.heap.small(0),
            Shape::Array { .. } => runtime.array_of(global.ty, no_elements)?,
            Shape::Map { .. } => runtime.heap.new_map(global.ty)?,
            // That of a scalar or an optional is the word 0, which the global already holds.
            _ => continue,
        };
        zero.heap().set_global(GlobalId::from_index(index), zero);
    }
    Ok(())
}

/// What became of each variable of the old version.
type Fates = Vec<(String, Option<Loss>)>;

/// Reloading.
impl Machine {
    /// Becomes `next`, if `initialize` succeeds on that. It is given this machine's limits, streams
    /// and objects first, and this machine's globals afterwards. Otherwise this stays as it was.
    #[doc(hidden)]
    pub fn reload<E: From<CallError>>(
        &mut self,
        mut next: Machine,
        keeps_globals: bool,
        initialize: impl FnOnce(Machine) -> (Machine, Result<(), E>),
    ) -> Result<Fates, E> {
        self.require_free()?;
        self.unmetered(|_| Ok(()))?;
        if !next.set_limits(self.limits.clone()) {
            return Err(
                CallError::Misfit("the new version cannot obey the limits".to_owned()).into()
            );
        }
        self.exchange_surroundings(&mut next);
        // Should `initialize` panic, the objects are lost, and the globals that hold them must go too.
        let had_globals = std::mem::replace(&mut self.has_globals, false);
        let life = self.life.take();
        self.context.state.heap.lend_objects(&mut next.context.state.heap);
        let borrower = std::ptr::from_ref(&*next.context).addr();

        let (mut next, initialized) = initialize(next);
        assert!(std::ptr::from_ref(&*next.context).addr() == borrower, "it is the same machine");
        let outcome = initialized.and_then(|()| {
            if keeps_globals { Ok(next.take_globals_of(self)?) } else { Ok(Fates::new()) }
        });
        if outcome.is_ok() {
            next.context.state.heap.keep_lent_objects();
            *self = next;
        } else {
            // SAFETY: this heap lent them and has only been read since, and `next` is dropped.
            unsafe { self.context.state.heap.take_back_objects(&mut next.context.state.heap) };
            self.exchange_surroundings(&mut next);
            self.has_globals = had_globals;
            self.life = life;
        }
        outcome
    }

    /// All that the host has set, apart from the limits.
    fn exchange_surroundings(&mut self, other: &mut Machine) {
        other.keeps_memory = self.keeps_memory;
        let ours = &mut self.context.state;
        let theirs = &mut other.context.state;
        std::mem::swap(&mut ours.world.streams, &mut theirs.world.streams);
        std::mem::swap(&mut ours.world.random_state, &mut theirs.world.random_state);
        std::mem::swap(&mut ours.meter.cancelled, &mut theirs.meter.cancelled);
        ours.heap.exchange_settings(&mut theirs.heap);
    }

    fn take_globals_of(&mut self, old: &Machine) -> Result<Fates, CallError> {
        let old_module = old.executable.module();
        let old_heap = &old.context.state.heap;
        self.require_free()?;
        self.unmetered(|runtime| {
            let module = &runtime.image.module;
            let mut transplant = Transplant::default();
            let mut fates = Fates::new();
            for before in old_module.exposed.iter().filter(|it| !it.is_constant) {
                let is_heir = |it: &&ExposedGlobal| it.name == before.name && !it.is_constant;
                let Some(after) = module.exposed.iter().find(is_heir) else {
                    fates.push((before.name.clone(), Some(Loss::Removed)));
                    continue;
                };
                let value = old_heap.global(before.global);
                let ty = module[after.global].ty;
                let loss = match compare_types(&old_module.types, value.ty(), &module.types, ty) {
                    Err(Misfit::Changed) => Some(Loss::TypeChanged),
                    Err(Misfit::HoldsCode) => Some(Loss::HoldsFunctions),
                    Ok(()) => {
                        let copy = transplant.copy(runtime, value, ty)?;
                        runtime.heap.set_global(after.global, runtime.heap.get(copy));
                        None
                    }
                };
                fates.push((before.name.clone(), loss));
            }
            Ok(fates)
        })
    }
}
