//! Variables, and the elements and fields that can be reached from them without an error.

use super::builder::Builder;
use super::model::{Expr, SHORTEST_ARRAY, Type, Variable};
use crate::tree::{Node, code};

const LONGEST_PATH: usize = 2;
/// Only the latest so many variables are used, which keeps a large program quick to generate.
const MOST_IN_USE: usize = 96;

#[derive(Clone)]
enum Step {
    /// Into an array of this type.
    Element(Type),
    /// Into a map with keys of this type; every map holds the simplest one.
    Entry(Type),
    Field(String),
}

/// A variable, by its position, and the way from it to a place of type `ty`.
struct Path {
    variable: usize,
    steps: Vec<Step>,
    ty: Type,
}

impl Builder {
    /// The variables that no later one hides, with their positions.
    pub(super) fn visible(&self) -> impl Iterator<Item = (usize, &Variable)> {
        let forgotten = self.variables.len().saturating_sub(MOST_IN_USE);
        self.variables.iter().enumerate().skip(forgotten).filter(|(index, variable)| {
            self.variables[index + 1..].iter().all(|later| later.name != variable.name)
        })
    }

    pub(super) fn some_variable(&mut self, test: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let passing = self.visible().filter(|(_, variable)| test(variable));
        let candidates: Vec<Variable> = passing.map(|(_, variable)| variable.clone()).collect();
        self.random.choose(candidates)
    }

    pub(super) fn read(&mut self, ty: &Type) -> Option<Expr> {
        let (place, _) = self.readable(|other| other == ty)?;
        Some(self.stored(ty, place))
    }

    pub(super) fn readable(&mut self, test: impl Fn(&Type) -> bool) -> Option<(Node, Type)> {
        self.place(false, test)
    }

    pub(super) fn writable(&mut self, test: impl Fn(&Type) -> bool) -> Option<(Node, Type)> {
        self.place(true, test)
    }

    /// A place whose type passes the test, with that type.
    fn place(&mut self, write: bool, test: impl Fn(&Type) -> bool) -> Option<(Node, Type)> {
        let mut paths = Vec::new();
        for (index, variable) in self.visible().filter(|(_, v)| v.writable || !write) {
            let root = Path { variable: index, steps: Vec::new(), ty: variable.ty.clone() };
            self.extend(root, &mut paths);
        }
        paths.retain(|path| test(&path.ty));
        // Of two draws the later is the more local, which keeps functions from living on globals.
        let drawn = self.random.below(paths.len()).max(self.random.below(paths.len()));
        let path = paths.into_iter().nth(drawn)?;

        let root = self.variables[path.variable].name.clone();
        let mut node = Node::from(&root);
        for (depth, step) in path.steps.iter().enumerate() {
            node = match step {
                Step::Field(name) => code!("§.§", node, name),
                Step::Entry(key) => code!("§[§]", node, self.simplest(key)),
                Step::Element(array) => {
                    let array_name = if depth == 0 { Some(&root) } else { None };
                    code!("§[§]", node, self.index(array, array_name))
                }
            };
        }
        Some((node, path.ty))
    }

    /// Adds a path, and all that go on from it.
    fn extend(&self, path: Path, paths: &mut Vec<Path>) {
        let onward = match &path.ty {
            _ if path.steps.len() == LONGEST_PATH => Vec::new(),
            Type::Array(element) => vec![(Step::Element(path.ty.clone()), Type::clone(element))],
            Type::Map(key, value) => vec![(Step::Entry(Type::clone(key)), Type::clone(value))],
            Type::Struct(index) => {
                let fields = self.structs[*index].fields.iter();
                fields.map(|(name, ty)| (Step::Field(name.clone()), ty.clone())).collect()
            }
            _ => Vec::new(),
        };
        for (step, ty) in onward {
            let steps = path.steps.iter().cloned().chain([step]).collect();
            self.extend(Path { variable: path.variable, steps, ty }, paths);
        }
        paths.push(path);
    }

    /// An index that lies inside an array, which may be a variable of a known name.
    pub(super) fn index(&mut self, array: &Type, name: Option<&String>) -> Node {
        if let Some(name) = name {
            if let Some(counter) = self.some_variable(|v| v.indexes.as_ref() == Some(name)) {
                return counter.name.into();
            }
            if self.random.chance(15) {
                return self.infix((self.dialect.length)(array, name.into()), "-", 1);
            }
        }
        if !self.at_leaf() && self.random.chance(25) {
            return self.small(SHORTEST_ARRAY / 2).node;
        }
        self.random.below(SHORTEST_ARRAY).into()
    }
}
