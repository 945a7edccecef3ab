//! Functions, their blocks and their instructions.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Cfg, Op, Type, index_type};
use crate::Span;

index_type! {
    /// An SSA value of one function: a block parameter or the result of an instruction.
    Value
}

index_type! {
    /// A block of one function.
    BlockId
}

impl BlockId {
    /// Where a function starts. Its parameters are the function's, and nothing jumps to it.
    pub const ENTRY: BlockId = BlockId(0);
}

/// The operands of an instruction, or the arguments of a jump.
pub type Args = SmallVec<[Value; 4]>;

/// Where an instruction came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Origin {
    /// The source text that it implements.
    pub span: Span,
    /// The entry of [`Function::inlined`] that brought it here, if it was inlined.
    pub inlined: Option<u32>,
}

impl From<Span> for Origin {
    fn from(span: Span) -> Self {
        Origin { span, inlined: None }
    }
}

/// A call that was replaced by its callee's body. Call stacks still show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InlinedCall {
    /// The callee's name, or none if it is [hidden](Function::hidden).
    pub callee: Option<Arc<str>>,
    /// Where the call stood.
    pub call: Origin,
}

impl InlinedCall {
    /// A call of `callee` at `call`.
    pub fn new(callee: Option<Arc<str>>, call: Origin) -> Self {
        InlinedCall { callee, call }
    }
}

/// One instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inst {
    /// The value that it defines. A call of a `unit` function defines none.
    pub result: Option<Value>,
    /// What it does.
    pub op: Op,
    /// Its operands.
    pub args: Args,
    /// Where it came from.
    pub origin: Origin,
}

impl Inst {
    /// An instruction from its parts.
    pub fn new(result: Option<Value>, op: Op, args: &[Value], origin: Origin) -> Inst {
        Inst { result, op, args: args.into(), origin }
    }
}

/// A way out of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// Where it leads.
    pub block: BlockId,
    /// The values for that block's parameters. A call passes none: it supplies them itself.
    pub args: Args,
}

impl Target {
    /// A jump to `block` with `args`.
    pub fn new(block: BlockId, args: &[Value]) -> Target {
        Target { block, args: args.into() }
    }
}

/// A straight run of instructions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The values that each jump here supplies.
    pub params: Vec<Value>,
    /// Every instruction but the last.
    pub body: Vec<Inst>,
    /// The last instruction: a terminator, or a call that catches.
    pub end: Inst,
    /// Where `end` can lead.
    pub targets: SmallVec<[Target; 2]>,
}

impl Default for Block {
    /// An empty block that ends in a jump to nowhere, which the verifier refuses.
    fn default() -> Self {
        let end = Inst::new(None, Op::Jump, &[], Origin::default());
        Block { params: Vec::new(), body: Vec::new(), end, targets: SmallVec::new() }
    }
}

impl Block {
    /// Every instruction, the last included.
    pub fn insts(&self) -> impl DoubleEndedIterator<Item = &Inst> {
        self.body.iter().chain([&self.end])
    }

    /// Every instruction, the last included, for changing.
    pub fn insts_mut(&mut self) -> impl Iterator<Item = &mut Inst> {
        self.body.iter_mut().chain([&mut self.end])
    }

    /// The blocks that can follow this one.
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.targets.iter().map(|target| target.block)
    }

    /// Every value that the block reads, once for each time it does.
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        let passed = self.targets.iter().flat_map(|target| &target.args);
        self.insts().flat_map(|inst| &inst.args).chain(passed).copied()
    }

    /// Every value that the block defines.
    pub fn definitions(&self) -> impl Iterator<Item = Value> {
        self.params.iter().copied().chain(self.body.iter().filter_map(|inst| inst.result))
    }

    /// Replaces every value that the block reads.
    pub fn map_uses(&mut self, mut replace: impl FnMut(Value) -> Value) {
        for inst in self.insts_mut() {
            for arg in &mut inst.args {
                *arg = replace(*arg);
            }
        }
        for target in &mut self.targets {
            for arg in &mut target.args {
                *arg = replace(*arg);
            }
        }
    }

    /// Replaces every value that the block defines.
    pub fn map_definitions(&mut self, mut replace: impl FnMut(Value) -> Value) {
        for param in &mut self.params {
            *param = replace(*param);
        }
        for inst in &mut self.body {
            if let Some(result) = &mut inst.result {
                *result = replace(*result);
            }
        }
    }

    /// Makes the block end in a jump to `target`.
    pub fn jump_to(&mut self, target: Target) {
        self.end = Inst::new(None, Op::Jump, &[], self.end.origin);
        self.targets = smallvec::smallvec![target];
    }
}

