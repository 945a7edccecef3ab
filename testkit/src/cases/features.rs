//! Which parts of its language a case needs, so that an assignment can leave some out.
//!
//! Nobody has to tag a case: the features are read off its checked tree, and have the names that
//! the generator's have.

use std::collections::BTreeSet;

use fourc::frontend::{Node, Tree};

use super::Case;
use crate::setup::analyze;
use crate::{Feature, Job, Language, Stage};

/// The kinds of node that show a feature, in any language.
const KINDS: &[(Feature, &[&str])] = &[
    (Feature::Loops, &["loop", "for", "while", "until", "do-while", "repeat"]),
    (Feature::Functions, &["function", "procedure"]),
    (Feature::Closures, &["function-type", "function type"]),
    (Feature::Parameters, &["rest parameter"]),
    (Feature::Decorators, &["decorator"]),
    (Feature::Constants, &["const", "constant"]),
    (Feature::Increments, &["bump", "prefix", "postfix", "update"]),
    (Feature::Strings, &["string", "text", "interpolation"]),
    (Feature::Arrays, &["array", "list", "empty-array", "new-array", "array-type", "array type"]),
    (Feature::Maps, &["map", "map type"]),
    (Feature::Structs, &["struct"]),
    (Feature::Optionals, &["no", "nil", "null", "optional-type", "optional type"]),
    (Feature::Enums, &["enum"]),
    (Feature::Tags, &["tag"]),
    (Feature::Switch, &["switch"]),
    (Feature::Exceptions, &["throw", "try"]),
    (Feature::Defer, &["defer"]),
    (Feature::Tasks, &["spawn"]),
    (Feature::Input, &["input", "read-line"]),
    (Feature::Imports, &["import"]),
];

/// The types that show a feature.
const TYPES: &[(Feature, &[&str])] = &[
    (Feature::Floats, &["float", "float32", "float64", "f32", "f64", "real", "dec"]),
    (Feature::SizedNumbers, &["int8", "int16", "int64", "uint8", "uint16", "uint", "uint32"]),
    (Feature::SizedNumbers, &["uint64", "float32", "f32"]),
    (Feature::Strings, &["string", "text"]),
    (Feature::Chars, &["char"]),
    (Feature::Any, &["any"]),
];

const READERS: &[&str] = &["RdInt", "RdStr", "getString", "gets"];

impl Case {
    /// The [names](Feature::name) of the features that it needs, and those that its file gives it.
    pub fn features(&self) -> BTreeSet<String> {
        let mut features = features_of(&self.job);
        if let Some(twin) = &self.terms.twin {
            features.extend(features_of(&Job { source: twin.clone(), ..self.job.clone() }));
        }
        if !self.job.stdin.is_empty() {
            features.insert(Feature::Input);
        }
        if !(self.job.stdin.is_ascii() && self.expected.stdout.is_ascii()) {
            features.insert(Feature::Unicode);
        }
        if self.expected.error.as_ref().is_some_and(|error| error.stage == Stage::Runtime) {
            features.insert(Feature::Errors);
        }
        if self.job.language == Language::Carlos && has_big_integer(&self.expected.stdout) {
            features.insert(Feature::BigIntegers);
        }
        let names = features.into_iter().map(|feature| feature.name().to_owned());
        names.chain(self.terms.features.iter().cloned()).collect()
    }
}

fn has_big_integer(text: &str) -> bool {
    let mut words = text.split(|it: char| !it.is_ascii_digit() && it != '.');
    words.any(|word| !word.is_empty() && !word.contains('.') && word.parse::<i32>().is_err())
}

fn features_of(job: &Job) -> BTreeSet<Feature> {
    let mut features = BTreeSet::new();
    if !job.source.is_ascii() {
        features.insert(Feature::Unicode);
    }
    if let Some(analysis) = analyze(job)
        && let Some(tree) = analysis.typed_tree().or(analysis.tree())
    {
        let mut survey = Survey { language: job.language, tree, features: &mut features };
        survey.whole_tree();
    }
    features
}

struct Survey<'a> {
    language: Language,
    tree: &'a Tree,
    features: &'a mut BTreeSet<Feature>,
}

fn label(node: &Node) -> &str {
    node.label.as_deref().unwrap_or_default()
}

fn is_function(node: &Node) -> bool {
    matches!(node.kind, "function" | "procedure")
}

impl<'a> Survey<'a> {
    fn add_if(&mut self, holds: bool, feature: Feature) {
        if holds {
            self.features.insert(feature);
        }
    }

    fn whole_tree(&mut self) {
        // Parents come before their children, so these are the nodes above the one at hand.
        let mut above: Vec<&Node> = Vec::new();
        // The names that those declare, each with the depth of its declaration.
        let mut visible: Vec<(u32, &str)> = Vec::new();
        for node in self.tree.nodes() {
            above.truncate(node.depth as usize);
            visible.retain(|&(depth, _)| depth <= node.depth);
            self.kind_and_type(node);
            self.operator(node);
            self.functions(node, &above);
            if let Some(name) = self.variable_declared_by(node) {
                // One statement may declare several, and then their scope is that of the statement.
                let is_grouped = above.last().is_some_and(|parent| parent.kind == "declaration");
                let depth = node.depth - u32::from(is_grouped);
                let hides = visible.iter().any(|&(at, outer)| outer == name && at < depth);
                self.add_if(hides, Feature::Shadowing);
                visible.push((depth, name));
            }
            above.push(node);
        }
    }

