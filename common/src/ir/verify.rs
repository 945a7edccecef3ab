//! The verifier. What it accepts is memory-safe on every engine. It checks that:
//!
//! - every id is in range, and names are unique;
//! - map keys can be hashed, enums have members, and globals have a zero value;
//! - the entry function takes nothing and returns `unit`;
//! - a function's entry block has its parameters, and nothing jumps there;
//! - every value is defined once, and its definition dominates each reachable use;
//! - every instruction meets its type rule, and only a block's last one transfers control;
//! - every jump passes what its target's parameters need;
//! - the two targets of a call that catches are reached by that call alone.

use rustc_hash::FxHashSet;

use super::typing::{self, Gives};
use super::{
    Block, BlockId, Cfg, Dominators, FuncId, Function, Inst, Module, Op, Origin, Type, TypeKind,
    Value,
};

/// What is wrong with a module, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError {
    pub(super) problem: String,
    /// The value that `problem` is about; readers know it by another name.
    pub(super) value: Option<Value>,
    pub(super) function: Option<(FuncId, String)>,
    pub(super) inst: Option<(BlockId, usize, &'static str)>,
}

impl VerifyError {
    /// The function at fault, unless the fault lies outside all functions.
    pub fn function(&self) -> Option<FuncId> {
        self.function.as_ref().map(|function| function.0)
    }

    /// The block at fault and the index of the instruction in it, if one is to blame.
    pub fn instruction(&self) -> Option<(BlockId, usize)> {
        self.inst.map(|(block, index, _)| (block, index))
    }

    pub(super) fn describe(
        &self,
        block_name: impl Fn(BlockId) -> String,
        value_name: impl Fn(Value) -> String,
    ) -> String {
        let subject = self.value.map(|value| format!("`{}` ", value_name(value)));
        let problem = format!("{}{}", subject.unwrap_or_default(), self.problem);
        match (&self.function, self.inst) {
            (Some((_, name)), Some((block, index, op))) => format!(
                "in function `{name}`, block `{}`, instruction {} (`{op}`): {problem}",
                block_name(block),
                index + 1
            ),
            (Some((_, name)), None) => format!("in function `{name}`: {problem}"),
            _ => problem,
        }
    }
}

impl From<String> for VerifyError {
    fn from(problem: String) -> Self {
        VerifyError { problem, value: None, function: None, inst: None }
    }
}

impl std::fmt::Display for VerifyError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.describe(|block| block.to_string(), |value| value.to_string()))
    }
}

impl std::error::Error for VerifyError {}

type Verdict = Result<(), VerifyError>;

fn require(holds: bool, problem: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(problem().into()) }
}

fn require_of(value: Value, holds: bool, problem: &str) -> Verdict {
    require(holds, || problem.into()).map_err(|error| VerifyError { value: Some(value), ..error })
}

/// Checks that a module is well formed and well typed, and reports the first fault.
pub fn verify(module: &Module) -> Result<(), VerifyError> {
    declarations(module)?;
    module.function_ids().try_for_each(|id| {
        let function = &module[id];
        Verifier { module, function, definitions: Vec::new() }.run().map_err(|error| VerifyError {
            function: Some((id, function.name.to_string())),
            ..error
        })
    })
}

