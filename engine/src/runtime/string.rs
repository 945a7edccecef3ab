//! Strings: one byte to a code point, or four if any is above U+00FF, so indexing is direct.
//!
//! A string that is appended to again and again becomes a view of the start of a roomier buffer.
//! The view that ends where the buffer's content ends may append in place, because no other view
//! can see that far. This keeps `s = s + x` linear although strings never change.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hasher as _};

use fourc_common::ir::{ErrorKind, Type, scalar};

use super::object::{Header, Kind, MAX_LENGTH, Object, Word, offset};
use super::{Runtime, Trap, Trapped};

/// Below this length copying is cheaper than a buffer.
const SHORTEST_VIEW: usize = 64;

/// A buffer is no string and needs no hash, so that place holds how much of it is used.
const USED: usize = offset::HASH;

#[derive(Clone, Copy)]
pub(crate) struct Str(pub(crate) Object);

impl From<Word> for Str {
    fn from(word: Word) -> Self {
        Str(Object(word))
    }
}

impl Str {
    pub(crate) fn len(self) -> usize {
        self.0.length()
    }

    fn is_wide(self) -> bool {
        self.0.header().has(Header::WIDE)
    }

    fn owner(self) -> Object {
        Object(self.0.get(0))
    }

    fn bytes<'a>(self) -> &'a [u8] {
        self.owner().slice(offset::TEXT, self.len() << (2 * usize::from(self.is_wide())))
    }

    /// The text itself, where it happens to be stored as UTF-8.
    pub(crate) fn as_ascii<'a>(self) -> Option<&'a [u8]> {
        Some(self.bytes()).filter(|bytes| !self.is_wide() && bytes.is_ascii())
    }

    pub(crate) fn code_point(self, index: usize) -> u32 {
        match self.is_wide() {
            true => self.owner().read(offset::TEXT + 4 * index),
            false => self.owner().read::<u8>(offset::TEXT + index).into(),
        }
    }

    pub(crate) fn chars(self) -> impl Iterator<Item = char> {
        (0..self.len()).filter_map(move |index| char::from_u32(self.code_point(index)))
    }

    /// A string has only one representation, so equal ones have equal bytes.
    #[inline]
    pub(crate) fn equals(self, other: Str) -> bool {
        self.0 == other.0 || (self.len() == other.len() && same_bytes(self.bytes(), other.bytes()))
    }

    #[inline]
    fn compare(self, other: Str) -> Ordering {
        match self.is_wide() || other.is_wide() {
            true => self.chars().cmp(other.chars()),
            false => self.bytes().cmp(other.bytes()),
        }
    }

    /// Writes this string into `text`, which is at least as wide, from code point `at` on.
    #[inline]
    fn copy_to(self, text: Object, at: usize) {
        let to_wide = text.header().has(Header::WIDE);
        if to_wide && !self.is_wide() {
            let wide = text.blank::<u32>(offset::TEXT + 4 * at, self.len());
            return wide.iter_mut().zip(self.bytes()).for_each(|(to, &from)| *to = from.into());
        }
        let start = offset::TEXT + (at << (2 * usize::from(to_wide)));
        copy_bytes(text.blank(start, self.bytes().len()), self.bytes());
    }
}

/// Most strings are short, and two overlapping moves beat a call of `memcpy` for them.
#[inline]
fn copy_bytes(to: &mut [u8], from: &[u8]) {
    fn ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        to[..N].copy_from_slice(&from[..N]);
        to[from.len() - N..from.len()].copy_from_slice(&from[from.len() - N..]);
    }
    match from.len() {
        1..=3 => [0, from.len() / 2, from.len() - 1].into_iter().for_each(|i| to[i] = from[i]),
        4..=8 => ends::<4>(to, from),
        9..=16 => ends::<8>(to, from),
        _ => to.copy_from_slice(from),
    }
}

#[inline]
fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk::<N>() && a.last_chunk::<N>() == b.last_chunk::<N>()
    }
    match a.len() {
        length if length != b.len() => false,
        4..=8 => ends::<4>(a, b),
        9..=16 => ends::<8>(a, b),
        _ => a == b,
    }
}

#[derive(Debug)]
pub(crate) struct Hasher(foldhash::fast::FixedState);

impl Hasher {
    pub(crate) fn new() -> Hasher {
        Hasher(foldhash::fast::FixedState::with_seed(std::hash::RandomState::new().hash_one(0)))
    }

    /// Never 0, which stands for "not yet computed".
    #[inline]
    pub(crate) fn compute(&self, text: Str) -> u32 {
        let mut hasher = self.0.build_hasher();
        hasher.write(text.bytes());
        hasher.finish() as u32 | 1 << 31
    }

    /// Constants are hashed when they are made, so they are never written here.
    #[inline]
    pub(crate) fn cached(&self, text: Str) -> u32 {
        if text.0.read::<u32>(offset::HASH) == 0 {
            text.0.write(offset::HASH, self.compute(text));
        }
        text.0.read(offset::HASH)
    }

    /// Never 0 either.
    #[inline]
    pub(crate) fn scalar(&self, word: Word) -> u32 {
        let hash = self.0.hash_one(word);
        (hash ^ hash >> 32) as u32 | 1 << 31
    }
}

fn text_header(length: usize, is_wide: bool) -> Header {
    Header::new(Kind::Text, length, 0).with(Header::WIDE, is_wide)
}

pub(crate) fn header_of(text: &str) -> Header {
    match text.is_ascii() {
        true => text_header(text.len(), false),
        false => text_header(text.chars().count(), text.chars().any(|c| c > '\u{ff}')),
    }
}

