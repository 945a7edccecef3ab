//! The functions and globals that a host can reach, and the names that it knows them by.
//!
//! Two files may each have a `count`. The name goes to the one that the main file sees, or else to
//! the first in running order. Another function of that name is not exported. Another global is
//! exposed as `path:count`, so that a reload still keeps its value.

use fourc_common::Span;
use rustc_hash::FxHashSet;

use super::Checker;
use super::function::SignatureId;
use super::tree::VarId;

/// All that may be offered to the host, in the order of the files.
#[derive(Default)]
pub(super) struct Offered {
    pub(super) functions: Vec<SignatureId>,
    pub(super) globals: Vec<VarId>,
}

impl Checker<'_> {
    pub(super) fn export_functions(&mut self) {
        let mut functions = std::mem::take(&mut self.offered.functions);
        functions.sort_by_key(|&id| {
            let function = &self.checked.functions[self.signatures[id].code.function];
            !self.is_seen_by_main_file(&function.name, function.span)
        });
        let mut taken = FxHashSet::default();
        for id in functions {
            let code = self.signatures[id].code;
            let function = &self.checked.functions[code.function];
            if taken.insert(function.name.clone()) {
                let callee = self.callee(code, function.span);
                self.checked.exports.push((code.function, callee));
            }
        }
    }

    /// `path_of` gives the path of the file that a declaration stands in.
    pub(super) fn expose_globals(&mut self, path_of: impl Fn(Span) -> String) {
        let mut globals = std::mem::take(&mut self.offered.globals);
        globals.sort_by_key(|&id| {
            let variable = &self.checked.variables[id];
            !self.is_seen_by_main_file(&variable.name, variable.span)
        });
        let mut taken = FxHashSet::default();
        for id in globals {
            let variable = &mut self.checked.variables[id];
            // The host may assign it.
            variable.assigned |= !variable.constant;
            variable.exposed_as = Some(if taken.insert(variable.name.clone()) {
                variable.name.to_string()
            } else {
                format!("{}:{}", path_of(variable.span), variable.name)
            });
        }
    }

    fn is_seen_by_main_file(&self, name: &str, declaration: Span) -> bool {
        let binding = self.top_levels.last().and_then(|main| main.scopes.get(name));
        binding.is_some_and(|binding| binding.name == Some(declaration))
    }
}
