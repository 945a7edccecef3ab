//! The state of one program under construction, and the steps that every rule is made of.

use std::collections::{BTreeMap, BTreeSet};

use super::Feature;
use super::dialect::{Dialect, Integers, Rule};
use super::model::{Declarations, Expr, Function, Struct, Type, Variable};
use crate::random::Random;
use crate::tree::{Node, code};

const DEEPEST_EXPRESSION: usize = 3;
const DEEPEST_BLOCK: usize = 4;
/// No statement runs more often than this in one call of its function.
const MOST_REPEATS: usize = 64;

/// The greatest number whose square fits in 32 bits.
const SQUARE_FITS: f64 = 46340.0;

/// The function being written, or the top level.
#[derive(Default)]
pub(super) struct Frame {
    /// The function, where a `return` is allowed.
    pub(super) function: Option<Function>,
    pub(super) declarations: Declarations,
    /// How often the enclosing loops run the current statement.
    pub(super) repeats: usize,
    /// Roughly how many operations one call takes, so far.
    pub(super) cost: usize,
    /// Whether a `break` is allowed.
    pub(super) in_loop: bool,
    /// Whether this is a function of the style `Leaf`.
    pub(super) in_leaf: bool,
    /// Whether something will catch an exception from here.
    pub(super) may_throw: bool,
}

pub(super) struct Builder {
    pub(super) dialect: &'static Dialect,
    pub(super) random: Random,
    features: BTreeSet<Feature>,
    /// The rules that may not be drawn, among other names.
    pub(super) avoided: BTreeSet<String>,
    /// Whether to print only what the language's definition fixes, and whether floats are that.
    pub(super) prints_only_defined: bool,
    pub(super) prints_floats: bool,
    /// What the program reads.
    pub(super) input: String,
    /// The files that it imports, by their names.
    pub(super) files: BTreeMap<String, String>,
    pub(super) constructs: BTreeSet<&'static str>,
    /// The few types that this program's variables have, so that its parts feed each other.
    pub(super) types: Vec<Type>,
    pub(super) structs: Vec<Struct>,
    pub(super) variables: Vec<Variable>,
    pub(super) functions: Vec<Function>,
    pub(super) frame: Frame,
    /// How many of the variables are the top level's, while a block is open.
    pub(super) globals: usize,
    pub(super) block_depth: usize,
    pub(super) expression_depth: usize,
    pub(super) statements_left: usize,
    /// The magnitude that no stored integer exceeds.
    pub(super) stored_bound: f64,
    /// How many names have been made.
    names: usize,
}

impl Builder {
    pub(super) fn new(
        dialect: &'static Dialect,
        mut random: Random,
        features: BTreeSet<Feature>,
        size: usize,
    ) -> Builder {
        let stored_bound = match dialect.integers {
            Integers::Wrapping => f64::INFINITY,
            Integers::Unbounded if features.contains(&Feature::BigIntegers) => 1e40,
            _ => random.pick(&[SQUARE_FITS, SQUARE_FITS, f64::from(i32::MAX)]),
        };
        Builder {
            dialect,
            random,
            features,
            avoided: BTreeSet::new(),
            prints_only_defined: false,
            prints_floats: true,
            input: String::new(),
            files: BTreeMap::new(),
            constructs: BTreeSet::new(),
            types: dialect.basic_types.to_vec(),
            structs: Vec::new(),
            variables: Vec::new(),
            functions: Vec::new(),
            frame: Frame { repeats: 1, ..Frame::default() },
            globals: 0,
            block_depth: 0,
            expression_depth: 0,
            statements_left: size,
            stored_bound,
            names: 0,
        }
    }

    pub(super) fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub(super) fn allows<Build>(&self, rule: &Rule<Build>) -> bool {
        rule.needs.iter().all(|&feature| self.has(feature)) && !self.avoided.contains(rule.name)
    }