fn declarations(module: &Module) -> Verdict {
    let types = &module.types;
    let known = |limit: usize, used: &mut dyn Iterator<Item = &Type>| {
        require(used.map(|ty| ty.index()).all(|index| index < limit), || {
            "a type belongs to another module".into()
        })
    };
    let count = types.iter().len();
    for (ty, kind) in types.iter() {
        match kind {
            TypeKind::BuiltIn => {}
            TypeKind::Array(part) | TypeKind::Optional(part) => {
                known(ty.index(), &mut [part].into_iter())?;
            }
            TypeKind::Closure(params, result) => {
                known(ty.index(), &mut params.iter().chain([result]))?;
            }
            TypeKind::Map(key, value) => {
                known(ty.index(), &mut [key, value].into_iter())?;
                let is_plain = [Type::BOOL, Type::CHAR, Type::STR].contains(key);
                require(is_plain || key.int().is_some() || types.members(*key).is_some(), || {
                    format!("`{}` cannot be the key of a map", types.spell(*key))
                })?;
            }
            TypeKind::Struct(def) => {
                known(count, &mut def.fields.iter().map(|field| &field.ty))?;
                distinct("field", def.fields.iter().map(|field| &*field.name))?;
            }
            TypeKind::Enum(def) => {
                require(!def.members.is_empty(), || format!("enum `{}` has no member", def.name))?;
            }
        }
    }
    for global in &module.globals {
        known(count, &mut [&global.ty].into_iter())?;
        require(types.has_zero(global.ty), || {
            format!("global `{}` has no zero value to start from; make it optional", global.name)
        })?;
    }
    for import in &module.imports {
        known(count, &mut import.params.iter().chain([&import.result]))?;
    }
    for function in &module.functions {
        let signature = function.params.iter().chain([&function.result]);
        known(count, &mut signature.chain(&function.value_types))?;
    }
    distinct("global", module.globals.iter().map(|global| &*global.name))?;
    distinct("import", module.imports.iter().map(|import| &*import.name))?;
    distinct("function", module.functions.iter().map(|function| &*function.name))?;
    for export in &module.exports {
        require(export.function.index() < module.functions.len(), || {
            format!("export `{}` names no function", export.name)
        })?;
    }
    let entry = module.functions.get(module.entry.index());
    require(
        entry.is_some_and(|entry| entry.params.is_empty() && entry.result == Type::UNIT),
        || "the entry must be a function that takes nothing and returns `unit`".into(),
    )
}

fn distinct<'a>(what: &str, mut names: impl Iterator<Item = &'a str>) -> Verdict {
    let mut seen = FxHashSet::default();
    names
        .try_for_each(|name| require(seen.insert(name), || format!("{what} `{name}` stands twice")))
}

struct Verifier<'a> {
    module: &'a Module,
    function: &'a Function,
    /// By value: its block, and the index of the first instruction there that may use it.
    definitions: Vec<Option<(BlockId, usize)>>,
}

