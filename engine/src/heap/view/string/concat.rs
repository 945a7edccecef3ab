//! Joins strings, so that `s = s + x` and `s = x + s` in a loop take linear time although strings
//! never change.
//!
//! A string that is built up gets a `Text` with room to spare. Of all the strings that share such
//! an owner, only the latest has the flag `JOINED`, and with it the right to that room. Joining
//! writes there, where no string can see, and hands the right on to the result:
//!
//! ```text
//! s = …            [_ a b c _ _ _]     s shows "abc", and has the right
//! t = s + "de"     [_ a b c d e _]     s still shows "abc"; t shows "abcde", and has the right
//! u = "x" + t      [x a b c d e _]     u has it
//! v = s + "y"      a copy
//! ```
//!
//! The result is a new `Slice`, unless the compiler knows that nothing will look at `s` again.
//! Then `s` itself grows, as a C programmer's buffer would.
//!
//! The commonest case, a narrow string with room behind it, takes one comparison: until the string
//! is hashed, the place of its hash holds its *limit*, the length that it may grow to. In any
//! other string that place is 0 or, as every hash is, negative.

use fourc_common::ir::Type;

use super::{Blank, LONG, Short, Str, locate, short_header, slice_header, text_header};
use crate::heap::header::{Header, MAX_LENGTH, offset};
use crate::heap::object::Object;
use crate::heap::{Handle, Heap, Mutator, Val};
use crate::trap::{Trap, Trapped};

/// The room that a string starts with, if it is known that it will grow.
const FIRST_CAPACITY: usize = 32;
/// Without such knowledge, a string gets no room until it is this long.
const SHORTEST_WITH_ROOM: usize = 64;

/// What a compiler knows of the future of one join. It changes only the speed, never the fuel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outlook {
    /// Nothing will look at the left operand again.
    pub(crate) ends_left: bool,
    /// The result will be appended to.
    pub(crate) will_grow: bool,
}

/// The right to the room.
impl Str<'_> {
    #[inline(always)]
    fn is_joined(self) -> bool {
        // SAFETY: the string is in place.
        unsafe { self.object.has_flag(Header::JOINED) }
    }

    #[inline(always)]
    fn limit(self) -> i32 {
        // SAFETY: every string has this field.
        unsafe { self.object.read(offset::HASH) }
    }

    #[inline(always)]
    fn can_grow_by(self, count: usize) -> bool {
        (self.length + count) as i64 <= self.limit().into()
    }

    #[inline(always)]
    fn room_in_front(self) -> usize {
        if self.is_joined() { self.start } else { 0 }
    }

    #[inline(always)]
    fn room_behind(self) -> usize {
        // SAFETY: the owner is in place.
        let capacity = unsafe { self.owner.header() }.capacity().min(MAX_LENGTH);
        if self.is_joined() { capacity - self.start - self.length } else { 0 }
    }

    #[inline(always)]
    fn give_up_room(self) {
        if !self.is_joined() {
            return;
        }
        // SAFETY: no constant is `JOINED`. The size of a string depends on neither field.
        unsafe {
            self.object.set_header(self.object.header().with(Header::JOINED, false));
            if self.limit() > 0 {
                self.object.write(offset::HASH, 0_u32);
            }
        }
    }
}

/// How two strings become one.
#[derive(Clone, Copy)]
enum Plan {
    /// The shorter is empty, and the longer is the result.
    Keep,
    /// The right is written behind the left.
    Append,
    /// The left is written in front of the right.
    Prepend,
    /// Both are copied to a new text, with this much room around them.
    Copy { in_front: usize, behind: usize },
}

#[derive(Clone, Copy)]
struct Pair<'h> {
    left: Str<'h>,
    right: Str<'h>,
}

impl<'h> Pair<'h> {
    #[inline(always)]
    fn of(heap: &'h Heap, left: Val<'h>, right: Val<'h>) -> Pair<'h> {
        // The result may refer to the owner of either, so that must lie in this heap.
        heap.admit(left, Type::STR);
        heap.admit(right, Type::STR);
        Pair { left: left.as_str(), right: right.as_str() }
    }

    #[inline(always)]
    fn len(self) -> usize {
        self.left.len() + self.right.len()
    }

    #[inline(always)]
    fn is_wide(self) -> bool {
        self.left.is_wide || self.right.is_wide
    }

    /// The longer string is taken for the one that is being built up.
    #[inline(always)]
    fn grows_behind(self) -> bool {
        self.left.len() >= self.right.len()
    }

    #[inline(always)]
    fn longer(self) -> Str<'h> {
        if self.grows_behind() { self.left } else { self.right }
    }

