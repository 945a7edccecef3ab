//! The roots that outlast a call, beside the globals: closures that the host keeps, and the frames of
//! calls that are paused. The host lets go of either by dropping it, at any time and on any thread, so
//! both are swept out here when nobody else holds them.

use std::sync::{Arc, Weak};

use fourc_common::ir::Type;

use super::Word;
use crate::foreign::Token;
use crate::image::Image;

/// The frames of a call that is paused.
///
/// # Safety
/// As for [`CallStack`](super::CallStack).
pub(crate) unsafe trait Parked: Send + Sync {
    fn visit_roots(&self, image: &Image, visit: &mut dyn FnMut(&mut Word));

    /// The memory that the frames take.
    fn bytes(&self) -> u64;
}

struct Closure {
    token: Arc<Token>,
    ty: Type,
    word: Word,
}

#[derive(Default)]
pub(super) struct Kept {
    closures: Vec<Option<Closure>>,
    vacant: Vec<u32>,
    calls: Vec<Weak<dyn Parked>>,
}

impl Kept {
    /// `word` must be a closure of type `ty`.
    pub(super) fn add_closure(&mut self, ty: Type, word: Word) -> Arc<Token> {
        // A script can hand over closures without end and never cause a collection.
        if self.vacant.is_empty() && self.closures.len() == self.closures.capacity() {
            self.sweep();
            self.closures.reserve(self.closures.len() - self.vacant.len());
        }
        let index = self.vacant.pop().unwrap_or(self.closures.len() as u32);
        if index as usize == self.closures.len() {
            self.closures.push(None);
        }
        let token = Arc::new(Token { index });
        self.closures[index as usize] = Some(Closure { token: token.clone(), ty, word });
        token
    }

    /// The closure that a token stands for, unless it is another heap's.
    #[inline]
    pub(super) fn closure(&self, token: &Arc<Token>) -> Option<(Type, Word)> {
        let closure = self.closures.get(token.index as usize)?.as_ref()?;
        if Arc::ptr_eq(&closure.token, token) { Some((closure.ty, closure.word)) } else { None }
    }

    pub(super) fn add_call(&mut self, call: Weak<dyn Parked>) {
        if self.calls.len() == self.calls.capacity() {
            self.calls.retain(|call| call.strong_count() > 0);
            self.calls.reserve(self.calls.len());
        }
        self.calls.push(call);
    }

    /// It includes those that have ended since the last sweep.
    #[inline]
    pub(super) fn call_count(&self) -> u64 {
        self.calls.len() as u64
    }

    pub(super) fn sweep(&mut self) {
        for (index, place) in (0..).zip(&mut self.closures) {
            if place.take_if(|closure| Arc::strong_count(&closure.token) == 1).is_some() {
                self.vacant.push(index);
            }
        }
        self.calls.retain(|call| call.strong_count() > 0);
    }

    pub(super) fn shrink(&mut self) {
        while let Some(None) = self.closures.last() {
            self.closures.pop();
        }
        self.vacant.retain(|&index| (index as usize) < self.closures.len());
        self.closures.shrink_to_fit();
        self.vacant.shrink_to_fit();
        self.calls.shrink_to_fit();
    }

    pub(super) fn visit(&mut self, image: &Image, visit: &mut dyn FnMut(&mut Word)) {
        self.sweep();
        for closure in self.closures.iter_mut().flatten() {
            visit(&mut closure.word);
        }
        for call in self.calls.iter().filter_map(Weak::upgrade) {
            call.visit_roots(image, visit);
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        self.calls.iter().filter_map(Weak::upgrade).map(|call| call.bytes()).sum()
    }
}
