//! Maps, laid out as `heap::view::map` describes. Every operation starts by finding the number of
//! its key's entry. That takes no call unless the key is a string, and no search where
//! `native/lookups.rs` has seen that the number is known.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder};
use cranelift_frontend::Variable;
use fourc_common::ir::{Type, Value};
use rustc_hash::FxHashMap;

use super::memory::Slot;
use super::{Lowering, Register};
use crate::heap::raw::{HASHED, MIXER, map_part, offset, walk_part};
use crate::native::context;
use crate::native::helpers::{Helper, NO_ENTRY};
use crate::native::lookups::Lookup;
use crate::native::stubs::TRUSTED;

/// Where the numbers of entries are kept for later instructions.
#[derive(Default)]
pub(super) struct Entries {
    found: FxHashMap<Lookup, Variable>,
    /// By key, the entry at which a walk gave it.
    walked: FxHashMap<Value, Variable>,
}

/// The operations.
impl Lowering<'_> {
    pub(super) fn map_has(&mut self) -> Register {
        let entry = self.entry();
        self.is_entry(entry)
    }

    pub(super) fn map_get(&mut self) -> Register {
        let [map, key] = self.operands();
        let entry = self.entry();
        let is_present = self.is_entry(entry);
        self.require(is_present, &[map, key]);
        self.load_from_row(map, map_part::VALUES, entry, self.result_type())
    }

    pub(super) fn map_set(&mut self) {
        let [map, key] = self.operands();
        let found = self.entry();
        let is_present = self.is_entry(found);
        let absent = self.b.create_block();
        self.continue_if(is_present, absent);
        let entry = self.rejoin(absent, found, |this| this.ask(Helper::AddKey, map, key));
        self.keep_entry(entry);

        // Adding the key may have moved everything.
        let [map, _, value] = self.operands();
        let values = self.load(I64, map, offset::word(map_part::VALUES));
        let address = self.element_address(values, entry, self.operand_type(2));
        let slot = Slot { object: values, address, offset: offset::BODY };
        self.barrier(slot, self.inst.args[2], value);
        self.store(value, address, offset::BODY);
    }

    /// `array.get` of a walk. The usual key is the next, and lies in the next entry.
    pub(super) fn next_key(&mut self) -> Register {
        let index = self.checked_index();
        let [walk] = self.operands();
        let elsewhere = self.b.create_block();
        let passed = self.number_in(walk, walk_part::INDEX);
        let is_next = self.b.ins().icmp(IntCC::Equal, passed, index);
        self.continue_if(is_next, elsewhere);
        let next = self.number_in(walk, walk_part::ENTRY);
        self.continue_if_live(walk, walk_part::MARKS, next, elsewhere);
        for part in [walk_part::INDEX, walk_part::ENTRY] {
            let odd = self.load(I64, walk, offset::word(part));
            let one_more = self.b.ins().iadd_imm_s(odd, 2);
            self.store(one_more, walk, offset::word(part));
        }
        let entry = self.rejoin(elsewhere, next, |this| {
            let ty = this.word(this.operand_type(0).index() as u64);
            this.call_helper(Helper::WalkTo, &[walk, index, ty]);
            let after = this.number_in(walk, walk_part::ENTRY);
            this.b.ins().iadd_imm_s(after, -1)
        });
        if let Some(key) = self.inst.result {
            let variable =
                *self.entries.walked.entry(key).or_insert_with(|| self.b.declare_var(I64));
            self.b.def_var(variable, entry);
        }
        let key_type = self.layouts.element(self.operand_type(0));
        self.load_from_row(walk, walk_part::KEYS, entry, key_type)
    }
}

