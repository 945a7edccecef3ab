//! The common case of a host call: numbers and borrowed objects go in, and nothing needs a collection.
//!
//! It needs no frames and no handles. Where it meets anything else before the function has run, it
//! does nothing. After that, it leaves the function's outcome for the general way to deal with.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fourc_common::ir::{ImportId, Type};

use super::Hosts;
use crate::foreign::{Hold, HostObject};
use crate::heap::{Heap, Val, Word};
use crate::image::ImportKind;
use crate::lent::Lent;
use crate::meter::Meter;
use crate::runtime::marshal::{export_plain, overwrite, value_at_hand};
use crate::{Interruption, Value};

pub(crate) enum Quick {
    Returned(Word),
    /// The call is to pause.
    Waits,
    /// `Runtime::call_host` must take over.
    Unfinished,
}

impl Hosts {
    #[inline(always)]
    pub(crate) fn call_quickly<'h>(
        &mut self,
        heap: &'h Heap,
        meter: &Meter,
        id: ImportId,
        args: impl ExactSizeIterator<Item = Val<'h>>,
    ) -> Quick {
        let count = args.len();
        let function = &self.functions[id.index()];
        let Some(places) = self.arguments.get_mut(..count) else { return Quick::Unfinished };
        for (index, (argument, place)) in args.zip(places).enumerate() {
            if function.borrows(index) {
                let Some(entry) = argument.as_host_object() else { return Quick::Unfinished };
                overwrite(place, Value::Object(HostObject(Hold::Argument(entry))));
            } else if !export_plain(argument, place) {
                return Quick::Unfinished;
            }
        }
        match catch_unwind(AssertUnwindSafe(|| self.run_quickly(heap, meter, id, count))) {
            Ok(quick) => quick,
            Err(panic) => {
                self.outcome = Some(Err(Interruption::from_panic(&*panic)));
                Quick::Unfinished
            }
        }
    }

    #[inline(always)]
    fn run_quickly(&mut self, heap: &Heap, meter: &Meter, id: ImportId, count: usize) -> Quick {
        let lent = Lent::new(heap.objects(), self.state.get());
        let mut outcome =
            self.functions[id.index()].call.call_with(&mut self.arguments[..count], &lent);
        self.has_resized_objects = lent.has_resized_objects.get();

        let import = &heap.image().module[id];
        match outcome {
            _ if self.has_resized_objects => {}
            Ok(ref mut result)
                if heap.image().import_kinds[id.index()] == ImportKind::Plain
                    && meter.may_go_on() =>
            {
                let copy = match result {
                    Value::String(text) if import.result == Type::STR => heap.try_new_string(text),
                    _ => value_at_hand(heap, import.result, result),
                };
                if let Some(copy) = copy {
                    result.release();
                    // It owns nothing now, and its destructor would not be inlined.
                    std::mem::forget(outcome);
                    return Quick::Returned(copy.word());
                }
            }
            Err(Interruption::Waits(request)) if import.suspends => {
                self.request = Some((id, request));
                return Quick::Waits;
            }
            _ => {}
        }
        self.outcome = Some(outcome);
        Quick::Unfinished
    }
}
