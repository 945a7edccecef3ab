//! Names what a program is made of, so that findings can be compared and constructs left out.
//!
//! A construct is a word, such as `while`, `%` or `sqrt`. Some have a detail after a colon, which
//! is mostly a type: `print(7 / n);` holds `print:int`, `/:int` and `literal:int`. The word alone,
//! the *root*, stands for all of its details.

use std::collections::BTreeSet;

use super::{Outline, Role};
use crate::vocabulary::{Sort, lists};

/// Output that the language's definition leaves open, such as the text of an array.
pub(crate) const OPEN_OUTPUT: &str = "open-output";
/// A function that has a result but no `return`. Removing statements easily makes one.
pub(crate) const NO_RETURN: &str = "no-return";
/// Also the name of a feature, so that avoiding it keeps computed integers small too.
pub(crate) const BIG_INTEGERS: &str = "big-integers";

/// The kinds of node that say nothing which their children do not.
const SILENT: &str = "program block body arm catch declared call-statement expression \
    expression-statement";

pub(crate) fn root_of(construct: &str) -> &str {
    construct.split_once(':').map_or(construct, |(root, _)| root)
}

/// The construct of a program that stops with this kind of run-time error.
pub(crate) fn failing_with(kind: &str) -> String {
    format!("error:{kind}")
}

/// Whether one of the names stands for a construct.
pub(crate) fn is_among(construct: &str, names: &BTreeSet<String>) -> bool {
    let root = root_of(construct);
    names.contains(construct) || names.contains(root) || (root == "negation" && names.contains("-"))
}

fn typed(root: &str, ty: &str) -> String {
    match Sort::of(ty) {
        _ if ty.is_empty() => root.to_owned(),
        Sort::Other(word) => format!("{root}:{word}"),
        _ => format!("{root}:{ty}"),
    }
}

impl Outline {
    pub(crate) fn constructs(&self) -> BTreeSet<String> {
        (0..self.parts.len()).flat_map(|id| self.constructs_of(id)).collect()
    }

    /// The constructs of one part, without those of its children.
    pub(crate) fn constructs_of(&self, id: usize) -> Vec<String> {
        let part = &self.parts[id];
        let first_type = self.children(id).map(|child| child.ty.as_str()).find(|ty| !ty.is_empty());
        let first_type = first_type.unwrap_or_default();
        let one = match part.kind {
            "block" | "arm" if self.without_arm(id).is_some() => "else:if".to_owned(),
            kind if lists(SILENT, kind) || kind.ends_with("type") => return Vec::new(),
            _ if self.is_literal(id) => return self.literal_constructs(id),
            _ if self.is_variable(id) => return self.variable_constructs(id, first_type),
            _ if self.is_function(id) => return self.function_constructs(id),
            "call" => return self.call_constructs(id),
            "print" | "output" | "yield" | "interpolation" => {
                return self.writer_constructs(part.kind, &part.children);
            }
            "name" if self.is_built_in(id) && !self.is_callee(id) => {
                format!("{}:value", part.label)
            }
            "name" => return Vec::new(),
            "unary" if part.label == "-" => typed("negation", first_type),
            "bump" if part.label.is_empty() => return Vec::new(),
            "unary" | "binary" | "bump" | "prefix" | "postfix" | "update" => {
                typed(&part.label, first_type)
            }
            "assign" if self.children(id).next().is_some_and(|target| target.kind != "name") => {
                "element-assignment".to_owned()
            }
            "assign" => typed("assignment", first_type),
            "array" | "list" | "input" => typed(part.kind, first_type),
            "read-line" => "input:line".to_owned(),
            "parameter" | "index" => typed(part.kind, &part.ty),
            "for" if !part.label.is_empty() => format!("for:{}", part.label),
            kind => kind.replace(' ', "-"),
        };
        vec![one]
    }

    fn literal_constructs(&self, id: usize) -> Vec<String> {
        let part = &self.parts[id];
        let source = self.source(id);
        let mut constructs = vec![typed("literal", &part.ty)];
        let mut add_if = |holds: bool, name: &str| {
            if holds {
                constructs.push(name.to_owned());
            }
        };
        if lists("int integer", part.kind) && source.bytes().all(|byte| byte.is_ascii_digit()) {
            let fits = source.parse::<i32>().is_ok();
            add_if(!fits, BIG_INTEGERS);
            add_if(fits && source.parse::<i8>().is_err(), "long-literal");
        } else if source.starts_with(['"', '\'']) {
            add_if(!source.is_ascii(), "unicode");
            add_if(source.contains('\\'), "backslash");
            add_if(source.matches('"').count() > 2 && !source.contains("\\\""), "doubled-quote");
        }
        constructs
    }