fn start(object: Object, owner: Object) {
    object.init(0, owner.0);
    object.write(offset::HASH, 0_u32);
}

/// Fills in a new string whose header is that of `text`.
pub(crate) fn fill(object: Object, text: &str) {
    if object.length() == text.len() {
        start(object, object);
        copy_bytes(object.blank(offset::TEXT, text.len()), text.as_bytes());
    } else {
        fill_with(object, text.chars().map(u32::from));
    }
}

fn fill_with(object: Object, code_points: impl Iterator<Item = u32>) {
    start(object, object);
    match object.header().has(Header::WIDE) {
        true => code_points.enumerate().for_each(|(i, c)| object.write(offset::TEXT + 4 * i, c)),
        false => code_points.enumerate().for_each(|(i, c)| object.write(offset::TEXT + i, c as u8)),
    }
}

impl Runtime<'_> {
    pub(crate) fn new_string(&mut self, text: &str) -> Trapped<Word> {
        if text.len() > MAX_LENGTH {
            return Err(Trap::too_long());
        }
        let object = self.allocate(header_of(text), &mut [])?;
        fill(object, text);
        Ok(object.0)
    }

    #[inline]
    pub(crate) fn equal_strings(&mut self, a: Word, b: Word) -> Trapped<bool> {
        self.state.meter.note_bytes(Str::from(a).len())?;
        Ok(Str::from(a).equals(b.into()))
    }

    #[inline]
    pub(crate) fn order_strings(&mut self, a: Word, b: Word) -> Trapped<Ordering> {
        self.state.meter.note_bytes(8 * Str::from(a).len())?;
        Ok(Str::from(a).compare(b.into()))
    }

    #[inline]
    pub(crate) fn concat(&mut self, left: Word, right: Word) -> Trapped<Word> {
        let (a, b) = (Str::from(left), Str::from(right));
        let (at, length, is_wide) = (a.len(), a.len() + b.len(), a.is_wide() || b.is_wide());
        if at == 0 || at == length {
            return Ok(if at == 0 { right } else { left });
        }
        if length >= SHORTEST_VIEW {
            return self.concat_long(left, right);
        }
        self.join(text_header(length, is_wide), [left, right]).map(|text| text.0)
    }

    /// A new text that starts with both parts.
    #[inline]
    fn join(&mut self, header: Header, mut parts: [Word; 2]) -> Trapped<Object> {
        let text = self.allocate(header.with(Header::JOINED, true), &mut parts)?;
        let [a, b] = parts.map(Str::from);
        start(text, text);
        a.copy_to(text, 0);
        b.copy_to(text, a.len());
        Ok(text)
    }

    fn concat_long(&mut self, left: Word, right: Word) -> Trapped<Word> {
        let (a, b) = (Str::from(left), Str::from(right));
        let (length, is_wide) = (a.len() + b.len(), a.is_wide() || b.is_wide());
        if length > MAX_LENGTH {
            return Err(Trap::too_long());
        }
        let mut buffer = a.owner();
        let is_last_view = buffer != a.0 && buffer.read::<u32>(USED) as usize == a.len();
        if is_last_view && length <= buffer.length() && is_wide == a.is_wide() {
            self.state.meter.charge_bytes(b.len())?;
            b.copy_to(buffer, a.len());
        } else {
            self.state.meter.charge_bytes(length)?;
            if !a.0.header().has(Header::JOINED) || a.len() < b.len() {
                return self.join(text_header(length, is_wide), [left, right]).map(|text| text.0);
            }
            buffer = self.join(text_header(length + length / 2, is_wide), [left, right])?;
        }
        buffer.write(USED, length as u32);
        let header = Header::new(Kind::View, length, 0).with(Header::WIDE, is_wide);
        let mut keep = [buffer.0];
        let view = self.allocate(header.with(Header::JOINED, true), &mut keep)?;
        start(view, Object(keep[0]));
        Ok(view.0)
    }

    pub(crate) fn slice(&mut self, text: Word, from: i64, to: i64) -> Trapped<Word> {
        let whole = Str::from(text);
        if from < 0 || from > to || to > whole.len() as i64 {
            let message =
                format!("a string of length {} has no part from {from} to {to}", whole.len());
            return Err(Trap::new(ErrorKind::IndexOutOfBounds, message));
        }
        let range = from as usize..to as usize;
        self.state.meter.charge_bytes(range.len())?;
        let is_wide = whole.is_wide() && range.clone().any(|index| whole.code_point(index) > 0xff);
        let mut keep = [text];
        let part = self.allocate(text_header(range.len(), is_wide), &mut keep)?;
        let whole = Str::from(keep[0]);
        if whole.is_wide() {
            fill_with(part, range.map(|index| whole.code_point(index)));
        } else {
            start(part, part);
            copy_bytes(part.blank(offset::TEXT, range.len()), &whole.bytes()[range]);
        }
        Ok(part.0)
    }
}

/// The number of type `ty` that a string spells in plain decimal.
pub(crate) fn parse(text: Str, ty: Type) -> Option<Word> {
    let text = str::from_utf8(text.as_ascii()?).ok()?;
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if !unsigned.splitn(2, '.').all(is_digits) {
        return None;
    }
    let number: f64 = match ty.int() {
        Some(int) => return text.parse().ok().filter(|&n| int.holds(n)).map(|n| int.wrap(n)),
        None if ty == Type::F32 => text.parse::<f32>().ok()?.into(),
        None => text.parse().ok()?,
    };
    number.is_finite().then(|| scalar::float_bits(ty, number))
}