    pub(super) fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Draws rules by their weight until one applies.
    pub(super) fn apply<Build, T>(
        &mut self,
        tables: &[&'static [Rule<Build>]],
        mut attempt: impl FnMut(&mut Builder, &Build) -> Option<T>,
    ) -> Option<T> {
        let rules: Vec<_> = tables.iter().copied().flatten().filter(|r| self.allows(r)).collect();
        let mut weights: Vec<usize> = rules.iter().map(|rule| rule.weight).collect();
        self.frame.cost += self.frame.repeats;
        loop {
            let drawn = self.random.weighted(&weights)?;
            if let Some(built) = attempt(self, &rules[drawn].build) {
                self.constructs.insert(rules[drawn].name);
                return Some(built);
            }
            weights[drawn] = 0;
        }
    }

    /// One of the program's types that passes the test.
    pub(super) fn some_type(&mut self, test: impl Fn(&Type) -> bool) -> Option<Type> {
        self.random.choose(self.types.iter().filter(|ty| test(ty))).cloned()
    }

    /// One of the program's types; integers are what most operations work on.
    pub(super) fn any_type(&mut self) -> Type {
        if self.random.chance(25) { Type::Int } else { self.random.pick(&self.types) }
    }

    /// Whether expressions have nested so deep that only names and literals may follow.
    pub(super) fn at_leaf(&self) -> bool {
        self.expression_depth > DEEPEST_EXPRESSION
    }

    pub(super) fn expression(&mut self, ty: &Type) -> Expr {
        self.expression_depth += 1;
        let expr = match self.compound(ty) {
            Some(expr) => expr,
            None => self.leaf(ty),
        };
        self.expression_depth -= 1;
        expr
    }

    /// An expression with operands, which gets less likely with each level of nesting.
    fn compound(&mut self, ty: &Type) -> Option<Expr> {
        if self.at_leaf() || !self.random.chance(100 - 20 * self.expression_depth) {
            return None;
        }
        self.apply(self.dialect.values, |builder, build| build(builder, ty))
    }

    /// What some place holds, or else a literal.
    fn leaf(&mut self, ty: &Type) -> Expr {
        if self.random.chance(70)
            && let Some(stored) = self.read(ty)
        {
            return stored;
        }
        (self.dialect.literal)(self, ty)
    }

    /// A literal that mentions no variable and calls nothing.
    pub(super) fn constant(&mut self, ty: &Type) -> Expr {
        let variables = std::mem::take(&mut self.variables);
        let depth = std::mem::replace(&mut self.expression_depth, DEEPEST_EXPRESSION + 1);
        let expr = (self.dialect.literal)(self, ty);
        self.variables = variables;
        self.expression_depth = depth;
        expr
    }

    /// The first literal of a type, such as 0.
    pub(super) fn simplest(&mut self, ty: &Type) -> Expr {
        let random = std::mem::replace(&mut self.random, Random::timid());
        let expr = self.constant(ty);
        self.random = random;
        expr
    }

    pub(super) fn condition(&mut self) -> Expr {
        self.expression(&Type::Bool)
    }

    /// A statement, or a few that belong together.
    pub(super) fn statement(&mut self) -> Node {
        self.statements_left = self.statements_left.saturating_sub(1);
        let built = self.apply(self.dialect.statements, |builder, build| build(builder));
        built.unwrap_or_else(|| Node::block([]))
    }

    pub(super) fn statements(&mut self, most: usize) -> Vec<Node> {
        let count = self.random.between(1, most).min(self.statements_left.max(1));
        (0..count).map(|_| self.statement()).collect()
    }

    /// Whether there is room for another block, whose statements run `trips` times.
    pub(super) fn may_nest(&self, trips: usize) -> bool {
        let roomy = self.block_depth < DEEPEST_BLOCK && self.statements_left > 0;
        roomy && self.frame.repeats * trips <= MOST_REPEATS && !self.frame.in_leaf
    }

    /// Opens a scope with some variables in it, for as long as `build` runs.
    pub(super) fn scope<T>(
        &mut self,
        given: Vec<Variable>,
        build: impl FnOnce(&mut Builder) -> T,
    ) -> T {
        let variables = self.variables.len();
        let functions = self.functions.len();
        if self.block_depth == 0 {
            self.globals = variables;
        }
        self.block_depth += 1;
        self.variables.extend(given);
        let built = build(self);
        self.block_depth -= 1;
        self.variables.truncate(variables);
        self.functions.truncate(functions);
        built
    }

    /// A block that ends by printing its variables, so that no result goes unseen.
    pub(super) fn block(&mut self, given: Vec<Variable>) -> Node {
        let first = self.variables.len();
        self.scope(given, |builder| {
            let mut statements = builder.statements(3);
            statements.extend(builder.show_variables(first));
            Node::block(statements)
        })
    }

    pub(super) fn loop_body(&mut self, trips: usize, given: Vec<Variable>) -> Node {
        let outer_repeats = self.frame.repeats;
        let was_in_loop = self.frame.in_loop;
        self.frame.repeats *= trips.max(1);
        self.frame.in_loop = true;
        let body = self.block(given);
        self.frame.repeats = outer_repeats;
        self.frame.in_loop = was_in_loop;
        body
    }

    /// Prints the variables from position `first` on.
    pub(super) fn show_variables(&mut self, first: usize) -> Vec<Node> {
        let variables = self.variables[first..].to_vec();
        self.frame.cost += self.frame.repeats * variables.len();
        variables.iter().map(|variable| self.show(&variable.ty, &variable.name)).collect()
    }

    /// A variable that is not yet declared, and that other statements leave alone.
    pub(super) fn variable(&mut self, prefix: &str, ty: &Type) -> Variable {
        let name = (self.dialect.name)(self.fresh(prefix), ty);
        Variable { name, ty: ty.clone(), writable: false, indexes: None }
    }

    /// Declares a variable that no other statement knows of.
    pub(super) fn temporary(&mut self, ty: &Type, value: impl Into<Node>) -> (Variable, Node) {
        let variable = self.variable("t", ty);
        let declared = Variable { writable: true, ..variable.clone() };
        (variable, (self.dialect.declare)(self, &declared, value.into()))
    }

    pub(super) fn declare(&mut self, variable: Variable, value: impl Into<Node>) -> Node {
        let declaration = (self.dialect.declare)(self, &variable, value.into());
        self.variables.push(variable);
        declaration
    }

    pub(super) fn assign(&self, place: impl Into<Node>, value: impl Into<Node>) -> Node {
        code!(self.dialect.syntax.assign, place.into(), value.into())
    }

    /// Ends a simple statement.
    pub(super) fn ended(&self, statement: Node) -> Node {
        code!("§§", statement, self.dialect.syntax.end)
    }

    /// An `if` with one arm, of one statement.
    pub(super) fn when(&self, condition: impl Into<Node>, statement: Node) -> Node {
        code!(self.dialect.syntax.if_then, condition.into(), Node::block([statement]), "")
    }
}