    fn variable_constructs(&self, id: usize, first_type: &str) -> Vec<String> {
        let part = &self.parts[id];
        let ty = if part.ty.is_empty() { first_type } else { &part.ty };
        let root = if part.kind.starts_with("const") { "constant" } else { "variable" };
        let mut constructs = vec![typed(root, ty)];
        if self.ancestry(id).any(|outer| self.is_function(outer)) {
            constructs.push(format!("local-{root}"));
        }
        constructs
    }

    fn function_constructs(&self, id: usize) -> Vec<String> {
        let mut constructs = vec!["function".to_owned()];
        if self.ancestry(id).skip(1).any(|outer| self.is_function(outer)) {
            constructs.push("nested-function".to_owned());
        }
        if self.children(id).filter(|child| child.kind == "parameter").count() > 1 {
            constructs.push("several-parameters".to_owned());
        }
        if self.has_result(id) {
            constructs.push("result".to_owned());
            let mut inside = self.parts[id + 1..].iter().take_while(|it| it.parent >= Some(id));
            if !inside.any(|part| lists("return throw", part.kind)) {
                constructs.push(NO_RETURN.to_owned());
            }
        }
        let range = &self.parts[id].range;
        if self.uses_of(id).iter().any(|used| range.contains(&used.range.start))
            && self.parts[id].role == Role::Statement
        {
            constructs.push("recursion".to_owned());
        }
        constructs
    }

    /// Some trees give a function the type of its result, and in the others that is a child.
    pub(crate) fn has_result(&self, id: usize) -> bool {
        let part = &self.parts[id];
        (part.role == Role::Statement && !part.ty.is_empty() && !part.ty.starts_with('('))
            || self.children(id).any(|child| child.kind.ends_with("type") && child.label != "void")
    }

    fn call_constructs(&self, id: usize) -> Vec<String> {
        let part = &self.parts[id];
        // Some trees label a call with the function's name, and in the others it is the first child.
        let (callee, arguments) = match part.children.split_first() {
            Some((&callee, arguments)) if part.label.is_empty() => (callee, arguments),
            _ => (id, &part.children[..]),
        };
        let name = &self.parts[callee].label;
        if !self.is_built_in(callee) {
            let is_conversion = self.parts[callee].kind == "name" && !self.is_declared(callee);
            return vec![if is_conversion { "conversion" } else { "call" }.to_owned()];
        }
        if lists(self.vocabulary.writers, name) {
            return self.writer_constructs(name, arguments);
        }
        let mut constructs = vec![name.clone()];
        // Chimera's definition fixes only the sign of this result.
        if name == "CmpStr" && !self.is_compared_with_zero(id) {
            constructs.push(OPEN_OUTPUT.to_owned());
        }
        constructs
    }

    fn writer_constructs(&self, writer: &str, values: &[usize]) -> Vec<String> {
        let mut constructs = Vec::new();
        for ty in values.iter().map(|&value| &self.parts[value].ty) {
            constructs.push(typed(writer, ty));
            if self.errors.is_empty() && !self.vocabulary.fixes_printing_of(ty) {
                constructs.push(OPEN_OUTPUT.to_owned());
            }
        }
        if values.is_empty() {
            constructs.push(writer.to_owned());
        }
        constructs
    }

    fn is_compared_with_zero(&self, id: usize) -> bool {
        let Some(parent) = self.parts[id].parent else { return false };
        let is_zero = |&child: &usize| self.source(child) == "0";
        Sort::of(&self.parts[parent].ty) == Sort::Boolean
            && self.parts[parent].children.iter().any(is_zero)
    }

    /// Whether a name, or the name that a call starts with, is the program's own.
    fn is_declared(&self, id: usize) -> bool {
        let start = self.parts[id].range.start;
        self.uses.binary_search_by_key(&start, |used| used.range.start).is_ok()
            || self.declarations.binary_search_by_key(&start, |name| name.start).is_ok()
    }

    fn is_built_in(&self, id: usize) -> bool {
        let part = &self.parts[id];
        part.kind != "member"
            && lists(self.vocabulary.built_ins, &part.label)
            && !self.is_declared(id)
    }

    fn is_callee(&self, id: usize) -> bool {
        let Some(parent) = self.parts[id].parent.map(|parent| &self.parts[parent]) else {
            return false;
        };
        parent.kind == "call" && parent.label.is_empty() && parent.children[0] == id
    }
}
