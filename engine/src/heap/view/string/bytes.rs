//! Copying and comparing a few bytes. Most strings are short, and for them two moves that overlap
//! in the middle beat a call of `memcpy` or `memcmp`.

/// Copies `from` to the start of `to`.
#[inline(always)]
pub(super) fn copy(to: &mut [u8], from: &[u8]) {
    let length = from.len();
    let to = &mut to[..length];
    match length {
        1..=3 => {
            to[0] = from[0];
            to[length / 2] = from[length / 2];
            to[length - 1] = from[length - 1];
        }
        4..=8 => copy_ends::<4>(to, from),
        9..=16 => copy_ends::<8>(to, from),
        _ => to.copy_from_slice(from),
    }
}

/// Copies the first `N` bytes and the last `N`.
#[inline(always)]
fn copy_ends<const N: usize>(to: &mut [u8], from: &[u8]) {
    let last = from.len() - N;
    to[..N].copy_from_slice(&from[..N]);
    to[last..].copy_from_slice(&from[last..]);
}

#[inline(always)]
pub(super) fn are_same(a: &[u8], b: &[u8]) -> bool {
    if a.len() != b.len() {
        return false;
    }
    match a.len() {
        1..=3 => {
            let last = a.len() - 1;
            a[0] == b[0] && a[last / 2] == b[last / 2] && a[last] == b[last]
        }
        4..=8 => have_same_ends::<4>(a, b),
        9..=16 => have_same_ends::<8>(a, b),
        _ => a == b,
    }
}

#[inline(always)]
fn have_same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
    a.first_chunk::<N>() == b.first_chunk::<N>() && a.last_chunk::<N>() == b.last_chunk::<N>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_of_every_short_length_is_copied_and_compared() {
        for length in 0..40 {
            let original: Vec<u8> = (1..=length).collect();
            let mut copied = vec![0; original.len()];
            copy(&mut copied, &original);
            assert_eq!(copied, original);
            assert!(are_same(&copied, &original));
            for index in 0..original.len() {
                let mut changed = original.clone();
                changed[index] = 0;
                assert!(!are_same(&changed, &original));
            }
        }
    }
}