/// Finding. Each way goes to the block `found` with the entry, or falls through if it cannot tell.
impl Lowering<'_> {
    /// The number of the entry of the second operand in the first, or [`NO_ENTRY`].
    fn entry(&mut self) -> Register {
        let lookup = Lookup::of(self.inst);
        if self.lookups.is_repeated(self.at) {
            return self.b.use_var(self.entries.found[&lookup]);
        }
        let [map, key] = self.operands();
        let found = self.b.create_block();
        let entry = self.b.append_block_param(found, I64);
        let follows_walk = self.lookups.follows_walk(lookup);
        if follows_walk {
            let guess = self.b.use_var(self.entries.walked[&lookup.key]);
            self.try_guess(map, key, guess, found);
        }
        let is_worth_inlining = self.loops.is_some() && !follows_walk;
        let otherwise = if self.operand_type(1) == Type::STR {
            self.ask(Helper::FindString, map, key)
        } else if is_worth_inlining {
            self.try_direct_table(map, key, found);
            self.try_index(map, key, found);
            self.word(NO_ENTRY)
        } else {
            self.ask(Helper::FindScalar, map, key)
        };
        self.b.ins().jump(found, &[otherwise.into()]);
        self.enter(found);
        self.keep_entry(entry);
        entry
    }

    fn keep_entry(&mut self, entry: Register) {
        let known = self.entries.found.entry(Lookup::of(self.inst));
        let variable = *known.or_insert_with(|| self.b.declare_var(I64));
        self.b.def_var(variable, entry);
    }

    /// The map may have been rebuilt since a walk gave the guess, so all of it is checked.
    fn try_guess(&mut self, map: Register, key: Register, guess: Register, found: Block) {
        let wrong = self.cold_block();
        let used = self.number_in(map, map_part::USED);
        let is_used = self.b.ins().icmp(IntCC::UnsignedLessThan, guess, used);
        self.continue_if(is_used, wrong);
        self.continue_if_live(map, map_part::MARKS, guess, wrong);
        self.leave_if_entry_holds(map, key, guess, found, wrong);
        self.enter(wrong);
    }

    fn try_direct_table(&mut self, map: Register, key: Register, found: Block) {
        let not_direct = self.b.create_block();
        let key = self.widen(key, self.operand_type(1));
        let end = self.number_in(map, map_part::DIRECT_END);
        let is_direct = self.b.ins().icmp(IntCC::UnsignedLessThan, key, end);
        self.continue_if(is_direct, not_direct);

        let table = self.load(I64, map, offset::word(map_part::DIRECT));
        // The table counts entries from 1, so a 0 there becomes `NO_ENTRY`.
        let number = self.load_slot(table, key);
        let entry = self.b.ins().iadd_imm_s(number, -1);
        self.b.ins().jump(found, &[entry.into()]);
        self.enter(not_direct);
    }

    /// As `Index::find`.
    fn try_index(&mut self, map: Register, key: Register, found: Block) {
        let absent = self.b.create_block();
        let index = self.load(I64, map, offset::word(map_part::INDEX));
        self.continue_if(index, absent);
        let hash = self.hash_of_scalar(key);
        let length = self.b.ins().uload32(TRUSTED, index, offset::LENGTH as i32);
        let mask = self.b.ins().iadd_imm_s(length, -1);
        let home = self.b.ins().band(hash, mask);
        let tag = self.b.ins().bxor(hash, home);

        let probe = self.b.create_block();
        let at = self.b.append_block_param(probe, I64);
        self.b.ins().jump(probe, &[home.into()]);
        self.b.switch_to_block(probe);
        let other_key = self.b.create_block();
        let slot = self.load_slot(index, at);
        let entry = self.b.ins().bxor(slot, tag);
        let has_tag = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, entry, mask);
        self.continue_if(has_tag, other_key);
        self.leave_if_entry_holds(map, key, entry, found, other_key);

        self.enter(other_key);
        let after = self.b.ins().iadd_imm_s(at, 1);
        let next = self.b.ins().band(after, mask);
        self.b.ins().brif(slot, probe, &[next.into()], absent, &[]);
        self.b.seal_block(probe);
        self.enter(absent);
    }

    /// As `Hasher::of_scalar`.
    fn hash_of_scalar(&mut self, key: Register) -> Register {
        let word = self.widen(key, self.operand_type(1));
        let secret = self.context_word(context::HASH_SECRET);
        let scrambled = self.b.ins().imul(word, secret);
        let upper = self.b.ins().ushr_imm_u(scrambled, 32);
        let folded = self.b.ins().bxor(scrambled, upper);
        let mixer = self.word(MIXER);
        let mixed = self.b.ins().imul(folded, mixer);
        let hash = self.b.ins().ushr_imm_u(mixed, 32);
        self.b.ins().bor_imm_u(hash, i64::from(HASHED))
    }

    /// Ends the block. Strings are compared by their addresses alone.
    fn leave_if_entry_holds(
        &mut self,
        map: Register,
        key: Register,
        entry: Register,
        found: Block,
        otherwise: Block,
    ) {
        let held = self.load_from_row(map, map_part::KEYS, entry, self.operand_type(1));
        let differs = self.b.ins().icmp(IntCC::NotEqual, held, key);
        self.b.ins().brif(differs, otherwise, &[], found, &[entry.into()]);
    }
}

/// Small steps.
impl Lowering<'_> {
    fn ask(&mut self, helper: Helper, map: Register, key: Register) -> Register {
        let key = self.widen(key, self.operand_type(1));
        let map_type = self.word(self.operand_type(0).index() as u64);
        if helper == Helper::AddKey {
            return self.call_helper(helper, &[map, key, map_type]);
        }
        self.call_helper_that_never_collects(helper, &[map, key, map_type])
    }

    fn is_entry(&mut self, entry: Register) -> Register {
        self.test(IntCC::SignedGreaterThanOrEqual, entry, 0)
    }

    /// The mark of a live entry is negative.
    fn continue_if_live(&mut self, object: Register, part: usize, entry: Register, gap: Block) {
        let mark = self.load_from_row(object, part, entry, Type::I64);
        let is_live = self.test(IntCC::SignedLessThan, mark, 0);
        self.continue_if(is_live, gap);
    }

    fn number_in(&mut self, object: Register, part: usize) -> Register {
        let odd = self.load(I64, object, offset::word(part));
        self.b.ins().ushr_imm_u(odd, 1)
    }

    fn load_from_row(
        &mut self,
        object: Register,
        part: usize,
        entry: Register,
        ty: Type,
    ) -> Register {
        let row = self.load(I64, object, offset::word(part));
        let address = self.element_address(row, entry, ty);
        self.load_value(ty, address, offset::BODY)
    }

    fn load_slot(&mut self, table: Register, position: Register) -> Register {
        let address = self.element_address(table, position, Type::U32);
        self.b.ins().uload32(TRUSTED, address, offset::BODY as i32)
    }
}
