//! Arrays. Elements are packed by their size; a growable array is a handle to roomier storage.

use fourc_common::ir::{ErrorKind, Type};

use super::layout::Layouts;
use super::object::{Header, Kind, MAX_LENGTH, Object, Word, offset};
use super::{Runtime, Trap, Trapped, big};

/// The header of an empty growable array; its length is that of the array.
pub(crate) const LIST: Header = Header::new(Kind::Handle, 0, 1);

impl Layouts {
    /// The object that holds the elements of an array of type `ty`.
    pub(crate) fn storage(&self, ty: Type, array: Word) -> Object {
        Object(if self.is_growable(ty) { Object(array).get(0) } else { array })
    }

    pub(crate) fn load_element(&self, storage: Object, element: Type, index: usize) -> Word {
        let at = offset::BODY + (index << self.shift(element));
        let bits = match self.shift(element) {
            0 => storage.read::<u8>(at).into(),
            1 => storage.read::<u16>(at).into(),
            2 => storage.read::<u32>(at).into(),
            _ => return storage.read(at),
        };
        element.int().map_or(bits, |int| int.wrap(bits.into()))
    }

    /// Stores without the write barrier.
    pub(crate) fn init_element(&self, storage: Object, element: Type, index: usize, word: Word) {
        let at = offset::BODY + (index << self.shift(element));
        match self.shift(element) {
            0 => storage.write(at, word as u8),
            1 => storage.write(at, word as u16),
            2 => storage.write(at, word as u32),
            _ => storage.write(at, word),
        }
    }
}

/// An integer of any type as a number, with the huge ones saturated.
pub(crate) fn integer(ty: Type, word: Word) -> i128 {
    let saturated = || if big::is_negative(word) { i128::MIN } else { i128::MAX };
    ty.int().map_or_else(|| big::to_i128(word).unwrap_or_else(saturated), |int| int.number(word))
}

/// Checks an index of any integer type against the length of an array or string.
pub(crate) fn checked_index(sequence: Word, ty: Type, index: Word) -> Trapped<usize> {
    let (index, length) = (integer(ty, index), Object(sequence).length());
    usize::try_from(index).ok().filter(|&index| index < length).ok_or_else(|| {
        let is_huge = index == i128::MIN || index == i128::MAX;
        let index = if is_huge { "the index".to_owned() } else { format!("index {index}") };
        let message = match length {
            0 => format!("{index} is out of bounds: the length is 0"),
            _ => format!("{index} is out of bounds: the valid ones go from 0 to {}", length - 1),
        };
        Trap::new(ErrorKind::IndexOutOfBounds, message)
    })
}

