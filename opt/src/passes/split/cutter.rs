//! Turns lists of blocks into functions, and makes the driver that calls them.

use fourc_common::ir::{
    Block, BlockId, Cfg, Dominators, FuncId, Function, InlinedCall, Op, Origin, Target, Type,
    Types, Value,
};
use rustc_hash::FxHashMap;

use super::frame::{Frame, Tail};

/// The block number that says that the function has returned.
const RETURNED: u32 = i32::MAX as u32;
/// The first two values of every piece.
const FRAME: Value = Value::from_index(0);
const START: Value = Value::from_index(1);

pub(super) struct Cutter<'a> {
    frame: Frame<'a>,
    whole: Function,
    pieces: &'a [Vec<BlockId>],
    /// By block: its piece, and its number. Numbers rise from piece to piece.
    places: Vec<(usize, u32)>,
    /// By block, whether another piece, or the driver, jumps to it.
    is_entrance: Vec<bool>,
    /// By value, its block and the constant that it is, if it is one.
    definitions: Vec<(BlockId, Option<Op>)>,
    /// Stands for the function's result in the frame.
    result: Value,
    jumps_back: bool,
}

/// A piece whose blocks still use the values of the whole function.
struct Piece {
    function: Function,
    /// The piece's own copy of each block and of each value that it defines.
    blocks: FxHashMap<BlockId, BlockId>,
    values: FxHashMap<Value, Value>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(
        types: &'a mut Types,
        mut whole: Function,
        pieces: &'a [Vec<BlockId>],
    ) -> Self {
        let mut places = vec![(0, 0); whole.blocks.len()];
        let listed =
            pieces.iter().enumerate().flat_map(|(n, blocks)| blocks.iter().map(move |it| (n, it)));
        listed
            .zip(0..)
            .for_each(|((piece, block), number)| places[block.index()] = (piece, number));
        let mut definitions = vec![(BlockId::ENTRY, None); whole.value_count()];
        let (mut is_entrance, mut jumps_back) = (vec![false; places.len()], false);
        is_entrance[0] = true;
        for id in whole.block_ids() {
            whole[id].definitions().for_each(|value| definitions[value.index()].0 = id);
            for inst in
                whole[id].body.iter().filter(|it| matches!(it.op, Op::Const(_) | Op::Text(_)))
            {
                inst.result.inspect(|result| definitions[result.index()].1 = Some(inst.op));
            }
            for next in whole[id].successors() {
                is_entrance[next.index()] |= places[next.index()].0 != places[id.index()].0;
                jumps_back |= places[next.index()].0 < places[id.index()].0;
            }
        }
        let (frame, result) = (Frame::new(types), whole.new_value(whole.result));
        Cutter { frame, whole, pieces, places, is_entrance, definitions, result, jumps_back }
    }

    /// The driver and the pieces, which will be the functions numbered from `first`.
    pub(super) fn cut(mut self, first: usize) -> (Function, Vec<Function>) {
        let mut pieces: Vec<Piece> =
            (0..self.pieces.len()).map(|index| self.piece(index)).collect();
        // Only now is it known which values some other piece loads.
        pieces.iter_mut().for_each(|piece| self.store_shared(piece));
        (self.driver(first), pieces.into_iter().map(|piece| piece.function).collect())
    }

    fn piece(&mut self, index: usize) -> Piece {
        let ids = &self.pieces[index];
        let mut function = Function::new(&self.whole.name, &[self.frame.ty, Type::I32], Type::I32);
        function.hidden = self.whole.hidden;
        let blocks = ids.iter().map(|&id| (id, function.add_block(Block::default()))).collect();
        let mut piece = Piece { function, blocks, values: FxHashMap::default() };
        for &id in ids {
            self.whole[id].definitions().for_each(|value| {
                piece.values.insert(value, piece.function.new_value(self.whole.type_of(value)));
            });
        }
        self.dispatch(&mut piece, ids);
        // The graph comes first, to tell which definitions still dominate their uses.
        for id in ids {
            let inside = self.whole[*id].successors().filter_map(|next| piece.blocks.get(&next));
            piece.function[piece.blocks[id]].targets =
                inside.map(|&it| Target::new(it, &[])).collect();
        }
        let dominators = Dominators::new(&piece.function, &Cfg::new(&piece.function));
        let mut frames = FxHashMap::default();
        for &id in ids {
            self.copy_block(&mut piece, id, &dominators, &mut frames);
        }
        piece
    }