    #[inline(always)]
    fn shorter(self) -> Str<'h> {
        if self.grows_behind() { self.right } else { self.left }
    }

    /// The code points that fuel is due for. Where a string has room depends on the compiler, and
    /// fuel must not. So it goes by the right alone: when the room of a string that has it runs
    /// out, the copy is paid for by the joins that filled it.
    #[inline(always)]
    fn cost(self) -> usize {
        let cost_of = |string: Str<'_>| if string.len() < LONG { 0 } else { string.len() };
        let stays = self.longer().is_joined() || self.shorter().len() == 0;
        cost_of(self.shorter()) + if stays { 0 } else { cost_of(self.longer()) }
    }

    #[inline(always)]
    fn plan(self, outlook: Outlook) -> Plan {
        let longer = self.longer();
        let added = self.shorter().len();
        // A string with the right is never its own result, or two names could both use that right.
        let wants_room = outlook.will_grow && self.len() < LONG;
        if added == 0 && !longer.is_joined() && !wants_room {
            return Plan::Keep;
        }
        let mut in_front = longer.room_in_front();
        let mut behind = longer.room_behind();
        if longer.is_joined() && longer.is_wide == self.is_wide() && self.len() > Short::LONGEST {
            if self.grows_behind() && added <= behind {
                return Plan::Append;
            }
            if !self.grows_behind() && added <= in_front {
                return Plan::Prepend;
            }
        }
        // The end that has run out gets more, and the other keeps what it has.
        if longer.is_joined() && self.len() >= SHORTEST_WITH_ROOM {
            let end = if self.grows_behind() { &mut behind } else { &mut in_front };
            *end = room_for(self.len());
        }
        if wants_room {
            behind = room_for(self.len());
        }
        behind = behind.min(MAX_LENGTH - self.len());
        in_front = in_front.min(MAX_LENGTH - self.len() - behind);
        Plan::Copy { in_front, behind }
    }

    #[inline(always)]
    fn header(self, plan: Plan) -> Header {
        let header = match plan {
            Plan::Copy { in_front, behind } => {
                let capacity = (in_front + self.len() + behind).next_multiple_of(8);
                text_header(self.len(), self.is_wide()).with_capacity(capacity)
            }
            _ => slice_header(self.len(), self.is_wide()),
        };
        header.with(Header::JOINED, true)
    }

    /// # Safety
    /// The plan must be for these strings, and `result` be new and have its header.
    #[inline(always)]
    unsafe fn carry_out(self, plan: Plan, result: Object) {
        let Pair { left, right } = self;
        let is_wide = self.is_wide();
        // SAFETY: the plan has found or made the room, which no string shows.
        unsafe {
            match plan {
                Plan::Keep => unreachable!("there is nothing to do"),
                Plan::Append => {
                    let end = left.start + left.len();
                    Blank::at(left.owner, end, left.room_behind(), is_wide).write_string(0, right);
                    locate(result, left.owner, left.start);
                }
                Plan::Prepend => {
                    let start = right.start - left.len();
                    Blank::at(right.owner, start, left.len(), is_wide).write_string(0, left);
                    locate(result, right.owner, start);
                }
                Plan::Copy { in_front, .. } => {
                    let mut blank = Blank::at(result, 0, self.header(plan).capacity(), is_wide);
                    blank.write_string(in_front, left);
                    blank.write_string(in_front + left.len(), right);
                    locate(result, result, in_front);
                }
            }
            self.longer().give_up_room();
            if !is_wide {
                set_limit(result, self.len() + Str::at(result).room_behind());
            }
        }
    }
}

/// How much room a string of this length is given. Growing by a constant factor makes the copying
/// linear in all. The factor falls as memory starts to count for more than time.
#[inline(always)]
fn room_for(length: usize) -> usize {
    match length {
        0..64 => 3 * length + FIRST_CAPACITY,
        64..0x1_0000 => length,
        _ => length / 2,
    }
}

/// # Safety
/// The string must be narrow, `JOINED` and not hashed, and its owner have room for this length.
#[inline(always)]
unsafe fn set_limit(string: Object, limit: usize) {
    // SAFETY: the caller's promise.
    unsafe { string.write(offset::HASH, limit as u32) }
}

