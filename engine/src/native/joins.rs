//! Finds the strings that may grow in place (a uniqueness analysis).
//!
//! Strings never change, so `s + x` needs a new object even where `s` has room for `x`. But if
//! nothing will look at `s` again, nobody can tell when `s` itself is made longer:
//!
//! ```text
//! top(s):  t = str.concat s, x        s ends here, so t may be the same object
//!          branch more -> top(t), out
//! out:     array.push lines, t        t is kept, but never joined afterwards
//! ```
//!
//! That takes two things. `s` must be dead after the join, and it must be *sole*: no other name or
//! place may lead to its object. A string that this function has joined is sole, unless it is
//! stored or passed on while it is still live. A block's parameter is sole if all its arguments are.
//! A constant passes for sole, because it has no room and so is never written.
//!
//! This also finds each `format` of a number or a character that only a join uses. Such a string is
//! never made: the join writes the digits itself.

use fourc_common::ir::{BlockId, Function, Inst, Op, Type, Value};
use fourc_opt::analysis::{Cfg, Liveness, Loops};
use rustc_hash::{FxHashMap, FxHashSet};

use super::collects::Collects;
use crate::heap::Outlook;
use crate::image::Image;

/// Generated code appends up to this many characters with one store.
pub(super) const LONGEST_INLINE: usize = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Join {
    pub(super) outlook: Outlook,
    /// Its common case is done by generated code.
    pub(super) is_inline: bool,
}

#[derive(Default)]
pub(super) struct Joins {
    /// By result.
    joins: FxHashMap<Value, Join>,
    /// The strings that are never made, each with the scalar that it would spell.
    unmade: FxHashMap<Value, Value>,
}

/// The characters of a constant, one to a byte, if it is short enough to be held in a word.
pub(super) fn inline_text(image: &Image, op: Op) -> Option<Vec<u8>> {
    let Op::Text(id) = op else { return None };
    let text = &image.module[id];
    if text.chars().nth(LONGEST_INLINE).is_some() {
        return None;
    }
    text.chars().map(|c| u8::try_from(c).ok()).collect()
}

impl Joins {
    pub(super) fn new(
        image: &Image,
        function: &Function,
        cfg: &Cfg,
        loops: &Loops,
        use_counts: &[u32],
    ) -> Joins {
        let mut found = Joins::default();
        if !function.insts().any(|inst| inst.op == Op::Concat) {
            return found;
        }
        let ownership = Ownership::new(function, cfg);
        let mut makers = FxHashMap::default();
        for &block in cfg.order() {
            for inst in &function[block].body {
                let Some(result) = inst.result else { continue };
                makers.insert(result, Maker { block, inst });
                let (Op::Concat, &[left, right]) = (inst.op, &inst.args[..]) else { continue };

                let spelled = makers.get(&right).and_then(|it| it.spelled_in(function, block));
                if let Some(scalar) = spelled
                    && use_counts[right.index()] == 1
                {
                    found.unmade.insert(right, scalar);
                }
                let may_be_short = match (found.unmade(right), makers.get(&right)) {
                    (Some(scalar), _) => function.type_of(scalar) == Type::CHAR,
                    (_, Some(maker)) if matches!(maker.inst.op, Op::Text(_)) => {
                        inline_text(image, maker.inst.op).is_some_and(|bytes| !bytes.is_empty())
                    }
                    _ => !ownership.is_built(right),
                };
                let outlook = ownership.outlook(left, result);
                // A parameter has no maker.
                let may_have_room = outlook.ends_left || makers.get(&left).is_none_or(Maker::loads);
                let is_inline = may_have_room && may_be_short && loops.depth(block) > 0;
                found.joins.insert(result, Join { outlook, is_inline });
            }
        }
        found
    }

    pub(super) fn of(&self, concat: &Inst) -> Join {
        concat.result.and_then(|result| self.joins.get(&result)).copied().unwrap_or_default()
    }

    /// The scalar that a string would spell, if that string is never made.
    pub(super) fn unmade(&self, string: Value) -> Option<Value> {
        self.unmade.get(&string).copied()
    }

    /// When an instruction can collect, where what is known here changes that.
    pub(super) fn collects(&self, inst: &Inst) -> Option<Collects> {
        match inst.op {
            Op::Format if self.unmade(inst.result?).is_some() => Some(Collects::Never),
            Op::Concat if self.of(inst).is_inline => Some(Collects::InSlowPath),
            _ => None,
        }
    }
}

/// The instruction that gives a value.
struct Maker<'a> {
    block: BlockId,
    inst: &'a Inst,
}

impl Maker<'_> {
    /// The scalar that it formats, if a join in `block` could write that itself.
    fn spelled_in(&self, function: &Function, block: BlockId) -> Option<Value> {
        let (Op::Format, &[scalar]) = (self.inst.op, &self.inst.args[..]) else { return None };
        if self.block == block && is_spelled(function.type_of(scalar)) {
            Some(scalar)
        } else {
            None
        }
    }

    /// Whether it reads a place in which a string may well be built up.
    fn loads(&self) -> bool {
        matches!(self.inst.op, Op::FieldGet(_) | Op::GlobalGet(_))
    }
}

