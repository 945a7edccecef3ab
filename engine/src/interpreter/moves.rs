//! Turns moves that must happen at once into moves that can happen in turn (parallel moves).
//!
//! A jump gives all of its target's parameters their values together. Done in the wrong order, one
//! move would overwrite what another has yet to read. So a register is written only when nothing
//! still wants its old value. What is left after that goes round in cycles, and a spare register
//! breaks each:
//!
//! ```text
//! a, b, c = b, a, a     =>     c = a;   spare = a; a = b; b = spare
//! ```

use rustc_hash::FxHashMap;

use super::step::{Register, Unary};

/// No two of the moves may write the same register.
pub(super) fn in_turn(mut moves: Vec<Unary>, spare: Register) -> Vec<Unary> {
    moves.retain(|it| it.to != it.a);
    if moves.len() < 2 {
        return moves;
    }
    let mut source_of: FxHashMap<Register, Register> = FxHashMap::default();
    let mut readers: FxHashMap<Register, usize> = FxHashMap::default();
    for it in &moves {
        source_of.insert(it.to, it.a);
        *readers.entry(it.a).or_default() += 1;
    }

    let mut ordered = Vec::new();
    for start in &moves {
        // Each move may have been the last to read its source, which can then be written too.
        let mut to = start.to;
        while readers.get(&to).is_none_or(|&count| count == 0)
            && let Some(source) = source_of.remove(&to)
        {
            ordered.push(Unary { to, a: source });
            readers.entry(source).and_modify(|count| *count -= 1);
            to = source;
        }
    }
    for start in &moves {
        if !source_of.contains_key(&start.to) {
            continue;
        }
        ordered.push(Unary { to: spare, a: start.to });
        let mut to = start.to;
        while let Some(source) = source_of.remove(&to) {
            ordered.push(Unary { to, a: if source == start.to { spare } else { source } });
            to = source;
        }
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_to_fill_five_registers_comes_out_right() {
        const COUNT: u32 = 5;
        for choice in 0..COUNT.pow(COUNT) {
            let sources: Vec<u32> = (0..COUNT).map(|to| choice / COUNT.pow(to) % COUNT).collect();
            let moves =
                (0..).zip(&sources).map(|(to, &a)| Unary { to: Register(to), a: Register(a) });
            let mut frame: Vec<u32> = (0..=COUNT).collect();
            for Unary { to, a } in in_turn(moves.collect(), Register(COUNT)) {
                frame[to.0 as usize] = frame[a.0 as usize];
            }
            assert_eq!(frame[..COUNT as usize], sources);
        }
    }
}
