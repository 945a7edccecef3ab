//! What each operation means, for both engines. It is all safe code, on the views of `heap`.
//!
//! An operation that allocates is a method of [`Runtime`] and takes handles. One that does not is
//! a plain function of values, which shows in its signature that nothing moves.

pub(crate) mod array;
pub(crate) mod big;
pub(crate) mod equality;
mod execute;
pub(crate) mod format;
pub(crate) mod host;
mod io;
pub(crate) mod map;
pub(crate) mod marshal;
pub(crate) mod scalar;
pub(crate) mod string;
pub(crate) mod transplant;

pub(crate) use self::execute::{EXCEPTION_FRAMES, Operation};

use crate::heap::{CallStack, Heap, Mutator};
use crate::image::Image;
use crate::meter::Meter;

/// All that one instance can change.
pub(crate) struct State {
    pub(crate) heap: Heap,
    pub(crate) meter: Meter,
    pub(crate) world: World,
}

/// What lies outside the program.
#[derive(Default)]
pub(crate) struct World {
    pub(crate) streams: io::Streams,
    pub(crate) hosts: host::Hosts,
    pub(crate) random_state: u64,
    /// Room for text that is being formatted, kept to save allocating it each time.
    scratch: String,
}

impl World {
    /// Frees the buffers that are only kept for speed.
    pub(crate) fn shrink(&mut self) {
        self.scratch = String::new();
        self.streams.buffer.shrink_to_fit();
    }
}

/// A running program, for the length of one operation.
pub(crate) struct Runtime<'a> {
    pub(crate) image: &'a Image,
    pub(crate) heap: Mutator<'a>,
    pub(crate) meter: &'a Meter,
    world: &'a mut World,
}

impl State {
    /// Starts an operation of the program `image`, whose frames are `stack`.
    #[inline(always)]
    pub(crate) fn runtime<'a>(
        &'a mut self,
        image: &'a Image,
        stack: &'a mut dyn CallStack,
    ) -> Runtime<'a> {
        let heap = Mutator::new(&mut self.heap, &self.meter, stack);
        Runtime { image, heap, meter: &self.meter, world: &mut self.world }
    }
}
