//! What the verifier says of a fault.

use super::Site;
use crate::ir::{BlockId, FuncId, Function, Value};

/// What is wrong with a module, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError {
    problem: String,
    /// The value that `problem` is about; readers know it by another name.
    value: Option<Value>,
    function: Option<FaultyFunction>,
    inst: Option<FaultyInst>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct FaultyFunction {
    id: FuncId,
    name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct FaultyInst {
    block: BlockId,
    index: usize,
    op: &'static str,
}

impl VerifyError {
    /// The function at fault, unless the fault lies outside all functions.
    pub fn function(&self) -> Option<FuncId> {
        self.function.as_ref().map(|function| function.id)
    }

    /// The block at fault and the index of the instruction in it, if one is to blame.
    pub fn instruction(&self) -> Option<(BlockId, usize)> {
        self.inst.map(|inst| (inst.block, inst.index))
    }

    /// A fault whose sentence starts with a value's name, and goes on with `problem`.
    pub(super) fn of_value(value: Value, problem: &str) -> VerifyError {
        VerifyError { value: Some(value), ..VerifyError::from(problem.to_owned()) }
    }

    pub(super) fn in_function(mut self, id: FuncId, function: &Function) -> VerifyError {
        self.function = Some(FaultyFunction { id, name: function.name.to_string() });
        self
    }

    pub(super) fn at(mut self, site: Site<'_>) -> VerifyError {
        self.inst =
            Some(FaultyInst { block: site.block, index: site.index, op: site.inst.op.name() });
        self
    }

    /// The whole message, with the names that the caller knows blocks and values by.
    pub(in crate::ir) fn describe(
        &self,
        block_name: impl Fn(BlockId) -> String,
        value_name: impl Fn(Value) -> String,
    ) -> String {
        let mut message = String::new();
        if let Some(function) = &self.function {
            message += &format!("in function `{}`", function.name);
            if let Some(FaultyInst { block, index, op }) = self.inst {
                let block = block_name(block);
                message += &format!(", block `{block}`, instruction {} (`{op}`)", index + 1);
            }
            message += ": ";
        }
        if let Some(value) = self.value {
            message += &format!("`{}` ", value_name(value));
        }
        message + &self.problem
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