    /// Fills the piece's entry block, which goes to the block that `START` names.
    fn dispatch(&mut self, piece: &mut Piece, ids: &[BlockId]) {
        let origin = self.whole[ids[0]].end.origin.span.into();
        let mut test = BlockId::ENTRY;
        let mut entrances = ids.iter().filter(|id| self.is_entrance[id.index()]).peekable();
        while let Some(&id) = entrances.next() {
            let mut at = Tail { function: &mut piece.function, block: test, origin };
            if entrances.peek().is_some() {
                let number = at.emit(Op::Const(self.places[id.index()].1.into()), Type::I32, &[]);
                let is_wanted = at.emit(Op::Eq, Type::BOOL, &[START, number]);
                at.end(Op::Branch, &[is_wanted]);
                let [enter, next] = [(); 2].map(|()| at.function.add_block(Block::default()));
                at.function[test].targets.extend([enter, next].map(|it| Target::new(it, &[])));
                (at.block, test) = (enter, next);
            }
            let params = self.whole[id].params.iter();
            let args: Vec<_> = params
                .map(|&it| self.frame.load(&mut at, FRAME, it, self.whole.type_of(it)))
                .collect();
            at.end(Op::Jump, &[]);
            at.function[at.block].jump_to(Target::new(piece.blocks[&id], &args));
        }
    }