impl Heap {
    /// Joins two strings, if that uses no fuel.
    #[inline(always)]
    pub(crate) fn try_concat<'h>(
        &'h self,
        left: Val<'h>,
        right: Val<'h>,
        outlook: Outlook,
    ) -> Option<Val<'h>> {
        let tail = right.as_str();
        if let Some(short) = tail.as_short() {
            if let Some(joined) = self.try_append(left, short, outlook) {
                return Some(joined);
            }
        } else if let Some(bytes) = tail.as_latin1()
            && bytes.len() < LONG
            && left.as_str().can_grow_by(bytes.len())
        {
            let write = |room: &mut [u8]| room[..bytes.len()].copy_from_slice(bytes);
            return self.try_fill_room(left, bytes.len(), outlook, write);
        }
        let [left, right] = [left, right].map(|string| Object(self.admit(string, Type::STR)));
        // SAFETY: both are strings of this heap, and so is what is made of them.
        unsafe { Some(self.value(Type::STR, self.try_by_plan(left, right, outlook)?.0)) }
    }

    /// Joins a few bytes to a string, if that has room for them or is short itself.
    #[inline(always)]
    pub(crate) fn try_append<'h>(
        &'h self,
        left: Val<'h>,
        tail: Short,
        outlook: Outlook,
    ) -> Option<Val<'h>> {
        let string = left.as_str();
        let length = string.len() + tail.len();
        // A short result is quicker to use if it has its own text.
        let may_share = outlook.ends_left || length > Short::LONGEST;
        if may_share && string.can_grow_by(tail.len()) {
            return self.try_fill_room(left, tail.len(), outlook, |room| tail.write(room));
        }
        let head = string.as_short()?;
        if outlook.will_grow || length > Short::LONGEST {
            let header = text_header(length, false).with_capacity(FIRST_CAPACITY);
            let joined = self.try_new_text(header.with(Header::JOINED, true), |blank| {
                head.write(blank.bytes);
                tail.write(&mut blank.bytes[head.len()..]);
            })?;
            // SAFETY: the text is new, and has that capacity.
            unsafe { set_limit(Object(joined.word), FIRST_CAPACITY) };
            return Some(joined);
        }
        self.try_new_text(short_header(length), |blank| head.then(tail).write(blank.bytes))
    }

    /// Makes a string longer by `count` bytes that are within its limit, and that `write` puts at
    /// the start of the room.
    #[inline(always)]
    fn try_fill_room<'h>(
        &'h self,
        left: Val<'h>,
        count: usize,
        outlook: Outlook,
        write: impl FnOnce(&mut [u8]),
    ) -> Option<Val<'h>> {
        self.admit(left, Type::STR);
        let string = left.as_str();
        let length = string.len() + count;
        assert!(string.can_grow_by(count));
        let limit = string.limit() as usize;
        // SAFETY: a string with a limit is narrow and no constant, and has the right to that much
        // of its owner. As it grows within its owner's capacity, the size of no object changes.
        unsafe {
            let mut result = string.object;
            if outlook.ends_left {
                result.set_length(length);
            } else {
                result = self.space.try_allocate(Header::appended(length))?;
                locate(result, string.owner, string.start);
                set_limit(result, limit);
                string.give_up_room();
            }
            let end = string.start + string.len();
            write(Blank::at(string.owner, end, limit - string.len(), false).bytes);
            Some(self.value(Type::STR, result.0))
        }
    }

    /// # Safety
    /// Both must be strings of this heap.
    #[inline(never)]
    unsafe fn try_by_plan(&self, left: Object, right: Object, outlook: Outlook) -> Option<Object> {
        // SAFETY: the caller's promise.
        let pair = unsafe { Pair { left: Str::at(left), right: Str::at(right) } };
        if pair.is_wide() {
            return self.try_any_plan(pair, outlook);
        }
        // With this said, the code for wide strings is left out.
        let narrow = |string| Str { is_wide: false, ..string };
        self.try_any_plan(Pair { left: narrow(pair.left), right: narrow(pair.right) }, outlook)
    }

    #[inline(always)]
    fn try_any_plan(&self, pair: Pair<'_>, outlook: Outlook) -> Option<Object> {
        if pair.cost() > 0 || pair.len() > MAX_LENGTH {
            return None;
        }
        match pair.plan(outlook) {
            Plan::Keep => Some(pair.longer().object),
            Plan::Copy { .. } if pair.len() >= LONG => None,
            plan => {
                let result = self.space.try_allocate(pair.header(plan))?;
                // SAFETY: the result is new, and made for this plan.
                unsafe { pair.carry_out(plan, result) };
                Some(result)
            }
        }
    }
}

impl Mutator<'_> {
    /// Joins two strings, with no knowledge of their future.
    #[inline]
    pub(crate) fn concat(&mut self, left: Handle, right: Handle) -> Trapped<Val<'_>> {
        self.concat_with(left, right, Outlook::default())
    }

    /// Joins two strings. Long ones use fuel.
    pub(crate) fn concat_with(
        &mut self,
        left: Handle,
        right: Handle,
        outlook: Outlook,
    ) -> Trapped<Val<'_>> {
        let pair = Pair::of(self, self.get(left), self.get(right));
        if pair.len() > MAX_LENGTH {
            return Err(Trap::too_long());
        }
        self.meter.charge_bytes(pair.cost() as u64)?;
        let plan = pair.plan(outlook);
        match plan {
            Plan::Keep => return Ok(self.get(if pair.grows_behind() { left } else { right })),
            Plan::Copy { .. } => self.meter.note_bytes(pair.len() as u64)?,
            Plan::Append | Plan::Prepend => {}
        }
        let header = pair.header(plan);
        let result = self.allocate(header)?;
        // SAFETY: the result is new. The strings may have moved, but have kept their room.
        unsafe {
            Pair::of(self, self.get(left), self.get(right)).carry_out(plan, result);
            Ok(self.value(Type::STR, result.0))
        }
    }
}
