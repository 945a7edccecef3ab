//! Giving memory back between calls, so that an instance that was busy once does not stay large.

use super::{RESTING_NURSERY, Roots, Space, Young};
use crate::heap::region::Region;
use crate::meter::Meter;
use crate::trap::Trapped;

/// An old space with less than this in it is moved once more, out of the huge pages.
const SMALL_HEAP: u64 = 1 << 20;
/// Each collection walks every paused call, so with many of those, collections must be few.
const NURSERY_PER_PAUSED_CALL: u64 = 4 << 10;

impl Space {
    /// Notes that a call has ended, and says whether it left enough behind to be worth trimming.
    #[inline]
    pub(in crate::heap) fn comes_to_rest(&mut self, paused_calls: u64) -> bool {
        if self.collections == self.collections_at_rest && self.large.is_empty() {
            return false;
        }
        self.collections_at_rest = self.collections;
        let resting_nursery = RESTING_NURSERY + NURSERY_PER_PAUSED_CALL * paused_calls;
        self.is_whole() && (self.nursery.size() > resting_nursery || self.has_grown_since_trim())
    }

    fn has_grown_since_trim(&self) -> bool {
        self.used() > 2 * self.used_after_trim + SMALL_HEAP
    }

    /// Collects, and frees the nursery. Unless it `is_thorough`, a heap that is much larger than what
    /// the last calls added to it is left alone, so that the work is in proportion to theirs.
    pub(in crate::heap) fn trim(
        &mut self,
        roots: &mut dyn Roots,
        meter: &Meter,
        is_thorough: bool,
    ) -> Trapped<()> {
        let is_cheap = self.used() <= self.nursery.size() || self.has_grown_since_trim();
        let is_major = is_thorough
            || is_cheap
            || self.has_forgotten_slots.get()
            || !self.make_room_for_survivors();
        if is_major {
            self.major(roots, meter)?;
        } else {
            self.minor(roots);
        }
        self.nursery = Region::default();
        self.bump.top.set(0);
        self.young = Young::default();
        self.spare = Region::default();
        self.costs = Default::default();
        if is_major && self.old_bytes() < SMALL_HEAP {
            self.major(roots, meter)?;
        }
        *self.remembered_slots.get_mut() = Vec::new();
        self.remembered_objects = Vec::new();
        self.objects.shrink();
        self.used_after_trim = self.used();
        Ok(())
    }

    /// The memory that has been taken for objects, whether or not any lie there.
    pub(in crate::heap) fn footprint(&self) -> u64 {
        self.nursery.size() + self.used()
    }
}
