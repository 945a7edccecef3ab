//! Walks the machine's frames, to find roots and call stacks.
//!
//! Every function keeps a frame pointer. On x86-64 and on Arm alike it points at two words: the
//! caller's frame pointer, and the return address. That address names the caller's site, and the
//! site says which slots of the caller's frame hold live references.
//!
//! ```text
//!            entry stub's frame        the walk ends here
//!         ┌→ caller's pointer, return address into the stub
//!         │  root slots of main
//!         └─ caller's pointer, return address into main    ← innermost
//!            root slots of f           f has called a helper, and told it its site
//! ```

use super::sites::{SiteId, SiteTable};
use crate::heap::{CallStack, Snapshot, Word};
use crate::image::Image;

/// The frames of generated code that is waiting for a helper.
pub(crate) struct Frames<'a> {
    table: &'a SiteTable,
    innermost: usize,
    site: SiteId,
    entry: usize,
}

/// A frame that is waiting for a call of generated code.
struct Caller {
    frame: usize,
    return_address: Word,
}

impl<'a> Frames<'a> {
    /// # Safety
    /// Code of this table must be stopped at `site`, in the frame `innermost`, for as long as the
    /// result is used. `entry` must be the frame of the stub through which it was entered.
    #[inline(always)]
    pub(super) unsafe fn new(
        table: &'a SiteTable,
        innermost: usize,
        site: SiteId,
        entry: usize,
    ) -> Self {
        Frames { table, innermost, site, entry }
    }

    /// Each frame outside the innermost.
    fn callers(&self) -> impl Iterator<Item = Caller> {
        let mut frame = self.innermost;
        std::iter::from_fn(move || {
            // SAFETY: `frame` is one of the chain that `new` was promised, inside the entry's.
            let [caller, return_address] =
                unsafe { std::ptr::with_exposed_provenance::<[usize; 2]>(frame).read() };
            if caller == self.entry {
                return None;
            }
            frame = caller;
            Some(Caller { frame, return_address: without_signature(return_address) as Word })
        })
    }

    /// # Safety
    /// `frame` must be one of these frames, and stopped at that site.
    unsafe fn visit_frame(&self, frame: usize, id: SiteId, visit: &mut dyn FnMut(&mut Word)) {
        let unit = self.table.unit(id);
        let Some(roots) = &self.table.site(id).roots else {
            panic!("fourc has a bug, for a proof is false: the collector runs where it was not to");
        };
        let area = std::ptr::with_exposed_provenance_mut::<Word>(frame - unit.roots_offset);
        for &slot in &unit.root_slots[roots.start as usize..roots.end as usize] {
            // SAFETY: the slot lies in the frame, whose code is stopped.
            visit(unsafe { &mut *area.add(slot as usize) });
        }
    }
}

// SAFETY: `roots` has put each reference that is live across a site into a slot that it lists.
unsafe impl CallStack for Frames<'_> {
    fn visit_roots(&mut self, _: &Image, visit: &mut dyn FnMut(&mut Word)) {
        // SAFETY: `new` was promised this.
        unsafe { self.visit_frame(self.innermost, self.site, visit) };
        for caller in self.callers() {
            let site = self.table.returning_to(caller.return_address);
            // SAFETY: a frame is stopped at the call that will return to it.
            unsafe { self.visit_frame(caller.frame, site, visit) };
        }
    }

    fn bytes(&self) -> u64 {
        (self.entry - self.innermost) as u64
    }

    fn snapshot(&self, limit: usize, words: &mut Snapshot) {
        words.push(self.site.0);
        for caller in self.callers().take(limit - 1) {
            if words.try_reserve(1).is_err() {
                break;
            }
            words.push(caller.return_address);
        }
    }
}

/// On Apple's systems, a function signs its return address in the top bits before it saves it.
#[cfg(target_arch = "aarch64")]
#[inline(always)]
fn without_signature(mut return_address: usize) -> usize {
    // SAFETY: this hint is `xpaclri`, which strips the signature from the link register. On a
    // processor that cannot sign, it does nothing.
    unsafe {
        std::arch::asm!(
            "hint #7",
            inout("lr") return_address,
            options(nomem, nostack, preserves_flags, pure),
        );
    }
    return_address
}

#[cfg(not(target_arch = "aarch64"))]
#[inline(always)]
fn without_signature(return_address: usize) -> usize {
    return_address
}
