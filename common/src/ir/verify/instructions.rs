//! The verifier's third round: each value that an instruction uses exists by then, and has the
//! type that the instruction needs.

use smallvec::SmallVec;

use super::structure::Definition;
use super::{Site, Verdict, VerifyError, each_instruction, fault};
use crate::ir::typing::{self, Gives};
use crate::ir::{Block, BlockId, Cfg, Dominators, Function, Inst, Module, Op, Target, Type, Value};

struct Checker<'a> {
    module: &'a Module,
    function: &'a Function,
    definitions: &'a [Option<Definition>],
    cfg: Cfg,
    dominators: Dominators,
    /// By block, how many edges lead to it, from reachable blocks or not.
    edges_into: Vec<u32>,
}

pub(super) fn check(
    module: &Module,
    function: &Function,
    definitions: &[Option<Definition>],
) -> Verdict {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(function, &cfg);
    let mut edges_into = vec![0; function.blocks.len()];
    for successor in function.blocks.iter().flat_map(Block::successors) {
        edges_into[successor.index()] += 1;
    }
    let checker = Checker { module, function, definitions, cfg, dominators, edges_into };

    let params = checker.types_of(&function[BlockId::ENTRY].params);
    checker.same_types("its first block", "parameter", &function.params, &params)?;
    each_instruction(function, |site| checker.instruction(site))
}

impl Checker<'_> {
    fn instruction(&self, site: Site<'_>) -> Verdict {
        let inst = site.inst;
        for &value in &inst.args {
            self.is_available(value, site)?;
        }
        for target in site.targets.unwrap_or_default() {
            for &value in &target.args {
                self.is_available(value, site)?;
            }
        }

        let declared = inst.result.map(|result| self.function.type_of(result));
        let gives = typing::rule(self.module, inst.op, &self.types_of(&inst.args), declared)
            .map_err(|problem| format!("it {problem}"))?;
        match site.targets {
            None => self.result(gives, declared),
            Some(_) if inst.op == Op::Return => self.returned_value(inst),
            Some(targets) if inst.op.is_call() => self.targets_of_call(targets, gives),
            Some(targets) => self.targets_of_jump(targets),
        }
    }

    /// Every path from the entry to a use must pass the value's definition.
    fn is_available(&self, value: Value, site: Site<'_>) -> Verdict {
        let Some(&Some(definition)) = self.definitions.get(value.index()) else {
            return Err(VerifyError::of_value(value, "is never defined"));
        };
        let comes_first = if definition.block == site.block {
            definition.usable_from <= site.index
        } else {
            self.dominators.dominates(definition.block, site.block)
        };
        let is_reachable = self.cfg.rank(site.block).is_some();
        if is_reachable && !comes_first {
            return Err(VerifyError::of_value(value, "is not defined on every path here"));
        }
        Ok(())
    }

    /// Compares what the type rule gives with the type that the result is `declared` to have.
    fn result(&self, gives: Gives, declared: Option<Type>) -> Verdict {
        let Some(declared) = declared else {
            return match gives {
                Gives::Nothing => Ok(()),
                _ => fault("it needs a result"),
            };
        };
        let types = &self.module.types;
        let is_right = match gives {
            Gives::Nothing => return fault("it gives no result"),
            Gives::Exactly(ty) => return self.same_types("it", "result", &[ty], &[declared]),
            Gives::ArrayOf(element) => types.element(declared) == Some(element),
            Gives::OptionalOf(content) => types.content(declared) == Some(content),
            Gives::ClosureOf(id, bound) => {
                let callee = &self.module[id];
                types.signature(declared) == Some((&callee.params[bound..], callee.result))
            }
        };
        if !is_right {
            return fault(format!("it does not give a `{}`", types.spell(declared)));
        }
        Ok(())
    }

    fn returned_value(&self, inst: &Inst) -> Verdict {
        let result = self.function.result;
        let wanted: &[Type] = if result == Type::UNIT { &[] } else { &[result] };
        self.same_types("it", "operand", wanted, &self.types_of(&inst.args))
    }

    fn targets_of_jump(&self, targets: &[Target]) -> Verdict {
        for (target, subject) in targets.iter().zip([FIRST_TARGET, SECOND_TARGET]) {
            self.receives(subject, target.block, &self.types_of(&target.args))?;
        }
        Ok(())
    }

    /// The call itself supplies its targets' parameters: its result, and an exception.
    fn targets_of_call(&self, targets: &[Target], gives: Gives) -> Verdict {
        let result: &[Type] = match gives {
            Gives::Exactly(result) => &[result],
            _ => &[],
        };
        self.target_of_call(FIRST_TARGET, &targets[0], result)?;
        self.target_of_call(SECOND_TARGET, &targets[1], &[Type::EXCEPTION])
    }

    fn target_of_call(&self, subject: &str, target: &Target, supplied: &[Type]) -> Verdict {
        if !target.args.is_empty() || self.edges_into[target.block.index()] != 1 {
            return fault("its targets must take no arguments and be reached from nowhere else");
        }
        self.receives(subject, target.block, supplied)
    }

    fn receives(&self, subject: &str, block: BlockId, passed: &[Type]) -> Verdict {
        self.same_types(subject, "argument", &self.types_of(&self.function[block].params), passed)
    }

    fn same_types(&self, subject: &str, noun: &str, wanted: &[Type], found: &[Type]) -> Verdict {
        match typing::mismatch(self.module, noun, wanted, found) {
            Some(problem) => fault(format!("{subject} {problem}")),
            None => Ok(()),
        }
    }

    fn types_of(&self, values: &[Value]) -> SmallVec<[Type; 8]> {
        values.iter().map(|&value| self.function.type_of(value)).collect()
    }
}

const FIRST_TARGET: &str = "its first target";
const SECOND_TARGET: &str = "its second target";
