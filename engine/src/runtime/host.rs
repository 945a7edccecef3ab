//! Calls of the host's functions. Whatever one of those does, even panic, ends as an error of the
//! script, because nothing may unwind through generated code.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fourc_common::ir::ImportId;

use super::Runtime;
use super::marshal::{export_into, misfit};
use crate::heap::{Handle, Handles, Val};
use crate::trap::{Trap, Trapped};
use crate::{HostCall, HostError, Value};

#[derive(Default)]
pub(crate) struct Hosts {
    /// By import.
    pub(crate) functions: Vec<Box<dyn HostCall>>,
    /// What the function that failed last gave as its reason.
    pub(crate) last_error: Option<HostError>,
    /// Kept between calls to save allocating it. None of its values owns anything then.
    arguments: Vec<Value>,
}

impl Runtime<'_> {
    #[inline(always)]
    pub(crate) fn call_host(&mut self, id: ImportId, args: Handles) -> Trapped<Val<'_>> {
        if self.world.hosts.arguments.len() < args.len() {
            self.world.hosts.arguments.resize_with(args.len(), Value::default);
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| self.call_host_unshielded(id, args)));
        for argument in &mut self.world.hosts.arguments[..args.len()] {
            argument.release();
        }
        match outcome {
            Ok(result) => Ok(self.heap.get(result?)),
            Err(panic) => Err(self.in_call_of(id, panicked(&*panic))),
        }
    }

    #[inline(always)]
    fn call_host_unshielded(&mut self, id: ImportId, args: Handles) -> Trapped<Handle> {
        for index in 0..args.len() {
            let place = &mut self.world.hosts.arguments[index];
            if let Err(trap) = export_into(self.meter, self.heap.get(args.at(index)), place) {
                return Err(self.in_call_of(id, trap));
            }
        }
        let hosts = &mut self.world.hosts;
        // The result is read where it lies, for the reason that `export_into` gives.
        let mut outcome = hosts.functions[id.index()].call(&mut hosts.arguments[..args.len()]);
        let result = match outcome {
            Ok(ref mut result) => result,
            Err(error) => {
                let trap = misfit(error.to_string());
                hosts.last_error = Some(error);
                return Err(self.in_call_of(id, trap));
            }
        };
        let copy = self.take_result(id, result);
        result.release();
        // It owns nothing now, and its destructor would not be inlined.
        std::mem::forget(outcome);
        copy
    }

    #[inline(always)]
    fn take_result(&mut self, id: ImportId, result: &Value) -> Trapped<Handle> {
        // The host used no fuel, so nothing else would notice how long it took.
        self.meter.poll(Duration::ZERO)?;
        self.import(self.image.module[id].result, result).map_err(|trap| self.in_call_of(id, trap))
    }

    #[cold]
    fn in_call_of(&self, id: ImportId, trap: Trap) -> Trap {
        trap.within(&format!("a call of the host function `{}`", self.image.module[id].name))
    }
}

#[cold]
fn panicked(payload: &(dyn Any + Send)) -> Trap {
    let text = match (payload.downcast_ref::<String>(), payload.downcast_ref::<&str>()) {
        (Some(text), _) => text.as_str(),
        (_, Some(text)) => text,
        _ => "no message",
    };
    misfit(format!("it panicked: {text}"))
}
