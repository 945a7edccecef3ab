//! The verifier's second round: what must hold before a function's graph can be built.

use super::{Site, Verdict, VerifyError, each_instruction, fault};
use crate::ir::{BlockId, Function, Inst, Module, Op, Origin, Target, Value};

/// Where a value is defined.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub(super) block: BlockId,
    /// The index of the first instruction of that block that may use it.
    pub(super) usable_from: usize,
}

struct Checker<'a> {
    module: &'a Module,
    function: &'a Function,
    definitions: Vec<Option<Definition>>,
}

/// Gives, by value, its definition if it has one.
pub(super) fn check(
    module: &Module,
    function: &Function,
) -> Result<Vec<Option<Definition>>, VerifyError> {
    let mut checker = Checker { module, function, definitions: vec![None; function.value_count()] };
    checker.header()?;
    each_instruction(function, |site| checker.instruction(site))?;
    Ok(checker.definitions)
}

impl Checker<'_> {
    fn header(&self) -> Verdict {
        if self.function.blocks.is_empty() {
            return fault("it has no block");
        }
        // Each inlined call may stand only inside earlier ones, so a call stack always ends.
        for (index, inlined) in self.function.inlined.iter().enumerate() {
            self.origin(inlined.call, index)?;
        }
        Ok(())
    }

    fn instruction(&mut self, site: Site<'_>) -> Verdict {
        let Site { block, index, inst, targets } = site;
        if index == 0 {
            for &param in &self.function[block].params {
                self.define(param, Definition { block, usable_from: 0 })?;
            }
        }
        if let Some(result) = inst.result {
            self.define(result, Definition { block, usable_from: index + 1 })?;
        }
        self.origin(inst.origin, self.function.inlined.len())?;
        if !self.module_has_what_it_names(inst.op) {
            return fault("it names something that the module lacks");
        }
        match targets {
            Some(targets) => self.end_of_block(inst, targets),
            None if inst.op.is_terminator() => fault("it must be the last of its block"),
            None => Ok(()),
        }
    }

    fn define(&mut self, value: Value, definition: Definition) -> Verdict {
        match self.definitions.get_mut(value.index()) {
            None => Err(VerifyError::of_value(value, "belongs to another function")),
            Some(Some(_)) => Err(VerifyError::of_value(value, "is defined twice")),
            Some(slot) => {
                *slot = Some(definition);
                Ok(())
            }
        }
    }

    /// `inlined_count` is how many of the function's inlined calls it may refer to.
    fn origin(&self, origin: Origin, inlined_count: usize) -> Verdict {
        if origin.inlined.is_some_and(|index| index as usize >= inlined_count) {
            return fault("a position names an inlined call that is not declared above it");
        }
        let source = self.module.sources.get(origin.span.file);
        let text = source.map_or("", |source| source.text());
        if text.get(origin.span.range()).is_none() {
            return fault("a span lies outside its file");
        }
        Ok(())
    }

    fn module_has_what_it_names(&self, op: Op) -> bool {
        let module = self.module;
        match op {
            Op::Text(text) => text.index() < module.text_count(),
            Op::GlobalGet(global) | Op::GlobalSet(global) => global.index() < module.globals.len(),
            Op::CallImport(import) => import.index() < module.imports.len(),
            _ => op.function().is_none_or(|callee| callee.index() < module.functions.len()),
        }
    }

    fn end_of_block(&self, inst: &Inst, targets: &[Target]) -> Verdict {
        let wanted = match inst.op {
            Op::Jump => 1,
            Op::Branch => 2,
            op if op.is_call() => 2,
            op if op.is_terminator() => 0,
            _ => return fault("a block must end in a jump, branch, return, throw, fail or exit"),
        };
        let found = targets.len();
        if found != wanted {
            return fault(format!("at the end of a block it needs {wanted} targets, not {found}"));
        }
        if inst.result.is_some() {
            return fault("the end of a block defines no value");
        }
        for target in targets {
            if target.block.index() >= self.function.blocks.len() {
                return fault("its target is no block");
            }
            if target.block == BlockId::ENTRY {
                return fault("nothing may jump to the first block");
            }
        }
        Ok(())
    }
}
