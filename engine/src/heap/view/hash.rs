//! Hashes the keys of maps. Each program draws its own secrets, so no script can plan collisions.

use std::hash::{BuildHasher, Hasher as _};

use super::string::Short;
use crate::heap::header::Word;

/// Set in every hash. So no hash is 0, and each is negative as an `i32`.
pub(crate) const HASHED: u32 = 1 << 31;

/// 2^64 over the golden ratio. Multiplying by it lets every low bit change the high ones.
pub(crate) const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Debug)]
pub(in crate::heap) struct Hasher {
    for_strings: foldhash::fast::FixedState,
    /// An odd number, so that no two scalars have the same product with it.
    pub(in crate::heap) secret: u64,
}

impl Hasher {
    pub(in crate::heap) fn new() -> Hasher {
        let random = std::hash::RandomState::new();
        let for_strings = foldhash::fast::FixedState::with_seed(random.hash_one(0));
        Hasher { for_strings, secret: random.hash_one(1) | 1 }
    }

    #[inline(never)]
    pub(super) fn of_bytes(&self, bytes: &[u8]) -> u32 {
        let mut hasher = self.for_strings.build_hasher();
        hasher.write(bytes);
        self.of_scalar(hasher.finish())
    }

    #[inline(always)]
    pub(super) fn of_short(&self, text: Short) -> u32 {
        self.of_scalar(self.for_strings.hash_one(text.bits()))
    }

    /// Generated code does the same, in `native/lower/maps.rs`.
    #[inline(always)]
    pub(super) fn of_scalar(&self, word: Word) -> u32 {
        let scrambled = word.wrapping_mul(self.secret);
        let mixed = (scrambled ^ scrambled >> 32).wrapping_mul(MIXER);
        (mixed >> 32) as u32 | HASHED
    }
}