    fn copy_block(
        &mut self,
        piece: &mut Piece,
        id: BlockId,
        dominators: &Dominators,
        frames: &mut FxHashMap<u32, u32>,
    ) {
        let (mut old, own) = (self.whole[id].clone(), piece.blocks[&id]);
        old.map_definitions(|value| piece.values[&value]);
        old.insts_mut()
            .for_each(|it| it.origin = self.adopt(&mut piece.function, it.origin, frames));
        piece.function[own].params = old.params;
        let mut at = Tail { function: &mut piece.function, block: own, origin: old.end.origin };
        let mut fetch = |at: &mut Tail<'_>, value: &mut Value| {
            let ((home, constant), ty) =
                (self.definitions[value.index()], self.whole.type_of(*value));
            *value = match (piece.blocks.get(&home), constant) {
                (Some(&home), _) if dominators.dominates(home, own) => piece.values[value],
                (_, Some(constant)) => at.emit(constant, ty, &[]),
                _ => self.frame.load(at, FRAME, *value, ty),
            };
        };
        for mut inst in old.body {
            inst.args.iter_mut().for_each(|arg| fetch(&mut at, arg));
            at.function[own].body.push(inst);
        }
        let passed = old.targets.iter_mut().flat_map(|target| &mut target.args);
        old.end.args.iter_mut().chain(passed).for_each(|arg| fetch(&mut at, arg));
        if old.end.op == Op::Return {
            old.end
                .args
                .iter()
                .for_each(|&result| self.frame.store(&mut at, FRAME, self.result, result));
            return leave(&mut at, RETURNED);
        }
        for target in &mut old.targets {
            if let Some(&inside) = piece.blocks.get(&target.block) {
                target.block = inside;
                continue;
            }
            at.block = at.function.add_block(Block::default());
            for &param in &self.whole[target.block].params {
                let arrived = at.function.new_value(self.whole.type_of(param));
                at.function[at.block].params.push(arrived);
                self.frame.store(&mut at, FRAME, param, arrived);
            }
            leave(&mut at, self.places[target.block.index()].1);
            target.block = at.block;
        }
        (at.function[own].end, at.function[own].targets) = (old.end, old.targets);
    }

    /// The same origin, with the inlined calls that it goes through copied into `function`.
    fn adopt(
        &self,
        function: &mut Function,
        mut origin: Origin,
        frames: &mut FxHashMap<u32, u32>,
    ) -> Origin {
        let call_of = |&index: &u32| &self.whole.inlined[index as usize];
        let chain = std::iter::successors(origin.inlined, |index| call_of(index).call.inlined);
        let missing: Vec<u32> = chain.take_while(|index| !frames.contains_key(index)).collect();
        for index in missing.iter().rev() {
            let mut call = call_of(index).call;
            call.inlined = call.inlined.map(|outer| frames[&outer]);
            frames.insert(*index, function.inlined.len() as u32);
            function.inlined.push(InlinedCall::new(call_of(index).callee.clone(), call));
        }
        origin.inlined = origin.inlined.map(|index| frames[&index]);
        origin
    }

    /// Stores each value that has a field at the start of its block, or after its instruction.
    fn store_shared(&mut self, piece: &mut Piece) {
        let shared = piece.values.iter().filter(|(old, _)| self.frame.holds(**old));
        let shared: FxHashMap<Value, Value> = shared.map(|(&old, &own)| (own, old)).collect();
        for block in piece.function.block_ids() {
            let (body, params) = (
                std::mem::take(&mut piece.function[block].body),
                piece.function[block].params.clone(),
            );
            let mut at = Tail {
                origin: piece.function[block].end.origin,
                function: &mut piece.function,
                block,
            };
            let mut store = |at: &mut Tail<'_>, own: Value| {
                shared.get(&own).inspect(|&&old| self.frame.store(at, FRAME, old, own));
            };
            params.into_iter().for_each(|param| store(&mut at, param));
            for inst in body {
                let result = inst.result;
                at.function[block].body.push(inst);
                result.inspect(|&result| store(&mut at, result));
            }
        }
        piece.function.renumber();
    }

    /// Calls each piece in turn if the next block is one of its own.
    fn driver(&mut self, first: usize) -> Function {
        let whole = &self.whole;
        let mut driver = Function::new(&whole.name, &whole.params, whole.result);
        driver.hidden = true;
        let origin = whole[BlockId::ENTRY].end.origin.span.into();
        let mut at = Tail { function: &mut driver, block: BlockId::ENTRY, origin };
        self.frame.reserve(self.result, whole.result);
        let frame = self.frame.allocate(&mut at);
        for (index, &param) in whole[BlockId::ENTRY].params.iter().enumerate() {
            self.frame.store(&mut at, frame, param, Value::from_index(index));
        }
        let start = at.emit(Op::Const(0), Type::I32, &[]);
        let stops: Vec<BlockId> =
            (0..=self.pieces.len()).map(|_| at.function.add_block(Block::default())).collect();
        at.end(Op::Jump, &[]);
        at.function[BlockId::ENTRY].jump_to(Target::new(stops[0], &[start]));
        let mut end_number = 0;
        for (index, &stop) in stops.iter().enumerate() {
            let (next, taken) =
                (at.function.new_value(Type::I32), at.function.add_block(Block::default()));
            let count = self.pieces.get(index).map(Vec::len);
            let numbers = count
                .map_or(RETURNED.into()..u64::MAX, |count| end_number..end_number + count as u64);
            end_number = numbers.end;
            at.function[stop].params.push(next);
            at.block = stop;
            let is_taken = is_among(&mut at, next, numbers);
            at.end(Op::Branch, &[is_taken]);
            let onward = stops.get(index + 1).copied().or(self.jumps_back.then_some(stops[0]));
            let otherwise = onward.map_or(Target::new(taken, &[]), |it| Target::new(it, &[next]));
            at.function[stop].targets.extend([Target::new(taken, &[]), otherwise]);
            at.block = taken;
            if count.is_some() {
                let next =
                    at.emit(Op::Call(FuncId::from_index(first + index)), Type::I32, &[frame, next]);
                at.end(Op::Jump, &[]);
                at.function[taken].jump_to(Target::new(stops[index + 1], &[next]));
            } else {
                let result = (whole.result != Type::UNIT)
                    .then(|| self.frame.load(&mut at, frame, self.result, whole.result));
                at.end(Op::Return, result.as_slice());
            }
        }
        driver.renumber();
        driver
    }
}

fn leave(at: &mut Tail<'_>, next: u32) {
    let number = at.emit(Op::Const(next.into()), Type::I32, &[]);
    at.end(Op::Return, &[number]);
}

fn is_among(at: &mut Tail<'_>, number: Value, range: std::ops::Range<u64>) -> Value {
    let [first, last] = [range.start, (range.end - 1).min(RETURNED.into())]
        .map(|it| at.emit(Op::Const(it), Type::I32, &[]));
    let tests =
        [(Op::Ge, first), (Op::Le, last)].map(|(op, it)| at.emit(op, Type::BOOL, &[number, it]));
    at.emit(Op::And, Type::BOOL, &tests)
}