impl Verifier<'_> {
    fn run(&mut self) -> Verdict {
        let function = self.function;
        require(!function.blocks.is_empty(), || "it has no block".into())?;
        for (index, inlined) in function.inlined.iter().enumerate() {
            self.origin(inlined.call, index)?;
        }
        self.definitions = vec![None; function.value_count()];
        self.each_inst(|this, block, index, inst| this.structure(block, index, inst))?;
        let params = self.types(&function[BlockId::ENTRY].params);
        self.matches("its first block", "parameter", &function.params, &params)?;

        let cfg = Cfg::new(function);
        let dominators = Dominators::new(function, &cfg);
        let mut edges_into = vec![0; function.blocks.len()];
        for successor in function.blocks.iter().flat_map(Block::successors) {
            edges_into[successor.index()] += 1;
        }
        self.each_inst(|this, block, index, inst| {
            let is_end = index == function[block].body.len();
            let targets = if is_end { &function[block].targets[..] } else { &[] };
            for &value in inst.args.iter().chain(targets.iter().flat_map(|target| &target.args)) {
                let definition = this.definitions.get(value.index()).copied().flatten();
                require_of(value, definition.is_some(), "is never defined")?;
                let is_available = definition.is_some_and(|(home, from)| {
                    if home == block { from <= index } else { dominators.dominates(home, block) }
                });
                let is_reachable = cfg.rank(block).is_some();
                require_of(
                    value,
                    is_available || !is_reachable,
                    "is not defined on every path here",
                )?;
            }
            let declared = inst.result.map(|result| function.type_of(result));
            let gives = typing::rule(this.module, inst.op, &this.types(&inst.args), declared)
                .map_err(|problem| format!("it {problem}"))?;
            if is_end {
                this.end(&function[block], gives, &edges_into)
            } else {
                this.result(gives, declared)
            }
        })
    }

    fn each_inst(
        &mut self,
        mut check: impl FnMut(&mut Self, BlockId, usize, &Inst) -> Verdict,
    ) -> Verdict {
        let function = self.function;
        for block in function.block_ids() {
            for (index, inst) in function[block].insts().enumerate() {
                check(self, block, index, inst).map_err(|error| VerifyError {
                    inst: Some((block, index, inst.op.name())),
                    ..error
                })?;
            }
        }
        Ok(())
    }

    /// Checks what must hold before the graph can be built, and records definitions.
    fn structure(&mut self, id: BlockId, index: usize, inst: &Inst) -> Verdict {
        let (module, block) = (self.module, &self.function[id]);
        if index == 0 {
            block.params.iter().try_for_each(|&param| self.define(param, id, 0))?;
        }
        inst.result.map_or(Ok(()), |result| self.define(result, id, index + 1))?;
        self.origin(inst.origin, self.function.inlined.len())?;
        let is_in_range = match inst.op {
            Op::Text(text) => text.index() < module.text_count(),
            Op::GlobalGet(global) | Op::GlobalSet(global) => global.index() < module.globals.len(),
            Op::CallImport(import) => import.index() < module.imports.len(),
            op => op.function().is_none_or(|callee| callee.index() < module.functions.len()),
        };
        require(is_in_range, || "it names something that the module lacks".into())?;
        if index < block.body.len() {
            return require(!inst.op.is_terminator(), || "it must be the last of its block".into());
        }
        require(inst.op.is_terminator() || inst.op.is_call(), || {
            "a block must end in a jump, branch, return, throw, fail or exit".into()
        })?;
        let wanted = match inst.op {
            Op::Jump => 1,
            op => 2 * usize::from(op == Op::Branch || op.is_call()),
        };
        require(block.targets.len() == wanted, || {
            format!("at the end of a block it needs {wanted} targets, not {}", block.targets.len())
        })?;
        require(inst.result.is_none(), || "the end of a block defines no value".into())?;
        block.successors().try_for_each(|next| {
            require(next.index() < self.function.blocks.len(), || "its target is no block".into())?;
            require(next != BlockId::ENTRY, || "nothing may jump to the first block".into())
        })
    }

    fn define(&mut self, value: Value, block: BlockId, from: usize) -> Verdict {
        require_of(value, value.index() < self.definitions.len(), "belongs to another function")?;
        let earlier = self.definitions[value.index()].replace((block, from));
        require_of(value, earlier.is_none(), "is defined twice")
    }

    fn origin(&self, origin: Origin, inlined_count: usize) -> Verdict {
        require(origin.inlined.is_none_or(|index| (index as usize) < inlined_count), || {
            "a position names an inlined call that is not declared above it".into()
        })?;
        let source = self.module.sources.get(origin.span.file);
        let text = source.map_or("", |source| source.text());
        require(text.get(origin.span.range()).is_some(), || "a span lies outside its file".into())
    }

    fn result(&self, gives: Gives, declared: Option<Type>) -> Verdict {
        let types = &self.module.types;
        let Some(declared) = declared else {
            return require(matches!(gives, Gives::Nothing), || "it needs a result".into());
        };
        let is_right = match gives {
            Gives::Nothing => return Err("it gives no result".to_owned().into()),
            Gives::Exactly(ty) => return self.matches("it", "result", &[ty], &[declared]),
            Gives::ArrayOf(element) => types.element(declared) == Some(element),
            Gives::OptionalOf(content) => types.content(declared) == Some(content),
            Gives::ClosureOf(id, bound) => {
                let callee = &self.module[id];
                types.signature(declared) == Some((&callee.params[bound..], callee.result))
            }
        };
        require(is_right, || format!("it does not give a `{}`", types.spell(declared)))
    }

    fn end(&self, block: &Block, gives: Gives, edges_into: &[u32]) -> Verdict {
        if block.end.op == Op::Return {
            let result = [self.function.result];
            let wanted = &result[..usize::from(result != [Type::UNIT])];
            return self.matches("it", "operand", wanted, &self.types(&block.end.args));
        }
        for (edge, target) in block.targets.iter().enumerate() {
            let mut passed = self.types(&target.args);
            if block.end.op.is_call() {
                require(passed.is_empty() && edges_into[target.block.index()] == 1, || {
                    "its targets must take no arguments and be reached from nowhere else".into()
                })?;
                match (edge, &gives) {
                    (0, Gives::Exactly(result)) => passed.push(*result),
                    (0, _) => {}
                    _ => passed.push(Type::EXCEPTION),
                }
            }
            let wanted = self.types(&self.function[target.block].params);
            let subject = ["its first target", "its second target"][edge];
            self.matches(subject, "argument", &wanted, &passed)?;
        }
        Ok(())
    }

    fn matches(&self, subject: &str, noun: &str, wanted: &[Type], found: &[Type]) -> Verdict {
        let problem = typing::mismatch(self.module, noun, wanted, found);
        problem.map_or(Ok(()), |problem| Err(format!("{subject} {problem}").into()))
    }

    fn types(&self, values: &[Value]) -> smallvec::SmallVec<[Type; 8]> {
        values.iter().map(|&value| self.function.type_of(value)).collect()
    }
}
