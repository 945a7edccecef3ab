//! Calls of the host's functions. Whatever one of those does, even panic, ends as an error of the
//! script, because nothing may unwind through generated code.

#[cfg(feature = "native")]
mod quick;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fourc_common::ir::{ErrorKind, ImportId};

#[cfg(feature = "native")]
pub(crate) use self::quick::Quick;
use super::Runtime;
use super::marshal::{export_argument, export_into, misfit};
use crate::foreign::{Hold, HostObject};
use crate::heap::{Handle, Handles, Val};
use crate::image::ImportKind;
use crate::lent::{Lent, LentState};
use crate::trap::{Trap, Trapped};
use crate::{HostCall, HostError, Interruption, Request, Value};

#[derive(Default)]
pub(crate) struct Hosts {
    /// By import.
    functions: Vec<Function>,
    pub(crate) state: LentState,
    /// What the function that failed last gave as its reason.
    pub(crate) last_error: Option<HostError>,
    /// The function that has just asked to wait, and what for.
    pub(crate) request: Option<(ImportId, Request)>,
    /// What a function threw, until the script fetches it.
    thrown: String,
    /// Kept between calls to save allocating it. None of its values owns anything then.
    arguments: Vec<Value>,
    /// What a function gave that has run already, but whose call is unfinished.
    outcome: Option<Result<Value, Interruption>>,
    /// The function that ran last may have made an object larger.
    has_resized_objects: bool,
}

struct Function {
    call: Box<dyn HostCall>,
    /// A bit for each parameter that is an object which it only borrows.
    borrowed: u32,
}

impl Function {
    #[inline(always)]
    fn borrows(&self, parameter: usize) -> bool {
        parameter < 32 && self.borrowed >> parameter & 1 == 1
    }
}

impl Hosts {
    pub(crate) fn set_functions(&mut self, calls: Vec<Box<dyn HostCall>>) {
        self.functions = calls
            .into_iter()
            .map(|call| Function { borrowed: call.borrowed_objects(), call })
            .collect();
    }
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
            Err(panic) => Err(self.in_call_of(id, misfit(panicked(&*panic)))),
        }
    }

    #[inline(always)]
    fn call_host_unshielded(&mut self, id: ImportId, args: Handles) -> Trapped<Handle> {
        if let Some(mut outcome) = self.world.hosts.outcome.take() {
            return self.take_outcome(id, args.len(), &mut outcome);
        }
        for index in 0..args.len() {
            let argument = self.heap.get(args.at(index));
            let place = &mut self.world.hosts.arguments[index];
            let exported = if self.world.hosts.functions[id.index()].borrows(index) {
                export_argument(argument, place)
            } else {
                export_into(self.meter, argument, place)
            };
            if let Err(trap) = exported {
                return Err(self.in_call_of(id, trap));
            }
        }
        let hosts = &mut self.world.hosts;
        let lent = Lent::new(self.heap.objects(), hosts.state.get());
        let arguments = &mut hosts.arguments[..args.len()];
        let mut outcome = hosts.functions[id.index()].call.call_with(arguments, &lent);
        hosts.has_resized_objects = lent.has_resized_objects.get();
        let result = self.take_outcome(id, args.len(), &mut outcome);
        // It owns nothing now, and its destructor would not be inlined.
        std::mem::forget(outcome);
        result
    }

    /// Reads the outcome where it lies, for the reason that `export_into` gives, and empties it.
    #[inline(always)]
    fn take_outcome(
        &mut self,
        id: ImportId,
        arguments: usize,
        outcome: &mut Result<Value, Interruption>,
    ) -> Trapped<Handle> {
        if std::mem::take(&mut self.world.hosts.has_resized_objects)
            && let Err(trap) = self.measure_arguments(arguments)
        {
            *outcome = Ok(Value::Unit);
            return Err(trap);
        }
        self.take_answer(id, outcome)
    }

    /// Makes what a host function gave, at once or after a wait, the result of its import. It owns
    /// nothing afterwards.
    #[inline(always)]
    pub(crate) fn take_answer(
        &mut self,
        id: ImportId,
        outcome: &mut Result<Value, Interruption>,
    ) -> Trapped<Handle> {
        match outcome {
            Ok(result) => {
                let copy = self.take_result(id, result);
                result.release();
                copy
            }
            Err(_) => {
                let Err(interruption) = std::mem::replace(outcome, Ok(Value::Unit)) else {
                    unreachable!()
                };
                self.take_interruption(id, interruption)
            }
        }
    }

    /// A function that was given objects to change may have made them larger.
    #[inline]
    fn measure_arguments(&mut self, count: usize) -> Trapped<()> {
        for argument in &self.world.hosts.arguments[..count] {
            if let &Value::Object(HostObject(Hold::Argument(index))) = argument {
                self.heap.objects().measure(index);
            }
        }
        self.heap.account_for_objects()
    }

    #[inline(always)]
    fn take_result(&mut self, id: ImportId, result: &mut Value) -> Trapped<Handle> {
        // The host used no fuel, so nothing else would notice how long it took.
        self.meter.poll(Duration::ZERO)?;
        if self.image.import_kinds[id.index()] != ImportKind::Plain {
            self.adapt_result(id, result);
        }
        self.import(self.image.module[id].result, result).map_err(|trap| self.in_call_of(id, trap))
    }

    #[inline(never)]
    fn adapt_result(&mut self, id: ImportId, result: &mut Value) {
        *result = match (self.image.import_kinds[id.index()], std::mem::take(result)) {
            (ImportKind::Thrown, _) => Value::String(std::mem::take(&mut self.world.hosts.thrown)),
            (_, Value::Unit) => Value::Bool(true),
            (_, other) => Value::Optional(Some(Box::new(other))),
        };
    }

    #[inline(never)]
    fn take_interruption(&mut self, id: ImportId, why: Interruption) -> Trapped<Handle> {
        let import = &self.image.module[id];
        let trap = match why {
            Interruption::Waits(request) if import.suspends => {
                self.world.hosts.request = Some((id, request));
                return Err(Trap::suspension());
            }
            Interruption::Waits(_) => misfit("it was not declared to wait".to_owned()),
            Interruption::Threw(message)
                if self.image.import_kinds[id.index()] == ImportKind::Try =>
            {
                self.world.hosts.thrown = message;
                return self.import(import.result, &Value::Optional(None));
            }
            Interruption::Threw(message) => {
                let message = format!("uncaught exception: {message}");
                return Err(Trap::new(ErrorKind::UncaughtException, message));
            }
            Interruption::Failed(error) => {
                let trap = misfit(error.to_string());
                self.world.hosts.last_error = Some(error);
                trap
            }
        };
        Err(self.in_call_of(id, trap))
    }

    #[cold]
    fn in_call_of(&self, id: ImportId, trap: Trap) -> Trap {
        let name = &self.image.module[id].name;
        let name = name.strip_prefix(fourc_common::frontend::TRY_PREFIX).unwrap_or(name);
        trap.within(&format!("a call of the host function `{name}`"))
    }
}

/// Says that a host function panicked, and with what.
#[cold]
pub(crate) fn panicked(payload: &(dyn Any + Send)) -> String {
    let text = match (payload.downcast_ref::<String>(), payload.downcast_ref::<&str>()) {
        (Some(text), _) => text.as_str(),
        (_, Some(text)) => text,
        _ => "no message",
    };
    format!("it panicked: {text}")
}