    fn kind_and_type(&mut self, node: &Node) {
        for &(feature, kinds) in KINDS {
            self.add_if(kinds.contains(&node.kind), feature);
        }
        let ty = node.ty.as_deref().unwrap_or_default();
        for &(feature, types) in TYPES {
            self.add_if(types.contains(&ty), feature);
        }
        self.add_if(ty.ends_with(']') || ty.starts_with("list of"), Feature::Arrays);
        // Other languages write `?` for a type that is not known.
        let has_optionals = matches!(self.language, Language::Carlos | Language::CSquared);
        self.add_if(has_optionals && ty != "?" && ty.ends_with('?'), Feature::Optionals);
        let is_library = node.definition.is_none() && matches!(node.kind, "name" | "call");
        self.add_if(is_library && READERS.contains(&label(node)), Feature::Input);
        let is_unbounded = self.language == Language::Carlos && node.kind == "int";
        self.add_if(is_unbounded && has_big_integer(label(node)), Feature::BigIntegers);
    }

    fn operator(&mut self, node: &Node) {
        if !matches!(node.kind, "unary" | "binary" | "assign") {
            return;
        }
        let feature = match (label(node), self.language) {
            ("**", _) | ("^", Language::CSquared) => Feature::Power,
            ("&" | "|" | "~", Language::Carthage) => return,
            ("&" | "|" | "^" | "~" | "<<" | ">>", _) => Feature::Bitwise,
            ("+=" | "-=" | "*=" | "/=" | "++" | "--", _) => Feature::Increments,
            _ => return,
        };
        self.features.insert(feature);
    }

    fn functions(&mut self, node: &Node, above: &[&Node]) {
        let parent = above.last();
        let is_typed_as_function = node.ty.as_deref().is_some_and(|ty| ty.starts_with('('));
        if is_function(node) {
            let is_nested = above.iter().any(|outer| is_function(outer));
            self.add_if(is_nested || is_typed_as_function, Feature::Closures);
            self.add_if(parent.is_some_and(|parent| parent.kind == "struct"), Feature::Methods);
            let siblings = parent.into_iter().flat_map(|parent| self.tree.children(parent));
            let namesakes = siblings.filter(|it| is_function(it) && it.label == node.label);
            self.add_if(node.label.is_some() && namesakes.count() > 1, Feature::Overloads);
        } else if node.kind == "name" && is_typed_as_function {
            let is_first = |parent: &&Node| {
                self.tree.children(parent).next().is_some_and(|first| std::ptr::eq(first, node))
            };
            let is_only_named = parent.is_some_and(|parent| {
                (is_function(parent) || parent.kind == "call") && is_first(parent)
            });
            self.add_if(!is_only_named, Feature::Closures);
        } else if node.kind == "parameter" && self.language == Language::CSquared {
            // Its name, its type, and a default.
            self.add_if(node.children.len() > 2, Feature::Parameters);
        }
        let calls_outer = |outer: &&Node| is_function(outer) && outer.label == node.label;
        let is_use = matches!(node.kind, "name" | "call") && node.label.is_some();
        let is_declared_elsewhere = node.definition.is_some_and(|at| at != node.span);
        let is_recursive = is_use && is_declared_elsewhere && above.iter().any(calls_outer);
        self.add_if(is_recursive, Feature::Recursion);
    }

    fn variable_declared_by(&self, node: &'a Node) -> Option<&'a str> {
        if !matches!(node.kind, "variable" | "constant" | "parameter") {
            return None;
        }
        let declared = self.tree.children(node).find(|child| child.kind == "declared");
        declared.unwrap_or(node).label.as_deref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn features(language: Language, source: &str) -> String {
        let found = features_of(&Job::new(language, source));
        Vec::from_iter(found.into_iter().map(Feature::name)).join(" ")
    }

    #[test]
    fn features_are_read_off_the_program() {
        use Language::*;
        for (language, source, expected) in [
            (Carlos, "print(1 + 2);", ""),
            (Carlos, "function f() {} f();", "functions"),
            (Chimera, "program WrInt(LenLstInt({})); end;", "arrays"),
            (Carlos, "function f(n: int) { f(n ^ 1); }", "functions recursion bitwise"),
            (Carlos, "let g = sqrt; print([2 ** 3]);", "closures power arrays"),
            (CarlosClassic, "void f() {} void f(real x) {}", "functions overloads floats"),
            (CarlosClassic, "int n; if (true) { int n; }", "shadowing"),
            (Chimera, "program loop WrInt(RdInt()); end; end;", "loops input"),
            (
                Chimera,
                "var n: integer; procedure F(n: integer;); begin F(n); end; program end;",
                "functions recursion shadowing",
            ),
            (Carthage, "#prime#{#VAR# !d$; #RUN# #IF#(1 ~ 2){#TRUE##STOP#} #YIELD#}", "floats"),
            (CSquared, "func f(n: int8 = 2 ^ 2) { }", "functions parameters sized-numbers power"),
            (CSquared, "struct S { func m(self) { } }", "functions structs methods"),
        ] {
            assert_eq!(features(language, source), expected, "{source}");
        }
    }
}