/// Whether a join can write a value of this type itself.
fn is_spelled(ty: Type) -> bool {
    ty == Type::CHAR || (ty.int().is_some() && ty != Type::U64)
}

/// Whether a string that has room may be reached by another way after it was this operand. A join
/// takes the room from an operand that it shares, and a look-up takes it by hashing the key.
fn keeps_operand(op: Op) -> bool {
    let is_comparison = op.compare(0, 0).is_some();
    let only_reads = matches!(op, Op::Length | Op::StrGet | Op::Parse | Op::Print | Op::Concat);
    let looks_up = matches!(op, Op::MapGet | Op::MapHas | Op::MapRemove);
    !(is_comparison || only_reads || looks_up)
}

#[derive(Default)]
struct Ownership {
    /// The strings that are not sole.
    shared: FxHashSet<Value>,
    /// The results of the joins after which the left operand is dead, each with that operand.
    last_uses: FxHashMap<Value, Value>,
    /// The strings that may come to grow in place.
    growing: FxHashSet<Value>,
    /// For each string, the parameters that it is passed to.
    params: FxHashMap<Value, Vec<Value>>,
    /// For each parameter, the strings that are passed to it.
    args: FxHashMap<Value, Vec<Value>>,
}

impl Ownership {
    fn new(function: &Function, cfg: &Cfg) -> Ownership {
        let liveness = Liveness::new(function, cfg, |value| function.type_of(value) == Type::STR);
        let mut ownership = Ownership::default();
        for &block in cfg.order() {
            ownership.look_at_edges(function, block, &liveness);
            ownership.look_at_instructions(function, block, &liveness);
        }
        // The parameters of the function, and those that a call supplies, come from anywhere.
        for &param in cfg.order().iter().flat_map(|&block| &function[block].params) {
            if !ownership.args.contains_key(&param) {
                ownership.shared.insert(param);
            }
        }
        for inst in function.insts() {
            if let Some(result) = inst.result
                && makes_roomless_string(function, inst)
            {
                ownership.shared.remove(&result);
            }
        }
        spread(&mut ownership.shared, &ownership.params);

        let lefts = ownership.last_uses.values();
        ownership.growing =
            lefts.filter(|left| !ownership.shared.contains(left)).copied().collect();
        spread(&mut ownership.growing, &ownership.args);
        ownership
    }

    fn outlook(&self, left: Value, result: Value) -> Outlook {
        let ends_left = self.last_uses.contains_key(&result) && !self.shared.contains(&left);
        Outlook { ends_left, will_grow: self.growing.contains(&result) }
    }

    /// What has been built up is seldom short.
    fn is_built(&self, string: Value) -> bool {
        self.last_uses.contains_key(&string) || self.growing.contains(&string)
    }

    fn look_at_edges(&mut self, function: &Function, block: BlockId, liveness: &Liveness) {
        for target in &function[block].targets {
            let mut passed = FxHashSet::default();
            for (&arg, &param) in target.args.iter().zip(&function[target.block].params) {
                if function.type_of(arg) != Type::STR {
                    continue;
                }
                self.params.entry(arg).or_default().push(param);
                self.args.entry(param).or_default().push(arg);
                let lives_on = liveness.live_in(target.block).binary_search(&arg).is_ok();
                if lives_on || !passed.insert(arg) {
                    self.shared.insert(arg);
                }
            }
        }
    }

    fn look_at_instructions(&mut self, function: &Function, id: BlockId, liveness: &Liveness) {
        let block = &function[id];
        let mut live: FxHashSet<Value> = liveness.live_out(id).iter().copied().collect();
        live.extend(block.targets.iter().flat_map(|target| &target.args));
        for inst in block.insts().rev() {
            if let Some(result) = inst.result {
                if inst.op == Op::Concat && !live.contains(&inst.args[0]) {
                    self.last_uses.insert(result, inst.args[0]);
                }
                if inst.op != Op::Concat {
                    self.shared.insert(result);
                }
            }
            if keeps_operand(inst.op) {
                self.shared.extend(inst.args.iter().filter(|arg| live.contains(arg)));
            }
            live.extend(&inst.args);
        }
    }
}

/// Whether the result is a string that never has room, so that sharing it does no harm.
fn makes_roomless_string(function: &Function, inst: &Inst) -> bool {
    match inst.op {
        Op::Text(_) | Op::StrSlice => true,
        Op::Format => is_spelled(function.type_of(inst.args[0])),
        _ => false,
    }
}

/// Adds to a set all that can be reached from it.
fn spread(set: &mut FxHashSet<Value>, edges: &FxHashMap<Value, Vec<Value>>) {
    let mut pending: Vec<Value> = set.iter().copied().collect();
    while let Some(value) = pending.pop() {
        for &next in edges.get(&value).into_iter().flatten() {
            if set.insert(next) {
                pending.push(next);
            }
        }
    }
}
