//! Random programs that are well typed, end by themselves and print all that they computed.
//!
//! Random text is almost never a valid program, so the generator works from the top down, by
//! type (grammar-based, type-directed generation). To make an expression of some type, it draws
//! one of the *rules* for expressions. A rule that cannot give that type declines, and another is
//! drawn; one that can asks for its operands in the same way:
//!
//! ```text
//! bool  →  "comparison": int < int  →  "addition": (int + int) < int  →  (v1 + 7) < f2(v3)
//! ```
//!
//! Three more things make a program a fair test. Every loop and recursion counts to a known end,
//! and calls have a known cost. Every integer has a known bound, so nothing overflows by accident.
//! And each block ends by printing its variables, so that a wrong value shows.
//!
//! One [`builder::Builder`] serves every language. It tracks scopes, costs and bounds; a
//! [`dialect::Dialect`] gives it the spellings, and tables of rules to draw from.
//!
//! Users keep seeds in bug reports, and a seed names a program only as long as every random draw
//! stays in its place. That is why some rules draw first and decline afterwards.

mod builder;
mod dialect;
mod dialects;
mod feature;
mod functions;
mod model;
mod numbers;
mod places;
mod rules;

use std::collections::BTreeSet;
use std::fmt;

use fourc::Language;

use self::builder::Builder;
use self::dialect::Dialect;
use self::dialect::StatementRule;
pub use self::feature::Feature;
use self::model::{Signature, Style, Type};
use crate::program::{HOLE, Kind, Program};
use crate::random::Random;
use crate::tree::Node;

/// Makes the programs of one language; each seed names one, the same on every machine.
///
/// ```
/// use fourc_testkit::{Feature, Generator, Language};
///
/// let generator = Generator::new(Language::Chimera).size(10).without(Feature::Arrays);
/// assert!(!generator.program(7).source().contains("list of"));
/// ```
#[derive(Clone)]
pub struct Generator {
    language: Language,
    dialect: &'static Dialect,
    size: usize,
    without: BTreeSet<Feature>,
}

impl Generator {
    /// The size unless another is set: it gives programs of about a hundred lines.
    pub const DEFAULT_SIZE: usize = 40;

    /// A generator that may use the whole language.
    ///
    /// # Panics
    /// If the language is not one of [`Language::ALL`].
    pub fn new(language: Language) -> Generator {
        let dialect = dialects::of(language).expect("a language that people write programs in");
        Generator { language, dialect, size: Generator::DEFAULT_SIZE, without: BTreeSet::new() }
    }

    /// Sets roughly how many statements a program has, besides those that print its variables.
    pub fn size(self, size: usize) -> Generator {
        Generator { size, ..self }
    }

    /// Keeps a feature out of every program.
    pub fn without(mut self, feature: Feature) -> Generator {
        self.without.insert(feature);
        self
    }

    /// The language of the programs.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The features of the language that are not switched off.
    pub fn features(&self) -> BTreeSet<Feature> {
        let mut features = BTreeSet::from([Feature::Errors]);
        features.extend(self.dialect.literal_features);
        for (_, needs) in self.dialect.constructs() {
            features.extend(needs);
        }
        &features - &self.without
    }

    /// The names of all the constructs that its programs can hold.
    pub fn constructs(&self) -> BTreeSet<&'static str> {
        let allowed = |needs: &[Feature]| needs.iter().all(|need| !self.without.contains(need));
        let constructs = self.dialect.constructs().into_iter();
        constructs.filter(|(_, needs)| allowed(needs)).map(|(name, _)| name).collect()
    }

    /// The program of that seed.
    pub fn program(&self, seed: u64) -> Program {
        let mut random = Random::new(seed);
        // Leaving features out at random lets those that remain meet more often.
        let mut features = self.features();
        features.retain(|feature| match feature {
            Feature::Errors => random.chance(10),
            Feature::Garbage => random.chance(30),
            Feature::Loops | Feature::Functions => random.chance(92),
            _ => random.chance(72),
        });
        let mut builder = Builder::new(self.dialect, random, features, self.size);
        let tree = builder.whole_program(seed);
        let kinds = builder.describe_kinds();
        Program::new(self.language, seed, tree, kinds, builder.constructs)
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Generator");
        fields.field("language", &self.language).field("size", &self.size);
        fields.field("without", &self.without).finish()
    }
}

impl Builder {
    fn whole_program(&mut self, seed: u64) -> Node {
        let has_room_for_workout = self.statements_left >= Generator::DEFAULT_SIZE;
        self.choose_types();
        let mut statements: Vec<Node> = (0..3).filter_map(|_| rules::declaration(self)).collect();
        while self.statements_left > 0 {
            statements.push(self.statement());
        }
        statements.extend(self.show_variables(0));
        if has_room_for_workout {
            statements.extend(self.workout(seed, self.dialect.workouts));
            statements.extend(self.workout(seed.rotate_left(32) ^ 1, self.dialect.loop_workouts));
        }
        if self.has(Feature::Errors) {
            statements.extend(self.failure());
            statements.extend(rules::print(self));
        }
        (self.dialect.program)(self, Node::block(statements))
    }

    /// It has random numbers of its own, so that every other draw stays in its place.
    fn workout(&mut self, seed: u64, tables: &[&'static [StatementRule]]) -> Option<Node> {
        let others = std::mem::replace(&mut self.random, Random::new(!seed));
        let mut workout = None;
        if self.random.chance(70) {
            workout = self.apply(tables, |builder, build| build(builder));
        }
        self.random = others;
        workout
    }

    /// What the reducer needs to know of each type that an expression had.
    fn describe_kinds(&mut self) -> Vec<Kind> {
        let mut kinds = Vec::new();
        // Describing one type may bring up another, so the list grows while it is read.
        while let Some(ty) = self.kinds.get(kinds.len()).cloned() {
            let simplest = self.simplest(&ty).node;
            kinds.push(Kind { simplest, printer: self.printer(&ty) });
        }
        kinds
    }

    fn printer(&mut self, ty: &Type) -> Option<Node> {
        let hole = Node { id: HOLE, ..Node::from("") };
        // Not every language can print a condition.
        if !self.types.contains(ty) && *ty == Type::Bool {
            let shown = self.show(&Type::Int, 1);
            return Some(self.when(hole, shown));
        }
        if ty.is_simple() { Some(self.show(ty, hole)) } else { None }
    }

    fn choose_types(&mut self) {
        for rule in self.dialect.types {
            // A type rule's weight is the most types that it may add.
            let count = if self.allows(rule) { self.random.between(1, rule.weight) } else { 0 };
            for _ in 0..count {
                if let Some(ty) = (rule.build)(self)
                    && !self.types.contains(&ty)
                {
                    self.types.push(ty);
                    self.constructs.insert(rule.name);
                }
            }
        }
    }

    /// A statement that stops the program, at times from inside a call.
    fn failure(&mut self) -> Option<Node> {
        let fail = |builder: &mut Builder| builder.apply(builder.dialect.failures, |b, f| f(b));
        if !self.has(Feature::Functions) || self.random.chance(50) {
            return fail(self);
        }
        let function = self.header(Signature { parameters: vec![], result: None }, Style::Plain);
        let outer = std::mem::take(&mut self.frame.declarations);
        let body = Node::block(self.scope(Vec::new(), fail));
        let declarations = std::mem::replace(&mut self.frame.declarations, outer);
        let call = self.call(&function);
        let routine = model::Routine { function, parameters: Vec::new(), declarations, body };
        Some(Node::block([(self.dialect.function)(self, routine), self.ended(call)]))
    }
}