impl Runtime<'_> {
    pub(crate) fn element_type(&self, array: Type) -> Type {
        self.image.module.types.element(array).expect("the verifier saw an array")
    }

    /// A new array. `fill` gets its storage, and the words of `keep` as they then are.
    pub(crate) fn new_array(
        &mut self,
        (ty, length): (Type, usize),
        (keep, are_references): (&mut [Word], bool),
        fill: impl FnOnce(Object, &[Word]),
    ) -> Trapped<Word> {
        if length > MAX_LENGTH {
            return Err(Trap::too_long());
        }
        let header = self.image.layouts.elements_header(self.element_type(ty), length);
        let storage = self.allocate_among(header, keep, |_| are_references)?;
        fill(storage, keep);
        if !self.image.layouts.is_growable(ty) {
            return Ok(storage.0);
        }
        let mut keep = [storage.0];
        let list = self.allocate(LIST.with_length(length), &mut keep)?;
        list.init(0, keep[0]);
        Ok(list.0)
    }

    pub(crate) fn array_of(&mut self, ty: Type, elements: &mut [Word]) -> Trapped<Word> {
        let (layouts, element) = (&self.image.layouts, self.element_type(ty));
        let shape = (ty, elements.len());
        self.new_array(shape, (elements, layouts.is_reference(element)), |storage, words| {
            let elements = words.iter().enumerate();
            elements.for_each(|(index, &word)| layouts.init_element(storage, element, index, word));
        })
    }

    pub(crate) fn filled_array(&mut self, ty: Type, length: i128, word: Word) -> Trapped<Word> {
        if length < 0 {
            let message = format!("an array cannot have a negative size ({length})");
            return Err(Trap::new(ErrorKind::InvalidArgument, message));
        }
        let length = length.min(MAX_LENGTH as i128 + 1) as usize;
        let (layouts, element) = (&self.image.layouts, self.element_type(ty));
        let shift = layouts.shift(element);
        self.afford(length << shift)?;
        self.state.meter.charge_bytes(length << shift)?;
        self.new_array((ty, length), (&mut [word], layouts.is_reference(element)), |array, word| {
            match shift {
                // A large object comes zeroed, and pages that are never touched cost nothing.
                _ if word[0] == 0 && array.header().has(Header::LARGE) => {}
                0 => array.blank(offset::BODY, length).fill(word[0] as u8),
                1 => array.blank(offset::BODY, length).fill(word[0] as u16),
                2 => array.blank(offset::BODY, length).fill(word[0] as u32),
                _ => array.blank(offset::BODY, length).fill(word[0]),
            }
        })
    }

    /// A new array of integers of any type, each of which is small.
    pub(crate) fn integer_array(&mut self, ty: Type, numbers: &[u32]) -> Trapped<Word> {
        let (layouts, element) = (&self.image.layouts, self.element_type(ty));
        self.state.meter.charge_bytes(8 * numbers.len())?;
        self.new_array((ty, numbers.len()), (&mut [], false), |storage, _| {
            for (index, number) in numbers.iter().map(|&number| Word::from(number)).enumerate() {
                let word = if element == Type::BIG { number << 1 | 1 } else { number };
                layouts.init_element(storage, element, index, word);
            }
        })
    }

    pub(crate) fn set_element(&mut self, ty: Type, array: Word, index: usize, word: Word) {
        let (layouts, element) = (&self.image.layouts, self.element_type(ty));
        match layouts.is_reference(element) {
            true => self.state.heap.store(layouts.storage(ty, array), index, word),
            false => layouts.init_element(layouts.storage(ty, array), element, index, word),
        }
    }

    /// Doubles the storage of a growable array.
    pub(crate) fn grow(&mut self, ty: Type, array: Word) -> Trapped<Word> {
        let (layouts, element) = (&self.image.layouts, self.element_type(ty));
        let (length, mut keep) = (Object(array).length(), [array]);
        if length == MAX_LENGTH {
            return Err(Trap::too_long());
        }
        // A line of the cache on top spares a short array several steps.
        let capacity = 2 * length + (64 >> layouts.shift(element));
        let header = layouts.elements_header(element, capacity.min(MAX_LENGTH));
        let storage = self.allocate(header, &mut keep)?;
        let bytes = storage.blank::<u8>(offset::BODY, header.size() - offset::BODY);
        let (used, spare) = bytes.split_at_mut(length << layouts.shift(element));
        used.copy_from_slice(layouts.storage(ty, keep[0]).slice(offset::BODY, used.len()));
        if layouts.is_reference(element) && !storage.header().has(Header::LARGE) {
            spare.fill(0);
        }
        self.state.heap.store(Object(keep[0]), 0, storage.0);
        Ok(keep[0])
    }

    pub(crate) fn push(&mut self, ty: Type, mut array: Word, mut word: Word) -> Trapped<()> {
        let length = Object(array).length();
        if length == self.image.layouts.storage(ty, array).length() {
            let is_reference = self.image.layouts.is_reference(self.element_type(ty));
            self.state.pinned.push(if is_reference { word } else { 0 });
            array = self.grow(ty, array)?;
            word = self.state.pinned.pop().filter(|_| is_reference).unwrap_or(word);
        }
        Object(array).set_header(LIST.with_length(length + 1));
        self.set_element(ty, array, length, word);
        Ok(())
    }

    pub(crate) fn pop(&mut self, ty: Type, array: Word) -> Trapped<Word> {
        let empty = || Trap::new(ErrorKind::IndexOutOfBounds, "an empty array has no last element");
        let last = Object(array).length().checked_sub(1).ok_or_else(empty)?;
        let (layouts, element) = (&self.image.layouts, self.element_type(ty));
        let word = layouts.load_element(layouts.storage(ty, array), element, last);
        layouts.init_element(layouts.storage(ty, array), element, last, 0);
        Object(array).set_header(LIST.with_length(last));
        Ok(word)
    }
}