/// A function. Index it with a [`BlockId`] to reach a block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Function {
    /// Unique in the module; see [`shown_name`](super::shown_name).
    pub name: Arc<str>,
    /// The types of the parameters.
    pub params: Vec<Type>,
    /// The type of the result.
    pub result: Type,
    /// Whether call stacks leave it out, so that its errors are placed at its caller. This is for
    /// library routines and glue that the user did not write.
    pub hidden: bool,
    /// The blocks, the entry first.
    pub blocks: Vec<Block>,
    /// The calls that were inlined. Each entry refers only to earlier ones.
    pub inlined: Vec<InlinedCall>,
    pub(super) value_types: Vec<Type>,
}

impl Function {
    /// A function with only an entry block, which is yet to be ended. Its parameters are its first
    /// values.
    pub fn new(name: &str, params: &[Type], result: Type) -> Function {
        let values = (0..params.len()).map(Value::from_index).collect();
        Function {
            name: name.into(),
            params: params.to_vec(),
            result,
            hidden: false,
            blocks: vec![Block { params: values, ..Block::default() }],
            inlined: Vec::new(),
            value_types: params.to_vec(),
        }
    }

    /// The type of a value.
    pub fn type_of(&self, value: Value) -> Type {
        self.value_types[value.index()]
    }

    /// One more than the largest index of a value: the size of a table by value.
    pub fn value_count(&self) -> usize {
        self.value_types.len()
    }

    /// The number of instructions.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(|block| block.body.len() + 1).sum()
    }

    /// The id of every block.
    pub fn block_ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::from_index)
    }

    /// Every instruction of every block.
    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.iter().flat_map(Block::insts)
    }

    /// A value that is yet to be defined.
    pub fn new_value(&mut self, ty: Type) -> Value {
        self.value_types.push(ty);
        Value::from_index(self.value_types.len() - 1)
    }

    /// Adds a block at the end.
    pub fn add_block(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        BlockId::from_index(self.blocks.len() - 1)
    }

    /// Drops the blocks that cannot be reached, puts the others in reverse postorder, and numbers
    /// the values in the order of their definitions.
    pub fn renumber(&mut self) {
        self.renumber_blocks();
        self.renumber_values();
    }

    fn renumber_blocks(&mut self) {
        let order = Cfg::reverse_postorder(self);
        if order.iter().copied().eq(self.block_ids()) {
            return;
        }
        let mut new_ids = vec![BlockId(u32::MAX); self.blocks.len()];
        for (index, old) in order.iter().enumerate() {
            new_ids[old.index()] = BlockId::from_index(index);
        }
        let mut blocks = Vec::with_capacity(order.len());
        for old in order {
            let mut block = std::mem::take(&mut self[old]);
            for target in &mut block.targets {
                target.block = new_ids[target.block.index()];
            }
            blocks.push(block);
        }
        self.blocks = blocks;
    }

    fn renumber_values(&mut self) {
        let old_types = std::mem::take(&mut self.value_types);
        let mut new_ids = vec![Value(u32::MAX); old_types.len()];
        for block in &mut self.blocks {
            block.map_definitions(|old| {
                let new = Value::from_index(self.value_types.len());
                self.value_types.push(old_types[old.index()]);
                new_ids[old.index()] = new;
                new
            });
        }
        if new_ids.iter().enumerate().all(|(old, new)| new.index() == old) {
            return;
        }
        for block in &mut self.blocks {
            // An undefined value stays undefined, for the verifier to report.
            block.map_uses(|old| new_ids.get(old.index()).copied().unwrap_or(old));
        }
    }

    /// The source-level frames that an instruction stands in, innermost first: the name of each
    /// function, or none for a hidden one, and the place reached in it.
    pub fn frames(&self, origin: Origin) -> impl Iterator<Item = (Option<&str>, Span)> {
        let own_name = if self.hidden { None } else { Some(&*self.name) };
        let mut next = Some(origin);
        std::iter::from_fn(move || {
            let origin = next.take()?;
            let Some(index) = origin.inlined else { return Some((own_name, origin.span)) };
            let inlined = &self.inlined[index as usize];
            next = Some(inlined.call);
            Some((inlined.callee.as_deref(), origin.span))
        })
    }
}

impl Index<BlockId> for Function {
    type Output = Block;

    fn index(&self, block: BlockId) -> &Block {
        &self.blocks[block.index()]
    }
}

impl IndexMut<BlockId> for Function {
    fn index_mut(&mut self, block: BlockId) -> &mut Block {
        &mut self.blocks[block.index()]
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "v{}", self.0)
    }
}

impl std::fmt::Display for BlockId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "b{}", self.0)
    }
}
